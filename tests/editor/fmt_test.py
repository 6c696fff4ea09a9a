"""`riovm fmt`: its style, and what it promises to keep."""

import os
import textwrap
import unittest

from command import ROOT, CommandTest


class Fmt(CommandTest):
    def formatted(self, text, *options):
        return self.riovm("fmt", *options, "-", stdin=text.encode())[0]

    def check(self, before, after, *options):
        before, after = (textwrap.dedent(text).lstrip("\n") for text in (before, after))
        self.assertEqual(self.formatted(before, *options), after)
        self.assertEqual(self.formatted(after, *options), after)

    def test_routines_and_blocks_are_indented(self):
        self.check("""
            x=1
            ' The main loop
              #main
            IF x=1
            IF y=2;SB 1
            ' inside
            ELSE
            CB 1
            ENDIF
                  ENDIF
            REM stays at the edge
            EN

                ' Heads the next
            #next;WT 1
            EN
            """, """
            x=1
            ' The main loop
            #main
              IF x=1
                IF y=2;SB 1
                  ' inside
                ELSE
                  CB 1
                ENDIF
              ENDIF
            REM stays at the edge
              EN

            ' Heads the next
            #next;WT 1
              EN
            """)

    def test_the_manuals_example_is_formatted(self):
        example = (ROOT / "docs/editors.md").read_text().split("```dmc\n")[1].split("```")[0]
        self.check(example.replace("  ", " "), example)

    def test_spacing(self):
        for before, after in [
            ("x = a + ( b * 2 )", "x=a+(b*2)"), ("SB1 ; ; CB\t2;", "SB 1;CB 2"),
            ("WTpause", "WT pause"), ('MG"a  b" , x {F1.0}', 'MG "a  b",x{F1.0}'),
            ("IF(x>1);ENDIF", "IF (x>1);ENDIF"), ("WT = 100", "WT=100"),
            ("IHA = 127 , 0,0,1 <502 >2", "IHA=127,0,0,1<502>2"), ("NO  a  b ; EN", "NO  a  b ;EN"),
            ("JP#elsewhr, x", "JP #elsewhr,x"), ("x=1;'  a ;b  ", "x=1; '  a ;b"),
            ("IFn = 1;ENDIF", "IFn=1;ENDIF"), ("IF  n = 1;ENDIF", "IF n=1;ENDIF"),
        ]:
            with self.subTest(before):
                self.check(before, after)

    def test_a_command_of_one_axis_is_not_split(self):
        self.check("KPA = 5;BGAB;PRA+500;SP 1, ,2;ET[0] = 5", "KPA=5;BG AB;PRA+500;SP 1,,2;ET[0]=5",
                   "--model", "DMC-4143")

    def test_comments_of_neighbouring_lines_line_up(self):
        self.check("""
            x=1;' one
            total=20;     ' two
            SB 1
            y=2;      ' alone
            """, """
            x=1;      ' one
            total=20; ' two
            SB 1
            y=2; ' alone
            """)

    def test_a_line_gives_up_its_spaces_and_then_its_indent_to_fit(self):
        def message(width):
            return 'MG"' + "x" * (width - 4) + '"'
        self.check(f"#A\n{message(37)}", '#A\n  MG "' + "x" * 33 + '"')
        self.check(f"#A\n{message(38)}", f"#A\n  {message(38)}")
        self.check(f"#A\n{message(39)}", f"#A\n {message(39)}")
        self.check(f"#A\n{message(40)}", f"#A\n{message(40)}")
        self.check(f"#A\n{message(40)}", '#A\n  MG "' + "x" * 36 + '"', "--model", "DMC-4143")

    def test_what_it_cannot_read_is_left_alone(self):
        text = "#A\nx = (1 +\n   sb 1 ; y = 2\nz = 1+`\n     2\nw\u00a0= 1\n ;REMx = 1\nIF 1\ny=2\n"
        out, err = self.riovm("fmt", "-", stdin=text.encode())
        self.assertEqual(out.encode("latin-1").decode(),
                         text.replace("IF 1\ny=2", "  IF 1\n  y=2"))
        self.assertIn("<stdin>:2: left alone 2 lines that the RIO-47142 cannot read", err)

    def test_the_preprocessor(self):
        self.write("part.dmc", "IF x\n")
        head = '## a\n##option "-D \\v\\:1"\n'
        self.write("a.dmc", head +
                   '#A\nx = \\v\\\ny = 2   // two \n##include "part.dmc"\nEN\nENDIF\n')
        self.riovm("fmt", "a.dmc")
        self.assertEqual(self.read("a.dmc"), head +
                         '#A\nx = \\v\\\n  y=2 // two\n##include "part.dmc"\n    EN\n  ENDIF\n')
        self.assertEqual(self.read("part.dmc"), "IF x\n")

    def test_commands_around_a_download_are_left_alone(self):
        self.check("HX ; x = 1\nDL\n#A\nx = 1\n\\\nXQ  #A\n",
                   "HX ; x = 1\nDL\n#A\n  x=1\n\\\nXQ  #A\n")

    def test_the_encoding_and_the_line_ends_stay(self):
        before = "#A\r\nx = 1;' 20 \u00b0C\rEN\n\r\nSB1"
        after = "#A\r\n  x=1; ' 20 \u00b0C\r  EN\n\r\n  SB 1"
        for encoding in ("utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-be"):
            with self.subTest(encoding):
                self.riovm("fmt", self.write("a.dmc", before.encode(encoding)))
                self.assertEqual((self.folder / "a.dmc").read_bytes(), after.encode(encoding))

    def test_check_names_what_would_change_and_writes_nothing(self):
        self.write("good.dmc", "#A\n  EN\n")
        self.write("in/bad.dmc", "#A\nEN\n")
        self.assertEqual(self.riovm("fmt", "--check", "good.dmc"), ("", ""))
        self.assertRegex(self.riovm("fmt", "--check", ".", status=1)[0],
                         r"^\S*in/bad.dmc would change\n$")
        self.assertEqual(self.read("in/bad.dmc"), "#A\nEN\n")

    def test_a_formatted_file_is_not_written_again(self):
        path = self.folder / self.write("a.dmc", "#A\n  EN\n")
        os.utime(path, (1000, 1000))
        self.riovm("fmt", "a.dmc")
        self.assertEqual(path.stat().st_mtime, 1000)

    def test_a_link_and_the_mode_of_its_file_stay(self):
        path = self.folder / self.write("real.dmc", "#A\nEN\n")
        path.chmod(0o640)
        (self.folder / "link.dmc").symlink_to("real.dmc")
        self.riovm("fmt", "link.dmc")
        self.assertTrue((self.folder / "link.dmc").is_symlink())
        self.assertEqual((path.read_text(), path.stat().st_mode & 0o777), ("#A\n  EN\n", 0o640))

    def test_one_bad_file_does_not_stop_the_others(self):
        self.write("a.dmc", "REM riovm: model RIO-1\nx = 1\n")
        self.write("b.dmc", "x = 1\n")
        _, err = self.riovm("fmt", "a.dmc", "absent.dmc", "b.dmc", status=2)
        self.assertIn("there is no model `RIO-1`", err)
        self.assertIn("absent.dmc", err)
        self.assertEqual((self.read("a.dmc")[-6:], self.read("b.dmc")), ("x = 1\n", "x=1\n"))

    def test_a_file_of_another_kind_is_unchanged(self):
        text = "int main(void) {\n  x = 1;\n  return x;\n}\n"
        self.assertIn("cannot read most of it", self.riovm("fmt", self.write("a.c", text))[1])
        _, err = self.riovm("fmt", self.write("a.scenario", text), status=2)
        self.assertIn("is a scenario", err)
        self.assertEqual((self.read("a.c"), self.read("a.scenario")), (text, text))

    def test_a_file_that_is_not_text_is_unchanged(self):
        self.riovm("fmt", "--check", self.write("a.dmc", b"x = 1 \n\0\0\0 \n\xff\n \n"))


if __name__ == "__main__":
    unittest.main()
