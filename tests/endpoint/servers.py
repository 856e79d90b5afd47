"""Virtuoso and Oxigraph on loopback, and a plain SPARQL client."""

import contextlib
import json
import socket
import subprocess
import time
import urllib.error
import urllib.parse
import urllib.request
from collections.abc import Iterator
from pathlib import Path

LOOPBACK = urllib.request.build_opener(urllib.request.ProxyHandler({}))
ROW_CAP = 10_000


def free_address() -> str:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return f"127.0.0.1:{probe.getsockname()[1]}"


@contextlib.contextmanager
def running(command: list, ready: str, **options: object) -> Iterator[None]:
    """Run a server until the block ends, from the moment that `ready` answers."""
    server = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, **options)
    try:
        deadline = time.monotonic() + 180
        while True:
            try:
                LOOPBACK.open(ready, timeout=10).close()
                break
            except OSError:
                if server.poll() is not None or time.monotonic() > deadline:
                    raise SystemExit(f"did not start: {command}") from None
                time.sleep(0.05)
        yield
    finally:
        server.kill()
        server.wait()


@contextlib.contextmanager
def virtuoso(folder: Path, graphs: dict[str, Path]) -> Iterator[str]:
    """Serve Turtle files as named graphs, with the row cap that Debian's package sets."""
    folder.mkdir()
    sql, http = free_address(), free_address()
    allowed = ", ".join({str(file.parent) for file in graphs.values()})
    (folder / "virtuoso.ini").write_text(
        "[Database]\nDatabaseFile = data.db\nTransactionFile = data.trx\nErrorLogFile = data.log\n"
        f"[Parameters]\nServerPort = {sql}\nDisableUnixSocket = 1\nDirsAllowed = ., {allowed}\n"
        "NumberOfBuffers = 20000\nMaxDirtyBuffers = 15000\nCaseMode = 2\n"
        f"[HTTPServer]\nServerPort = {http}\nServerThreads = 10\nMaxKeepAlives = 10\nKeepAliveTimeout = 10\n"
        f"[SPARQL]\nResultSetMaxRows = {ROW_CAP}\nMaxQueryExecutionTime = 60\n"
    )
    with running(["virtuoso-t", "+foreground"], f"http://{http}/sparql?query=ASK%7B%7D", cwd=folder):
        loads = "".join(f"DB.DBA.TTLP(file_open('{file}'), '', '{iri}', 255);" for iri, file in graphs.items())
        # A new database has this account.
        command = ["isql-vt", sql, "dba", "dba", f"exec=log_enable(2); {loads} checkpoint;"]
        log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
        if "*** Error" in log:
            raise SystemExit(f"Virtuoso did not load the data: {log}")
        yield f"http://{http}/sparql"


@contextlib.contextmanager
def oxigraph(folder: Path, graphs: dict[str, Path]) -> Iterator[str]:
    for iri, file in graphs.items():
        command = ["oxigraph", "load", "--lenient", "--location", folder, "--file", file, "--graph", iri]
        subprocess.run(command, capture_output=True, check=True)
    subprocess.run(["oxigraph", "optimize", "--location", folder], capture_output=True, check=True)
    address = free_address()
    command = ["oxigraph", "serve-read-only", "--location", folder, "--bind", address, "--timeout-s", "60"]
    with running(command, f"http://{address}/query?query=ASK%7B%7D"):
        yield f"http://{address}/query"


def ask(url: str, graph: str, query: str) -> dict:
    """The JSON results of a query. A refusal raises ValueError, with what the server said."""
    form = urllib.parse.urlencode({"query": query, "default-graph-uri": graph}).encode()
    request = urllib.request.Request(url, form, {"Accept": "application/sparql-results+json"})
    try:
        with LOOPBACK.open(request, timeout=90) as reply:
            return json.load(reply)
    except urllib.error.HTTPError as error:
        raise ValueError(error.read().decode(errors="replace").strip().split("\n")[0][:200]) from None
