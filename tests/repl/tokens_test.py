"""Strings and comments, which no host may take for code."""

import re
import unittest

from command import CommandTest


class Stuck(CommandTest):
    def advice(self, program):
        _, err = self.riovm("run", self.write("p.dmc", program))
        self.assertIn("nothing here will change", err)
        return re.findall(r"set (\w+)", err)

    def test_the_inputs_of_a_polling_loop(self):
        for program, inputs in [
            ('#A;JP #A,("it\'s"<>0)&@IN[3]\n', ["DI3"]),
            ('#A;NO @IN[2] "_TI1;JP #A,@IN[3]\n', ["DI3"]),
            ('#A;JP #A,("@IN[2]"<>0)&@IN[3]\n', ["DI3"]),
            ("DM p[1];p[0]=5\n#A;JP #A,@IN[p[0]]\n", ["DI5"]),
            ("#A;JP #A,_TI0+_TI1\n", ["DI0", "DI8"]),
            ("#A;JP #A,@I`\n  N[6]\n", ["DI6"]),
        ]:
            self.assertEqual(self.advice(program), inputs, program)

    def test_the_inputs_of_interrupts(self):
        program = """
            MG "ASCII,,-7"
            II 0,0,-4&-2&5;II 1,0,-6
            #A;JP #A
            #ININT0;RI
            #ININT1;RI
            """
        self.assertEqual(self.advice(program), ["DI4", "DI2", "DI6"])

    def test_a_program_that_only_mentions_ci_does_not_wait_for_keys(self):
        for line in 'MG "a;CI"', "' a;CI", "CITY=1":
            self.assertEqual(self.advice(line + "\nAI -1\n"), ["DI1"], line)


class Repl(CommandTest):
    def repl(self, script):
        return self.riovm("repl", stdin=script.encode())[0]

    def test_a_semicolon_in_a_string_leaves_the_reply_whole(self):
        self.assertEqual(self.repl('MG ":a;b"\n'), ":a;b\n")
        self.assertEqual(self.repl('SB 1;MG "a"\n'), "a\n")

    def test_the_hint_is_for_the_statement_at_fault(self):
        self.assertIn(".help MG", self.repl('MG "a;SB",@IN[99]\n'))
        self.assertIn(".help SB", self.repl('MG "it\'s";SB 99\n'))
        self.assertNotIn(".help", self.repl("cbar=@IN[99]\n"))

    def test_an_assignment_is_not_a_comparison_or_a_remark(self):
        self.assertEqual(self.repl('DM a[2]\na["]"<>0]=7\na[1]\n'), " 7.0000\n")
        self.assertEqual(self.repl("REMOTE=4\nMG REMOTE\n"), " 4.0000\n")

    def test_remarks_open_a_program_and_no_is_a_command(self):
        out = self.repl("NO a;x=2\nREM x=1\n' b\n#A\n\\\n.list\nx\n")
        self.assertRegex(out, r"1\| REM x=1\n.*2\| ' b\n.*3\| #A\n 2.0000\n")


if __name__ == "__main__":
    unittest.main()
