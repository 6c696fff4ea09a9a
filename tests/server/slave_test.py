"""The Modbus slave, against mbpoll, pymodbus and the packets in the user manual."""

import re
import struct
import subprocess
import unittest

from pymodbus.client import ModbusTcpClient

from serving import HOST, PATIENCE, ServerTest

PATTERN = 0b0111001100110111


def frame(pdu, number=0x1234, unit=2):
    return struct.pack(">HHHB", number, 0, len(pdu) + 1, unit) + pdu


class SlaveTest(ServerTest):
    model = "RIO-47142"

    def setUp(self):
        super().setUp()
        self.server = self.serve("--model", self.model)
        self.host = self.server.connect()

    def outputs(self):
        points = self.server.api("state")["points"]
        return sum(points[f"DO{n}"] << n for n in range(16))


class WorkedPacketsTest(SlaveTest):
    model = "RIO-47102"

    def setUp(self):
        super().setUp()
        self.master = self.server.connect(port=self.server.modbus_port)

    def ask(self, request):
        self.master.send(frame(bytes.fromhex(request)))
        answer = self.master.receive()
        self.assertEqual(answer, frame(answer[7:]))
        return answer[7:]

    def check(self, request, answer):
        self.assertEqual(self.ask(request).hex(" "), bytes.fromhex(answer).hex(" "))

    def test_bits(self):
        self.host.do(f"OP {PATTERN & 255},{PATTERN >> 8}")
        self.server.drive(**{f"DI{n}": PATTERN >> n & 1 for n in range(16)})
        self.check("01 0002 000C", "01 02 CD 0C")
        self.check("02 0002 000C", "02 02 CD 0C")
        self.check("05 0007 FF00", "05 0007 FF00")
        self.assertEqual(self.outputs(), PATTERN | 0x80)
        self.check("06 0000 55AA", "06 0000 55AA")
        self.assertEqual(self.outputs(), 0x55AA)
        self.check("07", "07 AA")
        self.host.do("OP 0,0")
        self.check("0F 0000 0010 02 AA 55", "0F 0000 0010")
        self.assertEqual(self.outputs(), 0x55AA)

    def test_analog_inputs(self):
        volts = .4822, .9753, 1.4673, 1.9629, 2.4622, 2.9675, 3.4583, 3.9600
        self.server.drive(**{f"AI{n}": level for n, level in enumerate(volts)})
        self.check("03 0002 0004", "03 08 3F79B000 3FBBD000")
        self.host.do("MI 1")
        # The manual's 9600, 12904, 16160 and 19480 are a later reading of the same inputs.
        for counts, printed in zip(struct.unpack(">4H", self.ask("03 0002 0004")[2:]),
                                   (9600, 12904, 16160, 19480)):
            self.assertAlmostEqual(counts, printed, delta=48)

    def test_analog_outputs(self):
        step = 5 / 4096
        self.host.do("AO1,1;AO2,1.5;AO3,2;AO4,2.5;AO5,3")
        for found, wanted in zip(struct.unpack(">2f", self.ask("04 0002 0004")[2:]), (1, 1.5)):
            self.assertAlmostEqual(found, wanted, delta=step)
        self.host.do("MI 1")
        for found, wanted in zip(struct.unpack(">4H", self.ask("04 0002 0004")[2:]),
                                 (19661, 26214, 32768, 39321)):
            self.assertAlmostEqual(found, wanted, delta=16)
        self.check("10 0002 0002 04 FFFF 9999", "10 0002 0002")
        self.assertAlmostEqual(self.host.value("@AO[2]"), 5, delta=2 * step)
        self.assertAlmostEqual(self.host.value("@AO[3]"), 3, delta=step)
        self.host.do("MI 0")
        self.check("10 0002 0004 08 40A00000 40400000", "10 0002 0004")
        self.assertAlmostEqual(self.host.value("@AO[1]"), 5, delta=2 * step)
        self.assertAlmostEqual(self.host.value("@AO[2]"), 3, delta=step)

    def test_exceptions_change_nothing(self):
        self.check("2B 0E 01 00", "AB 01")
        for request in ("01 0040 0001", "02 0000 0041", "03 0010 0002", "04 0000 0011",
                        "05 0064 FF00", "06 0001 FFFF", "0F 000F 0010 02 FFFF",
                        "10 000E 0004 08 40400000 40400000"):
            self.check(request, f"{int(request[:2], 16) | 0x80:X} 02")
        self.assertEqual((self.outputs(), self.host.value("@AO[7]")), (0, 0))

    def test_frames_may_be_split_and_joined(self):
        stream = b"".join(frame(b"\x05\0\x0d\xff\0", number) for number in range(3))
        for size in 1, 5, len(stream):
            for at in range(0, len(stream), size):
                self.master.send(stream[at:at + size])
                self.host.do("")
            self.assertEqual(self.master.read_until(stream[-12:]), stream)

    def test_silence_runs_moderr(self):
        self.host.run("n=0;MH 20 / #a / WT5 / JP#a / #MODERR / n=n+1;SB4;MH 0 / RE")
        self.host.wait_for("@OUT[4]=1")
        self.assertEqual(self.host.value("n"), 1)


