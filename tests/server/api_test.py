"""The JSON API, and whom it refuses."""

import unittest

from serving import ServerTest, until


class ApiTest(ServerTest):
    def setUp(self):
        super().setUp()
        self.server = self.serve(self.write("a.dmc", """
            #AUTO
            DM log[4];level=1.5
            AI -3
            SB 2;AO 1,2.5;MG "café"
            """))
        self.api = self.server.api
        until(lambda: self.api("state")["threads"][0]["state"] == "waiting")

    def command(self, line):
        return self.api("command", {"command": line})

    def test_a_harness_drives_inputs_and_sees_outputs(self):
        host = self.server.connect()
        host.do("AQ 0,3")
        state = self.api("state")
        self.assertEqual((state["model"], state["variables"], state["arrays"]),
                         ("RIO-47142", {"level": 1.5}, {"log": 4}))
        self.assertEqual(state["threads"][:2],
                         [{"state": "waiting", "line": 2}, {"state": "stopped", "line": None}])
        self.assertEqual(state["handles"]["A"], {
            "protocol": "tcp", "address": "127.0.0.1", "port": host.port,
            "local_port": self.server.port, "outgoing": False})
        self.assertEqual((len(state["points"]), state["ranges"]["AI0"]), (48, [0, 5]))

        self.assertEqual(self.api("inputs", {"DI3": False, "ai0": 1.25})["points"]["AI0"], 1.25)
        until(lambda: self.api("state")["messages_end"])
        points = self.api("state")["points"]
        self.assertEqual((points["DO2"], points["AO1"], host.value("@AN[0]")), (1, 2.5, 1.25))
        said = self.api("messages")
        self.assertEqual((said["start"], said["text"]), (0, "café\r\n"))
        self.assertEqual(self.api(f"messages?from={said['end']}")["text"], "")

    def test_axes(self):
        self.assertEqual(self.api("state")["axes"], {})
        dmc = self.serve("--model", "DMC-4143", "--machine", "stage")
        dmc.api("command", {"command": "DP 7;PR 6000;BGA"})
        until(lambda: not dmc.api("state")["axes"]["A"]["moving"])
        axes = dmc.api("state")["axes"]
        self.assertEqual(list(axes), ["A", "B", "C", "D"])
        self.assertEqual(axes["A"], {
            "position": 6007, "command": 6007, "encoder": 6007, "speed": 0, "stop_code": 1,
            "moving": False, "enabled": True, "stepper": False, "reverse_limit": False,
            "forward_limit": False, "home": True, "machine": {
                "position": 6000, "reverse_limit": -100000, "forward_limit": 2400000, "home": 5000}})

    def test_an_unwired_axis_is_told_how_to_wire_it(self):
        dmc = self.serve("--model", "DMC-4143")
        self.assertIsNone(dmc.api("state")["axes"]["A"]["machine"])
        dmc.api("command", {"command": "HMB;BGB;CN 1"})
        until(lambda: "`axis B home 5000`" in dmc.stderr)
        until(lambda: dmc.api("state")["axes"]["A"]["forward_limit"])
        refusal = dmc.api("command", {"command": "PR 5;BGA"})["refusal"]
        self.assertIn("normally-closed", refusal["fix"])

    def test_errors_come_with_the_checkers_advice(self):
        self.assertIsNone(self.api("state")["last_error"])
        self.assertEqual(self.command("sb 1")["refusal"]["fix"], "write `SB 1`")
        self.command("HX")
        self.server.connect().download("REM the pump\rEN")
        self.command("XQ")
        state = until(lambda: (now := self.api("state"))["errors"] and now)
        self.assertIn("only the download tool drops REM lines", state["last_error"])

    def test_the_program_has_a_revision(self):
        before = self.api("program")
        self.assertEqual(before["lines"][:3], ["#AUTO", "DM log[4];level=1.5", "AI -3"])
        self.command("HX")
        self.server.connect().download("EN")
        self.assertGreater(self.api("state")["program_revision"], before["revision"])
        self.assertEqual(self.api("program")["lines"], ["EN"])

    def test_spans_are_the_lexers(self):
        self.server = self.serve(self.write("s.dmc", """#A;MG "a;'b";NO c`\nd;EN\n"""))
        self.assertEqual(self.server.api("program")["spans"], [
            [["label", "#A"], ["plain", ";"], ["command", "MG"], ["plain", " "],
             ["string", "\"a;'b\""], ["plain", ";"], ["comment", "NO c"], ["plain", "`"]],
            [["comment", "d"], ["plain", ";"], ["command", "EN"]]])

    def test_names_and_arrays(self):
        self.server = self.serve(self.write("n.dmc", """
            REM riovm: name temp AI1 1-5V as -50 to 150 C
            DM a[9];a[8]=1.5
        """))
        api = self.server.api
        state = api("inputs", {"temp": 50})
        self.assertEqual(state["points"]["AI1"], 3)
        self.assertEqual(state["names"], {"AI1": {"name": "temp", "unit": "C", "offset": -100,
                                                  "gain": 50, "range": [-50, 150]}})
        until(lambda: api("state")["first_elements"] == {"a": [0] * 8})
        until(lambda: api("array?name=a")["elements"] == [0] * 8 + [1.5])
        api("array?name=b", status=404)
        api("array", status=400)

    def test_commands(self):
        self.assertEqual(self.command("MG level;SB0"), {"reply": " 1.5000\r\n::", "refusal": None})
        refused = self.command("SB 99")
        self.assertEqual((refused["reply"], refused["refusal"]["code"], refused["refusal"]["text"]),
                         ("?", 6, "Number out of range"))
        self.assertEqual(self.command("QR")["reply"][:4], "\x80\x00\x38\x00")

    def test_only_the_latest_messages_are_kept(self):
        self.command("HX")
        self.server.connect().run('DM a[900] / n=0 / #a;QU a[];n=n+1;JP#a,n<20 / MG "end"')
        said = until(lambda: (now := self.api("messages"))["text"].endswith("end\r\n") and now)
        self.assertGreater(said["start"], 0)
        self.assertEqual(said["end"] - said["start"], len(said["text"]))

    def test_a_wrong_input_changes_none(self):
        for name, value in ("DI99", 0), ("DO1", 1), ("DI1", 2), ("DI1", "0"), ("AI0", None), \
                           ("AI0", 1e300), ("ENC0", 1), ("DI1x", 0), ("", 0):
            self.assertIn(name, self.api("inputs", {"DI0": 0, name: value}, 400)["error"])
        self.assertEqual(self.api("state")["points"]["DI0"], 1)

    def test_wrong_requests(self):
        for status, method, path, body in (
                (404, "GET", "/../CMakeLists.txt", None), (405, "GET", "/api/inputs", None),
                (405, "POST", "/api/state", "{}"), (400, "POST", "/api/inputs", "{"),
                (400, "POST", "/api/inputs", "[]"), (400, "POST", "/api/inputs", b'{"\xff":1}'),
                (400, "POST", "/api/command", '{"command":1}'),
                (400, "POST", "/api/command", r'{"command":"SB1\rSB2"}'),
                (400, "GET", "/api/messages?from=-1", None),
                (200, "POST", "/api/inputs", b'\xef\xbb\xbf{"DI0":0}\r\n')):
            self.assertEqual(self.server.request(method, path, body)[0], status, (path, body))
        self.assertEqual(
            self.server.request("POST", "/api/inputs", None, {"Content-Length": "99999"})[0], 413)

    def test_other_origins_and_foreign_names_are_refused(self):
        own = f"127.0.0.1:{self.server.http_port}"
        for headers in ({"Origin": "http://example.com"}, {"Origin": "null"},
                        {"Origin": "http://127.0.0.1:1"}, {"Origin": f"http://{own}.example.com"},
                        {"Sec-Fetch-Site": "cross-site"}, {"Host": "example.com"},
                        {"Host": "localhost.example.com", "Origin": "http://localhost.example.com"},
                        {"Host": f"{own}.example.com"}, {"Host": ""}, {"Host": "[::2]"}, {"Host": "[::1"},
                        {"Host": "[::1].example.com"}, {"Host": "[::1]:x"}, {"Host": "[localhost]"}):
            self.assertEqual(
                (self.server.request("POST", "/api/command", '{"command":"SB1"}', headers)[0],
                 self.server.request("GET", "/api/state", None, headers)[0]), (403, 403), headers)
        self.assertEqual(self.api("state")["points"]["DO1"], 0)
        for headers in ({"Origin": "http://" + own}, {"Host": "localhost:1", "Origin": "http://localhost:1"},
                        {"Host": "[::1]"}, {"Host": "[::1]:8080", "Origin": "http://[::1]:8080"},
                        {"Host": "[::ffff:127.0.0.1]"}):
            status, answered, _ = self.server.request("GET", "/", None, headers)
            self.assertEqual(status, 200)
            self.assertIn("frame-ancestors 'none'", answered["Content-Security-Policy"])


unittest.main()
