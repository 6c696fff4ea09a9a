"""`riovm dap`. editor/vscode/test has it under Microsoft's own client too."""

import json
import time
import unittest

from command import CommandTest
from editor_client import DebugClient, Refused, framed

CALLS = """
    REM Line 1 is not downloaded.
    #AUTO
    n=0;DM log[3]
    #loop
    n=n+1
    JS #note
    JP #loop,n<3
    MG "done",n{Z1.0}
    EN
    #note
    log[n-1]=n*10
    EN
    """


class AdapterTest(CommandTest):
    def connect(self, **about):
        self.client = DebugClient(self.start("dap"))
        self.addCleanup(self.hang_up, self.client)
        self.client.request("initialize", adapterID="riovm", **about)

    def hang_up(self, client):
        client.request("disconnect")
        self.assertEqual(client.finish(), 0)

    def launch(self, program, *breakpoints, scenario=None, filters=None, **arguments):
        """A breakpoint is a line, or a line and a condition. Gives what became of each."""
        self.connect()
        self.path = str(self.folder / self.write("a.dmc", program))
        if scenario:
            arguments["scenario"] = str(self.folder / self.write("a.scenario", scenario))
        self.client.request("launch", program=self.path, **arguments)
        self.client.event("initialized")
        made = self.set_breakpoints(*breakpoints)
        if filters is not None:
            self.client.request("setExceptionBreakpoints", filters=filters)
        self.client.request("configurationDone")
        return made

    def set_breakpoints(self, *wanted, path=None):
        lines = [{"line": each} if isinstance(each, int)
                 else {"line": each[0], "condition": each[1]} for each in wanted]
        return self.client.request("setBreakpoints", source={"path": path or self.path},
                                   breakpoints=lines)["breakpoints"]

    def stack(self, thread=None):
        trace = self.client.request("stackTrace", threadId=thread or self.thread)
        self.frames = trace["stackFrames"]
        return [(frame["name"], frame["line"]) for frame in self.frames]

    def stop(self):
        """Waits for a stop, and gives its reason and its line."""
        stopped = self.client.event("stopped", "terminated")
        self.assertEqual(stopped["event"], "stopped", self.client.kept)
        self.thread = stopped["threadId"]
        return stopped["reason"], self.stack()[0][1]

    def go(self, command, thread=None):
        self.client.request(command, threadId=thread or self.thread)
        return self.stop()

    def value(self, expression, context="watch", level=0):
        frame = {"frameId": self.frames[level]["id"]} if hasattr(self, "frames") else {}
        return self.client.request("evaluate", expression=expression, context=context,
                                   **frame)["result"]

    def scope(self, name, level=0):
        scopes = self.client.request("scopes", frameId=self.frames[level]["id"])["scopes"]
        return {each["name"]: each["variablesReference"] for each in scopes}[name]

    def variables(self, reference, key="value", **more):
        found = self.client.request("variables", variablesReference=reference, **more)["variables"]
        return {each["name"]: each[key] for each in found}

    def set(self, reference, name, value):
        return self.client.request("setVariable", variablesReference=reference, name=name,
                                   value=value)["value"]

    def exit_code(self):
        code = self.client.event("exited")["exitCode"]
        self.client.event("terminated")
        return code


