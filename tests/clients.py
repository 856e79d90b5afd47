"""Drives the binary with other people's clients: the official one of the Model Context Protocol, rdflib, and those
that are generated from the OpenAPI document.

Usage: tests/clients.py BINARY, with npm, and after `pip install mcp rdflib httpx jsonschema openapi-python-client`.
"""

import asyncio
import json
import subprocess
import sys
import tempfile
import threading
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import generated
from mcp import Client, StdioServerParameters
from rdflib import RDFS, Dataset, Literal
from rdflib.plugins.stores.sparqlstore import SPARQLStore

EVERYTHING = "select * {?s ?p ?o}"


async def use_tools(server):
    async with Client(server) as client:

        async def call(name, **arguments):
            result = await client.call_tool(name, arguments)
            assert not result.is_error, result
            return result.structured_content

        tools = (await client.list_tools()).tools
        assert [tool.name for tool in tools] == ["search", "summary", "card", "refine", "sparql"]
        assert all(tool.annotations.read_only_hint for tool in tools)
        best = (await call("search", query="largest city"))["suggestions"][0]
        city = (await call("sparql", query=best["sparql"]))["results"]["bindings"][0][best["focus"]]["value"]
        assert (await call("card", id=city))["label"] == best["labels"][city]
        assert (await call("refine", graph=best["graph"]))["options"]
        assert (await call("summary"))["classes"]
        assert (await client.call_tool("sparql", {"query": "CLEAR ALL"})).is_error

        # The client holds each reply to its tool's schema.
        assert all(tool.output_schema for tool in tools)
        for name, arguments in [
            ("search", {"query": "is Berlin in Germany?"}),
            ("search", {"query": "publications", "rows": 100}),
            ("summary", {}),
            ("card", {"id": city}),
            ("refine", {"graph": best["graph"]}),
            ("sparql", {"query": "ASK {}"}),
            ("sparql", {"query": "CONSTRUCT WHERE { ?s ?p ?o }"}),
        ]:
            for form in [{}, {"full": True}, {"max_chars": 4000}]:
                await call(name, **arguments, **form)
        first = await call("sparql", query=EVERYTHING)
        assert len(json.dumps(first, separators=",:", ensure_ascii=False)) <= 10_000
        assert (await call("sparql", query=EVERYTHING, **first["cut"]["next"]))["results"] != first["results"]


async def use_settings(binary, folder):
    config = folder / "config.toml"
    config.write_text("server.check_models = true")
    async with Client(StdioServerParameters(command=binary, args=["mcp", "--full", "--config", str(config)])) as client:
        whole = (await client.call_tool("sparql", {"query": EVERYTHING})).structured_content
        assert "cut" not in whole and len(json.dumps(whole)) > 100_000
        model = "[[kind]]\nname = 'a'\nwhere = '?x a nope:A'"
        assert (await client.call_tool("check_model", {"model": model})).structured_content["faults"] == 1


def use_rdflib(url):
    data = Dataset(store=SPARQLStore(url))
    named = list(data.query("SELECT ?s ?name { ?s rdfs:label ?name } LIMIT 3", initNs={"rdfs": RDFS}))
    assert len(named) == 3 and isinstance(named[0].name, Literal)
    assert named[0].name in set(data.objects(named[0].s, RDFS.label))


@contextmanager
def serving(binary, *options):
    command = [binary, "serve", "--bind", "127.0.0.1:0", "--log-format", "json", *options]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            log = (json.loads(line) for line in server.stderr if line.startswith("{"))
            url = next(entry["url"] for entry in log if "url" in entry).rstrip("/")
            next(entry for entry in log if entry["message"].startswith("ready"))
            # The server would stop at a full pipe.
            threading.Thread(target=server.stderr.read, daemon=True).start()
            yield url
        finally:
            server.terminate()
            server.wait()


def main(binary):
    asyncio.run(use_tools(StdioServerParameters(command=binary, args=["mcp"])))
    with serving(binary) as url:
        asyncio.run(use_tools(f"{url}/mcp"))
        use_rdflib(f"{url}/sparql")
    with tempfile.TemporaryDirectory() as folder:
        asyncio.run(use_settings(binary, Path(folder)))
        generated.check(partial(serving, binary), Path(folder))
    print("The MCP client, rdflib and the generated clients are served.")


if __name__ == "__main__":
    main(sys.argv[1])
