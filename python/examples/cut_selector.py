"""A cut selector, compared with the default. Run it with a folder of models and one for the results."""

import json
import sys
from pathlib import Path

import numpy as np

import secateur as sc

PLAN = """
version = 1
instances = [{models}]
seeds = 2
root_only = true
[options]
time_limit = 10
[strategy.default]
[strategy.sparse_first]
plugin = "sparse_first"
"""


def sparse_first(context: sc.CutSelectorContext) -> list[int]:
    """The deepest cuts for their density, leaving out any that is nearly parallel to a chosen one."""
    features, chosen = context.features, list[int]()
    scores = features["efficacy"] / (0.1 + features["density"])
    while len(chosen) < 50 and scores.max() > 0:
        chosen.append(int(scores.argmax()))
        scores[np.abs(context.parallelisms(chosen[-1])) > 0.8] = 0
    return chosen


def compare(models: str | Path, folder: str | Path) -> sc.Report:
    plan = PLAN.format(models=json.dumps(str(models), ensure_ascii=False))
    return sc.experiment(plan, folder, {"sparse_first": lambda solver: solver.cut_selector(sparse_first)})


if __name__ == "__main__":
    print(compare(*sys.argv[1:3]))
