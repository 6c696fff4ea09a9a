"""docs/checks.md ends with the rules, as the command explains them. REWRITE=1 brings it up to date."""

import json
import os
import re
import textwrap
import unittest

from command import ROOT, CommandTest

PAGE = ROOT / "docs/checks.md"
HEADING = "## The rules\n"


def paragraph(text):
    plain = text.replace("{{", "{").replace("}}", "}")
    return textwrap.fill(plain, 100, break_on_hyphens=False) + "\n"


class ChecksPage(CommandTest):
    def entry(self, rule):
        parts = [f"### {rule['id']}\n",
                 paragraph(f"**{rule['defaultConfiguration']['level'].capitalize()}.** "
                           f"{rule['shortDescription']['text']} {rule['fullDescription']['text']}")]
        explained = self.riovm("check", "--explain", rule["id"])[0].encode("latin-1").decode()
        example = re.search(r"\nExample:\n\n(.*?\n)\n(.*)", explained, re.S)
        if example:
            parts.append(f"```\n{textwrap.dedent(example[1])}```\n```\n{example[2]}```\n")
        return "\n".join(parts)

    def test_the_page_holds_every_rule(self):
        log = json.loads(self.riovm("check", "--format", "sarif", "-")[0])
        entries = [self.entry(rule) for rule in log["runs"][0]["tool"]["driver"]["rules"]]
        page = PAGE.read_text("utf-8")
        expected = "\n".join([page[:page.index(HEADING)] + HEADING, *entries])
        if os.environ.get("REWRITE"):
            PAGE.write_text(expected, "utf-8")
        self.assertEqual(PAGE.read_text("utf-8"), expected, "run this test with REWRITE=1")


if __name__ == "__main__":
    unittest.main()
