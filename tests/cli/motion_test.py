"""`riovm run` with axes. At the factory SP, AC and DC, a move of n counts takes n/25000 + 0.098 s.
"""

import unittest

from command import CommandTest

DMC = ["--model", "DMC-4143"]


class MotionTest(CommandTest):
    def run_program(self, program, *options, **checks):
        return self.riovm("run", *DMC, *options, self.write("p.dmc", program), **checks)


class Options(MotionTest):
    def test_a_stage_has_a_home_to_find(self):
        self.assertEqual(self.run_program("HMA;BGA;AMA;MG _SCA,_TPA", "--machine", "stage"),
                         (" 10.0000 0.0000\n", ""))

    def test_a_machine_needs_axes_and_a_known_name(self):
        self.write("p.dmc", "EN")
        for command in "run", "repl", "serve":
            _, err = self.riovm(command, "--machine", "stage", "p.dmc", status=2)
            self.assertIn("the RIO-47142 has none", err)
            _, err = self.riovm(command, *DMC, "--machine", "lathe", "p.dmc", status=2)
            self.assertIn("none|stage, not `lathe`", err)

    def test_commands_are_sent_in_order_between_the_load_and_the_start(self):
        out, _ = self.run_program("#a;MG n;EN\n#b;WT 5;MG 7", "--send", "n=2",
                                  "--send", "n=n*3;MG n+10;MG 1", "--send", "XQ #b,1")
        self.assertEqual(out, " 16.0000\n 1.0000\n 6.0000\n 7.0000\n")

    def test_a_refused_command_ends_the_run(self):
        out, err = self.run_program("MG 1", "--send", "SB 999", "--send", "MG 2", status=1)
        self.assertEqual(out, "")
        self.assertRegex(err, r"^--send:1:\d+: error: .*6 Number out of range")
        self.assertEqual(err.count("error:"), 1)


class Endings(MotionTest):
    def test_the_run_goes_on_until_a_limit_starts_the_handler(self):
        program = '#a;JG -50000;BGA;EN\n#LIMSWI;AMA;MG "limit",_SCA;RE'
        self.assertEqual(self.run_program(program, "--machine", "stage"), ("limit 3.0000\n", ""))

    def test_a_jog_for_ever_is_stopped_like_a_program(self):
        _, err = self.run_program("JG 1000;BGA")
        self.assertIn("stopped after 1min of virtual time, with an axis still moving", err)
        self.assertRegex(err, r"axis A is at 599\d\d, and moving at 1000 counts/s")
        self.assertEqual(self.run_program("JG 1000;BGA", "--for", "1h"), ("", ""))

    def test_homing_for_ever_names_the_step_that_wires_a_switch(self):
        _, err = self.run_program("HMB;BGB;AMB")
        for words in "`axis B home 5000`", "waits for the motion of axis B", "at -25000 counts/s":
            self.assertIn(words, err)

    def test_a_wait_on_an_axis_at_rest_is_explained(self):
        _, err = self.run_program("PR 100;BGA;MF 5000")
        self.assertIn("nothing here will change", err)
        self.assertIn("Axis A is at rest at 100, with stop code 1", err)

    def test_open_limits_under_cn_1_come_with_a_fix(self):
        _, err = self.run_program("CN 1;WT 5;PR 100;BGA", status=1)
        self.assertRegex(err, r"fix: .*normally-closed")

    def test_a_failed_case_repeats_the_warning(self):
        self.write("s.scenario", 'model DMC-4143\nsend "HMA;BGA"\nexpect within 5s _SCA=10\n')
        self.assertIn("`axis A home 5000`", self.riovm("test", "s.scenario", status=1)[0])


if __name__ == "__main__":
    unittest.main()
