"""Includes point one way, as docs/architecture.md says."""
import pathlib
import re
import unittest

ROOT = pathlib.Path(__file__).resolve().parents[2]
LIBRARY = ("core/", "lexer/", "parser/", "vm/", "check/", "stdlib/", "prove/", "api/")

# What each module of the library may include, besides itself.
ALLOWED = {
    "core": (),
    "lexer": ("core/",),
    "parser": ("core/", "lexer/"),
    "vm": ("core/", "lexer/", "parser/"),
    "check": ("core/", "lexer/", "parser/"),
    "stdlib": ("core/", "lexer/", "vm/interface.h"),
    "prove": ("core/", "vm/", "stdlib/"),
    "api": LIBRARY,
}


def includes(folder):
    for path in (ROOT / folder).rglob("*"):
        if path.suffix in (".c", ".h", ".inc", ".def", ".re", ".y"):
            for name in re.findall(r'^#include "(\w+/[^"]+)"', path.read_text(), re.M):
                yield path.relative_to(ROOT), name


class Layering(unittest.TestCase):
    def test_a_module_of_the_library_includes_only_those_below_it(self):
        for module, allowed in ALLOWED.items():
            found = list(includes(module))
            self.assertTrue(found, module)
            for path, name in found:
                self.assertTrue(name.startswith((module + "/", *allowed)), f"{path}: {name}")

    def test_hosts_use_the_public_api_alone(self):
        for folder in ("cli", "debugger", "editor", "host", "io_backends", "platform", "repl",
                       "scenario", "server"):
            for path, name in includes(folder):
                self.assertFalse(name.startswith(LIBRARY), f"{path}: {name}")


if __name__ == "__main__":
    unittest.main()
