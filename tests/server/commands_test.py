"""The command port, byte for byte."""

import socket
import struct
import unittest

from serving import ServerTest, until

UDP = socket.SOCK_DGRAM


class RepliesTest(ServerTest):
    def setUp(self):
        super().setUp()
        self.server = self.serve()
        self.host = self.server.connect()

    def test_each_line_gets_one_write_over_tcp_and_udp(self):
        for client in self.host, self.server.connect(UDP):
            for line, reply in (
                    ("", b":"), ("SB1", b":"), ("x=2;y=5", b"::"), ("ZZ", b"?"),
                    ("TC1", b"1 Unrecognized command\r\n:"), ("ZZ;MG1", b"? 1.0000\r\n:"),
                    ("MG1+2;MG3+4", b" 3.0000\r\n: 7.0000\r\n:"), ("MG 12{F4.0}", b" 0012\r\n:"),
                    ('MG "a;b"', b"a;b\r\n:"), ("EO 1", b":"), ("MG_BN-_BN", b" 0.0000\r\n:"),
                    ("\x12\x16", b"RIO47142 Rev 1.1j\r\n:")):
                self.assertEqual(client.ask(line), reply, line)

    def test_input_may_be_split_anywhere(self):
        stream = b'a=1\r\nMG "x;y",a;MG2\r\nDL\r#a\r\nEN\r\n\\\r\nUL\r\n'
        wanted = b":x;y 1.0000\r\n: 2.0000\r\n:::#a\r\nEN\r\n\x1a:"
        other = self.server.connect()
        for size in 1, 2, 3, 7, len(stream):
            for at in range(0, len(stream), size):
                self.host.send(stream[at:at + size])
                other.do("")  # so that the server has read this piece alone
            self.assertEqual(self.host.read_until(b"\x1a:"), wanted, size)

    def test_a_semicolon_ends_a_command(self):
        for client, reply in (self.host, b"IHA\r\n:"), (self.server.connect(UDP), b"IHB\r\n:"):
            client.send(b"WH;")
            self.assertEqual(client.receive(), reply)

    def test_a_client_that_has_finished_sending_gets_every_reply(self):
        self.host.send(b"MG1\r" * 1999 + b"MG1;")
        self.host.socket.shutdown(socket.SHUT_WR)
        self.assertEqual(b"".join(iter(self.host.receive, b"")), b" 1.0000\r\n:" * 2000)

    def test_programs_go_down_and_come_back_unchanged(self):
        self.assertEqual(self.host.ask("UL"), b"\r\n\x1a:")
        text = b"' Mixed Case,  two spaces\r#AUTO\rx = 1;MG \"a\"\rEN\r"
        for ending in b"\\", b"\x1a", b"\x11", b"\x04":
            self.host.send(b"DL\r" + text + ending)
            self.assertEqual(self.host.receive(), b"::")
            self.assertEqual(self.host.ask("UL"), text.replace(b"\r", b"\r\n") + b"\x1a:")
        self.assertEqual(self.host.ask("LL"), b"#AUTO=1\r\n:")

    def test_a_refused_download_is_explained(self):
        self.host.download("#good / EN")
        for text, code, reason in ((b"#a\rMG 1\r#a\r", 61, r":3:1: error: .*#a"),
                                   (b"#a\rx=" + b"1+" * 20 + b"1\r", 60, r":2:\d+: error: .*40")):
            self.host.send(b"DL\r" + text + b"\\TC\r")
            self.assertRegex(self.host.read_until(b"\r\n:"), rb"^:*\?:* ?%d\r\n:$" % code)
            self.assertRegex(self.server.stderr, reason)
        self.assertEqual(self.host.ask("UL"), b"#good\r\nEN\r\n\x1a:")

    def test_a_download_while_running_is_refused_and_explained(self):
        self.host.run("#a / WT5 / JP#a")
        self.assertEqual(self.host.ask("DL"), b"?")
        self.assertIn("17 ", self.server.stderr)

    def test_arrays_go_down_and_come_back(self):
        self.host.do("DM a[3]")
        self.host.send(b"QD a[],0,2\r9,1\r-2.5\\")
        self.assertEqual(self.host.receive(), b":")
        self.assertEqual(self.host.ask("QU a[],0,2,1"), b" 9.0000, 1.0000, -2.5000\x1a:")
        self.assertEqual(self.host.ask("QU a[],0,1\0\0"), b" 9.0000\r\n 1.0000\r\n\x1a:")
        self.assertEqual(self.host.ask("QU b[]"), b"?")

    def test_messages_go_where_they_are_routed(self):
        other = self.server.connect()
        other.do("CF I")
        self.host.download('#a;MG "Hi";EN / #b;MG {EA}"A";EN / #c;MG {P1}"S";EN')
        self.host.do("XQ#a")
        self.assertEqual(other.receive(), b"Hi\r\n")
        self.host.do("CW 1", "XQ#a")
        self.assertEqual(other.receive(), b"\xc8\xe9\x8d\x8a")
        other.do("CW 2", "XQ#b")
        self.assertEqual(self.host.receive(), b"A\r\n")
        other.do("XQ#c")
        self.assertEqual(self.server.line(), "S\n")

    def test_a_run_time_error_is_reported_and_the_server_goes_on(self):
        other = self.server.connect()
        other.do("CFI")
        self.host.run("#a / SB 99")
        self.assertEqual(other.receive(), b"?001 SB 99\r\n")
        self.assertEqual(self.host.value("_TC"), 6)
        self.assertIn("6 Number out of range", self.server.stderr)


