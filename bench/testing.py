#!/usr/bin/env python3
"""Times what tests do: watch a busy program, and wait through a simulated day.

usage: testing.py RIOVM
"""

import shutil
import sys
import tempfile
from pathlib import Path
from typing import Dict, List

from motion import processor_seconds

ROUNDS = 7
TELESCOPE = Path(__file__).resolve().parent / "workloads" / "telescope.dmc"
Commands = Dict[str, List[str]]

GUARDS = {
    "nothing": "",
    "`never` of two outputs": "never (@OUT[0]=1)&(@OUT[4]=1)",
    "`never` of a position": "never (az<-5)|(az>905)",
    "`never` of a counter that changes in each round": "never azn>50",
}

# Each ends a wait once a second.
WAITS = {
    "`WT 1000`": "#L;WT 1000\nn=n+1;JP #L",
    "`#W;JP#W,TIME<due`": "due=0\n#L;due=due+1000\n#W;JP#W,TIME<due\nn=n+1;JP #L",
    "`#W;JP#W,(TIME-t<1000)&(@IN[1]=1)`":
        "#L;t=TIME\n#W;JP#W,(TIME-t<1000)&(@IN[1]=1)\nn=n+1;JP #L",
    "`#W;spent=TIME-t;JP#W,spent<1000`":
        "#L;t=TIME\n#W;spent=TIME-t;JP#W,spent<1000\nn=n+1;JP #L",
    "`WT 1000` beside a settled control loop": "AF 0;AZ 0;PS 1;CL 1\n#L;WT 1000\nn=n+1;JP #L",
}


def watching(riovm: str, folder: Path) -> Commands:
    shutil.copy(TELESCOPE, folder)
    commands = {}
    for number, (name, guard) in enumerate(GUARDS.items()):
        scenario = folder / f"{number}.scenario"
        scenario.write_text(f"program telescope.dmc\n{guard}\nwait 1h\nexpect az>=0\n")
        commands[name] = [riovm, "test", str(scenario)]
    commands["`--coverage`"] = [*commands["nothing"], "--coverage", str(folder / "lcov.info")]
    commands["`run --vcd --show az`"] = [
        riovm, "run", "--for", "1h", "--vcd", str(folder / "waves.vcd"), "--show", "az",
        str(TELESCOPE)]
    return commands


def waiting(riovm: str, folder: Path) -> Commands:
    commands = {}
    for number, (name, text) in enumerate(WAITS.items()):
        program = folder / f"{number}.dmc"
        program.write_text(f"n=0\n{text}\n")
        commands[name] = [riovm, "run", "--for", "24h", str(program)]
    return commands


def compare(title: str, commands: Commands) -> None:
    """The commands take turns, so that a slow spell falls on all. The ratio is to the first."""
    rounds = [[processor_seconds(command) for command in commands.values()] for _ in range(ROUNDS)]
    best = [min(times) for times in zip(*rounds)]
    print(f"\n| {title} | Takes | Ratio |\n|---|--:|--:|")
    for name, taken in zip(commands, best):
        print(f"| {name} | {taken * 1000:.0f} ms | {taken / best[0]:.2f} |", flush=True)


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    riovm = str(Path(sys.argv[1]).resolve())
    with tempfile.TemporaryDirectory() as folder:
        compare("An hour of the telescope, under", watching(riovm, Path(folder)))
        compare("A simulated day of", waiting(riovm, Path(folder)))


if __name__ == "__main__":
    main()
