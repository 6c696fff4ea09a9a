"""Mixes faults at random, and holds a device's own outputs to the rules of docs/backends.md.

The program's words are typed at a `riovm serve` that has the device behind it. A write takes time
to arrive, so an "on" is taken back only once it has arrived, or while a fault keeps it from
arriving. From then on, that output may not go on.
"""
import random
import signal
import time

from emulators.wires import LATE
from serving import Server, until

POINTS = range(4)
ROUNDS = 8
TIMEOUT = 0.15
LONGEST_WAY = 5  # seconds, which is time for many tries to connect
SETTINGS = f"timeout={TIMEOUT * 1000:.0f}&retries=1"
IDLE = "#AUTO / #idle;WT100;JP#idle"


class FaultMix:
    def __init__(self, device, seed):
        self.device, self.dice, self.seed = device, random.Random(seed), seed
        self.words = dict.fromkeys(POINTS, 0)
        self.checked, self.story = 0, []
        self.is_cut_off = False

    def play(self):
        watchdog = "&watchdog=20000" if self.device.has_watchdog else ""
        url = f"{self.device.url}?{self.device.settings}&{SETTINGS}{watchdog}"
        self.server = Server("--io", url, environment=self.device.environment)
        try:
            self.host = self.server.connect()
            self.host.run(IDLE + " / #TCPERR / RE")
            for _ in range(ROUNDS):
                self.play_round()
            self.end_uncleanly()
        except AssertionError as error:
            raise AssertionError("\n".join([str(error), *self.story, self.server.stderr])) from None
        finally:
            self.server.process.kill()
            self.server.stop(self.server.process.wait())

    def chance(self, odds, what):
        happens = self.dice.random() < odds
        if happens:
            self.story.append(what)
        return happens

    def play_round(self):
        device = self.device
        self.story.append("all is well")
        self.say_some()
        self.settle(POINTS)
        has_broken_part = self.chance(0.4, "a part breaks")
        if has_broken_part:
            device.break_part()
        if self.chance(0.4, "an output sticks"):
            device.stuck[self.dice.choice(POINTS)] = self.dice.choice(["refused", "ignored"])
            self.story.append(str(device.stuck))
        if self.chance(0.6, "it is cut off"):
            self.play_outage()
        elif not device.stuck:
            self.play_noise()
        self.say_some()
        if device.stuck:
            self.outlast_what_is_on_its_way()
            device.stuck.clear()
        if has_broken_part:
            device.mend_part()
        self.settle(POINTS)

    def play_outage(self):
        device = self.device
        way = self.dice.choice(["unplug", "sever"] + ["busy"] * device.can_be_busy)
        self.story.append(way)
        if way == "busy":
            device.busy = True
        else:
            getattr(device, way)()
        self.is_cut_off = True
        self.say_some()
        time.sleep(self.dice.choice([0, TIMEOUT, 3 * TIMEOUT]))
        self.say_some()
        if self.chance(0.5, "it restarts"):
            device.reset()
        self.outlast_what_is_on_its_way()
        device.busy = self.is_cut_off = False
        device.rejoin()
        self.story.append("it is back")

    def play_noise(self):
        faults = self.dice.choices([None, "drop", "delay", "repeat", "corrupt"], k=3)
        self.story.append(f"its replies: {faults}")
        self.device.faults.extend(faults)
        self.say_some()
        self.device.faults.clear()
        time.sleep(LATE * ("delay" in faults))

    def outlast_what_is_on_its_way(self):
        time.sleep(3 * TIMEOUT)

    def say_some(self):
        for _ in range(self.dice.randint(2, 5)):
            point = self.dice.choice(POINTS)
            self.say(point, 1 - self.words[point])

    def say(self, point, word):
        answers = not self.is_cut_off and point not in self.device.stuck
        if answers and not word:
            self.await_arrival(point)
        self.check_rule_a()
        self.story.append(f"{'CS'[word]}B{point}")
        self.words[point] = word
        self.host.do(self.story[-1])
        if answers and not word:
            until(lambda: not self.device.output(point), f"output {point} to go off (rule B)")

    def await_arrival(self, point):
        """An "on" that was given up never comes, and @OUT cannot say so while nothing is read."""
        if not self.device.has_broken_part:
            self.settle([point])
            return
        deadline = time.monotonic() + LONGEST_WAY
        until(lambda: self.device.output(point) or time.monotonic() > deadline, "the time to pass")

    def settle(self, points):
        """An "on" may be given up, or undone by a restart, but then @OUT must say so."""
        for point in points:
            until(lambda: self.device.output(point) == self.host.value(f"@OUT[{point}]"),
                  f"output {point} to agree with @OUT")
            if not self.words[point]:
                until(lambda: not self.device.output(point), f"output {point} to go off (rule B)")
        self.check_rule_a()

    def check_rule_a(self):
        changes = self.device.history[self.checked:]
        self.checked += len(changes)
        for point, level in changes:
            assert not level or self.words.get(point), f"output {point} went on (rule A)"

    def end_uncleanly(self):
        process = self.server.process
        if self.seed % 2:
            self.story.append("a part breaks, and there is no #TCPERR")
            until(lambda: None not in self.server.api("state")["points"].values(), "every point")
            self.host.do("HX")
            self.host.download(IDLE)
            self.device.break_part()
        else:
            self.story.append("riovm is killed")
            process.kill()
        until(lambda: process.poll() is not None, "riovm to end")
        status = process.returncode
        assert status == (3 if self.seed % 2 else -signal.SIGKILL), f"the status is {status}"
        self.check_rule_a()
        if self.device.has_watchdog:
            assert self.device.watchdog_is_armed, "the watchdog was stopped (rule C)"
