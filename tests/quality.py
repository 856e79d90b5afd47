"""Scores a build with an independent scorer, and fails on a fault or a drop below a floor.

Usage: tests/quality.py BINARY FOLDER, where FOLDER holds score.py, cases/ and graphs/.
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


def main(binary: str, folder: Path) -> int:
    failures = 0
    for suite, floor in FLOORS.items():
        command = [sys.executable, str(folder / "score.py"), "--bin", binary, str(folder / "cases" / f"{suite}.jsonl")]
        printed = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
        scores = json.loads(printed.removeprefix(suite))
        passed = scores["mrr"] >= floor and not scores["faults"]
        failures += not passed
        verdict = "ok" if passed else f"FAILED (floor {floor})"
        print(f"{suite}: MRR {scores['mrr']}, first {scores['first']}, faults {scores['faults']}: {verdict}", flush=True)
    return failures


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], Path(sys.argv[2])))
