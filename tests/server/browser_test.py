"""The web page, in headless Chromium."""

import unittest

from selenium.webdriver import ActionChains, Keys

from browser import open_browser
from serving import HOST, ServerTest, until

MARKUP = "<img src=x onerror=alert(1)>"
PROGRAM = f"""
    #AUTO
    '{MARKUP}
    XQ#idle,2;presses=0
    #watch
    AI -3
    SB 5;presses=presses+1;AO 2,@AN[1]
    MG "{MARKUP}"
    AI 3
    JP #watch
    #idle;WT 1000000
    """


class PageTest(ServerTest):
    @classmethod
    def setUpClass(cls):
        cls.browser = open_browser()
        cls.addClassCleanup(cls.browser.quit)

    def open(self, *arguments):
        self.server = self.serve(*arguments)
        self.browser.get("about:blank")
        self.browser.get_log("browser")
        self.browser.get(f"http://{HOST}:{self.server.http_port}/")
        self.see("#status", "live")

    def find(self, selector):
        return self.browser.find_element("css selector", selector)

    def see(self, selector, text):
        script = "return document.querySelector(arguments[0])?.textContent ?? ''"
        until(lambda: text in self.browser.execute_script(script, selector), f"{text} in {selector}")

    def marks(self):
        return self.browser.execute_script(
            "return [...document.querySelectorAll('[data-threads]')]"
            ".map(line => line.dataset.number + line.dataset.threads.slice(1))")

    def test_a_user_works_the_board(self):
        self.open(self.write("a.dmc", PROGRAM))
        until(lambda: self.marks() == ["004 0", "009 2"])
        ActionChains(self.browser).drag_and_drop_by_offset(self.find("#AI1"), 40, 0).perform()
        until(lambda: self.server.api("state")["points"]["AI1"] > 2)
        self.find("#AI1 + input").send_keys(Keys.CONTROL, "a", Keys.NULL, "-2.5\n")
        self.find("#DI3").click()
        self.see("#DO5.on", "5")
        self.see("#AO2", "-2.500")
        self.see("#variables", "presses1.0000")
        until(lambda: self.marks() == ["007 0", "009 2"])

        self.find("#variables .name").click()
        until(lambda: self.find("#plot").get_attribute("aria-label") ==
              "Rolling plot of presses, AI1, AO2, DI3, DO5")
        self.assertTrue(self.browser.execute_script(
            "const plot = document.getElementById('plot');"
            "return new Uint32Array(plot.getContext('2d').getImageData(80, 0, plot.width - 80,"
            " plot.height).data.buffer).includes(0xff0054c2)"), "no trace in the outputs' colour")

        self.see("#program", MARKUP)
        self.see("#transcript", MARKUP)
        self.assertEqual(self.browser.find_elements("tag name", "img"), [])
        self.assertEqual(self.browser.get_log("browser"), [])

    def test_names_units_arrays_and_colours(self):
        self.open(self.write("a.dmc", """
            REM riovm: name well AI0 0-10V as 0 to 5 <i>m</i>
            REM riovm: name pump DO1
            #AUTO;DM tag[10];tag[9]=2.5;' NO
            #A;OB 1,@AN[0]>4;MG "'"{N};AI -0;JP #A
        """))
        self.see("#AI", "well<i>m</i>")
        self.find("#AI0 ~ input").send_keys(Keys.CONTROL, "a", Keys.NULL, "3\n")
        until(lambda: self.server.api("state")["points"]["AI0"] == 6)
        self.find("#DI0").click()
        self.see("#DO1.on", "1 pump")
        until(lambda: "pump" in self.find("#plot").get_attribute("aria-label"))
        self.see("#array-tag summary", "tag[10]0, 0, 0, 0, 0, 0, 0, 0, ...")
        self.find("#array-tag summary").click()
        self.see("#array-tag li:nth-child(10)", "2.5")
        self.assertEqual([each.text for each in self.browser.find_elements("css selector", ".comment")],
                         ["' NO"])

    def test_the_terminal_and_the_handles(self):
        self.open()
        self.find("#command").send_keys("MG 1+2*3\n", "SB 99\n", Keys.UP, Keys.UP, "+1\n")
        self.see("#transcript", ":MG 1+2*3\n 9.0000\n:SB 99\n? 6 Number out of range")
        self.see("#transcript", ":MG 1+2*3+1\n 10.0000\n")
        host = self.server.connect()
        host.download("#new / EN")
        self.see("#handles", f"ATCP from {HOST}:{host.port}")
        self.see("#program", "#new")

    def test_an_error_comes_with_its_fix(self):
        self.open(self.write("slip.dmc", "#AUTO\nsb 1\nEN\n"))
        self.see("#transcript", "fix: write `SB 1`")

    def test_an_axis_runs_into_its_limit(self):
        self.open("--model", "DMC-4143", "--machine", "stage")
        self.find("#command").send_keys("PRB=6000;DC 9000000;SD 9000000;JG -200000;BG AB\n")
        self.see("#axis-A .reverse.on", "REV")
        self.see("#axis-A", "at rest, SC 3")
        self.see("#axis-B output", "6000")
        self.see("#axis-B .home.on", "HOME")
        self.assertEqual(self.find("#axis-A i").get_attribute("style"), "left: 0%;")
        self.assertEqual(self.find("#plot").get_attribute("aria-label"), "Rolling plot of axis A, axis B")
        self.assertEqual(self.browser.get_log("browser"), [])

    def test_it_follows_a_restart_as_another_model(self):
        self.open()
        self.server.stop()
        self.see("#status", "not answering")
        self.serve("--model", "RIO-47200", "--http-port", self.server.http_port)
        self.see("#model", "RIO-47200")
        self.assertFalse(self.find("#AO").is_displayed())
        self.assertFalse(self.find("#axes").is_displayed())


unittest.main()
