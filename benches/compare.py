"""Compares Secateur with HiGHS and SCIP. Run it from the project's root; `--help` lists the modes."""

import argparse
import json
import math
import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import highspy

import warm

SUFFIXES = (".mps", ".lp", ".mps.gz", ".lp.gz")
PROVEN = ("optimal", "infeasible", "unbounded")


@dataclass(frozen=True)
class Result:
    status: str
    objective: float | None
    seconds: float


def build(*target: str) -> str:
    """Builds one target with optimisation, and returns its program."""
    command = ["cargo", "build", "--release", "--quiet", "--message-format=json", *target]
    messages = map(json.loads, subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout.splitlines())
    return str(next(m["executable"] for m in messages if m.get("executable") and m["target"]["name"] == target[-1]))


def secateur(program: str, path: Path, options: argparse.Namespace) -> Result:
    flags = [
        "--threads=1",
        "--time-limit",
        str(options.time_limit),
        *["--relax"] * options.relax,
        *(f"--set={s}" for s in options.set),
    ]
    start = time.perf_counter()
    output = subprocess.run([program, "solve", path, "--json", "--quiet", *flags], check=True, stdout=subprocess.PIPE)
    report = json.loads(output.stdout)
    return Result(report["status"], report["objective"], time.perf_counter() - start)


def highs(path: Path, options: argparse.Namespace) -> Result:
    start = time.perf_counter()
    solver = warm.load(path)
    solver.setOptionValue("time_limit", options.time_limit)
    solver.setOptionValue("solve_relaxation", options.relax)
    solver.run()
    status = solver.modelStatusToString(solver.getModelStatus()).lower()
    return Result(status, solver.getObjectiveValue(), time.perf_counter() - start)


def scip(path: Path, options: argparse.Namespace) -> Result:
    import pyscipopt

    model = pyscipopt.Model()
    model.hideOutput()
    start = time.perf_counter()
    model.readProblem(str(path))
    if options.relax:
        model.relax()
    model.setParams({"limits/time": options.time_limit, "limits/gap": 1e-4})
    model.optimize()
    objective = model.getObjVal() if model.getNSols() else None
    return Result(model.getStatus().replace("gaplimit", "optimal"), objective, time.perf_counter() - start)


PEERS: dict[str, Callable[[Path, argparse.Namespace], Result]] = {"highs": highs, "scip": scip}


def models(folder: Path) -> list[Path]:
    paths = sorted(path for path in folder.iterdir() if path.name.lower().endswith(SUFFIXES))
    return paths or sys.exit(f"{folder} holds no .mps or .lp file")


def disagree(a: Result, b: Result) -> bool:
    if a.status == b.status == "optimal":
        return not math.isclose(a.objective or 0.0, b.objective or 0.0, rel_tol=2e-4, abs_tol=1e-5)
    return a.status != b.status and a.status in PROVEN and b.status in PROVEN


def compare_solves(options: argparse.Namespace) -> bool:
    program, rows = build("--bin", "secateur"), []
    for path in models(options.folder):
        row = {"secateur": secateur(program, path, options)} | {
            name: PEERS[name](path, options) for name in options.peers
        }
        rows.append(row)
        cells = " | ".join(f"{name} {result.seconds:8.3f}s {result.status[:10]:10}" for name, result in row.items())
        print(
            f"{path.name:32} {cells}",
            *["DISAGREE"] * any(disagree(row["secateur"], r) for r in row.values()),
            flush=True,
        )
    for name in rows[0]:
        times = [row[name].seconds if row[name].status in PROVEN else options.time_limit for row in rows]
        mean = math.exp(sum(math.log(t + options.shift) for t in times) / len(times)) - options.shift
        solved = sum(row[name].status in PROVEN for row in rows)
        print(f"{name}: solved {solved} of {len(rows)}, shifted geometric mean {mean:.3f}s")
    return not any(disagree(row["secateur"], result) for row in rows for result in row.values())


def compare_warm(options: argparse.Namespace) -> bool:
    program, ratios = build("--bench", "replay"), []
    for path in models(options.folder):
        if times := warm.compare(program, path, options.edits, options.seed):
            ratios.append(times[0] / times[1])
            print(f"{path.name:32} secateur {times[0]:8.4f}s | highs {times[1]:8.4f}s | {ratios[-1]:.2f}", flush=True)
    if ratios:
        mean = math.exp(sum(map(math.log, ratios)) / len(ratios))
        print(f"warm re-solves on {len(ratios)} models: geometric mean ratio {mean:.2f}, worst {max(ratios):.2f}")
    return bool(ratios)


