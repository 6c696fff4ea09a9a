"""The playground, in headless Chromium. RIOVM_PLAYGROUND is the folder of the site."""

import functools
import http.server
import os
import tempfile
import threading
import time
import unittest
import urllib.parse
from pathlib import Path

from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.ui import Select

from browser import open_browser

SITE = Path(os.environ["RIOVM_PLAYGROUND"])
MARKUP = "<img src=x onerror=alert(1)>"

# A link and a stored project of the first version, which must always open.
FIRST_LINK = (
    "#files=H4sIAAAAAAACA4uuVspLzE1VslJQys9J0UvJTVbSUVAqSa0oAQkFOymYx-S5-sXkKdXGAgAaqpqcKwAAAA")
FIRST_STORAGE = {
    "riovm.1.project.own:1-a": '[{"name":"kept.dmc","text":"SB 6\\nEN\\n"}]',
    "riovm.1.current": "own:1-a",
    "riovm.1.passed.Switching outputs": "1",
}

# This lets a test reach the page's workers.
NOTE_WORKERS = """
    window.workers = [];
    window.Worker = class extends Worker { constructor(url) { super(url); workers.push(this); } };
"""
# A module whose functions `reserve` and `ask` trap.
TRAPPING_MODULE = (b"\0asm\1\0\0\0" b"\1\4\1\x60\0\0" b"\3\2\1\0" b"\5\3\1\0\1"
                   b"\7\x1a\3" b"\6memory\2\0" b"\7reserve\0\0" b"\3ask\0\0" b"\x0a\5\1\3\0\0\x0b")


class QuietHandler(http.server.SimpleHTTPRequestHandler):
    asked = set()

    def log_message(self, *arguments):
        self.asked.add(self.path)


