import unittest

from command import ROOT, CommandTest


class Readme(CommandTest):
    def test_its_c_block_is_the_host_that_is_compiled_and_run(self):
        host = (ROOT / "examples/embed/minimal.c").read_text()
        self.assertIn(f"```c\n{host}```\n", (ROOT / "README.md").read_text())

    def test_its_scenario_passes(self):
        steps = (ROOT / "README.md").read_text().split("wet well:\n\n```\n")[1].split("```")[0]
        self.write("lift-station.dmc", (ROOT / "examples/lift-station.dmc").read_text())
        self.riovm("test", "--strict", self.write("s.scenario", steps))


if __name__ == "__main__":
    unittest.main()
