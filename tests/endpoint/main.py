"""Holds an index of each server against one of the same files. `tests/endpoint.sh` runs it."""

import contextlib
import json
import re
import statistics
import sys
from collections import Counter
from pathlib import Path

import awkward
import faults
import replicas
from product import Keysparq, check, failures, passes, plain, rows
from proxy import Reply, faithful, proxy
from servers import ROW_CAP, ask, oxigraph, virtuoso

DEMO = Path(__file__).resolve().parents[2] / "datasets"
REWRITTEN = re.compile(r'("-[0-9-]+"(?=\^\^<\S+#date>)|"(?=\^\^<\S+#(?:duration|wktLiteral)>))\^\^<\S+>')
"""Virtuoso refuses or changes typed shapes, durations and dates BC as it loads them, so those are loaded as text."""
IDIOMS = Path(__file__).resolve().parents[1] / "idioms"
MODELLED = Path(__file__).resolve().parents[1] / "model" / "league.ttl"
ROWS = 10
TRIPLE = re.compile(r'(\S+) (\S+) (?:"(.*)"(?:\^\^<(.*)>|(@\S+))?|(\S+)) \.', re.ASCII)


def triples(text: str) -> Counter:
    """N-Triples, without the labels of blank nodes or the spelling of typed values."""

    def triple(line: str) -> tuple:
        subject, predicate, value, datatype, language, node = TRIPLE.fullmatch(line).groups()
        end = node or (plain(value, datatype or "", 6), language)
        return tuple("_:" if str(term).startswith("_:") else term for term in (subject, predicate, end))

    return Counter(map(triple, text.split("\n")[:-1]))


def entries(summary: dict) -> set:
    """A summary, without the prefixes that only files have."""
    listed = [entry for part in ("classes", "relations", "attributes", "shortcuts") for entry in summary[part]]
    return {json.dumps(entry) for entry in listed} | {(name, summary[name]) for name in ("triples", "entities")}


def compare_index(keysparq: Keysparq, name: str, url: str, graph: str, file: Path) -> Path:
    index, copy = keysparq.folder / "index", keysparq.folder / "copy"
    source = ["index", "--endpoint", url, "--graph", graph]
    for done in keysparq.run(*source, "--out", index), keysparq.run(*source, "--copy", "--out", copy):
        check(f"{name} is indexed", done.returncode == 0, done.stderr)
    expected, found = (entries(keysparq.json("summary", "--data", data)) for data in (file, index))
    check(f"{name} has the summary of the files", expected == found, (expected - found, found - expected))
    expected, found = (triples(keysparq.run("export", "--data", data).stdout) for data in (file, copy))
    check(f"{name} is copied whole", expected == found, (expected - found, found - expected))
    return index


def compare_parts(keysparq: Keysparq, engine: str, url: str, graph: str, file: Path) -> None:
    """A copy from an endpoint that will not skip over 200 rows."""
    copy = keysparq.folder / "copy"
    with proxy(url, graph) as server:
        far = re.compile(r"OFFSET (2[1-9]\d|[3-9]\d\d|\d{4,})$")
        server.behave(lambda request: Reply("too far", 500) if far.search(request.query) else faithful(request))
        done = keysparq.run("index", "--endpoint", server.url, "--copy", "--out", copy, settings="page_rows = 12")
    expected, found = (triples(keysparq.run("export", "--data", data).stdout) for data in (file, copy))
    check(f"{engine} is copied in parts", done.returncode == 0 and expected == found, (done.stderr, expected - found))


def compare_rows(name: str, ours: dict, theirs: dict) -> None:
    """Two replies' rows for one suggestion, where they are all of its rows."""
    lengths = [len(each["answers"].get("results", {}).get("bindings", [])) for each in (ours, theirs)]
    if ours["description"] == theirs["description"] and max(lengths) < ROWS:
        found, expected = (rows(each["answers"], 12) for each in (ours, theirs))
        check(f"{name} shows the rows of the files", found == expected, (ours["description"], found, expected))


def compare_searches(keysparq: Keysparq, name: str, index: Path, queries: list[str], local: list[dict]) -> list:
    """Searches with no cache, and gives the replies."""
    with keysparq.serve(index, "cache_seconds = 0") as call:
        replies = [call("api/search", q=query, rows=ROWS) for query in queries]
    for query, reply, expected in zip(queries, replies, local):
        check(f"{name} answers {query!r}", "suggestions" in reply, reply)
        if reply.get("complete") and expected["complete"]:
            compared = slice(1 if query in awkward.RESPELLED_QUERIES else None)
            ours, theirs = ([s["count"] for s in each["suggestions"][compared]] for each in (reply, expected))
            same = len(ours) == len(theirs) and all(a == b for a, b in zip(ours, theirs) if a["exact"] and b["exact"])
            check(f"{name} counts as the files do for {query!r}", same, (ours, theirs))
            for pair in zip(reply["suggestions"], expected["suggestions"]):
                compare_rows(name, *pair)
    requests = [reply.get("endpoint_requests", 0) for reply in replies]
    median, complete = statistics.median(requests), sum(reply.get("complete", 0) for reply in replies)
    print(f"{name}: requests per search: median {median}, most {max(requests)}; {complete} of {len(queries)} complete")
    check(f"{name} takes 15 requests or fewer", median <= 15, median)
    return replies


def check_sorting(keysparq: Keysparq, name: str, index: Path) -> None:
    """Sorted rows take a request of their own. Two of these masses agree in six digits."""
    with keysparq.serve(index) as call:
        graph = call("api/search", q="product mass")["suggestions"][0]["graph"]
        at = next(node["at"] for node in graph["nodes"] if node["id"] == "mass")
        reply = call("api/refine", {"graph": graph, "edit": {"op": "sort", "at": at, "order": "descending"}})
    masses = [float(row["mass"]["value"]) for row in reply["answers"]["results"]["bindings"]]
    check(f"{name} sorts numbers with all their digits", masses == [1234.56789345, 1234.56789012, 9.87654321e-7], masses)


