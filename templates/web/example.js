const server = new URL("..", import.meta.url).href;
const [snippet, chosen] = document.querySelectorAll("pre");

snippet.textContent = `<script src="${server}widget.js"></script>\n<keysparq-search endpoint="${server}"></keysparq-search>`;

document.addEventListener("keysparq-query", (event) => {
  const { description, sparql } = /** @type {CustomEvent<Suggestion>} */ (event).detail;
  chosen.textContent = `# ${description}\n${sparql}`;
});