class MbpollTest(SlaveTest):
    def mbpoll(self, options, *values):
        done = subprocess.run(
            ["mbpoll", "-1", "-0", "-B", "-o", "10", "-p", str(self.server.modbus_port),
             *options.split(), HOST, *map(str, values)],
            capture_output=True, text=True, timeout=PATIENCE)
        if done.returncode:
            return done.stderr.strip()
        return [float(value) for value in re.findall(r"^\[\d+\]:\s+(\S+)", done.stdout, re.M)]

    def test_reading_and_writing(self):
        self.server.drive(DI1=0, AI0=-2.5, AI1=1.25)
        self.assertEqual(self.mbpoll("-t 1 -r 0 -c 3"), [1, 0, 1])
        self.assertEqual(self.mbpoll("-t 4:float -r 0 -c 2"), [-2.5, 1.25])
        self.assertEqual(self.mbpoll("-t 0 -r 2", 1) + self.mbpoll("-t 0 -r 8", 1, 0, 1), [])
        self.assertEqual(self.outputs(), 0x0504)
        self.assertEqual(self.mbpoll("-t 0 -r 1 -c 2"), [0, 1])
        self.assertEqual(self.mbpoll("-t 4:float -r 2", 2.5), [])
        self.assertEqual(self.host.value("@AO[1]"), 2.5)
        self.assertEqual(self.mbpoll("-t 3:float -r 2"), [2.5])
        self.assertIn("Illegal data address", self.mbpoll("-t 0 -r 500"))


class PymodbusTest(SlaveTest):
    def setUp(self):
        super().setUp()
        self.master = ModbusTcpClient(HOST, port=self.server.modbus_port, timeout=PATIENCE)
        self.addCleanup(self.master.close)

    def test_bits(self):
        self.server.drive(DI0=0)
        self.master.write_coils(0, [True, False, True])
        self.master.write_coil(9, True)
        self.assertEqual(self.outputs(), 0x0205)
        self.assertEqual(self.master.read_coils(1, 2).bits[:2], [False, True])
        self.assertEqual(self.master.read_discrete_inputs(0, 2).bits[:2], [False, True])
        self.assertEqual(self.master.read_coils(100, 1).exception_code, 2)

    def test_mv_swaps_the_functions(self):
        self.server.drive(AI0=2.5)
        self.host.do("AO0,5", "DM a[1]", "a[0]=7")
        holding, inputs = self.master.read_holding_registers, self.master.read_input_registers
        for mode, ai, ao, arrays in (0, holding, inputs, holding), (1, inputs, holding, inputs), \
                                    (-1, inputs, holding, holding):
            self.host.do(f"MV {mode}")
            self.assertEqual((ai(0, 2).registers, ao(0, 2).registers, arrays(1000, 1).registers),
                             ([0x4020, 0], [0x40A0, 0], [7]))

    def test_arrays_lie_in_name_order_and_need_me_to_be_written(self):
        self.host.do("DM b[2],a[2],Z[1]", "Z[0]=1;a[0]=2.5;a[1]=3;b[0]=4;b[1]=5")
        self.assertEqual(self.master.read_holding_registers(1000, 5).registers, [1, 2, 3, 4, 5])
        self.assertEqual(self.master.read_holding_registers(2001, 2).registers, [0x4020, 0])
        self.assertTrue(self.master.write_registers(1001, [9]).isError())
        self.host.do("ME 1")
        self.master.write_registers(1001, [9, 65535])
        self.master.write_registers(2003, [0xC0A8, 0])
        self.assertEqual(self.host.ask("MG a[0],a[1],b[0]"), b" 9.5000 65535.0000 -5.2500\r\n:")

    def test_elements_past_the_arrays_read_back(self):
        """The RIO-47142 has 1000 elements."""
        self.host.do("DM a[2]", "ME 1")
        self.master.write_registers(1001, [7, 8])
        self.master.write_registers(2999, [0xC0A8, 0])
        self.assertEqual(self.master.read_holding_registers(1001, 3).registers, [7, 8, 0])
        self.assertEqual(self.master.read_holding_registers(2999, 2).registers, [0xC0A8, 0])
        self.host.do("DM b[1]")
        self.assertEqual(self.host.value("b[0]"), 8)


unittest.main()
