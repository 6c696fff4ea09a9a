"""What happens to the files that the command writes, and to what was there before."""

import fcntl
import os
import signal
import subprocess
import unittest

from command import CommandTest

PROGRAM = "#A;EN\n\\\n"


class Saving(CommandTest):
    def repl(self, lines):
        return "".join(self.riovm("repl", stdin=lines.encode()))

    def test_a_pipe_is_refused_and_stays_a_pipe(self):
        os.mkfifo(self.folder / "pipe")
        (self.folder / "link").symlink_to("pipe")
        said = self.repl(PROGRAM + ".save pipe\n.save link\n.save --force pipe\n")
        self.assertEqual(said.count("it is not a regular file"), 3)
        self.assertTrue((self.folder / "pipe").is_fifo())
        self.assertEqual(sorted(os.listdir(self.folder)), ["link", "pipe"])

    def test_a_script_does_not_replace_another_file_unless_it_says_so(self):
        self.write("notes.txt", "precious\n")
        self.assertIn("Not saved", self.repl(PROGRAM + ".save notes.txt\n"))
        self.assertEqual(self.read("notes.txt"), "precious\n")
        self.repl(PROGRAM + ".save --force notes.txt\n")
        self.assertEqual(self.read("notes.txt"), "#A;EN\n")
        self.assertIn("Saved", self.repl(PROGRAM + ".save notes.txt\n"))

    def test_a_file_that_has_changed_since_it_was_loaded_is_kept(self):
        process = self.start("repl", self.write("p.dmc", "#A;EN\n"))
        self.assertIn(b"Downloaded", process.stdout.readline())
        self.write("p.dmc", "#newer;EN\n")
        self.assertIn(b"Not saved", process.communicate(b".save\n", 60)[0])
        self.assertEqual(self.read("p.dmc"), "#newer;EN\n")

    def test_a_link_stays_one_even_if_it_leads_nowhere(self):
        (self.folder / "link").symlink_to("p.dmc")
        self.repl(PROGRAM + ".save link\n")
        self.assertTrue((self.folder / "link").is_symlink())
        self.assertEqual(self.read("p.dmc"), "#A;EN\n")


class Drafts(CommandTest):
    def test_burns_that_are_killed_leave_nothing_after_the_next_run(self):
        self.write("p.dmc", 'BV;MG "burning"\n#A;BV;JP #A\n')
        for _ in range(8):
            process = self.start("run", "--realtime", "--flash", "f", "p.dmc")
            process.stdout.readline()
            process.kill()
            process.wait()
            self.assertLessEqual(len(os.listdir(self.folder)), 3)
        self.write("f.riovm.tmp", "half a burn")
        self.riovm("run", "--flash", "f", self.write("p.dmc", "EN\n"))
        self.assertEqual(sorted(os.listdir(self.folder)), ["f", "p.dmc"])

    def test_the_draft_of_a_live_writer_is_left_alone(self):
        with open(self.folder / "f.riovm.tmp", "w") as draft:
            fcntl.flock(draft, fcntl.LOCK_EX)
            self.riovm("run", "--flash", "f", self.write("p.dmc", "EN\n"))
        self.assertIn("f.riovm.tmp", os.listdir(self.folder))

    def test_processes_that_burn_one_file_at_once_leave_it_whole(self):
        self.write("p.dmc", "n=0\n#A;n=n+1;BV;JP #A,n<30\n")
        burners = [self.start("run", "--flash", "f", "p.dmc") for _ in range(4)]
        self.assertEqual([each.communicate(timeout=120)[1] for each in burners], [b""] * 4)
        self.assertEqual(self.riovm("run", "--flash", "f", self.write("q.dmc", "MG n\n")),
                         (" 30.0000\n", ""))


class Pictures(CommandTest):
    def setUp(self):
        super().setUp()
        self.write("p.dmc", '#A;SB 0;WT 10;CB 0;WT 10;MG "a line of some length";JP #A\n')

    def test_they_are_finished_after_the_reader_has_gone(self):
        for span, last_time in ("20s", "\n#20000000\n"), ("forever", "\n#"):
            process = self.start("run", "--for", span, "--plot", "p.svg", "--vcd", "p.vcd", "p.dmc",
                                 stderr=subprocess.DEVNULL)
            process.stdout.close()
            self.assertEqual(process.wait(60), 2)
            self.assertIn("</svg>", self.read("p.svg"))
            self.assertIn(last_time, self.read("p.vcd"))

    def test_they_are_finished_after_a_hang_up(self):
        process = self.start("run", "--realtime", "--plot", "p.svg", "p.dmc")
        process.stdout.readline()
        process.send_signal(signal.SIGHUP)
        process.wait(60)
        self.assertIn("</svg>", self.read("p.svg"))

    def test_a_waveform_may_go_to_a_pipe(self):
        os.mkfifo(self.folder / "pipe")
        self.start("run", "--for", "1s", "--vcd", "pipe", "p.dmc")
        self.assertIn("$enddefinitions", self.read("pipe"))
        self.assertTrue((self.folder / "pipe").is_fifo())


if __name__ == "__main__":
    unittest.main()
