"""Times the reading of generated models: random rows, and one row on one line. Run it from the project's root."""

import argparse
import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import highspy

import warm
from solvers import build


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
    parser.add_argument("--nonzeros", type=int, nargs="+", default=[1_000_000, 10_000_000])
    parser.add_argument("--set-up", action="store_true", help="also time a solve up to its first pivot")
    parser.add_argument("--no-peer", dest="peer", action="store_false", help="do not time HiGHS")
    parser.add_argument("--program", help="a secateur binary to use, instead of building one")
    return 0 if compare_reading(parser.parse_args()) else 1


if __name__ == "__main__":
    sys.exit(main())
