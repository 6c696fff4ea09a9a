"""The server as a process: its ports, its log, and clients that behave badly."""

import contextlib
import os
import re
import signal
import socket
import struct
import time
import unittest
from pathlib import Path

from serving import HOST, ServerTest, until

COUNTER = "#a;n=n+1;WT1;JP#a"


def status_of(server, field):
    return int(re.search(field + r":\s+(\d+)", Path(f"/proc/{server.process.pid}/status").read_text())[1])


def die(client):
    client.socket.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
    client.close()


class StartAndStopTest(ServerTest):
    def test_it_prints_what_it_took(self):
        server = self.serve(ports=("--port", 0, "--port", 0, "--modbus-port", "off", "--http-port", 0))
        self.assertRegex(server.banner, r"^model +RIO-47142\n(commands +127.0.0.1:\d+ \(TCP and UDP\)\n){2}"
                                        r"page +http://127.0.0.1:\d+/\n$")
        self.assertEqual(server.stderr, "")
        server.process.send_signal(signal.SIGINT)
        self.assertEqual(server.process.wait(), 0)

    def test_usual_ports_that_cannot_be_had_give_way_to_their_spares(self):
        try:
            for spare in 2323, 5020, 8080:
                socket.create_server((HOST, spare)).close()
            for usual in 23, 502, 80:
                with contextlib.suppress(PermissionError):
                    self.addCleanup(socket.create_server((HOST, usual)).close)
        except OSError:
            self.skipTest("something else on this machine has one of the ports")
        server = self.serve(ports=())
        self.assertEqual((server.port, server.modbus_port, server.http_port), (2323, 5020, 8080))
        self.assertRegex(server.stderr, "cannot have port 23: (Address already in use.*--bind 127.0.0.2|"
                                        "Permission denied.*CAP_NET_BIND_SERVICE)")
        self.assertIn(":60007", server.banner + server.stderr)
        second = self.serve(ports=("--port", 0))
        self.assertEqual(second.stderr.count("going on without"), 2)

    def test_a_port_that_is_taken_is_an_error(self):
        first = self.serve()
        for option, port in ("--port", first.port), ("--modbus-port", first.modbus_port), \
                            ("--http-port", first.http_port):
            out, err = self.riovm("serve", *first.FREE_PORTS, option, port, status=2)
            self.assertEqual(out, "")
            self.assertRegex(err, f"{port}: Address already in use. {option} ")

    def test_a_port_can_be_taken_again_at_once(self):
        first = self.serve()
        first.connect().do("")
        first.stop()
        self.serve("--port", first.port).connect(port=first.port).do("")

    def test_binding_beyond_loopback_warns(self):
        _, taken = self.listen()  # so that it never does listen there
        _, err = self.riovm("serve", "--bind", "0.0.0.0", "--port", taken, status=2)
        self.assertIn("no authentication", err)

    def test_wrong_usage(self):
        for arguments in ("--bind", "127.0.1"), ("--port", "65536"), ("--http-port", "-1"), \
                         ("--port", "off"):
            self.assertIn(f"`{arguments[1]}`", self.riovm("serve", *arguments, status=2)[1])

    def test_a_scenario_drives_the_inputs(self):
        self.write("a.scenario", "program <<\nAI -2\nMG @AN[1]\n>>\nset AI1 2.5\nwait 20ms\nset DI2 0\n")
        self.assertEqual(self.serve("--scenario", "a.scenario").line(), " 2.5000\n")

    def test_the_log_shows_traffic_as_text(self):
        server = self.serve("--log")
        host = server.connect()
        host.ask('MG "\x1b[2J"')
        host.ask("SB 99")
        master = server.connect(port=server.modbus_port)
        master.send(bytes.fromhex("0001 0000 0002 01 07"))
        master.receive()
        host.close()
        until(lambda: "closed" in server.stderr)
        self.assertEqual([line.split(None, 1)[1] for line in server.stderr.splitlines()], [
            f"A TCP from {HOST}:{host.port} to port {server.port}",
            r'A < "MG \"\x1B[2J\"\r"', r'A > "\x1B[2J\r\n:"',
            r'A < "SB 99\r"', 'A > "?"', "A ? 6: digital output 99 is outside 0 to 15",
            f"B TCP from {HOST}:{master.port} to port 502",
            "B < 00 01 00 00 00 02 01 07", "B > 00 01 00 00 00 03 01 07 00",
            f"A closed by {HOST}:{host.port}"])

    def test_an_idle_server_sleeps(self):
        server = self.serve("--pty", "rio")
        server.connect().run("#a;JP#a,@IN[0]=1")
        server.api("state")
        stat = Path(f"/proc/{server.process.pid}/stat")

        def sleeps_for_a_while():
            work = lambda: (status_of(server, "\nvoluntary_ctxt_switches"), stat.read_text().split()[13:15])
            before = work()
            time.sleep(0.2)
            return work() == before

        until(sleeps_for_a_while)


