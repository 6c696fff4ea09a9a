"""`riovm prove` as its users meet it."""

import re
import shutil
import unittest

from command import ROOT, CommandTest

PROVED, VIOLATED, REFUSED, UNDECIDED = 0, 1, 2, 4


class ProofTest(CommandTest):
    def prove(self, program, steps, status, *options):
        self.write("p.dmc", program)
        self.write("p.scenario", "program p.dmc\n" + steps + "\n")
        return self.judge("p.scenario", status, *options)

    def judge(self, scenario, status, *options):
        """A violation's story must also fail under plain `riovm test`."""
        out, err = self.riovm("prove", "--out", "story.scenario", *options, scenario, status=status)
        if status == VIOLATED:
            failure, _ = self.riovm("test", "story.scenario", status=1)
            self.assertIn(re.search(r": error: .*", out).group(), failure)
        return out, err


class Examples(ProofTest):
    def setUp(self):
        super().setUp()
        shutil.copytree(ROOT / "examples", self.folder / "e")

    def test_the_race_is_found_and_told(self):
        out, _ = self.judge("e/race-proof.scenario", VIOLATED)
        self.assertRegex(out, r"thread 1  e/race.dmc:17: theirs=total\+1")
        self.assertRegex(out, r"us  input DI0 goes to 0")
        self.assertIn('program "e/race.dmc"', self.read("story.scenario"))
        self.riovm("run", "--scenario", "story.scenario", "--plot", "s.svg", status=1)
        self.assertIn("DI1", self.read("s.svg"))

    def check_mutants(self, name, scenario, mutations):
        _, warnings = self.judge(f"e/{scenario}.scenario", PROVED, "--time-limit", "100s")
        self.assertEqual(warnings, "")
        sound = self.read(f"e/{name}.dmc")
        for old, new in mutations:
            with self.subTest(old=old, new=new):
                self.assertEqual(sound.count(old), 1)
                self.write(f"e/{name}.dmc", sound.replace(old, new))
                self.judge(f"e/{scenario}.scenario", VIOLATED, "--time-limit", "100s")

    def test_the_shutter(self):
        self.check_mutants("shutter", "shutter", [
            ("CB 1;SB 0", "SB 0;CB 1"), ("OB 1,@IN[1]=1", "SB 1"), ("WT 10", "WT 50")])

    def test_the_traffic_light(self):
        self.check_mutants("traffic", "traffic-proof", [
            ("CB green;SB amber", "SB amber;CB green"), ("flashes<5", "flashes<7"),
            ("JP #flash,flashes<5", "JP #flash")])

    def test_the_conveyor(self):
        self.check_mutants("conveyor", "conveyor-proof", [
            ("CB 0;SB 1", "SB 1;CB 0"), ("II 0,0,-1\n", ""), ("CB 1\nZS", "ZS")])

    def test_the_lift_station(self):
        self.check_mutants("lift-station", "lift-station-proof", [
            ("|(@IN[0]=1)", ""), ("WT 100", "WT 250"), ("OB 1-lead", "OB lead")])

    def test_plain_tests_pass_over_proofs(self):
        _, err = self.riovm("test", "e/shutter.scenario", status=REFUSED)
        self.assertIn("riovm prove", err)
        out, _ = self.riovm("test", "--shake", 3, "e/shutter.scenario", "e/traffic.scenario")
        self.assertIn("2 passed, 0 failed, 1 skipped", out)


