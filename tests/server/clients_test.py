"""What Galil's library gclib sends and needs back, and other things that real clients meet."""

import signal
import socket
import ssl
import time
import unittest

from serving import HOST, ServerTest, until

UDP = socket.SOCK_DGRAM
LARGEST_DATAGRAM = 406


def read_pieces(client, ending):
    pieces = [client.receive()]
    while not pieces[-1].endswith(ending):
        pieces.append(client.receive())
    return pieces


class GclibTest(ServerTest):
    """The sequences are those of gclib 1.37.6, with `--direct` and a subscription."""

    def open(self, model="RIO-47142"):
        self.server = self.serve("--port", "0", "--model", model)
        tcp, udp = self.server.connect(), self.server.connect(UDP, self.server.ports[1])
        is_dmc = model.startswith("DMC")
        self.assertEqual(udp.ask(""), b":")
        tcp.do("EO0", "CW1", "")
        self.assertRegex(tcp.ask("\x12\x16"), rb"^(RIO47\d{3}|DMC\d{4}) Rev \d\.\d\w*\r\n:$")
        self.assertRegex(tcp.ask("MG_BN{Z10.0}"), rb"^ \d+\r\n:$")
        self.assertRegex(tcp.ask("ID"), rb"^[^:?]+\r\n:$")
        for question in "QP", "MG _CO":  # it copes with a refusal of either
            self.assertRegex(tcp.ask(question), rb"^\?$|\r\n:$")
            self.assertRegex(tcp.ask("TC1"), rb"^ ?\d+[^:?]*\r\n:$")
        if is_dmc:
            self.assertEqual(tcp.value("_TM"), 1000)
        udp.do("CFI", "DR,_WH")
        tcp.send(b"\n")  # which it sends now and then, and which gets no reply
        tcp.do("")
        return tcp, udp

    def download(self, tcp, text):
        tcp.do("ST")
        tcp.send(b"DL \r")
        tcp.send(text)
        tcp.send(b"\\")
        self.assertIn(tcp.receive(), (b":", b"::"))

    def test_a_download_replaces_a_running_program_whose_messages_come_by_udp(self):
        for model in "RIO-47142", "RIO-47100":
            tcp, udp = self.open(model)
            for word in b"first", b"second":
                text = b'#a\rMG"%s"\r#b\rWT100\rJP#b' % word
                self.download(tcp, text)
                self.assertEqual(tcp.ask("UL"), text.replace(b"\r", b"\r\n") + b"\r\n\x1a:")
                tcp.do("XQ")
                self.assertEqual(udp.receive(), bytes(byte | 0x80 for byte in word + b"\r\n"))

    def test_records_come_at_the_rate_that_it_asks_for(self):
        tcp, udp = self.open()
        self.assertRegex(tcp.ask("TM?"), rb"^\?$|\r\n:$")
        self.assertIn(b"RIO", tcp.ask("\x12\x16"))
        tcp.do("DR 4")
        records = [udp.receive() for _ in range(3)]
        self.assertEqual([len(record) for record in records], [56] * 3)
        samples = [int.from_bytes(record[4:6], "little") for record in records]
        self.assertEqual([(b - a) % 65536 for a, b in zip(samples, samples[1:])], [4, 4])

    def test_arrays_go_down_and_come_back(self):
        tcp, _ = self.open()
        tcp.do("DM a[3]")
        self.assertEqual(tcp.ask("LA"), b"a[3]\r\n:")
        tcp.send(b"QD a[],0,2\r1.5\r-2\r3\\")
        self.assertEqual(tcp.receive(), b":")
        self.assertEqual(tcp.ask("QU a[], 0, 2, 1"), b" 1.5000, -2.0000, 3.0000\x1a:")

    def test_closing_and_discovery_give_their_handles_back(self):
        _, udp = self.open()
        udp.send(b"IHS=>-1\r")
        until(lambda: len(self.server.open_handles()) == 1)
        seeker = self.server.connect(UDP, self.server.ports[1])
        seeker.send(b"\x12\x16\rIHS=>-1\r")
        self.assertIn(b"RIO47142", seeker.receive())
        until(lambda: len(self.server.open_handles()) == 1)

    def test_its_tls_hello_is_explained_once_and_is_not_taken_for_commands(self):
        server, hello = self.serve(), ssl.MemoryBIO()
        handshake = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT).wrap_bio(
            ssl.MemoryBIO(), hello, server_hostname="localhost")
        self.assertRaises(ssl.SSLWantReadError, handshake.do_handshake)
        opening = hello.read() + b"\rSB1\r"
        for _ in range(2):
            client = server.connect()
            client.send(opening)
            self.assertTrue(client.is_closed())
        self.assertRegex(server.stderr, r"^riovm: .*TLS.*`--direct`.*`--bind 127.0.0.2`.\n$")
        self.assertEqual(server.connect().value("@OUT[1]"), 0)

    def test_a_modbus_transaction_number_is_not_taken_for_that_hello(self):
        server = self.serve()
        master = server.connect(port=server.modbus_port)
        master.send(bytes.fromhex("1603 0000 0002 01 07"))
        self.assertEqual(master.receive()[:2], b"\x16\x03")


