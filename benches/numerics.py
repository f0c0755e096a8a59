"""Counts wrong answers on tiny generated models of mixed magnitudes, whose optima are known by enumeration in fractions.

Each solver gets a gap of 0, one thread and 5 seconds, and is otherwise at its defaults. `numerics.rs` is the judge of all.
"""

import argparse
import collections
import json
import math
import subprocess
from typing import Any

import highspy
import pyscipopt

Model = dict[str, Any]
Answer = tuple[str, float | None, list[float] | None]
VERDICTS = ("FalseClaim", "Violated", "Unsolved")
TIME_LIMIT = 5.0


def limits(pair: list[float | None]) -> tuple[float, float]:
    return -math.inf if pair[0] is None else pair[0], math.inf if pair[1] is None else pair[1]


def highs(model: Model) -> Answer:
    solver = highspy.Highs()  # type: ignore[no-untyped-call]
    for key, value in {"output_flag": False, "threads": 1, "time_limit": TIME_LIMIT}.items():
        solver.setOptionValue(key, value)
    for key in ("mip_rel_gap", "mip_abs_gap"):
        solver.setOptionValue(key, 0.0)
    for cost, bounds, is_integer in zip(model["cost"], model["bounds"], model["integer"], strict=True):
        kind = highspy.HighsVarType.kInteger if is_integer else highspy.HighsVarType.kContinuous
        solver.addVariable(*limits(bounds), obj=cost, type=kind)
    for row, sides in zip(model["rows"], model["sides"], strict=True):
        columns = [j for j, a in enumerate(row) if a]
        solver.addRow(*limits(sides), len(columns), columns, [row[j] for j in columns])  # type: ignore[arg-type, unused-ignore]
    solver.changeObjectiveOffset(model["constant"])
    solver.changeObjectiveSense(highspy.ObjSense.kMaximize if model["maximize"] else highspy.ObjSense.kMinimize)
    solver.run()
    status = solver.modelStatusToString(solver.getModelStatus()).lower()
    return status, None, list(solver.getSolution().col_value) if status == "optimal" else None


def scip(model: Model) -> Answer:
    solver = pyscipopt.Model()
    solver.hideOutput()
    solver.setParam("limits/time", TIME_LIMIT)
    columns = zip(model["cost"], model["bounds"], model["integer"], strict=True)
    x = [solver.addVar(lb=lb, ub=ub, obj=cost, vtype="I" if whole else "C") for cost, (lb, ub), whole in columns]
    for row, (lower, upper) in zip(model["rows"], model["sides"], strict=True):
        terms = pyscipopt.quicksum(a * var for a, var in zip(row, x, strict=True) if a)
        solver.addCons(pyscipopt.ExprCons(terms, lower, upper))
    solver.addObjoffset(model["constant"])
    if model["maximize"]:
        solver.setMaximize()
    try:
        solver.optimize()
    except Exception:  # noqa: BLE001 (its LP solver's failures arrive as bare exceptions)
        return "error", None, None
    status = solver.getStatus()
    return status, None, [solver.getVal(var) for var in x] if status == "optimal" else None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("first", type=int, help="the first seed")
    parser.add_argument("end", type=int, help="the seed after the last")
    parser.add_argument("--peers", default="highs,scip", help="an empty text runs Secateur alone")
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE", help="an option of Secateur's")
    parser.add_argument("--profile", default="release", help="cargo's; the answers do not depend on it")
    arguments = parser.parse_args()
    peers = {name: {"highs": highs, "scip": scip}[name] for name in arguments.peers.split(",") if name}
    command = ["cargo", "bench", "--quiet", f"--profile={arguments.profile}", "--bench=numerics", "--"]
    command += [str(arguments.first), str(arguments.end), *arguments.set]
    counts: dict[str, collections.Counter[tuple[str, str]]] = collections.defaultdict(collections.Counter)
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as judge:
        assert judge.stdin and judge.stdout
        while line := judge.stdout.readline():
            case = json.loads(line)
            print(json.dumps([solve(case["model"]) for solve in peers.values()]), file=judge.stdin, flush=True)
            verdicts = [case["verdict"], *json.loads(judge.stdout.readline())]
            for family in (case["family"], "all"):
                counts[family].update(zip(["secateur", *peers], verdicts, strict=True))
            if case["verdict"] != "Right":
                print(f"seed {case['seed']}: {case['verdict']}, and the truth is {case['truth']}", flush=True)
    if judge.returncode:
        raise SystemExit("the judge failed")
    print("Each cell: false claims / violated solutions / unsolved")
    for family in sorted(counts, key=lambda family: family == "all"):
        cells = (
            f"{name} " + " / ".join(str(counts[family][name, v]) for v in VERDICTS) for name in ["secateur", *peers]
        )
        print(f"{family:32}" + "".join(f"{cell:30}" for cell in cells))


if __name__ == "__main__":
    main()
