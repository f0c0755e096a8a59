import sys
from pathlib import Path

import numpy as np
import pytest

import secateur as sc

ROOT = Path(__file__).parents[2]
sys.path.append(str(ROOT / "python" / "examples"))


@pytest.fixture
def instances():
    return ROOT / "instances"


@pytest.fixture
def knapsack():
    """A model that needs a tree, and its optimum by enumeration."""
    draw = np.random.default_rng(1)
    weights = draw.integers(10, 60, (3, 14))
    values, room = weights.mean(0).round() + draw.integers(0, 9, 14), weights.sum(1) // 2
    points = (np.arange(2**14)[:, None] >> np.arange(14)) & 1
    best = (points @ values)[(points @ weights.T <= room).all(1)].max()
    return sc.Model.from_arrays(values, weights, row_upper=room, upper=1, integer=True, sense="maximize"), best
