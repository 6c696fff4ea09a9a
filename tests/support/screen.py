"""A pseudo-terminal, and what a terminal emulator shows of it."""

import fcntl
import os
import pty
import select
import struct
import termios
import time

import pyte

COLUMNS = 80


class Screen:
    """Mixed into a test case."""

    def open_screen(self, rows, patience):
        """Gives the options of Popen that make it a process's controlling terminal. `patience` is
        the seconds that `until` allows."""
        self.ours, self.theirs = pty.openpty()
        self.addCleanup(os.close, self.ours)
        self.addCleanup(os.close, self.theirs)
        fcntl.ioctl(self.ours, termios.TIOCSWINSZ, struct.pack("4H", rows, COLUMNS, 0, 0))
        self.screen = pyte.Screen(COLUMNS, rows)
        self.stream, self.raw = pyte.ByteStream(self.screen), b""
        self.patience = patience
        return dict(stdin=self.theirs, stdout=self.theirs, stderr=self.theirs,
                    start_new_session=True,
                    preexec_fn=lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0))

    def lines(self):
        return [line.rstrip() for line in self.screen.display[:self.screen.cursor.y + 1]]

    def until(self, condition):
        deadline = time.monotonic() + self.patience
        while not condition():
            self.assertLess(time.monotonic(), deadline, "\n" + "\n".join(self.lines()))
            if select.select([self.ours], [], [], 0.05)[0]:
                chunk = os.read(self.ours, 65536)
                self.raw += chunk
                self.stream.feed(chunk)

    def see(self, *words):
        self.until(lambda: all(word in "\n".join(self.lines()) for word in words))

    def see_prompt(self, *last_lines):
        self.until(lambda: self.lines()[-len(last_lines):] == list(last_lines))
