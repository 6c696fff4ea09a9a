"""What the manual shows is what riovm does."""

import re
import shlex
import subprocess
import unittest

from command import RIOVM, ROOT, CommandTest

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page, kind):
    found = re.findall(rf"^```{kind}\n(.*?)^```$", (ROOT / page).read_text(), re.M | re.S)
    assert found, f"{page} has no {kind} block"
    return found


class Pages(CommandTest):
    def test_the_languages_programs_are_clean_and_run(self):
        for program in blocks("docs/language.md", "dmc") + blocks("docs/motion.md", "dmc"):
            self.write("p.dmc", program)
            self.riovm("check", "--strict", "p.dmc")
            self.riovm("run", "--for", "2s", "p.dmc")

    def test_the_languages_exchanges_get_their_answers(self):
        for exchange in blocks("docs/language.md", "terminal"):
            steps = [f'send "{line[1:]}"' if line[0] == ":" else f'expect reply "{line}"'
                     for line in exchange.splitlines()]
            self.riovm("test", self.write("p.scenario", "\n".join(["case the page", *steps])))

    def test_the_first_command_of_the_readme_and_the_bytecode_print_what_is_shown(self):
        for page in "README.md", "docs/architecture.md":
            command, shown = blocks(page, "console")[0].split("\n", 1)
            command = re.sub(r"\./dev|riovm", shlex.quote(RIOVM), command[2:])
            printed = subprocess.check_output(command, shell=True, cwd=ROOT, text=True)
            self.assertEqual(printed, shown.split("$ ")[0])

    def test_every_link_leads_somewhere(self):
        for page in PAGES:
            text = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(), flags=re.S)
            for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
                target = page.parent / path if path else page
                self.assertTrue(target.exists(), f"{page.name}: {path}")
                headings = re.findall(r"^#+ (.*)", target.read_text(), re.M) if anchor else [""]
                anchors = [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings]
                self.assertIn(anchor, anchors, f"{page.name}: {path}")


if __name__ == "__main__":
    unittest.main()
