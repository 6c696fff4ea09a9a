"""`riovm download` and `riovm upload`, against `riovm serve`."""
import unittest

from emulators.galil import Galil
from serving import HOST, ServerTest

PROGRAM = 'REM dropped\r\n#AUTO\r\n\r\nMG "a?:é"\r\n#wait;WT 5;JP #wait\r\n'.encode()
SENT = "#AUTO\n'\nMG \"a?:é\"\n#wait;WT 5;JP #wait\n".encode().decode("latin-1")


class OverTcp(ServerTest):
    def setUp(self):
        super().setUp()
        self.server = self.serve("--model", "RIO-47100", "--pty", "rio")
        self.write("a.dmc", PROGRAM)

    @property
    def url(self):
        return f"galil://{HOST}:{self.server.port}?timeout=10000"

    def command(self, line):
        return self.server.api("command", {"command": line})["reply"]

    def upload(self):
        return self.riovm("upload", self.url)[0]

    def test_a_program_goes_there_and_back_and_is_burned_only_on_request(self):
        self.assertEqual(self.upload(), "")
        self.assertIn("4 lines sent to the RIO47100", self.riovm("download", self.url, "a.dmc")[0])
        self.assertEqual((self.upload(), self.command("MG_XQ0")), (SENT, " -1.0000\r\n:"))
        self.command("RS")
        self.assertEqual(self.upload(), "")
        self.riovm("download", "--burn", self.url, "a.dmc")
        self.command("RS")
        self.assertEqual(self.upload(), SENT)

    def test_it_is_checked_for_the_model_that_is_there(self):
        self.write("bad.dmc", "XQ #a,1\n#a;SB 20\n")
        self.assertRegex(self.riovm("download", self.url, "bad.dmc", status=1)[1],
                         r"(?s)bad.dmc:2:.*error.*RIO-47100.*nothing was sent")
        self.assertEqual(self.upload(), "")
        self.riovm("download", "--force", self.url, "bad.dmc")
        self.assertIn("SB 20", self.upload())

    def test_a_running_program_is_replaced_only_with_halt(self):
        self.server.connect().run("#old;WT5;JP#old")
        self.write("b.dmc", "SB 1\nEN\n")
        self.assertIn("--halt", self.riovm("download", self.url, "b.dmc", status=3)[1])
        self.assertEqual(self.upload(), "#old;WT5;JP#old\n")
        self.riovm("download", "--halt", self.url, "b.dmc")
        self.assertEqual((self.upload(), self.command("MG@OUT[1]")), ("SB 1\nEN\n", " 0.0000\r\n:"))

    def test_a_locked_program_is_refused_with_the_reason(self):
        self.command("PW abc,abc")
        self.command("\x0c\x0b abc,1")
        self.assertIn("106", self.riovm("upload", self.url, status=3)[1])


class OverSerial(OverTcp):
    @property
    def url(self):
        return f"galil+serial://{self.folder}/rio?timeout=10000"


class Forgetful(Galil):
    def connect(self, send):
        pass_on = super().connect(send)
        return lambda data: pass_on(data.replace(b"WT 5", b"WT 6"))


class FailureTest(ServerTest):
    def test_a_program_that_reads_back_differently_is_not_burned(self):
        device = Forgetful()
        self.addCleanup(device.close)
        _, err = self.riovm("download", "--burn", device.url + "?timeout=10000",
                            self.write("a.dmc", PROGRAM), status=3)
        self.assertIn("line 3 reads back differently", err)
        device.command("RS")
        self.assertEqual(device.server.api("program")["lines"], [])

    def test_halt_is_suggested_for_the_cause_and_not_for_a_word(self):
        _, err = self.riovm("download", "--force", f"galil+serial://{self.locked('running')}",
                            self.write("a.dmc", PROGRAM), status=3)
        self.assertIn("106", err)
        self.assertNotIn("--halt", err)

    def locked(self, link):
        server = self.serve("--pty", link)
        for line in "PW abc,abc", "\x0c\x0b abc,1":
            server.api("command", {"command": line})
        return f"{self.folder}/{link}?timeout=10000"

    def test_a_controller_that_does_not_answer(self):
        _, port = self.listen()
        out, err = self.riovm("upload", f"galil://{HOST}:{port}?timeout=20", status=3)
        self.assertEqual((out, err), ("", f"riovm: galil://{HOST}:{port}: no answer within 20 ms\n"))
        self.assertIn("galil://HOST", self.riovm("upload", f"modbus://{HOST}:{port}", status=2)[1])


unittest.main()
