import unittest

from command import ROOT


class Readme(unittest.TestCase):
    def test_its_c_block_is_the_host_that_is_compiled_and_run(self):
        host = (ROOT / "examples/embed/minimal.c").read_text()
        self.assertIn(f"```c\n{host}```\n", (ROOT / "README.md").read_text())


if __name__ == "__main__":
    unittest.main()
