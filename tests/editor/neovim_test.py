"""`riovm lsp` under Neovim's own client, set up as docs/editors.md says."""

import os
import re
import subprocess
import time
import unittest

import pynvim

from command import RIOVM, ROOT, CommandTest

# Neovim 0.7, which Debian 12 has, lacks this function.
STAND_IN = """
vim.lsp.start = vim.lsp.start or function(config)
  Client = Client or vim.lsp.start_client(config)
  vim.lsp.buf_attach_client(0, Client)
end
"""


class Neovim(CommandTest):
    def setUp(self):
        super().setUp()
        page = (ROOT / "docs/editors.md").read_text()
        self.write("init.lua", STAND_IN + re.search(r"```lua\n(.*?)```", page, re.S)[1])
        path = os.path.dirname(RIOVM) + os.pathsep + os.environ["PATH"]
        homes = {f"XDG_{kind}_HOME": self.folder for kind in ("CACHE", "CONFIG", "DATA", "STATE")}
        socket = self.folder / "nvim.socket"
        self.process = subprocess.Popen(
            ["nvim", "--headless", "--listen", socket, "-n", "-i", "NONE", "-u", "init.lua"],
            cwd=self.folder, env={**os.environ, **homes, "PATH": path}, stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        self.addCleanup(self.process.wait)
        self.addCleanup(self.process.terminate)
        self.until(socket.exists, True)
        self.nvim = pynvim.attach("socket", path=str(socket))
        self.addCleanup(self.nvim.close)

    def until(self, ask, wanted):
        deadline = time.monotonic() + 30
        while ask() != wanted and time.monotonic() < deadline:
            time.sleep(0.02)
        self.assertEqual(ask(), wanted)

    def lua(self, expression):
        return self.nvim.exec_lua("return " + expression)

    def edit(self, name, text, line=1, byte=0):
        self.nvim.command("edit " + self.nvim.funcs.fnameescape(self.write(name, text)))
        self.until(lambda: self.lua("vim.tbl_count(vim.lsp.buf_get_clients(0))"), 1)
        self.nvim.current.window.cursor = (line, byte)

    def findings(self):
        return [(each["lnum"], each["col"], each["code"])
                for each in self.lua("vim.diagnostic.get(0)")]

    def lines(self):
        return self.nvim.current.buffer[:]

    def test_findings_follow_typing_and_a_quick_fix_mends_one(self):
        self.edit("a b.dmc", b'#wait\r\nMG "a"\r\nJP #wait\r\n', 3)
        self.nvim.input("OIF 1==1;ENDIF<Esc>")
        self.until(lambda: [line for line, _, _ in self.findings()], [2])
        self.nvim.exec_lua("vim.ui.select = function(items, _, choose) choose(items[1]) end\n"
                           "vim.lsp.buf.code_action()")
        self.until(lambda: self.lines()[2], "IF 1=1;ENDIF")
        self.until(self.findings, [])

    def test_columns_after_a_wide_character(self):
        line = 'n=1;MG "é😀",n;JP #none'
        self.edit("a.dmc", line + "\n")
        self.until(lambda: self.findings()[-1:], [(0, line.encode().index(b"#"), "unknown-label")])
        self.nvim.exec_lua("vim.lsp.buf.rename('total')")
        self.until(self.lines, ['total=1;MG "é😀",total;JP #none'])

    def test_definition_and_rename_cross_an_include(self):
        self.write("lib/nap.dmc", "#nap;WTpause;EN\n")
        self.edit("a.dmc", '##\n## main\npause=5;JS #nap;EN\n##include "lib/nap.dmc"\n', 3, 12)
        self.nvim.exec_lua("vim.lsp.buf.definition()")
        self.until(lambda: os.path.basename(self.nvim.current.buffer.name), "nap.dmc")
        self.nvim.current.window.cursor = (1, 9)
        self.nvim.exec_lua("vim.lsp.buf.rename('rest')")
        self.until(self.lines, ["#nap;WTrest;EN"])
        self.nvim.command("wall")
        self.assertIn("rest=5;JS", self.read("a.dmc"))

    def test_formatting_hover_and_completion(self):
        self.edit("a.dmc", "#A\ncounter = 0.1\nEN\n", 2)
        self.nvim.exec_lua("(vim.lsp.buf.format or vim.lsp.buf.formatting)()")
        self.until(self.lines, ["#A", "  counter=0.1", "  EN"])
        self.nvim.current.window.cursor = (2, 11)
        self.nvim.exec_lua("vim.lsp.buf.hover()")
        self.until(lambda: any("$00000000.199A" in "".join(window.buffer[:])
                               for window in self.nvim.windows), True)
        self.nvim.command("setlocal omnifunc=v:lua.vim.lsp.omnifunc")
        self.nvim.input("oMG coun<C-x><C-o>")
        self.until(lambda: self.lines()[2].strip(), "MG counter")

    def test_a_scenario(self):
        self.edit("a.scenario", "case one\nwiat 1s\n")
        self.until(self.findings, [(1, 0, "scenario")])


if __name__ == "__main__":
    unittest.main(warnings="ignore")  # pynvim leaves its transports to the collector