class Forward(AdapterTest):
    def test_a_program_runs_to_its_end(self):
        self.launch(CALLS)
        self.assertEqual(self.exit_code(), 0)
        self.assertRegex(self.client.output(), r"^done 3\nThe program ended at \d+us")

    def test_a_breakpoint_moves_to_a_command_and_has_a_condition(self):
        made = self.launch(CALLS, (10, "n=2"), (5, "n=("), 40)
        self.assertEqual([(each["verified"], each.get("line")) for each in made],
                         [(True, 11), (False, None), (False, None)])
        self.assertEqual(self.stop(), ("breakpoint", 11))
        self.assertEqual(self.stack(), [("#note", 11), ("#loop", 6)])
        self.assertEqual(self.value("n"), "2")
        self.client.request("continue", threadId=self.thread)
        self.assertEqual(self.exit_code(), 0)

    def test_steps(self):
        self.launch(CALLS, stopOnEntry=True)
        self.assertEqual(self.stop(), ("entry", 2))
        steps = ["next"] * 7 + ["next", "stepIn", "stepIn", "stepOut"]
        self.assertEqual([self.go(step)[1] for step in steps], [3, 4, 5, 6, 7, 4, 5, 6, 10, 11, 7])

    def test_each_thread_has_its_own_stack_and_steps(self):
        self.launch("XQ #b,2;XQ #c,3\n#a;x=1\nx=2\nJP #a\n#b;y=1\ny=2\nJP #b\n#c;AI -2;EN\n", 4)
        self.assertEqual(self.stop(), ("breakpoint", 4))
        self.set_breakpoints()
        self.assertEqual(self.client.request("threads")["threads"], [
            {"id": 1, "name": "Thread 0"}, {"id": 3, "name": "Thread 2"},
            {"id": 4, "name": "Thread 3 waits for input 2 to be low"}])
        line = self.stack(3)[0][1]
        self.assertEqual(self.go("next", 3), ("step", {5: 6, 6: 7, 7: 5}[line]))
        self.assertEqual(self.thread, 3)
        self.assertEqual(self.go("stepBack"), ("step", line))

    def test_a_step_that_waits_for_an_input_gives_the_user_the_turn(self):
        self.launch("AI -2\nSB 1\nEN\n", stopOnEntry=True)
        self.stop()
        self.assertEqual(self.go("next"), ("step", 1))
        self.assertEqual(self.set(self.scope("Inputs"), "DI2", "0"), "0")
        self.assertEqual(self.go("next"), ("step", 2))

    def test_pause_and_an_input_that_is_set_while_it_runs(self):
        self.launch("#a;JP #a,@IN[1]=1\nMG @AN[0]{Z1.1}\n#b;JP #b\n")
        self.value(".set AI0 2500mV", "repl")
        self.value(".set DI1 0", "repl")
        self.assertEqual(self.client.event("output")["output"], " 2.5\n")
        self.assertEqual(self.go("pause", 1), ("pause", 3))

    def test_the_clock_keeps_pace_while_the_program_only_waits(self):
        self.launch("AI -1\nEN\n", 2)
        time.sleep(0.3)
        self.value(".set DI1 0", "repl")
        self.stop()
        self.assertGreaterEqual(int(self.value("TIME")), 250)

    def test_an_error_stops_with_its_stack_and_can_be_undone(self):
        self.launch("d=0\nJS #f\nMG x{Z1.0};EN\n#f\ny=1;x=8/d\nEN\n")
        self.assertEqual(self.stop(), ("exception", 5))
        self.assertEqual(self.stack(), [("#f", 5), ("(start)", 2)])
        self.assertGreaterEqual(self.frames[0]["column"], 5)
        self.assertIn("zero", self.client.request("exceptionInfo", threadId=1)["description"])
        self.assertEqual(self.go("stepBack"), ("step", 5))
        self.set(self.scope("Variables"), "d", "1+1")
        self.client.output()
        self.client.request("continue", threadId=1)
        self.assertEqual(self.exit_code(), 0)
        self.assertRegex(self.client.output(), "^ 4\n")

    def test_which_errors_stop(self):
        program = "SB 99\nEN\n#CMDERR\nMG _TC{Z1.0}\nEN\n"
        self.launch(program)
        self.assertEqual(self.exit_code(), 0)
        self.launch(program, filters=["handled"])
        self.assertEqual(self.stop(), ("exception", 1))
        self.assertEqual(self.go("stepIn")[0], "step")
        self.launch("SB 99\n", filters=[])
        self.assertEqual(self.exit_code(), 1)
        self.launch("x=1\nSB 99\n", 1, noDebug=True)
        self.assertEqual(self.exit_code(), 1)

    def test_breakpoints_in_an_included_file_and_on_a_label(self):
        part = str(self.folder / self.write("lib/part.dmc", "#f\nx=1\nEN\n"))
        self.launch('##\n##\nJS #f\n#z;EN\n##include "lib/../lib/part.dmc"\n', stopOnEntry=True)
        self.stop()
        self.assertTrue(self.set_breakpoints(2, path=part)[0]["verified"])
        self.client.request("setFunctionBreakpoints", breakpoints=[{"name": "z"}])
        self.assertEqual(self.go("continue"), ("breakpoint", 2))
        self.assertEqual([frame["source"]["path"] for frame in self.frames], [part, self.path])
        self.assertEqual(self.go("continue"), ("breakpoint", 4))


