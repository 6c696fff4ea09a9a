"""Connections that a program makes. Every address in them is routed to a peer of the test's own."""

import select
import socket
import struct
import unittest
from datetime import datetime

from aiosmtpd.controller import Controller

from modbus_server import ModbusServer
from serving import HOST, PATIENCE, ServerTest, until

OPEN = "IHA=127,0,0,1<{}>2 / #w;WT1;JP#w,_IHA2<-2 / "


def route(port, to):
    return "--route", f"{HOST}:{port}={HOST}:{to}"


class MasterTest(ServerTest):
    def program(self, text):
        return self.write("master.dmc", text.replace(" / ", "\n") + "\n")

    def run_program(self, text, *options, **checks):
        return self.riovm("run", *options, self.program(text), **checks)


class PermissionTest(MasterTest):
    def setUp(self):
        super().setUp()
        self.peer, self.port = self.listen()
        self.twice = f"JS#try;JS#try;EN / #try / {OPEN.format(self.port)}MG_IHA2;IHA=>-3;EN"

    def was_reached(self):
        return bool(select.select([self.peer], [], [], 0)[0])

    def test_without_leave_the_peer_is_unreachable_and_the_user_is_told_once(self):
        for options in (), route(self.port ^ 1, self.port):
            out, err = self.run_program(self.twice, *options)
            self.assertEqual(out, " 0.0000\n 0.0000\n")
            self.assertEqual(err.count("--allow-network"), 1)
            self.assertIn(f"--route {HOST}:{self.port}=", err)
        self.assertFalse(self.was_reached())

    def test_nor_do_serve_repl_and_test_connect(self):
        server = self.serve(self.program(self.twice))
        self.assertEqual(server.line() + server.line(), " 0.0000\n 0.0000\n")
        _, err = self.riovm("repl", stdin=b"IHA=127,0,0,1<%d>2\nMG 1\n" % self.port)
        self.assertEqual((err + server.stderr).count("--allow-network"), 2)
        self.riovm("test", self.write("a.scenario", 'program master.dmc\nexpect message " 0.0000"'))
        self.assertFalse(self.was_reached())

    def test_either_flag_lets_it_through(self):
        for options in ["--allow-network"], ["--route", "127,0,0,1=localhost"]:
            self.assertEqual(self.run_program(self.twice, *options), (" -2.0000\n -2.0000\n", ""))
        self.assertTrue(self.was_reached())

    def test_the_repl_takes_a_route(self):
        repl = self.start("repl", *route(7, self.port))
        repl.stdin.write(b"IHA=127,0,0,1<7>2\n")
        repl.stdin.flush()
        self.peer.accept()[0].close()

    def test_a_wrong_route_is_refused(self):
        for text in "127.0.0.1", "rio=127.0.0.1", "127.0.0.1:70000=127.0.0.1", "127.0.0.1=127.0.1":
            self.assertIn(text, self.run_program("EN", "--route", text, status=2)[1])


