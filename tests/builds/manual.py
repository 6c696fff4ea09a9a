"""Holds the installed man page and completions to what --help says: manual.py PREFIX"""

import os
import pty
import re
import subprocess
import sys
import unittest
from pathlib import Path

PREFIX = Path(sys.argv.pop())


def output(*command):
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


COMMANDS = re.findall(r"^  (\w+)  ", output(PREFIX / "bin/riovm", "--help"), re.M)
OPTIONS = {
    name: {*re.findall(r"^  (?:-\w, )?(--[\w-]+)", output(PREFIX / "bin/riovm", name, "--help"), re.M)}
    for name in COMMANDS}


def bash(line):
    script = '. "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _riovm; echo "${COMPREPLY[*]}"'
    completion = PREFIX / "share/bash-completion/completions/riovm"
    return set(output("bash", "-c", script, completion, *line.split(" ")).split())


def zsh(line):
    """Types the line and a tab at a real shell, and gives the words that it then shows."""
    folder = next(PREFIX.glob("share/zsh/*/_riovm")).parent
    child, terminal = pty.fork()
    if child == 0:
        os.execvpe("zsh", ["zsh", "-f"], {**os.environ, "TERM": "vt100", "LINES": "500"})
    os.write(terminal, f"fpath=({folder} $fpath); autoload compinit; compinit -D -u; bindkey -e; "
                       "unsetopt list_ambiguous; print REA''DY\n".encode())

    def read_until(mark):
        shown = b""
        while mark not in shown:
            shown += os.read(terminal, 65536)
        return shown.decode()

    read_until(b"READY")
    os.write(terminal, f"{line}\t\x15print DO''NE\n".encode())
    shown = read_until(b"DONE")
    os.close(terminal)
    os.waitpid(child, 0)
    return set(re.findall(r"[\w-]+", re.sub(r"\x1b\[[\d;?]*\w", "", shown)))


class Manual(unittest.TestCase):
    def test_the_man_page_has_every_option_of_every_command(self):
        done = subprocess.run(["groff", "-man", "-Tascii", "-ww", "-P-cbou",
                               PREFIX / "share/man/man1/riovm.1"], capture_output=True, text=True)
        self.assertEqual(done.stderr, "")
        _, *parts = re.split(r"^   riovm (\w+)", done.stdout, flags=re.M)
        self.assertEqual(parts[::2], COMMANDS)
        self.assertIn("--strict", OPTIONS["check"])
        for name, text in zip(parts[::2], parts[1::2]):
            self.assertLessEqual(OPTIONS[name], set(re.findall(r"--[\w-]+", text)), name)

    def test_both_shells_complete_commands_options_and_values(self):
        for complete in bash, zsh:
            with self.subTest(complete.__name__):
                self.assertLessEqual(set(COMMANDS), complete("riovm "))
                for name in COMMANDS:
                    self.assertLessEqual(OPTIONS[name], complete(f"riovm {name} --"), name)
                self.assertLessEqual({"json", "sarif"}, complete("riovm check --format "))
                self.assertLessEqual({"RIO-47200", "RIO-47202"}, complete("riovm run --model RIO-472"))
                self.assertIn("unset-array", complete("riovm check --explain unset-"))


unittest.main()
