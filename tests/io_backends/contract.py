"""What every back end promises. Each device's test runs all of it against that device's emulator."""
import os
import queue
import signal
import subprocess
import tempfile
import threading
import time
import unittest

from fault_mix import FaultMix
from serving import PATIENCE, until


class Command:
    """A riovm that is running."""

    def __init__(self, arguments, environment=(), typed=""):
        self.lines, self.errors = queue.Queue(), tempfile.TemporaryFile("w+")
        self.process = subprocess.Popen(
            [os.environ["RIOVM"], *arguments], stdin=subprocess.PIPE, stdout=subprocess.PIPE,
            stderr=self.errors, text=True, env={**os.environ, **dict(environment)})
        self.process.stdin.write(typed)
        self.process.stdin.close()
        self.reader = threading.Thread(target=self.read)
        self.reader.start()

    def read(self):
        for line in self.process.stdout:
            self.lines.put(line.rstrip("\n"))
        self.lines.put(None)

    @property
    def stderr(self):
        return os.pread(self.errors.fileno(), 1 << 20, 0).decode()

    def line(self):
        line = self.lines.get(timeout=PATIENCE)
        assert line is not None, f"it ended with status {self.process.wait()}:\n{self.stderr}"
        return line.strip()

    def expect(self, wanted):
        line = self.line()
        assert line == wanted, f"it printed {line!r}, not {wanted!r}\n{self.stderr}"

    def finish(self, status=0):
        """Returns the rest of what it printed."""
        ended = self.process.wait(4 * PATIENCE)
        rest = list(iter(self.lines.get, None))
        assert ended == status, "\n".join([f"status {ended}, not {status}:", *rest, self.stderr])
        return "\n".join(rest)

    def stop(self, number=signal.SIGINT):
        self.process.send_signal(number)
        return self.finish(128 + (number if number == signal.SIGINT else signal.SIGTERM))

    def close(self):
        self.process.kill()
        self.process.wait()
        self.reader.join()
        self.process.stdout.close()
        self.errors.close()


class DeviceTest(unittest.TestCase):
    device = None

    def use(self, device):
        self.addCleanup(device.close)
        self.device = device
        return device

    def url(self, settings="", device=None):
        device = device or self.device
        return f"{device.url}?{device.settings}&{settings}"

    def riovm(self, *arguments, typed=""):
        command = Command(arguments, self.device.environment if self.device else (), typed)
        self.addCleanup(command.close)
        return command

    def start(self, program, *options, settings=""):
        """Runs lines that are parted by ` / `, with the device behind them."""
        return self.riovm("run", "--io", self.url(settings), *options, "-",
                          typed=program.replace(" / ", "\n") + "\n")


