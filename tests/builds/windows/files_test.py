"""Paths, wildcards, pipes and the writing of files."""

import json
import os
import unittest

from wine import WindowsTest, link_device

GOOD, BAD = 'MG "hi"\nEN\n', "JP #nowhere\n"
BURN = "n=%d\nBV\n"


class Paths(WindowsTest):
    def test_names_beyond_any_code_page(self):
        self.write("Größe 泵/бак 🚰.dmc", '##\n##include "части\\насос.dmc"\nEN\n')
        self.write("Größe 泵/части/насос.dmc", BAD)
        out, _ = self.riovm("check", "Größe 泵\\бак 🚰.dmc", status=1)
        self.assertIn("Größe 泵\\части/насос.dmc:1:4: error", out)

    def test_every_spelling_of_a_path(self):
        self.write("a/b.dmc", GOOD)
        for path in "a\\b.dmc", "A/B.DMC", "P:\\a\\b.dmc", "p:a\\b.dmc", "\\a\\..\\a\\b.dmc", \
                "\\\\?\\P:\\a\\b.dmc":
            self.assertEqual(self.riovm("run", path)[0], "hi\n", path)

    def test_a_path_longer_than_max_path(self):
        folder = "/".join(["d" * 60] * 5)
        self.write(folder + "/a.dmc", "x = 1\r\nsb1\r\n")
        self.riovm("check", "--fix", "d" * 60)
        self.assertEqual((self.folder / folder / "a.dmc").read_bytes(), b"x = 1\r\nSB1\r\n")

    def test_a_scenario_finds_its_program_beside_it(self):
        self.write("é/lib/a.dmc", "SB1\nEN\n")
        for n, path in enumerate(["lib\\a.dmc", "lib/a.dmc", "P:\\é\\lib\\a.dmc"]):
            self.write(f"é/{n}.scenario", f"program {path}\nwait 1ms\nexpect DO1=1\n")
        out, _ = self.riovm("test", "--jobs", "2", "--junit", "é\\ü.xml", "--coverage", "ü.info",
                            "é\\")
        self.assertIn("ok   é\\0.scenario", out)
        self.assertIn("3 passed", out)
        self.assertIn("<testcase", self.read("é/ü.xml"))
        self.assertEqual(self.read("ü.info").count("SF:"), 1)

    def test_sarif_has_uris(self):
        self.write("a b/c.dmc", BAD)
        for path, uri in ("P:\\a b\\c.dmc", "file:///P:/a%20b/c.dmc"), (".\\a b", "a%20b/c.dmc"):
            report = json.loads(self.riovm("check", "--format", "sarif", path, status=1)[0])
            place = report["runs"][0]["results"][0]["locations"][0]["physicalLocation"]
            self.assertEqual(place["artifactLocation"]["uri"], uri)

    def test_a_story_finds_its_program_from_another_folder_or_drive(self):
        self.write("src/a.dmc", "#a\nOB0,@IN[0]=0\nJP#a\n")
        self.write("src/a.scenario", "program a.dmc\nfree DI0\nnever @OUT[0]=1\n")
        (self.folder / "out").mkdir()
        (self.folder / "other").mkdir()
        link_device(self, "q:", self.folder / "other")
        for story in "out\\s.scenario", "Q:\\s.scenario":
            self.riovm("prove", "--out", story, "src\\a.scenario", status=1)
            self.assertIn("0 passed, 1 failed", self.riovm("test", story, status=1)[0])
        self.assertIn('program "../src/a.dmc"', self.read("out/s.scenario"))
        self.assertIn('program "P:/src/a.dmc"', self.read("other/s.scenario"))

    def test_a_name_that_windows_keeps_for_a_device_is_not_opened(self):
        self.write("a.dmc", GOOD)
        for arguments in ("check", "aux.dmc"), ("run", "--plot", "com1.svg", "a.dmc"):
            self.assertIn("keeps that name for a device", self.riovm(*arguments, status=2)[1])
        self.assertIn("not a regular", self.riovm("run", "--flash", "nul", "a.dmc", status=2)[1])
        self.riovm("run", "--vcd", "NUL", "a.dmc")

    def test_another_spelling_does_not_let_a_picture_replace_the_program(self):
        self.write("a.txt", GOOD)
        for name in "A.TXT", "a.txt.", "P:\\a.txt":
            _, err = self.riovm("run", "--vcd", name, "a.txt", status=2)
            self.assertIn("would write over", err)
        self.assertEqual(self.read("a.txt"), GOOD)


