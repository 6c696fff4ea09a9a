#!/usr/bin/env python3
"""Times `riovm prove` on the examples, and beside Spin on four classic problems.

usage: prove.py RIOVM
"""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import List, NamedTuple

ROOT = Path(__file__).resolve().parents[1]
ROUNDS = 3


class Cost(NamedTuple):
    seconds: float
    mebibytes: float
    output: str


def run_once(command: List[str], folder: str) -> Cost:
    """The peak is measured from a small parent, since a child starts with its parent's."""
    timed = ["/usr/bin/time", "--format", "%M", "--output", "peak", *command]
    before = os.times()
    done = subprocess.run(timed, cwd=folder, capture_output=True, text=True, check=False)
    after = os.times()
    seconds = sum(after[2:4]) - sum(before[2:4])
    kibibytes = int((Path(folder) / "peak").read_text().split()[-1])
    return Cost(seconds, kibibytes / 1024, done.stdout)


def best_of(command: List[str], folder: str) -> Cost:
    return min(run_once(command, folder) for _ in range(ROUNDS))


def show(cost: Cost) -> str:
    return f"{cost.seconds:.2f} s, {cost.mebibytes:.0f} MiB"


def prove(riovm: str, scenario: Path, folder: str) -> str:
    cost = best_of([riovm, "prove", str(scenario)], folder)
    seen = re.search(r"seen: (\d+)", cost.output)
    states = int(seen.group(1)) if seen else 0
    rate = f"{round(states / cost.seconds, -4):,.0f}" if states > 10000 else ""
    verdict = cost.output.split(":")[0].lower()
    count = f"{states:,}" if seen else ""
    return f"| {scenario.stem} | {verdict} | {count} | {show(cost)} | {rate} |"


def spin(model: Path, folder: str) -> str:
    subprocess.run(["spin", "-a", str(model)], cwd=folder, check=True)
    compiling = run_once(["cc", "-O2", "-DSAFETY", "-o", "pan", "pan.c"], folder)
    cost = best_of(["./pan", "-w18"], folder)
    states = int(re.findall(r"(\d+) states, stored", cost.output)[0])
    return f" {states:,} | {show(cost)} | {compiling.seconds:.1f} s |"


def main(riovm: str) -> None:
    print("| Scenario | Verdict | States | Takes | States a second "
          "| Spin's states | Spin takes | Compiling for Spin |")
    print("|---|---|--:|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        for scenario in sorted((ROOT / "examples").glob("*-proof.scenario")):
            print(prove(riovm, scenario, folder) + " | | |")
        for model in sorted((ROOT / "tests/prove/classics").glob("*.pml")):
            print(prove(riovm, model.with_suffix(".scenario"), folder) + spin(model, folder))


if __name__ == "__main__":
    main(os.path.abspath(sys.argv[1]))
