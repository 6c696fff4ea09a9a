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
    """Types the line at a real shell, with a tab that inserts every match, and then prints it."""
    folder = next(PREFIX.glob("share/zsh/*/_riovm")).parent
    child, terminal = pty.fork()
    if child == 0:
        os.execvpe("zsh", ["zsh", "-f"], {**os.environ, "TERM": "vt100"})
    os.write(terminal, (f"fpath=({folder} $fpath); autoload compinit; bindkey -e\n"
                        f"compinit -C -u -d {PREFIX}/zcompdump\n"
                        "every() { compstate[insert]=all }; comppostfuncs=(every)\n"
                        f"{line}\t\x01print STA''RT \x05 E''ND\n").encode())
    shown = b""
    while not (found := re.search(rb"START (.*) END", shown)):
        shown += os.read(terminal, 65536)
    os.close(terminal)
    os.waitpid(child, 0)
    return {word.rstrip("=") for word in found[1].decode().split()}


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
