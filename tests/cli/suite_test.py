"""`riovm test` as a whole: warnings, parallel jobs, progress, and what it is given to play."""

import os
import pty
import re
import select
import subprocess
import unittest
import xml.etree.ElementTree as xml

from command import ROOT, CommandTest


class Warnings(CommandTest):
    def setUp(self):
        super().setUp()
        self.write("on.dmc", "SB 0\n")

    def test_a_condition_that_runs_left_to_right_warns_and_fails_under_strict(self):
        self.write("s.scenario", "program on.dmc\nwait 1s\nexpect @OUT[0]=0 & @OUT[1]=0\n")
        out, err = self.riovm("test", "s.scenario")
        self.assertTrue(out.endswith("1 passed, 0 failed\n"))
        self.assertIn("s.scenario:3:8: warning: operators run left to right", err)
        out, _ = self.riovm("test", "--strict", "--junit", "j.xml", "s.scenario", status=1)
        self.assertIn("[precedence]", out)
        self.assertIn("[precedence]", xml.parse(self.folder / "j.xml").find(".//failure").text)

    def test_a_programs_warning_is_said_once_and_fails_each_case_under_strict(self):
        self.write("p.dmc", "a=1;b=2\nMG a+b*2\n")
        for name in "st":
            self.write(name + ".scenario", "program p.dmc\nwait 1s\ncase a\nexpect a=1\n"
                                           "case b\nexpect b=2\n")
        self.assertEqual(self.riovm("test")[1].count("p.dmc:2:4: warning:"), 1)
        self.assertIn("0 passed, 4 failed", self.riovm("test", "--strict", status=1)[0])

    def test_a_mistake_that_the_case_does_not_reach_is_a_warning(self):
        self.write("p.dmc", "JP #B,@IN[0]=0\nEN\n#B;SB 99\n")
        self.write("s.scenario", "program p.dmc\nnever DO0=1\nwait 1s\n")
        self.assertIn("p.dmc:3:7: warning:", self.riovm("test")[1])

    def test_a_case_that_expects_nothing_warns(self):
        self.write("s.scenario", "program on.dmc\nwait 1s\n")
        self.assertIn("s.scenario: warning: this case expects nothing", self.riovm("test")[1])
        self.riovm("test", "--strict", status=1)
        self.assertEqual(self.riovm("run", "--scenario", "s.scenario")[1], "")

    def test_an_after_that_no_case_causes_warns(self):
        shared = "program on.dmc\nafter DI0=0 within 1s DO0=1\nwait 1s\n"
        self.write("s.scenario", shared + "case a\nset DI0 0\ncase b\n")
        self.riovm("test", "--strict")
        self.riovm("test", "--strict", "--case", "b")
        self.write("s.scenario", shared + "case a\ncase b\n")
        self.assertIn("s.scenario:2:7: warning: this never became true", self.riovm("test")[1])

    def test_a_condition_that_does_not_parse_is_status_2(self):
        self.write("s.scenario", "program on.dmc\nnever (DO0=1\nwait 1s\n")
        self.assertIn("s.scenario:2:7: error:", self.riovm("test", status=2)[1])

    def test_names_come_from_included_files_and_the_program_on_the_command_line(self):
        self.write("io.dmc", "REM riovm: name stop DI1\n")
        self.write("p.dmc", '## a\n## b\n##include "io.dmc"\nAI -1;MG "stopped"\n')
        steps = 'set stop 0\nexpect message "stopped"\n'
        self.riovm("test", "--strict", self.write("s.scenario", "program p.dmc\n" + steps))
        self.riovm("run", "--scenario", self.write("bare.scenario", steps), "p.dmc")

    def test_a_wrong_name_in_a_program_is_told_by_every_command(self):
        self.write("p.dmc", "REM riovm: name DO0 pump\nEN\n")
        self.assertIn("takes a name, and then a point", "".join(self.riovm("check", "p.dmc")))
        self.assertIn("line 1 of p.dmc is wrong", self.riovm("run", "p.dmc")[1])
        self.write("s.scenario", "program p.dmc\n")
        self.assertIn("line 1 of p.dmc is wrong", self.riovm("test", status=2)[1])

    def test_ignored_columns_are_named_and_fail_nothing(self):
        self.write("log.csv", "time,AI0,AI0 status\n0,1,192\n")
        self.write("s.scenario", "replay log.csv\nexpect AI0 = 1 +/- 0.01\n")
        for command in ["test", "--strict"], ["run", "--scenario", "s.scenario"]:
            self.assertIn("s.scenario:1:8: note: ignored the column `AI0 status`",
                          self.riovm(*command)[1])

    def test_the_lift_station_has_none(self):
        self.riovm("test", "--strict", ROOT / "examples/lift-station.scenario")