def write_large_model(path: Path, nonzeros: int) -> None:
    draw, rows = random.Random(0), nonzeros // 50
    with path.open("w") as out:
        out.write("NAME large\nROWS\n N cost\n" + "".join(f" G row{i}\n" for i in range(rows)) + "COLUMNS\n")
        for j in range(nonzeros // 10):
            out.write(f" col{j} cost 1\n")
            out.writelines(f" col{j} row{i} {draw.randint(1, 9999) / 100}\n" for i in draw.sample(range(rows), 10))
        out.write("RHS\n" + "".join(f" rhs row{i} 1\n" for i in range(rows)) + "ENDATA\n")


def write_long_row(path: Path, nonzeros: int) -> None:
    with path.open("w") as out:
        out.write("min\n x0\nst\n row:")
        out.writelines(f" + {1 + j % 97} x{j}" for j in range(nonzeros))
        out.write(" >= 1\nend\n")


def processor_seconds(*command: str | Path) -> tuple[float, str]:
    before = os.times()
    output = subprocess.run(command, check=False, stdout=subprocess.PIPE, text=True).stdout
    after = os.times()
    return after.children_user + after.children_system - before.children_user - before.children_system, output


def compare_reading(options: argparse.Namespace) -> bool:
    program = options.program or build("--bin", "secateur")
    for nonzeros in options.nonzeros:
        with tempfile.TemporaryDirectory() as folder:
            mps, lp, row, zeros = (Path(folder, name) for name in ("large.mps", "large.lp", "row.lp", "zeros.sol"))
            write_large_model(mps, nonzeros)
            write_long_row(row, nonzeros)
            subprocess.run([program, "convert", mps, lp], check=True)
            zeros.write_text("=obj= 0\n")
            for path in (mps, lp, row):
                seconds, verdict = processor_seconds(program, "check", path, zeros)
                if not verdict.startswith("not feasible"):
                    return False
                line = f"{nonzeros:9} {path.name:10} read {seconds:.2f}s"
                if options.set_up:
                    seconds, _ = processor_seconds(program, "solve", path, "--quiet", "--set", "work_limit=0")
                    line += f" | with presolve and set-up {seconds:.2f}s"
                if options.peer:
                    start = time.process_time()
                    solver: highspy.Highs = warm.load(path)
                    line += f" | highs {time.process_time() - start:.2f}s for {solver.getNumNz()} nonzeros"
                print(line, flush=True)
    return True


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    modes = parser.add_subparsers(required=True)
    solve = modes.add_parser("solve", help="solve each model of a folder")
    solve.add_argument("folder", type=Path)
    solve.add_argument("--peers", nargs="*", choices=PEERS, default=list(PEERS))
    solve.add_argument("--time-limit", type=float, default=60.0)
    solve.add_argument("--shift", type=float, default=1.0, help="seconds, for the shifted geometric mean")
    solve.add_argument("--relax", action="store_true")
    solve.add_argument("--set", action="append", default=[], metavar="KEY=VALUE", help="an option of Secateur's")
    solve.set_defaults(run=compare_solves)
    resolve = modes.add_parser("warm", help="edit and re-solve the relaxation of each model of a folder")
    resolve.add_argument("folder", type=Path)
    resolve.add_argument("--edits", type=int, default=100)
    resolve.add_argument("--seed", type=int, default=0)
    resolve.set_defaults(run=compare_warm)
    read = modes.add_parser("read", help="read generated models: random rows, and one row on one line")
    read.add_argument("--nonzeros", type=int, nargs="+", default=[1_000_000, 10_000_000])
    read.add_argument("--set-up", action="store_true", help="also time a solve up to its first pivot")
    read.add_argument("--no-peer", dest="peer", action="store_false", help="do not time HiGHS")
    read.add_argument("--program", help="a secateur binary to use, instead of building one")
    read.set_defaults(run=compare_reading)
    options = parser.parse_args()
    return 0 if options.run(options) else 1


if __name__ == "__main__":
    sys.exit(main())