class DatagramTest(ServerTest):
    def test_a_long_reply_comes_in_pieces_and_its_ending_is_whole(self):
        server = self.serve()
        tcp, udp = server.connect(), server.connect(UDP)
        for last in range(20, 36):  # so that the reply's length passes through the limit
            tcp.download(" / ".join(["'" + "x" * 36] * 9 + ["'" + "y" * 18, "'" * last]))
            udp.send(b"UL\r")
            pieces = read_pieces(udp, b"\n\x1a:")
            self.assertEqual(b"".join(pieces), tcp.ask("UL"))
            self.assertLessEqual(max(map(len, pieces)), LARGEST_DATAGRAM)

    def test_no_piece_but_the_last_ends_like_a_reply(self):
        server = self.serve()
        tcp, udp = server.connect(), server.connect(UDP)
        tcp.download(" / ".join(["'" + ":?" * 19] * 50))
        udp.send(b"UL\r")
        endings = [piece[-1:] for piece in read_pieces(udp, b"\x1a:")]
        self.assertGreater(len(endings), 4)
        self.assertFalse({b":", b"?"} & set(endings[:-1]))

    def test_a_reply_of_many_bursts_arrives_whole_and_before_the_next(self):
        udp = self.serve("--model", "DMC-4143").connect(UDP)
        udp.do("DM a[5000]")
        udp.send(b"QU a[],0,4999,1\rMG7\r")
        self.assertEqual(b"".join(read_pieces(udp, b"\r\n:")),
                         b",".join([b" 0.0000"] * 5000) + b"\x1a: 7.0000\r\n:")


class SemicolonTest(ServerTest):
    def test_a_read_that_ends_in_one_is_answered_before_the_next_is_taken(self):
        server = self.serve()
        host, other = server.connect(), server.connect()
        for _ in range(5):
            host.send(b"a=1;MG2;")
            other.do("", "")  # by when the server has dealt with that read
            host.socket.setblocking(False)
            self.assertEqual(host.receive(), b": 2.0000\r\n:")

    def test_a_line_that_goes_on_still_gets_one_write(self):
        host = self.serve().connect()
        self.assertEqual(host.ask("MG1;MG2;MG3"), b" 1.0000\r\n: 2.0000\r\n: 3.0000\r\n:")


class TellingTest(ServerTest):
    def test_a_client_that_finds_no_handle_is_told_of_once(self):
        server = self.serve("--model", "RIO-47100")
        host = server.connect()
        for client in host, server.connect(), server.connect(UDP):
            client.do("")
        for _ in range(2):
            with socket.socket() as client, self.assertRaises(ConnectionResetError):
                client.connect((HOST, server.port))
                client.recv(1)
        self.assertRegex(server.stderr, (
            rf"\Ariovm: a TCP client at {HOST}:\d+ was turned away, since all 3 handles are in "
            r"use. TH lists them. UDP clients keep theirs until IHT=>-1 closes them.\n\Z"))
        host.do("IHT=>-1")
        server.connect().do("")
        server.connect(UDP).send(b"\r")
        until(lambda: "a UDP client" in server.stderr)

    def test_all_that_is_printed_of_a_client_is_printable(self):
        server = self.serve("--log")
        host = server.connect()
        for byte in sorted(set(range(1, 256)) - set(b"\r\n;")):
            for line in b"%cx", b"x=%c", b"XQ#%c":
                host.send(line % byte + b"\rMG7\r")
                host.read_until(b"7.0000\r\n:")
        self.assertIn("? 1: ", server.stderr)
        self.assertRegex(server.stderr, r"\A[ -~\n]*\Z")

    def test_a_message_keeps_its_letters_and_loses_its_controls(self):
        server = self.serve()
        server.connect().run("MG{^195},{^169},{^155},{^194},{^155}")
        self.assertEqual(server.line(), "\u00e9\\x9B\\xC2\\x9B\n")


class CrowdTest(ServerTest):
    def test_the_page_outlives_a_full_house_that_leaves_together(self):
        server = self.serve()
        crowd = [server.connect(port=server.http_port) for _ in range(64)]
        for client in crowd:
            client.send(b"GET /api/program HTTP/1.1\r\nHost: localhost\r\n\r\n")
            client.read_until(b"}")
        server.process.send_signal(signal.SIGSTOP)  # so that it finds them all gone at once
        time.sleep(0.1)
        for client in crowd:
            client.close()
        server.process.send_signal(signal.SIGCONT)
        time.sleep(0.1)
        self.assertEqual(server.api("state")["model"], "RIO-47142")


unittest.main()
