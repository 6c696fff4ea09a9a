"""`riovm test`: what it prints, and the files that it writes."""

import re
import subprocess
import unittest
import xml.etree.ElementTree as xml

from command import ROOT, CommandTest


class Reports(CommandTest):
    def test_a_failure_shows_the_step_the_values_the_threads_and_the_changes(self):
        self.write("t/p.dmc", "#A\nn=3;SB 4\nJS #B\n#B\nAI -1\n")
        self.write("t/s.scenario", """
            program p.dmc
            case good
            wait 1ms
            case bad
            wait 1500ms
            set DI6 0
            expect (n=4)&(@OUT[4]=1)
        """)
        out, _ = self.riovm("test", "t", status=1)
        for words in ["FAIL t/s.scenario: bad\n", "t/s.scenario:7:1: error:", "expect (n=4)&",
                      "found n = 3\n", "found @OUT[4] = 1\n", "At 1.5s:", "t/p.dmc:5: AI -1",
                      "called from t/p.dmc:3", "DO4 = 1", "1.5s  DI6 = 0"]:
            self.assertIn(words, out)
        self.assertTrue(out.endswith("\n1 passed, 1 failed\n"))
        self.assertTrue(self.riovm("test", "--case", "good", "t")[0].endswith("1 passed, 0 failed\n"))
        self.assertIn("no case has", self.riovm("test", "--case", "ugly", "t", status=2)[1])

    def test_a_bad_file_does_not_stop_the_others(self):
        self.write("a.scenario", "wiat 1s\n")
        self.write("b.scenario", "expect 1\n")
        self.write("c.scenario", "program gone.dmc\n")
        out, err = self.riovm("test", ".", status=2)
        self.assertIn("a.scenario:1:1: error: `wiat` is not a step", err)
        self.assertIn("cannot read ./gone.dmc", err)
        self.assertTrue(out.endswith("1 passed, 2 failed\n"))

    def test_files_as_windows_saves_them(self):
        text = 'program <<\r\nMG "hi"\r\n>> \r\n\texpect\u00a0message "hi"  \r\n'
        for encoding in "utf-8-sig", "utf-16":
            self.riovm("test", self.write("s.scenario", text.encode(encoding)))

    def test_junit(self):
        self.write("s.scenario", """
            case a <fine> & "quoted" name
            expect 1
            case bad
            send "MG {^1},"]]>""
            expect reply "\x02"
        """)
        self.riovm("test", "--junit", "j.xml", "s.scenario", status=1)
        suite = xml.parse(self.folder / "j.xml").find("testsuite")
        self.assertEqual((suite.get("tests"), suite.get("failures")), ("2", "1"))
        good, bad = suite.findall("testcase")
        self.assertEqual((good.get("name"), len(good)), ('a <fine> & "quoted" name', 0))
        self.assertIn(r'found    "\x01]]>"', bad.find("failure").text)

    def test_coverage_adds_up_over_cases_and_genhtml_takes_it(self):
        self.write("p.dmc", """
            REM a comment
            #A
            n=0
            #again
            n=n+1
            JP #again,n<3
            IF @IN[0]=0
            JS #A,0
            ENDIF
            EN
        """)
        self.write("s.scenario", "program p.dmc\ncase a\nwait 1s\ncase b\nwait 1s\n")
        out, _ = self.riovm("test", "--coverage", "c.info", "s.scenario")
        self.assertIn("p.dmc: 5 of 6 lines (83%), 3 of 6 branches (50%); never run: 8\n", out)
        info = self.read("c.info")
        self.assertEqual(re.findall(r"^DA:(.*)", info, re.M),
                         ["3,2", "5,6", "6,6", "7,2", "8,0", "10,2"])
        self.assertEqual(re.findall(r"^BRDA:(.*)", info, re.M),
                         ["6,0,0,4", "6,0,1,2", "7,0,0,0", "7,0,1,2", "8,0,0,-", "8,0,1,-"])
        summary = subprocess.check_output(["genhtml", "--branch-coverage", "-o", "html", "c.info"],
                                          cwd=self.folder, text=True)
        self.assertIn("(5 of 6 lines)", summary)
        self.assertIn("(3 of 6 branches)", summary)

    def test_coverage_follows_a_program_through_flash_and_a_polling_loop(self):
        self.write("p.dmc", "#AUTO\nJP #AUTO,@IN[0]=1\nSB 1\n")
        self.write("s.scenario", 'program p.dmc\nsend "BP"\npower cycle\nwait 1h\nset DI0 0\nwait 1s')
        out, _ = self.riovm("test", "--coverage", "c.info", "s.scenario")
        self.assertIn("2 of 2 lines (100%), 2 of 2 branches (100%)", out)

    def test_shake_catches_the_race_and_its_seed_replays_it(self):
        race = ROOT / "examples/race.scenario"
        self.riovm("test", race)
        shaken, _ = self.riovm("test", "--shake", "20", race, status=1)
        seed = re.search(r"--seed (\d+)", shaken)[1]
        self.assertEqual(self.riovm("test", "--seed", seed, race, status=1)[0], shaken)

    def test_shake_passes_the_race_once_it_is_cured(self):
        program = (ROOT / "examples/race.dmc").read_text()
        self.write("race.dmc", re.sub(r"(\w+)=total\+1\ntotal=\1", "total=total+1", program))
        self.write("race.scenario", (ROOT / "examples/race.scenario").read_text())
        self.riovm("test", "--shake", "200", "race.scenario")

    def test_the_example_in_the_docs(self):
        scenario, report = re.findall(r"(?s)```\n(.*?)```", (ROOT / "docs/testing.md").read_text())[:2]
        program = (ROOT / "examples/tank.dmc").read_text()
        self.write("tank.scenario", scenario)
        self.write("tank.dmc", program)
        self.riovm("test", "tank.scenario")
        self.write("tank.dmc", program.replace("high=4", "high=5"))
        self.assertEqual(self.riovm("test", "tank.scenario", status=1)[0], report)

    def test_the_docs_list_every_step(self):
        steps = self.riovm("test", "--help")[0].split("Steps:\n")[1].split("\n\n")[0]
        docs = (ROOT / "docs/testing.md").read_text().replace("\\|", "|")
        patterns = re.findall(r"^  (\S.*?)(?:  .*)?$", steps, re.M)
        self.assertGreater(len(patterns), 30)
        self.assertEqual([each for each in patterns if f"`{each}`" not in docs], [])


if __name__ == "__main__":
    unittest.main()