class AgainstPymodbusTest(MasterTest):
    def setUp(self):
        super().setUp()
        self.plc = ModbusServer(bits=32, registers=16)
        self.addCleanup(self.plc.close)

    def talk(self, text):
        out, _ = self.run_program("DM a[16],b[16] / " + OPEN.format(502) + text,
                                  *route(502, self.plc.port))
        return [float(word) for word in out.split()]

    def test_mb_reads(self):
        self.plc.coils.values[2:14] = self.plc.inputs.values[2:14] = 1, 0, 1, 1, 0, 0, 1, 1, 0, 0, 1, 1
        self.plc.holdings.values[2:4], self.plc.readings.values[1:3] = (16249, 45056), (7, 65535)
        self.assertEqual(
            self.talk(" / ".join(f"MBA=,{form},a[];MGa[0],a[1],_MW0"
                                 for form in ("1,2,12", "2,2,12", "3,2,2", "4,1,2"))),
            [205, 12, 1, 205, 12, 2, 16249, 45056, 3, 7, 65535, 4])

    def test_mb_writes(self):
        self.talk("MBA=,5,20,1 / MBA=1,6,0,$55AA / a[0]=170;MBA=,15,0,16,a[] / "
                  "a[0]=$40A0;a[1]=1;MBA=,16,2,2,a[]")
        self.assertEqual([n for n, on in enumerate(self.plc.coils.values) if on], [1, 3, 5, 7, 20])
        self.assertEqual(self.plc.holdings.values[:4], [0x55AA, 0, 0x40A0, 1])

    def test_status_and_identity(self):
        self.assertEqual(self.talk("a[0]=9;MBA=,7,a[];MG_MW0,a[0] / MBA=,17,a[];MG_MW0"), [7, 0, 17])

    def test_a_raw_packet(self):
        self.plc.holdings.values[5] = 0x1234
        packet = " / ".join(f"a[{n}]={byte}" for n, byte in enumerate(
            bytes.fromhex("0009 0000 0006 01 03 0005 0001")))
        self.assertEqual(self.talk(packet + " / MBA=,-1,12,a[],9,2,b[] / MGb[0],b[1]"), [0x12, 0x34])

    def test_an_exception_is_in_mw(self):
        self.assertEqual(self.talk("MBA=,5,100,1;MG_MW0,_MW1,_TC"), [0x85, 2, 0])

    def test_modbus_io_numbers(self):
        self.plc.inputs.values[4] = 0
        self.plc.coils.values[2] = 1
        self.assertEqual(self.talk("SB1001;CB1002;OB1003,2>1 / MG@IN[1003],@IN[1004] / "
                                   "MG@OUT[1001]+@OUT[1002]+@OUT[1003]"), [1, 0, 2])
        self.assertEqual(self.plc.coils.values[:4], [0, 1, 0, 1])

    def test_without_mw_the_thread_goes_on(self):
        self.plc.holdings.values[0] = 42
        self.assertEqual(self.talk("MW0;MBA=,3,0,1,a[];MGa[0] / #x;JP#x,a[0]=0;MGa[0]"), [0, 42])


class FailingPeerTest(MasterTest):
    def setUp(self):
        super().setUp()
        self.peer, port = self.listen()
        self.server = self.serve(*route(502, port))
        self.host = self.server.connect()

    def start_asking(self):
        self.host.run("n=0;lost=-2;XQ#count,1 / IHB=127,0,0,1<502>2 / #w;JP#w,_IHB2<>-2 / SB2001 / "
                      "#idle;WT5;JP#idle / #count;n=n+1;WT1;JP#count / "
                      "#TCPERR;code=_TC;lost=_IA4;RE")
        connection, _ = self.peer.accept()
        self.addCleanup(connection.close)
        self.assertEqual(connection.recv(100)[6:], bytes.fromhex("02 05 0001 FF00"))
        return connection

    def check_loss(self):
        self.host.wait_for("lost>-2")
        self.assertEqual(self.host.ask("MG lost,code,_IHB2"), b" 1.0000 123.0000 0.0000\r\n:")

    def test_silence_stalls_no_other_thread_and_ends_in_tcperr(self):
        connection = self.start_asking()
        self.check_loss()
        self.assertGreater(self.host.value("n"), 100)
        self.assertEqual(connection.recv(1), b"")

    def test_a_client_that_leaves_while_its_command_waits_gives_its_handle_back(self):
        self.host.do("IA<30000", "IHB=127,0,0,1<502>2")
        self.host.send(b"SB2001\r")
        with self.peer.accept()[0] as connection:
            self.assertTrue(connection.recv(100))
            self.host.close()
            until(lambda: self.server.open_handles() == "B")

    def test_a_reset_ends_in_tcperr(self):
        connection = self.start_asking()
        connection.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
        connection.close()
        self.check_loss()


