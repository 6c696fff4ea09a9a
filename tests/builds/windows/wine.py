"""riovm.exe under Wine. $RIOVM runs it, and $WINEPREFIX is the tests' own."""

import os
import signal
import subprocess
from pathlib import Path

from command import CommandTest

PREFIX = Path(os.environ["WINEPREFIX"])

# Wine passes SIGINT on as Ctrl-C, but dies of SIGTERM.
subprocess.Popen.terminate = lambda process: process.send_signal(signal.SIGINT)


def link_device(test, name, target):
    """Gives Wine a drive such as `p:`, or a port such as `com40`, for as long as the test."""
    link = PREFIX / "dosdevices" / name
    link.symlink_to(target)
    test.addCleanup(link.unlink)


class WindowsTest(CommandTest):
    """The scratch folder is the drive P:, and the current folder."""

    def setUp(self):
        super().setUp()
        link_device(self, "p:", self.folder)

    def riovm(self, *arguments, **options):
        streams = super().riovm(*arguments, **options)
        return tuple(each.encode("latin-1").decode() for each in streams)

    def helper(self, *arguments):
        """Starts helper.c, and waits until it has done its work."""
        process = subprocess.Popen(["wine", os.environ["HELPER"], *arguments], cwd=self.folder,
                                   stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.addCleanup(process.__exit__, None, None, None)
        self.addCleanup(process.kill)
        self.assertEqual(process.stdout.readline().strip(), b"done")
        return process