class Scopes(AdapterTest):
    def test_variables_arrays_and_points(self):
        self.launch("REM riovm: name pump DO1\nx=1.5;DM a[300];a[201]=7;SB 1\nEN\n", 3)
        self.stop()
        self.assertEqual(self.variables(self.scope("Variables")), {"x": "1.5"})
        array = self.variables(self.scope("Arrays"), "variablesReference")["a"]
        self.assertEqual(self.set(array, "[200]", "x*2"), "3")
        self.assertEqual(self.variables(array, start=200, count=2), {"[200]": "3", "[201]": "7"})
        self.assertEqual(self.variables(self.scope("Outputs"))["DO1 pump"], "1")
        self.assertEqual([self.value(text) for text in ("pump", "DI0", "a", "a[201]+1")],
                         ["1", "1", "[300]", "8"])
        self.assertEqual(self.variables(self.scope("Variables"), format={"hex": True}),
                         {"x": "$00000001.8000"})
        self.assertRaisesRegex(Refused, "0 or 1", self.set, self.scope("Inputs"), "DI0", "2")
        self.assertRaises(Refused, self.set, self.scope("Controller"), "time", "2")

    def test_locals_and_axes(self):
        self.launch('DM t[2];t[1]=4;^a=9\nJS #f(-2.5,"t")\nEN\n#f;PR 3000;BG A;AM A\nEN\n',
                    (5, "^a<0"), model="DMC-4143", machine="stage", speed=1000)
        self.assertEqual(self.stop(), ("breakpoint", 5))
        found = self.variables(self.scope("Locals"))
        self.assertEqual((found["^a"], found["^b"]), ("-2.5", "t[]"))
        self.assertEqual((self.value("^a*^b[1]"), self.value("^a", level=1)), ("-10", "9"))
        self.assertEqual(self.variables(self.scope("Axes"))["A"], "at 3000")
        axis = self.variables(self.variables(self.scope("Axes"), "variablesReference")["A"])
        self.assertEqual((axis["encoder"], axis["stop code"], axis["home input"]),
                         ("3000", "1", "0"))

    def test_the_console_is_the_terminal(self):
        self.launch('#a;MG "started",x{Z1.0}\nEN\n', start="nothing")
        typed = ("x=1+2*3", "x", "MG x", "SB1", "DO1")
        self.assertEqual([self.value(line, "repl") for line in typed],
                         ["", "9", " 9.0000", "", "1"])
        self.assertRaisesRegex(Refused, r"\(6 Number out of range\)", self.value, "SB 99", "repl")
        self.assertRaises(Refused, self.value, "CB1", "hover")
        self.assertEqual(self.value("DO1"), "1")
        self.value("XQ #a", "repl")
        self.assertEqual(self.client.event("output")["output"], "started 9\n")

    def test_the_console_answers_a_program_that_asks(self):
        self.launch('IN "n?",n\nMG n*2{Z2.0}\nEN\n')
        self.client.event("output")
        self.value("21", "repl")
        self.assertEqual(self.exit_code(), 0)
        self.assertIn("42", self.client.output())


class Backward(AdapterTest):
    def test_step_back_and_reverse_continue(self):
        self.launch(CALLS, 8)
        self.stop()
        self.assertEqual([self.go("stepBack")[1] for _ in range(3)], [7, 12, 11])
        self.assertEqual((self.value("n"), self.value("log[2]")), ("3", "0"))
        self.set_breakpoints((11, "n<>2"))
        self.assertEqual((self.go("reverseContinue"), self.value("n")), (("breakpoint", 11), "1"))
        self.assertEqual(self.go("reverseContinue"), ("entry", 2))
        self.assertEqual(self.go("stepBack")[1], 2)
        self.assertEqual((self.go("continue"), self.value("n")), (("breakpoint", 11), "1"))

    def test_reverse_continue_searches_past_many_checkpoints(self):
        self.launch("n=0\n#a;n=n+1;JP #a,n<>1000\nx=1\n#b;n=n+1;JP #b,n<2000000\nEN\n", 5,
                    speed=10000)
        self.stop()
        self.set_breakpoints(3)
        self.assertEqual((self.go("reverseContinue"), self.value("n")), (("breakpoint", 3), "1000"))

    def test_a_pause_ends_a_search_of_the_past_and_changes_nothing(self):
        self.launch(CALLS, 8)
        self.stop()
        requests = [{"seq": 0, "command": name} for name in ("reverseContinue", "pause")]
        self.client.send_bytes(b"".join(framed(json.dumps(each).encode()) for each in requests))
        self.assertEqual((self.stop()[1], self.value("n")), (8, "3"))

    def test_what_the_user_set_is_undone_and_done_again(self):
        self.launch("x=@IN[0]\ny=@IN[0]\nz=1\nEN\n", 2)
        self.stop()
        self.set(self.scope("Inputs"), "DI0", "0")
        self.go("next")
        self.go("next")
        self.go("stepBack")
        self.assertEqual((self.value("x"), self.value("y")), ("1", "0"))
        self.go("stepBack")
        self.go("stepBack")
        self.assertEqual(self.value("DI0"), "1")

    def test_with_a_peer_and_a_plant_the_future_comes_out_the_same(self):
        """Each turn adds 1 to the peer's register, so the two counts agree only if it goes back."""
        self.launch("""
            IHA=127,0,0,1<502>2;DM r[1];n=0;SB 0
            #a;MBA=,3,0,1,r[]
            n=n+1;MBA=,6,0,r[0]+1
            WT 100;JP #a,n<6000
            IHA=>-3;MG "closed"
            EN
            """, 6, scenario="""
            peer 127.0.0.1
            plant AI0 from DO0 gain 4 lag 10min
            always @AN[0]<4
            expect within 1h message "closed"
            wait 1s
            """)

        def state():
            time = self.variables(self.scope("Controller"))["time"]
            return [time] + [self.value(text) for text in ("n", "r[0]", "_IHA2", "@AN[0]")]
        self.stop()
        at_end = state()
        self.assertEqual(at_end[1:4], ["6000", "5999", "0"])
        self.assertEqual((self.go("stepBack")[1], self.value("_IHA2")), (5, "-2"))
        self.set_breakpoints((3, "n=2000"), 6)
        self.assertEqual(self.go("reverseContinue"), ("breakpoint", 3))
        self.assertEqual(state()[1:4], ["2000", "2000", "-2"])
        self.assertEqual(self.go("continue"), ("breakpoint", 6))
        self.assertEqual(state(), at_end)
        self.client.request("continue", threadId=1)
        self.assertEqual(self.exit_code(), 0)