class TwoRiosTest(MasterTest):
    def setUp(self):
        super().setUp()
        self.slave = self.serve()
        self.master = self.serve(*route(23, self.slave.port), *route(502, self.slave.modbus_port))
        self.host = self.master.connect()

    def test_sa_over_tcp_and_udp(self):
        for protocol in 2, 1:
            self.host.do(f"IHC=127,0,0,1<23>{protocol}")
            self.host.wait_for(f"_IHC2=-{protocol}")
            for command, outcome in (('"ZZ"', 3), (f'"AO",{protocol},2.5', 2),
                                     (f'"MG@AO[{protocol}],-7"', 2)):
                self.host.do("SAC=" + command)
                self.host.wait_for(f"_IHC4={outcome}")
            self.assertEqual([self.host.value(f"_SAC{n}") for n in range(3)], [2.5, -7, -2**31])
            self.host.do("IHC=>-3")

    def test_mb_and_analog_numbers_from_the_terminal(self):
        self.slave.drive(AI0=-2.5, DI5=0)
        self.host.do("IHB=127,0,0,1<502>2", "DM a[4]")
        self.host.wait_for("_IHB2=-2")
        self.assertEqual(self.host.ask("MBB=,2,4,3,a[];SB2003;MGa[0]"), b":: 5.0000\r\n:")
        self.host.do("AO2000,1.25")
        self.assertEqual(self.host.ask("MG@AN[2000],@AO[2000]"), b" -2.5000 1.2500\r\n:")
        points = self.slave.api("state")["points"]
        self.assertEqual((points["DO3"], points["AO0"]), (1, 1.25))
        self.assertEqual(self.master.api("command", {"command": "MG@IN[2005]"})["reply"],
                         " 0.0000\r\n:")

    def test_a_client_that_has_finished_sending_gets_a_reply_that_waited(self):
        self.host.do("IHB=127,0,0,1<502>2")
        self.host.wait_for("_IHB2=-2")
        self.host.send(b"MG@IN[2000]\rMG@OUT[2000]\r")
        self.host.socket.shutdown(socket.SHUT_WR)
        self.assertEqual(b"".join(iter(self.host.receive, b"")), b" 1.0000\r\n: 0.0000\r\n:")


class MailServer(Controller):
    def _trigger_server(self):  # it would otherwise try port 0
        self.port = self.server.sockets[0].getsockname()[1]
        super()._trigger_server()


class ServicesTest(MasterTest):
    async def handle_DATA(self, server, session, envelope):
        self.mail.append(envelope)
        return "250 OK"

    def start_mail_server(self):
        self.mail = []
        smtp = MailServer(self, hostname=HOST, port=0, ready_timeout=PATIENCE,
                          server_hostname="localhost")
        smtp.start()
        self.addCleanup(smtp.stop)
        return smtp.port

    MAIL = 'MA 127,0,0,1 / MS "rio@example.com" / MD "ops@example.com" / '

    def test_mail(self):
        self.serve(*route(25, self.start_mail_server()), self.program(
            self.MAIL + 'MG {M}"Level",2.5{F1.1} / MG {M}"." / MG {M}"last"'))
        until(lambda: len(self.mail) == 3, "the mail")
        self.assertEqual((self.mail[0].mail_from, self.mail[0].rcpt_tos),
                         ("rio@example.com", ["ops@example.com"]))
        self.assertEqual([each.content.split(b"\r\n\r\n", 1)[1] for each in self.mail],
                         [b"Level 2.5\r\n", b".\r\n", b"last\r\n"])

    def test_a_run_does_not_end_before_its_mail_has_gone(self):
        self.run_program(self.MAIL + 'MG {M}"bye"', *route(25, self.start_mail_server()))
        self.assertEqual(len(self.mail), 1)

    def test_the_clock_is_set_from_a_time_server(self):
        peer, port = self.listen()
        host = self.serve("--model", "RIO-47122-RTC", *route(37, port)).connect()
        host.do("RO -7", "IHE=127,0,0,1<37>2")
        with peer.accept()[0] as connection:
            since = datetime(2024, 3, 1, 3, 15) - datetime(1900, 1, 1)
            connection.sendall(struct.pack(">I", int(since.total_seconds())))
        host.wait_for("_RO1<>0")
        self.assertEqual([host.value(part) for part in ("_RY3", "_RY2", "_RY1", "_RT2", "_RT1")],
                         [24, 2, 29, 20, 15])
        host.wait_for("_IHE2=0")


unittest.main()
