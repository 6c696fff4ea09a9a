"""The serial port, through socat and through a plain open of the link."""

import os
import select
import subprocess
import unittest

from serving import PATIENCE, ServerTest, until


def read_until(descriptor, ending):
    data = b""
    while not data.endswith(ending):
        assert select.select([descriptor], [], [], PATIENCE)[0], f"nothing came after {data!r}"
        data += os.read(descriptor, 4096)
    return data


class SerialTest(ServerTest):
    def setUp(self):
        super().setUp()
        self.link = self.folder / "rio"
        self.server = self.serve("--pty", "rio")
        self.host = self.server.connect()

    def socat(self):
        socat = subprocess.Popen(["socat", "-", f"{self.link},rawer,b115200"], bufsize=0,
                                 stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.addCleanup(socat.__exit__, None, None, None)
        self.addCleanup(socat.terminate)

        def ask(line, ending=b":"):
            socat.stdin.write(line)
            return read_until(socat.stdout.fileno(), ending)

        return ask

    def open(self):
        port = open(self.link, "r+b", buffering=0, opener=lambda p, f: os.open(p, f | os.O_NOCTTY))
        self.addCleanup(port.close)
        return port

    def test_echo_is_on_until_eo_0(self):
        ask = self.socat()
        self.assertRegex(ask(b"WH\r"), rb"^WH\r\n?RS232\r\n:$")
        self.assertRegex(ask(b"EO 0\r"), rb"^EO 0\r\n?:$")
        self.assertEqual(ask(b"MG _WH\r"), b" -1.0000\r\n:")

    def test_in_reads_the_port(self):
        ask = self.socat()
        ask(b"EO 0\r")
        self.host.run('IN "Speed?",v / MG v*2 / EN')
        self.assertIn(b"Speed?", ask(b"", (b"?", b"\n")))
        self.assertIn(b" 42.0000\r\n", ask(b"21\r", b"0\r\n"))

    def test_a_long_program_goes_down_and_comes_back(self):
        ask = self.socat()
        ask(b"EO 0\r")
        text = b"".join(b"' line %03d of a program that is long\r" % n for n in range(400))
        ask(b"DL\r" + text + b"\\", b"::")
        self.assertEqual(ask(b"UL\r", b"\x1a:"), text.replace(b"\r", b"\r\n") + b"\x1a:")

    def test_what_was_sent_to_nobody_is_lost(self):
        self.host.do('MG {P1}"early"')
        with self.open() as port:
            port.write(b"EO 0\r")
            self.assertNotIn(b"early", read_until(port.fileno(), b":"))
            self.host.do('MG {P1}"unread"')
        self.host.do("", "")
        with self.open() as port:
            port.write(b"MG 1\r")
            self.assertEqual(read_until(port.fileno(), b":"), b" 1.0000\r\n:")

    def test_a_client_that_never_reads_does_not_stall_the_program(self):
        self.open()
        self.host.do("n=0")
        self.host.run('#a;n=n+1 / MG "0123456789012345678901234567890123" / JP#a')
        self.host.wait_for("n>4000")

    def test_the_link_is_removed_and_no_other_file_is_replaced(self):
        options = "serve", *self.server.FREE_PORTS, "--pty"
        self.assertIn("File exists", self.riovm(*options, "rio", status=2)[1])
        self.assertIn("File exists", self.riovm(*options, self.write("notes", "mine"), status=2)[1])
        self.assertEqual((self.link.is_symlink(), self.read("notes")), (True, "mine"))
        self.server.stop()
        self.assertFalse(self.link.is_symlink())

    def test_the_link_of_a_server_that_was_killed_is_replaced(self):
        killed = self.start("serve", *self.server.FREE_PORTS, "--pty", "left")
        until((self.folder / "left").is_symlink)
        killed.kill()
        killed.wait()
        self.assertIn("left", self.serve("--pty", "left").banner)


unittest.main()
