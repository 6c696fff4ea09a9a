import time
import unittest

from contract import HANDLER, IDLE, Contract, DeviceTest, until
from emulators.hxrio3 import HxRio3, SerialSlice, Slice


class HxRio3Contract(Contract, DeviceTest):
    emulator = HxRio3


class HxRio3Test(DeviceTest):
    def rack(self, *slices):
        self.use(HxRio3(*slices))
        return slices[0]

    def test_slots_are_packed_without_regard_to_registers(self):
        relays, analog = Slice(0x2744, outputs=1), Slice(0x3114, inputs=8)
        wide, mixed = Slice(0x12DF, inputs=2), Slice(0x1428, inputs=2, outputs=1)
        self.rack(relays, analog, wide, mixed)
        wide.inputs[1] = 0x80
        run = self.start("SB11;SB12;MG@IN[22],@IN[23]", "--model", "RIO-47300")
        self.assertEqual(run.finish(), " 1.0000 0.0000")
        self.assertEqual((relays.outputs[0], mixed.outputs[0]), (0x08, 0x01))

    def test_the_alphabet_goes_out_as_in_the_manual(self):
        port = self.rack(SerialSlice())
        self.start('SB7;MG{P1}"ABCDEFGHIJKLMNOPQRSTUVWXYZ"{N}').finish()
        self.assertEqual(port.images[-2:], [b"\x02\x0eABCDEFGHIJKLMN", b"\x00\x0cOPQRSTUVWXYZ\0\0"])
        self.assertEqual(self.device.history, [(7, 1)])  # which shares a register with the slice

    def test_a_slice_that_stores_is_told_to_send(self):
        port = self.rack(SerialSlice(0x5231, size=63, stores=True))
        self.start('i=0 / #a / MG{P1}"HITACHI",i{Z4.0} / i=i+1 / JP#a,i<150').finish()
        self.assertEqual(port.sent, b"".join(b"HITACHI %d\r\n" % i for i in range(150)))

    def test_in_reads_the_slice(self):
        port = self.rack(SerialSlice())
        run = self.start('IN"a?",a / IN"b?",b / MG"sum",a+b')
        for prompt, entry in (b"a?", b"1234567.000000000000\r"), (b"b?", b"1\r"):
            until(lambda: prompt in port.sent)
            self.device.faults.extend([None, None, "drop", "repeat", None, None, "corrupt"])
            with self.device.lock:
                port.receive(entry)
        self.assertIn("sum 1234568.0000", run.finish())
        self.assertTrue(port.sent.endswith(b"sum 1234568.0000\r\n"))

    def test_comint_runs_before_and_after_a_reset(self):
        port = self.rack(SerialSlice())
        run = self.start('#AUTO / CI1,1;MG"ready" / ' + IDLE + " / #COMINT / MG P1NM / EN1,1 / "
                         "#TCPERR / RE")
        run.expect("ready")
        for number in 42, 43:
            with self.device.lock:
                port.receive(b"%d\r" % number)
            run.expect(f"{number}.0000")
            until(lambda: port.sent.endswith(b"%d.0000\r\n" % number))
            self.device.reset()
            until(lambda: run.stderr.count("connected") > number - 42)
        run.stop()

    def test_an_overrun_is_reported(self):
        port = self.rack(SerialSlice())
        run = self.start('CI0,1;MG"ready" / ' + IDLE)
        run.expect("ready")
        with self.device.lock:
            port.receive(b"x" * 1025)
        until(lambda: "overrun" in run.stderr)
        run.stop()

    def test_the_watchdog_is_set_fed_and_put_back(self):
        self.use(HxRio3())
        run = self.start("SB0;WT1500", settings="watchdog=1000")
        until(lambda: self.device.watchdog == 10)
        run.finish()
        self.assertEqual((self.device.watchdog, self.device.expiries), (0, 0))

    def test_outputs_are_put_back_after_the_watchdog_has_run_out(self):
        self.use(HxRio3())
        run = self.start("SB0 / " + IDLE, settings="watchdog=5000")
        until(lambda: self.device.output(0))
        with self.device.lock:
            self.device.heard -= 10
        until(lambda: self.device.expiries and self.device.output(0) and "was reset" in run.stderr)
        run.stop()

    def test_what_the_watchdog_turned_off_is_not_left_in_the_image(self):
        self.use(HxRio3()).turn_on(2)
        self.device.health = 0x8000
        self.assertEqual(self.start("MG@OUT[2]").finish(), " 0.0000")
        self.assertEqual((self.device.output(2), self.device.health), (0, 0))

    def test_a_restart_that_breaks_no_connection_does_not_lose_the_watchdog(self):
        self.use(HxRio3())
        run = self.start(IDLE, settings="watchdog=5000")
        for _ in range(2):
            until(lambda: self.device.watchdog == 50)
            time.sleep(0.1)
            self.device.watchdog = 0
        run.stop()

    def test_the_modules_that_remain_are_found_whether_or_not_they_move(self):
        for leaves_gap in False, True:
            inputs = self.rack(Slice(0x12DF, inputs=2))
            inputs.inputs[0] = 1
            run = self.start('#AUTO / MG"ready" / ' + IDLE + " / #TCPERR / SB3;MG@IN[8],@IN[9] / RE")
            run.expect("ready")
            self.device.pull(self.device.input_slice, leaves_gap)
            run.expect("0.0000 1.0000")
            until(lambda: self.device.output(3))
            run.stop()
            self.assertIn("the module in slot 1 is missing", run.stderr)

    def test_one_of_two_alike_is_turned_off_but_never_on(self):
        second = self.rack(Slice(0x2328, outputs=1))
        run = self.start('#AUTO / SB8 / ' + IDLE + ' / #TCPERR / SB1;CB8;MG"lost" / RE')
        until(lambda: second.outputs[0] == 1)
        self.device.pull(self.device.output_slice)  # and the second takes its number
        run.expect("lost")
        until(lambda: second.outputs[0] == 0)
        self.device.mend_part()
        until(lambda: self.device.output(1))
        run.stop()
        self.assertEqual(second.outputs[0], 0)

    def test_a_fault_that_no_module_explains_leaves_only_the_outputs(self):
        self.use(HxRio3())
        run = self.start('#AUTO / SB0 / ' + IDLE + " / #TCPERR / CB0;MG@IN[1] / RE")
        until(lambda: self.device.output(0))
        self.device.health = 2
        until(lambda: not self.device.output(0))
        self.device.set_input(1, 0)
        self.device.health = 0
        run.expect("0.0000")
        self.assertEqual(run.stop(), "")
        self.assertIn("fault 0002", run.stderr)

    def test_a_serial_module_may_be_pulled_and_put_back(self):
        port = self.rack(SerialSlice())
        run = self.start('#AUTO / SB0 / ' + IDLE + ' / #TCPERR / CB0;MG{P1}"lost" / RE')
        until(lambda: self.device.output(0))
        self.device.pull(port)
        until(lambda: not self.device.output(0))
        port.restart()
        self.device.mend_part()
        until(lambda: port.sent == b"lost\r\n")
        run.stop()

    def test_a_coupler_that_cannot_be_driven_is_left_to_its_watchdog(self):
        self.use(HxRio3())
        run = self.start("#AUTO / SB0 / " + IDLE + " / " + HANDLER,
                         settings="watchdog=1000&timeout=200&retries=1")
        until(lambda: self.device.output(0))
        self.device.busy = True
        until(lambda: self.device.expiries)
        self.device.busy = False
        until(lambda: self.device.output(0))
        run.stop()


unittest.main()
