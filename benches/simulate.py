"""Simulates a cluster on trees that `secateur solve --threads 1 --report FILE.html` has recorded.

It follows the policy of `secateur.dask.solve`. The tree is fixed, so it leaves out the nodes that a real cluster adds
or saves by finding solutions at other times. A node's time is in proportion to its pivots, and a few more.
"""

import argparse
import heapq
import json
import re
from dataclasses import dataclass
from pathlib import Path

PIVOTS_OF_A_NODE = 10
RAMP_UP = 50
MAX_PART = 2_000
SCARCE = (20, 0.1)

# A node's bound, negated depth and place. The least comes first.
Open = tuple[float, int, int]


@dataclass(frozen=True)
class Tree:
    children: list[list[int]]
    bound: list[float]
    seconds: list[float]
    root: int
    # Of all that comes before the last tree: presolve, the root, and trees that ended in a restart.
    serial: float


def read_tree(path: Path, scale: float) -> Tree:
    found = re.search(r'<script id="data" type="application/json">(.*?)</script>', path.read_text(), re.DOTALL)
    if not found:
        raise SystemExit(f"{path}: this is not the report of a solve")
    data = json.loads(found[1])
    tree, sign = data["tree"], -1 if data["maximize"] else 1
    children: list[list[int]] = [[] for _ in tree["parent"]]
    for node, parent in enumerate(tree["parent"]):
        if parent >= 0 and tree["number"][node]:
            children[parent].append(node)
    root = max(node for node, parent in enumerate(tree["parent"]) if parent < 0)
    weights = [(pivots + PIVOTS_OF_A_NODE) * bool(n) for pivots, n in zip(tree["pivots"], tree["number"], strict=True)]
    unit = scale * data["course"][-1][0] / sum(weights)
    bounds: list[float] = [sign * (bound or 0) for bound in tree["bound"]]
    return Tree(children, bounds, [unit * weight for weight in weights], root, unit * sum(weights[:root]))


def search(tree: Tree, nodes: list[Open], seconds: float, count: float) -> float:
    """Solves the best of a heap of nodes within both limits, but at least one. Returns the time."""
    spent = 0.0
    while nodes and spent < seconds and count > 0:
        _, depth, node = heapq.heappop(nodes)
        spent, count = spent + tree.seconds[node], count - 1
        for child in tree.children[node]:
            heapq.heappush(nodes, (tree.bound[node], depth - 1, child))
    return spent


def simulate(tree: Tree, workers: int, options: argparse.Namespace) -> float:
    at_hand: list[Open] = [(0, 0, tree.root)]
    now = tree.serial + search(tree, at_hand, float("inf"), RAMP_UP)
    # Each task's end, the nodes that it got, and those that it returns.
    running: list[tuple[float, int, list[Open]]] = []
    lent = 0
    while at_hand or running:
        while at_hand and len(running) < workers:
            budget = options.task * (SCARCE[1] if len(at_hand) + lent < SCARCE[0] * workers else 1)
            at_hand.sort()
            shares = workers - len(running)
            part = at_hand[: shares * MAX_PART : shares]
            del at_hand[: shares * MAX_PART : shares]
            now, size = now + options.service, len(part)
            heapq.heappush(running, (now + options.overhead + search(tree, part, budget, float("inf")), size, part))
            lent += size
        end, size, left = heapq.heappop(running)
        now, lent = max(now, end), lent - size
        at_hand += left
    return now


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("reports", nargs="+", type=Path)
    parser.add_argument("--workers", nargs="+", type=int, default=[8, 64, 1024])
    parser.add_argument("--scales", nargs="+", type=float, default=[1, 1000], help="factors on each node's time")
    parser.add_argument("--task", type=float, default=2.0, help="a task's budget, in seconds")
    parser.add_argument("--overhead", type=float, default=0.05, help="seconds to send a task and set it up")
    parser.add_argument("--service", type=float, default=0.005, help="seconds that the coordinator needs for a task")
    options = parser.parse_args()
    print("| Tree | Nodes | One worker | " + " | ".join(map(str, options.workers)) + " |")
    for path in options.reports:
        for scale in options.scales:
            tree = read_tree(path, scale)
            alone, nodes = sum(tree.seconds), sum(map(bool, tree.seconds))
            shares = (f"{alone / workers / simulate(tree, workers, options):.0%}" for workers in options.workers)
            print(f"| `{path.stem}` | {nodes:,} | {alone:,.0f} s | " + " | ".join(shares) + " |", flush=True)


if __name__ == "__main__":
    main()