class PlaygroundTest(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        handler = functools.partial(QuietHandler, directory=SITE.parent)
        server = http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler)
        threading.Thread(target=server.serve_forever, daemon=True).start()
        cls.addClassCleanup(server.server_close)
        cls.addClassCleanup(server.shutdown)
        cls.origin = f"http://127.0.0.1:{server.server_port}"
        cls.address = f"{cls.origin}/{SITE.name}/"
        cls.browser = open_browser()
        cls.addClassCleanup(cls.browser.quit)
        cls.browser.execute_cdp_cmd("Page.addScriptToEvaluateOnNewDocument",
                                    {"source": NOTE_WORKERS})

    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.scratch = Path(scratch.name)
        self.browser.get("about:blank")
        self.browser.execute_cdp_cmd("Storage.clearDataForOrigin",
                                     {"origin": self.origin, "storageTypes": "local_storage"})
        self.visit(self.address)

    def tearDown(self):
        self.assertEqual(self.browser.get_log("browser"), [])

    def visit(self, address):
        self.browser.get("about:blank")
        self.browser.get(address)
        self.see("body:not(.loading) #status", "stopped")

    def until(self, holds, describe):
        deadline = time.monotonic() + 60
        while not holds():
            if time.monotonic() > deadline:
                self.fail(describe())
            time.sleep(0.03)

    def script(self, source, *arguments):
        return self.browser.execute_script(source, *arguments)

    def text(self, selector):
        return self.script("return document.querySelector(arguments[0])?.textContent ?? ''",
                           selector)

    def see(self, selector, text):
        self.until(lambda: text in self.text(selector),
                   lambda: f"{selector} lacks {text!r}, and has {self.text(selector)[-500:]!r}")

    def find(self, selector):
        return self.browser.find_element("css selector", selector)

    def click(self, selector):
        self.find(selector).click()

    def press(self, *keys):
        self.browser.switch_to.active_element.send_keys(*keys)

    def choose(self, selector, value):
        Select(self.find(selector)).select_by_value(value)

    def program(self):
        return self.script("return [...document.querySelectorAll('.cm-line')]"
                           ".map(line => line.textContent).join('\\n')")

    def see_program(self, text):
        self.until(lambda: self.program() == text, lambda: f"the editor has {self.program()!r}")

    def write(self, text):
        self.find(".cm-content").send_keys(Keys.CONTROL, "a")
        self.browser.execute_cdp_cmd("Input.insertText", {"text": text})
        self.see(".cm-content", text.split("\n")[0])

    def run_new(self, text):
        self.click("#new")
        self.write(text)
        self.click("#run")

    def type(self, *lines):
        self.find("#command").send_keys(*(f"{line}\n" for line in lines))

    def open_files(self, **files):
        paths = [self.scratch / name.replace("_", ".") for name in files]
        for path, contents in zip(paths, files.values()):
            path.write_bytes(contents)
        self.find("#chooser").send_keys("\n".join(map(str, paths)))

    def test_a_newcomer_takes_the_first_lessons(self):
        self.see("#lesson-title", "Switching outputs")
        self.click(".examples button")
        self.see("#DO3.on", "3")
        self.write("#lamps\nSB 2\nSB 5\nEN\n")
        self.click("#run")
        self.see("#DO5.on", "5")
        self.see("#verdict", "Not yet. The test expects that output 0 goes off")
        self.type("#lamps", "SB 2", "SB 5", "CB 0", "EN", "\\")
        self.see_program("#lamps\nSB 2\nSB 5\nCB 0\nEN\n")
        self.see("#verdict", "Passed!")

        self.click("#verdict button")
        self.see("#lesson-title", "Inputs and decisions")
        self.type(".set DI1 0", "@IN[1]+7", ".solution")
        self.see("#transcript", " 7.0000")
        self.see("#solution[open]", "IF @IN[1]=0")
        self.write(self.text("#solution-text"))
        self.click("#run")
        self.see("#DO0.on", "0")
        self.see("#verdict", "Passed!")

        self.type(".learn")
        self.see("#lesson-title", "Variables")
        self.write("#convert\nf=c*1.8+32\nEN\n")
        self.see("#summary", "No findings \N{MIDDLE DOT} 3 of")
        self.type("c=0", "XQ")
        self.see("#variables", "f32.0000")
        self.visit(self.address)
        self.see("#picker", "2. Inputs and decisions \N{CHECK MARK}")
        self.see_program("#convert\nf=c*1.8+32\nEN\n")

    def test_a_lesson_on_motion_brings_its_controller(self):
        self.type(".learn 13")
        self.see("#axis-A", "at rest")
        self.write(self.text("#solution-text"))
        self.click("#run")
        self.see("#verdict", "Passed!")
        self.choose("#speed", "10")
        self.see("#transcript", "there")
        self.assertIn("axis A", self.find("#plot").get_attribute("aria-label"))

    def test_the_editor_finds_fixes_explains_and_completes(self):
        self.click("#new")
        self.write("'\N{GRINNING FACE}\nsb 1\nEN\n")
        self.see("#findings", "Fix: write SB 1")
        self.click("#findings li:last-child .fix")
        self.see(".token-keyword", "SB")
        ActionChains(self.browser).move_to_element(self.find(".token-keyword")).perform()
        self.see(".help", "SB")
        self.write("x=")
        self.press("@SQ")
        self.see(".cm-tooltip-autocomplete", "@SQR")
        self.press(Keys.TAB)
        self.see(".cm-content", "x=@SQR")
        self.write("WT ")
        self.see("#signature", "WT")

    def test_run_pause_step_and_go_back(self):
        self.click("#new")
        self.write("n=0\n#count\nn=n+1\nWT 10\nJP #count\n")
        self.click("#step")
        self.see("#text [data-threads]", "n=0")
        self.click("#step")
        self.see("#variables", "n0.0000")
        self.find(".cm-content").send_keys(Keys.CONTROL, Keys.END, Keys.NULL, Keys.UP, Keys.F9)
        for count in "n1.0000", "n2.0000":
            self.click("#pause")
            self.see("#variables", count)
            self.see("#text [data-threads]", "JP #count")
            self.see("#status", "paused")
        self.click("#back")
        self.see("#text [data-threads]", "WT 10")
        self.type(".delete")
        self.until(lambda: not self.browser.find_elements("css selector", ".breakpoint"), str)
        self.click("#pause")
        self.see("#status", "running")
        self.click("#stop")
        self.see("#status", "stopped")

    def test_a_step_that_waits_for_an_input_stays_paused(self):
        self.run_new("AI -1\nSB 1\nEN\n")
        self.see("#text [data-threads]", "AI -1")
        self.click("#step")
        self.see("#transcript", "waits for input 1")
        self.click("#DI1")
        self.see("#DI1:not(.on)", "1")
        self.see("#status", "paused")
        self.click("#step")
        self.see("#text [data-threads]", "SB 1")

    def test_the_model_is_a_line_of_the_program(self):
        self.click("#new")
        self.write("BG A\n")
        self.see("#findings", "error")
        Select(self.find("#model")).select_by_visible_text("DMC-4143")
        self.see_program("REM riovm: model DMC-4143\nBG A\n")
        self.see("#axis-A", "at rest")
        self.until(lambda: "error" not in self.text("#findings"), lambda: self.text("#findings"))
        self.type("#typed", "EN", "\\")
        self.see_program("REM riovm: model DMC-4143\n#typed\nEN\n")

    def test_an_example_is_tested_watched_broken_and_reverted(self):
        self.choose("#picker", "example:tank.dmc")
        self.see("#tally", "3 cases")
        self.click("#test")
        self.see("#tally", "3 passed, 0 failed")
        self.choose("#speed", "100")
        self.click("#cases button")
        self.see("#transcript", "FULL\nThe case has passed.")
        self.write(self.program().replace("FULL", "HIGH"))
        self.see("#tally", "3 cases")
        self.click("#test")
        self.see("#tally", "2 passed, 1 failed")
        self.see("#cases .failed", 'expect message "FULL"')
        self.click("#discard")
        self.see(".cm-content", "FULL")
        self.click("#notice button")
        self.see(".cm-content", "HIGH")

    def test_nothing_that_runs_can_freeze_or_kill_the_page(self):
        self.run_new('n=0\n#a\nn=n+1;MG "flood",n\nJP #a\n')
        self.choose("#speed", "1000")
        self.see("#transcript", "characters are left out")
        self.click("#stop")
        self.see("#transcript", "Halted")
        self.assertLess(len(self.text("#transcript")), 110_000)

        self.click("#add-scenario")
        self.write("program program.dmc\nwait 3000d\n")
        self.see("#cases", "program.scenario")
        self.click("#test")
        self.see("#cases", "playing, at")
        self.click("#test")
        self.see("#tally", "Stopped")

        self.script("const module = new WebAssembly.Module(Uint8Array.from(arguments[0]));"
                    "for (const worker of workers) worker.postMessage({module});",
                    list(TRAPPING_MODULE))
        self.see("#transcript", "starts again: RuntimeError: unreachable")
        self.type("6*7")
        self.see("#transcript", "42.0000")
        self.click("#tabs button")
        self.write("sb 1\n")
        self.see("#findings", "Fix: write SB 1")

    def test_files_are_opened_as_they_were_saved_and_saved_again(self):
        text = '## a\n## b\n##include "part.dmc"\nMG "25\N{DEGREE SIGN}C"\nEN\n'
        self.open_files(part_dmc=b"SB 4\r\n\x1a",
                        pump_dmc=text.replace("\n", "\r\n").encode("utf-16"))
        self.see_program(text)
        self.click("#run")
        self.see("#DO4.on", "4")
        self.open_files(pump_scenario=b"program pump.dmc\r\nexpect within 1s @OUT[4]=1\r\n")
        self.see("#tally", "1 case")
        self.click("#test")
        self.see("#tally", "1 passed")

        saved = self.scratch / "saved" / "pump.dmc"
        self.browser.execute_cdp_cmd("Browser.setDownloadBehavior",
                                     {"behavior": "allow", "downloadPath": str(saved.parent)})
        self.press(Keys.CONTROL, "s")
        self.until(lambda: saved.exists() and saved.read_bytes() == text.encode(), str)

        self.open_files(huge_dmc=b" " * (2**20 + 1))
        self.see("#notice", "huge.dmc is larger than the limit of 1 MiB")
        self.see_program(text)

    def test_a_link_is_text_does_not_run_and_spares_the_readers_work(self):
        self.click("#new")
        self.write("REM mine\n")
        text = f'#AUTO\nSB 1\nMG "{MARKUP}"\n{MARKUP}\n'
        self.visit(f"{self.address}#program={urllib.parse.quote(text)}")
        self.see("#notice", "has not run")
        self.see("#findings", "error")
        self.type("@OUT[1]+5")
        self.see("#transcript", " 5.0000")
        self.click("#share")
        self.see("#notice", "holds the files")
        link = self.find("#link").get_attribute("value")
        self.visit(self.address)
        self.see_program("REM mine\n")

        self.browser.get(link)
        self.see_program(text)
        self.click("#run")
        self.see("#transcript", f"{MARKUP}\n")
        self.assertEqual(self.browser.find_elements("css selector", "img[src]"), [])
        self.write("REM theirs, changed\n")
        self.browser.refresh()
        self.see_program("REM theirs, changed\n")
        Select(self.find("#picker")).select_by_visible_text("program.dmc")
        self.see_program("REM mine\n")
        self.browser.get(link[:-20])
        self.see("#notice", "The link is damaged")
        self.see_program("REM mine\n")

    def test_the_first_version_of_links_and_of_stored_work_opens(self):
        self.script("Object.assign(localStorage, arguments[0])", FIRST_STORAGE)
        self.visit(self.address)
        self.see_program("SB 6\nEN\n")
        self.see("#picker", "1. Switching outputs \N{CHECK MARK}")
        self.browser.get(self.address + FIRST_LINK)
        self.see_program("SB 7\nEN\n")

    def test_a_full_storage_is_told_and_loses_nothing_while_the_page_lasts(self):
        self.script("Storage.prototype.setItem = () => { throw new DOMException('full'); }")
        self.write("REM unsaved\n")
        self.see("#notice", "will not survive a reload")
        self.choose("#picker", "example:tank.dmc")
        self.choose("#picker", "lesson:Switching outputs")
        self.see_program("REM unsaved\n")
        self.click("#discard")

    def test_a_second_tab_follows_the_first(self):
        first = self.browser.current_window_handle
        self.browser.switch_to.new_window("tab")
        self.visit(self.address)
        self.write("REM from the other tab\n")
        self.browser.close()
        self.browser.switch_to.window(first)
        self.see_program("REM from the other tab\n")

    def test_the_keyboard_reaches_everything_and_is_never_trapped(self):
        reached = []
        while "DI0" not in reached and len(reached) < 60:
            ActionChains(self.browser).send_keys(Keys.TAB).perform()
            reached.append(self.script("const it = document.activeElement;"
                                       "return it.id || it.ariaLabel"))
        wanted = ["picker", "open", "share", "judge", "run", "step", "speed", "model",
                  "lesson-1.dmc", "command", "DI0"]
        self.assertEqual([each for each in reached if each in wanted], wanted)
        self.press(Keys.SPACE)
        self.see("#DI0:not(.on)", "0")
        self.write("OB 3,@IN[0]=0\nEN")
        self.press(Keys.F1)
        self.see(".help", "EN")
        self.press(Keys.CONTROL, Keys.ENTER)
        self.see("#DO3.on", "3")
        self.see_program("OB 3,@IN[0]=0\nEN")

    def test_it_fits_a_phone_in_light_and_dark(self):
        def emulate(width, height, scheme):
            self.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", dict(
                width=width, height=height, deviceScaleFactor=1, mobile=False))
            self.browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {
                "features": [{"name": "prefers-color-scheme", "value": scheme}]})

        self.addCleanup(emulate, 1360, 820, "light")
        for scheme, ground, project in [("light", "rgb(238, 240, 243)", "lesson:Threads"),
                                        ("dark", "rgb(18, 22, 28)", "example:homing.dmc")]:
            emulate(360, 700, scheme)
            self.choose("#picker", project)
            self.see("#summary", "lines")
            self.assertEqual(self.script("return getComputedStyle(document.body).backgroundColor"),
                             ground)
            self.assertEqual(self.script("const page = document.documentElement;"
                                         "return page.scrollWidth - page.clientWidth"), 0)

    def test_it_asks_for_nothing_else_and_runs_from_disk(self):
        self.assertEqual(QuietHandler.asked, {f"/{SITE.name}/{name}"
                                              for name in ("", "playground.css", "playground.js")})
        self.visit((SITE / "index.html").as_uri())
        self.run_new("SB 1\nEN\n")
        self.see("#DO1.on", "1")
        self.browser.refresh()
        self.see_program("SB 1\nEN\n")


if __name__ == "__main__":
    unittest.main()
