#!/usr/bin/env python3
"""Times motion: simulated seconds for each second of processor time.

usage: motion.py RIOVM
"""

import os
import statistics
import sys
import tempfile
from pathlib import Path
from typing import List, NamedTuple

ROUNDS = 5
AXES = "ABCDEFGH"


class Workload(NamedTuple):
    name: str
    program: str
    steps: str = ""
    hours: int = 1


def shuttle(wait: str, setup: str = "") -> str:
    """Every axis goes back and forth, a second each way."""
    return f"#A;{setup}d=22000\n#L;PR*=d;BG\n{wait}\nd=-d;JP #L\n"


WORKLOADS = [
    Workload("Eight servos", shuttle("AM")),
    Workload("Eight steppers", shuttle("MC", "MT*=2;")),
    Workload("Eight servos on stages", shuttle("AM"), "machine stage\n"),
    Workload("Eight motors under their filters", shuttle("AM"),
             "".join(f"axis {axis} motor\n" for axis in AXES)),
    Workload("Eight servos, and `#W;JP#W,_BGA=1` in place of `AM`", shuttle("#W;JP#W,_BGA=1")),
    Workload("Eight axes on one path",
             "#A;LM;d=8000\n#L;LI d,d,d,d,d,d,d,d;LE;BG S;AM S\nd=-d;JP #L\n"),
    Workload("Two axes on a circle", "#A;VM AB\n#L;CR 4000,0,360;VE;BG S;AM S;JP #L\n"),
    Workload("Eight axes at rest, after a move",
             "#A;PR*=1000;BG;AM\n#L;WT 60000;JP #L\n", hours=24),
]


def processor_seconds(command: List[str]) -> float:
    child = os.posix_spawn(command[0], command, os.environ,
                           file_actions=[(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)])
    _, status, usage = os.wait4(child, 0)
    if status != 0:
        sys.exit(f"{command} failed")
    return float(usage.ru_utime + usage.ru_stime)


def measure(riovm: str, folder: Path, workload: Workload) -> float:
    scenario = folder / "motion.scenario"
    scenario.write_text(f"model DMC-4080\n{workload.steps}program <<\n{workload.program}>>\n"
                        f"wait {workload.hours}h\nexpect _TC=0\n")
    command = [riovm, "test", str(scenario)]
    return statistics.median(processor_seconds(command) for _ in range(ROUNDS))


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    print("\n| Motion | Simulated | Takes | Times real time |\n|---|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        for workload in WORKLOADS:
            taken = measure(sys.argv[1], Path(folder), workload)
            print(f"| {workload.name} | {workload.hours} h | {taken * 1000:.0f} ms | "
                  f"{workload.hours * 3600 / taken:,.0f} |", flush=True)


if __name__ == "__main__":
    main()
