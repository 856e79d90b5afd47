"""Runs the training searches, and judges each query that they find."""

import hashlib
import itertools
import os
import pickle
import random
import re
import sys
import tempfile
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, TypeVar, cast

from generate import Triple, Vocabulary, as_keywords, without
from program import Program
from sources import Case, Source, has_answer, idiom_cases, read_cases, rule_cases
from tables import Table, open_database

Kept = TypeVar("Kept")

GENERATED = (150, 70, 25)
"""Searches that are made from each graph: about one fact, for tables, and on a topic."""
UNANSWERABLE = 14
"""The most searches that one reduced graph is to leave without an answer."""
STRANGERS, FOREIGN = 3, 14
"""The other graphs whose words are mixed with a graph's own, and the searches for each. They have no answer."""
QUESTIONS = 64
"""The most that are taken from one database."""
KEYWORD_SHARE = 0.6
"""Of a database's questions, the share that is also searched as keywords."""
PORTAL_SEARCHES = 400
"""The most that are taken from one file of a portal, so that none dominates."""
AFRESH = 8
"""The searches of one portal that are run again after an unrelated one, which they must not follow on from."""
FORM = "example of a form"
"""The kind of the tests' examples. They have constructions that the other searches seldom or never have."""


@dataclass
class Example:
    """One search. `kind` says where it comes from, and `source` is its graph or database."""

    kind: str
    source: str
    words: str
    features: list[dict[str, float]]
    right: list[bool]
    sentences: list[str]
    parts: list[dict[str, list[float]]]
    """The amount and the cost of each part that a query is charged for."""


