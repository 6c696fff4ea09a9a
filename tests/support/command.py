"""Runs the riovm command on files in a scratch folder."""

import os
import subprocess
import tempfile
import textwrap
import unittest
from pathlib import Path

RIOVM = os.path.abspath(os.environ["RIOVM"])
ROOT = Path(__file__).resolve().parents[2]


class CommandTest(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def write(self, name, content):
        """Bytes are written as they are. Text loses its common indentation and opening line end."""
        if isinstance(content, str):
            content = textwrap.dedent(content).lstrip("\n").encode()
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
        return name

    def read(self, name):
        return (self.folder / name).read_text()

    def riovm(self, *arguments, status=0, stdin=b"", **options):
        """Checks the exit status, and gives standard output and standard error."""
        done = subprocess.run([RIOVM, *map(str, arguments)], cwd=self.folder, input=stdin,
                              capture_output=True, timeout=120, **options)
        out, err = done.stdout.decode("latin-1"), done.stderr.decode("latin-1")
        self.assertEqual(done.returncode, status, out + err)
        self.assertNotIn("Sanitizer", err)
        return out, err

    def start(self, *arguments, **options):
        streams = dict(stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
        process = subprocess.Popen([RIOVM, *map(str, arguments)], cwd=self.folder,
                                   **{**streams, **options})
        self.addCleanup(process.__exit__, None, None, None)
        self.addCleanup(process.kill)
        return process
