#!/usr/bin/env python3
"""Times the VM beside Lua, LuaJIT and C, and then its threads, its waiting and its size.

usage: speed.py RIOVM      (libriovm.a is looked for beside it)
"""

import hashlib
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Dict, List, Sequence, Union

HERE = Path(__file__).resolve().parent
WORKLOADS = ["filter", "sieve", "sort", "crc", "calls", "machine", "scan", "messages",
             "arguments", "passed", "angles", "board", "operands", "trippoints"]
ROUNDS = 9
Command = Sequence[Union[str, Path]]


def medians(commands: Dict[str, Command], folder: Path, rounds: int = ROUNDS,
            same_answers: bool = True) -> Dict[str, float]:
    """Seconds on the wall. The commands take turns, so that a slow spell falls on all of them."""
    times: Dict[str, List[float]] = {name: [] for name in commands}
    answers = set()
    for _ in range(rounds):
        for name, command in commands.items():
            with open(folder / "answer", "w+b") as answer:
                began = time.perf_counter()
                child = os.posix_spawnp(str(command[0]), [str(word) for word in command], os.environ,
                                        file_actions=[(os.POSIX_SPAWN_DUP2, answer.fileno(), 1)])
                status = os.waitpid(child, 0)[1]
                times[name].append(time.perf_counter() - began)
                answer.seek(0)
                answers.add(hashlib.sha256(answer.read()).digest())
            if status != 0:
                sys.exit(f"{command} failed")
    if same_answers and len(answers) > 1:
        sys.exit(f"the answers differ among {list(commands.values())}")
    return {name: statistics.median(each) for name, each in times.items()}


def row(*cells: object) -> None:
    print("| " + " | ".join(str(cell) for cell in cells) + " |", flush=True)


def heading(*titles: str) -> None:
    print()
    row(*titles)
    print("|---|" + "--:|" * (len(titles) - 1))


def compare_languages(riovm: Path, folder: Path) -> None:
    subprocess.run(["cc", "-O2", "-o", folder / "plain", HERE / "workloads/plain.c", "-lm"], check=True)
    others = ["Lua 5.4", "LuaJIT -joff", "LuaJIT", "C"]
    ratios: Dict[str, List[float]] = {name: [] for name in others}
    heading("Workload", "riovm", *others)
    for name in WORKLOADS:
        stem = HERE / "workloads" / name
        lua, own = stem.with_suffix(".lua"), stem.with_suffix(".luajit.lua")
        for_luajit = own if own.exists() else lua
        commands: List[Command] = [["lua5.4", lua], ["luajit", "-joff", for_luajit],
                                   ["luajit", for_luajit], [folder / "plain", name]]
        program = stem.with_suffix(".dmc")
        model = [] if "REM riovm: model" in program.read_text() else ["--model", "host"]
        ours = [riovm, "run", *model, "--for", "forever", program]
        found = medians({"riovm": ours, **dict(zip(others, commands))}, folder)
        for other in others:
            ratios[other].append(found[other] / found["riovm"])
        row(name, f"{found['riovm'] * 1000:.0f} ms",
            *(f"{found[other] * 1000:.0f} ms, {ratios[other][-1]:.2f}x" for other in others))
    row("geometric mean", "", *(f"**{statistics.geometric_mean(ratios[o]):.2f}x**" for o in others))


def run_for(riovm: Path, folder: Path, name: str, span: str, text: str) -> Command:
    (folder / name).write_text(text)
    return [riovm, "run", "--for", span, folder / name]


# Each line is one command, so threads switch after every one.
LOOPS = {
    "arithmetic": "#l{n};a{n}=a{n}+1\nb{n}=a{n}-b{n}*0.5+b{n}\nc{n}=a{n}&255\nJP #l{n},a{n}<100000\nJP #t{n}\n",
    "with labels and `ENDIF` on lines of their own":
        "#l{n}\na{n}=a{n}+0.0001\nb{n}=a{n}*0.5\nIF b{n}>7\nc{n}=b{n}-1\nENDIF\nd{n}=a{n}+b{n}/3\nJP #l{n}\n",
}


