"""Replays what the EPICS driver motorapp/Galil 4-1-15 sends to a DMC-4143 whose axes are stages.

Commands go by TCP. As in the driver, all status is taken from the data records that come by UDP.
"""

import socket
import struct
import time
import unittest
from typing import NamedTuple

from serving import PATIENCE, ServerTest

AXES = "ABCD"
SERVO, STEPPER = "A", "B"
MOTOR_TYPES = {"A": "1.0", "B": "2.0", "C": "1.0", "D": "-2.0"}
TOP_ACCELERATION = 1073740800

# The stage, in counts or steps from where it starts.
REVERSE_LIMIT, HOME, FIRST_INDEX, INDEX_SPACING = -100000, 5000, 300, 4000

# The record of a DMC-4143, and the bits of an axis's status word and of its switch byte.
HEADER, FIRST_AXIS, AXIS_SIZE = b"\x87\x0f\xe2\x00", 82, 36
MOTOR_OFF, STOPPING, SLEWING, NEGATIVE, IN_PATH, MOVING = 1, 16, 32, 128, 256, 32768
IS_STEPPER, HOME_HIGH, REVERSE_CLEAR, FORWARD_CLEAR = 1, 2, 4, 8
ON_TARGET, AT_REVERSE_LIMIT, STOPPED, HOMED, PATH_ENDED = 1, 3, 4, 10, 101

# The host starts a jog toward a switch and sets home@. The thread leaves the limit, or finds the
# edge of the home switch if ulah@ is 0. It then goes on to an index, and tells the host.
HOMING_THREAD = """\
#WATCH@
JP #WATCH@,(home@=0)|(_MO@=1)
JP #EDGE@,ulah@=0
AM@
JP #WATCH@,(_SC@<>3)|(_LD@<>0)
JG@=hjs@;DC@=limdc@;BG@
#LEAVE@;JP #LEAVE@,(_LR@=0)|(_LF@=0)
ST@;JP #INDEX@
#EDGE@;JP #EDGE@,_HM@=1
ST@;DC@=limdc@;AM@
SP@=hjs@;FE@;BG@
#INDEX@;AM@
JG@=hjs@;DC@=nrmdc@;FI@;BG@;AM@
home@=0;homed@=1;MG "homed@",homed@
JP #WATCH@
"""

# Whichever axis has met a limit brakes as hard as the host has asked.
LIMIT_ROUTINE = """\
JP #PAST@,(_BG@=0)|(_SC@<2)|(_SC@>3)
VDT=limdc@;VDS=limdc@;DC@=limdc@
#PAST@
"""


def for_each_axis(text):
    return "".join(text.replace("@", axis) for axis in AXES)


PROGRAM = (
    "#AUTO\nXQ #WATCHB,1;XQ #WATCHC,2;XQ #WATCHD,3\n"
    + for_each_axis(HOMING_THREAD)
    + "#LIMSWI\n"
    + for_each_axis(LIMIT_ROUTINE)
    + "RE 1\n#CMDERR\ncmderr=cmderr+1\nEN\n"
).encode()


def index_after(position):
    return position + (FIRST_INDEX - position) % INDEX_SPACING


class Axis(NamedTuple):
    """The start of an axis's block in a record."""

    status: int
    switches: int
    stop_code: int
    reference: int
    encoder: int
    error: int
    auxiliary: int
    speed: int

    @classmethod
    def of(cls, record, axis):
        offset = FIRST_AXIS + AXIS_SIZE * AXES.index(axis)
        return cls(*struct.unpack_from("<HBB5i", record, offset))

    @property
    def position(self):
        return self.auxiliary if self.switches & IS_STEPPER else self.encoder

    @property
    def is_at_rest(self):
        """A stepper's pulses go on after its profile, and the driver waits for the last."""
        return not self.status & MOVING and self.position == self.reference