def compare_engines(urls: dict[str, str], graph: str, queries: set[str]) -> None:
    crashes = []
    for query in sorted(queries):
        try:
            results = [ask(url, graph, query) for url in urls.values()]
        except ValueError as refusal:
            crashes.append(query)
            check("both engines accept a suggestion", "SP031: SPARQL compiler: Internal error" in str(refusal), f"{refusal}\n{query}")
            continue
        first, second = map(rows, results)
        capped = len(results[0].get("results", {}).get("bindings", [])) == ROW_CAP
        check("both engines give the same answers", first <= second if capped else first == second, query)
    check("Virtuoso's compiler fails on under 1% of the suggestions", 100 * len(crashes) < len(queries), crashes)
    print(f"{graph}: {len(queries) - len(crashes)} of {len(queries)} suggestions run on both engines")


def judgeable(folder: Path, urls: dict[str, str], graph: str, cases: Path) -> Path:
    """`eval` has the endpoint answer the gold queries, so those on which the engines disagree cannot judge."""

    def agreed(line: str) -> bool:
        gold = json.loads(line).get("gold", "ASK {}")
        try:
            first, second = (rows(ask(url, graph, gold)) for url in urls.values())
        except ValueError:
            return False
        return first == second

    lines = cases.read_text().splitlines()
    kept = list(filter(agreed, lines))
    print(f"{cases.stem}: the engines agree on the gold query of {len(kept)} of {len(lines)} cases")
    check("most cases can judge", len(kept) >= 0.8 * len(lines))
    (folder / cases.name).write_text("\n".join(kept))
    return folder / cases.name


def compare(
    keysparq: Keysparq, urls: dict[str, str], graph: str, file: Path, queries: list[str], cases: Path | None
) -> None:
    cases = cases and judgeable(keysparq.folder, urls, graph, cases)
    with keysparq.serve(file) as call:
        local = [call("api/search", q=query, rows=ROWS) for query in queries]
    expected, replies = cases and keysparq.json("eval", cases, "--data", file)["mrr"], list(local)
    for engine, url in urls.items():
        name = f"{file.stem} on {engine}"
        index = compare_index(keysparq, name, url, graph, file)
        replies += compare_searches(keysparq, name, index, queries, local)
        if file.stem == "spelled":
            check_sorting(keysparq, name, index)
        if file.stem == "awkward":
            compare_parts(keysparq, engine, url, graph, file)
        if cases:
            mrr = keysparq.json("eval", cases, "--data", index)["mrr"]
            print(f"{name}: MRR {mrr:.3f}, and {expected:.3f} on the files", flush=True)
            check(f"{name} ranks as the files do", mrr >= expected - 0.05, (mrr, expected))
    if file.stem == "spelled":
        # Only an index of Virtuoso knows how Virtuoso spells its strings.
        replies = replies[len(queries) :][: len(queries)]
    compare_engines(urls, graph, {s["sparql"] for reply in replies for s in reply.get("suggestions", [])})


def main(work: str, binary: str, *more: str) -> None:
    folder = Path(work)
    keysparq, files, trials = Keysparq(binary, folder), {}, []

    def add(name: str, text: str, queries: list[str], cases: Path | None = None) -> None:
        graph, file = f"http://example.org/graph/{name}", folder / f"{name}.ttl"
        file.write_text(text)
        files[graph] = file
        trials.append((graph, file, queries, cases))

    for data, cases in [(DEMO / "institute", DEMO / "institute.cases.jsonl"), *zip(more[::2], map(Path, more[1::2]))]:
        queries = [json.loads(line)["query"] for line in cases.read_text().splitlines()]
        add(cases.stem, keysparq.run("export", "--data", data).stdout, queries, cases)
    # Virtuoso has no RDF 1.2.
    for idiom in [*sorted(path for path in IDIOMS.glob("*.ttl") if path.stem != "annotations"), MODELLED]:
        queries = re.findall(r"^#\? (.*) => ", idiom.read_text(), re.MULTILINE)
        add(idiom.stem, REWRITTEN.sub(r"\1", keysparq.run("export", "--data", idiom).stdout), queries)
    add("awkward", awkward.turtle(), awkward.QUERIES)
    add("spelled", awkward.SPELLED, awkward.SPELLED_QUERIES)
    with contextlib.ExitStack() as stack:
        urls = {start.__name__: stack.enter_context(start(folder / start.__name__, files)) for start in (virtuoso, oxigraph)}
        for trial in trials:
            keysparq.model = MODELLED.with_suffix(".toml") if trial[1].stem == MODELLED.stem else None
            compare(keysparq, urls, *trial)
        keysparq.model = None
        graph = next(iter(files))
        guarded = ["index", "--endpoint", urls["virtuoso"] + "-auth", "--graph", graph, "--out", folder / "guarded"]
        for password, status in ("dba", 0), ("wrong", 2):
            done = keysparq.run(*guarded, KEYSPARQ_ENDPOINT_USER="dba", KEYSPARQ_ENDPOINT_PASSWORD=password)
            check(f"Digest with the password {password}", done.returncode == status, done.stderr)
        faults.run(keysparq, urls["oxigraph"], *next(iter(files.items())))
    graph, file, queries, _ = trials[0]
    replicas.run(keysparq, graph, file, queries[:16])
    print(f"endpoint: {len(passes)} passed, {len(failures)} failed")
    sys.exit(bool(failures))


if __name__ == "__main__":
    main(*sys.argv[1:])
