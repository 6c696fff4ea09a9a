"""`lsp` and `dap`, with paths as VS Code on Windows spells them."""

import unittest

from editor_client import DebugClient, LanguageClient
from wine import WindowsTest

MAIN = '##\r\n##include "LIB\\Pümp.dmc"\r\n#AUTO\r\nJS #pump\r\nEN\r\n'
PUMP = '#pump\r\nMG "on"\r\nEN\r\n'


class Editors(WindowsTest):
    def setUp(self):
        super().setUp()
        self.write("my plant/main.dmc", MAIN.encode())
        self.write("my plant/lib/pümp.dmc", PUMP.encode())

    def test_the_language_server(self):
        folder = "file:///p%3A/my%20plant"
        main, pump = f"{folder}/main.dmc", f"{folder}/lib/p%C3%BCmp.dmc"
        client = LanguageClient(self.start("lsp"))
        client.request("initialize", capabilities={}, rootUri=folder)
        client.notify("initialized")
        client.notify("textDocument/didOpen", textDocument=dict(uri=main, version=1, text=MAIN))
        self.assertEqual([each for each in client.findings(main, 1) if each["severity"] == 1], [])

        # The include spells it in another case, and must get the editor's text and not the disk's.
        client.notify("textDocument/didOpen",
                      textDocument=dict(uri=pump, version=1, text="' \x1f\r\n\r\n" + PUMP))
        found = client.request("textDocument/definition", textDocument=dict(uri=main),
                               position=dict(line=3, character=5))
        found = found[0] if isinstance(found, list) else found
        self.assertEqual((found["uri"], found["range"]["start"]["line"]), (pump, 2))
        client.request("shutdown")
        client.notify("exit")
        self.assertEqual(client.finish(), 0)

    def test_the_debug_adapter(self):
        client = DebugClient(self.start("dap"))
        client.request("initialize", adapterID="riovm")
        client.request("launch", program="main.dmc", cwd="P:\\My Plant", start="#AUTO")
        client.event("initialized")
        for path, line in ("P:\\MY PLANT\\lib\\pümp.dmc", 3), ("p:\\my plant\\lib\\PÜMP.dmc", 2):
            made = client.request("setBreakpoints", source=dict(path=path),
                                  breakpoints=[dict(line=line)])["breakpoints"]
            self.assertTrue(made[0]["verified"])
        client.request("configurationDone")
        thread = client.event("stopped")["threadId"]
        top = client.request("stackTrace", threadId=thread)["stackFrames"][0]
        self.assertEqual((top["source"]["path"].lower(), top["line"]),
                         ("p:\\my plant\\lib\\pümp.dmc", 2))
        client.request("continue", threadId=thread)
        self.assertEqual(client.event("stopped", "terminated")["event"], "terminated")
        self.assertIn("on", client.output())
        client.request("disconnect")
        self.assertEqual(client.finish(), 0)


if __name__ == "__main__":
    unittest.main()
