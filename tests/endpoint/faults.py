"""Each fault of an endpoint must end in the right result or a clear error. The data is the demo."""

import base64
import json
import random
import re
import shutil
import ssl
import subprocess
import time
from pathlib import Path

from product import Keysparq, check
from proxy import Fault, Proxy, Reply, Request, faithful, proxy

WORDS = "publications lindqvist"
PAGE = "<html><style>p { color: red }</style><h1>Gateway trouble</h1></html>"
SECRET = "hunter2-secret"


def cut(request: Request, most: int) -> dict:
    results = request.results()
    if "results" in results:
        del results["results"]["bindings"][most:]
    return results


def capped(request: Request) -> Reply:
    return Reply(cut(request, 37))


def every(nth: int, fault: Fault) -> Fault:
    return lambda request: fault(request) if request.number % nth == 1 else faithful(request)


def once(fault: Fault) -> Fault:
    return lambda request: fault(request) if request.number == 0 else faithful(request)


def times_out_on_long_pages(request: Request) -> Reply:
    partial = "LIMIT 10000 OFFSET" in request.query
    return Reply(cut(request, 1), headers={"X-SQL-State": "S1TAT"}) if partial else faithful(request)


def unsteady(request: Request) -> Reply:
    """Pages of a result that is not sorted overlap."""
    if "ORDER BY" in request.query or " OFFSET " not in request.query or request.query.endswith("OFFSET 0"):
        return capped(request)
    results = cut(request, 37)
    if bindings := results["results"]["bindings"]:
        bindings[-1] = bindings[0]
    return Reply(results)


def never_pages(request: Request) -> Reply:
    deep = " OFFSET " in request.query and not request.query.endswith("OFFSET 0")
    return Reply("SR353: Sorted TOP clause specifies more rows than allowed", 500) if deep else capped(request)


