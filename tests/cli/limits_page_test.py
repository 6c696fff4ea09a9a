import json
import re
import unittest

from command import ROOT, CommandTest

COLUMNS = ["lines", "width", "labels", "variables", "arrays", "elements"]


class LimitsPage(CommandTest):
    def test_every_model_is_listed_with_its_own_capacity(self):
        page = (ROOT / "docs/limits.md").read_text()
        listed = {}
        for names, figures in re.findall(r"^\| ((?:RIO-|DMC-|host)[^|]*) \|(.*)\|$", page, re.M):
            for name in names.split(", "):
                listed[name] = [int(figure.replace(",", "")) for figure in figures.split("|")]
        known = self.riovm("check", "--model", "none", "-", status=2)[1].split("\n", 1)[1].split()
        self.assertCountEqual(listed, known)
        for name, figures in listed.items():
            report = json.loads(self.riovm("check", "--model", name, "--format", "json", "-")[0])
            usage = report["files"][0]["usage"]
            self.assertEqual([usage[column]["limit"] for column in COLUMNS], figures[:-1], name)


if __name__ == "__main__":
    unittest.main()