class BadClientTest(ServerTest):
    def setUp(self):
        super().setUp()
        # Freed memory is otherwise held back, and would look like growth.
        os.environ["ASAN_OPTIONS"] = "quarantine_size_mb=1"
        self.addCleanup(os.environ.pop, "ASAN_OPTIONS")
        self.server = self.serve()
        self.host = self.server.connect()
        self.host.do("n=0")
        self.memory, self.files = status_of(self.server, "VmRSS"), self.count_files()

    def count_files(self):
        return len(os.listdir(f"/proc/{self.server.process.pid}/fd"))

    def check_health(self, counting=True):
        if counting:
            self.host.wait_for(f"n>{self.host.value('n') + 20}")
        self.assertLess(status_of(self.server, "VmRSS") - self.memory, 16 * 1024)

    def check_nothing_is_left(self):
        until(lambda: self.server.open_handles() == "A", "the handles to be freed")
        until(lambda: self.count_files() == self.files, "the sockets to be closed")

    def test_a_flood_that_never_reads(self):
        self.host.run(COUNTER + " / ' thirty characters of listing" * 300)
        flood = self.server.connect()
        flood.socket.settimeout(0.3)
        with self.assertRaises(TimeoutError):  # the server has stopped listening to it
            for _ in range(2000):
                flood.send(b"UL\r" * 20000)
        self.check_health()
        flood.close()
        self.check_nothing_is_left()
        self.check_health()

    def test_a_line_and_a_download_without_end(self):
        for opening, piece in (b"", b"x" * 1000), (b"DL\r", b"' filler\r" * 100):
            client = self.server.connect()
            client.send(opening + piece * 3000 + b"\\\r\rMG 77\r")
            self.assertIn(b"?", client.read_until(b" 77.0000\r\n:"))
            self.check_health(counting=False)

    def test_a_listener_that_never_reads_is_dropped(self):
        deaf = self.server.connect()
        deaf.do("CFI")
        # Each QU is 9 KB, so the kernel's buffers soon fill.
        self.host.run("DM a[1000];lost=-1 / #a;n=n+1;QU a[];JP#a / #TCPERR;lost=_IA4;CFA;AB")
        until(lambda: self.server.api("state")["variables"].get("lost") == 1, "#TCPERR")
        self.check_nothing_is_left()
        self.check_health(counting=False)

    def test_clients_that_die_in_mid_download(self):
        self.host.download(COUNTER)
        for number in range(40):
            client = self.server.connect()
            client.do("")
            client.send(b"DL\r#new\rSB" if number % 4 else b"DM q[9]\rQD q[]\r1,2,")
            self.host.do("n=0")
            die(client) if number % 2 else client.close()
        self.check_nothing_is_left()
        self.assertEqual(self.host.ask("UL"), COUNTER.encode() + b"\r\n\x1a:")
        self.host.do("XQ")
        self.check_health()

    def test_clients_that_die_with_replies_on_the_way(self):
        self.host.run(COUNTER)
        for _ in range(100):
            with contextlib.suppress(ConnectionError):  # it may find no handle free
                client = self.server.connect()
                client.send(b"TH\r" * 50)
                die(client)
        self.check_nothing_is_left()
        self.check_health()

    def test_datagrams_from_many_ports_take_only_the_free_handles(self):
        self.host.run(COUNTER)
        for _ in range(50):
            self.server.connect(socket.SOCK_DGRAM).send(b"\xff" * 9000)
        until(lambda: self.server.open_handles() == "ABCDE")
        self.host.do("IHT=>-1")
        self.check_health()

    def test_output_that_nobody_reads_does_not_stall_it(self):
        self.host.run('#a;n=n+1 / MG "0123456789012345678901234567890123" / JP#a')
        self.host.wait_for("n>4000")
        self.server.process.stdout.close()
        self.check_health()

    def test_a_browser_cannot_post_commands_to_the_command_port(self):
        browser = self.server.connect()
        browser.send(b"POST / HTTP/1.1\r\nHost: localhost\r\n\r\n\rSB1\r")
        self.assertTrue(browser.is_closed())
        self.assertEqual(self.host.value("@OUT[1]"), 0)


unittest.main()
