"""Runs the training searches, and judges each query that they find."""

import importlib
import itertools
import json
import random
import re
import subprocess
import sys
import tempfile
import urllib.parse
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from generate import Case, Graph, Triple, read_triples, without

BASE_IRI = "http://example.org/base/"
GENERATED = (150, 70, 25)
"""Searches that are made from each graph: about one fact, for tables, and on a topic."""
UNANSWERABLE = 14
"""The most searches that one reduced graph is to leave without an answer."""
FOREIGN = 14
"""Searches that mix a graph's words with those of one other graph, and so have no answer."""
QUESTIONS = 64
"""The most that are taken from one database."""
KEYWORD_SHARE = 0.6
"""Of a database's questions, the share that is also searched as keywords."""


@dataclass
class Example:
    """One search. `kind` says where it comes from, and `source` is its graph or database."""

    kind: str
    source: str
    words: str
    features: list[dict[str, float]]
    right: list[bool]
    sentences: list[str]


@dataclass
class Runner:
    binary: str
    shared: Path
    seed: int

    def output(self, command: str, data: Path, *more: str, lines: list[Case] | None = None) -> str:
        arguments = [self.binary, command, "--data", str(data), "--base-iri", BASE_IRI, *more]
        text = "".join(f"{json.dumps(line)}\n" for line in lines or [])
        done = subprocess.run(arguments, input=text, capture_output=True, text=True, check=False)
        if done.returncode:
            raise RuntimeError(f"{data}: {done.stderr}")
        return done.stdout

    def search(self, data: Path, cases: list[Case], *more: str) -> list[Any]:
        lines = [{"rows": 300} | case for case in cases]
        return [json.loads(line) for line in self.output("candidates", data, *more, lines=lines).split("\n") if line]

    def unanswerable(
        self, kind: str, source: str, triples: list[Triple], needs: list[tuple[Case, str]]
    ) -> list[Example]:
        """Searches on a graph that lacks one thing for each of them."""
        with tempfile.TemporaryDirectory() as folder:
            reduced = Path(folder, "reduced.nt")
            reduced.write_text(without(triples, {gone for _, gone in needs}.__contains__), encoding="utf-8")
            replies = self.search(reduced, [case | {"rows": 0} for case, _ in needs]) if needs else []
        pairs = zip((case for case, _ in needs), replies, strict=True)
        return [example(kind, source, case, reply, lambda _: False) for case, reply in pairs if not reply["answerable"]]

    def read(self, data: Path) -> tuple[list[Triple], Graph]:
        triples = read_triples(self.output("export", data))
        return triples, Graph(triples, json.loads(self.output("summary", data, "--format", "json")))

    def graph_names(self) -> list[str]:
        return sorted({path.name.split(".")[0] for path in self.shared.glob("cases/*.jsonl")})

    def graph(self, name: str) -> list[Example]:
        data, rng = self.shared / "graphs" / name, random.Random(f"{self.seed} {name}")
        triples, graph = self.read(data)
        suites = {
            path.stem.split(".")[1]: read_cases(path) for path in sorted(self.shared.glob(f"cases/{name}.*.jsonl"))
        }
        suites["generated"] = graph.searches(GENERATED, rng)
        cases = [(kind, case) for kind, suite in suites.items() for case in suite]
        # A gold query may spell a number otherwise than the data does, and then finds nothing here.
        replies = [
            pair
            for pair in zip(cases, self.search(data, [case for _, case in cases]), strict=True)
            if pair[1]["answerable"]
        ]
        found = [example(f"graph {kind}", name, case, reply, partial(meets, case)) for (kind, case), reply in replies]
        needing = [(case, case.get("needs") or sorted(graph.needs(case.get("gold", "")))) for (_, case), _ in replies]
        for is_generated in (False, False, True, True):
            some = [(case, rng.choice(needs)) for case, needs in needing if needs and ("needs" in case) == is_generated]
            found += self.unanswerable(
                "graph unanswerable", name, triples, rng.sample(some, min(len(some), UNANSWERABLE))
            )
        for other in rng.sample([other for other in self.graph_names() if other != name], 3):
            stranger = self.read(data.with_name(other))[1]
            made = [one for _ in range(5 * FOREIGN) if (one := graph.foreign(stranger, rng))][:FOREIGN]
            pairs = zip(made, self.search(data, made), strict=True)
            found += [example("graph foreign", name, case, reply, lambda _: False) for case, reply in pairs]
        return without_answered(found)

    def portal(self, folder: Path) -> list[Example]:
        """A portal's searches under the inferred model, and again under its written one if it has one."""
        cases, model, found = read_cases(folder / "cases.jsonl"), folder / "model.toml", []
        lines = [case if "gold" in case else {"query": case["query"], "rows": 0} for case in cases]
        for kind, more in {"inferred": [], **({"written": ["--model", str(model)]} if model.exists() else {})}.items():
            for case, reply in zip(cases, self.search(folder / "graph", lines, *more), strict=True):
                if "gold" not in case:
                    found.append(example("portal unanswerable", folder.name, case, reply, lambda _: False))
                elif reply["answerable"]:
                    found.append(example(f"portal {kind}", folder.name, case, reply, partial(meets, case)))
        return found

    def database(self, path: Path) -> list[Example]:
        sys.path.insert(0, str(self.shared))
        scorer, rng = importlib.import_module("score_corpus"), random.Random(f"{self.seed} {path.stem}")
        connection, cases = scorer.connect(path), []
        questions = read_cases(path.with_suffix(".jsonl"))
        for case in rng.sample(questions, min(len(questions), QUESTIONS)):
            table = scorer.expected(connection, case)
            forms = {"questions": case["query"], "reworded": case.get("reworded")}
            forms["keywords"] = scorer.keywords(case["query"]) if rng.random() < KEYWORD_SHARE else None
            rows = min(1000, 4 * len(table) + 30)
            cases += [
                (form, {"query": words, "rows": rows, "sql": case["sql"]}, table)
                for form, words in forms.items()
                if words
            ]
        replies = zip(cases, self.search(path, [case for _, case, _ in cases]), strict=True)
        found = [
            example(f"database {form}", path.stem, case, reply, lambda one, table=table: gives(scorer, table, one))
            for (form, case, table), reply in replies
        ]
        triples = read_triples(self.output("export", path))
        columns = {predicate: predicate[:-1].rpartition("#")[2].lower() for _, predicate, _ in triples}
        names = list(columns.values())
        plain = sorted(p for p, name in columns.items() if names.count(name) == 1 and f"ref-{name}" not in names)
        gone = rng.sample(plain, len(plain) // 5)
        needs = [
            (case, p) for _, case, _ in cases for p in gone if columns[p] in re.findall(r"\w+", case["sql"].lower())
        ]
        return found + self.unanswerable(
            "database unanswerable", path.stem, triples, rng.sample(needs, min(len(needs), UNANSWERABLE // 2))
        )


def read_cases(path: Path) -> list[Case]:
    return [json.loads(line) for line in path.read_text(encoding="utf-8").splitlines()]


def example(kind: str, source: str, case: Case, reply: Any, is_right: Any) -> Example:
    found = reply["candidates"]
    features = [{sys.intern(name): value for name, value in one["features"].items()} for one in found]
    return Example(
        kind, source, case["query"], features, list(map(is_right, found)), [one["sentence"] for one in found]
    )


def without_answered(examples: list[Example]) -> list[Example]:
    """A reduced graph may still state a fact in another way. Then it gives the sentence that was right before."""
    right = {(one.words, text) for one in examples for text in itertools.compress(one.sentences, one.right)}
    return [one for one in examples if any(one.right) or all((one.words, text) not in right for text in one.sentences)]


def meets(case: Case, found: Any) -> bool:
    return bool((found["right"] or "by_sentence" in case) and re.search(case.get("says", ""), found["sentence"]))


def gives(scorer: Any, table: dict[tuple[str, ...], set[int]], found: Any) -> bool:
    """Whether a query's own rows are the expected table, by the rules of the corpus."""
    names, wanted = found["answers"]["head"].get("vars", []), [set(column) for column in zip(*table, strict=True)]
    if not names or len(wanted) > 1 and len(names) > len(wanted) + scorer.EXTRA_COLUMNS:
        return False
    readings = []
    for name in names[:1] if len(wanted) == 1 else names:
        cells = [row.get(name, {"type": "literal", "value": ""}) for row in found["answers"]["results"]["bindings"]]
        values = [("_:" if cell["type"] == "bnode" else "") + cell["value"] for cell in cells]
        if all(cell["type"] == "literal" for cell in cells):
            readings.append(values)
        else:
            readings.append([found["labels"].get(value) for value in values])
            readings.append([urllib.parse.unquote(value.rpartition("=")[2]) for value in values])
    spelled = [list(map(scorer.plain, reading)) for reading in readings]
    choices = itertools.product(*([reading for reading in spelled if set(reading) == column] for column in wanted))
    tables = (list(zip(*choice, strict=True)) for choice in itertools.islice(choices, 200))
    return any(set(rows) == set(table) and scorer.in_order(rows, table) for rows in tables)
