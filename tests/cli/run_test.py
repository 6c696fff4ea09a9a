import os
import pty
import signal
import socket
import time
import unittest

from command import ROOT, CommandTest


class Run(CommandTest):
    def run_program(self, text, *options, **more):
        return self.riovm("run", *options, self.write("p.dmc", text), **more)

    def test_messages_lose_their_cr_unless_raw(self):
        program = 'MG "a"\nMG {^13}{N};MG {^10}{N};MG "b",{^13}{N}\n'
        self.assertEqual(self.run_program(program), ("a\n\nb\r", ""))
        self.assertEqual(self.run_program(program, "--raw")[0], "a\r\n\r\nb\r")

    def test_the_readme_example(self):
        out, err = self.riovm("run", ROOT / "examples/traffic.dmc")
        times = [0, 20, 23, 29, 49, 52]
        lamps = ["green", "amber", "red"] * 2
        self.assertEqual(out, "".join(f" {t} s  {lamp}\n" for t, lamp in zip(times, lamps)))
        self.assertEqual(err, "")

    def test_a_program_on_standard_input(self):
        self.assertEqual(self.riovm("run", "-", stdin=b"MG 1+2*3")[0], " 9.0000\n")

    def test_an_empty_program_does_nothing(self):
        self.assertEqual(self.run_program(""), ("", ""))

    def test_where_it_starts(self):
        program = 'MG "top";EN\n#AUTO;MG "auto";EN\n#B;MG "b";EN\n'
        self.assertEqual(self.run_program(program)[0], "auto\n")
        self.assertEqual(self.run_program(program, "--start", "B")[0], "b\n")
        self.assertEqual(self.run_program(program, "--start", "#B")[0], "b\n")
        self.assertIn("It has #AUTO #B", self.run_program(program, "--start", "C", status=2)[1])

    def test_the_flag_wins_over_the_model_line(self):
        program = "REM riovm: model rio-47100\nMG _DM\n"
        self.assertEqual(self.run_program(program)[0], " 400.0000\n")
        self.assertEqual(self.run_program(program, "--model", "RIO-47142")[0], " 1000.0000\n")

    def test_includes_are_found_beside_the_program(self):
        self.write("src/part.dmc", 'MG "included"\n')
        self.write("src/main.dmc", '##\n##\n##include "part.dmc"\n')
        self.assertEqual(self.riovm("run", "src/main.dmc")[0], "included\n")

    def test_a_run_time_error_shows_its_place_and_stack(self):
        out, err = self.run_program('REM x\n#A\nMG "a"\nJS #B\nEN\n#B\nSB 99\nEN\n', status=1)
        self.assertEqual(out, "a\n")
        for words in ["?005 SB 99\n", "p.dmc:7:", "6 Number out of range", "^", "thread 0",
                      "called from p.dmc:4"]:
            self.assertIn(words, err)

    def test_only_a_mistake_that_the_checker_finds_is_referred_to_it(self):
        self.assertIn("riovm check", self.run_program("sb1\n", status=1)[1])
        self.assertNotIn("riovm check", self.run_program("n=99;SB n\n", status=1)[1])

    def test_a_handled_error_is_no_failure(self):
        self.assertEqual(self.run_program('SB 99\nEN\n#CMDERR;MG "mine";EN\n')[0], "mine\n")

    def test_a_refused_download_fails(self):
        self.assertIn("p.dmc:2:1: error:", self.run_program("#A\n#A\n", status=1)[1])

    def test_only_the_default_limit_is_remarked_on(self):
        program = '#A;MG "t";WT 25000;JP #A\n'
        out, err = self.run_program(program)
        self.assertEqual(out, "t\n" * 3)
        self.assertIn("stopped after 1min", err)
        self.assertEqual(self.run_program(program, "--for", "1h"), ("t\n" * 144, ""))

    def test_command_time(self):
        program = "t=TIME\nx=1\nx=2\nMG TIME-t\n"
        self.assertEqual(self.run_program(program, "--command-time", "5ms")[0], " 15.0000\n")

    def test_trace(self):
        out, err = self.run_program("REM x\nWT 5\nMG 1\n", "--trace")
        self.assertEqual(out, " 1.0000\n")
        self.assertRegex(err, r"0\.000000s  thread 0  p.dmc:2  000 WT 5\n +0\.005\d+s .*001 MG 1\n")

    def test_a_stuck_program_says_which_input_to_drive(self):
        for program, words, step in [
            ("AI -2\n", "input 2 to be low", "set DI2 0"),
            ("IQ 4\nAI 2\n", "input 2 to be high", "set DI2 0"),
            ("AA 3,2.5,0\n", "analog input 3 to go above 2.5 V", "set AI3 2.6"),
            ("#A\nJP #A,@IN[7]=1\n", "input 7", "set DI7 0"),
            ("II 0,0,-4\n#A;JP #A\n#ININT0;RI\n", "input 4", "set DI4 0"),
        ]:
            for limit in [], ["--for", "forever"], ["--for", "1h"], ["--realtime"]:
                with self.subTest(program=program, limit=limit):
                    _, err = self.run_program(program, *limit)
                    self.assertIn(words, err)
                    self.assertIn(step, err)

    def test_an_input_that_already_suits_an_interrupt_is_left_alone(self):
        _, err = self.run_program("II 0,0,-1&3\n#A;JP #A\n#ININT0;RI\n")
        self.assertIn("set DI1 0", err)
        self.assertNotIn("DI3", err)

    def test_in_reads_standard_input_with_any_line_ends(self):
        program = 'IN "a?",a\nWT 100\nIN "b?",b\nMG a+b\n'
        for typed in b"1\n2\n", b"1\r\n2\r\n", b"1\r2", b"1;2;":
            for pace in [], ["--realtime"]:
                with self.subTest(typed=typed, pace=pace):
                    out, _ = self.run_program(program, *pace, stdin=typed)
                    self.assertRegex(out, r"^a\?\n?b\?\n? 3.0000\n$")
        self.assertIn("no more lines", self.run_program(program, stdin=b"1\n")[1])

    def test_an_entry_takes_no_virtual_time(self):
        self.assertRegex(self.run_program('IN "",a\nMG TIME\n', stdin=b"1\n")[0], r" [01].0000\n")

    def test_standard_input_is_never_taken_for_commands(self):
        self.assertEqual(self.run_program("WT 10\nMG @OUT[1]\n", stdin=b"SB1\n")[0], " 0.0000\n")

    def test_ci_reads_standard_input(self):
        program = "CI 1,1\n#A;JP #A\n#COMINT;MG P1NM*2;EN 1,1\n"
        self.assertEqual(self.run_program(program, stdin=b"4\n21\n")[0], " 8.0000\n 42.0000\n")

    def test_a_scenario_drives_the_inputs(self):
        self.write("s.scenario", "wait 90s\nset DI2 0\n")
        self.assertEqual(self.run_program("AI -2\nMG TIME\n", "--scenario", "s.scenario"),
                         (" 90000.0000\n", ""))

    def test_the_run_goes_on_after_its_scenario(self):
        self.write("s.scenario", "set AI0 5\npulse DI1 3 1s\n")
        program = "#A;AI -1;MG @AN[0]{Z1.0};AI 1;JP #A\n"
        self.assertEqual(self.run_program(program, "--scenario", "s.scenario")[0], " 5\n" * 3)

    def test_a_scenario_can_fail_the_run(self):
        self.write("s.scenario", "never @OUT[1]=1\n")
        _, err = self.run_program("WT 5;SB 1;CB 1\n", "--scenario", "s.scenario", status=1)
        self.assertIn("s.scenario:1:1: error:", err)
        _, err = self.run_program("SB 99\n", "--scenario", "s.scenario", status=1)
        self.assertEqual(err.count("6 Number out of range"), 1)

    def test_a_scenario_may_bring_the_program_and_several_cases(self):
        self.write("s.scenario", 'program <<\nMG x\n>>\ncase one\nsend "x=1"\ncase two\nsend "x=2"')
        out, err = self.riovm("run", "--scenario", "s.scenario")
        self.assertEqual(out, " 1.0000\n")
        self.assertIn("first of 2 cases", err)
        self.assertEqual(self.riovm("run", "--scenario", "s.scenario", "--case", "two"),
                         (" 2.0000\n", ""))

    def test_a_garbled_modbus_answer_is_error_121(self):
        self.write("p.dmc", "IHA=127,0,0,1<502>2\n#A;JP #A,_IHA2<>-2\nSB 1000\n")
        with socket.create_server(("127.0.0.1", 0)) as peer:
            peer.settimeout(60)
            route = f"127.0.0.1:502=127.0.0.1:{peer.getsockname()[1]}"
            process = self.start("run", "--route", route, "p.dmc")
            with peer.accept()[0] as connection:
                connection.recv(256)
                connection.sendall(b"this is not Modbus")
                _, err = process.communicate(timeout=60)
        self.assertEqual(process.returncode, 1)
        self.assertIn(b"121 Bad Ethernet packet received", err)

    def test_real_time_is_never_ahead_of_the_wall_clock(self):
        began = time.monotonic()
        self.assertEqual(self.run_program("WT 300\nMG TIME\n", "--realtime")[0], " 300.0000\n")
        self.assertGreaterEqual(time.monotonic() - began, 0.3)

    def test_ctrl_c_says_where_each_thread_was(self):
        self.write("p.dmc", 'XQ #B,1\nn=0\n#A;n=1-n;MG "a";WT 9;JP #A\n#B;AI -3\n')
        for pace in ["--for", "forever"], ["--realtime"]:
            with self.subTest(pace):
                process = self.start("run", *pace, "p.dmc")
                process.stdout.readline()
                process.send_signal(signal.SIGINT)
                _, err = process.communicate(timeout=60)
                self.assertEqual(process.returncode, 130)
                self.assertRegex(err.decode(), r"(?s)interrupted.*p.dmc:3.*input 3.*p.dmc:4")

    def read_terminal_until(self, wanted, *arguments, **environment):
        ours, theirs = pty.openpty()
        self.addCleanup(os.close, ours)
        usual = {name: value for name, value in os.environ.items() if name != "NO_COLOR"}
        self.start(*arguments, stderr=theirs, env={**usual, "TERM": "xterm", **environment})
        os.close(theirs)
        seen = b""
        while wanted not in seen:
            seen += os.read(ours, 4096)
        return seen

    def test_a_long_run_shows_progress_on_a_terminal(self):
        self.write("p.dmc", "n=0\n#A;n=1-n;JP #A\n")
        seen = self.read_terminal_until(b"%)", "run", "--for", "80000h", "p.dmc")
        self.assertRegex(seen, rb"simulated \d+:\d\d:\d\d of 80000h")

    def test_colour_is_for_terminals_without_no_color(self):
        self.write("p.dmc", "SB 99\n")
        self.assertIn(b"\033[", self.read_terminal_until(b"thread", "run", "p.dmc"))
        self.assertNotIn(b"\033[", self.read_terminal_until(b"thread", "run", "p.dmc", NO_COLOR="1"))


if __name__ == "__main__":
    unittest.main()
