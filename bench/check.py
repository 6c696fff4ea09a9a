#!/usr/bin/env python3
"""Times `riovm check` at 4,000 and 40,000 lines: bench/check.py build/release/riovm"""

import resource
import subprocess
import sys
import tempfile
from pathlib import Path

SIZES = (4_000, 40_000)
BATCH = 20
RUNS = 7

# Ten lines each. Every routine has its own label and variable, and all share one loop.
WORKING = """\
#r{n};'stage {n} of the batch
v{n}=@AN[{point}]*2.5+0.5
IF (v{n}>3)&(@IN[{point}]=0)
  SB {point}
  MG "high",v{n}{{F2.1}}
ELSE
  CB {point};JS #log
ENDIF
WT 10
JP #r0,@IN[8]=0
"""
BROKEN = WORKING.replace("SB", "sb").replace("#log", "#lgo").replace("*2.5+0.5", "+w{n}*2")


def program(routine: str, lines: int) -> str:
    routines = (routine.format(n=n, point=n % 8) for n in range(lines // 10))
    return "".join(routines) + "EN\n#log;MG TIME;EN\n"


def processor_seconds(command: list[str], status: int) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    if done.returncode != status:
        sys.exit(f"riovm check gave status {done.returncode}, not {status}")
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def seconds_a_file(riovm: str, path: Path, copies: int, status: int) -> float:
    command = [riovm, "check", "--model", "host", *[str(path)] * copies]
    return min(processor_seconds(command, status) for _ in range(RUNS)) / copies


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    print(f"| Program | Lines | Alone | Each of {BATCH} | Lines a second, among {BATCH} |")
    print("|---|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "program.dmc")
        for name, routine, status in [("working", WORKING, 0), ("4 findings in 10 lines", BROKEN, 1)]:
            for lines in SIZES:
                path.write_text(program(routine, lines))
                alone, each = (seconds_a_file(sys.argv[1], path, n, status) for n in (1, BATCH))
                print(f"| {name} | {lines:,} | {alone * 1000:.1f} ms | {each * 1000:.1f} ms "
                      f"| {lines / each / 1e6:.1f} million |")


if __name__ == "__main__":
    main()
