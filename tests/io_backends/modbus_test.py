import time
import unittest

from contract import HANDLER, IDLE, Contract, DeviceTest, until
from emulators.modbus import Modbus, ModbusRtu


class TcpContract(Contract, DeviceTest):
    emulator = Modbus


class RtuContract(Contract, DeviceTest):
    emulator = ModbusRtu


class ModbusTest(DeviceTest):
    def assert_out_of_range(self, program):
        run = self.start(program)
        run.finish(1)
        self.assertIn("6 Number out of range", run.stderr)

    def test_it_finds_how_many_points_there_are(self):
        self.use(Modbus(bits=5, registers=0))
        self.assertEqual(self.start("SB4;MG@IN[4]").finish(), " 1.0000")
        for program in "SB5", "MG@IN[5]", "MG@AN[0]", "AO0,1":
            self.assert_out_of_range(program)

    def test_maps_and_scales(self):
        self.use(Modbus(first=1000))
        self.device.set_input(7, 0)
        self.device.readings.values[3] = 40000
        run = self.start("SB3;AO1,5;MG@IN[0],@IN[1],@AN[0]{F1.1}", settings=(
            "di=1007,1002&do=3:1011&ai=1003&ao=1000-1001&ai-scale=0.0001&ao-scale=0.01"
            "&registers=unsigned"))
        self.assertEqual(run.finish(), " 0.0000 1.0000 4.0")
        self.assertEqual((self.device.output(11), self.device.holdings.values[1]), (1, 500))

    def test_a_voltage_that_no_register_holds_is_not_clipped(self):
        self.use(Modbus())
        run = self.start("AO0,-1", settings="registers=unsigned")
        run.finish(3)
        self.assertIn("no unsigned register holds", run.stderr)
        self.assertEqual(self.device.holdings.values[0], 0)

    def test_the_program_sees_what_another_master_writes(self):
        self.use(Modbus())
        run = self.start('MG"ready" / #a / JP#a,@OUT[3]=0 / CB3')
        run.expect("ready")
        self.device.turn_on(3)
        run.finish()
        self.assertEqual(self.device.output(3), 0)

    def test_a_word_that_another_master_has_overruled_is_not_put_back(self):
        self.use(Modbus())
        run = self.start('#AUTO / SB0 / #a;JP#a,@OUT[0] / CB0;MG"cleared" / ' + IDLE + " / " + HANDLER)
        until(lambda: self.device.output(0))
        self.device.coils.values[0] = 0
        run.expect("cleared")  # which changed nothing for the controller
        self.device.reset()
        until(lambda: "connected" in run.stderr)
        run.stop()
        self.assertEqual(self.device.history, [(0, 1)])

    def test_ones_sets_the_polarity_of_the_inputs_alone(self):
        self.use(Modbus()).set_input(1, 0)
        self.device.turn_on(0)
        for setting, shown in ("", "1 0 1"), ("ones=high", "1 0 1"), ("ones=low", "0 1 1"):
            run = self.start("MG@IN[0]{Z1.0},@IN[1]{Z1.0},@OUT[0]{Z1.0}", settings=setting)
            self.assertEqual(run.finish().strip(), shown)

    def test_safe_outputs_off_spares_registers_that_were_neither_named_nor_written(self):
        self.use(Modbus())
        for settings, left in ("", [11, 0, 33, 44]), ("ao=0-2", [0, 0, 0, 44]):
            self.device.holdings.values[:] = 11, 22, 33, 44
            self.start("AO1,1", "--safe-outputs", "off", settings=settings).finish()
            self.assertEqual(self.device.holdings.values, left)

    def test_a_write_that_fails_is_tried_at_a_pace_and_not_for_ever(self):
        self.use(Modbus()).stuck[1] = "refused"
        run = self.start("#AUTO / SB1 / " + IDLE + " / " + HANDLER, settings="timeout=100&retries=2")
        run.expect("lost")
        tries = self.device.objections
        time.sleep(0.6)
        self.assertEqual(self.device.objections, tries)
        self.assertLess(tries, 20)
        self.assertRegex(run.stderr, "cannot write 1 coil at 1: .* failure")

    def test_a_gateway_whose_device_is_silent_is_a_loss(self):
        self.use(Modbus()).busy_code = 0x0B
        run = self.start("#AUTO / SB0 / " + IDLE + " / " + HANDLER, settings="timeout=100&retries=2")
        until(lambda: self.device.output(0))
        self.device.busy = True
        run.expect("lost")
        self.device.coils.values[0], self.device.busy = 0, False
        until(lambda: self.device.output(0) and "connected" in run.stderr)
        run.stop()

    def test_a_wait_after_an_input_starts_when_the_input_came(self):
        self.use(Modbus())
        run = self.start('MG"ready" / t=TIME / AI-0 / MG TIME-t')
        run.expect("ready")
        time.sleep(0.3)  # while riovm sleeps too, and the controller's clock falls behind
        self.device.set_input(0, 0)
        self.assertGreater(float(run.finish()), 250)

    def test_writes_that_cannot_be_flushed_are_reported(self):
        self.use(Modbus())
        run = self.start('#AUTO / MG"ready" / #a / WT10 / JP#a / #TCPERR / SB0 / AB',
                         settings="retries=0")
        run.expect("ready")
        self.device.unplug()
        run.finish(3)
        self.assertIn("the last writes did not reach it", run.stderr)


class SeveralDevicesTest(DeviceTest):
    def setUp(self):
        self.second = self.use(Modbus(registers=0))
        self.use(Modbus())

    def beside(self, settings):
        return "--io", self.url(settings, self.second)

    def test_each_has_its_own_points_and_sim_has_the_rest(self):
        self.second.set_input(0, 0)
        run = self.start("SB7;SB8;SB15;MG@IN[0],@IN[8],@IN[15],@OUT[15]", "--io", "sim",
                         *self.beside("di=8:0-3&do=8:0-3"))
        self.assertEqual(run.finish(), " 1.0000 0.0000 1.0000 1.0000")
        self.assertEqual((self.device.history, self.second.history), ([(7, 1)], [(0, 1)]))

    def test_a_point_cannot_be_on_two(self):
        for settings in "", "do=0-3":
            run = self.start("SB0", *self.beside(settings), settings=settings)
            run.finish(2)
            self.assertIn(f"0 is also on {self.device.url}", run.stderr)
        self.assertEqual(self.device.history + self.second.history, [])

    def test_losing_one_leaves_the_other_working(self):
        run = self.start('#AUTO / MG"ready" / #a / WT10 / JP#a / #TCPERR / SB0 / RE',
                         *self.beside("di=8:0&do=8:0&retries=1"))
        run.expect("ready")
        self.second.unplug()
        until(lambda: self.device.output(0))
        run.stop()
        self.assertNotIn(self.device.url + ":", run.stderr)


unittest.main()