class Scenarios(AdapterTest):
    def test_a_failed_step_stops_and_can_be_gone_back_from(self):
        self.launch("#a;WT 10\nSB 1\nJP #a\n", case="two",
                    scenario="case one\nwait 1s\ncase two\nnever DO1=1\nwait 1h\n")
        self.assertEqual(self.stop()[0], "exception")
        self.assertIn("a.scenario:4:", self.client.request("exceptionInfo")["description"])
        self.assertEqual((self.go("stepBack"), self.value("DO1")), (("step", 2), "0"))
        self.assertEqual(self.go("continue")[0], "exception")

    def test_a_scenarios_own_program_is_debugged_in_its_file(self):
        self.connect()
        self.path = str(self.folder / self.write("a.scenario", """
            program <<
            AI -1
            x=1
            >>
            wait 1h
            set DI1 0
            expect within 1s x=1
            """))
        self.client.request("launch", scenario="a.scenario", cwd=str(self.folder))
        self.assertTrue(self.set_breakpoints(3)[0]["verified"])
        self.client.request("configurationDone")
        self.assertEqual(self.stop(), ("breakpoint", 3))
        self.assertEqual(self.variables(self.scope("Controller"))["time"], "1h")
        self.client.request("continue", threadId=1)
        self.assertEqual(self.exit_code(), 0)


class Protocol(AdapterTest):
    def test_a_launch_that_cannot_work_says_why_and_may_be_tried_again(self):
        self.connect()
        self.write("a.dmc", "EN\n")
        self.write("labels.dmc", "#a\n#a\n")
        self.write("bad.scenario", "wiat 1s\n")
        for arguments, reason in [
            ({}, "needs a program"), ({"program": "none.dmc"}, "none.dmc is not a file"),
            ({"program": "labels.dmc"}, "labels.dmc:2: `#a` is already defined"),
            ({"program": "a.dmc", "model": "RIO-9"}, "no model `RIO-9`"),
            ({"program": "a.dmc", "machine": "stage"}, "needs axes"),
            ({"program": "a.dmc", "start": "x"}, "no label `x`"),
            ({"program": "a.dmc", "speed": 0}, "speed is a factor"),
            ({"scenario": "bad.scenario"}, "bad.scenario:1:1"),
        ]:
            with self.subTest(reason), self.assertRaisesRegex(Refused, reason):
                self.client.request("launch", cwd=str(self.folder), **arguments)
        self.client.request("launch", cwd=str(self.folder), program="a.dmc")

    def test_lines_from_zero_and_uris(self):
        self.connect(linesStartAt1=False, columnsStartAt1=False, pathFormat="uri")
        self.path = (self.folder / self.write("a b.dmc", "x=1\n y=2\n")).as_uri()
        self.client.request("launch", program=self.path)
        self.set_breakpoints(1)
        self.client.request("configurationDone")
        self.assertEqual(self.stop(), ("breakpoint", 1))
        self.assertEqual((self.frames[0]["source"]["path"], self.frames[0]["column"]),
                         (self.path, 1))

    def test_a_malformed_or_untimely_message_gets_an_error(self):
        self.connect()
        for data in (framed(b"{"), framed(b"7"), framed(b"{}"), b"nonsense\r\n\r\n"):
            self.client.send_bytes(data)
            self.assertRaises(Refused, self.client.answer, 0)
        self.assertRaisesRegex(Refused, "no request `fly`", self.client.request, "fly")
        self.assertRaisesRegex(Refused, "cannot come", self.client.request, "stackTrace")

    def test_it_ends_when_the_client_goes_away(self):
        client = DebugClient(self.start("dap"))
        client.request("initialize")
        client.request("launch", program=str(self.folder / self.write("a.dmc", "#a;JP #a\n")))
        client.request("configurationDone")
        self.assertEqual(client.finish(), 0)


if __name__ == "__main__":
    unittest.main()
