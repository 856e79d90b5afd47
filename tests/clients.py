"""Drives the binary with other people's clients: the official one of the Model Context Protocol, and rdflib.

Usage: tests/clients.py BINARY, after `pip install mcp rdflib`.
"""

import asyncio
import json
import subprocess
import sys

from mcp import Client, StdioServerParameters
from rdflib import RDFS, Dataset, Literal
from rdflib.plugins.stores.sparqlstore import SPARQLStore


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


def use_rdflib(url):
    data = Dataset(store=SPARQLStore(url))
    named = list(data.query("SELECT ?s ?name { ?s rdfs:label ?name } LIMIT 3", initNs={"rdfs": RDFS}))
    assert len(named) == 3 and isinstance(named[0].name, Literal)
    assert named[0].name in set(data.objects(named[0].s, RDFS.label))


def main(binary):
    asyncio.run(use_tools(StdioServerParameters(command=binary, args=["mcp"])))
    command = [binary, "serve", "--bind", "127.0.0.1:0", "--log-format", "json"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            log = (json.loads(line) for line in server.stderr if line.startswith("{"))
            url = next(entry["url"] for entry in log if "url" in entry).rstrip("/")
            next(entry for entry in log if entry["message"].startswith("ready"))
            asyncio.run(use_tools(f"{url}/mcp"))
            use_rdflib(f"{url}/sparql")
        finally:
            server.terminate()
    print("The MCP client and rdflib are served.")


if __name__ == "__main__":
    main(sys.argv[1])
