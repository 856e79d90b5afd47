#!/usr/bin/env python3
"""Train a ranker on folders of graphs and cases. docs/ranking.md describes the folders and the method.

    pip install lightgbm numpy
    ontologies/ranking/train.py target/release/keysparq FOLDER... --out ranker.json

It prints the figures for graphs that were left out of training, and then trains on all. Name the result as
`ranker` in a config. With no --out it replaces the built-in ranker, which the next build embeds.
"""

import argparse
import json
import random
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import lightgbm
import numpy as np
from gather import Example, Gatherer, build_of
from numpy.typing import NDArray
from program import Program
from sources import Unusable, sources_in

Numbers = NDArray[Any]

SLOPE = 0.7
FOLDS = 4
FEWEST = 100
"""A feature is used if so many queries have it, and training needs so many searches to learn from."""
UNRIVALLED = 10.0
SURE, DOUBTFUL = 0.8, 0.5
WEIGHTS = {
    "graph keywords": 20.0,
    "graph questions": 2.5,
    "graph generated": 2.0,
    "graph unanswerable": 4.0,
    "graph foreign": 3.0,
    "portal inferred": 8.0,
    "portal written": 8.0,
    "portal reworded": 4.0,
    "portal unanswerable": 6.0,
    "portal afresh": 4.0,
    "database follow-ups": 3.5,
    "example of a form": 8.0,
}
"""What one search of a kind counts for, beside one on a database, of which there are many more."""
PORTAL_SHARE = 120
"""However many searches of one kind a portal has, together they count for no more than so many."""
NEVER_GOOD = ("cost", "rivals.cost", "rivals.cheaper", "unused", "rivals.unused")
MAY_BE_GOOD = ("class", "property", "name", "alias", "value", "hop", "join", "table", "gathered", "letters", "classify")
"""More of the first, or of any part of the cost but the second, never raises a score. This guards rare cases."""
ORDER = {"num_leaves": 31, "learning_rate": 0.06, "num_iterations": 500, "min_data_in_leaf": 80, "lambda_l2": 20}
CONFIDENCE = {"num_leaves": 15, "learning_rate": 0.04, "num_iterations": 350, "min_data_in_leaf": 40, "lambda_l2": 10}


def matrix(rows: list[dict[str, float]], names: list[str]) -> Numbers:
    places, values = {name: place for place, name in enumerate(names)}, np.zeros((len(rows), len(names)), np.float32)
    for row, features in zip(values, rows, strict=True):
        known = [name for name in features if name in places]
        row[[places[name] for name in known]] = [features[name] for name in known]
    return values


def common_names(rows: list[dict[str, float]]) -> list[str]:
    return sorted(name for name, count in Counter(name for row in rows for name in row).items() if count >= FEWEST)


@dataclass
class Searches:
    """The queries of many searches as one table, with each search's rows together."""

    values: Numbers
    right: Numbers
    search: Numbers
    weight: Numbers
    names: list[str]

    def only(self, searches: Numbers) -> "Searches":
        kept = searches[self.search]
        return Searches(self.values[kept], self.right[kept], self.search[kept], self.weight[kept], self.names)

    def prior(self) -> Numbers:
        return -SLOPE * self.values[:, self.names.index("rivals.cost")]

    def total(self, values: Numbers) -> Numbers:
        """For each row, the sum over its search."""
        return np.bincount(self.search, values)[self.search]


def boosted(settings: dict[str, Any], data: lightgbm.Dataset, seed: int) -> lightgbm.Booster:
    common = {"seed": seed, "deterministic": True, "force_col_wise": True, "verbosity": -1, "use_missing": False}
    # LightGBM's threads wait for each other at every split, which takes many times as long on a busy machine.
    return lightgbm.train(common | {"num_threads": 1, "feature_fraction": 0.4, "max_bin": 63} | settings, data)


def order_trees(searches: Searches, seed: int) -> lightgbm.Booster:
    """Raises the chance of the right queries under a softmax over each search."""
    rights, sizes = np.bincount(searches.search, searches.right), np.bincount(searches.search)
    searches = searches.only((rights > 0) & (rights < sizes))
    prior = searches.prior()

    def slopes(scores: Numbers, _: lightgbm.Dataset) -> tuple[Numbers, Numbers]:
        odds = np.exp(scores + prior)
        chance, wanted = odds / searches.total(odds), odds * searches.right / searches.total(odds * searches.right)
        return searches.weight * (chance - wanted), searches.weight * np.maximum(chance * (1 - chance), 1e-4)

    is_bad = [name.startswith("part.") and name[len("part.") :] not in MAY_BE_GOOD for name in searches.names]
    signs = [-int(bad or name in NEVER_GOOD) for name, bad in zip(searches.names, is_bad, strict=True)]
    settings = ORDER | {"objective": slopes, "monotone_constraints": signs}
    return boosted(settings, lightgbm.Dataset(searches.values, searches.right), seed)


