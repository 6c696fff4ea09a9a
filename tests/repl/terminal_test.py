"""The REPL on a pseudo-terminal, judged by what a terminal emulator shows."""

import os
import signal
import termios
import time
import unittest

from command import CommandTest
from screen import Screen

ROWS, PATIENCE = 60, 60
UP, LEFT, CTRL_C, CTRL_D = "\033[A", "\033[D", "\x03", "\x04"


class TerminalTest(Screen, CommandTest):
    def open(self, *arguments, **environment):
        settings = {**os.environ, "TERM": "xterm", "HOME": str(self.folder), "XDG_STATE_HOME": "",
                    **environment}
        self.process = self.start(*arguments, env=settings, **self.open_screen(ROWS, PATIENCE))
        self.see_prompt(":")

    def type(self, keys):
        os.write(self.ours, keys.encode())

    def ends_with(self, status):
        self.until(lambda: self.process.poll() is not None)
        self.assertEqual(self.process.returncode, status, self.raw.decode("latin-1"))
        modes = termios.tcgetattr(self.theirs)[3]
        self.assertTrue(modes & termios.ECHO and modes & termios.ICANON)


class Editing(TerminalTest):
    def test_an_exchange_and_ctrl_d(self):
        self.open()
        self.see(".learn")
        self.type("MG 23" + LEFT + "+\r")
        self.see_prompt(":MG 2+3", " 5.0000", ":")
        self.type(CTRL_D)
        self.ends_with(0)

    def test_history_is_kept_between_runs_but_for_passwords(self):
        self.open()
        self.type("6*7\rPW key,key\r.quit\r")
        self.ends_with(0)
        self.open()
        self.type(UP + UP + "\r")
        self.see_prompt(":6*7", " 42.0000", ":")

    def test_history_tells_a_password_from_a_variable(self):
        self.open()
        self.type('PWM=5\rpw key,key\r.serial PWkey,key\rNO "a;^L^K key,1\r'
                  'SAA="PW key,key"\r.quit\r')
        self.ends_with(0)
        history = self.read(".local/state/riovm/history")
        self.assertEqual(("PWM=5" in history, "key" in history), (True, False), history)

    def test_tab_leaves_strings_and_comments_alone(self):
        self.open()
        for typed, completed in [('MG "a;ENDI', 'MG "a;ENDI'), ("' a;ENDI", "' a;ENDI"),
                                 ("NO TIM", "NO TIM"), ('NO "a;ENDI', 'NO "a;ENDIF'),
                                 ('MG "it\'s",TIM', 'MG "it\'s",TIME')]:
            self.type(typed + "\t!")
            self.see_prompt(f":{completed}!")
            self.type("\x15")

    def test_tab_completes(self):
        self.write("pump house.dmc", "#filling\nEN\n")
        self.open()
        self.type("pressure=1;DM samples[2]\r.load pump house.dmc\r")
        self.see_prompt("Downloaded 2 lines. XQ runs the program.", ":")
        for typed, completed in [("ENDI", "ENDIF"), ("mg", "MG"), ("MG @SQ", "MG @SQR["),
                                 ("MG 1+TIM", "MG 1+TIME"), ("MG _t", "MG _t"), ("MG _tb", "MG _TB"),
                                 ("MG pre", "MG pressure"), ("sam", "samples["),
                                 ("XQ #f", "XQ #filling"), (".thr", ".threads"),
                                 (".load pu", ".load pump house.dmc"), (".set di15", ".set DI15")]:
            self.type("\x15" + typed + "\t~")
            self.see_prompt(f":{completed}~")
        self.see("_TB  _TC")

    def test_messages_never_garble_the_line(self):
        self.open()
        self.type('#A;n=0\r#B;n=n+1;MG "tick",n{Z6.0};WT 20;JP #B\r\\\rXQ\r')
        line = "MG " + "+".join(["1"] * 36) + "   +4000"
        for key in line:
            self.type(key)
            seen = self.raw.count(b"tick")
            if key != "+":
                self.until(lambda: self.raw.count(b"tick") > seen)
        self.type(LEFT * 2 + "0" * 3 + "\x05")
        line = line[:-2] + "000" + line[-2:]
        seen = self.raw.count(b"tick")
        self.until(lambda: self.raw.count(b"tick") > seen + ROWS and self.lines()[-1] == line[79:])
        *ticks, first, second = self.lines()
        self.assertEqual(first + second, ":" + line)
        start = int(ticks[0].split()[1])
        self.assertEqual(ticks, [f"tick {start + i}" for i in range(len(ticks))])

    def test_a_paste_keeps_its_tabs_and_blank_lines(self):
        program = "REM 20 °C\n#A\n\tSB\t1\n\nEN\n"
        self.open()
        self.type(program.replace("\n", "\r") + "\\\r.save p.dmc\r")
        self.see("Saved p.dmc")
        self.assertEqual(self.read("p.dmc"), program)

    def test_an_editor_gets_the_terminal_as_it_was(self):
        self.write("ed.sh", 'echo "Line?"; read line; echo "$line" > "$1"')
        self.open(VISUAL="sh ed.sh")
        self.type(".edit\r")
        self.see("Line?")
        self.type("MG 42\r")
        self.see_prompt("Line?", "MG 42", "Downloaded 1 line. XQ runs the program.", ":")
        self.type("XQ\r")
        self.see_prompt(":XQ", " 42.0000", ":")

    def test_a_dumb_terminal_gets_no_codes(self):
        self.open(TERM="dumb")
        self.type("sb1\r")
        self.see("Unrecognized")
        self.see_prompt(":")
        self.type(CTRL_D)
        self.ends_with(0)
        self.assertNotIn(b"\033", self.raw)


