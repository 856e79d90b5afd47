"""Runs keysparq, and compares what it and the servers say."""

import contextlib
import json
import os
import re
import subprocess
import urllib.error
import urllib.parse
import urllib.request
from collections.abc import Callable, Iterator
from pathlib import Path

from servers import LOOPBACK, free_address, running

failures: list[str] = []
passes: list[str] = []


def check(name: str, passed: bool, detail: object = "") -> None:
    (passes if passed else failures).append(name)
    if not passed:
        print(f"FAILED: {name}: {str(detail)[:600]}", flush=True)


class Keysparq:
    def __init__(self, binary: str, folder: Path) -> None:
        self.binary, self.folder = binary, folder
        self.model: Path | None = None

    def config(self, settings: str = "") -> list:
        """Deadlines are long, so that a busy machine gives the same results as an idle one."""
        file = self.folder / "config.toml"
        deadline = "" if "deadline_ms" in settings else "deadline_ms = 300000\n"
        file.write_text(f"[server]\ntimeout_ms = 360000\n[limits]\ndeadline_ms = 60000\n[endpoint]\n{deadline}{settings}\n")
        return ["--config", file, *(["--model", self.model] if self.model else [])]

    def run(self, *arguments: object, settings: str = "", **variables: str) -> subprocess.CompletedProcess:
        command = [self.binary, *arguments, *self.config(settings)]
        return subprocess.run(command, capture_output=True, text=True, env=os.environ | variables, check=False)

    def json(self, *arguments: object, settings: str = "") -> dict:
        done = self.run(*arguments, "--format", "json", settings=settings)
        if done.returncode > 1:
            raise SystemExit(f"{arguments}: {done.stderr}")
        return json.loads(done.stdout)

    @contextlib.contextmanager
    def serve(self, data: Path, settings: str = "") -> Iterator[Callable[..., dict]]:
        """Yield a function that calls a route. A problem document is returned like any other."""
        address = free_address()

        def call(route: str, body: dict | None = None, **parameters: object) -> dict:
            url = f"http://{address}/{route}?{urllib.parse.urlencode(parameters)}"
            data = json.dumps(body).encode() if body else None
            request = urllib.request.Request(url, data, {"Content-Type": "application/json"})
            try:
                return json.load(LOOPBACK.open(request, timeout=400))
            except urllib.error.HTTPError as error:
                return json.load(error)

        command = [self.binary, "serve", "--bind", address, "--data", data, *self.config(settings)]
        with running(command, f"http://{address}/health"):
            yield call


def plain(text: str, datatype: str, digits: int) -> str:
    """One spelling for equal values, since stores rewrite numbers, truth values and times."""
    name = datatype.rpartition("XMLSchema#")[2] if "XMLSchema#" in datatype else "string"
    if name in ("dateTime", "date", "time", "gYear", "gYearMonth"):
        text = re.sub(r"^-0+", "-", text)
        return re.sub(r"(?:(\.\d*[1-9])0+|\.0+)(?!\d)", r"\1", text.replace("+00:00", "Z"))
    with contextlib.suppress(ValueError):
        if name != "string":
            return f"{float({'true': '1', 'false': '0'}.get(text, text)):.{digits}g}"
    return text


def rows(results: dict, digits: int = 5) -> set | bool:
    """Results in a form that can be compared between engines. Virtuoso writes six digits of a double."""
    if "boolean" in results:
        return results["boolean"]

    def cell(term: dict) -> str:
        if term["type"] == "bnode":
            return "_:"
        return plain(term["value"], term.get("datatype", ""), digits) + "@" + term.get("xml:lang", "").lower()

    return {frozenset((name, cell(term)) for name, term in row.items()) for row in results["results"]["bindings"]}
