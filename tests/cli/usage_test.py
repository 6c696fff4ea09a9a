import re
import subprocess
import unittest

from command import RIOVM, CommandTest


class Usage(CommandTest):
    def test_version(self):
        self.assertRegex(self.riovm("--version")[0], r"^riovm \d+\.\d+\.\d+\n$")

    def test_every_command_has_help_with_examples(self):
        names = re.findall(r"^  (\w+)  ", self.riovm("--help")[0], re.M)
        self.assertLessEqual({"run", "test", "disasm"}, set(names))
        for name in names:
            with self.subTest(name):
                text, _ = self.riovm(name, "--help")
                self.assertTrue(text.startswith(f"usage: riovm {name}"))
                self.assertIn("\nExamples:\n", text)

    def test_wrong_usage_is_named(self):
        self.write("a.dmc", "EN\n")
        for arguments, words in [
            (["frob"], "no command `frob`"),
            (["a.dmc"], "riovm run a.dmc"),
            (["run"], "needs a FILE"),
            (["run", "a.dmc", "b.dmc"], "`b.dmc` is one argument too many"),
            (["run", "--fast", "a.dmc"], "no option --fast"),
            (["run", "a.dmc", "--for"], "--for needs its TIME"),
            (["run", "--raw=1", "a.dmc"], "--raw takes no value"),
            (["run", "--for", "10", "a.dmc"], "not `10`"),
            (["run", "--for", "-1s", "a.dmc"], "not `-1s`"),
            (["run", "--for", "99999999999999999999h", "a.dmc"], "takes a time"),
            (["run", "--command-time", "0", "a.dmc"], "from 1ns to 1s"),
            (["run", "--model", "RIO-1", "a.dmc"], "RIO-47200"),
            (["run", "--model", "rio-47100-PWM-RTC-DIN", "a.dmc"], "RIO-47100-PWM has no option -RTC"),
            (["run", "--plot", "a.png", "a.dmc"], "writes SVG"),
            (["run", "--show", "x", "a.dmc"], "needs --vcd or --plot"),
            (["run", "gone.dmc"], "cannot read gone.dmc"),
            (["run", "."], "Is a directory"),
            (["test", "--shake", "x", "."], "takes a number"),
            (["test", "."], "no .scenario file in ."),
        ]:
            with self.subTest(arguments):
                out, err = self.riovm(*arguments, status=2)
                self.assertIn(words, err)
                self.assertEqual(out, "")

    def test_a_file_past_the_limit_is_refused(self):
        with open(self.folder / "big.dmc", "wb") as big:
            big.truncate(1 << 31)
        self.assertIn("32 MiB", self.riovm("run", "big.dmc", status=2)[1])

    def test_an_output_never_replaces_a_source(self):
        self.write("a.txt", "EN\n")
        self.write("b.scenario", "wait 1s\n")
        self.riovm("run", "--vcd", "./a.txt", "a.txt", status=2)
        self.riovm("test", "--junit", "b.scenario", "b.scenario", status=2)
        self.assertEqual((self.read("a.txt"), self.read("b.scenario")), ("EN\n", "wait 1s\n"))

    def test_a_full_disk_is_reported(self):
        self.write("a.dmc", "#A;MG 1;JP #A\n")
        with open("/dev/full", "wb") as full:
            done = subprocess.run([RIOVM, "run", "--for", "forever", self.folder / "a.dmc"],
                                  stdout=full, stderr=subprocess.PIPE, timeout=60)
        self.assertEqual(done.returncode, 2)
        self.assertIn(b"cannot write to standard output", done.stderr)

    def test_disasm_lists_each_line_and_runs_nothing(self):
        out, _ = self.riovm("disasm", "-", stdin=b"#A\nx=6*7\nMG x\n")
        self.assertRegex(out, r"(?s)x=6\*7.*\n.*MG x")
        self.assertNotIn("42.0000", out)
        self.assertIn("(61 ", self.riovm("disasm", "-", stdin=b"#A\n#A\n", status=1)[1])


if __name__ == "__main__":
    unittest.main()
