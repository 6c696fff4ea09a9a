import json
import os
import pty
import subprocess
import unittest

from command import RIOVM, CommandTest

CLEAN = "#AUTO\nDM log[10]\nn=1\nSB n\nEN\n"
WARNED = "#AUTO\nMG 1+2*3\nEN\n"
BROKEN = "REM pump\n#AUTO\nJP #AUOT\nEN\n"


class Check(CommandTest):
    def test_success_says_how_much_is_used(self):
        out, err = self.riovm("check", self.write("a.dmc", CLEAN))
        self.assertEqual(out, "a.dmc: fits the RIO-47142: 5/400 lines, 10/40 wide, 1/126 labels, "
                              "1/254 variables, 1/6 arrays, 10/1000 elements\n")
        self.assertEqual(err, "")

    def test_exit_status(self):
        self.write("warned.dmc", WARNED)
        self.assertIn("warned.dmc:2:4: warning:", self.riovm("check", "warned.dmc")[0])
        self.riovm("check", "--strict", "warned.dmc", status=1)
        out, err = self.riovm("check", "-", stdin=BROKEN.encode(), status=1)
        self.assertTrue(out.startswith("<stdin>:3:4: error:"), out)
        self.assertNotIn("fits", out)
        self.assertIn("1 error", err)
        for wrong in [[], ["--model", "RIO-1", "warned.dmc"], ["--format", "xml", "warned.dmc"]]:
            self.assertEqual(self.riovm("check", *wrong, status=2)[0], "")

    def test_a_folder_with_no_program_does_not_pass(self):
        self.write("src/tank.txt", BROKEN)
        self.assertIn("there is no .dmc file in src", self.riovm("check", "src", status=2)[1])

    def test_a_folder_means_its_programs_and_a_missing_file_stops_no_other(self):
        self.write("src/a.dmc", CLEAN)
        self.write("src/old/B.DMC", BROKEN)
        self.write("src/notes.txt", "not a program\n")
        out, err = self.riovm("check", "gone.dmc", "src", status=2)
        self.assertRegex(out, r"^src/a.dmc: fits .*\nsrc/old/B.DMC:3:4: error")
        self.assertNotIn("notes", out)
        self.assertIn("gone.dmc", err)

    def test_the_flag_wins_over_the_files_own_model(self):
        self.write("a.dmc", "REM riovm: model rio-47300\nSB 20\n")
        self.assertIn("fits the RIO-47300", self.riovm("check", "a.dmc")[0])
        self.assertIn("[model]", self.riovm("check", "--model", "RIO-47100", "a.dmc", status=1)[0])

    def test_findings_are_capped_and_warnings_hide_no_error(self):
        self.write("a.dmc", "MG 1+2*3\n" * 3 + "SB 99\n")
        out, err = self.riovm("check", "--max-findings", 2, "a.dmc", status=1)
        self.assertEqual((out.count("warning:"), out.count("error:")), (2, 1))
        self.assertIn("1 error and 3 warnings; 1 not shown", err)
        out, _ = self.riovm("check", "--max-findings", 0, "a.dmc", status=1)
        self.assertEqual(out.count("warning:"), 3)

    def test_a_file_gives_the_same_findings_however_it_was_saved(self):
        text = "REM 80 °C\n#AUTO\n\tSB 99\nEN\n"
        expected = self.riovm("check", self.write("a.dmc", text.encode()), status=1)
        self.assertIn("a.dmc:3:5: error", expected[0])
        crlf = text.replace("\n", "\r\n")
        for saved in [crlf.encode("utf-8-sig"), crlf.encode("utf-16"), text.encode("utf-16-be"),
                      crlf.encode("cp1252") + b"\x1a", text.replace("\n", "\r").rstrip().encode(),
                      (crlf + "\\\r\n:").encode()]:
            with self.subTest(saved):
                self.assertEqual(self.riovm("check", self.write("a.dmc", saved), status=1), expected)

    def test_findings_point_into_included_files(self):
        self.write("lib/valves.dmc", "// valves\n#shut\nCB 99\nEN\n")
        self.write("a.dmc", '## main\n##option "-I lib"\nJS #shut;EN\n##include "valves.dmc"\n')
        self.assertTrue(self.riovm("check", "a.dmc", status=1)[0].startswith("lib/valves.dmc:3:4:"))

    def test_includes_nest_16_deep(self):
        for depth in range(17):
            self.write(f"{depth}.dmc", f'##\n##include "{depth + 1}.dmc"\n')
        self.write("17.dmc", "EN\n")
        self.riovm("check", "1.dmc")
        self.assertIn("more than 16 deep", self.riovm("check", "0.dmc", status=1)[0])

    def on_a_terminal(self, **environment):
        ours, theirs = pty.openpty()
        plain = {name: value for name, value in os.environ.items() if name != "NO_COLOR"}
        subprocess.run([RIOVM, "check", "-"], input=WARNED.encode(), stdout=theirs, check=True,
                       stderr=subprocess.DEVNULL, env={**plain, "TERM": "xterm", **environment})
        shown = os.read(ours, 4096)
        os.close(ours)
        os.close(theirs)
        return shown

    def test_colour_is_for_terminals_that_want_it(self):
        self.assertIn(b"\033[", self.on_a_terminal())
        self.assertNotIn(b"\033[", self.on_a_terminal(NO_COLOR="1"))

    def test_json(self):
        out, _ = self.riovm("check", "--format", "json", self.write("a.dmc", BROKEN), "gone.dmc",
                            status=2)
        report = json.loads(out)
        (file,) = report["files"]
        self.assertEqual((file["path"], file["model"], file["errors"]), ("a.dmc", "RIO-47142", 1))
        self.assertEqual(file["usage"]["lines"], {"used": 3, "limit": 400})
        self.assertEqual(file["findings"], [{
            "file": "a.dmc", "line": 3, "column": 4, "length": 5, "program_line": 1,
            "severity": "error", "rule": "unknown-label", "message": "there is no label `#AUOT`",
            "fix": "did you mean `#AUTO`?", "code": 10,
            "code_text": "Empty program line or undefined label", "certain": False, "repeats": [],
            "edits": [{"file": "a.dmc", "line": 3, "column": 7, "length": 2, "text": "TO"}]}])
        self.assertIn("gone.dmc", report["problems"][0])

    def test_sarif(self):
        self.write("my programs/a.dmc", "MG 1{G1}\n")
        log = json.loads(self.riovm("check", "--format", "sarif", "my programs", status=1)[0])
        self.assertEqual(log["version"], "2.1.0")
        (run,) = log["runs"]
        (result,) = run["results"]
        self.assertTrue(run["invocations"][0]["executionSuccessful"])
        self.assertIn(result["ruleId"], [rule["id"] for rule in run["tool"]["driver"]["rules"]])
        self.assertEqual(result["level"], "error")
        self.assertIn("`{{G1}}`", result["message"]["text"])
        self.assertEqual(result["locations"], [{"physicalLocation": {
            "artifactLocation": {"uri": "my%20programs/a.dmc"},
            "region": {"startLine": 1, "startColumn": 5, "endColumn": 9}}}])

    def test_explain(self):
        out, _ = self.riovm("check", "--explain", "stack-leak")
        self.assertRegex(out, r"(?s)^stack-leak \(warning\).*Example:.*example.dmc:.*\[stack-leak\]")
        self.assertIn("precedence", self.riovm("check", "--explain", "leak", status=2)[1])


class Pack(CommandTest):
    def test_prints_what_a_download_would_send(self):
        self.write("a.dmc", "REM gone\r\n#A;\r\n\r\n\tx = 1 ;'one\r\nNO two\r\nEN")
        self.assertEqual(self.riovm("pack", "a.dmc"), ("#A\n'\n  x = 1 ;'one\nNO two\nEN\n", ""))
        self.assertEqual(self.riovm("pack", "--level", 4, "a.dmc"), ("#A;x=1;EN\n", ""))

    def test_says_when_it_had_to_compress(self):
        out, err = self.riovm("pack", "-", stdin=b"SB 1;'" + b"x" * 40)
        self.assertEqual(out, "SB1\n")
        self.assertIn("[compressed]", err)

    def test_prints_nothing_of_a_program_that_cannot_fit(self):
        out, err = self.riovm("pack", "-", stdin=b"MG 1" + b"+1" * 50, status=1)
        self.assertEqual(out, "")
        self.assertIn("(60 ", err)


if __name__ == "__main__":
    unittest.main()
