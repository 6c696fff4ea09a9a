"""The REPL and `riovm test` against a controller that is reached over the network."""

import os
import signal
import unittest

from command import ROOT
from serving import HOST, ServerTest, until

OWN_PROGRAM = "#AUTO\n'the owner's\n#L;WT 5;JP #L\n"


class RemoteTest(ServerTest):
    def setUp(self):
        super().setUp()
        self.server = self.serve("--flash", "unit.flash", self.write("own.dmc", OWN_PROGRAM))
        self.url = f"galil://{HOST}:{self.server.port}"
        self.client = self.server.connect()


class Connect(RemoteTest):
    def repl(self, script, **options):
        return self.riovm("repl", "--connect", self.url, stdin=script.encode(), **options)[0]

    def test_lines_act_on_it_and_are_explained(self):
        self.client.do("level=2.5")
        out = self.repl("SB 3\nlevel*2\nsb1\nTC\n1+2*3\n.io\n.step\n.explain level\n")
        self.assertEqual(self.client.value("@OUT[3]"), 1)
        self.assertRegex(out, r"(?s)^ 5.0000\n\?\n.*upper case.*\n ?1\n 9.0000\n.*\[precedence\]")
        self.assertIn("DO   [0] [0] [0] [1]", out)
        self.assertIn(".step works only on a simulated", out)
        self.assertIn("only on numbers", out)

    def test_programs_go_both_ways_and_messages_come(self):
        out = self.repl('.save copy.dmc\n#A;MG "new"\n\\\nHX\n.load\nXQ\n.wait 1s\nMG 1\n')
        self.assertEqual(self.read("copy.dmc"), OWN_PROGRAM)
        self.assertRegex(out, r"(?s)did not take.*Downloaded 1 line.*\nnew\n")

    def test_an_absent_controller(self):
        self.server.stop()
        self.repl("MG 1\n", status=3)

    def test_a_script_ends_when_the_controller_goes(self):
        process = self.start("repl", "--connect", self.url)
        process.stdin.write(b"SB 1\n")
        process.stdin.flush()
        until(lambda: self.client.value("@OUT[1]"))
        self.server.stop()
        out, _ = process.communicate(b"SB 2\n1+1\n", timeout=60)
        self.assertEqual(process.returncode, 3)
        self.assertIn(self.url.encode(), out)
        self.assertNotIn(b"2.0000", out)

    def test_the_simulator_drives_it_through_io(self):
        self.server.drive(DI2=0)
        script = b"#A;OB 5,@IN[2]=0\n\\\nXQ\n.wait 100ms\n.back\n"
        out, _ = self.riovm("repl", "--io", self.url, stdin=script)
        self.assertEqual(self.client.value("@OUT[5]"), 1)
        self.assertIn(".back does not work with real devices", out)


class TestOn(RemoteTest):
    def on(self, *arguments, **options):
        environment = {**os.environ, "TMPDIR": str(self.folder)}
        return self.riovm("test", "--on", self.url, *arguments, env=environment, **options)

    def assertGivenBack(self):
        self.assertEqual(self.client.ask("UL"), OWN_PROGRAM.replace("\n", "\r\n").encode() + b"\x1a:")
        self.assertEqual(self.client.value("_OP0"), 0)
        self.assertEqual([path.name for path in self.folder.glob("riovm-*")], [])
        self.assertFalse((self.folder / "unit.flash").exists())

    def test_it_needs_a_yes(self):
        self.write("s.scenario", 'send "SB 1"\n')
        for answer in b"", b"no\n", b"y\n":
            _, err = self.on("s.scenario", stdin=answer, status=2)
            self.assertIn("replace the program", err)
            self.assertEqual((self.client.value("_OP0"), self.client.value("_HX0") > 0), (0, True))
        self.assertIn("1 passed", self.on("s.scenario", stdin=b"yes\n")[0])
        self.assertGivenBack()

    def test_each_difference_is_reported(self):
        self.write("s.scenario", """
            case reply
            send "MG 1+2*3"
            expect reply " 7.0000"
            case message
            program <<
            SB 1;MG "b"
            >>
            expect message "a"
            case error
            send "SB 99"
            expect error 1
            case fresh
            expect @OUT[1]=0
            case wired
            expect @IN[4]=1
            """)
        self.server.drive(DI4=0)
        out, _ = self.on("--yes", "s.scenario", status=1)
        for words in 'found " 9.0000"', 'found "b"', "found error 6", ": wired", "1 passed, 4 failed":
            self.assertIn(words, out)
        self.assertGivenBack()

    def test_what_could_do_harm_or_needs_a_stimulus_is_skipped(self):
        cases = ['send "BP"', 'send "SB1; BN"', "program <<\n#A;JP #A\n#B;\tBV\n>>", 'send "RS"',
                 r'send "\x12\x13"', r'send "SB1\rBP"', 'send "DH 0"', "set DI1 0", "wait 2min",
                 "program <<\nB`\nP\n>>", "model RIO-47100\nexpect _DM=400", "expect TIME=0",
                 "expect _ED1=-1", 'send "MG {^255}"\nexpect reply "\\xFF"']
        self.write("s.scenario", "".join(f"case c\n{steps}\n" for steps in cases + ["expect 1"]))
        out, _ = self.on("--yes", "-v", "--junit", "r.xml", "s.scenario")
        self.assertIn(f"1 passed, 0 failed, {len(cases)} skipped", out)
        self.assertEqual(self.read("r.xml").count("<skipped"), len(cases))
        self.assertGivenBack()

    def test_ctrl_c_puts_the_program_back(self):
        self.write("s.scenario", "program <<\nSB 1\n>>\nwait 50s\n")
        process = self.start("test", "--on", self.url, "--yes", "s.scenario",
                             env={**os.environ, "TMPDIR": str(self.folder)})
        until(lambda: self.client.value("@OUT[1]"))
        process.send_signal(signal.SIGINT)
        process.communicate(timeout=60)
        self.assertEqual(process.returncode, 130)
        self.assertGivenBack()

    def test_conformance_cases_find_no_difference(self):
        out, _ = self.on("--yes", *(ROOT / f"conformance/{name}.scenario" for name in ["flow", "flash"]))
        self.assertRegex(out, r"\b[1-9]\d passed, 0 failed, \d+ skipped")
        self.assertGivenBack()


if __name__ == "__main__":
    unittest.main()
