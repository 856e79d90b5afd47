#!/usr/bin/env python3
"""Show what a portal gains from its visitors: they pick the right suggestions for half of some searches, and the
other half is scored before and after `keysparq fit`. Then the halves change places."""

import argparse
import json
import random
import tempfile
from pathlib import Path

from program import Program
from sources import read_cases

GENERATED = (300, 0, 0)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path)
    parser.add_argument("graph", type=Path)
    parser.add_argument("cases", type=Path, nargs="?", help="by default, searches are generated from the graph")
    options = parser.parse_args()
    program, rng, graph = Program(options.binary.resolve()), random.Random(1), options.graph
    cases = read_cases(options.cases) if options.cases else program.graph(graph).searches(GENERATED, rng)
    rng.shuffle(cases)
    before = after = 0.0
    with tempfile.TemporaryDirectory() as folder:
        halves, config = [Path(folder, f"{n}.jsonl") for n in range(2)], Path(folder, "config.toml")
        for n, half in enumerate(halves):
            half.write_text("".join(f"{json.dumps(case)}\n" for case in cases[n::2]))
        config.write_text('adjustment = "fitted.toml"')
        for picked, scored in halves, halves[::-1]:
            Path(folder, "fitted.toml").write_text(program.output("fit", graph, str(picked)))
            scoring = [str(scored), "--format", "json"]
            before += json.loads(program.output("eval", graph, *scoring))["first"] / 2
            after += json.loads(program.output("eval", graph, *scoring, "--config", str(config)))["first"] / 2
    print(f"{graph.name}: {len(cases)} searches, right first {before:.3f} before and {after:.3f} after")


if __name__ == "__main__":
    main()
