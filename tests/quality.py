"""Scores a build with an independent scorer, and fails on a fault or a drop below a floor.

Usage: tests/quality.py BINARY FOLDER, where FOLDER holds score.py, score_portals.py, cases/, graphs/ and portals/.
"""

import json
import subprocess
import sys
from pathlib import Path

# The least MRR of each suite: a little below the figures in docs/quality.md.
FLOORS = {
    "aifb.keywords": 0.96,
    "ck25.keywords": 0.96,
    "ck25.questions": 0.60,
    "edam.keywords": 0.92,
    "geo.questions": 0.85,
    "mondial.keywords": 0.95,
    "nobel.keywords": 0.94,
    "opendata.keywords": 0.90,
    "swdf.keywords": 0.96,
    "symptom.keywords": 0.96,
    "unesco.keywords": 0.96,
    "walters.keywords": 0.96,
    "webindex.keywords": 0.96,
    "wikidata.keywords": 0.92,
}
PORTALS = 0.86


def passes(name: str, command: list[str], floor: float) -> bool:
    printed = subprocess.run([sys.executable, *command], check=True, stdout=subprocess.PIPE, text=True).stdout
    scores = json.loads(printed.splitlines()[-1].split(" ", 1)[1])
    passed = bool(scores["mrr"] >= floor and not scores["faults"])
    verdict = "ok" if passed else f"FAILED (floor {floor})"
    print(f"{name}: MRR {scores['mrr']}, first {scores['first']}, faults {scores['faults']}: {verdict}", flush=True)
    return passed


def main(binary: str, folder: Path) -> int:
    checks = [
        (suite, [str(folder / "score.py"), "--bin", binary, str(folder / "cases" / f"{suite}.jsonl")], floor)
        for suite, floor in FLOORS.items()
    ]
    portals = [str(folder / "score_portals.py"), str(folder / "portals" / "train"), "--bin", binary]
    return sum(not passes(*check) for check in [*checks, ("portals", portals, PORTALS)])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], Path(sys.argv[2])))
