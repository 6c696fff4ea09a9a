"""`serve`, and the back ends against their emulators. A COM port is a pseudo-terminal here."""

import os
import socket
import subprocess
import unittest

from command import ROOT
from contract import IDLE, Contract, DeviceTest
from emulators.galil import Galil
from emulators.hxrio3 import HxRio3
from emulators.modbus import Modbus, ModbusRtu
from emulators.riod24 import Riod24
from emulators.s2600 import S2600
from serving import HOST, PATIENCE, ServerTest, until
from wine import PREFIX, WindowsTest, link_device

PROGRAM = '#AUTO\nMG "started"\n#a\nWT 100\nJP #a\n'


def on_com_port(test, device):
    scheme, path = device.url.split("://")
    if path.startswith("/"):
        link_device(test, "com40", path)
        device.url = f"{scheme}://com40"
    return device


class Serving(ServerTest, WindowsTest):
    def test_commands_modbus_and_the_page(self):
        server = self.serve(self.write("a.dmc", PROGRAM))
        self.assertEqual(server.line(), "started\n")
        clients = [server.connect(), server.connect(), server.connect(socket.SOCK_DGRAM)]
        self.assertEqual([each.ask("WH") for each in clients],
                         [b"IHA\r\n:", b"IHB\r\n:", b"IHC\r\n:"])
        clients[0].do("SB1")
        master = server.connect(port=server.modbus_port)
        master.send(bytes.fromhex("0001 0000 0006 01 01 0000 0008"))
        self.assertEqual(master.receive(), bytes.fromhex("0001 0000 0004 01 01 01 02"))
        for path, name in ("/", "index.html"), ("/page.js", "page.js"):
            self.assertEqual(server.request("GET", path)[2], (ROOT / "web" / name).read_bytes())
        server.drive(AI0=2.5)
        self.assertAlmostEqual(clients[2].value("@AN[0]"), 2.5, delta=0.01)

    def test_a_second_server_cannot_take_the_port(self):
        _, err = self.riovm("serve", "--port", self.serve().port, "--modbus-port", "off",
                            "--http-port", "off", status=2)
        self.assertIn("Address already in use", err)

    def test_a_log_that_nobody_reads_does_not_stop_it(self):
        server = self.serve()
        client = server.connect()
        client.run('n=0 / #a;MG{P1}"a line that fills the pipe" / n=n+1;JP#a,n<8000')
        client.wait_for("n=8000")

    def test_a_program_connects_out(self):
        peer, port = self.listen()
        self.write("a.dmc", 'IHA=127,0,0,1<7000>2\n#a;JP#a,_IHA2<>-2\nMG{EA}"hello"\nWT 100\n')
        self.start("run", "--route", f"{HOST}:7000={HOST}:{port}", "a.dmc")
        with peer.accept()[0] as connection:
            self.assertEqual(connection.recv(100), b"hello\r\n")

    def test_download_and_upload(self):
        url = f"galil://{HOST}:{self.serve().port}"
        self.riovm("download", url, self.write("ü.dmc", PROGRAM))
        self.assertEqual(self.riovm("upload", url)[0], PROGRAM)

    def test_a_scenario_is_played_on_a_controller_and_leaves_no_backup(self):
        server = self.serve()
        self.write("a.scenario", "program <<\nSB1\n>>\nwait 10ms\nexpect DO1=1\n")
        url = f"galil://{HOST}:{server.port}"
        out, err = self.riovm("test", "--on", url, "--yes", "a.scenario")
        self.assertIn("1 passed", out)
        self.assertRegex(err, r"C:\\.*\\riovm-\w+\.dmc")
        self.assertEqual(list((PREFIX / "drive_c/users").glob("**/riovm-*.dmc")), [])

    def test_what_cannot_exist_says_so(self):
        _, err = self.riovm("serve", "--port", "0", "--pty", "rio", status=2)
        self.assertIn("Windows has no pseudo-terminals", err)
        self.assertIn("only Linux has GPIO", self.riovm("io", "gpio://0", status=2)[1])
        self.assertIn("cannot open COM99: No such file", self.riovm("upload", "com99", status=3)[1])


class SerialTerminal(ServerTest, WindowsTest):
    """socat joins the COM port to a served controller."""

    def test_download_and_a_terminal_that_hears_messages(self):
        bridge = subprocess.Popen(["socat", f"pty,rawer,link={self.folder}/line",
                                   f"tcp:{HOST}:{self.serve().port}"])
        self.addCleanup(bridge.wait)
        self.addCleanup(bridge.kill)
        until((self.folder / "line").exists)
        link_device(self, "com40", self.folder / "line")
        self.riovm("download", "\\\\.\\COM40", self.write("a.dmc", 'WT 300\nMG "late"\nEN\n'))
        terminal = self.start("repl", "--connect", "galil+serial://COM40?baud=19200")
        terminal.stdin.write(b"XQ\n")
        terminal.stdin.flush()
        self.assertIn(b"late\n", iter(terminal.stdout.readline, b""))


class Ending(WindowsTest):
    def test_ctrl_break_and_closing_the_window_turn_the_outputs_off(self):
        device = Modbus()
        self.addCleanup(device.close)
        self.write("a.dmc", "SB1\n#a;WT 100;JP #a\n")
        command = f'"Z:{os.environ["RIOVM_EXE"]}" run --io {device.url} --safe-outputs off a.dmc'
        for event in "break", "close":
            run = self.helper(event, command)
            until(lambda: device.output(1))
            run.communicate(b"\n", timeout=PATIENCE)
            self.assertEqual((run.returncode, device.output(1)), (143, 0))


class Promises:
    """Part of the contract that the Linux tests hold each back end to."""

    def setUp(self):
        """With no retry, a byte that the port loses is a failure. A busy machine is not."""
        self.use(on_com_port(self, self.emulator()))
        self.device.settings += "&timeout=5000&retries=0"

    test_writes = Contract.test_a_program_that_outruns_its_device_loses_no_write
    test_inputs = Contract.test_an_input_wakes_a_wait_and_raises_an_interrupt

    def test_ctrl_c_turns_the_outputs_off(self):
        run = self.start("SB1 / " + IDLE, "--safe-outputs", "off")
        until(lambda: self.device.output(1))
        run.stop()
        self.assertEqual(self.device.output(1), 0)


class OverGalil(Promises, DeviceTest):
    emulator = Galil
    test_analog = Contract.test_analog_points


class OverModbus(Promises, DeviceTest):
    emulator = Modbus

    def test_io_shows_the_points(self):
        self.assertIn("DI", self.riovm("io", self.url()).finish())


class OverModbusRtu(Promises, DeviceTest):
    emulator = ModbusRtu

    def test_two_devices_share_a_port(self):
        """A pseudo-terminal has no parity, and refuses it if nothing else changes."""
        second = self.url("parity=none&do=4:5&di=none&ai=none&ao=none").replace("com40", "COM40")
        run = self.start("SB0;SB4", "--io", second, settings="parity=none&do=0-1")
        run.finish()
        self.assertEqual(sorted(self.device.history), [(0, 1), (5, 1)])


class OverS2600(Promises, DeviceTest):
    emulator = S2600


class OverRiod24(Promises, DeviceTest):
    emulator = Riod24


class OverHxRio3(Promises, DeviceTest):
    emulator = HxRio3


if __name__ == "__main__":
    unittest.main()
