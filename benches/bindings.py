"""Times the Python package beside highspy and PySCIPOpt. It needs the package installed; run it from the project's root."""

import argparse
import math
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import highspy
import numpy as np
import pyscipopt as scip
from scipy import sparse

import secateur as sc

sys.path.append(str(Path(__file__).parents[1] / "python" / "examples"))

import bin_packing

import scip_bin_packing


def fastest(run: Callable[[], object], repeats: int = 5) -> float:
    times = []
    for _ in range(repeats):
        start = time.process_time()
        run()
        times.append(time.process_time() - start)
    return min(times)


def pass_arrays(_: argparse.Namespace) -> None:
    draw, (rows, columns) = np.random.default_rng(0), (20_000, 100_000)
    cost, sides = draw.random(columns), np.ones(rows)
    for form in ("csr", "csc"):
        matrix = sparse.random_array((rows, columns), density=1e6 / rows / columns, format=form, rng=draw)

        def ours(matrix: Any = matrix) -> None:
            assert sc.Model.from_arrays(cost, matrix, row_lower=sides).num_nonzeros == matrix.nnz

        def theirs(matrix: Any = matrix) -> None:
            solver = highspy.Highs()  # type: ignore[no-untyped-call]
            solver.silent()
            bounds = (np.zeros(columns), np.full(columns, np.inf), sides, np.full(rows, np.inf))
            arrays = (matrix.indptr, matrix.indices, matrix.data, np.zeros(columns, np.int32))
            solver.passModel(columns, rows, matrix.nnz, 1 + (matrix.format == "csr"), 1, 0.0, cost, *bounds, *arrays)
            assert solver.getNumNz() == matrix.nnz

        print(f"{matrix.nnz} nonzeros as {form}: secateur {fastest(ours):.4f}s | highspy {fastest(theirs):.4f}s")


def build_expressions(_: argparse.Namespace) -> None:
    """A facility location model, with 90,000 variables and as many rows."""
    size = range(300)

    def build(
        binary: Callable[[str], Any],
        add: Callable[[Any], object],
        total: Callable[[Any], Any],
        minimize: Callable[[Any], object],
    ) -> None:
        opens, serves = [binary(f"y{i}") for i in size], [[binary(f"x{i}_{j}") for j in size] for i in size]
        minimize(total((i * j % 17) * serves[i][j] for i in size for j in size) + total(50 * y for y in opens))
        for j in size:
            add(total(serves[i][j] for i in size) == 1)
            for i in size:
                add(serves[i][j] <= opens[i])

    def ours() -> None:
        model = sc.Model()
        build(model.binary, model.add_row, sc.sum, model.minimize)

    def theirs() -> None:
        model = scip.Model()
        build(lambda name: model.addVar(name, vtype="B"), model.addCons, scip.quicksum, model.setObjective)

    print(f"expressions: secateur {fastest(ours, 3):.3f}s | PySCIPOpt {fastest(theirs, 3):.3f}s")


def pack_bins(options: argparse.Namespace) -> None:
    def ours(weights: list[int], capacity: int, limit: float) -> float | None:
        outcome = bin_packing.solve(weights, capacity, limit)
        return outcome.objective if outcome.status == "optimal" else None

    logs = []
    for path in options.files:
        results = []
        for solve in (ours, scip_bin_packing.solve):
            start = time.process_time()
            results.append((solve(*bin_packing.read(path), options.time_limit), time.process_time() - start))
        (own, own_time), (other, other_time) = results
        print(f"{path.name:28} secateur {own} {own_time:7.2f}s | PySCIPOpt {other} {other_time:7.2f}s", flush=True)
        if own and other and round(own) != round(other):
            sys.exit("they disagree")
        logs.append(math.log(own_time / other_time))
    print(f"geometric mean ratio {math.exp(sum(logs) / len(logs)):.2f}, worst {math.exp(max(logs)):.2f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    modes = parser.add_subparsers(required=True)
    modes.add_parser("arrays", help="pass a million nonzeros from SciPy").set_defaults(run=pass_arrays)
    modes.add_parser("expressions", help="build a model with operators").set_defaults(run=build_expressions)
    bins = modes.add_parser("bins", help="the bin-packing example, and its pricer on PySCIPOpt")
    bins.add_argument("files", nargs="+", type=Path)
    bins.add_argument("--time-limit", type=float, default=20.0)
    bins.set_defaults(run=pack_bins)
    options = parser.parse_args()
    options.run(options)


if __name__ == "__main__":
    main()
