"""Finds the graphs in a folder, each with its cases. docs/ranking.md describes the layouts."""

import json
import os
import re
import tomllib
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

Case = dict[str, Any]
Family = Literal["portal", "graph", "database", "dialogue", "idiom", "rule"]

REPOSITORY = Path(__file__).resolve().parents[2]
HELD_OUT = "check"
"""A folder whose name ends so is for blind scores, and is never read."""


class Unusable(Exception):
    """A fault in what the trainer was given."""


@dataclass(frozen=True)
class Source:
    folder: Path
    name: str
    family: Family
    data: Path
    case_files: tuple[Path, ...]
    model: Path | None = None

    def files(self) -> list[Path]:
        data = sorted(self.data.rglob("*")) if self.data.is_dir() else [self.data]
        return [*data, *self.case_files, *([self.model] if self.model else [])]


def read_cases(path: Path) -> list[Case]:
    cases = []
    for number, line in enumerate(path.read_text(encoding="utf-8-sig").split("\n"), 1):
        if not line.strip():
            continue
        try:
            case = json.loads(line)
        except ValueError as fault:
            raise Unusable(f"{path}, line {number}: {fault}") from fault
        if not isinstance(case, dict) or not all(isinstance(case.get(key), str) for key in ("id", "query")):
            raise Unusable(f"{path}, line {number}: a case needs `id` and `query`")
        if has_answer(case) and case.get("match") not in ("focus", "columns"):
            raise Unusable(f"{path}, line {number}: `match` must be focus or columns")
        cases += [case | {"query": words} for words in [case["query"], *case.get("wordings", [])]]
    return cases


def idiom_cases(path: Path) -> list[tuple[str, str]]:
    """The lines `#? words => answers` of a graph in tests/idioms."""
    return re.findall(r"^#\? (.*) => (.*)$", path.read_text(encoding="utf-8-sig"), re.MULTILINE)


def rule_cases(path: Path) -> list[tuple[str, str]]:
    """The words and the sentences of a file in tests/rules."""
    return [case for own in tomllib.loads(path.read_text(encoding="utf-8"))["typed"].values() for case in own.items()]


def has_answer(case: Case) -> bool:
    return "gold" in case or "answers" in case


def is_held_out(path: Path) -> bool:
    return any(part.endswith(HELD_OUT) for part in (*path.absolute().parts, *path.resolve().parts))


def entries(folder: Path) -> list[Path]:
    if is_held_out(folder):
        raise Unusable(f"{folder}: a folder whose name ends in `{HELD_OUT}` is never trained on")
    if not folder.is_dir():
        raise Unusable(f"{folder}: there is no such folder")
    return sorted(path for path in folder.iterdir() if not is_held_out(path))


def stem(path: Path) -> str:
    return path.name.split(".")[0]


def data_called(name: str, folders: list[Path]) -> Path:
    for path in (path for folder in folders for path in entries(folder)):
        if stem(path) == name and path.suffix != ".jsonl":
            # keysparq reads all that lies below a folder.
            for parent, below, files in os.walk(path):
                if any(is_held_out(Path(parent, entry)) for entry in below + files):
                    raise Unusable(f"{parent} holds something whose name ends in `{HELD_OUT}`")
            return path
    raise Unusable(f"there is no graph called `{name}` in {' or '.join(map(str, folders))}")


def sources_in(folder: Path, graph_folders: list[Path]) -> list[Source]:
    found, case_files = [], defaultdict(list)
    for path in entries(folder):
        if path.suffix == ".jsonl":
            case_files[stem(path)].append(path)
        elif path.suffix == ".ttl" and idiom_cases(path):
            found.append(Source(folder, path.stem, "idiom", path, (path,)))
        elif path.suffix == ".toml" and "typed" in (rule := tomllib.loads(path.read_text(encoding="utf-8"))):
            found.append(Source(folder, path.stem, "rule", REPOSITORY / rule["graph"], (path,)))
        elif path.is_dir() and (cases := path / "cases.jsonl") in (own := entries(path)):
            model = path / "model.toml" if path / "model.toml" in own else None
            found.append(Source(folder, path.name, "portal", data_called("graph", [path]), (cases,), model))
    for name, files in case_files.items():
        keys = {key for file in files for case in read_cases(file) for key in case}
        data = data_called(name, [folder, *graph_folders])
        family: Family = "graph" if "sql" not in keys else "dialogue" if "history" in keys else "database"
        if data.is_dir() and (data / "cases.jsonl").exists():
            family, data = "portal", data_called("graph", [data])
        found.append(Source(folder, name, family, data, tuple(files)))
    if not found:
        raise Unusable(f"{folder}: there are no cases")
    return found