class Running(TerminalTest):
    def test_ctrl_c_clears_the_line_and_then_halts_the_program(self):
        self.open()
        self.type('#A;MG "going";n=0\r#B;n=n+1;JP #B\r\\\rXQ\r')
        self.see("\ngoing")
        self.type("half a li")
        self.see_prompt(":half a li")
        self.type(CTRL_C)
        self.see_prompt(":half a li^C", ":")
        self.type("_HX0\r")
        self.see_prompt(":_HX0", " 1.0000", ":")
        self.type(CTRL_C)
        self.see("Halted at", "program:2")
        self.type("_HX0\r")
        self.see_prompt(":_HX0", " 0.0000", ":")

    def test_ctrl_c_ends_a_long_wait(self):
        self.open()
        self.type('#A;n=0;WT 600000;MG "going"\r#B;n=1-n;JP #B\r\\\rXQ\r.wait 80000h\r')
        self.see("\ngoing")
        self.type(CTRL_C)
        self.see("Halted at")
        self.see_prompt(":")

    def test_programs_keep_real_time_until_speed_changes_it(self):
        self.open()
        self.type('#A;WT 300;MG "soon";WT 3600000;MG "late"\r\\\r')
        self.see("Downloaded")
        began = time.monotonic()
        self.type("XQ\r")
        self.see("\nsoon")
        self.assertGreaterEqual(time.monotonic() - began, 0.299)
        self.type(".speed 10000\r")
        self.see("\nlate")

    def test_in_asks_at_the_prompt(self):
        self.open()
        self.type('#A;IN "How many? ",n;MG n*2\r\\\rXQ\r')
        self.see_prompt("How many?")
        self.type("21\r")
        self.see("How many? 21\n", " 42.0000")

    def test_a_breakpoint_stops_the_clock(self):
        self.open()
        self.type('#A;WT 50\rt=TIME\rMG "after"\r\\\r.break 3\rXQ\r')
        self.see("Breakpoint: ")
        self.see_prompt("paused:")
        time.sleep(0.05)
        self.type("TIME-t<2\r")
        self.see_prompt(" 1.0000", "paused:")
        self.type(".back\r.continue\r")
        self.until(lambda: "\n".join(self.lines()).count("Breakpoint: ") == 2)
        self.type(".continue\r")
        self.see_prompt("after", ":")

    def test_a_signal_leaves_the_terminal_usable(self):
        self.open()
        self.process.send_signal(signal.SIGTERM)
        self.ends_with(128 + signal.SIGTERM)


class Keeping(TerminalTest):
    def test_leaving_with_an_unsaved_program_asks_first(self):
        self.open()
        self.type("#A;EN\r\\\r" + CTRL_D)
        self.see_prompt("The program has not been saved. Leave anyway? [y/N]")
        self.type("\r")
        self.see_prompt(".save FILE keeps it.", ":")
        self.type(".save p.dmc\r" + CTRL_D)
        self.ends_with(0)
        self.assertEqual(self.read("p.dmc"), "#A;EN\n")

    def test_saving_over_another_file_asks_first(self):
        self.write("p.dmc", "precious\n")
        self.open()
        self.type("#A;EN\r\\\r.save p.dmc\rn\r.quit\ry\r")
        self.ends_with(0)
        self.assertEqual(self.read("p.dmc"), "precious\n")

    def test_ctrl_c_drops_a_half_typed_program(self):
        self.write("p.dmc", "#old\n")
        self.open("repl", "p.dmc")
        self.type("#new\r")
        self.see_prompt("  2|")
        self.type(CTRL_C)
        self.see("Dropped")
        self.type("LS\r")
        self.see_prompt("000 #old", ":")

    def test_ctrl_c_stops_an_axis_that_no_thread_drives(self):
        self.open("--model", "DMC-4143")
        self.type(".watch _SCA\rJG 1000;BGA\r")
        self.see("_SCA = 0")
        self.type("\x03")
        self.see("_SCA = 4")

    def test_tab_offers_motion_only_where_there_are_axes(self):
        self.open()
        self.type("J\t\t")
        self.see("JP  JS")
        self.type("\x15.model DMC-4143\rJ\t\t")
        self.see("JG  JP  JS")

    def test_progress_in_the_lessons_is_kept(self):
        self.open()
        self.type(".learn\r#a;SB 2;SB 5;CB 0\r\\\r.quit\ry\r")
        self.ends_with(0)
        self.open()
        self.type(".learn\r")
        self.see("Lesson 2 of")


if __name__ == "__main__":
    unittest.main()
