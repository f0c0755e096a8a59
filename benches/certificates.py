"""Proves and verifies the answer of each model of a folder. Run it from the project's root."""

import argparse
import json
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any


def run(*command: str | Path) -> tuple[float, dict[str, Any]]:
    """The processor time of a command, and its report."""
    before = os.times()
    output = subprocess.run([*command, "--json"], check=False, stdout=subprocess.PIPE, text=True).stdout
    after = os.times()
    seconds = after.children_user + after.children_system - before.children_user - before.children_system
    return seconds, json.loads(output or "{}")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--time-limit", default="60", help="seconds for the solve, the proof and its first check")
    parser.add_argument("--only", default="", metavar="REGEX")
    parser.add_argument("--program", default="target/release/secateur")
    options = parser.parse_args()
    models = [path for path in sorted(options.folder.iterdir()) if {".mps", ".lp"} & set(path.suffixes)]
    models = [path for path in models if re.search(options.only, path.name.split(".")[0])]
    proved = rejected = 0
    for model in models:
        with tempfile.TemporaryDirectory() as folder:
            proof = Path(folder, "proof.vipr")
            flags = ("--quiet", "--time-limit", options.time_limit)
            seconds, report = run(options.program, "solve", model, "--certificate", proof, *flags)
            line = f"{model.name:20} {seconds:6.2f}s"
            if proof.exists():
                seconds, verdict = run(options.program, "verify", model, proof)
                proved += verdict["valid"]
                rejected += not verdict["valid"]
                line += f" | verify {seconds:5.2f}s {proof.stat().st_size / 1e6:7.2f} MB"
                line += f" | {verdict['status']} {verdict['objective']}, and the solve had {report['objective']}"
            print(line, flush=True)
    print(f"{proved} of {len(models)} proved, {rejected} rejected")
    return 1 if rejected else 0


if __name__ == "__main__":
    sys.exit(main())
