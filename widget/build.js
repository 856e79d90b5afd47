// Fills dist/ with the widget's files, which are those that the server embeds, and with the licences.
import { cpSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { basename } from "node:path";

/** What only the server's own pages, or the type checker, read. */
const SPARE = /^(address|example|icon|index|masthead|page|root)\.|^widget\.js$|\.d\.ts$/;

const at = (/** @type {string} */ path) => new URL(path, import.meta.url);

rmSync(at("dist"), { recursive: true, force: true });
cpSync(at("../templates/web"), at("dist"), {
  recursive: true,
  filter: (path) => !SPARE.test(basename(path)),
});
for (const name of ["LICENSE-MIT", "LICENSE-APACHE"]) cpSync(at(`../${name}`), at(`dist/${name}`));
// Another server may not say what the styles are encoded in, and then the embedding page's encoding would count.
for (const name of readdirSync(at("dist")).filter((name) => name.endsWith(".css")))
  writeFileSync(at(`dist/${name}`), `@charset "UTF-8";\n${readFileSync(at(`dist/${name}`))}`);