class Wildcards(WindowsTest):
    def checked(self, *operands):
        out, _ = self.riovm("check", *operands, status=1)
        return [line.split(":1:")[0] for line in out.splitlines() if ":1:" in line]

    def test_operands_are_expanded(self):
        for name in "b.dmc", "Ä.DMC", "a.dmcbak", "one/c.dmc", "two/d.dmc", "a b/e.txt.dmc":
            self.write(name, BAD)
        self.assertEqual(self.checked("*.dmc"), ["b.dmc", "Ä.DMC"])
        self.assertEqual(self.checked("ä.d?c"), ["Ä.DMC"])
        self.assertEqual(self.checked("P:\\*\\?.dmc"), ["P:\\one\\c.dmc", "P:\\two\\d.dmc"])
        self.assertEqual(self.checked('.\\a b"'), [".\\a b\\e.txt.dmc"])
        self.assertIn("*.none: No such file", self.riovm("check", "*.none", status=2)[1])
        self.assertIn("one argument too many", self.riovm("run", "*.dmc", status=2)[1])

    def test_options_and_words_are_not(self):
        self.write("MG2x3", "")
        self.write("a", "EN\n")
        self.assertEqual(self.riovm("run", "--send", "MG2*3", "a")[0], " 6.0000\n")
        self.assertIn("Operators run", self.riovm("help", "*")[0])


class Streams(WindowsTest):
    def test_pipes_pass_every_byte(self):
        self.assertEqual(self.riovm("run", "--raw", "-", stdin=b"MG {^10},{^26},{^0}\r\n")[0],
                         "\n\x1a\0\r\n")
        for ending in "\n", "\r\n":
            text = f"#a{ending}  EN{ending}"
            self.assertEqual(self.riovm("fmt", "-", stdin=text.encode())[0], text)

    def test_a_program_and_the_repl_read_a_pipe(self):
        self.write("a.dmc", 'IN "n?",n\nMG n*2\n')
        self.assertIn(" 42.0000", self.riovm("run", "--model", "DMC-2143", "a.dmc",
                                             stdin=b"21\r\n")[0])
        self.write("ü.dmc", GOOD)
        self.assertIn("hi", self.riovm(stdin=".load ü.dmc\r\nXQ\r\n.wait 1s\r\n".encode())[0])

    def test_pack_and_disasm(self):
        self.write("a.dmc", "REM note\r\nx=y+1\r\n")
        self.assertEqual(self.riovm("pack", "a.dmc")[0].split(), ["x=y+1"])
        self.assertIn("ADD", self.riovm("disasm", "a.dmc")[0])


class Flash(WindowsTest):
    def burn(self, value):
        self.riovm("run", "--flash", "память.bin", "-", stdin=(BURN % value).encode())

    def burned(self):
        return float(self.riovm("run", "--flash", "память.bin", "-", stdin=b"MG n\n")[0])

    def test_it_is_replaced_and_never_written_in_place(self):
        self.burn(1)
        os.link(self.folder / "память.bin", self.folder / "old")
        before = (self.folder / "old").read_bytes()
        self.write("память.bin.riovm.tmp", "left by a process that was killed")
        self.burn(2)
        self.assertEqual(self.burned(), 2)
        self.assertEqual((self.folder / "old").read_bytes(), before)
        self.assertEqual(sorted(os.listdir(self.folder)), ["old", "память.bin"])

    def test_a_file_that_another_program_holds_is_left_whole(self):
        self.write("a.dmc", "sb1\n")
        holder = self.helper("hold", "a.dmc")
        _, err = self.riovm("check", "--fix", "a.dmc", status=2)
        self.assertIn("cannot fix a.dmc: another program has it open", err)
        self.assertEqual((os.listdir(self.folder), self.read("a.dmc")), (["a.dmc"], "sb1\n"))
        holder.communicate()
        self.riovm("check", "--fix", "a.dmc")
        self.assertEqual(self.read("a.dmc"), "SB1\n")

    def test_a_burn_that_cannot_replace_the_file_is_the_programs_error(self):
        self.riovm("run", "--flash", "f.bin", self.write("a.dmc", BURN % 1))
        before = (self.folder / "f.bin").read_bytes()
        self.helper("hold", "f.bin")
        _, err = self.riovm("run", "--flash", "f.bin", self.write("a.dmc", BURN % 2), status=1)
        self.assertIn("another program has it open. It holds what it held before", err)
        self.assertEqual((self.folder / "f.bin").read_bytes(), before)


if __name__ == "__main__":
    unittest.main()
