"""The REPL as a script drives it."""

import os
import re
import textwrap
import unittest

from command import ROOT, CommandTest

COUNTER = """
    REM line 1 is not downloaded
    #AUTO
    n=0
    #loop
    JS #bump
    WT 100
    JP #loop,n<5
    MG "done"
    EN
    #bump
    n=n+1
    EN
    """


class ReplTest(CommandTest):
    def repl(self, script, *arguments, **options):
        if isinstance(script, str):
            script = textwrap.dedent(script).lstrip("\n").encode()
        out, self.err = self.riovm("repl", *arguments, stdin=script, **options)
        self.assertNotIn("\033", out)
        return out

    def assertInOrder(self, out, *pieces):
        self.assertRegex(out, "(?s)" + ".*".join(map(re.escape, pieces)))


class Terminal(ReplTest):
    def test_plain_riovm_is_the_repl(self):
        self.assertEqual(self.riovm(stdin=b"SB1\nMG @OUT[1]\n"), (" 1.0000\n", ""))

    def test_a_message_keeps_its_own_colons(self):
        self.assertEqual(self.repl('MG ":a:"{N}\n'), ":a:\n")

    def test_each_command_of_a_line_answers(self):
        self.assertEqual(self.repl('SB1;MG 1;CB1;MG "a:"\nx=2;x=\n'), " 1.0000\na:\n 2.0000\n")

    def test_a_bare_expression_prints_its_value(self):
        script = "x=3\nDM a[2]\na[1]=4\nx\nx*2\na[1]\n@IN[1]=1\n-.5\n.5*3\n$FF\nTIME\n(x=4)\n_TI0\n"
        values = [3, 6, 4, 1, -0.5, 1.5, 255, 0, 0, 255]
        self.assertEqual(self.repl(script), "".join(f" {value:.4f}\n" for value in values))

    def test_a_refusal_has_its_code_caret_cause_and_fix(self):
        out = self.repl("sb1\nTC\n")
        self.assertInOrder(out, "?\n", "upper case", "1 Unrecognized command", "sb1", "^", "SB")
        self.assertRegex(out, r"\n ?1\n$")
        self.assertInOrder(self.repl("SB 99\n"), "?\n", "6 Number out of range", "SB 99", "^")
        self.assertInOrder(self.repl("width+1\n"), "?\n", "9 Variable error")
        self.assertInOrder(self.repl("1/0\n"), "?\n", "6 Number out of range")

    def test_a_word_with_no_value_goes_to_the_controller(self):
        for word in "ZZ", "FOO", "temp":
            self.assertRegex(self.repl(word + "\n_TC\n"), r"(?s)^\?\n.*1 Unrecognized.*\n 1.0000\n$")

    def test_an_error_without_a_fix_of_its_own_gets_one(self):
        for line, fix in [("SB1;CB 77;SB2", "CB output"), ("@sin[30]", "@SIN["), ("WT 5", "#label")]:
            out = self.repl(line + "\n")
            self.assertEqual(out.count("?\n"), 1)
            self.assertIn(fix, out.split("fix: ")[1])

    def test_a_fix_is_offered_only_where_it_would_help(self):
        for script, words in [("TIME=0\n", "read but not set"),
                              ("PW a,a\n^L^K a,1\nLS\n", "106 Privilege violation")]:
            out = self.repl(script)
            self.assertIn(words, out)
            self.assertNotIn("fix:", out)

    def test_an_operand_cannot_be_set(self):
        self.assertInOrder(self.repl("_TI0=1\n(_TI0=255)\n"), "?\n", "cannot be set", " 1.0000")

    def test_a_command_wins_over_a_variable_of_its_name(self):
        self.assertEqual(self.repl("PC=5\nPC -1\nPC ?\n").splitlines()[-1], " 1")

    def test_the_checker_says_why_it_is_nine(self):
        for line in "MG 1+2*3\n", "1+2*3\n":
            self.assertInOrder(self.repl(line), " 9.0000\n", "warning:", "[precedence]")

    def test_control_keys_are_written_as_in_the_manual(self):
        self.assertIn("RIO47142 Rev", self.repl("^R^V\n"))

    def test_a_program_cannot_send_codes_to_the_terminal(self):
        self.assertEqual(self.repl('MG {^27},"[2J",{^155}\n'), "^[[2J<9B>\n")

    def test_a_script_reads_the_same_however_it_was_saved(self):
        for script in [b"x=1\r\nx\r\n", b"x=1\rx", b"\xef\xbb\xbfx=1\nx\n", b"  x=1 \n\n\tx\n",
                       "x=1\r\nx\r\n".encode("utf-16")]:
            self.assertEqual(self.repl(script), " 1.0000\n", script)

    def test_an_endless_line_is_refused(self):
        self.repl(b"x" * 70000, status=2)
        self.assertIn("65536 bytes", self.err)

    def test_wrong_dot_commands_are_named(self):
        for line, words in [(".frob", "no .frob"), (".s", ".solution or .save"),
                            (".wait", ".wait TIME"), (".wait 5", "not `5`"), (".io 3", ".io alone"),
                            (".set DI99 0", "has no DI99"), (".set DI1 2", "0 or 1"),
                            (".set DO1 1", "SB 1"), (".set AI0 lots", ".set AI0 2.5"),
                            (".speed -1", "not `-1`"), (".list", "no program"), (".step", "no program"),
                            (".back", "No line"), (".step 0", "not `0`"), (".hint", "No lesson"),
                            (".learn 99", "1 to 16"), (".watch 1+", "error"), ("quit", ".quit")]:
            self.assertIn(words, self.repl(line + "\n"), line)

    def test_quit_reads_no_further(self):
        self.assertEqual(self.repl("1\n.quit\n2\n"), " 1.0000\n")


