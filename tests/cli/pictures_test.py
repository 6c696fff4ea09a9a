import re
import subprocess
import unittest
import xml.etree.ElementTree as xml

from command import ROOT, CommandTest

OVEN = ["--scenario", "examples/oven.scenario", "--show", "temp", "examples/oven.dmc"]


def read_waves(dump):
    """Gives each name's list of (time, value)."""
    names = dict(re.findall(r"\$var \w+ \d+ (\S+) (\S+)", dump))
    waves, now = {name: [] for name in names.values()}, 0
    for line in dump.split("$enddefinitions $end")[1].splitlines():
        if line.startswith("#"):
            now = int(line[1:])
        elif line and line[0] != "$":
            value, code = line[1:].split() if line[0] in "br" else (line[0], line[1:])
            waves[names[code]].append((now, value))
    return waves


class Pictures(CommandTest):
    def texts(self, name):
        return [each.text for each in xml.parse(self.folder / name).findall("{*}text")]

    def test_gtkwave_reads_the_vcd(self):
        self.write("p.dmc", "AI -2\nSB 1\nDM a[2];a[1]=2.5\nWT 10\nCB 1\nAO 0,5\n")
        self.write("s.scenario", "wait 5ms\nset DI2 0\nset AI3 -1.25\n")
        self.riovm("run", "--scenario", "s.scenario", "--vcd", "w.vcd", "--show", "a[1]", "p.dmc")
        subprocess.run(["vcd2fst", "w.vcd", "w.fst"], cwd=self.folder, check=True)
        dump = subprocess.check_output(["fst2vcd", "w.fst"], cwd=self.folder, text=True)
        self.assertRegex(dump, r"\$timescale\s+1us")
        waves = read_waves(dump)

        self.assertEqual(waves["DI2"], [(0, "1"), (5000, "0")])
        self.assertEqual(waves["AI3"][-1], (5000, "-1.25"))
        self.assertEqual([(time // 1000, value) for time, value in waves["DO1"]],
                         [(0, "0"), (5, "1"), (15, "0")])
        self.assertAlmostEqual(float(waves["AO0"][-1][1]), 5, places=2)
        self.assertEqual(waves["a_1_"][-1][1], "2.5")
        self.assertEqual([value for _, value in waves["thread0"]],
                         ["00", "01", "10", "01", "10", "01", "00"])
        self.assertLess(waves["thread0"][-1][0], 16000)

    def test_the_plot_labels_what_changed_and_keeps_text_as_text(self):
        self.write("a&b.dmc", 'WT 5;SB 3;AO 1,2\nMG "<b>&",{^1},{^200}\nWT 5\n')
        self.riovm("run", "--plot", "p.svg", "a&b.dmc")
        texts = self.texts("p.svg")
        for label in "a&b.dmc", "DO3", "AO1", "2 V", "thread0", "time (ms)", "10", r"<b>&\x01\xC8":
            self.assertIn(label, texts)
        self.assertNotIn("DO2", texts)

    def test_a_day_is_thinned_and_keeps_its_one_glitch(self):
        self.write("p.dmc", """
            XQ #B,1
            #A;SB 0;WT 500;CB 0;WT 500
            MG "tick";JP #A
            #B;WT 43200000;SB 1;CB 1
        """)
        self.riovm("run", "--for", "24h", "--plot", "p.svg", "p.dmc")
        picture = self.read("p.svg")
        self.assertLess(len(picture), 250_000)
        self.assertIn("time (h)", self.texts("p.svg"))
        lane = re.search(r'<path d="([^"]*)"[^>]*>\n<text[^>]*>DO1<', picture)[1]
        start, low, x, high, after, end = map(float, re.findall(r"[\d.]+", lane))
        self.assertAlmostEqual((x - start) / (end - start), 0.5, places=2)
        self.assertLess(high, low)
        self.assertEqual(after, low)

    def test_a_name_that_never_exists_is_remarked_on(self):
        self.write("p.dmc", "level=1\n")
        _, err = self.riovm("run", "--plot", "p.svg", "--show", "levle", "p.dmc")
        self.assertIn("levle never had a value", err)

    def test_a_picture_that_cannot_be_written_fails(self):
        self.write("p.dmc", "EN\n")
        self.assertIn("gone/p.svg", self.riovm("run", "--plot", "gone/p.svg", "p.dmc", status=2)[1])
        self.assertIn("/dev/full", self.riovm("run", "--vcd", "/dev/full", "p.dmc", status=2)[1])

    def test_names_units_and_a_lane_for_an_expression_that_is_a_bit(self):
        self.write("p.dmc", """
            REM riovm: name a_pump_with_a_long_name DO0
            REM riovm: name speed AO0 0-10V as 0 to 1500 rpm
            n=0;WT 10;SB 0;AO 0,5;n=3;WT 10
        """)
        self.riovm("run", "--plot", "p.svg", "--vcd", "p.vcd", "--show", "n>1", "--show", "n",
                   "--show", "speed>700", "p.dmc")
        plot, dump = self.read("p.svg"), self.read("p.vcd")
        lanes = re.findall(r'stroke="#\w+"/>\n<text[^>]*text-anchor="end"[^>]*>([^<]*)', plot)
        self.assertEqual([each for each in lanes if not each[0].isdigit()],
                         ["a_pump_with_a_long_name", "n&#62;1", "speed&#62;700", "thread0"])
        self.assertIn(">rpm<", plot)
        code = re.search(r"real 64 (\w+) speed \$end", dump)[1]
        self.assertRegex(dump, rf"\nr(749\.\d+|750[.\d]*) {code}\n")

    def test_no_two_waves_have_one_name(self):
        shown = ["a+b", "a-b", "a_b", "a_b_2", "DI0", "a+b"]
        self.write("p.dmc", "a=1;b=2\n")
        self.riovm("run", "--vcd", "p.vcd", *[f"--show={each}" for each in shown], "p.dmc")
        names = re.findall(r"\$var \w+ \d+ \w+ (\S+)", self.read("p.vcd"))
        self.assertEqual(names[-6:], ["a_b_3", "a_b_4", "a_b", "a_b_2", "DI0_2", "a_b_5"])

    def test_the_same_run_gives_the_same_bytes_and_the_plot_in_the_docs(self):
        (self.folder / "examples").symlink_to(ROOT / "examples")
        runs = [(self.riovm("run", "--vcd", "w", "--plot", "p", *OVEN), self.read("w"), self.read("p"))
                for _ in range(2)]
        self.assertTrue(runs[0] == runs[1])
        self.assertTrue(runs[0][2] == (ROOT / "docs/oven.svg").read_text(),
                        "draw it again: riovm run --plot docs/oven.svg " + " ".join(OVEN))


if __name__ == "__main__":
    unittest.main()
