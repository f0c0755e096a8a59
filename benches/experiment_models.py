"""Writes the models of instances/experiment.toml, and their optima, on which HiGHS and SCIP must agree."""

import math
import sys
import textwrap
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import combinations, permutations
from pathlib import Path
from random import Random

import solvers

FOLDER = Path("instances/experiment")

Terms = Iterable[tuple[int, str]]


def linear(terms: Terms) -> str:
    return " ".join(f"{'-' if a < 0 else '+'} {f'{abs(a)} ' if abs(a) != 1 else ''}{name}" for a, name in terms)


@dataclass
class Model:
    """The variables whose names start with y are binary, and the others are continuous from 0."""

    about: str
    sense: str
    objective: list[tuple[int, str]]
    rows: list[str] = field(default_factory=list)

    def add(self, terms: Terms, relation: str, side: int) -> None:
        self.rows.append(f"{linear(terms)} {relation} {side}")

    def text(self) -> str:
        def wrapped(line: str) -> str:
            return textwrap.fill(line.removeprefix("+ "), 110, initial_indent=" ", subsequent_indent="   ")

        binaries = " ".join(name for _, name in self.objective if name.startswith("y"))
        head = [f"\\ {self.about}", self.sense, wrapped(linear(self.objective)), "Subject To"]
        return "\n".join([*head, *map(wrapped, self.rows), "Binary", wrapped(binaries), "End", ""])


def lots(draw: Random) -> Model:
    model, items, periods = Model("Lot sizing with a shared machine.", "Minimize", []), range(5), range(8)
    for i in items:
        demands, setup = [draw.randint(20, 100) for _ in periods], draw.randint(150, 500)
        for t in periods:
            model.objective += [(setup, f"y{i}_{t}"), (draw.randint(1, 3), f"s{i}_{t}")]
            stock = [(1, f"s{i}_{t - 1}")] if t else []
            model.add([*stock, (1, f"x{i}_{t}"), (-1, f"s{i}_{t}")], "=", demands[t])
            model.add([(1, f"x{i}_{t}"), (-sum(demands[t:]), f"y{i}_{t}")], "<=", 0)
    for t in periods:
        model.add([(1, f"x{i}_{t}") for i in items], "<=", 450)
    return model


def network(draw: Random) -> Model:
    model, nodes = Model("A fixed-charge network from one source.", "Minimize", []), range(18)
    arcs = [(i, j) for i, j in permutations(nodes, 2) if j > 0 and (i in (0, j - 1) or draw.random() < 0.22)]
    for i, j in arcs:
        model.objective += [
            (draw.randint(40, 160) * (3 if i == 0 else 1), f"y{i}_{j}"),
            (draw.randint(1, 4), f"x{i}_{j}"),
        ]
        model.add([(1, f"x{i}_{j}"), (-draw.randint(30, 90), f"y{i}_{j}")], "<=", 0)
    for k in nodes[1:]:
        model.add([(1 if j == k else -1, f"x{i}_{j}") for i, j in arcs if k in (i, j)], "=", draw.randint(4, 20))
    return model


def jobs(draw: Random) -> Model:
    model, agents, tasks = Model("Generalised assignment.", "Minimize", []), range(5), range(30)
    for i in agents:
        sizes = [(draw.randint(5, 25), f"y{i}_{j}") for j in tasks]
        model.objective += [(50 - size + draw.randint(-10, 10), name) for size, name in sizes]
        model.add(sizes, "<=", sum(size for size, _ in sizes) * 4 // 25)
    for j in tasks:
        model.add([(1, f"y{i}_{j}") for i in agents], "=", 1)
    return model


def sites(draw: Random) -> Model:
    model, plants = Model("Capacitated facility location, in its weak form.", "Minimize", []), range(12)
    demands = [draw.randint(5, 35) for _ in range(16)]
    for i in plants:
        model.objective += [(draw.randint(200, 420), f"y{i}"), *((draw.randint(1, 15), f"x{i}_{j}") for j in range(16))]
        model.add([*((1, f"x{i}_{j}") for j in range(16)), (-draw.randint(45, 110), f"y{i}")], "<=", 0)
    for j, demand in enumerate(demands):
        model.add([(1, f"x{i}_{j}") for i in plants], "=", demand)
    return model


def stable(draw: Random) -> Model:
    model = Model("A stable set of greatest weight.", "Maximize", [(draw.randint(10, 20), f"y{i}") for i in range(70)])
    for i, j in combinations(range(70), 2):
        if draw.random() < 0.13:
            model.add([(1, f"y{i}"), (1, f"y{j}")], "<=", 1)
    return model


def packing(draw: Random) -> Model:
    model = Model(
        "Sparse knapsacks that share items.", "Maximize", [(draw.randint(20, 90), f"y{j}") for j in range(80)]
    )
    for _ in range(30):
        sizes = [(draw.randint(10, 60), f"y{j}") for j in sorted(draw.sample(range(80), 9))]
        model.add(sizes, "<=", sum(size for size, _ in sizes) // 2)
    return model


def main() -> int:
    kinds: list[Callable[[Random], Model]] = [lots, network, jobs, sites, stable, packing]
    lines = []
    FOLDER.mkdir(exist_ok=True)
    for kind in kinds:
        for seed in (1, 2, 3):
            path = FOLDER / f"{kind.__name__}{seed}.lp"
            path.write_text(kind(Random(seed)).text())
            first, second = solvers.peer("highs", path, 60.0), solvers.peer("scip", path, 60.0)
            optimum = round(first.objective or 0.0)
            if not all(r.status == "optimal" and math.isclose(r.objective or 0.0, optimum) for r in (first, second)):
                sys.exit(f"{path}: HiGHS gives {first}, and SCIP {second}")
            lines.append(f"=opt= {path.stem} {optimum}\n")
    FOLDER.with_suffix(".solu").write_text("".join(lines))
    return 0


if __name__ == "__main__":
    sys.exit(main())