class Paths(CommandTest):
    def test_no_path_means_this_folder(self):
        self.assertIn("no .scenario file in or below", self.riovm("test", status=2)[1])
        self.write("deep/s.scenario", "expect 1\n")
        self.assertEqual(self.riovm("test")[0],
                         "ok   deep/s.scenario (1 case)\n1 passed, 0 failed\n")

    def test_slips_get_suggestions(self):
        self.assertIn("Did you mean `riovm test`?", self.riovm("tset", status=2)[1])
        self.assertIn("riovm test s.scenario", self.riovm("s.scenario", status=2)[1])
        self.assertIn("Did you mean --strict?", self.riovm("test", "--stirct", status=2)[1])
        self.assertNotIn("Did you mean", self.riovm("frobnicate", status=2)[1])

    def test_escape_codes_do_not_reach_the_terminal(self):
        self.write("\033[2J.dmc", "#A;AI -0\n")
        self.write("\033]0;x\a.scenario", 'program \033[2J.dmc\ncase \033[31m\u009b\nwait 1s\n'
                                          'expect "\033"=0\ncase good\033\nwait 1s\n')
        self.write("bad\033.scenario", "program \033gone\nreplay \033.csv\n\033[1m\n")
        self.write("\033.csv", 'time,AI0\n0,"1\n\033[m"\n')
        for arguments in [("test", "-v", "--coverage", "c.info"), ("test", "\033none"),
                          ("run", "--trace", "--scenario", "\033]0;x\a.scenario")]:
            said = "".join(self.riovm(*arguments, status=1 if "run" in arguments else 2))
            self.assertNotRegex(said, "[\033\a\x9b]")
            self.assertIn("\\x1B", said)


class Jobs(CommandTest):
    def play(self, jobs, *arguments):
        said = self.riovm("test", "-v", "--jobs", jobs, "--junit", "j.xml", "--coverage", "c.info",
                          *arguments, status=2)
        return said, self.read("j.xml"), self.read("c.info")

    def test_any_number_gives_the_same_output_and_reports(self):
        self.write("part.dmc", "#B;n=n+1;JP #B,n<limit\nSB 1\n")
        self.write("p.dmc", '## a\n## b\nn=0\n##include "part.dmc"\n')
        cases = [f'case {limit}\nsend "limit={limit}"\nexpect within 300ms DO1=1\n'
                 for limit in (9000, 1, 3000, 2, 2500, 3, 500)]
        self.write("a.scenario", "program p.dmc\n" + "".join(cases))
        self.write("b.scenario", "wiat\n")
        self.write("c.scenario", "wait 1s\n")
        arguments = "--shake", 12, ".", ROOT / "examples/race.scenario"
        alone = self.play(1, *arguments)
        self.assertIn("under seed", alone[0][0])
        for jobs in 2, 7, 64:
            self.assertEqual(self.play(jobs, *arguments), alone)

    def test_seeds_after_one_that_fails_are_not_played(self):
        self.write("s.scenario", "expect 0\n")
        self.riovm("test", "--shake", 1000000, status=1)

    def test_a_long_run_shows_progress_on_a_terminal(self):
        self.write("s.scenario", "program <<\nn=0\n#A;n=n+1;JP #A\n>>\nnever n=0.5\nwait 1000d\n")
        ours, theirs = pty.openpty()
        self.addCleanup(os.close, ours)
        self.addCleanup(os.close, theirs)
        self.start("test", stderr=theirs)
        shown = b""
        while not re.search(rb"file 1 of 1, case 1 of 1, simulated 0:\d\d:\d\d", shown):
            self.assertTrue(select.select([ours], [], [], 60)[0], shown)
            shown += os.read(ours, 1000)


class Reports(CommandTest):
    def test_junit_has_simulated_times_and_a_count_of_skipped_cases(self):
        self.write("s.scenario", "expect 1\ncase a\nwait 1500ms\ncase b\nwait 1min\n")
        self.riovm("test", "--junit", "j.xml")
        root = xml.parse(self.folder / "j.xml").getroot()
        self.assertEqual([each.get("time") for each in root.iter()],
                         ["61.500", "61.500", "1.500", "60.000"])
        self.assertEqual([root.get("skipped"), root[0].get("skipped")], ["0", "0"])

    def test_lcov_has_counts_for_the_branches_of_each_line_that_ran_and_no_other(self):
        self.write("p.dmc", "IF 0\nMG 1\nELSE;JP #A,0\nENDIF\n#A;AI -0;JP #A,1\nJP #A,1\n")
        self.write("s.scenario", "program p.dmc\nwait 1s\n")
        self.riovm("test", "--coverage", "c.info")
        info = self.read("c.info")
        runs = dict(re.findall(r"^DA:(\d+),(\d+)", info, re.M))
        branches = re.findall(r"^BRDA:(\d+),.*,(.*)", info, re.M)
        self.assertEqual(branches[2:], [("3", "0"), ("3", "1"), ("5", "0"), ("5", "0"),
                                        ("6", "-"), ("6", "-")])
        self.assertEqual([runs[line] for line in "356"], ["1", "1", "0"])

    def test_they_are_written_after_the_reader_has_gone(self):
        self.write("s.scenario", "expect 1\n")
        reader, writer = os.pipe()
        os.close(reader)
        self.start("test", "--junit", "j.xml", stdout=writer, stderr=subprocess.DEVNULL).wait(60)
        os.close(writer)
        self.assertIn("</testsuites>", self.read("j.xml"))


if __name__ == "__main__":
    unittest.main()