class Clock(ReplTest):
    def test_the_clock_moves_only_on_wait(self):
        out = self.repl('#A\nMG "a";WT 1000\nMG "b"\n\\\nXQ\nTIME\n.wait 999ms\nTIME\n.wait 24h\nTIME\n')
        self.assertTrue(out.endswith(" 0.0000\na\n 999.0000\nb\n 86400999.0000\n"), out)

    def test_a_program_that_never_ran_is_pointed_out(self):
        self.repl("#A;MG 1\n\\\nXQ\n")
        self.assertIn(".wait", self.err)

    def test_a_line_answers_in(self):
        out = self.repl('#A\nIN "How many? ",n\nMG n*2\n\\\nXQ\n.wait 1s\n21\n.wait 1s\n')
        self.assertTrue(out.endswith("How many? 21\n 42.0000\n"), out)

    def test_serial_feeds_comint(self):
        out = self.repl("#A;CI 1,1\n#B;JP #B\n#COMINT;MG P1NM;EN 1,1\n\\\nXQ\n.wait 1s\n.serial 7\n.wait 1s\n")
        self.assertTrue(out.endswith(" 7.0000\n"), out)


class Programs(ReplTest):
    def test_dl_and_a_label_both_take_a_program(self):
        for opening in "DL\n", "":
            out = self.repl(opening + "REM note\n'kept\n#A\n\nSB 1\nEN\n\\\nLS\n.list\n")
            self.assertInOrder(out, "000 'kept\n001 #A\n002 '\n003 SB 1\n004 EN\n", "1| REM note", "5| SB 1")

    def test_a_dot_command_or_the_end_of_input_ends_a_program(self):
        self.assertIn("Downloaded 2 lines", self.repl("#A\nEN"))
        self.assertIn("2| EN", self.repl("#A\nEN\n.list\n"))

    def test_dl_is_refused_while_a_program_runs(self):
        self.assertIn("17 ED, BN and DL", self.repl("#A;JP #A\n\\\nXQ\n.wait 1ms\nDL\n"))

    def test_dl_does_not_compress_but_keeps_the_text(self):
        out = self.repl(f'DL\nMG "{"x" * 40}"\n\\\n.load\nXQ\n.wait 1s\n')
        self.assertInOrder(out, "?\n", "60 Download error", "Downloaded", "\n" + "x" * 40 + "\n")

    def test_load_and_save_keep_every_byte(self):
        original = "REM 80 °C\r\n#AUTO\r\nEN\r\n".encode("cp1252")
        self.write("my pump.dmc", original)
        self.repl('.load my pump.dmc\n.save "copy.dmc"\n')
        self.assertEqual((self.folder / "copy.dmc").read_bytes(), original)

    def test_an_edit_inside_the_controller_is_not_saved_over_the_file_unasked(self):
        self.write("p.dmc", "REM note\n#A\n")
        out = self.repl("DL #\nEN\n\\\n.save\n.save q.dmc\n", "p.dmc")
        self.assertIn("no file yet", out)
        self.assertEqual((self.read("p.dmc"), self.read("q.dmc")), ("REM note\n#A\n", "#A\nEN\n"))

    def test_a_refused_program_can_still_be_saved(self):
        self.assertIn("did not take", self.repl("#A\n#A\n\\\n.save p.dmc\n"))
        self.assertEqual(self.read("p.dmc"), "#A\n#A\n")

    def test_a_reset_does_not_lose_the_text(self):
        self.assertInOrder(self.repl("#A;EN\n\\\nRS\n.load\nLS\n"), "reset", "000 #A;EN")

    def test_edit(self):
        name = self.write("a $(b) 'c'.dmc", "#A\nMG 1\n")
        editor = {**os.environ, "VISUAL": "", "EDITOR": "sed -i s/1/2/"}
        self.assertIn(" 2.0000", self.repl(".edit\nXQ\n.wait 1s\n", name, env=editor))
        self.assertEqual(self.read(name), "#A\nMG 2\n")
        self.assertIn(" 2.0000", self.repl("#A\nMG 1\n.edit\nXQ\n.wait 1s\n", env=editor))
        out = self.repl("#A\nMG 1\n.edit\nXQ\n.wait 1s\n", env={**editor, "EDITOR": "false"})
        self.assertInOrder(out, "editor failed", " 1.0000")

    def test_check(self):
        out = self.repl("#A\nJP #gone\n\\\n.check\n")
        self.assertInOrder(out, "program:2:", "[unknown-label]", "1 error and 0 warnings")

    def test_a_file_chooses_its_model_unless_the_user_has(self):
        self.write("p.dmc", "REM riovm: model RIO-47100\nEN\n")
        self.assertIn(" 400.0000", self.repl("_DM\n", "p.dmc"))
        self.assertIn(" 400.0000", self.repl(".load p.dmc\n_DM\n"))
        self.assertIn(" 1000.0000", self.repl(".load p.dmc\n_DM\n", "--model", "RIO-47142"))

    def test_a_missing_file(self):
        self.repl("", "gone.dmc", status=2)
        self.assertEqual(self.repl(".load gone.dmc\n1\n"), " 1.0000\n")
        self.assertIn("cannot read gone.dmc", self.err)