class Verdicts(ProofTest):
    def test_splitting_a_line_lets_another_thread_in(self):
        program = ("#AUTO\nXQ #b,1\n#a\nAI -0;OB 0,@OUT[1]=0;AI 0;CB 0;JP #a\n"
                   "#b\nAI -1;x=(@OUT[0]=0);OB 1,x;AI 1;CB 1;JP #b\n")
        steps = "free DI0,DI1\nnever (DO0=1)&(DO1=1)"
        self.prove(program, steps, PROVED)
        self.prove(program.replace(";OB 1,x", "\nOB 1,x"), steps, VIOLATED)

    def test_an_input_may_change_between_two_commands_of_a_line(self):
        self.prove("#A;CB 0;CB 1;OB 0,@IN[0];OB 1,@IN[0]=0;JP #A\n",
                   "free DI0\nnever (DO0=1)&(DO1=1)", VIOLATED)
        self.assertIn("split lines", self.read("story.scenario"))

    def test_one_step_of_a_converter_is_found(self):
        # A RIO-47142 has 12 bits over 20 V, so step 2663 reads 3.0029 and the next 3.0078.
        program = "#A;v=@AN[0];OB 0,(v>3.001)&(v<%s);JP #A\n"
        self.prove(program % "3.002", "free AI0\nnever DO0=1", PROVED)
        self.prove(program % "3.004", "free AI0\nnever DO0=1", VIOLATED)

    def test_a_hosts_variable_can_cause_an_error(self):
        program = "#A;JP #A,cmd=0\nx=10/cmd\nJP #A\n"
        self.prove(program, "free cmd in 1, 2", PROVED)
        out, _ = self.prove(program, "free cmd in 0,1", VIOLATED)
        self.assertIn("p.dmc:2:", out)
        self.assertIn("the host sets cmd to 0", out)
        self.prove(program + "#CMDERR;ZS;JP #A\n", "free cmd in 0,1", PROVED)

    def test_a_deadline_allows_for_slow_commands_and_late_threads(self):
        # At worst the thread wakes 560 us late twice, and three commands take 80 us each.
        program = "#A;AI -0;WT 10;SB 0;AI 0;CB 0;JP #A\n"
        steps = "wait 1ms\nfree DI0\nafter DI0=0 within %s (DO0=1)|(DI0=1)"
        self.prove(program, steps % "13ms", PROVED)
        out, _ = self.prove(program, steps % "11ms", VIOLATED)
        self.assertIn("late", out)

    def test_a_long_wait_is_one_step(self):
        out, _ = self.prove("#A;AI -0;WT 3600000;SB 0\n", "free DI0\nnever DO0=1", VIOLATED)
        self.assertRegex(out, r"3600\.\d+s  output DO0 goes to 1")

    def test_a_fault_after_many_rounds_is_not_proved_away(self):
        program = "n=0\n#A;AI -0;AI 0;n=n+1;JP #A,n<300\nSB 0\n"
        self.prove(program, "free DI0\nnever DO0=1", VIOLATED)

    def test_a_fault_in_the_scene_is_a_violation(self):
        self.prove("WT 5;SB 0\n", "never DO0=1\nwait 1s\nfree DI0", VIOLATED)

    def test_vacuous_properties_get_warnings(self):
        program = "#A;OB 0,@IN[0];JP #A\n"
        for steps, warning in [("after DI1=0 within 1s DO0=1", "never becomes true"),
                               ("never typo=1", "never has a value"),
                               ("never (DO0=1)&(DO1=1)", "is never true"),
                               ("free DI5", "decides nothing")]:
            self.assertIn(warning, self.prove(program, "free DI0\n" + steps, PROVED)[1])

    def test_what_cannot_be_explored_is_undecided_or_found_at_random(self):
        program = "REM riovm: model DMC-4143\n#A;AI -1;PRA=100;BGA;AMA;SB 1;JP #A\n"
        out, _ = self.prove(program, "free DI1\nnever DO2=1", UNDECIDED, "--time-limit", "1s")
        self.assertRegex(out, r"p.dmc:2: .*\n +this uses motion")
        self.assertIn("proves nothing", out)
        out, _ = self.prove(program, "free DI1\nnever DO1=1", VIOLATED)
        self.assertIn("A random search", out)

    def test_a_world_that_acts_by_itself_is_never_proved(self):
        settled_loop = 'send "CL 10;AF 0;AZ 0"\nwait 10s'
        for scene in ["wire DO1 to DI1 after 1000h", "pulse DI1 1 2000h", settled_loop]:
            steps = scene + "\nfree DI0\nnever DO0=1"
            self.prove("SB 1\n", steps, UNDECIDED, "--time-limit", "0.3s")

    def test_limits_leave_it_undecided_and_name_the_cause(self):
        program = "n=0\n#A;n=n+1;OB 0,n=-5;JP #A\n"
        steps = "free DI0\nnever DO0=1"
        limits = ["--time-limit", "5s", "--memory-limit", 1]
        out, _ = self.prove(program, steps, UNDECIDED, "--exact", *limits)
        self.assertIn("memory limit of 1 MiB", out)
        self.assertRegex(out, r"n took \d+ values")
        out, _ = self.prove(program, steps, UNDECIDED, "--exact", "--time-limit", "0.3s")
        self.assertIn("time limit", out)


class Refusals(ProofTest):
    def test_each_names_its_cause_and_place(self):
        for steps, said in [("free DI0,DO1", "p.scenario:2:10: error: expected digital or analog"),
                            ("free DI99", "p.scenario:2:6: error: the RIO-47142 has no DI99"),
                            ("free cmd in 0,x", "p.scenario:2:15: error: expected numbers"),
                            ("free cmd", "expected `in`"),
                            ("free TIME in 1", "cannot have a variable"),
                            ("free DI0\nset DI1 0", "p.scenario:3:1: error: a proof cannot have"),
                            ("expect DO0=1\nfree DI0", "p.scenario:2:1: error: this is not true"),
                            ("free DI0" + "\nnever DO0=1" * 17, "at most 16")]:
            out, err = self.prove("EN\n", steps, REFUSED)
            self.assertIn(said, err)
            self.assertEqual(out, "")

    def test_a_story_replaces_only_a_story(self):
        self.write("story.scenario", "wait 1s\n")
        self.prove("SB 0\n", "free DI0\nnever DO0=1", REFUSED)
        self.assertEqual(self.read("story.scenario"), "wait 1s\n")


class Manual(ProofTest):
    def test_its_example_prints_what_it_shows(self):
        page = (ROOT / "docs/proving.md").read_text()
        for name in ["shutter.dmc", "shutter.scenario"]:
            self.write(name, (ROOT / "examples" / name).read_text())
            self.assertIn(self.read(name), page)
        self.assertIn(self.riovm("prove", "shutter.scenario")[0], page)
        self.write("shutter.dmc", self.read("shutter.dmc").replace("CB 1;SB 0", "SB 0;CB 1"))
        out, _ = self.riovm("prove", "--out", "fault.scenario", "shutter.scenario", status=VIOLATED)
        self.assertIn(out, page)


if __name__ == "__main__":
    unittest.main()
