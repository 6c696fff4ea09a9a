import resource
import unittest

from command import CommandTest

COUNTER = """
    #install;n=0;BP
    #AUTO;n=n+1;BV;MG n{Z3.0};EN
    #AUTOERR;MG "damaged",_RS>0{Z1.0}
    n=100;BV;EN
"""


class Flash(CommandTest):
    def setUp(self):
        super().setUp()
        self.flash = self.folder / "f"
        self.write("p.dmc", COUNTER)
        self.assertEqual(self.power_up("--start", "install", "p.dmc"), (" 1\n", ""))
        self.image = self.flash.read_bytes()

    def power_up(self, *arguments, **options):
        return self.riovm("run", "--flash", "f", *arguments, **options)

    def test_what_was_burned_is_there_next_time(self):
        self.assertEqual(self.power_up("p.dmc")[0], " 2\n")
        self.assertEqual(self.power_up()[0], " 3\n")

    def test_the_same_run_burns_the_same_bytes(self):
        self.flash.unlink()
        self.power_up("--start", "install", "p.dmc")
        self.assertEqual(self.flash.read_bytes(), self.image)

    def test_a_damaged_file_runs_autoerr_and_is_kept(self):
        middle = len(self.image) // 2
        flipped = self.image[:middle] + bytes([self.image[middle] ^ 1]) + self.image[middle + 1:]
        for damaged in flipped, self.image[:middle], b"not flash at all":
            with self.subTest(damaged[:20]):
                self.flash.write_bytes(damaged)
                out, err = self.power_up("p.dmc")
                self.assertEqual(out, "damaged 1\n")
                self.assertIn("f is damaged", err)
                self.assertEqual(self.flash.read_bytes(), damaged)
        self.assertEqual(self.riovm("run", "--flash", "f.new", "p.dmc")[0], " 101\n")

    def test_a_write_that_fails_leaves_the_old_contents(self):
        def fill_disk():
            resource.setrlimit(resource.RLIMIT_FSIZE, (16, 16))

        _, err = self.power_up(status=1, preexec_fn=fill_disk)
        self.assertIn("15 EEPROM write error", err)
        self.assertEqual(self.flash.read_bytes(), self.image)
        self.assertEqual(sorted(path.name for path in self.folder.iterdir()), ["f", "p.dmc"])

    def test_a_kill_in_mid_burn_leaves_a_sound_file(self):
        self.write("burn.dmc", "#A;n=n+1;BV;JP #A\n")
        for _ in range(5):
            before = self.flash.read_bytes()
            process = self.start("run", "--flash", "f", "--for", "forever", "burn.dmc")
            while self.flash.read_bytes() == before:
                self.assertIsNone(process.poll())
            process.kill()
            process.wait()
            out, err = self.power_up()
            self.assertRegex(out, r"^ \d+\n$")
            self.assertEqual(err, "")

    def test_a_link_stays_a_link(self):
        (self.folder / "link").symlink_to("f")
        self.riovm("run", "--flash", "link")
        self.assertTrue((self.folder / "link").is_symlink())
        self.assertEqual(self.power_up()[0], " 3\n")

    def test_what_cannot_be_flash_is_refused(self):
        self.assertIn("not a regular file", self.riovm("run", "--flash", ".", "p.dmc", status=2)[1])
        self.assertIn("holds no program", self.riovm("run", "--flash", "blank", status=2)[1])


if __name__ == "__main__":
    unittest.main()
