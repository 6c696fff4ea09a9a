#!/usr/bin/env python3
"""Times keystrokes in `riovm lsp`, in a file of 4,000 lines: bench/keystroke.py RIOVM"""

import json
import statistics
import subprocess
import sys
import time
from typing import Any

from check import BROKEN, WORKING, program

URI = "untitled:program"
LINES = 4_000
LINE = LINES // 2 + 1  # counted from 0; the typing goes in front of an assignment
TYPED = "total=@ABS[v1-v2]*3;" * 10
AT_CURSOR = ("completion", "signatureHelp", "hover", "semanticTokens/full")


class Server:
    def __init__(self, riovm: str) -> None:
        self.process = subprocess.Popen([riovm, "lsp"], stdin=subprocess.PIPE,
                                        stdout=subprocess.PIPE)

    def exchange(self, method: str, params: dict[str, Any], is_request: bool) -> float:
        """Gives the milliseconds until the last byte of the next message, which is the answer."""
        assert self.process.stdin and self.process.stdout
        message: dict[str, Any] = {"method": method, "params": params}
        if is_request:
            message["id"] = 1
        body = json.dumps(message).encode()
        began = time.perf_counter()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()
        length = int(self.process.stdout.readline().split()[1])
        answer = self.process.stdout.read(length + 2)
        took = time.perf_counter() - began
        if "error" in json.loads(answer):
            sys.exit(answer.decode())
        return took * 1000


def type_into(riovm: str, text: str) -> dict[str, list[float]]:
    server = Server(riovm)
    server.exchange("initialize", {"initializationOptions": {"model": "host"}}, True)
    opened = {"uri": URI, "text": text}
    server.exchange("textDocument/didOpen", {"textDocument": opened}, False)
    times: dict[str, list[float]] = {name: [] for name in ("findings", *AT_CURSOR)}
    for column, key in enumerate(TYPED):
        at = {"line": LINE, "character": column}
        change = {"textDocument": {"uri": URI},
                  "contentChanges": [{"range": {"start": at, "end": at}, "text": key}]}
        times["findings"].append(server.exchange("textDocument/didChange", change, False))
        asked = {"textDocument": {"uri": URI}, "position": {**at, "character": column + 1}}
        for name in AT_CURSOR:
            times[name].append(server.exchange("textDocument/" + name, asked, True))
    server.process.communicate()
    return times


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    print("| Program | Findings | Completion | Signature | Hover | Semantic tokens |")
    print("|---|--:|--:|--:|--:|--:|")
    working = program(WORKING, LINES)
    for name, text in [("working", working),
                       ("20 mistakes", working.replace("SB", "sb", 10).replace("#log", "#lgo", 10)),
                       ("4 mistakes in 10 lines", program(BROKEN, LINES))]:
        cells = [f"{statistics.median(times):.1f} ({statistics.quantiles(times, n=20)[-1]:.1f})"
                 for times in type_into(sys.argv[1], text).values()]
        print(f"| {name} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