def busy(loop: str, threads: int, armed: bool) -> str:
    start = "".join(f"XQ #t{n},{n}\n" for n in range(1, threads))
    arming = "".join(f"II {n},{n},-{n + 1}\n" for n in range(threads) if armed)
    loops = "".join(f"#t{n};a{n}=0;b{n}=0\n" + loop.format(n=n) for n in range(threads))
    return f"#AUTO\n{start}{arming}{loops}" + "".join(f"#ININT{n};RI\n" for n in range(4))


def compare_threads(riovm: Path, folder: Path) -> None:
    seconds, commands = 8000, 8000 / 40e-6
    ways = {"One thread": (1, False), "with `II` armed": (1, True),
            "Four threads": (4, False), "with four `II` armed": (4, True)}
    heading("A command of", *ways)
    for name, loop in LOOPS.items():
        found = medians({way: run_for(riovm, folder, f"busy{n}.dmc", f"{seconds}s", busy(loop, *how))
                         for n, (way, how) in enumerate(ways.items())}, folder)
        row(name, *(f"{taken / commands * 1e9:.2f} ns, {taken / found['One thread']:.2f}x"
                    for taken in found.values()))


def time_waiting(riovm: Path, folder: Path) -> None:
    tick = "n=0;AT 0\n#tick;AT -{};n=n+1;JP #tick\n"
    cases = {"waking each second": tick.format(1000),
             "waking every 10 ms": tick.format(10),
             "`#L;JP#L` beside a thread that wakes each second": "XQ #L,1\n" + tick.format(1000) + "#L;JP#L\n",
             "`#W;JP#W,@IN[1]=1` beside the same": "XQ #W,1\n" + tick.format(1000) + "#W;JP#W,@IN[1]=1\n"}
    found = medians({name: run_for(riovm, folder, f"wait{n}.dmc", "24h", text)
                     for n, (name, text) in enumerate(cases.items())}, folder)
    heading("A simulated day of", "Takes")
    for name, taken in found.items():
        row(name, f"{taken * 1000:.0f} ms")


def time_starting(riovm: Path, folder: Path) -> None:
    ours = run_for(riovm, folder, "small.dmc", "1s", "#AUTO\nSB 1\nx=1+2\nEN\n")
    found = medians({"riovm": ours, "lua": ["lua5.4", "-e", ""]}, folder, rounds=501)
    heading("Starting and ending", "`riovm run`", '`lua5.4 -e ""`', "Ratio")
    row("a small program", f"{found['riovm'] * 1000:.2f} ms", f"{found['lua'] * 1000:.2f} ms",
        f"{found['riovm'] / found['lua']:.2f}x")


def measure_instances(riovm: Path, folder: Path) -> None:
    host = folder / "instances"
    subprocess.run(["cc", "-O2", "-I", HERE.parent / "include", "-o", host, HERE / "instances.c",
                    riovm.parent / "libriovm.a", "-lutf8proc", "-lm"], check=True)
    lines = [f"v{n:03}={n:03};a[{n:03}]=@AN[1]*1.{n:03};SB 01;CB 01" for n in range(254)]
    lines += [f'#l{n:03};b[{n:03}]=a[{n:03}]+{n:03}*2;MG "at",b[{n:03}]' for n in range(125)]
    lines += ["IF (@IN[1]=0)&(a[1]>2.50);OP 10,20;ENDIF"] * 19
    programs = {"full: 400 lines, 126 labels, 254 variables, 1,000 elements":
                ["#AUTO;DM a[500],b[500]", *lines, "WT 1;JP #l000"],
                "4,000 commands, ten to a line": ["SB1;CB1;" * 4 + "SB1;CB1"] * 399 + ["WT 1;JP 0"]}
    heading("A RIO-47142 whose program is", "Holds", "1,000 of them", "10,000", "Ratio")
    for name, program in programs.items():
        path = folder / "full.dmc"
        path.write_text("\n".join(program) + "\n")
        held = int(subprocess.run([host, "1", path], capture_output=True, check=True).stdout)
        found = medians({count: [host, count, path] for count in ("1000", "10000")}, folder, rounds=3)
        row(name, f"{held / 1024:.0f} KiB", f"{found['1000']:.2f} s", f"{found['10000']:.2f} s",
            f"{found['10000'] / found['1000']:.1f}x")


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        for measure in compare_languages, compare_threads, time_waiting, time_starting, measure_instances:
            measure(Path(sys.argv[1]).resolve(), Path(folder))


if __name__ == "__main__":
    main()
