#!/usr/bin/env python3
"""Fit the weights of the cost to the searches that train.py takes, so that the search looks first where right queries lie.

    ontologies/ranking/weigh.py target/release/keysparq FOLDER...

It starts from the binary's own weights. With no --out it replaces those, and the next build embeds the new ones.
Train the ranker again with that build.
"""

from collections import Counter
from pathlib import Path

import numpy as np
from gather import Example
from scipy import optimize, sparse
from train import FEWEST, SLOPE, Numbers, run, weights_of

PULL = 50.0
"""How strongly the logarithm of a weight is drawn to where it began."""
SLIP = 1e-3
"""The chance that a query which is marked as wrong was meant after all."""
SHOWN_ONLY = "ranking"
"""The part that stands for the ranker's verdict."""
HEAD = "# Written by ontologies/ranking/weigh.py. src/cost/parts.rs says what each part is for.\n[weights]\n"


def weights(examples: list[Example], _seed: int, _jobs: int) -> str:
    """Raises the chance of the right queries under a softmax of their costs. A rare part keeps its weight."""
    telling = [any(example.right) and not all(example.right) for example in examples]
    shares = weights_of(examples)[telling]
    examples = [example for example, tells in zip(examples, telling, strict=True) if tells]
    rows = [parts for example in examples for parts in example.parts]
    counts = Counter(name for parts in rows for name in parts if name != SHOWN_ONLY)
    columns = {name: column for column, name in enumerate(sorted(counts))}
    cells = np.array(
        [(row, columns[name], *parts[name]) for row, parts in enumerate(rows) for name in parts if name in columns]
    )
    row, column = cells[:, :2].T.astype(int)
    costs = sparse.csr_array((cells[:, 3], (row, column)), shape=(len(rows), len(columns)))
    before = np.bincount(column, cells[:, 3]) / np.bincount(column, cells[:, 2])
    sizes = [len(example.right) for example in examples]
    search, starts = np.repeat(np.arange(len(examples)), sizes), np.cumsum([0, *sizes[:-1]])
    meant = SLIP + np.array([one for example in examples for one in example.right])

    def loss(logs: Numbers) -> tuple[float, Numbers]:
        cost = SLOPE * (costs @ np.exp(logs))
        odds = np.exp(np.minimum.reduceat(cost, starts)[search] - cost)
        whole, good = np.bincount(search, odds), np.bincount(search, odds * meant)
        slopes = shares[search] * odds * (meant / good[search] - 1 / whole[search])
        value = shares @ np.log(whole / good) + PULL * logs @ logs
        return value, SLOPE * (costs.T @ slopes) * np.exp(logs) + 2 * PULL * logs

    bounds = [(None, None) if counts[name] >= FEWEST else (0, 0) for name in columns]
    after = before * np.exp(optimize.minimize(loss, np.zeros(len(columns)), jac=True, bounds=bounds).x)
    return HEAD + "".join(f"{name} = {max(after[column], 0.01):.2f}\n" for name, column in columns.items())


if __name__ == "__main__":
    run(__doc__, Path(__file__).parent.with_name("weights.toml"), weights)