class Looking(ReplTest):
    def test_explain(self):
        out = self.repl(".explain 1+2*0.1\n")
        tenth = round(0.1 * 65536)
        self.assertInOrder(out, "1 + 2 = 3", f"$00000000.{tenth:04X}", f"{3 * tenth}/65536",
                           "00000000 . {:08b} {:08b}".format(*divmod(3 * tenth, 256)))
        self.assertInOrder(self.repl(".explain 2147483647+1\n"), "wrapped", "$80000000.0000")

    def test_io_draws_what_set_drives(self):
        out = self.repl("SB 9\nAO 1,5\n.set DI2 0\n.set ai0 2.5\n.io\n@IN[2]\n")
        rows = {line.split()[0]: re.findall(r"\[(\d)\]", line) for line in out.splitlines()}
        self.assertEqual("".join(rows["DI"]), "1101111111111111")
        self.assertEqual("".join(rows["DO"]), "0000000001000000")
        self.assertRegex(out, r"AI0 +\[### +\] +2.500 V(?s:.*)AO1 +\[##### +\] +5.000 V")
        self.assertTrue(out.endswith(" 0.0000\n"))

    def test_watch(self):
        out = self.repl("""
            #A;n=1;WT 250;SB 2;CB 2;n=2
            WT 250;SB 2;n=3
            .watch n do2
            XQ
            .wait 300ms
            .unwatch n
            .wait 1s
            """)
        self.assertEqual(out.splitlines()[1:], [
            "[0.000s] DO2 = 0", "[0.000s] n = 1", "[0.250s] DO2 = 1", "[0.250s] DO2 = 0",
            "[0.250s] n = 2", "[0.500s] DO2 = 1"])

    def test_a_watch_follows_the_controller_back_and_to_another_model(self):
        out = self.repl("""
            #A;n=0
            #B;WT 100;n=n+1;n=n-1;n=n+10
            JP #B
            .watch n
            XQ
            .wait 150ms
            .back 9
            .continue
            .wait 150ms
            .model RIO-47200
            XQ
            .wait 150ms
            """)
        first = ["0", "1", "0", "10"]
        self.assertEqual(re.findall(r"\] n = (\d+)", out), first + first + ["11", "10", "20"] + first)

    def test_help(self):
        for topic in "II", "ii":
            self.assertIn("II routine,thread", self.repl(f".help {topic}\n"))
        for topic, words in [("II", "II routine,thread"), ("sin", "@SIN"), ("@IN[3]", "@IN"),
                             ("_TI0", "_TI"), ("6", "Number out of range"), ("errors", "Variable"),
                             ("interrupt", "RI"), ("run", "usage: riovm run")]:
            self.assertIn(words, self.riovm("help", topic)[0])
        self.assertIn("no help on `zebra`", self.riovm("help", "zebra", status=2)[1])

    def test_help_on_what_is_no_command(self):
        for topic, words in [("#ININT2", "ends with RI"), ("labels", "#TCPERR"),
                             ("{F3.1}", "padded with zeros"), ("%", "left to right"),
                             ("<>", "comparisons"), ("rem", "not downloaded")]:
            self.assertIn(words, self.repl(f".help {topic}\n"), topic)

    def test_the_manual_names_every_dot_command(self):
        out = self.repl(".help\n")
        self.assertLessEqual(max(map(len, out.splitlines())), 80)
        names = set(re.findall(r"^  (\.\w+)", out, re.M))
        self.assertGreater(len(names), 25)
        self.assertEqual(names - set(re.findall(r"`(\.\w+)", (ROOT / "docs/repl.md").read_text())), set())


