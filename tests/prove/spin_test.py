"""Four classic problems get the verdict that their literature and Spin give."""

import re
import subprocess
import unittest

from command import ROOT, CommandTest

CLASSICS = ROOT / "tests/prove/classics"
IS_SOUND = {"peterson": True, "hyman": False, "philosophers": False, "buffer": True}


class Classics(CommandTest):
    def spin_finds_no_error(self, model):
        for command in [["spin", "-a", model], ["cc", "-DSAFETY", "-o", "pan", "pan.c"], ["./pan"]]:
            done = subprocess.run(command, cwd=self.folder, capture_output=True, text=True,
                                  check=True)
        self.assertNotIn("too small", done.stdout)
        return re.search(r"errors: (\d+)", done.stdout).group(1) == "0"

    def test_the_verdicts_agree(self):
        for name, is_sound in IS_SOUND.items():
            with self.subTest(name):
                self.assertEqual(self.spin_finds_no_error(CLASSICS / f"{name}.pml"), is_sound)
                self.riovm("prove", "--time-limit", "110s", CLASSICS / f"{name}.scenario",
                           status=0 if is_sound else 1)


if __name__ == "__main__":
    unittest.main()
