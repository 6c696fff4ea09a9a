import unittest

from contract import IDLE, Contract, DeviceTest, until
from emulators.s2600 import S2600, Analog, Bridges, Counters, Digital


class S2600Contract(Contract, DeviceTest):
    emulator = S2600


class S2600Test(DeviceTest):
    def test_the_emulator_gives_the_worked_packets(self):
        rack = self.use(S2600({2: Counters()}))
        rack.gateway.status = rack.modules[2].status = 0
        for request, reply in [("FF03F5", "FF05000A29"), ("9F03F5", "9F05000A29"),
                               ("020A0130000130800001", "020300")]:
            self.assertEqual(rack.answer(0, bytes.fromhex(request)), bytes.fromhex(reply))

    def test_points_run_on_from_module_to_module(self):
        modules = self.use(S2600({3: Digital(2650), 7: Digital(2652), 15: Digital(2653)})).modules
        modules[7].pulled_low, modules[15].pulled_low = 0b0010, 0b0001
        run = self.start("SB7;SB8;SB13;MG@IN[0],@IN[1],@IN[4]")
        self.assertEqual(run.finish(), " 1.0000 0.0000 0.0000")
        self.assertEqual([modules[port].outputs for port in (3, 7, 15)], [0x80, 0x10, 0x0200])

    def test_dac_codes_are_the_manuals(self):
        analog = self.use(S2600()).modules[1]
        self.start("AO0,-10;AO1,0;AO2,5", "--model", "RIO-47142-16BIT").finish()
        self.assertEqual(analog.codes[:3], [-0x7FFF, 0, 0x4000])

    def test_calibration_corrects_a_flawed_module(self):
        self.use(S2600({1: Analog(flawed=True)})).set_analog(0, 8)
        run = self.start("AO0,8;MG@AN[0]", "--model", "RIO-47142-16BIT")
        self.assertAlmostEqual(float(run.finish()), 8, delta=0.002)
        self.assertAlmostEqual(self.device.analog_output(0), 8, delta=0.002)

    def test_bridges(self):
        bridges = self.use(S2600({4: Bridges()})).modules[4]
        bridges.ratios[2] = -0.002  # 2 mV/V, which is 10 mV at 5 V
        run = self.start("MG@AN[2]", settings="excitation=5&bridge-gain=500")
        self.assertAlmostEqual(float(run.finish()), -5, delta=0.01)
        self.assertEqual((bridges.excitations, bridges.modes), ([5] * 4, [0xA06 << 20] * 4))

    def test_a_bridge_that_is_out_of_range_reads_as_full_scale(self):
        bridges = self.use(S2600({4: Bridges()})).modules[4]
        bridges.ratios[:3] = 0.9, -1, 0.25  # the converter's range is half the excitation
        run = self.start("WT50;MG@AN[0],@AN[1],@AN[2]", settings="excitation=5")
        self.assertEqual(run.finish(), " 2.5000 -2.5000 1.2500")
        self.assertEqual(run.stderr.count("channel 400 is above its range"), 1)
        self.assertEqual(run.stderr.count("channel 401 is below its range"), 1)
        self.assertNotIn("402", run.stderr.replace(self.device.url, ""))

    def test_an_output_module_that_returns_gets_the_latest_words(self):
        modules = self.use(S2600({0: Digital(2650), 1: Digital(2650)})).modules
        run = self.start('#AUTO / SB0;SB8;SB9 / ' + IDLE + ' / #TCPERR / CB8;SB10;CB0;MG"lost" / RE')
        until(lambda: modules[1].outputs == 0b011)
        with self.device.lock:
            pulled = modules.pop(1)
        run.expect("lost")
        until(lambda: modules[0].outputs == 0)
        with self.device.lock:
            pulled.restart()
            modules[1] = pulled
        until(lambda: pulled.outputs == 0b110)
        self.assertEqual(run.stop(), "")

    def test_a_write_whose_answers_are_all_lost_can_still_be_undone(self):
        rack = self.use(S2600())
        route = rack.route

        def lose_the_answers_to_ons(request):
            reply = route(request)
            return reply[:3] if request[3:6] == b"\x00\x09\x06" and any(request[6:]) else reply

        rack.route = lose_the_answers_to_ons
        self.start("#AUTO / SB0;WT60000 / #TCPERR / WT100;CB0;WT100;AB", settings="retries=1").finish()
        self.assertEqual(rack.history, [(0, 1), (0, 0)])

    def test_a_dead_com_port_keeps_no_write_from_the_modules(self):
        port = self.use(S2600()).coms[0]
        run = self.start('#AUTO / SB0 / ' + IDLE + ' / #TCPERR / CB0;MG{P1}"lost" / RE',
                         settings="com=1&timeout=100")
        until(lambda: self.device.output(0))
        self.device.dead_coms.add(1)
        until(lambda: not self.device.output(0))
        self.device.dead_coms.clear()
        until(lambda: port.sent)
        run.stop()
        self.assertEqual(port.sent, b"lost\r\n")

    def test_an_old_reply_in_the_cache_is_never_taken_for_a_new_one(self):
        """After five requests have been lost, a sixth would have the number that is in the cache."""
        rack = self.use(S2600({0: Digital(2610)}))
        rack.modules[0].pulled_low = 1 << 30  # which, taken for the outputs, would turn on output 6
        answer, losses = rack.answer, [5]

        def lose_the_first_reads_of_a_write(index, request):
            if request[3:] == b"\x00\x03\x05" and rack.history and losses[0]:
                losses[0] -= 1
                return None
            return answer(index, request)

        rack.answer = lose_the_first_reads_of_a_write
        self.start("SB0;WT100;SB1", settings="timeout=50&retries=9").finish()
        self.assertEqual((losses, rack.history), ([0], [(0, 1), (1, 1)]))

    def test_encoders_and_pulses_survive_a_reset(self):
        module = self.use(S2600({2: Counters()})).modules[2]
        run = self.start('PC1;MG"ready" / #a / JP#a,(_QE0<>-70000)|(_PC<>25) / MG"counted" / '
                         "#b / JP#b,(_QE0<>-69990)|(_PC<>26)", "--model", "RIO-47142-QUAD-HS")
        run.expect("ready")
        self.assertIn(bytes.fromhex("FF03FF" "020A0130000130800001"), self.device.requests)
        self.assertEqual([each.mode for each in module.channels], [0x8030, 0x8030, 0x8040, 0])
        for encoder, pulses in (-70000, 25), (10, 1):
            with self.device.lock:
                module.channels[0].count(encoder)
                module.channels[2].count(pulses)
            if pulses > 1:
                run.expect("counted")
                self.device.reset()
                until(lambda: "was reset" in run.stderr)
        run.finish()

    def test_pwm(self):
        channel = self.use(S2600({2: Counters()})).modules[2].channels[3]
        self.start("FQ2000;DY2;PM1", "--model", "RIO-47142-PWM").finish()
        self.assertEqual((channel.mode, channel.preloads), (0xA872, [4899, 99]))  # off, then on
        self.start("x=0", "--safe-outputs", "off").finish()
        self.assertFalse(channel.mode & 0x8080)

    def test_a_reset_of_one_module_or_all_is_mended(self):
        self.use(S2600())
        run = self.start("SB0;AO0,2 / " + IDLE)
        for count, restart in enumerate([self.device.modules[0].restart, self.device.reset]):
            until(lambda: self.device.output(0) and self.device.analog_output(0) > 1.9)
            with self.device.lock:
                restart()
            until(lambda: run.stderr.count("was reset") > count)
        self.assertTrue(self.device.output(0) and self.device.analog_output(0) > 1.9)
        run.stop()

    def test_a_block_may_go_missing_but_a_module_may_not(self):
        self.use(S2600())
        run = self.start('MG"ready" / ' + IDLE)
        run.expect("ready")
        self.device.lost_blocks = 2
        until(lambda: not self.device.lost_blocks)
        with self.device.lock:
            del self.device.modules[1]
        run.finish(3)
        self.assertIn("the module on port 1 does not answer", run.stderr)

    def test_the_watchdog_is_fed_and_is_stopped_only_to_hold(self):
        self.use(S2600())
        self.start("SB0;WT1500", "--safe-outputs", "off", settings="watchdog=1000").finish()
        self.assertEqual((self.device.gateway.watchdog, self.device.watchdog_resets), (1, 0))
        self.start("SB0").finish()
        self.assertEqual(self.device.gateway.watchdog, 0)

    def test_a_com_port_is_the_serial_port(self):
        port = self.use(S2600()).coms[1]
        port.busy = 3
        run = self.start('IN"n?",n / i=0 / #a / MG{P1}"line",i{Z4.0} / i=i+1 / JP#a,i<n',
                         settings="com=2")
        until(lambda: b"n?" in port.sent)
        self.device.faults.extend([None, None, None, "drop", None, "repeat", "corrupt"])
        with self.device.lock:
            port.received += b"300\r"
        run.finish()
        self.assertEqual(port.mode, bytes.fromhex("18000304"))
        self.assertTrue(port.sent.endswith(b"".join(b"line %d\r\n" % i for i in range(300))))


unittest.main()
