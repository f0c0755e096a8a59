"""Tests Secateur's diagnoses on a folder of LPs, with HiGHS as the judge.

iis      the set is infeasible, and feasible without any one member: in fractions, and each solved from the start
repair   the sum of the changes is the optimum of the elastic LP
ranging  sampled ranges against solving again just inside and outside them; also `check --duals`
"""

import argparse
import json
import math
import random
import resource
import subprocess
import tempfile
from fractions import Fraction
from pathlib import Path
from typing import Any

import highspy

from warm import load

Status = highspy.HighsModelStatus

# How far a probe is from a range's end, as a share of that end's size.
NEAR = 1e-4
SAMPLES = 20


def solve(binary: Path, model: Path, *flags: str) -> tuple[Any, float]:
    """The report, and the CPU seconds of the whole command."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    command = [str(binary), "solve", str(model), "--json", "--quiet", "--time-limit", "60", *flags]
    report = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return report, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def status_from_start(solver: highspy.Highs) -> Any:
    """Presolve is tried only if the simplex method alone reaches no verdict."""
    for presolve in ("off", "on"):
        solver.clearSolver()
        solver.setOptionValue("presolve", presolve)
        solver.run()
        if solver.getModelStatus() in (Status.kOptimal, Status.kInfeasible):
            break
    return solver.getModelStatus()


def multipliers(lp: Any) -> list[Fraction] | None:
    """Exact positive multipliers that sum the LP's sides to a contradiction, if they are unique up to scale.

    Sides are an irreducible infeasible set exactly if they have such multipliers.
    """
    rows: list[dict[int, float]] = [{} for _ in range(lp.num_row_)]
    start, index, value = lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_
    for j in range(lp.num_col_):
        for k in range(start[j], start[j + 1]):
            rows[index[k]][j] = value[k]
    lines = rows + [{j: 1.0} for j in range(lp.num_col_)]
    bounds = zip(lines, [*lp.row_lower_, *lp.col_lower_], [*lp.row_upper_, *lp.col_upper_], strict=True)
    sides = [(line, sign, side) for line, *pair in bounds for sign, side in zip((1, -1), pair, strict=True)]
    sides = [side for side in sides if math.isfinite(side[2])]
    # Each side is eliminated with a note, under negative keys, of the sides that were added to it.
    pivots: list[tuple[int, dict[int, Fraction]]] = []
    sums = []
    for k, (line, sign, _) in sorted(enumerate(sides), key=lambda entry: len(entry[1][0])):
        own = {j: sign * Fraction(repr(a)) for j, a in line.items()} | {~k: Fraction(1)}
        for j, pivot in pivots:
            if factor := own.get(j, 0) / pivot[j]:
                own.update({key: own.get(key, 0) - factor * a for key, a in pivot.items()})
        own = {key: a for key, a in own.items() if a}
        if max(own) >= 0:
            pivots.append((max(own), own))
        else:
            sums.append([own.get(~other, Fraction(0)) for other in range(len(sides))])
    if len(sums) != 1 or min(sums[0]) <= 0:
        return None
    worth = sum(y * sign * Fraction(repr(float(side))) for y, (_, sign, side) in zip(sums[0], sides, strict=True))
    return sums[0] if worth > 0 else None


def iis(binary: Path, model: Path, folder: Path) -> tuple[bool, str]:
    report, seconds = solve(binary, model, "--write-iis", str(folder / "iis.mps"))
    if not report["iis"]:
        return False, f"no set after {seconds:.2f} s"
    solver, members = load(folder / "iis.mps"), report["iis"]["members"]
    proof, verdicts = multipliers(solver.getLp()), [(status_from_start(solver), Status.kInfeasible)]
    for member in members:
        is_row = member["kind"] == "row"
        index = (solver.getRowByName if is_row else solver.getColByName)(member["name"])[1]
        change = solver.changeRowBounds if is_row else solver.changeColBounds
        change(index, -math.inf, math.inf)
        verdicts.append((status_from_start(solver), Status.kOptimal))
        change(index, *ends([member["lower"], member["upper"]]))
    rows, claimed = sum(member["kind"] == "row" for member in members), report["iis"]["irreducible"]
    notes = f"{rows} rows, {len(members) - rows} bounds, {seconds:.2f} s"
    notes += f"; claimed irreducible {claimed}; "
    notes += f"exact, with multipliers over {float(max(proof) / min(proof)):.0e}" if proof else "not exact"
    others = [status.name for status, expected in verdicts if status != expected]
    return claimed and bool(proof) and not others, notes + (f"; HiGHS says {others}" if others else "")


def repair(binary: Path, model: Path, _: Path) -> tuple[bool, str]:
    report, seconds = solve(binary, model, "--repair")
    if not report["repair"]:
        return False, f"no repair after {seconds:.2f} s"
    solver, total = load(model), report["repair"]["total"]
    solver.feasibilityRelaxation(1.0, 1.0, 1.0)
    least = solver.getInfo().objective_function_value
    return math.isclose(total, least, rel_tol=1e-5, abs_tol=1e-6), f"{total:.9g} against {least:.9g}, {seconds:.2f} s"


def ends(pair: list[float | None]) -> tuple[float, float]:
    return -math.inf if pair[0] is None else pair[0], math.inf if pair[1] is None else pair[1]


def ranging(binary: Path, model: Path, folder: Path) -> tuple[bool, str]:
    """Inside a range the optimum must be linear. Outside it, the reported basis must need a pivot."""
    files = [str(folder / name) for name in ("x.sol", "y.txt")]
    report, seconds = solve(binary, model, "--sensitivity", "--solution", files[0], "--write-duals", files[1])
    check = subprocess.run([binary, "check", model, files[0], "--duals", files[1]], capture_output=True, check=False)
    found, solver, draw = report["sensitivity"], load(model), random.Random(0)
    words = {"basic": "kBasic", "lower": "kLower", "upper": "kUpper", "free": "kZero"}
    basis, lp = highspy.HighsBasis(), solver.getLp()
    basis.col_status = [getattr(highspy.HighsBasisStatus, words[own["status"]]) for own in found["variables"]]
    basis.row_status = [getattr(highspy.HighsBasisStatus, words[own["status"]]) for own in found["rows"]]
    for tolerance in ("primal_feasibility_tolerance", "dual_feasibility_tolerance"):
        solver.setOptionValue(tolerance, 1e-9)
    sides, counts = list(zip(lp.row_lower_, lp.row_upper_, strict=True)), {"inside": [0, 0], "outside": [0, 0]}

    def move(key: str, k: int, old: float, new: float) -> None:
        if key == "cost":
            solver.changeColCost(k, new)
        else:
            solver.changeRowBounds(k, *(new if side == old else side for side in sides[k]))

    for key, slope, entries in (("cost", "value", found["variables"]), ("rhs", "dual", found["rows"])):
        for k in draw.sample(range(len(entries)), min(SAMPLES, len(entries))):
            own, (least, most) = entries[k][key], ends(entries[k][f"{key}_range"])
            for end, outwards in ((least, -1), (most, 1)):
                if own is None or math.isinf(end):
                    continue
                step = NEAR * max(1.0, abs(end))
                inside = end - outwards * min(step, abs(end - own))
                for place, value in (("inside", inside), ("outside", end + outwards * step)):
                    move(key, k, own, value)
                    solver.setBasis(basis)
                    solver.run()
                    change = (value - own) * entries[k][slope]
                    error = solver.getInfo().objective_function_value - report["objective"] - change
                    is_linear = abs(error) <= 1e-8 * max(1.0, abs(report["objective"]), abs(change))
                    is_linear &= solver.getModelStatus() == Status.kOptimal
                    after = solver.getBasis()
                    stays = after.col_status == basis.col_status and after.row_status == basis.row_status
                    counts[place][0] += is_linear if place == "inside" else not (is_linear and stays)
                    counts[place][1] += 1
                move(key, k, own, own)
    notes = ", ".join(f"{place} {good}/{tried}" for place, (good, tried) in counts.items())
    agrees = check.returncode == 0 and all(good == tried for good, tried in counts.values())
    return agrees, f"{notes}, check exits {check.returncode}, {seconds:.2f} s"


def main() -> None:
    judges = {"iis": iis, "repair": repair, "ranging": ranging}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("question", choices=judges)
    parser.add_argument("models", nargs="+", type=Path)
    parser.add_argument("--binary", type=Path, default=Path("target/release/secateur"))
    arguments, passed = parser.parse_args(), 0
    for model in arguments.models:
        with tempfile.TemporaryDirectory() as folder:
            agrees, notes = judges[arguments.question](arguments.binary, model, Path(folder))
        passed += agrees
        print(f"{model.name:20} {'ok' if agrees else 'FAILED':6} {notes}", flush=True)
    print(f"{passed} of {len(arguments.models)} agree")


if __name__ == "__main__":
    main()
