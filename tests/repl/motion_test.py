"""Axes in the REPL."""

import re
import unittest

from command import CommandTest


class Axes(CommandTest):
    def repl(self, *lines, options=("--model", "DMC-4143", "--machine", "stage")):
        script = "".join(line + "\n" for line in lines)
        out, self.err = self.riovm("repl", *options, stdin=script.encode())
        return out

    def test_an_axis_moves_with_no_thread_and_io_shows_it(self):
        out = self.repl("JG -50000;PRB=6000;MOC;BG AB", ".wait 1s", ".io", ".wait 2s", ".io")
        # The ramp loses 50000^2 / (2 * 256000) = 4883 counts, and braking takes as many.
        self.assertRegex(out, r"A +moving +-451\d\d +-451\d\d +-50000 +clear +0 +0\n")
        self.assertRegex(out, r"A +at rest +-10[45]\d{3} +-10[45]\d{3} +0 +reverse +0 +3\n")
        self.assertRegex(out, r"B +at rest +6000 +6000 +0 +clear +1 +1\n")
        self.assertRegex(out, r"C +off ")

    def test_a_jam_and_the_abort_input(self):
        out = self.repl(".axis A jam", "PR 500;BGA", ".wait 1s", "MG _TEA", ".axis A free",
                        "JGB=1000;BGB", ".abort on", ".wait 10ms", "MG _SCB")
        self.assertEqual(out, " 500.0000\n 6.0000\n")

    def test_mistakes_are_explained(self):
        for line, words in ((".axis H jam", "no axis H"), (".axis A wobble", "`axis AXIS jam`"),
                            (".axis A limits 5 1", "reverse limit comes first"),
                            (".abort now", ".abort on"),
                            (".model RIO-47142\n.abort on", "has no axes")):
            self.assertIn(words, self.repl(line))
        self.repl("PR 5;BGA")
        self.assertIn("the axes never moved", self.err)
        self.assertIn("`axis A home 5000`", self.repl("HMA;BGA", options=("--model", "DMC-4143")))

    def test_back_replays_what_was_done_to_the_machine(self):
        out = self.repl("#a", "PR 8000;BGA;AMA", "n=1", "JGB=1000;BGB", "\\", "XQ", ".wait 100ms",
                        ".axis A jam", ".wait 1s", ".abort on", ".wait 1s", ".back",
                        "MG _RPA,_RPB,_AB,_TPA<2000")
        self.assertTrue(out.endswith(" 8000.0000 0.0000 1.0000 1.0000\n"), out)

    def test_a_lesson_brings_its_machine_and_the_next_takes_it_away(self):
        solution = self.repl(".learn 15", ".solution", options=()).split(".solution.\n")[-1]
        out = self.repl(".learn 15", solution + "\\", "XQ", ".wait 10s", ".learn 1", options=())
        self.assertEqual(re.findall(r"fresh \S+|Passed|^ready", out, re.M),
                         ["fresh DMC-4143,", "Passed", "ready", "fresh RIO-47142."])

    def test_motion_has_a_list_of_its_own(self):
        commands, motion = (re.findall(r"^  (\S+)", self.riovm("help", topic)[0], re.M)
                            for topic in ("commands", "motion"))
        self.assertEqual([name in commands for name in ("SB", "BG")], [True, False])
        self.assertEqual([name in motion for name in ("SB", "BG", "_BG", "_LF")],
                         [False, True, False, True])


if __name__ == "__main__":
    unittest.main()