@dataclass
class Gatherer:
    program: Program
    sources: list[Source]
    seed: int
    keep: Path
    build: str
    """What was kept under another name for the build is gathered again."""
    takes_any_build: bool

    def examples(self, source: Source) -> list[Example]:
        gather: Callable[[Source], list[Example]] = getattr(self, source.family)
        return self.kept(source, "examples", partial(gather, source))

    def kept(self, source: Source, what: str, make: Callable[[], Kept]) -> Kept:
        """What an earlier run made from the same files, or else what `make` gives."""
        folder = self.keep / "-".join(source.folder.resolve().parts[-2:]).strip("/")
        path = folder / f"{source.name}.{what}.pickle"
        inputs = [self.seed, *((file.resolve(), file.stat().st_mtime_ns) for file in source.files())]
        if path.exists():
            with path.open("rb") as file:
                old_inputs, old_build = pickle.load(file)
                if old_inputs == inputs and (self.takes_any_build or old_build == self.build):
                    return cast(Kept, pickle.load(file))
        made, unfinished = make(), path.with_suffix(f".{os.getpid()}")
        folder.mkdir(parents=True, exist_ok=True)
        unfinished.write_bytes(pickle.dumps((inputs, self.build)) + pickle.dumps(made))
        unfinished.replace(path)
        return made

    def judged(self, kind: str, source: Source, cases: list[Case], *more: str) -> list[tuple[Case, Example]]:
        """A case whose known answer is empty is left out: its query may spell a number otherwise than the data does."""
        lines = [case if has_answer(case) else {"query": case["query"], "rows": 0} for case in cases]
        found = []
        for case, reply in zip(cases, self.program.search(source.data, lines, *more), strict=True):
            if not has_answer(case):
                found.append((case, example(f"{source.family} unanswerable", source, case, reply)))
            elif reply["answerable"]:
                found.append((case, example(f"{source.family} {kind}", source, case, reply, partial(meets, case))))
        return found

    def unanswerable(self, source: Source, triples: list[Triple], needs: list[tuple[Case, str]]) -> list[Example]:
        """Searches on a graph that lacks one thing for each of them."""
        cases = [case | {"rows": 0} for case, _ in needs]
        with tempfile.TemporaryDirectory() as folder:
            reduced = Path(folder, "reduced.nt")
            reduced.write_text(without(triples, {gone for _, gone in needs}), encoding="utf-8")
            pairs = zip(cases, self.program.search(reduced, cases), strict=True)
        kind = f"{source.family} unanswerable"
        return [example(kind, source, case, reply) for case, reply in pairs if not reply["answerable"]]

    def portal(self, source: Source) -> list[Example]:
        """Its searches under the inferred model, and again under its written one if it has one."""
        rng = random.Random(f"{self.seed} {source.name}")
        cases = at_most(PORTAL_SEARCHES, read_cases(source.case_files[0]), rng)
        found = self.judged("reworded" if "wordings" in cases[0] else "inferred", source, cases)
        some = at_most(AFRESH, list(filter(has_answer, cases)), rng)
        before = self.program.search(source.data, [{"query": case["query"], "graphs": True} for case in some])
        pairs = zip(some[1:], (reply["candidates"] for reply in before), strict=False)
        found += self.judged("afresh", source, [case | {"context": own[0]["graph"]} for case, own in pairs if own])
        if source.model:
            found += self.judged("written", source, cases, "--model", str(source.model))
        return [one for _, one in found]

    def graph(self, source: Source) -> list[Example]:
        """Its own searches, generated ones, and some that have been made to lack an answer."""
        graph, rng = self.program.graph(source.data), random.Random(f"{self.seed} {source.name}")
        own = self.kept(source, "vocabulary", graph.vocabulary)
        suites = [
            ("questions" if ".questions" in path.suffixes else "keywords", read_cases(path))
            for path in source.case_files
        ]
        suites.append(("generated", graph.searches(GENERATED, rng)))
        judged = [pair for kind, cases in suites for pair in self.judged(kind, source, cases)]
        found = [one for _, one in judged]
        needing = [(case, case.get("needs") or sorted(graph.needs(case.get("gold", "")))) for case, _ in judged]
        for is_generated in (False, False, True, True):
            some = [(case, rng.choice(needs)) for case, needs in needing if needs and ("needs" in case) == is_generated]
            found += self.unanswerable(source, graph.triples, at_most(UNANSWERABLE, some, rng))
        others, mixed = [other for other in self.sources if other.family == "graph" and other != source], []
        for stranger in map(self.vocabulary, at_most(STRANGERS, others, rng)):
            mixed += [one for _ in range(5 * FOREIGN) if (one := own.foreign(stranger, rng))][:FOREIGN]
        pairs = zip(mixed, self.program.search(source.data, mixed), strict=True)
        return without_answered(found + [example("graph foreign", source, case, reply) for case, reply in pairs])

    def vocabulary(self, source: Source) -> Vocabulary:
        return self.kept(source, "vocabulary", lambda: self.program.graph(source.data).vocabulary())

    def database(self, source: Source) -> list[Example]:
        """Its questions in up to three forms, and some of them again with a column that they need taken away."""
        rng, cases = random.Random(f"{self.seed} {source.name}"), []
        questions = [case for path in source.case_files for case in read_cases(path) if "sql" in case]
        with closing(open_database(source.data)) as database:
            for case in at_most(QUESTIONS, questions, rng):
                table, forms = Table.of(case, database), {"questions": case["query"], "reworded": case.get("reworded")}
                forms["keywords"] = as_keywords(case["query"]) if rng.random() < KEYWORD_SHARE else None
                line = {"rows": min(1000, 4 * len(table.places) + 30), "sql": case["sql"]}
                cases += [(form, line | {"query": words}, table) for form, words in forms.items() if words]
        replies = zip(cases, self.program.search(source.data, [case for _, case, _ in cases]), strict=True)
        found = [
            example(f"database {form}", source, case, reply, partial(gives, table))
            for (form, case, table), reply in replies
        ]
        triples = self.program.triples(source.data)
        columns = {p: p[:-1].rpartition("#")[2].lower() for p in {predicate for _, predicate, _ in triples}}
        names = list(columns.values())
        plain = sorted(p for p, name in columns.items() if names.count(name) == 1 and f"ref-{name}" not in names)
        gone = rng.sample(plain, len(plain) // 5)
        needs = [
            (case, p) for _, case, _ in cases for p in gone if columns[p] in re.findall(r"\w+", case["sql"].lower())
        ]
        return found + self.unanswerable(source, triples, at_most(UNANSWERABLE // 2, needs, rng))

    def dialogue(self, source: Source) -> list[Example]:
        """Each turn follows on from a right query for the turn before, if one is known, and else from the cheapest."""
        cases = [case for path in source.case_files for case in read_cases(path)]
        with closing(open_database(source.data)) as database:
            tables = {(*case.get("history", []), case["query"]): Table.of(case, database) for case in cases}
        turns = sorted({turn[:end] for turn in tables for end in range(1, len(turn) + 1)}, key=lambda t: (len(t), t))
        contexts: dict[tuple[str, ...], Any] = {}
        found = []
        for _, group in itertools.groupby(turns, len):
            level = list(group)
            lines = [{"query": turn[-1], "context": contexts.get(turn[:-1]), "graphs": True} for turn in level]
            for turn, line in zip(level, lines, strict=True):
                line["rows"] = min(1000, 4 * len(tables[turn].places) + 30) if turn in tables else 0
            for turn, line, reply in zip(level, lines, self.program.search(source.data, lines), strict=True):
                graphs = [one["graph"] for one in reply["candidates"]]
                if turn in tables:
                    found.append(example("database follow-ups", source, line, reply, partial(gives, tables[turn])))
                    graphs = list(itertools.compress(graphs, found[-1].right)) or graphs
                contexts[turn] = next(iter(graphs), line["context"])
        return found

    def idiom(self, source: Source) -> list[Example]:
        cases = [{"query": words, "meant": meant} for words, meant in idiom_cases(source.data)]
        replies = zip(cases, self.program.search(source.data, cases), strict=True)
        return [example(FORM, source, case, reply, partial(has_focus, case["meant"])) for case, reply in replies]

    def rule(self, source: Source) -> list[Example]:
        """In `a | b`, the words `b` follow on from the cheapest reading of `a`."""
        found = []
        for turns, sentence in rule_cases(source.case_files[0]):
            line: Case = {"lang": "en", "graphs": True}
            for line["query"] in turns.split(" | "):
                [reply] = self.program.search(source.data, [line])
                line["context"] = next((one["graph"] for one in reply["candidates"]), None)
            found.append(example(FORM, source, line, reply, partial(says, sentence)))
        return found


def build_of(program: Program) -> str:
    """Changes with the binary, and with the scripts that gather."""
    scripts = sorted(path for path in Path(__file__).parent.glob("*.py") if path.stem not in ("train", "weigh"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in [program.binary, *scripts])).hexdigest()


def at_most(count: int, items: list[Kept], rng: random.Random) -> list[Kept]:
    return rng.sample(items, min(len(items), count))


def example(
    kind: str, source: Source, case: Case, reply: Any, is_right: Callable[[Any], bool] = lambda _: False
) -> Example:
    found = reply["candidates"]
    features = [{sys.intern(name): value for name, value in one["features"].items()} for one in found]
    sentences, parts = [one["sentence"] for one in found], [one["parts"] for one in found]
    return Example(kind, source.name, case["query"], features, list(map(is_right, found)), sentences, parts)


def without_answered(examples: list[Example]) -> list[Example]:
    """A reduced graph may still state a fact in another way. Then it gives the sentence that was right before."""
    right = {(one.words, text) for one in examples for text in itertools.compress(one.sentences, one.right)}
    return [one for one in examples if any(one.right) or all((one.words, text) not in right for text in one.sentences)]


def meets(case: Case, found: Any) -> bool:
    return bool((found["right"] or "by_sentence" in case) and re.search(case.get("says", ""), found["sentence"]))


def gives(table: Table, found: Any) -> bool:
    return table.is_given_by(found["columns"])


def has_focus(meant: str, found: Any) -> bool:
    """`meant` has the literals, and the last parts of the IRIs, in order."""
    cells = [cell for column in found["columns"][:1] for cell in column if cell is not None]
    return " ".join(sorted({cell if isinstance(cell, str) else cell[0].rpartition("/")[2] for cell in cells})) == meant


def says(sentence: str, found: Any) -> bool:
    return bool(found["sentence"] == sentence)