def with_decimal_comma(environment):
    """Has riovm adopt such a locale, as a host of the libraries might."""
    build = os.path.dirname(os.environ["RIOVM"])
    return {"LOCPATH": f"{build}/locales", "RIOVM_TEST_LOCALE": "de_DE.UTF-8",
            "LD_PRELOAD": f"{environment.get('LD_PRELOAD', '')} {build}/locale_shim.so",
            "ASAN_OPTIONS": os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0"}


IDLE = "#idle / WT100 / JP#idle"
HANDLER = '#TCPERR / MG"lost" / RE'


class Contract:
    """Mixed into a DeviceTest that has `emulator`."""

    def setUp(self):
        self.use(self.emulator())

    def test_inputs_are_read_before_the_first_command(self):
        self.device.set_input(1, 0)
        self.assertEqual(self.start("MG@IN[0],@IN[1]").finish(), " 1.0000 0.0000")

    def test_connecting_and_leaving_change_no_output(self):
        self.device.turn_on(2)
        self.assertEqual(self.start("MG@OUT[1],@OUT[2]").finish(), " 0.0000 1.0000")
        self.assertEqual((self.device.history, self.device.output(2)), ([], 1))

    def test_a_program_that_outruns_its_device_loses_no_write(self):
        self.start("n=0 / #loop / SB0;SB1;CB0;CB1 / n=n+1 / JP#loop,n<40 / SB2").finish()
        self.assertEqual(self.device.history, [(0, 1), (1, 1), (0, 0), (1, 0)] * 40 + [(2, 1)])

    def test_an_input_wakes_a_wait_and_raises_an_interrupt(self):
        run = self.start('MG"ready" / AI-0 / II0,0,-1 / MG"woken" / ' + IDLE +
                         ' / #ININT0 / MG"interrupt" / AB')
        run.expect("ready")
        self.device.set_input(0, 0)
        run.expect("woken")
        self.device.set_input(1, 0)
        run.expect("interrupt")
        run.finish()

    def test_analog_points(self):
        if not self.device.has_analog:
            run = self.start("MG@AN[0]")
            run.finish(1)
            return self.assertIn("6 Number out of range", run.stderr)
        self.device.set_analog(1, 2.5)
        self.assertAlmostEqual(float(self.start("AO0,3.75;MG@AN[1]").finish()), 2.5, delta=0.01)
        self.assertAlmostEqual(self.device.analog_output(0), 3.75, delta=0.01)
        self.start("x=0", "--safe-outputs", "off", settings=self.device.naming_of_outputs).finish()
        self.assertAlmostEqual(self.device.analog_output(0), 0, delta=0.01)

    def test_a_host_may_write_numbers_with_a_comma(self):
        self.device.environment.update(with_decimal_comma(self.device.environment))
        if not self.device.has_analog:
            return self.assertEqual(self.start("MG1.5", settings="period=10.0").finish(), " 1.5000")
        self.device.set_analog(1, 3.906)
        run = self.start("AO1,2.5;MG@AN[1]", settings="period=10.0")
        self.assertAlmostEqual(float(run.finish()), 3.906, delta=0.01)
        self.assertAlmostEqual(self.device.analog_output(1), 2.5, delta=0.01)

    def test_a_point_that_the_device_lacks_is_an_error(self):
        for use in "SB0", "MG@IN[0]":
            run = self.start(use, settings="do=none&di=none")
            self.assertEqual(run.finish(1), "")
            self.assertIn("6 Number out of range", run.stderr)

    def test_a_channel_that_the_device_lacks_is_refused(self):
        run = self.start("SB0", settings="do=9999")
        run.finish(2)
        self.assertRegex(run.stderr, "9999")

    def test_safe_outputs_off_at_the_end(self):
        self.device.turn_on(2)
        self.start("SB0", "--safe-outputs", "off").finish()
        self.assertEqual(self.device.history, [(0, 1), (0, 0), (2, 0)])

    def test_safe_outputs_on_a_signal(self):
        for number, choice, level in (signal.SIGHUP, "off", 0), (signal.SIGINT, "hold", 1):
            run = self.start("SB0 / " + IDLE, "--safe-outputs", choice)
            until(lambda: self.device.output(0))
            run.stop(number)
            self.assertEqual(self.device.output(0), level)

    def test_dropped_late_repeated_and_damaged_replies_are_ridden_out(self):
        run = self.start('MG"ready" / #loop / AI-0;SB0;SB1;CB1 / AI0;CB0 / JP#loop')
        run.expect("ready")
        for fault in "drop", "delay", "repeat", "corrupt":
            for level in 0, 1:
                if level == 0 or fault in ("repeat", "corrupt"):
                    self.device.faults.append(fault)
                self.device.set_input(0, level)
                until(lambda: not self.device.faults and self.device.output(0) != level, fault)
        run.stop()
        # A retry that holds the writes up costs its round the pulse on output 1, by rule A.
        changes = " ".join(f"{'CS'[level]}B{point}" for point, level in self.device.history)
        self.assertRegex(changes, r"^(SB0 (SB1 CB1 )?CB0 ?){4}$")
        self.assertIn("SB1", changes)
        self.assertNotIn(self.device.url, run.stderr)

    def test_an_absent_device_ends_the_run(self):
        self.device.unplug()
        run = self.start('MG"ran"', settings=self.impatience())
        self.assertEqual(run.finish(3), "")
        self.assertEqual(run.stderr.count(self.device.url), 1)

    def test_a_lost_device_ends_the_run(self):
        run = self.start('MG"ready" / ' + IDLE, settings=self.impatience(500))
        run.expect("ready")
        self.device.unplug()
        run.finish(3)
        self.assertIn(self.device.url, run.stderr)

    def test_tcperr_runs_and_the_device_comes_back_as_it_was(self):
        run = self.start('#AUTO / SB0;n=0 / #wait / WT10 / JP#wait,n=0 / MG@IN[1] / ' + IDLE +
                         ' / #TCPERR / MG"lost" / SB1;n=1 / RE', settings=self.impatience(500))
        until(lambda: self.device.output(0))
        self.device.unplug()
        run.expect("lost")
        self.device.reset()
        self.device.set_input(1, 0)
        self.device.plug_in()
        run.expect("0.0000")  # and not the 1 that it had before the loss
        until(lambda: self.device.output(0) and self.device.output(1))
        run.stop()

    def test_a_device_may_come_after_the_start(self):
        self.device.unplug()
        run = self.start("#AUTO / MG@IN[1] / SB0 / EN / " + HANDLER, settings=self.impatience(500))
        run.expect("lost")
        self.device.set_input(1, 0)
        self.device.plug_in()
        self.assertEqual(run.finish(), " 0.0000")
        self.assertEqual(self.device.output(0), 1)

    def test_io_shows_the_device_and_changes_nothing(self):
        self.device.set_input(1, 0)
        self.device.turn_on(2)
        shown = self.riovm("io", self.url()).finish()
        self.assertIn(self.device.name, shown)
        self.assertRegex(shown, r"DI 0-7 +1 0 1 1 1 1 1 1 +channels")
        self.assertRegex(shown, r"DO 0-7 +0 0 1 0 0 0 0 0 +channels")
        self.assertEqual(self.device.history, [])

    def test_the_three_rules_hold_under_a_mix_of_faults(self):
        for seed in map(int, os.environ.get("RIOVM_SEEDS", "1 2").split()):
            with self.subTest(seed=seed):
                FaultMix(self.use(self.emulator()), seed).play()

    def test_a_refused_write_holds_no_other_back_while_the_inputs_are_lost_too(self):
        self.device.stuck[2] = "refused"
        run = self.start(f"#AUTO / SB0 / {IDLE} / #TCPERR / JP#told,@OUT[1] / SB2;SB1 / #told / RE",
                         settings=self.impatience(200))
        until(lambda: self.device.output(0))
        self.device.break_part()
        until(lambda: self.device.output(1), "output 1 to go on")
        self.assertFalse(self.device.output(2))
        run.stop()

    def test_an_output_that_tcperr_turns_off_is_not_put_back(self):
        run = self.start('#AUTO / SB0;SB1 / ' + IDLE + ' / #TCPERR / CB0;MG"lost" / RE',
                         settings=self.impatience(200))
        until(lambda: self.device.output(1))
        self.lose_and_reset(lambda: run.expect("lost"))
        until(lambda: self.device.output(1) and "connected" in run.stderr)
        run.stop()
        self.assertEqual(self.device.history, [(1, 1)])

    def test_the_last_try_for_safe_outputs_turns_nothing_on(self):
        run = self.start("#AUTO / SB0 / " + IDLE + " / " + HANDLER, "--safe-outputs", "off",
                         settings="timeout=200&retries=2")
        until(lambda: self.device.output(0))

        def end_the_run():
            run.expect("lost")
            run.process.send_signal(signal.SIGINT)
            until(lambda: "interrupted" in run.stderr)
            time.sleep(0.05)

        self.lose_and_reset(end_the_run)
        run.process.wait(PATIENCE)  # with status 3 if the device came back too late
        self.assertEqual(self.device.history, [])

    def test_a_write_that_was_lost_on_its_way_does_not_land_later(self):
        """The scans are far apart, so that it is the write that finds the network down."""
        run = self.start('#AUTO / MG"ready";WT300 / SB1;WT60000 / #TCPERR / CB1;MG"lost" / ' + IDLE,
                         settings="period=1000&" + self.impatience(200))
        run.expect("ready")
        self.device.sever()
        run.expect("lost")
        self.device.history.clear()
        self.device.rejoin()
        until(lambda: "connected" in run.stderr)
        time.sleep(1.5)  # the kernel would try again 0.6 s and 1.4 s after the write
        run.stop()
        self.assertEqual((self.device.history, self.device.output(1)), ([], 0))

    def test_more_writes_than_the_queue_holds_do_not_hide_the_last(self):
        run = self.start('#AUTO / MG"ready" / ' + IDLE + " / #TCPERR / n=0 / "
                         '#a;SB0;CB0;n=n+1;JP#a,n<100 / SB1;MG"done" / RE', settings=self.impatience(200))
        run.expect("ready")
        self.lose_and_reset(lambda: run.expect("done"))
        until(lambda: self.device.output(1))
        run.stop()
        self.assertEqual(self.device.history, [(1, 1)])

    def test_inputs_that_fail_keep_no_write_from_the_outputs(self):
        run = self.start('#AUTO / SB0 / ' + IDLE + ' / #TCPERR / CB0;SB1;MG"lost" / RE',
                         settings="timeout=200&retries=1")
        until(lambda: self.device.output(0))
        self.device.break_part()
        run.expect("lost")
        until(lambda: self.device.output(1))
        self.device.mend_part()
        until(lambda: "connected" in run.stderr or "answer again" in run.stderr)
        self.assertEqual(run.stop(), "")  # so #TCPERR ran once
        self.assertEqual(self.device.history, [(0, 1), (0, 0), (1, 1)])

    def test_safe_outputs_off_gets_past_inputs_that_fail(self):
        run = self.start("SB0 / " + IDLE, "--safe-outputs", "off", settings="timeout=200&retries=1")
        until(lambda: self.device.output(0))
        self.device.break_part()
        run.finish(3)
        self.assertEqual(self.device.history, [(0, 1), (0, 0)])

    def test_an_on_that_is_refused_is_given_up_and_the_rest_go_on(self):
        for way in "refused", "ignored":
            self.use(self.emulator()).stuck[1] = way
            run = self.start("#AUTO / SB0;SB1;CB0;SB2 / #a;WT10;JP#a,@OUT[1] / WT100 / EN / " + HANDLER,
                             settings="timeout=200&retries=1")
            self.assertIn("lost", run.finish())
            self.assertEqual(self.device.history, [(0, 1), (0, 0), (2, 1)], way)

    def test_an_off_that_is_refused_is_owed_until_it_is_taken(self):
        for way in "refused", "ignored":
            self.use(self.emulator()).turn_on(0)
            self.device.turn_on(1)
            self.device.stuck[0] = way
            run = self.start("#AUTO / CB0;CB1 / " + IDLE + " / " + HANDLER,
                             settings="timeout=200&retries=1")
            until(lambda: not self.device.output(1), way)
            run.expect("lost")
            self.device.stuck.clear()
            until(lambda: not self.device.output(0), way)
            run.stop()

    def test_an_off_that_is_never_taken_is_status_3(self):
        self.device.turn_on(0)
        self.device.turn_on(1)
        self.device.stuck[0] = "refused"
        run = self.start("x=0", "--safe-outputs", "off", settings="timeout=200&retries=1")
        run.finish(3)
        self.assertIn("its outputs may still be on", run.stderr)
        self.assertEqual(self.device.history, [(1, 0)])

    def test_a_short_spell_of_being_busy_is_ridden_out(self):
        if not self.device.can_be_busy:
            self.skipTest("it has no such answer")
        run = self.start('MG"ready" / #a;WT5;JP#a,@IN[0] / SB0', settings="timeout=1000&retries=5")
        run.expect("ready")
        self.device.busy = True
        time.sleep(0.15)
        self.device.set_input(0, 0)
        time.sleep(0.15)
        self.device.busy = False
        run.finish()
        self.assertEqual((self.device.history, run.stderr), ([(0, 1)], ""))

    def test_only_a_clean_end_stops_the_watchdog(self):
        if not self.device.has_watchdog:
            self.skipTest("it has none")
        for program, options, status in (("SB0", (), 0), ("SB0;x=nothing", (), 1),
                                         ("SB0", ("--start", "nowhere"), 2)):
            self.use(self.emulator())
            self.start(program, *options, settings="watchdog=5000").finish(status)
            self.assertEqual(self.device.watchdog_is_armed, status != 0, program)

    def test_the_failure_of_another_device_leaves_the_watchdog_too(self):
        if not self.device.has_watchdog:
            self.skipTest("it has none")
        other = self.emulator()
        self.addCleanup(other.close)
        other.stuck[0] = "refused"
        channel = {"s2600": 24, "hxrio3": 200}[other.url.split(":")[0]]
        inputs = "di=none&ai=none&ao=none" if other.has_analog else "di=none"
        run = self.start("SB0;SB8", "--io", self.url(f"do=8:{channel}&{inputs}", other),
                         settings=f"watchdog=5000&do={channel}")
        run.finish(3)
        self.assertTrue(self.device.output(0) and self.device.watchdog_is_armed)

    def lose_and_reset(self, meanwhile):
        """The device comes back with its outputs off, and a clean history."""
        self.device.unplug()
        meanwhile()
        self.device.reset()
        self.device.history.clear()
        self.device.plug_in()

    def impatience(self, timeout=50):
        return f"timeout={timeout}&retries=0"