def undercounts(request: Request) -> Reply:
    results = request.results()
    for row in results.get("results", {}).get("bindings", []):
        if "_rows" in row:
            row["_rows"]["value"] = str(int(row["_rows"]["value"]) // 2)
    return Reply(results)


def only_distinct(request: Request) -> Reply:
    is_plain = "SELECT ?s ?o" in request.query and "ORDER BY" not in request.query
    return Reply("too hard", 500) if is_plain else faithful(request)


def renaming(most: int) -> Fault:
    def fault(request: Request) -> Reply:
        results, salt = cut(request, most), random.getrandbits(64)
        for row in results.get("results", {}).get("bindings", []):
            for term in row.values():
                term["value"] += f"x{salt}" if term["type"] == "bnode" else ""
        return Reply(results)

    return fault


def renumbering(most: int) -> Fault:
    """As Jena does: b0, b1 and so on in each reply."""

    def fault(request: Request) -> Reply:
        results, numbers = cut(request, most), {}
        for row in results.get("results", {}).get("bindings", []):
            for term in (term for term in row.values() if term["type"] == "bnode"):
                term["value"] = f"b{numbers.setdefault(term['value'], len(numbers))}"
        return Reply(results)

    return fault


def too_hard(reply: Fault) -> Fault:
    return lambda request: reply(request) if "LIMIT 10000 OFFSET" in request.query else faithful(request)


def appends_error(request: Request) -> Reply:
    return Reply(json.dumps(request.results())[:-3] + '{"code": "TimeLimitExceededException"}')


def fails_each_count_once() -> Fault:
    asked = set()

    def fault(request: Request) -> Reply:
        is_new = "?_rows" in request.query and len(asked) < 5 and request.query not in asked
        asked.update([request.query] if is_new else [])
        return Reply("deadlock", 500) if is_new else faithful(request)

    return fault


def dialect(head: str, row: str) -> Fault:
    """Where CSV is asked for, the head and the rows have these forms."""

    def fault(request: Request) -> Reply:
        results = request.results()
        if "csv" not in request.headers["Accept"]:
            return Reply(results)
        names, found = results["head"]["vars"], results["results"]["bindings"]
        lines = [map(head.format, names), *([row.format(each[name]["value"]) for name in names] for each in found)]
        return Reply("".join(",".join(line) + "\r\n" for line in lines))

    return fault


def with_quoted_subjects(request: Request) -> Reply:
    """As a store with RDF-star counts two statements about quoted triples."""
    results = request.results()
    if "!isIRI(?s) && !isBlank(?s)" in request.query:
        if "?_rows" in request.query:
            results["results"]["bindings"][0]["_rows"]["value"] = "1"
        else:
            row = {"p": {"type": "uri", "value": "urn:since"}, "n": {"type": "literal", "value": "2"}}
            results["results"]["bindings"] = [row]
    return Reply(results)


def moved(request: Request) -> Reply:
    return faithful(request) if request.path.startswith("/new") else Reply("", 302, {"Location": "/new"})


def short_gets(request: Request) -> Reply:
    if request.method == "POST":
        return Reply(PAGE, 405)
    return Reply(PAGE, 414) if len(request.path) > 4000 else faithful(request)


def stalls(request: Request) -> Reply:
    time.sleep(3)
    return faithful(request)


def guarded(expected: str) -> Fault:
    return lambda request: faithful(request) if request.authorization == expected else Reply("", 401)


SURVIVED: dict[str, Fault] = {
    "a silent cap on rows": capped,
    "partial results on a time-out": times_out_on_long_pages,
    "pages that overlap": unsteady,
    "429 with Retry-After": once(lambda _: Reply("", 429, {"Retry-After": "1"})),
    "503 with an HTML page": every(25, lambda _: Reply(PAGE, 503, {"Retry-After": "0"})),
    "HTML under a 200": every(25, lambda _: Reply(PAGE)),
    "replies that break off": every(25, lambda request: Reply(request.results(), share=0.5)),
    "CSV with question marks in its head": dialect("?{}", "{}"),
    "CSV with brackets around its IRIs": dialect("{}", "<{}>"),
    "a redirect": moved,
    "no POST, and a limit on GET": short_gets,
    "blank nodes renamed in each reply": renaming(10_000),
    "a time-out as a 429": too_hard(lambda _: Reply({"exception": "Operation timed out"}, 429)),
    "a time-out as a 503 that does not say so": too_hard(lambda _: Reply(PAGE, 503)),
    "an error after results": too_hard(appends_error),
    "a passing 500 on a count": fails_each_count_once(),
}
REPORTED: dict[str, tuple[Fault, str]] = {
    "a limit on paging": (never_pages, "SR353"),
    "a count that is too low": (undercounts, "cuts results short"),
    "nothing but partial results": (lambda r: Reply(cut(r, 1), headers={"X-SQL-State": "S1TAT"}), "partial result"),
    "blank nodes renamed across pages": (renaming(37), "renames them"),
    "blank nodes numbered afresh on each page": (renumbering(37), "renames them"),
    "an HTML error": (lambda _: Reply(PAGE, 404), "answered 404: Gateway trouble"),
    "a wait of a day": (lambda _: Reply("", 503, {"Retry-After": "86400"}), "wait of"),
    "a loop of redirects": (lambda _: Reply("", 307, {"Location": "/sparql"}), "redirects more than"),
    "missing credentials": (guarded("Bearer x"), "KEYSPARQ_ENDPOINT_TOKEN"),
}


class Trial:
    def __init__(self, keysparq: Keysparq, server: Proxy) -> None:
        self.keysparq, self.server, self.out = keysparq, server, keysparq.folder / "faulty"

    def index(self, fault: Fault, *flags: str, fresh: bool = True, **options: str) -> subprocess.CompletedProcess:
        for folder in (self.out, self.out.with_suffix(".partial")) if fresh else ():
            shutil.rmtree(folder, ignore_errors=True)
        self.server.behave(fault)
        return self.keysparq.run("index", "--endpoint", self.server.url, "--out", self.out, *flags, **options)

    def outcome(self) -> tuple:
        """The summary, and the counts and numbers of rows of a search."""
        suggestions = self.keysparq.json("search", "--data", self.out, WORDS)["suggestions"]
        found = [(s["description"], s["count"], len(s["answers"]["results"]["bindings"])) for s in suggestions]
        return self.keysparq.json("summary", "--data", self.out), found

    def gives(self, name: str, done: subprocess.CompletedProcess, expected: tuple) -> None:
        check(name, done.returncode == 0 and self.outcome() == expected, done.stderr)

    def fails(self, name: str, done: subprocess.CompletedProcess, cause: str) -> None:
        check(name, done.returncode == 2 and cause in done.stderr and not self.out.exists(), done.stderr)


def credentials(trial: Trial, upstream: str, graph: str) -> None:
    basic = "Basic " + base64.b64encode(f"reader:{SECRET}".encode()).decode()
    for header, variables in [
        (basic, {"KEYSPARQ_ENDPOINT_USER": "reader", "KEYSPARQ_ENDPOINT_PASSWORD": SECRET}),
        (f"Bearer {SECRET}", {"KEYSPARQ_ENDPOINT_TOKEN": SECRET}),
    ]:
        done = trial.index(guarded(header), **variables)
        saved = b"".join(file.read_bytes() for file in trial.out.glob("*")).decode("latin-1") + done.stderr
        check("credentials are sent and not saved", done.returncode == 0 and SECRET not in saved, done.stderr)
        done = trial.index(lambda request: Reply(f"bad {request.authorization}", 400), **variables)
        check("an error repeats no credentials", "bad B" in done.stderr and header not in done.stderr, done.stderr)
    with proxy(upstream, graph) as other:
        trial.index(lambda _: Reply("", 307, {"Location": other.url}), KEYSPARQ_ENDPOINT_TOKEN=SECRET)
        check("credentials stay with their origin", {r.authorization for r in other.requests} == {None})
        headers = f'headers = {{ User-Agent = "portal (a@example.org)", X-Key = "{SECRET}" }}'
        other.behave(lambda _: Reply(f"bad {SECRET}", 404))
        done = trial.index(lambda _: Reply("", 307, {"Location": other.url}), settings=headers)
        sent = [(each.requests[0].headers.get_all("User-Agent"), each.requests[0].headers["X-Key"]) for each in (trial.server, other)]
        agent = ["portal (a@example.org)"]
        check("the config's headers are sent", sent == [(agent, SECRET), (agent, None)] and SECRET not in done.stderr, sent)


def tls(keysparq: Keysparq, upstream: str, graph: str) -> None:
    key, certificate = keysparq.folder / "key.pem", keysparq.folder / "certificate.pem"
    command = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1"
    more = ["-addext", "basicConstraints=critical,CA:FALSE", "-keyout", key, "-out", certificate]
    subprocess.run([*command.split(), *more], capture_output=True, check=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    with proxy(upstream, graph, context) as server:
        trial = Trial(keysparq, server)
        trial.fails("an unknown certificate", trial.index(faithful), "certificate")
        done = trial.index(faithful, settings=f'ca_file = "{certificate}"')
        check("a trusted certificate", done.returncode == 0, done.stderr)


def service(trial: Trial, file: Path) -> None:
    server, keysparq = trial.server, trial.keysparq
    with keysparq.serve(trial.out, "concurrency = 2") as call, keysparq.serve(file) as local:
        server.behave(faithful)
        reply = call("api/search", q=WORDS)
        check("a search counts its requests", reply["endpoint_requests"] == len(server.requests) > 0, reply)
        check("concurrency is bounded", server.most_at_once <= 2, server.most_at_once)
        check("a search is cached", call("api/search", q=WORDS)["endpoint_requests"] == 0)
        graph, thing = reply["suggestions"][0]["graph"], next(iter(reply["suggestions"][0]["labels"]))
        for route, parameters in ("api/complete", {"q": "publications lindq"}), ("api/card", {"id": thing}):
            found = call(route, **parameters)
            check(f"{route} is as on the files", found == local(route, **parameters) and "status" not in found, found)
        options = call("api/options", {"graph": graph})["options"]
        check("refinements are as on the files", options == local("api/options", {"graph": graph})["options"])
        for option in {option["group"]: option for option in options}.values():
            ours, theirs = (each("api/refine", {"graph": graph, "edit": option["edit"]}) for each in (call, local))
            check(f"refining by {option['group']}", ours.get("count") == theirs["count"], ours)
        for route in "api/connections", "api/entities":
            check(f"{route} needs the graph", "--copy" in call(route, q=WORDS).get("detail", ""))
        check("SPARQL is not passed on", "forward_sparql" in call("sparql", query="ASK {}").get("detail", ""))
    with keysparq.serve(trial.out) as call:
        hardest = re.search(r"WHERE \{\s*(.*)", reply["suggestions"][1]["sparql"], re.DOTALL)[1].strip()
        server.behave(lambda request: Reply(PAGE, 503) if hardest in request.query else faithful(request))
        found = call("api/search", q=WORDS)
        is_short = 0 < len(found.get("suggestions", [])) < len(reply["suggestions"])
        check("one hard suggestion is left out", is_short and not found["complete"], found)
    with keysparq.serve(trial.out, "forward_sparql = true\ndeadline_ms = 2000\nretries = 1") as call:
        server.behave(capped)
        found = call("sparql", query="SELECT DISTINCT ?s { ?s a ?c } LIMIT 100")
        check("SPARQL is passed on past a cap", len(found.get("results", {}).get("bindings", [])) == 100, found)
        check("an update is not", call("sparql", query="CLEAR ALL").get("status") == 400)
        for name, fault in ("is down", lambda _: Reply(PAGE, 503)), ("stalls", stalls):
            server.behave(fault)
            found = call("api/search", q=WORDS)
            check(f"an endpoint that {name} is a 502", found.get("status") == 502, found)
        server.behave(lambda request: stalls(request) if "?_counted" in request.query else faithful(request))
        found, late = call("api/search", q="publications cimiano"), [r for r in server.requests if "?_counted" in r.query]
        counts = {suggestion["count"]["exact"] for suggestion in found.get("suggestions", [])}
        check("late answers give way to those of the fetched edges", counts == {False} and not found["complete"], found)
        check("late answers are not asked for again", len(late) == 1, len(late))
    server.behave(faithful)
    short = keysparq.json("search", "--data", trial.out, WORDS, settings="search_edges = 1")
    check("a search short of edges says so", not short["complete"])


def slips(keysparq: Keysparq, upstream: str, graph: str) -> None:
    """Flags that choose nothing."""
    out, typo = keysparq.folder / "slips", graph + "x"
    index = ["index", "--endpoint", upstream, "--out", out]
    for flags, cause in ([], "default graph"), (["--graph", typo], typo):
        done = keysparq.run(*index, *flags)
        check(f"no triples in {cause}", done.returncode == 2 and cause in done.stderr, done.stderr)
    done = keysparq.run(*index, "--graph", graph, "--graph", typo, "--language", "en", "--language", "en_US", "--cover")
    warnings = [line for line in done.stderr.splitlines() if line.startswith("warning")]
    named = len(warnings) == 3 and all(cause in line for cause, line in zip((typo, "en_US", "--copy"), warnings))
    check("flags that choose nothing are named", done.returncode == 0 and named, done.stderr)
    with proxy(upstream, typo) as empty:
        empty.behave(faithful)
        done = keysparq.run("search", "--data", out, WORDS, settings=f'url = "{empty.url}"')
        check("a store without the graph is an error", done.returncode == 2 and "no triples" in done.stderr, done)


def run(keysparq: Keysparq, upstream: str, graph: str, file: Path) -> None:
    with proxy(upstream, graph) as server:
        trial = Trial(keysparq, server)
        trial.index(faithful)
        whole, expected = len(server.requests), trial.outcome()
        check("the search has answers", len(expected[1]) > 1, expected[1])
        service(trial, file)
        for name, fault in SURVIVED.items():
            trial.gives(name, trial.index(fault), expected)
        done = trial.index(renumbering(10_000), settings="page_rows = 100")
        trial.gives("blank nodes numbered afresh are read in one reply", done, expected)
        done = trial.index(only_distinct, "--copy", settings="page_rows = 100\nretries = 0")
        check("plain pages that are refused are read with DISTINCT", done.returncode == 0, done.stderr)
        done = trial.index(with_quoted_subjects)
        trial.gives("statements about quoted triples leave the rest as it is", done, expected)
        check("they are counted in a warning", 'skipped 2 triples of "urn:since"' in done.stderr, done.stderr)
        for name, (fault, cause) in REPORTED.items():
            trial.fails(name, trial.index(fault), cause)

        def dying(request: Request) -> Reply:
            return faithful(request) if request.number < whole // 2 else Reply(PAGE, 502)

        trial.fails("an endpoint that goes down", trial.index(dying, settings="retries = 1"), "run the same command")
        done = trial.index(faithful, fresh=False)
        check("a second run reads less", len(server.requests) < whole * 0.9, (len(server.requests), whole))
        check("a second run says that it goes on", "Going on from" in done.stderr, done.stderr)
        trial.gives("a second run finishes the index", done, expected)
        check("the pages are removed", not trial.out.with_suffix(".partial").exists())

        trial.index(faithful, "--copy", "--language", "de", "--property", "http://example.org/ontology#weight")
        kept = keysparq.run("export", "--data", trial.out).stdout
        check("a language is chosen", '"@de .' in kept and '"@en .' not in kept)
        check("a property is chosen", '#weight> "' in kept and '#purchaseDate> "' not in kept)
        credentials(trial, upstream, graph)
    slips(keysparq, upstream, graph)
    tls(keysparq, upstream, graph)
