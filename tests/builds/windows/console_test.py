"""Wine's console, which it draws on a pseudo-terminal, as a terminal emulator shows it."""

import os
import termios
import unittest

from screen import Screen
from wine import PREFIX, WindowsTest

ROWS, PATIENCE = 40, 30
UP, DOWN, LEFT, HOME, DELETE = "\033[A", "\033[B", "\033[D", "\033[H", "\033[3~"
CTRL_C, CTRL_D, CTRL_R, CTRL_W = "\x03", "\x04", "\x12", "\x17"
CTRL_K, CTRL_Y, CTRL_LEFT, ESCAPE = "\x0b", "\x19", "\033[1;5D", "\033"
STATE = PREFIX / "drive_c/users"


class ConsoleTest(Screen, WindowsTest):
    def setUp(self):
        """Wine's console needs a desktop for its first key, and may hang if that is closing."""
        super().setUp()
        self.helper("desktop")

    def open(self, *arguments, **environment):
        settings = {**os.environ, "TERM": "xterm", "NO_COLOR": "", **environment}
        self.process = self.start(*arguments, env=settings, **self.open_screen(ROWS, PATIENCE))

    def type(self, keys):
        """Wine takes the terminal over only when the program first reads it."""
        self.until(lambda: not termios.tcgetattr(self.ours)[3] & termios.ICANON)
        os.write(self.ours, keys.encode())

    def ends_with(self, status):
        self.until(lambda: self.process.poll() is not None)
        self.assertEqual(self.process.returncode, status, "\n".join(self.lines()))


class Output(ConsoleTest):
    def colour_of_the_word_error(self, **environment):
        self.open("check", self.write("Größe-бак.dmc", "JP #nowhere\n"), **environment)
        self.see("Größe-бак.dmc:1:4: error: there is no label")
        self.see("1 error")
        self.ends_with(1)
        return self.screen.buffer[0][self.lines()[0].index("error")].fg

    def test_colour_and_names_beyond_ascii(self):
        self.assertIn("red", self.colour_of_the_word_error())
        self.assertNotIn("red", self.colour_of_the_word_error(NO_COLOR="1"))

    def test_ctrl_c_ends_a_run_and_says_where_it_was(self):
        self.open("run", "--realtime", self.write("a.dmc", 'MG "ready"\n#a;WT 10000;JP #a\n'))
        self.see("ready")
        os.write(self.ours, CTRL_C.encode())
        self.see("interrupted at")
        self.ends_with(130)

    def test_a_program_reads_lines_until_ctrl_c(self):
        self.open("run", "--model", "DMC-2143", self.write("a.dmc", '#a;IN "n?",n;MG n*2;JP #a\n'))
        self.see("n?")
        self.type("21\r")
        self.see(" 42.0000\nn?")
        self.type(CTRL_C)
        self.ends_with(130)

    def test_ctrl_d_ends_the_input(self):
        self.open("run", "-")
        self.type("MG 6*7\r")
        self.see("MG 6*7")
        self.type(CTRL_D)
        self.see(" 42.0000")
        self.ends_with(0)


class Editing(ConsoleTest):
    def open(self, *arguments, **environment):
        super().open(*arguments, **environment)
        self.see_prompt(":")

    def test_keys(self):
        self.open()
        self.type("xMG 23" + LEFT + "+" + HOME + DELETE + "\r")
        self.see_prompt(":MG 2+3", " 5.0000", ":")
        self.type("MG 4 wrong" + CTRL_W + "é\x7f\r")
        self.see_prompt(" 4.0000", ":")
        self.type(UP + UP + UP + DOWN)
        self.see_prompt(":MG 2+3")
        self.type(CTRL_C)
        self.see_prompt(":MG 2+3^C", ":")
        self.type(CTRL_D)
        self.ends_with(0)

    def test_words_and_cutting(self):
        self.open()
        self.type("MG 1,2,3" + CTRL_LEFT + CTRL_LEFT + CTRL_K + "9," + CTRL_Y)
        self.see_prompt(":MG 1,9,2,3")
        self.type(ESCAPE)
        self.see_prompt(":")

    def test_a_paste_keeps_every_line(self):
        self.open()
        lines = ["#a", "n=0", *(f"\tn=n+{n}" for n in range(1, 31)), "MG n", "EN", "\\", "XQ"]
        self.type("\r".join(lines) + "\r")
        self.see(f" {30 * 31 // 2}.0000")

    def test_history_is_kept_under_localappdata_but_for_passwords(self):
        self.open()
        self.type("MG 6*7\rPW key,key\r.quit\r")
        self.ends_with(0)
        [kept] = STATE.glob("*/AppData/Local/riovm/history")
        self.assertTrue(kept.read_text().endswith("MG 6*7\n.quit\n"))
        self.open()
        self.type(CTRL_R + "6*\r")
        self.see_prompt(":MG 6*7", " 42.0000", ":")

    def test_tab_completes_a_path(self):
        self.write("Größe/бак.dmc", 'MG "loaded"\n')
        self.open()
        self.type(".lo\tgr\t")
        self.see_prompt(":.load Größe\\")
        self.type("\t")
        self.see_prompt(":.load Größe\\бак.dmc")
        self.type("\rXQ\r")
        self.see("\nloaded")

    def test_a_message_goes_above_a_long_line_that_is_being_typed(self):
        self.open("repl", self.write("a.dmc", '#a;WT 100;MG "tick";JP #a\n'))
        self.type("XQ\r'" + "x" * 100 + "end")
        self.see_prompt("tick", "tick", "x" * 76 + "end")

    def test_ctrl_c_halts_a_program(self):
        self.open("repl", self.write("a.dmc", 'MG "going"\n#a;JP #a\n'))
        self.type("XQ\r")
        self.see_prompt("going", ":")
        self.type(CTRL_C)
        self.see("Halted at")

    def test_the_editor_may_be_a_batch_file_and_the_path_stays_a_path(self):
        self.write("my tools/edit.cmd", b'@echo MG "edited">%1\r\n')
        self.write("a&b c.dmc", "EN\n")
        self.open("repl", "a&b c.dmc", VISUAL="", EDITOR="P:\\my tools\\edit.cmd")
        self.type(".edit\rXQ\r")
        self.see("\nedited")

    def test_a_program_with_no_file_is_edited_in_a_copy(self):
        self.write("edit.cmd", b'@echo MG "edited">%1\r\n@echo %1>P:\\name\r\n')
        self.open(VISUAL="P:\\edit.cmd")
        self.type(".edit\rXQ\r")
        self.see("\nedited")
        self.assertRegex(self.read("name"), r"riovm-\w+\.dmc")
        self.assertEqual(list(STATE.glob("**/riovm-*.dmc")), [])


if __name__ == "__main__":
    unittest.main()
