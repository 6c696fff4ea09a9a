"""`riovm check` on files that it changes or fills in, and its advice in the other commands."""

import json
import os
import re
import unittest

from command import CommandTest

SLIPS = "REM 80 °C\n#AUTO  'start\nn=0\nIF @ABS(n)==0 'idle\n\tn+=1\nendif\nWT=5\nEN\n"
MENDED = "REM 80 °C\n#AUTO; 'start\nn=0\nIF @ABS[n]=0;'idle\n\tn=n+1\nENDIF\nWT=5\nEN\n"


class Fix(CommandTest):
    def saved(self, name):
        return (self.folder / name).read_bytes()

    def test_makes_the_certain_fixes_and_says_so(self):
        self.write("a.dmc", SLIPS.encode())
        self.assertIn("--fix can mend 4", self.riovm("check", "a.dmc", status=1)[1])
        out, err = self.riovm("check", "--fix", "a.dmc")
        self.assertEqual(self.saved("a.dmc"), MENDED.encode())
        self.assertIn("a.dmc:6:1: fixed: commands are upper case (write `ENDIF`) [", out)
        self.assertIn("a.dmc:7:1: warning:", out)
        self.assertIn("1 warning left, after 6 edits made", err)

    def test_keeps_the_encoding_and_the_line_ends(self):
        for encoding, line_end in [("utf-8-sig", "\r\n"), ("cp1252", "\r"), ("utf-16", "\r\n"),
                                   ("utf-16-be", "\n")]:
            with self.subTest(encoding):
                self.write("a.dmc", SLIPS.replace("\n", line_end).encode(encoding))
                self.riovm("check", "--fix", "a.dmc")
                expected = MENDED.replace("\n", line_end).encode(encoding)
                self.assertEqual(self.saved("a.dmc"), expected)

    def test_leaves_alone_a_file_with_nothing_certain(self):
        path = self.folder / self.write("a.dmc", "JP #b\n#B;MG 1+2*3\n")
        before = path.stat()
        self.riovm("check", "--fix", "a.dmc", status=1)
        after = path.stat()
        self.assertEqual((after.st_ino, after.st_mtime_ns), (before.st_ino, before.st_mtime_ns))

    def test_mends_an_included_file_once(self):
        self.write("lib.dmc", "n+=1\n")
        self.write("a.dmc", '##\n##\nn=0;sb 1\n##include "lib.dmc"\n##include "lib.dmc"\n')
        self.riovm("check", "--fix", "a.dmc")
        self.assertEqual(self.read("lib.dmc"), "n=n+1\n")
        self.assertIn("n=0;SB 1\n", self.read("a.dmc"))

    def test_refuses_what_it_cannot_rewrite(self):
        self.assertIn("standard input", self.riovm("check", "--fix", "-", status=2)[1])
        pipe = self.folder / "a.dmc"
        os.mkfifo(pipe)
        process = self.start("check", "--fix", "a.dmc")
        pipe.write_text("sb 1\n")
        out, err = process.communicate(timeout=60)
        self.assertIn(b"cannot fix a.dmc", err)
        self.assertEqual((process.returncode, out, pipe.is_fifo()), (2, b"", True))

    def test_json_and_sarif_carry_the_edits_and_the_repeats(self):
        self.write("a.dmc", "sb 1\n" * 4)
        report = json.loads(self.riovm("check", "--format", "json", "a.dmc", status=1)[0])
        (finding,) = report["files"][0]["findings"]
        self.assertTrue(finding["certain"])
        self.assertEqual([edit["line"] for edit in finding["edits"]], [1, 2, 3, 4])
        self.assertEqual([place["line"] for place in finding["repeats"]], [2, 3, 4])
        log = json.loads(self.riovm("check", "--format", "sarif", "a.dmc", status=1)[0])
        (result,) = log["runs"][0]["results"]
        (change,) = result["fixes"][0]["artifactChanges"]
        self.assertEqual(change["artifactLocation"], {"uri": "a.dmc"})
        self.assertEqual(change["replacements"][3], {
            "deletedRegion": {"startLine": 4, "startColumn": 1, "endLine": 4, "endColumn": 3},
            "insertedContent": {"text": "SB"}})
        self.assertEqual(len(result["relatedLocations"]), 3)
        report = json.loads(self.riovm("check", "--fix", "--format", "json", "a.dmc")[0])
        (file,) = report["files"]
        self.assertEqual((file["edits_made"], file["findings"]), (4, []))


class OtherFiles(CommandTest):
    def test_a_template_takes_definitions_and_keeps_its_marks(self):
        self.write("a.gmc", "sb ${OUT}\n")
        self.assertIn("[model]", self.riovm("check", "--define", "OUT=20", "a.gmc", status=1)[0])
        self.riovm("check", "--strict", "--fix", "--define", "OUT=2", "a.gmc")
        self.assertEqual(self.read("a.gmc"), "SB ${OUT}\n")
        self.assertIn("NAME=TEXT", self.riovm("check", "--define", "OUT", "a.gmc", status=2)[1])

    def test_a_backup_names_its_own_model(self):
        self.write("a.ini", '[Info]\nDevice=DMC4143 Rev 1.2\n[Program]\nProgram="BG D\\nEN\\n"\n')
        self.assertIn("fits the DMC-4143: 2/4000 lines", self.riovm("check", "a.ini")[0])
        self.assertIn("a controller's backup", self.riovm("run", "a.ini", status=1)[1])


class Advice(CommandTest):
    def test_run_and_test_give_the_fix_that_check_gives(self):
        for program in ["sb 1\n", "level=1\nMG levle\n", "#a 'top\nEN\n", "JP #idel\n#idle\n"]:
            with self.subTest(program):
                self.write("a.dmc", program)
                found, _ = self.riovm("check", "--strict", "a.dmc", status=1)
                (fix,) = re.findall("fix: .*", found)
                self.assertIn(fix, self.riovm("run", "a.dmc", status=1)[1])
                self.write("a.scenario", "case runs\nprogram a.dmc\nwait 1ms\nexpect TIME>0\n")
                self.assertIn(fix, self.riovm("test", "a.scenario", status=1)[0])

    def test_a_sent_line_gets_the_same_fix(self):
        self.write("a.dmc", "#idle\nEN\n")
        for line, fix in [("sb 1", "write `SB 1`"), ("XQ #idel", "did you mean `#idle`?"),
                          ("level=1;MG levle", "did you mean `level`?")]:
            with self.subTest(line):
                _, err = self.riovm("run", "--send", line, "a.dmc", status=1)
                self.assertIn("fix: " + fix, err)
                self.write("a.scenario", f'case sent\nprogram a.dmc\nsend "{line}"\nexpect 1=1\n')
                self.assertIn("fix: " + fix, self.riovm("test", "a.scenario", status=1)[0])

    def test_an_error_names_a_cause_on_another_line(self):
        self.write("a.dmc", "#a;JS #b;EN\n#b\nJP #a\n")
        _, err = self.riovm("run", "a.dmc", status=1)
        self.assertIn("fix: on line 3, return in the usual way", err)

    def test_a_remark_that_a_plain_download_sent_is_named(self):
        for remark in "REM", "REM the pump", "REM-----":
            self.write("a.scenario", f'case sent\nsend "DL"\nsend "{remark}"\nsend "\\\\"\n'
                                     'send "XQ"\nwait 1ms\nexpect TIME>0\n')
            out, _ = self.riovm("test", "a.scenario", status=1)
            self.assertIn("only the download tool drops REM", out)


if __name__ == "__main__":
    unittest.main()
