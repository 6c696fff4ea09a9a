import unittest

from contract import Contract, DeviceTest, until
from emulators.galil import Galil, GalilSerial


class TcpContract(Contract, DeviceTest):
    emulator = Galil


class SerialContract(Contract, DeviceTest):
    emulator = GalilSerial


class GalilTest(DeviceTest):
    def test_the_model_and_its_record_are_detected(self):
        for model, last_input, last_output in (
                ("RIO-47100", 15, 15), ("RIO-47162", 39, 23), ("RIO-47300-QUAD", 23, 23),
                ("RIO-47300-24EX", 47, 47)):
            with self.subTest(model):
                self.use(Galil("--model", model)).set_input(last_input, 0)
                run = self.start(f"MG@IN[{last_input - 1}],@IN[{last_input}];SB{last_output}")
                self.assertEqual(run.finish(), " 1.0000 0.0000")
                self.assertEqual(self.device.output(last_output), 1)

    def test_its_ranges_and_polarity_are_allowed_for(self):
        self.use(Galil()).command("AQ0,1;AQ1,4;DQ2,3;AO2,-2.5;IQ4")
        self.device.server.drive(AI0=-1.25, AI1=7.5)
        self.assertEqual(self.start("MG@AN[0],@AN[1],@AO[2],@IN[2]").finish(),
                         " -1.2500 7.5000 -2.5000 1.0000")

    def test_safe_outputs_off_zeroes_an_analog_output_that_the_remote_has_changed(self):
        self.use(Galil())
        run = self.start('MG"ready" / #a;WT100;JP#a', "--safe-outputs", "off", settings="period=1000")
        run.expect("ready")
        self.device.command("AO2,3")
        run.stop()
        self.assertEqual(self.device.analog_output(2), 0)

    def test_the_program_sees_and_can_undo_what_the_remote_writes(self):
        self.use(Galil())
        run = self.start('AO2,0;AO3,1.2345;WT100;MG"ready" / #a;JP#a,@AO[2]=0 / AO2,0;MG@AO[3]')
        run.expect("ready")
        until(lambda: self.device.analog_output(3))
        self.device.command("AO2,3")
        self.assertAlmostEqual(float(run.finish()), 1.2345, delta=0.005)
        self.assertEqual(self.device.analog_output(2), 0)

    def test_encoders_pulses_and_pwm(self):
        model = "--model", "RIO-47142-HS-QUAD-PWM"
        self.use(Galil(*model)).server.drive(ENC1=-70000)
        until(lambda: "70000" in self.device.command("MG_QE1"))
        run = self.start("PC1;FQ200;DY25;PM1 / MG_QE1 / #a;JP#a,_PC<3", *model, settings="pulses=3")
        run.expect("-70000.0000")
        for level in 0, 1, 0, 1, 0, 1:
            self.device.set_input(3, level)
        run.finish()
        self.assertEqual(self.device.command("MG_PM0,_FQ0,_DY0"), " 1.0000 200.0000 25.0000\r\n:")

    def test_a_talkative_program_on_the_serial_port_is_left_as_it_was(self):
        self.use(GalilSerial()).server.connect().run('#a;MG "?:";WT3;JP#a')
        self.device.set_input(1, 0)
        run = self.start("n=0 / #a;SB1;CB1;n=n+1;JP#a,n<20 / MG@IN[1]")
        self.assertEqual((run.finish(), run.stderr), (" 0.0000", ""))
        self.assertEqual(self.device.command("MG_CW,_TB"), " 2.0000 129.0000\r\n:")

    def test_a_reset_that_the_serial_port_outlasts_is_mended(self):
        self.use(GalilSerial())
        run = self.start("SB0 / #a;WT100;JP#a")
        until(lambda: self.device.output(0))
        self.device.reset()
        until(lambda: self.device.output(0) and "configured again" in run.stderr)
        run.stop()

    def test_serve_shows_a_device_and_does_not_let_the_page_drive_it(self):
        self.use(Galil()).set_input(2, 0)
        front = Galil("--io", self.url())
        self.addCleanup(front.close)
        until(lambda: front.point("DI2") == 0)
        self.assertIn("real device", front.server.api("inputs", {"DI2": 1}, 409)["error"])
        front.turn_on(5)
        until(lambda: self.device.output(5))
        front.server.connect().download("#TCPERR / RE")
        self.device.unplug()
        until(lambda: front.point("DI2") is None)


unittest.main()
