import unittest

from contract import Contract, DeviceTest
from emulators.gpio import INPUT, OUTPUT, PULL_UP, USED, Gpio


class GpioContract(Contract, DeviceTest):
    emulator = Gpio


class GpioTest(DeviceTest):
    def setUp(self):
        self.use(Gpio())

    def pulse(self, line, count):
        with self.device.lock:  # so that no scan of the levels can fall between the edges
            for level in [0, 1] * count:
                self.device.set_input(line, level)

    def test_pulses_far_shorter_than_a_scan_each_interrupt(self):
        run = self.start('n=0;II0,0,-0;MG"ready" / AI-1 / MG n / EN / #ININT0 / n=n+1;AI0 / RI1')
        run.expect("ready")
        self.pulse(0, 40)
        self.device.set_input(1, 0)
        self.assertEqual(run.finish(), " 40.0000")

    def test_the_pulse_counter_counts_events_that_were_lost(self):
        run = self.start('PC1;MG"ready" / AI-1 / MG_PC', "--model", "RIO-47100")
        run.expect("ready")
        self.device.faults.extend([None] * 11 + ["drop"] * 50)
        self.pulse(3, 100)
        self.device.set_input(1, 0)
        self.assertEqual(run.finish(), " 100.0000")

    def test_a_line_becomes_an_output_only_when_it_is_written(self):
        run = self.start('SB1;MG"ready" / AI-0', settings="di=17&do=22,23&bias=up&debounce=5")
        run.expect("ready")
        self.assertTrue(self.device.lines[17].flags & PULL_UP)
        self.assertEqual(self.device.lines[17].debounce, 5000)
        self.device.set_input(17, 0)
        run.finish()
        driven = [n for n, line in enumerate(self.device.lines) if line.flags & OUTPUT]
        self.assertEqual(driven, [23])

    def test_the_default_map_leaves_alone_what_is_in_use(self):
        self.device.lines[1].flags |= USED
        self.device.lines[2].flags = OUTPUT
        shown = self.riovm("io", self.url()).finish()
        self.assertRegex(shown, r"DI 0 +1 +channel 0\n +DI 3-7 ")
        self.assertEqual(self.device.lines[2].flags, OUTPUT)

    def test_a_line_that_is_in_use_is_named_with_its_user(self):
        self.device.lines[5].flags, self.device.lines[5].consumer = USED | INPUT, b"spi0 CS1"
        run = self.start("x=0", settings="di=4-6")
        run.finish(3)
        self.assertIn("line 5 is in use by spi0 CS1", run.stderr)


unittest.main()
