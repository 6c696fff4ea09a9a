"""`riovm lsp`, message by message. neovim_test.py has it under a real editor."""

import json
import unittest

from command import CommandTest
from editor_client import LanguageClient, Refused, framed

CAPABILITIES = {
    "textDocument": {
        "hover": {"contentFormat": ["markdown"]},
        "rename": {"prepareSupport": True},
        "codeAction": {"codeActionLiteralSupport": {}},
        "completion": {"completionItem": {"snippetSupport": True}},
        "documentSymbol": {"hierarchicalDocumentSymbolSupport": True},
    },
    "experimental": {"riovmUsage": True},
}
DMC = "REM riovm: model DMC-4143\n"


def corners(of):
    return tuple(of["range"][end][key] for end in ("start", "end") for key in ("line", "character"))


def edited(text, edits):
    """Makes edits whose columns are in UTF-16, from the last to the first."""
    lines = [line.encode("utf-16-le") for line in text.splitlines(keepends=True)] + [b""]
    whole = b"".join(lines)
    for edit in sorted(edits, key=corners, reverse=True):
        line, column, end_line, end_column = corners(edit)
        start = len(b"".join(lines[:line])) + 2 * column
        end = len(b"".join(lines[:end_line])) + 2 * end_column
        whole = whole[:start] + edit["newText"].encode("utf-16-le") + whole[end:]
    return whole.decode("utf-16-le")


