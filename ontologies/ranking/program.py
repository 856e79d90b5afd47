"""Runs keysparq."""

import json
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from generate import Graph, Triple, read_triples
from sources import Case, Unusable

BASE_IRI = "http://example.org/base/"
NO_TREES: dict[str, list[str]] = {"features": [], "trees": []}
BLANK_RANKER = {"slope": 1, "order": NO_TREES, "confidence": NO_TREES}
"""Searches run with this, since the built-in ranker is refused if it names a feature that has just been removed."""


@dataclass
class Program:
    binary: Path

    def output(self, command: str, data: Path, *more: str, text: str = "") -> str:
        arguments = [str(self.binary), command, "--data", str(data), "--base-iri", BASE_IRI, *more]
        done = subprocess.run(arguments, input=text, capture_output=True, encoding="utf-8", check=False)
        if done.returncode:
            raise Unusable(f"{data}: keysparq {command} ended with {done.returncode}: {done.stderr}")
        return done.stdout

    def search(self, data: Path, cases: list[Case], *more: str) -> list[Any]:
        """What `keysparq candidates` says of each case."""
        if not cases:
            return []
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "blank.json").write_text(json.dumps(BLANK_RANKER))
            config = Path(folder, "config.toml")
            config.write_text('ranker = "blank.json"')
            lines = "".join(f"{json.dumps({'rows': 300} | case)}\n" for case in cases)
            replies = self.output("candidates", data, "--config", str(config), *more, text=lines)
        return [json.loads(line) for line in replies.split("\n") if line]

    def triples(self, data: Path) -> list[Triple]:
        return read_triples(self.output("export", data))

    def graph(self, data: Path) -> Graph:
        return Graph(self.triples(data), json.loads(self.output("summary", data, "--format", "json")))
