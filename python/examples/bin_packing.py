"""Exact branch-and-price for bin packing. Run it with a BPPLIB file: the count, the capacity, the weights."""

import sys
from collections.abc import Iterable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import secateur as sc

Pairs = Iterable[tuple[tuple[int, int], bool]]


def best_bin(weights: list[int], capacity: int, profits: NDArray[np.float64], pairs: Pairs) -> list[int]:
    """The most profitable items for one bin, where each of `pairs` says that two go together, or not."""
    leader, apart = np.arange(len(weights)), []
    for (first, second), is_together in pairs:
        if is_together:
            leader[leader == leader[second]] = leader[first]
        else:
            apart.append((first, second))
    sizes, gains = np.bincount(leader, weights).astype(int), np.bincount(leader, profits)
    best, most, open_parts = [], 0.0, [[k for k in range(len(gains)) if gains[k] > 0 and sizes[k] <= capacity]]
    while open_parts:
        # A knapsack over the groups. If it takes two that must stay apart, try without each.
        groups, chosen, room = open_parts.pop(), [], capacity
        table = np.zeros((len(groups) + 1, capacity + 1))
        for row, k in enumerate(groups):
            table[row + 1] = table[row]
            table[row + 1, sizes[k] :] = np.maximum(
                table[row, sizes[k] :], table[row, : capacity + 1 - sizes[k]] + gains[k]
            )
        for row in reversed(range(len(groups)) if table[-1, -1] > most else []):
            if table[row + 1, room] > table[row, room]:
                chosen.append(groups[row])
                room -= sizes[groups[row]]
        if clash := next((pair for pair in apart if all(leader[item] in chosen for item in pair)), None):
            open_parts += [[k for k in groups if k != leader[item]] for item in clash]
        elif chosen:
            best, most = chosen, table[-1, -1]
    return [item for item in range(len(weights)) if leader[item] in best]


def solve(weights: list[int], capacity: int, time_limit: float | None = None) -> sc.Outcome:
    model = sc.Model()
    rows = [model.add_row(sc.Expr() >= 1, f"item_{item}") for item in range(len(weights))]

    def pricer(context: sc.PricerContext) -> sc.Pricing:
        pairs = [(pair.places, pair.is_together) for pair in context.decisions(sc.Pair)]
        items = best_bin(weights, capacity, context.duals.rows(), pairs)
        context.charge(5000 * len(weights))
        return sc.Pricing.best([sc.Column(1, [rows[item] for item in items], payload=items)])

    solver = sc.Solver(model, gap=0, time_limit=time_limit).objective_step(1)
    solver.start_duals((row, weight / capacity) for row, weight in zip(rows, weights, strict=True))
    return solver.pricer(pricer, count=len(weights)).brancher(sc.RyanFoster(rows)).solve()


def read(path: str | Path) -> tuple[list[int], int]:
    count, capacity, *weights = map(int, Path(path).read_text().split())
    if len(weights) != count:
        raise ValueError(f"{path} has {len(weights)} weights, and should have {count}")
    return weights, capacity


if __name__ == "__main__":
    outcome = solve(*read(sys.argv[1]))
    print(outcome, *(items for items, _ in outcome.solution.payloads) if outcome.solution else (), sep="\n")
