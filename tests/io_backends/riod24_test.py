import time
import unittest

from contract import IDLE, Contract, DeviceTest, until
from emulators.riod24 import Pod, Riod24


class Riod24Contract(Contract, DeviceTest):
    emulator = Riod24


class Riod24Test(DeviceTest):
    def test_the_emulator_gives_the_manuals_exchanges(self):
        pod = Pod()
        pod.counters[1] = 0x213
        for line, answer in [("I", "FFFFFFFF"), ("I17", "1"), ("IM", "FF"), ("C01", "0213"),
                             ("n", "0213"), ("O13+", "4"), ("MHAA", ""), ("O13+", ""), ("I13", "0"),
                             ("ML04", ""), ("O2-", ""), ("f02,32", ""), ("r03", ""), ("D17-", ""),
                             ("O07FC00", ""), ("V", "1.00"), ("Y", "N"), ("I18", "1")]:
            self.assertEqual(pod.answer(line), answer, line)

    def test_commands_are_spelled_as_in_the_manual(self):
        self.use(Riod24())
        self.start("SB0;SB1;CB1", settings="do=19,2&di=8-15&pulses=23&edge=falling").finish()
        sent = [line for line in self.device.commands if line not in ("I", "C17")]
        self.assertEqual(sent, ["H", "O000000", "ML04", "MM00", "MH08", "D17-", "O13+", "O02+", "O02-"])
        self.assertEqual(self.device.pod.eeprom_writes, 0)

    def test_two_addressed_pods_share_a_line(self):
        first, second = Pod(0x01), Pod(0xF3, long_replies=False, names_itself=False)
        second.pull(0, 1)
        self.use(Riod24(first, second))
        other = self.url("address=243&di=8:0-7&do=8:16-23")
        run = self.start("SB0;SB9;SB2;MG@IN[0],@IN[8]", "--io", other, settings="address=1")
        self.assertEqual(run.finish(), " 1.0000 0.0000")
        self.assertEqual((first.driven, second.driven), (0x050000, 0x020000))

    def test_the_counter_runs_on_past_its_sixteen_bits(self):
        pod = self.use(Riod24()).pod
        pod.counters[3] = 65530
        run = self.start('PC1;MG"ready" / #wait / JP#wait,_PC<10 / WT100;MG_PC', "--model", "RIO-47100")
        run.expect("ready")
        for level in [0, 1] * 10:
            self.device.set_input(3, level)
        self.assertEqual(run.finish(), " 10.0000")

    def test_a_restart_invents_no_pulses(self):
        for count, settings in (0xC000, ""), (0xFFFE, ""), (0xC000, "do=none"):
            pod = self.use(Riod24()).pod
            pod.counters[3] = count
            run = self.start('PC1;MG"ready" / AI-1 / MG_PC', "--model", "RIO-47100", settings=settings)
            run.expect("ready")
            self.device.reset()
            until(lambda: "was reset" in run.stderr)
            self.device.set_input(1, 0)
            self.assertEqual(run.finish(), " 0.0000")

    def test_a_dead_load_supply_turns_nothing_on(self):
        for first_latches, directions in (0, 0), (0xFFFFFF, 0), (0, 0xFF0000):
            pod = self.use(Riod24()).pod
            pod.pulled_low, pod.latches, pod.directions = 0xFF0000, first_latches, directions
            self.assertEqual(self.start("MG@OUT[0];SB1").finish(), " 0.0000")
            self.assertEqual((self.device.history, pod.directions), ([(1, 1)], 0xFF0000))

    def test_one_load_without_a_supply_is_not_turned_on_by_a_return(self):
        pod = self.use(Riod24()).pod
        pod.pulled_low, pod.first_latches = 1 << 18, 0xFFFFFF
        run = self.start("SB0 / " + IDLE)
        until(lambda: self.device.output(0))
        self.device.reset()
        until(lambda: self.device.output(0))
        time.sleep(0.1)
        run.stop()
        self.assertEqual(self.device.history, [(0, 1), (0, 1)])

    def test_the_duty_is_the_time_that_the_pin_is_high(self):
        pod = self.use(Riod24()).pod
        for program, is_low in ("DY0;PM1", 1), ("DY100;PM1", 0), ("DY0;PM1;PM0", 0):
            self.start(program, "--model", "RIO-47142-PWM", settings="pwm=23&do=16-22").finish()
            self.assertEqual(pod.driven >> 23, is_low, program)

    def test_the_square_wave(self):
        self.use(Riod24())
        model = "--model", "RIO-47142-PWM"
        self.start("FQ10;DY50;PM1", *model, settings="pwm=23&do=16-22").finish()
        self.assertEqual(self.device.pod.waves, {23: 5})  # 100 ticks a second, two changes a period
        self.start("x=0", *model, "--safe-outputs", "off", settings="pwm=23&do=16-22").finish()
        self.assertEqual(self.device.pod.waves, {})
        for program, reason in ("FQ10;DY30;PM1", "only duty is 50%"), ("FQ40;DY50;PM1", "40 Hz"):
            run = self.start(program, *model, settings="pwm=23&do=16-22")
            run.finish(3)
            self.assertIn(reason, run.stderr)

    def test_a_restart_is_noticed_and_mended(self):
        self.use(Riod24())
        run = self.start("SB0 / " + IDLE)
        until(lambda: self.device.output(0))
        self.device.reset()
        until(lambda: self.device.output(0) and "was reset" in run.stderr)
        run.stop()


unittest.main()
