// Where a syntax error lies in a SPARQL query, and one line that says so in the visitor's language.

/** Sent after a query, so that the parser has as much to read at its end as elsewhere. */
export const PADDING = " ".repeat(20);

/** Nothing if the server's detail names no place. @type {(host: Host, sparql: string, detail: string) => { offset: number, message: string } | undefined} */
export function faultOf({ say, locale }, sparql, detail) {
  const [, line, column] = /syntax error at line (\d+), column (\d+)/.exec(detail) ?? [];
  if (!line) return undefined;
  const lines = `${sparql}${PADDING}`.split("\n");
  const read = [
    ...lines.slice(0, +line - 1),
    [...(lines[+line - 1] ?? "")].slice(0, +column - 1).join(""),
  ].join("\n");
  const name = detail.endsWith("a prefix is not declared") && /([\w-]*:)[^\s:]*$/.exec(read);
  if (name)
    return {
      offset: name.index,
      message: say("The prefix {words} is not declared.", { words: locale.quoted([name[1]]) }),
    };
  // The parser tries a keyword by reading as many characters as that has, and reports where it then stands.
  const start = Math.max(0, read.length - (/: expected ([A-Z_]+)$/.exec(detail)?.[1].length ?? 0));
  const near = /\S{1,24}/u.exec(sparql.slice(start));
  if (!near)
    return { offset: sparql.trimEnd().length - 1, message: say("Syntax error: the query ends too soon.") };
  const before = sparql.slice(0, start + near.index).split("\n");
  const place = {
    line: before.length,
    column: [...(before.at(-1) ?? "")].length + 1,
    words: locale.quoted([near[0]]),
  };
  return {
    offset: start + near.index,
    message: say("Syntax error at line {line}, column {column}, near {words}.", place),
  };
}
