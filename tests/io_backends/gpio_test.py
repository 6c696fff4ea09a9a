import time
import unittest

from contract import HANDLER, IDLE, Contract, DeviceTest, until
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

    def test_a_pulse_whose_edges_carry_one_label_counts_once(self):
        for level, edge, events in (0, "rising", 2), (1, "rising", 2), (0, "falling", 2), (1, "rising", 1):
            self.use(Gpio()).set_input(3, level)
            run = self.start('PC1;MG"ready" / AI-1 / MG_PC', "--model", "RIO-47100",
                             settings=f"edge={edge}")
            run.expect("ready")
            for pulse in range(25):
                for event in range(events):
                    self.device.send_event(3, level, pulse * 5_000_000 + event * 20_000)
            self.device.set_input(1, 0)
            self.assertEqual(run.finish(), " 25.0000", (level, edge, events))

    def test_such_a_pulse_interrupts_too(self):
        run = self.start('II0,0,-0;MG"ready" / ' + IDLE + ' / #ININT0 / AI0;MG"pulse" / AB')
        run.expect("ready")
        self.device.send_event(0, 1)
        self.device.send_event(0, 1)
        self.assertEqual(run.finish(), "pulse")

    def test_a_chip_with_no_interrupts_is_polled(self):
        self.device.has_interrupts = False
        self.assertIn("no interrupts", self.riovm("io", self.url()).finish())
        run = self.start('PC1;MG"ready" / #a;AI-3;MG"low";AI3;MG _PC{Z1.0} / JP#a,_PC<2',
                         "--model", "RIO-47100", settings="debounce=20")
        run.expect("ready")
        for level, shown in (0, "low"), (1, "1"), (0, "low"), (1, "2"):
            self.device.set_input(3, level)
            run.expect(shown)
        run.finish()

    def test_polling_debounces(self):
        self.device.has_interrupts = False
        run = self.start('MG"ready" / AI-0 / MG"low"', settings="debounce=1000")
        run.expect("ready")
        start = time.monotonic()
        self.device.set_input(0, 0)
        run.expect("low")
        self.assertGreater(time.monotonic() - start, 0.99)

    def test_a_converter_that_fails_releases_no_line(self):
        run = self.start("#AUTO / SB0 / " + IDLE + ' / #TCPERR / MG@AN[0],@IN[0] / MG@AN[1] / RE')
        until(lambda: self.device.output(0))
        request = self.device.lines[8].request
        self.device.break_part()
        run.expect("0.0000 1.0000")
        (self.device.iio / "away").write_text("5100\n")
        self.device.mend_part()
        run.expect("2.5000")
        self.assertIs(self.device.lines[8].request, request)
        run.stop()

    def test_an_analog_output_that_fails_keeps_no_write_back(self):
        run = self.start('#AUTO / MG"ready" / AI-0;AO0,1;SB0 / ' + IDLE + " / " + HANDLER)
        run.expect("ready")
        (self.device.iio / "out_voltage0_raw").unlink()
        (self.device.iio / "out_voltage0_raw").mkdir()
        self.device.set_input(0, 0)
        run.expect("lost")
        until(lambda: self.device.output(0))
        run.stop()

    def iio_files(self, **files):
        for old in self.device.iio.iterdir():
            old.unlink()
        for name, value in files.items():
            (self.device.iio / name.replace("__", "-")).write_text(f"{value}\n")

    def test_the_reference_voltage_is_the_last_code(self):
        twelve_bits = dict(out_voltage0_raw=0, out_voltage_scale=5000 / 4096)
        listed = dict(out_voltage_raw_available="[0 1 4095]")
        for files, settings, volts, code in (({}, "", 5, 4095), ({}, "", 2.5, 2048),
                                             ({}, "ao-bits=12", 5, 4095), ({}, "ao-bits=12", 1.25, 1024),
                                             (listed, "", 5, 4095), (listed, "", 1.25, 1024),
                                             (listed, "", 7.5, None), ({}, "ao-bits=12", -1.25, None)):
            self.iio_files(**twelve_bits, **files)
            self.start(f"AO0,{volts}", settings=settings).finish(0 if code else 3)
            self.assertEqual(int((self.device.iio / "out_voltage0_raw").read_text()), code or 0)

    def test_every_way_of_naming_a_channel(self):
        self.iio_files(in_voltage0_input=1250, in_voltage1_supply_raw=500, in_voltage1_supply_scale=5,
                       in_voltage2__voltage3_raw=-1000, in_voltage__voltage_scale=2.5,
                       in_voltage4_raw=625, in_voltage4__voltage5_raw=1500, in_voltage4_mean_raw=1,
                       in_voltage_scale=1, out_voltage0_heater_raw=0, out_voltage_scale=10)
        run = self.start("AO0,2.5;MG@AN[0],@AN[1],@AN[2],@AN[4]")
        self.assertEqual(run.finish(), " 1.2500 2.5000 -2.5000 0.6250")
        self.assertEqual((self.device.iio / "out_voltage0_heater_raw").read_text(), "250\n")
        self.assertEqual(self.start("MG@AN[0],@AN[1]", settings="ai=1405,1203").finish(),
                         " 3.7500 -2.5000")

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
