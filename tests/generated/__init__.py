"""Holds /openapi.json to the truth, and runs the clients that are generated from it for Python and TypeScript."""

import importlib
import json
import shutil
import subprocess
import sys
import tomllib
from collections import defaultdict
from pathlib import Path

import httpx
from jsonschema import Draft202012Validator

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
WORDS = "publications by Cimiano"


def connect(url):
    return httpx.Client(base_url=url, trust_env=False, timeout=120)


def closed(part):
    """The same schemas, but they refuse any field that they do not name."""
    if isinstance(part, list):
        return [closed(item) for item in part]
    if not isinstance(part, dict):
        return part
    closing = {"additionalProperties": False} if part.get("type") == "object" and "properties" in part else {}
    return closing | {name: closed(value) for name, value in part.items()}


class Checked:
    """Calls routes. Each reply must fit its schema, and pass through its generated Python class unchanged."""

    def __init__(self, http, models):
        self.http, self.models, self.api = http, models, closed(http.get("/openapi.json").json())

    def __call__(self, path, body=None, **params):
        method = "get" if body is None else "post"
        reply = self.http.request(method, path, params=params, json=body).raise_for_status()
        content = self.api["paths"][path][method]["responses"]["200"]["content"]
        schema, value = content[reply.headers["Content-Type"].split(";")[0]]["schema"], reply.json()
        Draft202012Validator(schema | {"components": self.api["components"]}).validate(value)
        if "$ref" in schema:
            model = getattr(self.models, schema["$ref"].rpartition("/")[2])
            assert model.from_dict(value).to_dict() == value, (path, params, body)
        return value


def check_routes(call):
    best = call("/api/search", q=WORDS, explain=True)["suggestions"][0]
    ids = list(best["labels"])
    for words in ["is Berlin in Germany?", "qqqzzz", "Karlsruhe"]:
        call("/api/search", {"q": words, "context": best["graph"]})
    word = {"query": WORDS} | {side: best["matches"][-1][side] for side in ("start", "end")}
    for about in [{}, {"at": [0]}, {"word": word}]:
        for option in call("/api/options", {"graph": best["graph"]} | about)["options"]:
            call("/api/refine", {"graph": best["graph"], "edit": option["edit"], "rows": 1})
    for path in ["/api/summary", "/api/examples", "/api/page", "/api/tree", "/health"]:
        call(path)
    for path in ["/api/complete", "/api/connections", "/api/entities"]:
        call(path, q="cimiano aifb")
    for path in ["/api/card", "/api/tree"]:
        call(path, id=ids[0])
    for path in ["/api/labels", "/api/glance"]:
        call(path, ids)
    call("/text2sparql", question=WORDS)
    call("/sparql", query="SELECT * { VALUES ?x { 'a'@ar--rtl <<( <a:s> <a:p> 1 )>> UNDEF } BIND(BNODE() AS ?y) }")


def rule_examples():
    """The English examples of every rule, by their graph. They have every sort of query."""
    examples = defaultdict(list)
    for file in sorted(ROOT.glob("tests/rules/*.toml")):
        rule = tomllib.loads(file.read_text(encoding="utf-8"))
        examples[ROOT / rule["graph"]] += rule.get("typed", {}).get("en", {})
    return examples


def python_client(http, folder, name):
    """Saves the document as NAME.json, and gives its models. The generator must leave out no route and no schema."""
    document = folder / f"{name}.json"
    document.write_bytes(http.get("/openapi.json").content)
    options = ["--meta", "none", "--fail-on-warning"]
    command = ["openapi-python-client", "generate", "--path", document, "--output-path", folder / name, *options]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    sys.path.insert(0, str(folder))
    importlib.invalidate_caches()
    return importlib.import_module(f"{name}.models")


def use_python(url, models):
    from made import Client
    from made.api.default import follow, options, refine, search, sparql_post

    client = Client(url, httpx_args={"trust_env": False})
    best = search.sync(client=client, q=WORDS).suggestions[0]
    assert best.graph.nodes[0].label == "publication"
    offered = options.sync(client=client, body=models.RefinementsRequest(graph=best.graph)).options
    edit = next(option.edit for option in offered if option.group == "count")
    counted = refine.sync(client=client, body=models.RefineRequest(graph=best.graph, edit=edit))
    assert counted.answers.results.bindings[0][counted.focus].value == "4"
    followed = follow.sync(client=client, body=models.Search(q="how many?", context=best.graph))
    assert followed.suggestions[0].id == counted.id
    assert "limit" in search.sync(client=client, q=WORDS, k=1000).detail
    assert json.loads(sparql_post.sync(client=client, body=models.SparqlForm(query="ASK {}")))["boolean"]


def use_typescript(url, document, folder):
    def run(*command):
        return subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE, text=True).stdout

    for name in ["package.json", "package-lock.json", "client.ts"]:
        shutil.copy(HERE / name, folder)
    run("npm", "ci", "--silent", "--no-audit", "--no-fund")
    run("node_modules/.bin/openapi-typescript", document, "--output", "api.d.ts")
    compiler = ["node_modules/.bin/tsc", "--strict", "--target", "es2023", "--module", "nodenext", "client.ts"]
    subprocess.run(compiler, cwd=folder, check=True)
    assert json.loads(run("node", "client.js", url)) == {
        "focus": "publication",
        "edge": "author",
        "kinds": ["http://example.org/ontology#Publication"],
        "count": "4",
        "followed": True,
        "refused": 400,
    }


def check(serving, folder):
    """`serving(*options)` runs a server, and gives its address."""
    with serving() as url, connect(url) as http:
        models = python_client(http, folder, "made")
        use_python(url, models)
        use_typescript(url, folder / "made.json", folder)
        check_routes(Checked(http, models))
    with serving("--dataset", f"museum={ROOT / 'datasets/museum'}") as url, connect(url) as http:
        call = Checked(http, python_client(http, folder, "made_for_root"))
        call("/api/datasets")
        for words in ["objects", "qqqzzz"]:
            call("/api/search", q=words)
    for data, examples in rule_examples().items():
        with serving("--data", data) as url, connect(url) as http:
            call = Checked(http, models)
            for words in examples:
                call("/api/search", q=words, k=2, rows=1)