class DriverTest(ServerTest):
    def setUp(self):
        super().setUp()
        self.server = self.serve("--port", "0", "--model", "DMC-4143", "--machine", "stage")
        self.messages = b""
        self.connect()
        self.start()
        self.set_up_axes()

    def expect(self, line, reply):
        self.assertEqual(self.tcp.ask(line), reply.encode() + b"\r\n:", line)

    def do(self, *lines):
        """The driver counts a colon for each command of a line."""
        for line in lines:
            self.tcp.send(line.encode() + b"\r")
            colons = b":" * (line.count(";") + 1)
            if (reply := self.tcp.read_until(colons, b"?")) != colons:
                self.fail(f"{line} gives {reply!r}: {self.tcp.ask('TC1')!r}")

    # ---- Connecting, starting and setting up ----

    def connect(self):
        self.tcp = self.server.connect()
        self.assertRegex(self.tcp.ask("WH"), rb"^IH[A-H]\r\n:$")
        self.expect("QZ", " 4, 52, 26, 36")
        self.do("DR 0", "IHT=>-3")
        self.udp = self.server.connect(socket.SOCK_DGRAM, self.server.ports[1])
        self.udp.socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 22)
        self.udp_handle = self.udp.ask("WH").decode()[2]
        self.assertRegex(self.tcp.ask("\x12\x16"), rb"^DMC4143 Rev \d\.\d\w*\r\n:$")
        self.assertRegex(self.tcp.ask("TH"), rb"ETHERNET ADDRESS (\w\w-){5}\w\w\r\n")
        self.assertGreater(self.tcp.value("_BN"), 0)
        self.assertRegex(self.tcp.ask("ID"), rb"^FW, DMC4143 [^:?]+\r\n:$")
        self.do(*(f"HX{thread}" for thread in range(8)))
        for axis in AXES:
            self.expect(f"MG _BG{axis}", " 0.0000")
        self.assertEqual(self.tcp.ask("MG_CO"), b"?")
        for channel in range(1, 5):
            self.expect(f"MG{{Z10.0}}_AQ{channel}", " 2")

    def upload(self):
        self.tcp.send(b"UL\r")
        return self.tcp.read_until(b"\x1a:")[:-2].replace(b"\r", b"")

    def start(self):
        if self.upload() != PROGRAM:
            self.tcp.send(b"DL\r" + PROGRAM.replace(b"\n", b"\r") + b"\\")
            self.assertEqual(self.tcp.read_until(b"::", b"?"), b"::")
            self.do("BP", "BN")
        self.do("cmderr=0")
        for axis in AXES:
            self.do(f"limdc{axis}={TOP_ACCELERATION}", f"home{axis}=0", f"homed{axis}=0")
        self.do("BV")
        self.assertEqual(self.upload(), PROGRAM)
        self.do("XQ 0,0")
        for thread in range(len(AXES)):
            self.tcp.wait_for(f"_XQ{thread}>=0")
        self.expect("MG _TM", " 1000.0000")
        self.do(f"DR 8, {ord(self.udp_handle) - ord('A')}", f"CF {self.udp_handle}", "CW 1")

    def set_up_axes(self):
        self.do("CN 1,1,-1,0,1")
        for axis, motor in MOTOR_TYPES.items():
            settings = (
                "FL@=2147483647.000000;BL@=-2147483648.000000 OC@=0,0 KS@=1.313000 LC@=0 "
                f"ER@=16384.000000 YA@=2 AG@=0 AU@=0.0 OE@=0 MO@ MT@={motor} BR@=0 CE@=0 LD@=0 "
                "KP@=0.000000 KI@=0.000000 KD@=0.000000"
            )
            self.do(*settings.replace("@", axis).split())

    # ---- Status ----

    def receive_record(self):
        """Messages share the handle, with the top bit of each byte set."""
        while not (datagram := self.udp.receive()).startswith(HEADER):
            self.assertGreaterEqual(min(datagram), 0x80)
            self.messages += bytes(byte & 0x7F for byte in datagram)
        self.assertEqual(len(datagram), FIRST_AXIS + AXIS_SIZE * len(AXES))
        return datagram

    def records(self):
        """Yields the records that were made after every command so far."""
        now = int(self.tcp.value("TIME"))
        deadline = time.monotonic() + PATIENCE
        while time.monotonic() < deadline:
            record = self.receive_record()
            if 0 < (int.from_bytes(record[4:6], "little") - now) % 65536 < 32768:
                yield record
        self.fail(f"gave up waiting, with {[Axis.of(record, axis) for axis in AXES]}")

    def watch(self, axis, condition=lambda _: True):
        return next(filter(condition, (Axis.of(record, axis) for record in self.records())))

    def rest(self, axis):
        return self.watch(axis, lambda state: state.is_at_rest)

    # ---- What the motor record asks for ----

    def set_ramps(self, axis, speed, acceleration=1024000, at_limit=TOP_ACCELERATION):
        self.do(
            f"AC{axis}={acceleration};DC{axis}={acceleration};SP{axis}={abs(speed)};"
            f"limdc{axis}={at_limit};nrmdc{axis}={acceleration}"
        )

    def move(self, axis, target):
        self.do(f"SH{axis}", f"PA{axis}={target}")
        self.set_ramps(axis, 400000, 10240000)
        self.do(f"BG{axis}")
        return self.rest(axis)

    def jog(self, axis, speed, **ramps):
        self.do(f"SH{axis}")
        self.set_ramps(axis, speed, **ramps)
        self.do(f"JG{axis}={speed}", f"BG{axis}")

    def home(self, axis, to_limit):
        """The driver ends these assignments with a line feed before the carriage return."""
        self.do(f"ulah{axis}={int(to_limit)}\n", f"hjs{axis}=10000\n", f"homed{axis}=0\n")
        self.jog(axis, -10000)
        self.do(f"home{axis}=1")
        self.watch(axis, lambda _: f"homed{axis} 1.0000\r\n".encode() in self.messages)
        return self.rest(axis)

    # ---- Tests ----

    def test_settings_read_back(self):
        for axis, motor in MOTOR_TYPES.items():
            self.expect(f"MT{axis}=?", f" {motor}")
            self.expect(f"MG _KS{axis}", " 1.3125")  # the nearest 1/32
            self.expect(f"MG _ER{axis}", " 16384.0000")
            self.expect(f"MG _FL{axis}", " 2147483647.0000")
            state = self.watch(axis)
            self.assertEqual(state.status & (MOTOR_OFF | MOVING), MOTOR_OFF)
            self.assertEqual(
                state.switches & 15, FORWARD_CLEAR | REVERSE_CLEAR | (abs(float(motor)) == 2)
            )
        self.expect("CEA=?", " 0")
        self.expect("MG _CN0", " 1.0000")
        self.expect("MG _CA", " 0.0000")
        self.do("ACB=0;DCB=0")

    def test_a_move_ends_on_its_target(self):
        for axis in SERVO, STEPPER:
            for target, direction in (12345, 0), (-678, NEGATIVE):
                state = self.move(axis, target)
                self.assertEqual((state.position, state.stop_code), (target, ON_TARGET))
                self.assertEqual(state.status & (NEGATIVE | MOTOR_OFF), direction)

    def test_a_jog_keeps_its_speed_and_a_stop_takes_a_new_ramp_while_it_brakes(self):
        speed, gentle, hard = 40960, 1024, 1024000
        for axis in SERVO, STEPPER:
            self.jog(axis, speed)
            self.watch(axis, lambda state: state.status & SLEWING)
            records = self.records()
            first, second = next(records), next(records)
            samples = (second[4] + 256 * second[5] - first[4] - 256 * first[5]) % 65536
            travel = Axis.of(second, axis).reference - Axis.of(first, axis).reference
            self.assertEqual(travel, samples * speed // 1024)

            self.do(f"DC{axis}={gentle}", f"ST{axis}")
            braking = self.watch(axis)
            self.assertEqual(braking.status & (MOVING | STOPPING), MOVING | STOPPING)
            self.assertEqual(braking.stop_code, STOPPED)
            self.do(f"AC{axis}={hard};DC{axis}={hard}")
            braking, state = self.watch(axis), self.rest(axis)
            self.assertLessEqual(state.position - braking.reference, speed**2 / (2 * hard))
            self.assertEqual(state.stop_code, STOPPED)

    def test_setting_a_position_moves_nothing(self):
        self.do("DEA=7000", "DPA=70000", "DPB=7000", "DEB=70000")
        for axis, position in (SERVO, 70000), (STEPPER, 7000):
            state = self.watch(axis)
            self.assertEqual((state.encoder, state.auxiliary), (70000, 7000))
            self.assertEqual(state.reference, position)
            self.assert_home_switch_is_at(axis, position + HOME)

    def assert_home_switch_is_at(self, axis, position):
        self.assertTrue(self.move(axis, position).switches & HOME_HIGH)
        self.assertFalse(self.move(axis, position - 1).switches & HOME_HIGH)

    def test_two_axes_begin_together(self):
        self.do("SHA", "SHB", "PAA=3000", "PAB=-3000")
        for axis in "AB":
            self.set_ramps(axis, 20000)
        self.do("BG AB")
        for record in self.records():
            a, b = Axis.of(record, "A"), Axis.of(record, "B")
            self.assertAlmostEqual(a.reference, -b.reference, delta=1)
            if a.is_at_rest and b.is_at_rest:
                break
        self.assertEqual((a.position, b.position), (3000, -3000))

    def test_two_axes_keep_to_a_line(self):
        self.do("SHA", "SHB", "CA S", "CS S", "LM AB", "VAS=102400;VDS=102400", "VSS=2000")
        self.do("LI -400,-300,,,", "LE", "BG S")
        for record in self.records():
            a, b = Axis.of(record, "A"), Axis.of(record, "B")
            self.assertAlmostEqual(a.reference * 3 / 4, b.reference, delta=1.5)
            if a.is_at_rest and b.is_at_rest:
                break
            if a.status & MOVING:
                self.assertTrue(a.status & b.status & IN_PATH)
        self.assertEqual((a.position, b.position), (-400, -300))
        self.assertEqual((a.stop_code, b.stop_code), (PATH_ENDED, PATH_ENDED))
        self.assertEqual(struct.unpack_from("<Hi", record, 64), (0, 500))

    def test_a_limit_stops_an_axis_at_the_ramp_that_the_program_sets(self):
        speed, ramp = 51200, 2048000
        for axis in SERVO, STEPPER:
            self.move(axis, REVERSE_LIMIT + 5000)
            self.jog(axis, -speed, at_limit=ramp)
            state = self.rest(axis)
            self.assertEqual(state.stop_code, AT_REVERSE_LIMIT)
            self.assertEqual(state.switches & (FORWARD_CLEAR | REVERSE_CLEAR), FORWARD_CLEAR)
            # Ten samples cover the routine's start, and the 4 by which a stepper's pulses trail.
            overrun = REVERSE_LIMIT - state.position - speed**2 // (2 * ramp)
            self.assertIn(overrun, range(10 * speed // 1024))
            self.assertEqual(self.tcp.ask(f"BG{axis}"), b"?")
            self.assertRegex(self.tcp.ask("TC1"), rb"^ ?22 ")
            self.assertTrue(self.move(axis, REVERSE_LIMIT + 1).switches & REVERSE_CLEAR)
        self.expect("MG cmderr", " 0.0000")

    def test_homing_to_a_limit_makes_the_next_index_zero(self):
        for axis in SERVO, STEPPER:
            self.move(axis, REVERSE_LIMIT + 1000)
            state = self.home(axis, to_limit=True)
            self.assertEqual((state.position, state.stop_code), (0, HOMED))
            self.assert_home_switch_is_at(axis, HOME - index_after(REVERSE_LIMIT))
        self.expect("MG cmderr", " 0.0000")

    def test_homing_to_the_home_switch_makes_the_next_index_zero(self):
        for axis in SERVO, STEPPER:
            self.move(axis, HOME + 1000)
            state = self.home(axis, to_limit=False)
            self.assertEqual((state.position, state.stop_code), (0, HOMED))
            self.assert_home_switch_is_at(axis, HOME - index_after(HOME))
        self.expect("MG cmderr", " 0.0000")

    def test_a_driver_that_leaves_and_comes_back_finds_its_program_and_positions(self):
        self.move(SERVO, 4321)
        self.do("DR 0", f"CF {self.udp_handle}", "CW 1", "BN", "CF S", "CW 2", "IHT=>-1")
        self.tcp.close()
        self.connect()
        self.assertEqual(self.server.open_handles(), "AB")
        self.assertEqual(self.upload(), PROGRAM)
        self.start()
        self.assertEqual(self.watch(SERVO).position, 4321)


unittest.main()
