// Defines <keysparq-search>. It works as a classic script and as a module.
import(
  document.currentScript instanceof HTMLScriptElement
    ? new URL("assets/element.js", document.currentScript.src).href
    : "./assets/element.js"
);