class HandlesTest(ServerTest):
    def test_one_more_than_the_model_has_is_reset(self):
        for model, letters in ("RIO-47100", b"ABC"), ("RIO-47142", b"ABCDE"):
            server = self.serve("--model", model)
            clients = [server.connect() for _ in letters]
            self.assertEqual([each.ask("WH") for each in clients],
                             [b"IH%c\r\n:" % letter for letter in letters])
            with self.assertRaises(ConnectionResetError):
                server.connect().receive()
            clients[1].close()
            self.assertEqual(server.connect().ask("WH"), b"IHB\r\n:")

    def test_th_ih_and_hs(self):
        server = self.serve("--model", "RIO-47100")
        tcp = server.connect()
        tcp.do("")
        udp = server.connect(UDP)
        self.assertEqual(udp.value("_WH"), 1)
        first, *rest = tcp.ask("TH").decode().split("\r\n")
        self.assertRegex(first, r"^CONTROLLER IP ADDRESS [\d,]+ ETHERNET ADDRESS 00-50-4C-28-..-..$")
        self.assertEqual(rest, [
            f"IHA TCP PORT {server.port} TO IP ADDRESS 127,0,0,1 PORT {tcp.port}",
            f"IHB UDP PORT {server.port} TO IP ADDRESS 127,0,0,1 PORT {udp.port}",
            "IHC AVAILABLE", ":"])
        self.assertEqual(tcp.ask("MG_IHA2,_IHB2,_IHC2,_IA2"), b" 2.0000 1.0000 0.0000 1.0000\r\n:")
        tcp.do("HSA=B")
        self.assertEqual((tcp.ask("WH"), udp.ask("WH")), (b"IHB\r\n:", b"IHA\r\n:"))
        tcp.do("HSS=C")
        self.assertEqual(tcp.ask("WH"), b"IHC\r\n:")

    def test_ih_closes_handles_by_kind(self):
        server = self.serve()
        own, other, udp = server.connect(), server.connect(), server.connect(UDP)
        for client in own, other, udp:
            client.do("")
        own.do("IHT=>-1")
        self.assertEqual(server.open_handles(), "AB")
        own.do("IHT=>-3")
        self.assertTrue(other.is_closed())
        self.assertEqual(udp.ask("\x12\x16\rIHS=>-1")[:8], b"RIO47142")
        own.do("IHS=>-2")
        self.assertTrue(own.is_closed())
        self.assertEqual(server.open_handles(), "")

    def test_address_commands_change_only_the_virtual_unit(self):
        server = self.serve()
        host = server.connect()
        self.assertEqual(host.ask("IA 127,1,2,3"), b"?")
        self.assertEqual(host.value("_TC"), 163)
        host.do("DH 0", "IK 0", "SM 255,0,0,0")
        host.send(b"IA 127,1,2,3\r")
        self.assertTrue(host.is_closed())
        again = server.connect()
        self.assertIn(b"CONTROLLER IP ADDRESS 127,1,2,3 ", again.ask("TH"))
        self.assertEqual(again.ask("SM?"), b" 255, 0, 0, 0\r\n:")

    def test_the_bound_address_is_the_units_own_until_dh_0(self):
        flash = self.write("unit.flash", "")
        first = self.serve("--bind", "127.0.0.2", "--flash", flash)
        host = first.connect(host="127.0.0.2")
        self.assertIn(b"CONTROLLER IP ADDRESS 127,0,0,2 ", host.ask("TH"))
        self.assertEqual(host.ask("BN;RS;IA?"), b":\r\n: 127, 0, 0, 2\r\n:")
        first.stop()
        second = self.serve("--bind", "127.0.0.3", "--flash", flash)
        host = second.connect(host="127.0.0.3")
        self.assertEqual(host.ask("IA?;DH 0;BN"), b" 127, 0, 0, 3\r\n:::")
        second.stop()
        self.assertEqual(self.serve("--flash", flash).connect().ask("IA?"), b" 127, 0, 0, 3\r\n:")

    def test_losing_its_address_ends_every_connection_unanswered(self):
        server = self.serve()
        for line in "DH 0;IA 127,0,0,9", "RS", "\x12\x13":  # the RS goes back to 127.0.0.1
            with self.subTest(line=line):
                asker, other = server.connect(), server.connect()
                other.do("")
                asker.send(line.encode() + b"\r")
                self.assertTrue(asker.is_closed())
                self.assertTrue(other.is_closed())
                self.assertEqual(server.open_handles(), "")

    def test_a_mask_ends_the_connections_that_it_shuts_out(self):
        server = self.serve()
        near, far = server.connect(), server.connect(source="127.0.1.1")
        far.do("SM 255,255,0,0")
        near.do("SM 255,255,255,0")
        self.assertTrue(far.is_closed())
        near.do("SM 0")
        far = server.connect(source="127.0.1.1")
        far.send(b"SM 255,255,255,0\r")
        self.assertTrue(far.is_closed())
        self.assertEqual(near.ask("SM?"), b" 255, 255, 255, 0\r\n:")

    def test_the_program_that_was_given_outlasts_a_reset(self):
        server = self.serve("--start", "nothing", self.write("a.dmc", "#INIT\nready=1\nEN\n"))
        host = server.connect()
        self.assertEqual(host.ask("MG ready"), b"?")
        other = server.connect()
        other.do("")
        self.assertEqual(host.ask("RS"), b"\r\n:")
        self.assertTrue(other.is_closed())
        host.do("XQ #INIT")
        until(lambda: host.ask("MG ready{F4.0}") == b" 0001\r\n:")

    def test_flash_outlasts_the_server(self):
        first = self.serve("--flash", "unit.flash")
        host = first.connect()
        host.download('#AUTO / MG "back" / EN')
        host.do("BP")
        first.stop()
        self.assertEqual(self.serve("--flash", "unit.flash").line(), "back\n")