class ServerTest(CommandTest):
    client = None

    def connect(self, capabilities=CAPABILITIES, **params):
        self.client = LanguageClient(self.start("lsp"))
        self.texts, self.version = {}, 0
        self.addCleanup(self.hang_up, self.client)
        result = self.client.request("initialize", capabilities=capabilities,
                                     rootUri=self.folder.as_uri(), **params)
        self.client.notify("initialized")
        return result["capabilities"]

    def hang_up(self, client):
        client.request("shutdown")
        client.notify("exit")
        self.assertEqual(client.finish(), 0)

    def uri_of(self, name):
        return (self.folder / name).as_uri()

    def open(self, text, name="a.dmc", uri=None):
        """A `¦` in the text is where the cursor is. Gives the findings."""
        if not self.client:
            self.connect()
        before = text.split("¦")[0].split("\n")
        self.cursor = {"line": len(before) - 1,
                       "character": len(before[-1].encode("utf-16-le", "surrogatepass")) // 2}
        self.uri = uri or self.uri_of(name)
        self.texts[self.uri] = text.replace("¦", "")
        self.version += 1
        self.client.notify("textDocument/didOpen", textDocument={
            "uri": self.uri, "languageId": "dmc", "version": self.version,
            "text": self.texts[self.uri]})
        return self.client.findings(self.uri, self.version)

    def change(self, line, column, end_line, end_column, text):
        self.version += 1
        self.client.notify(
            "textDocument/didChange", textDocument={"uri": self.uri, "version": self.version},
            contentChanges=[{"text": text, "range": {
                "start": {"line": line, "character": column},
                "end": {"line": end_line, "character": end_column}}}])
        return self.client.findings(self.uri, self.version)

    def ask(self, method, text=None, name="a.dmc", **params):
        if text is not None:
            self.open(text, name)
        return self.client.request("textDocument/" + method, textDocument={"uri": self.uri},
                                   position=self.cursor, **params)


class Findings(ServerTest):
    def test_they_follow_each_keystroke(self):
        found, = self.open("#wait\r\nJP #wiat\r\n")
        self.assertEqual((found["code"], found["severity"], corners(found)),
                         ("unknown-label", 1, (1, 3, 1, 8)))
        self.assertIn("did you mean `#wait`?", found["message"])
        self.assertEqual(self.change(1, 5, 1, 7, "ai"), [])
        self.assertEqual(corners(self.change(0, 5, 1, 0, "\r\nx=(\r")[0])[0], 1)
        self.assertEqual(self.change(1, 2, 1, 99, "1"), [])

    def test_columns_are_in_the_unit_that_was_agreed(self):
        for offered, agreed, column in [([], "utf-16", 12), (["utf-8"], "utf-8", 15),
                                        (["latin", "utf-32", "utf-8"], "utf-32", 11)]:
            with self.subTest(agreed):
                mine = self.connect({"general": {"positionEncodings": offered}})
                self.assertEqual(mine["positionEncoding"], agreed)
                found = self.open('MG "é😀";JP #b\n')[-1]
                self.assertEqual(corners(found), (0, column, 0, column + 2))
                left = self.change(0, column, 0, column + 2, "0")
                self.assertNotIn("unknown-label", [each["code"] for each in left])

    def test_a_byte_order_mark_in_the_text_takes_a_column(self):
        self.assertEqual(corners(self.open("\ufeffJP #b\n")[0]), (0, 4, 0, 6))

    def test_half_a_surrogate_pair_does_not_lose_the_document(self):
        self.assertEqual(corners(self.open('MG "\ud83d";JP #b\n')[-1]), (0, 10, 0, 12))

    def test_a_quick_fix_is_the_checkers_edit(self):
        text = "x=1\r\ny=x+2*3\r\nJP 0,x==y\r\n"
        self.open(text)
        line = {"start": {"line": 2, "character": 0}, "end": {"line": 2, "character": 0}}
        action, = self.ask("codeAction", range=line, context={"diagnostics": []})
        self.assertEqual((action["kind"], corners(action["diagnostics"][0])[0]), ("quickfix", 2))
        self.assertEqual(edited(text, action["edit"]["changes"][self.uri]), text.replace("==", "="))
        self.assertEqual(self.ask("codeAction", range=line, context={"only": ["refactor"]}), [])

    def test_one_fix_mends_each_repeat_and_a_new_line_ends_as_the_others_do(self):
        def fixed(text, line):
            self.open(text)
            at = {"line": line, "character": 0}
            action, = self.ask("codeAction", range={"start": at, "end": at}, context={})
            return edited(text, action["edit"]["changes"][self.uri])
        self.assertEqual(fixed("#loop;JP #lopo,@IN[1]\nJP #lopo\n", 1),
                         "#loop;JP #loop,@IN[1]\nJP #loop\n")
        self.assertEqual(fixed("MG speed\r\n", 0), "REM riovm: host speed\r\nMG speed\r\n")

    def test_the_model_is_the_files_own_or_else_the_setting(self):
        self.connect(initializationOptions={"model": "DMC-4143"})
        self.assertEqual(self.open("SH A\n"), [])
        self.client.notify("workspace/didChangeConfiguration", settings={"riovm": {"model": ""}})
        self.assertTrue(self.client.findings(self.uri, self.version))
        self.assertEqual(self.open(DMC + "SH A\n"), [])
        found, = self.open("EN\nREM riovm: model RIO-9\n")
        self.assertEqual((corners(found), found["message"][:26]),
                         ((1, 0, 1, 22), "there is no model `RIO-9`."))

    def test_how_full_the_controller_is(self):
        self.open("#A\nREM\nx=1\nEN\n")
        told = self.client.take(lambda message: message.get("method") == "riovm/usage")["params"]
        self.assertEqual((told["model"], told["usage"]["lines"]),
                         ("RIO-47142", {"used": 3, "limit": 400}))

    def test_an_included_file_is_checked_as_part_of_its_program(self):
        self.write("main.dmc", '##\n##include "lib/part.dmc"\n' + DMC + "#A;speed=1;JS #go;EN\n")
        self.write("lib/part.dmc", "#go;EN\n")
        self.assertEqual(self.open("JP #A\n#go;SP speed;EN\n", "lib/part.dmc"), [])
        self.assertEqual(self.open(self.read("main.dmc"), "main.dmc"), [])
        main, main_version = self.uri, self.version
        self.uri = self.uri_of("lib/part.dmc")
        self.assertEqual(self.change(1, 7, 1, 12, "(")[0]["code"], "brackets")
        found = self.client.findings(main, main_version)[0]
        self.assertEqual((corners(found)[0], found["relatedInformation"][0]["location"]["uri"]),
                         (1, self.uri))

    def test_a_flood_is_cut_short_and_counted(self):
        found = self.open("".join(f"JP #a{n}\n" for n in range(250)))
        errors = [each for each in found if each["severity"] == 1]
        self.assertEqual((len(errors), corners(found[-1])[0]), (200, 200))
        self.assertIn("50 more findings", found[-1]["message"])

    def test_closing_clears_them(self):
        self.open("sb 1\n")
        self.client.notify("textDocument/didClose", textDocument={"uri": self.uri})
        self.assertEqual(self.client.findings(self.uri, None), [])

    def test_a_scenario_has_them_too(self):
        self.open("#A;level=1;EN\n", "unsaved.dmc")
        found, = self.open("program unsaved.dmc\n  wait 1 parsec\n", "a.scenario")
        self.assertEqual((found["severity"], corners(found)[:2]), (1, (1, 7)))
        found, = self.open("program unsaved.dmc\nnever level+1*2>9\ncase a\ncase b\n", "a.scenario")
        self.assertEqual((found["severity"], corners(found)[0]), (2, 1))


class Help(ServerTest):
    def hover(self, text):
        found = self.ask("hover", text)
        return found and found["contents"]["value"]

    def test_a_command_has_its_ranges_for_the_model(self):
        self.assertRegex(self.hover("X¦Q 0,1\n"), r"(?s)XQ \[target.*thread +0 to 3")
        self.assertRegex(self.hover(DMC + "X¦Q 0,1\n"), r"thread +0 to 7")
        self.assertIn("The RIO-47142 does not have it", self.hover("B¦G A\n"))
        self.assertIn("_TP", self.hover(DMC + "x=_T¦PA\n"))

    def test_a_literal_has_its_stored_value(self):
        self.assertIn(f"Stored as {6554 / 65536}, which is `$00000000.199A`",
                      self.hover("x=0.¦1\n"))
        self.assertIn("Stored as -1,", self.hover("x=$FFFF¦FFFF\n"))

    def test_an_expression_has_its_grouping(self):
        self.assertIn("\n((a+b)*(c-d))/@ABS[(e+f)*g]\n", self.hover("x=a+b¦*(c-d)/@ABS[e+f*g]\n"))
        self.assertIn("this is 9:\n\n```dmc\n(1+2)*3\n", self.hover("MG 1 +¦ 2*3\n"))
        self.assertIsNone(self.hover("x=a¦+(b*c)\n"))

    def test_a_name_has_its_definition(self):
        self.assertIn("First set on line 1:\n\n```dmc\npause=5\n",
                      self.hover("pause=5\nWTpa¦use\n"))
        self.assertIn("ends with `RE`", self.hover("#TCP¦ERR\nRE\n"))

    def offers(self, text, name="a.dmc"):
        return {item["label"]: (item["textEdit"]["range"]["start"]["character"],
                                item["textEdit"]["newText"])
                for item in self.ask("completion", text, name)["items"]}

    def test_completion_suits_the_place(self):
        names = "#loop;pause=1;DM log[9]\n"
        self.assertLessEqual({"SB", "ENDIF", "pause", "log"}, set(self.offers(names + "x=1; S¦")))
        self.assertFalse({"BG", "@SIN", "#loop"} & set(self.offers(names + "¦")))
        self.assertIn("BG", self.offers(DMC + "¦"))
        self.assertEqual(self.offers(names + "JP #l¦"), {"#loop": (3, "#loop")})
        self.assertEqual(self.offers(names + "x=(1+@S¦")["@SIN"], (5, "@SIN"))
        self.assertLessEqual({"_TI", "TIME", "pause"}, set(self.offers(names + "JP #loop,¦")))
        self.assertEqual(self.offers(names + "WTpa¦")["pause"], (2, "pause"))
        self.assertIn("#ININT0", self.offers("#¦"))
        self.assertEqual(self.offers("REM riovm: model RIO-4¦")["RIO-47200"], (17, "RIO-47200"))
        self.assertIn("precedence", self.offers("REM riovm: allow ¦"))
        for prose in ('MG "a ¦', "' a ¦", "REM a ¦", "NO a ¦"):
            self.assertEqual(self.offers(prose), {}, prose)

    def test_completion_in_a_scenario(self):
        self.write("p.dmc", "#go;level=1;EN\n")
        head = "program p.dmc\nname pump DO0\n"

        def offers(text):
            return self.offers(head + text, "a.scenario")
        self.assertEqual(offers("wa¦")["wait TIME"], (0, "wait ${1:TIME}"))
        self.assertIn("within TIME COND", offers("expect ¦"))
        self.assertLessEqual({"level", "pump", "DI3", "@AN"}, set(offers("always (1+¦")))
        self.assertEqual({name[:2] for name in offers("pulse ¦")}, {"DI"})
        self.assertEqual(set(offers("start ¦")), {"#go"})
        self.assertIn("holding", offers("peer 10.0.0.1 ¦"))
        self.assertIn("DMC-40x0", self.offers("model ¦", "a.scenario"))
        self.assertIn("inner", offers("program <<\ninner=1\nMG ¦\n>>\n"))
        self.assertEqual(offers("# ¦"), {})

    def field(self, text):
        found = self.ask("signatureHelp", text)
        fields = found and found["signatures"][0]["parameters"]
        return found and fields[found["activeParameter"]]["documentation"]

    def test_signature_help_follows_the_fields(self):
        self.assertEqual(self.field("XQ a[1+(2)],¦"), "thread: 0 to 3")
        self.assertEqual(self.field("x=1;XQ 0,@AN[¦"),
                         "analog input: 0 to 7, or a Modbus I/O number")
        self.assertRegex(self.field("SB ¦\nEN"), "^digital output: 0 to 15")
        self.assertIsNone(self.field("SB 1;¦"))
        self.assertIsNone(self.field("x=¦"))


class Names(ServerTest):
    def renamed(self, text, name):
        changes = self.ask("rename", text, newName=name)["changes"]
        return edited(self.texts[self.uri], changes[self.uri])

    def refusal(self, text, name):
        with self.assertRaises(Refused) as caught:
            self.renamed(text, name)
        return caught.exception.args[1]

    def test_definitions(self):
        self.assertEqual(corners(self.ask("definition", "JP #e¦nd\n#end\n")), (1, 1, 1, 4))
        self.assertEqual(corners(self.ask("definition", "WT¦t\nt=1\nt=2\n")), (1, 0, 1, 1))
        self.assertEqual(corners(self.ask("definition", "a=1;¦a[0]=1\nDM a[2]\n")), (1, 3, 1, 4))
        self.assertIsNone(self.ask("definition", "S¦B 1\n"))

    def test_rename_finds_glued_names_and_leaves_prose_alone(self):
        text = ("REM riovm: host pause\nWTpa¦use;MG \"😀pause\",pause;'pause\nIFpause=1;ENDIF\n"
                "DM pause[2];pauses=pause[0]\n#pause\nx=(pause+\n")
        self.assertEqual(self.renamed(text.replace("REM riovm: host pause\n", ""), "rest"),
                         "WTrest;MG \"😀pause\",rest;'pause\nIFrest=1;ENDIF\n"
                         "DM pause[2];pauses=pause[0]\n#pause\nx=(rest+\n")
        self.assertEqual(self.renamed("REM riovm: host a, n;n\nMG ¦n\n", "m"),
                         "REM riovm: host a, m;n\nMG m\n")

    def test_rename_of_an_array_that_is_passed_and_of_a_label(self):
        text = DMC + 'DM ¦t[2];JS #f("t");MG "t"\n#f;EN\n'
        self.assertEqual(self.renamed(text, "log"), DMC + 'DM log[2];JS #f("log");MG "t"\n#f;EN\n')
        self.assertEqual(self.renamed("¦#a;JP#a\n", "#main"), "#main;JP#main\n")

    def test_rename_refuses_a_name_that_will_not_do(self):
        for text, name, reason in [
            ("¦x=1\n", "ninechars", "may have 8"), ("#¦a\n", "eightchr", "may have 7"),
            ("¦x=1\n", "2x", "A name is a letter"), ("¦x=1\ny=2\n", "y", "taken, on line 2"),
            ("#¦a\n", "CMDERR", "taken"), ("#AU¦TO\n", "start", "starts `#AUTO`"),
            ("¦x=1\n", "TIME", "taken"), ("¦x=1\n", "WT", "read as a command"),
            ("¦x=1\n", "IFx", "read as a command"), (DMC + "¦x=1\n", "SPA", "read as a command"),
            ("¦x=1\n", "NOTE", "read as a comment"), ("¦x=1\n", "REMOTE", "read as a comment"),
            ("¦x=1\nENx\n", "DIF", "On line 2"), ("¦ab=1\nMG a`\nb\n", "c", "backtick"),
            ("REM DISABLE COMPRESSION\n¦x=1\ny=" + "x+" * 18 + "1\n", "longer", "no longer fit"),
            ("S¦B 1\n", "x", "Only a label"),
        ]:
            with self.subTest(text=text, name=name):
                self.assertIn(reason, self.refusal(text, name))
        self.assertEqual(self.renamed("¦x=1\n", "SPA"), "SPA=1\n")

    def test_names_are_followed_into_every_program_that_shares_an_include(self):
        self.write("my lib/é.dmc", "#nap;WTpause;EN\n".encode("utf-16"))
        self.write("other.dmc", '##\n##include "my lib/é.dmc"\npause=2;taken=1\n')
        self.write("apart.dmc", "pause=3\n")
        self.open('##\n##include "./my lib/../my lib/é.dmc"\nJS #nap;pa¦use=1\n')
        places = self.ask("references", context={"includeDeclaration": True})
        wanted = {self.uri: (2, 8, 2, 13), self.uri_of("my lib/é.dmc"): (0, 7, 0, 12),
                  self.uri_of("other.dmc"): (2, 0, 2, 5)}
        self.assertEqual({place["uri"]: corners(place) for place in places}, wanted)
        changes = self.ask("rename", newName="rest")["changes"]
        self.assertEqual({uri: corners(edit) for uri, (edit,) in changes.items()}, wanted)
        with self.assertRaisesRegex(Refused, "line 3 of other.dmc"):
            self.ask("rename", newName="taken")

    def test_windows_uris_and_a_text_that_has_no_file(self):
        part = "file:///C:/My%20Work/lib/part.dmc"
        self.open("#go;EN\n", uri=part)
        self.open('##\n##include "lib\\part.dmc"\nJS #g¦o\n', uri="file:///c%3A/My%20Work/a.dmc")
        self.assertEqual(self.ask("definition")["uri"], part)
        self.open("#a;JP #¦a\n", uri="untitled:Untitled-1")
        self.assertEqual(self.ask("definition")["uri"], "untitled:Untitled-1")


class Structure(ServerTest):
    TEXT = "REM a\nREM b\n#main\nIF x\nSB 1\nELSE\nCB 1\nCB 2\nENDIF\nEN\n' next\n#end;EN\n"

    def test_outline_and_folds(self):
        symbols = self.ask("documentSymbol", self.TEXT)
        self.assertEqual([(each["name"], corners(each)) for each in symbols],
                         [("#main", (2, 0, 9, 2)), ("#end", (11, 0, 11, 7))])
        folds = {(each["startLine"], each["endLine"], each.get("kind"))
                 for each in self.ask("foldingRange")}
        self.assertEqual(folds, {(0, 1, "comment"), (2, 9, None), (3, 4, None), (5, 7, None)})

    def test_semantic_tokens(self):
        types = self.connect()["semanticTokensProvider"]["legend"]["tokenTypes"]
        data = self.ask("semanticTokens/full", DMC + 'MG"😀",x;SPA=_TPA+1\n')["data"]
        self.assertEqual([(*data[i:i + 3], types[data[i + 3]]) for i in range(0, len(data), 5)], [
            (0, 0, 25, "comment"), (1, 0, 2, "keyword"), (0, 2, 4, "string"), (0, 5, 1, "variable"),
            (0, 2, 2, "keyword"), (0, 2, 1, "enumMember"), (0, 2, 4, "enumMember"),
            (0, 4, 1, "operator"), (0, 1, 1, "number")])

    def test_formatting(self):
        text = '#A\r\nMG"😀" , x \r\n'
        self.assertEqual(edited(text, self.ask("formatting", text)), '#A\r\n  MG "😀",x\r\n')


class Protocol(ServerTest):
    def error_after(self, data):
        self.client.send_bytes(data)
        return self.client.take(lambda message: "error" in message)["error"]["code"]

    def test_a_malformed_message_gets_an_error_and_the_server_goes_on(self):
        self.open("x¦=1\n")
        for data, code in [
            (framed(b'{"id": 1, '), -32700), (framed(b""), -32700), (framed(b"[" * 9999), -32700),
            (b"hello\r\n\r\n", -32700), (b"Content-Length: x\r\n\r\n{}", -32700),
            (b"Content-Length: -5\r\n\r\n", -32700), (b"Content-Type: a\r\n\r\n{}", -32700),
            (b"Content-Length: 2\r\n\r\n{too short}", -32700),
            (framed(b" " * (64 * 2**20 + 1)), -32700),
            (framed(b"[]"), -32600), (framed(b'{"id": 99}'), -32600),
            (framed(b'{"id": {}, "method": "shutdown"}'), -32600),
            (framed(b'{"id": 99, "method": "nothing"}'), -32601),
            (framed(b'{"id": 99, "method": "textDocument/hover", "params": 1}'), -32602),
        ]:
            with self.subTest(data[:40]):
                self.assertEqual(self.error_after(data), code)
                self.assertEqual(corners(self.ask("definition")), (0, 0, 0, 1))
                self.client.kept.clear()

    def test_a_message_may_come_a_byte_at_a_time_with_other_headers(self):
        self.connect()
        body = json.dumps({"id": "é", "method": "nothing"}, ensure_ascii=False).encode()
        header = b"Content-Type: x\r\ncontent-length:%d\r\nOther: 1\r\n\r\n" % len(body)
        for byte in header + body:
            self.client.send_bytes(bytes([byte]))
        self.assertEqual(self.client.take(lambda message: "error" in message)["id"], "é")

    def test_a_place_past_the_end_is_harmless(self):
        self.open("x=1")
        self.cursor = {"line": 2**31, "character": 2**40}
        for method in ("hover", "definition", "signatureHelp"):
            self.assertIsNone(self.ask(method))
        self.assertEqual(self.change(5, 0, 9, 0, "\nEN"), [])

    def test_the_order_of_a_session(self):
        client = LanguageClient(self.start("lsp", "--stdio"))
        self.assertRaisesRegex(Refused, "-32002", client.request, "shutdown")
        client.request("initialize")
        self.assertRaisesRegex(Refused, "-32600", client.request, "initialize")
        client.notify("exit")
        self.assertEqual(client.finish(), 1)


if __name__ == "__main__":
    unittest.main()
