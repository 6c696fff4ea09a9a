"""`riovm run` with axes. At the factory SP, AC and DC, a move of n counts takes n/25000 + 0.098 s.
"""

import math
import re
import unittest
import xml.etree.ElementTree as xml

from command import ROOT, CommandTest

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

    def test_start_overrides_a_sent_xq(self):
        out, _ = self.run_program("#a;MG 1;EN\n#b;MG 2", "--send", "XQ #a", "--start", "b")
        self.assertEqual(out, " 2.0000\n")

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


class Pictures(MotionTest):
    def texts(self, name):
        return [each.text for each in xml.parse(self.folder / name).findall("{*}text")]

    def wave(self, name):
        """Gives (seconds, value) for each change in w.vcd."""
        head, changes = self.read("w.vcd").split("$enddefinitions")
        code = re.search(rf"(\S+) {name} \$end", head)[1]
        found = []
        for stamp in changes.split("#")[1:]:
            values = re.findall(rf"^r(\S+) {code}$", stamp, re.M)
            found += [(int(stamp.split()[0]) / 1e6, float(value)) for value in values]
        return found

    def path(self):
        points = xml.parse(self.folder / "xy.svg").find("{*}polyline").get("points")
        return [tuple(map(float, point.split(","))) for point in points.split()]

    def test_a_move_that_outlasts_its_program_is_sampled_to_its_end(self):
        self.run_program("WT 5000;PRB=10000;BGB", "--vcd", "w.vcd", "--show", "_TPB")
        position, speed = self.wave("B_position"), self.wave("B_speed")
        self.assertEqual((position[-1][1], speed[-1][1]), (10000, 0))
        self.assertEqual(max(value for _, value in speed), 25000)
        ramp = [(time, value) for time, value in speed if 5 < time < 5.09]
        self.assertGreater(len(ramp), 80)
        for time, value in ramp:
            self.assertAlmostEqual(value, (time - 5) * 256000, delta=600)
        self.assertEqual(self.wave("_TPB")[-1][1], 10000)
        self.assertGreater(len(self.wave("_TPB")), 450)
        self.assertEqual(self.wave("A_position"), [(0, 0)])
        self.assertAlmostEqual(int(self.read("w.vcd").split("#")[-1].split()[0]), 5498e3, delta=8e3)

    def test_a_pushed_motor_is_seen_to_spring_back(self):
        self.write("s.scenario", "axis A motor\nwait 2s\naxis A push 100\nwait 2s\n")
        self.run_program("EN", "--scenario", "s.scenario", "--vcd", "w.vcd")
        error = [value for _, value in self.wave("A_error")]
        self.assertLess(min(error), -90)
        self.assertLess(abs(error[-1]), 3)

    def test_the_plot_has_only_the_axes_that_moved(self):
        self.run_program("MTC=2;PRC=1000;BGC", "--plot", "p.svg")
        labels = [text for text in self.texts("p.svg") if re.match("[A-H] ", text)]
        self.assertEqual(labels, ["C position", "C speed"])

    def test_sampling_does_not_hide_that_a_program_is_stuck(self):
        _, err = self.run_program("PR 100;BGA\n#a;JP #a,@IN[1]=1", "--plot", "p.svg")
        self.assertIn("nothing here will change", err)

    def test_a_circle_is_round_and_starts_at_the_mark(self):
        self.run_program("VM BD;CR 5000,0,360;VE;BGS", "--xy", "xy.svg")
        xs, ys = zip(*self.path())
        middle = ((min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2)
        for point in self.path():
            self.assertAlmostEqual(math.dist(point, middle), xs[0] - middle[0], delta=1)
        self.assertLess(ys[5], ys[0], "anticlockwise from the right is up")
        mark = xml.parse(self.folder / "xy.svg").find("{*}circle")
        self.assertEqual((float(mark.get("cx")), float(mark.get("cy"))), self.path()[0])
        self.assertLess({"axis B (counts)", "axis D (counts)", "start"}, set(self.texts("xy.svg")))

    def test_the_axes_of_a_path_can_be_chosen(self):
        self.run_program("PR 1000,9000,2000;BG ABC", "--xy", "xy.svg", "--xy-axes", "CA")
        (left, bottom), *_, (right, top) = self.path()
        self.assertAlmostEqual((right - left) / (bottom - top), 2, places=2)

    def test_a_long_path_is_thinned_and_no_path_is_still_drawn(self):
        self.run_program("JG 20000,10000;BG AB", "--for", "70s", "--xy", "xy.svg")
        self.assertIn("p.dmc", self.texts("xy.svg"))
        (left, bottom), *_, (right, top) = self.path()
        self.assertAlmostEqual((right - left) / (bottom - top), 2, places=2)
        self.run_program("EN", "--xy", "xy.svg")
        self.assertEqual(len(set(self.path())), 1)

    def test_a_path_too_long_to_keep_says_where_it_was_cut(self):
        program = "AC 900000;DC 900000\n#a;PR 200;BGA;AMA;PR -200;BGA;AMA;JP #a"
        self.run_program(program, "--for", "100s", "--xy", "xy.svg")
        self.assertRegex(self.texts("xy.svg")[0], r"^p.dmc, the first [\d.]+")

    def test_wrong_uses_of_xy(self):
        for words, *options in (
                ("needs --xy", "--xy-axes", "AB"), ("end in .svg", "--xy", "a.png"),
                ("not `AA`", "--xy", "a.svg", "--xy-axes", "AA"),
                ("no axis H", "--xy", "a.svg", "--xy-axes", "AH"),
                ("RIO-47142 has 0", "--xy", "a.svg", "--model", "RIO-47142"),
                ("write over p.dmc", "--xy", "p.dmc"),
                ("write over a.svg", "--xy", "a.svg", "--plot", "a.svg")):
            self.assertIn(words, self.run_program("EN", *options, status=2)[1])

    def test_the_picture_in_the_readme_is_what_its_command_draws(self):
        (self.folder / "examples").symlink_to(ROOT / "examples")
        (self.folder / "docs").mkdir()
        command = re.search(r"^riovm (run .* --plot (docs/\S+))$", (ROOT / "README.md").read_text(),
                            re.M)
        self.riovm(*command[1].split())
        self.assertTrue(self.read(command[2]) == (ROOT / command[2]).read_text(),
                        "draw it again: " + command[0])


if __name__ == "__main__":
    unittest.main()