class RecordTest(ServerTest):
    def test_each_layout(self):
        # The model, its size, and where outputs, inputs and ZC are.
        for model, size, outputs, inputs, zc in (
                ("RIO-47100", 56, 40, 42, 48), ("RIO-47200", 56, 40, 42, 48),
                ("RIO-47142-QUAD", 72, 40, 42, 48), ("RIO-47162", 60, 40, 43, 52),
                ("RIO-47300", 60, 40, 44, 52), ("RIO-47300-QUAD", 76, 40, 44, 52),
                ("RIO-47300-24EXIN", 68, 40, 44, 52)):
            with self.subTest(model):
                server = self.serve("--model", model)
                host = server.connect()
                server.drive(DI1=0, DI15=0)
                host.do("SB0", "SB9", "c=-7;d=70000", "ZC c", "ZD d")
                self.assertRegex(host.ask("QZ"), rb"^ \d, 4, %d, 0\r\n:$" % (size - 8))
                record = host.ask("QR")
                self.assertEqual((record[:4], record[size:]), (bytes([0x80, 0, size, 0]), b":"))
                self.assertEqual(record[outputs:outputs + 2], b"\x01\x02")
                self.assertEqual(record[inputs:inputs + 2], b"\xfd\x7f")
                self.assertEqual(struct.unpack_from("<ii", record, zc), (-7, 70000))
                server.stop()

    def test_analog_ranges_and_encoders(self):
        server = self.serve("--model", "RIO-47142-QUAD")
        host = server.connect()
        host.do("AQ0,1;AQ1,2;AQ2,3;AQ3,4", "DQ0,1;DQ1,2;DQ2,3;DQ3,4")
        host.do("AO0,2.5;AO1,2.5;AO2,2.5;AO3,-5")
        server.drive(AI0=-2.5, AI1=2.5, AI2=2.5, AI3=2.5, ENC1=-1234)
        host.wait_for("_QE1<0")
        record = host.ask("QR")
        self.assertEqual(struct.unpack_from("<4H", record, 8), (32768, 16384, 49152, 16384))
        self.assertEqual(struct.unpack_from("<2h2H", record, 24), (-16384, 8192, 32768, 16384))
        self.assertEqual(struct.unpack_from("<2i", record, 56), (0, -1234))

    def test_dr_streams_to_a_udp_handle_only(self):
        server = self.serve()
        host = server.connect()
        self.assertEqual(host.ask("DR 8,0"), b"?")
        udp = server.connect(UDP)
        host.do(f"DR 8,{udp.value('_WH'):.0f}")
        records = [udp.receive() for _ in range(5)]
        self.assertEqual({len(record) for record in records}, {56})
        samples = [struct.unpack_from("<H", record, 4)[0] for record in records]
        self.assertEqual([(b - a) % 65536 for a, b in zip(samples, samples[1:])], [8] * 4)