class Debugger(ReplTest):
    def debug(self, script, program=COUNTER):
        return self.repl(script, self.write("p.dmc", program))

    def stops(self, out):
        return [int(line) for line in re.findall(r"\] thread \d at p.dmc:(\d+)", out)]

    def test_a_breakpoint_is_at_the_files_line_and_stops_the_clock(self):
        out = self.debug(".break 11\nXQ\n.wait 1s\nn\nTIME\n.stack\n.continue\nn\nTIME\n.list\n")
        self.assertInOrder(out, "p.dmc:11: n=n+1", " 0.0000\n 0.0000\n", "called from p.dmc:5",
                           " 1.0000\n 100.0000\n", "*> 11| n=n+1")

    def test_a_label_and_a_condition(self):
        for where in "#bump n=3", "bump if n=3":
            out = self.debug(f".break {where}\nXQ\n.wait 1s\n.vars\n.continue\nTIME\n")
            self.assertEqual(len(self.stops(out)), 1)
            self.assertInOrder(out, "n = 3\n", "done\n 1000.0000\n")

    def test_delete(self):
        out = self.debug(".break 11\n.break 8\n.delete 11\nXQ\n.wait 1s\n")
        self.assertEqual(self.stops(out), [8])

    def test_wrong_places(self):
        out = self.debug(".break 99\n.break #gone\n.break 3 n>\n.break\n")
        self.assertInOrder(out, "line 99", "no label `#gone`", "error", "no breakpoints")

    def test_breakpoints_outlast_a_download(self):
        self.assertEqual(self.stops(self.debug(".break 8\n.load\nXQ\n.wait 1s\n")), [8])

    def test_step_enters_calls_and_next_does_not(self):
        self.assertEqual(self.stops(self.debug(".step\n" * 9)), [2, 3, 4, 5, 10, 11, 12, 6, 7])
        self.assertEqual(self.stops(self.debug(".next\n" * 7)), [2, 3, 4, 5, 6, 7, 4])

    def test_a_breakpoint_stops_every_thread(self):
        program = "#A;n=0;XQ #B,1\nWT 50\nMG n\n#B;n=n+1;WT 1;JP #B\n"
        out = self.debug(".break 3\nXQ\n.wait 1s\nn\n.threads\n.disasm\nn\n", program)
        counts = re.findall(r"^ (\d+)\.0000$", out, re.M)
        self.assertEqual((len(counts), len(set(counts))), (2, 1))
        self.assertInOrder(out, "thread 0 is running", "thread 1 waits until", "MG n")

    def test_back_retraces_steps_exactly(self):
        program = "#A;a=0;b=0;XQ #B,1\n#L\na=a+1\nWT 1\nJP #L\n#B\nb=b+a\nJP #B\n"
        look = "TIME\n.vars\n.threads\n"
        out = self.debug("XQ\n.wait 3s\n" + (".step\n" + look) * 40 + (".back\n" + look) * 39, program)
        states = re.split(r"(?m)^(?=\[)", out)[1:]
        self.assertEqual(len(set(states)), 40)
        self.assertEqual(states[40:], states[:39][::-1])

    def test_back_from_an_error_and_another_way_forward(self):
        program = '#A\nd=0\nWT 3600000\nMG "q",8/d\nEN\n'
        out = self.debug("XQ\n.wait 2h\n.back\nd=2\n.step\n.back\nd\n.back 2\n.vars\n", program)
        self.assertEqual(self.stops(out), [4, 5, 4, 2])
        self.assertInOrder(out, "6 Number out of range", "q 4.0000", " 2.0000\n", "no variables")

    def test_back_undoes_inputs_and_prints_nothing_twice(self):
        program = '#A\nMG "once"\nAI -1\nSB 2\nAI -3\n'
        out = self.debug("XQ\n.wait 1s\n.set DI1 0\n.wait 1s\n.back 3\n@IN[1]\n@OUT[2]\n", program)
        self.assertEqual((self.stops(out), out.count("once")), ([3], 1))
        self.assertTrue(out.endswith(" 1.0000\n 0.0000\n"), out)

    def test_a_step_that_cannot_come_says_what_is_awaited(self):
        self.assertIn("input 1 to be low", self.debug(".step 3\n", "#A\nAI -1\nEN\n"))


class Lessons(ReplTest):
    def test_a_learner_goes_through_all_of_them(self):
        script = ""
        for number in range(1, 17):
            solution = self.repl(f".learn {number}\n.solution\n").split(".solution.\n")[-1]
            script += f".learn\n#idle\nEN\n\\\n.hint\n{solution}\\\n"
        out = self.repl(script)
        self.assertEqual(re.findall(r"^Lesson (\d+)", out, re.M), [str(n) for n in range(1, 17)])
        self.assertEqual(re.findall(r"^(Not yet|Passed)", out, re.M), ["Not yet", "Passed"] * 16)
        self.assertIn("the last lesson", out)
        self.assertNotIn("warning", out)
        self.assertNotIn("[scenario]", out)


if __name__ == "__main__":
    unittest.main()