def confidence_trees(values: Numbers, right: Numbers, weight: Numbers, seed: int) -> lightgbm.Booster:
    return boosted(CONFIDENCE | {"objective": "binary"}, lightgbm.Dataset(values, right, weight=weight), seed)


def best_features(example: Example, scores: Numbers) -> dict[str, float]:
    """Those of the best query beside its rivals, as src/ranking adds them."""
    ranked = np.sort(scores)[::-1]
    lead = ranked[0] - ranked[1] if len(ranked) > 1 else UNRIVALLED
    rivals = {"share": 1 / np.exp(ranked - ranked[0]).sum(), "lead": lead, "count": len(ranked)}
    return example.features[int(scores.argmax())] | {f"rivals.{name}": float(value) for name, value in rivals.items()}


def exported(booster: lightgbm.Booster, names: list[str]) -> dict[str, Any]:
    def flat(node: dict[str, Any], nodes: list[list[float]]) -> int:
        place = len(nodes)
        nodes.append([0, round(node.get("leaf_value", 0), 4), 0, 0])
        if "split_feature" in node:
            # The largest number of 32 bits that is within the limit.
            nearest = np.float32(node["threshold"])
            limit = float(str(nearest if float(nearest) <= node["threshold"] else np.nextafter(nearest, -np.inf)))
            nodes[place] = [
                node["split_feature"],
                limit,
                flat(node["left_child"], nodes),
                flat(node["right_child"], nodes),
            ]
        return place

    trees: list[list[list[float]]] = [[] for _ in range(booster.num_trees())]
    for tree, nodes in zip(booster.dump_model()["tree_info"], trees, strict=True):
        flat(tree["tree_structure"], nodes)
    return {"features": names, "trees": trees}


def report(examples: list[Example], scores: list[Numbers], confidences: Numbers) -> None:
    print("left out                    searches  MRR by cost  MRR    first  in ten  sure   then first  doubted")
    groups = [(kind, "") for kind in sorted({example.kind for example in examples})]
    groups += sorted(
        {
            (example.kind, example.source)
            for example in examples
            if example.kind in ("graph keywords", "graph questions")
        }
    )
    for kind, source in groups:
        own = [n for n, example in enumerate(examples) if example.kind == kind and source in ("", example.source)]
        by_score = [[examples[n].right[place] for place in np.argsort(-scores[n], kind="stable")] for n in own]
        before, after = (
            np.array([1 / (row.index(True) + 1) if True in row[:10] else 0 for row in rows])
            for rows in ([examples[n].right for n in own], by_score)
        )
        sure = confidences[own] >= SURE
        figures = [before, after, after == 1, after > 0, sure, after[sure] == 1, confidences[own] < DOUBTFUL]
        print(
            f"{source or kind:28}{len(own):8}       ",
            "  ".join(f"{found.sum() / max(len(found), 1):.3f}" for found in figures),
        )


def gathered(gatherer: Gatherer, jobs: int) -> list[Example]:
    """Graphs take longest, so they go first, and no job is left with one at the end."""
    sources, started = sorted(gatherer.sources, key=lambda source: source.family != "graph"), time.monotonic()
    examples, pool = [], ProcessPoolExecutor(jobs)
    try:
        for done, (source, found) in enumerate(zip(sources, pool.map(gatherer.examples, sources), strict=True), 1):
            took = time.monotonic() - started
            print(f"{done}/{len(sources)} {source.name}: {len(found)} searches, {took:.0f} s", file=sys.stderr)
            examples += found
    finally:
        pool.shutdown(cancel_futures=True)
    return examples


def folds_of(examples: list[Example], seed: int) -> Numbers:
    """Whole graphs are dealt out in turn, one family after another, so that every fold has each family. If there
    are too few graphs for that, searches are dealt out."""
    units = [(example.kind.split()[0], example.source) for example in examples]
    if len(set(units)) < FOLDS:
        units = [("", example.words) for example in examples]
    distinct = sorted(set(units))
    random.Random(seed).shuffle(distinct)
    fold = {unit: place % FOLDS for place, unit in enumerate(sorted(distinct, key=lambda unit: unit[0]))}
    return np.array([fold[unit] for unit in units])