class EpicsTest(ServerTest):
    """What the EPICS Galil driver sends from connecting to leaving, and what it needs back."""

    PROGRAM = (b"' generated\r#AUTO\r#LOOP\rWT 500\rJP #LOOP\rEN\r#CMDERR\rcmderr=cmderr+1\rEN1\r"
               b"#TCPERR\rtcperr=tcperr+1\rRE1\r")

    def upload(self, tcp):
        reply = tcp.ask("UL")
        self.assertTrue(reply.endswith(b"\r\n\x1a:"))
        return reply[:-4].replace(b"\n", b"") + b"\r"

    def test_the_connect_sequence(self):
        server = self.serve("--port", "0", "--model", "RIO-47122")
        stale, tcp = server.connect(), server.connect()
        self.assertEqual(tcp.ask("WH")[:2], b"IH")
        self.assertEqual(tcp.ask("QZ").count(b","), 3)
        tcp.do("DR 0", "IHT=>-3")
        self.assertTrue(stale.is_closed())
        udp = server.connect(UDP, server.ports[1])
        letter = udp.ask("WH").decode()[2]
        self.assertIn(b"RIO", tcp.ask("\x12\x16"))
        self.assertRegex(tcp.ask("TH"), rb"ETHERNET ADDRESS (\w\w-){5}\w\w\r\n")
        self.assertGreater(tcp.value("_BN"), 0)
        tcp.do("HX0", "HX1", "HX2", "HX3")
        sizes = [int(field) for field in tcp.ask("QZ")[:-3].split(b",")]
        self.assertRegex(tcp.ask("ID"), rb"^[^:?]*\(AQ\)[^:?]*\(DQ\)\r\n[^:?]*:$")
        for operand in (f"_{kind}Q{channel}" for kind in "DA" for channel in range(8)):
            self.assertIn(int(tcp.ask("MG{Z10.0}" + operand)[:-3]), (1, 2, 3, 4))

        self.assertNotEqual(self.upload(tcp), self.PROGRAM)
        tcp.send(b"DL\r")
        tcp.send(self.PROGRAM + b"\\")
        self.assertEqual(tcp.receive(), b"::")
        tcp.do("BP", "BN", "tcperr=0", "cmderr=0", "BV")
        self.assertEqual(self.upload(tcp), self.PROGRAM)
        tcp.do("XQ 0,0")
        self.assertNotEqual(tcp.value("_XQ0"), -1)
        self.assertIn(tcp.ask("MG _TM")[-1:], (b"?", b":"))

        server.drive(AI0=1.25)
        tcp.do("SB 3", "CB 2", "AO 1, 1.500000")
        tcp.do(f"DR 8, {ord(letter) - ord('A')}", f"CF {letter}", "CW 1")
        record = udp.receive()
        self.assertEqual((len(record), record[40], record[7] & 0x80), (4 + sum(sizes[1:3]), 8, 0x80))
        self.assertEqual(tcp.value("@AN0"), 1.25)
        tcp.do("BN", "CF S", "CW 2", "IHT=>-1")
        self.assertEqual(server.open_handles(), "B")
        self.assertEqual(tcp.value("tcperr+cmderr"), 0)


unittest.main()
