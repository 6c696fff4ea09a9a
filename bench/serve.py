#!/usr/bin/env python3
"""Measures `riovm serve` on loopback: round trips beside a bare echo server, and a loop's lateness.

usage: serve.py [RIOVM]
"""

import contextlib
import os
import re
import socket
import statistics
import struct
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Iterator

HERE = Path(__file__).resolve().parent
ROUNDS, SECONDS = 7, 1
SO_TIMESTAMPNS = 35
TICKER = '#AUTO\nAT 0\n#tick\nAT -1\nMG "."{N}\nJP #tick\n'


@contextlib.contextmanager
def running(*command: object) -> Iterator[subprocess.Popen]:
    with subprocess.Popen([str(word) for word in command], stdout=subprocess.PIPE, text=True) as child:
        try:
            yield child
        finally:
            child.terminate()


@contextlib.contextmanager
def serving(riovm: str, *arguments: object) -> Iterator[int]:
    """Gives the command port."""
    with running(riovm, "serve", "--port", 0, "--modbus-port", 0, "--http-port", 0, *arguments) as server:
        for line in server.stdout:
            if line.startswith("commands"):
                port = int(re.search(r":(\d+)", line)[1])
            if line == "ready\n":
                yield port
                return
        sys.exit("riovm serve did not start")


def round_trips(tool: Path, port: int) -> float:
    return float(subprocess.check_output([tool, str(port), str(SECONDS)]))


def compare(riovm: str, tool: Path) -> None:
    """The two take turns, so that they meet the same noise."""
    bare, ours = [], []
    for _ in range(ROUNDS):
        with running(tool, "echo") as echo:
            bare.append(round_trips(tool, int(echo.stdout.readline())))
        with serving(riovm) as port:
            ours.append(round_trips(tool, port))
    echoes, replies = statistics.median(bare), statistics.median(ours)
    print(f"round trips a second: riovm serve {replies:,.0f}, bare echo {echoes:,.0f}: "
          f"{replies / echoes:.0%} (medians of {ROUNDS})")


def arrivals(ticks: socket.socket) -> Iterator[int]:
    """The kernel's own time for each datagram that is waiting, in nanoseconds."""
    with contextlib.suppress(BlockingIOError):
        while True:
            text, notes, _, _ = ticks.recvmsg(64, 64, socket.MSG_DONTWAIT)
            seconds, nanoseconds = struct.unpack("ll", notes[0][2])
            if text == b".":
                yield seconds * 10**9 + nanoseconds


def lateness(riovm: str, tool: Path, program: Path) -> None:
    """Each tick is set against a 1 ms grid that passes through the most punctual one."""
    times: list[int] = []
    with serving(riovm, "--start", "nothing", program) as port, \
            socket.socket(type=socket.SOCK_DGRAM) as ticks:
        ticks.setsockopt(socket.SOL_SOCKET, SO_TIMESTAMPNS, 1)
        ticks.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 22)
        ticks.connect(("127.0.0.1", port))
        with running(tool, port, 5 * SECONDS) as load:
            ticks.send(b"CFI;XQ\r")
            while load.poll() is None:
                time.sleep(0.05)
                times += arrivals(ticks)
            rate = float(load.stdout.read())
    offsets = sorted(arrival - number * 10**6 for number, arrival in enumerate(times))
    median, tail, worst = ((offsets[int(share * (len(offsets) - 1))] - offsets[0]) / 1000
                           for share in (0.5, 0.99, 1))
    print(f"lateness of a 1 ms AT loop under {rate:,.0f} round trips a second: median {median:.0f} us, "
          f"99th percentile {tail:.0f} us, worst {worst:.0f} us ({len(times)} ticks)")


def main() -> None:
    riovm = sys.argv[1] if len(sys.argv) > 1 else str(HERE.parent / "build/release/riovm")
    with tempfile.TemporaryDirectory() as scratch:
        tool, program = Path(scratch, "round_trips"), Path(scratch, "ticker.dmc")
        subprocess.check_call([os.environ.get("CC", "cc"), "-O2", "-o", tool, HERE / "round_trips.c"])
        program.write_text(TICKER)
        compare(riovm, tool)
        lateness(riovm, tool, program)


if __name__ == "__main__":
    main()
