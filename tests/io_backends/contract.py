"""What every back end promises. Each device's test runs all of it against that device's emulator."""
import os
import queue
import signal
import subprocess
import tempfile
import threading
import unittest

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
        self.start("x=0", "--safe-outputs", "off").finish()
        self.assertAlmostEqual(self.device.analog_output(0), 0, delta=0.01)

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
        self.assertEqual(self.device.history, [(0, 1), (1, 1), (1, 0), (0, 0)] * 4)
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

    def impatience(self, timeout=50):
        return f"timeout={timeout}&retries=0" if "timeout" in self.device.settings else ""