def is_fair(example: Example) -> bool:
    """A question for yes or no whose known answer is a list would teach that a verdict is always wrong."""
    verdicts = [right for own, right in zip(example.features, example.right, strict=True) if "form.verdict" in own]
    return not verdicts or any(verdicts) or not any(example.right)


def weights_of(examples: list[Example]) -> Numbers:
    sizes = Counter((example.kind, example.source) for example in examples)
    shares = [PORTAL_SHARE / sizes[e.kind, e.source] if e.kind.startswith("portal") else 1 for e in examples]
    return np.array([WEIGHTS.get(e.kind, 1.0) * min(share, 1) for e, share in zip(examples, shares, strict=True)])


def train(examples: list[Example], seed: int, jobs: int) -> dict[str, Any]:
    if (telling := sum(any(example.right) and not all(example.right) for example in examples)) < FEWEST:
        raise Unusable(f"only {telling} searches find both a right and a wrong query, and training needs {FEWEST}")
    rows = [features for example in examples for features in example.features]
    names, sizes = common_names(rows), np.array([len(example.right) for example in examples])
    weights, folds = weights_of(examples), folds_of(examples, seed)
    search = np.repeat(np.arange(len(examples)), sizes)
    searches = Searches(
        matrix(rows, names), np.array([one for e in examples for one in e.right]), search, weights[search], names
    )
    unseen = searches.prior()
    with ThreadPoolExecutor(jobs) as pool:
        # No search is in the fold -1, so the first is trained on all.
        order, *of_folds = pool.map(lambda fold: order_trees(searches.only(folds != fold), seed), range(-1, FOLDS))
    for fold, trees in enumerate(of_folds):
        unseen[folds[search] == fold] += np.asarray(trees.predict(searches.only(folds == fold).values), np.float32)
    scores = np.split(unseen, np.cumsum(sizes)[:-1])

    # Confidence is learned from the scores of searches that the order had not seen.
    found = sizes > 0
    best = [best_features(example, own) if example.right else {} for example, own in zip(examples, scores, strict=True)]
    best_names = common_names(best)
    values = matrix(best, best_names)
    right = np.array([bool(e.right) and e.right[int(own.argmax())] for e, own in zip(examples, scores, strict=True)])
    confidences = np.zeros(len(examples))
    for fold in range(FOLDS):
        seen, left_out = found & (folds != fold), found & (folds == fold)
        confidences[left_out] = confidence_trees(values[seen], right[seen], weights[seen], seed).predict(
            values[left_out]
        )
    report(examples, scores, confidences)

    confidence = confidence_trees(values[found], right[found], weights[found], seed)
    checks = random.Random(seed).sample([features for features in best if features], 12)
    sums = [
        np.asarray(trees.predict(matrix(checks, own), raw_score=True)).tolist()
        for trees, own in ((order, names), (confidence, best_names))
    ]
    model = {"slope": SLOPE, "order": exported(order, names), "confidence": exported(confidence, best_names)}
    return model | {"checks": list(zip(checks, *sums, strict=True))}


def run(description: str | None, out: Path, learn: Callable[[list[Example], int, int], str]) -> None:
    """Gathers the searches that the command line names, and writes what `learn` makes of them."""
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("binary", type=Path, help="the keysparq executable")
    parser.add_argument("folders", type=Path, nargs="+", metavar="FOLDER", help="a folder of cases")
    parser.add_argument("--graphs", type=Path, action="append", default=[], help="where else to look for graphs")
    parser.add_argument("--out", type=Path, default=out)
    parser.add_argument("--keep", type=Path, help="a folder in which the searches are kept for the next run")
    parser.add_argument("--any-build", action="store_true", help="use kept searches even if another build ran them")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--jobs", type=int, default=2, help="cores to use")
    options = parser.parse_args()
    try:
        program = Program(options.binary.resolve())
        sources = [source for folder in options.folders for source in sources_in(folder, options.graphs)]
        with tempfile.TemporaryDirectory() as scratch:
            keep = options.keep or Path(scratch)
            gatherer = Gatherer(program, sources, options.seed, keep, build_of(program), options.any_build)
            examples = gathered(gatherer, options.jobs)
        options.out.write_text(learn(list(filter(is_fair, examples)), options.seed, options.jobs))
    except (Unusable, OSError) as fault:
        sys.exit(f"error: {fault}")


def ranker(examples: list[Example], seed: int, jobs: int) -> str:
    return json.dumps(train(examples, seed, jobs), separators=(",", ":")).replace("]],[[", "]],\n[[") + "\n"


if __name__ == "__main__":
    run(__doc__, Path(__file__).with_name("model.json"), ranker)
