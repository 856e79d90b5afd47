// Where a syntax error lies in a SPARQL query, and one line that says so in the visitor's language.

/** Nothing if the server's detail names no place. @type {(host: Host, sparql: string, detail: string) => { offset: number, message: string } | undefined} */
export function faultOf({ say, locale }, sparql, detail) {
  const [, line, column] = /syntax error at line (\d+), column (\d+)/.exec(detail) ?? [];
  if (!line) return undefined;
  const lines = sparql.split("\n");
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
  if (detail.includes("missing from GROUP BY"))
    return {
      offset: sparql.search(/\bGROUP\s+BY\b|$/i),
      message: say("A selected variable is missing from GROUP BY. Add it there, or put it in an aggregate."),
    };
  const near = /\S{1,24}/u.exec(sparql.slice(read.length));
  if (!near)
    return { offset: sparql.trimEnd().length - 1, message: say("Syntax error: the query ends too soon.") };
  const before = sparql.slice(0, read.length + near.index).split("\n");
  const place = {
    line: before.length,
    column: [...(before.at(-1) ?? "")].length + 1,
    words: locale.quoted([near[0]]),
  };
  return {
    offset: read.length + near.index,
    message: say("Syntax error at line {line}, column {column}, near {words}.", place),
  };
}
