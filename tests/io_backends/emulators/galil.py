"""A `riovm serve`, behind a wire that can be made to fail."""
import os
import re
import select
import tempfile
import threading

from serving import Server

from .wires import Device, PtyWire, TcpWire, relay, spawn


class Galil(Device):
    name = "RIO-47142, firmware RIO47142"
    has_analog, can_be_busy = True, False
    scheme, wire_type = "galil", TcpWire

    def __init__(self, *arguments):
        super().__init__()
        self.server, self.levels = Server(*arguments), 0
        self.wire = self.wire_type(self)
        self.url = f"{self.scheme}://{self.wire.address}"

    def close(self):
        super().close()
        self.server.stop()

    def connect(self, send):
        return relay(self.server.port, send)

    def attach(self, send):
        pass_on = self.connect(send)

        def take(data):
            write = re.fullmatch(rb"[SC]B(\d+)\r", data)
            way = self.stuck.get(int(write[1])) if write else None
            if way == "refused":
                return send(b"?")
            if way == "ignored" or (self.has_broken_part and data == b"QR\r"):
                return None
            for verb, point in re.findall(rb"([SC])B(\d+)\r", data):
                before = self.levels
                self.levels = before & ~(1 << int(point)) | (verb == b"S") << int(point)
                self.note_outputs(before, self.levels)
            pass_on(data)

        return take

    def command(self, line):
        return self.server.api("command", {"command": line})["reply"]

    def point(self, name):
        return self.server.api("state")["points"][name]

    def set_input(self, point, level):
        self.server.drive(**{f"DI{point}": level})

    def output(self, point):
        return self.point(f"DO{point}")

    def turn_on(self, point):
        self.levels |= 1 << point
        self.command(f"SB{point}")

    def set_analog(self, point, volts):
        self.server.drive(**{f"AI{point}": volts})

    def analog_output(self, point):
        return self.point(f"AO{point}")

    def reset(self):
        self.levels = 0
        self.command("RS")
        self.wire.drop_connections()


class GalilSerial(Galil):
    scheme, wire_type = "galil+serial", PtyWire
    settings = Galil.settings + "&period=10"

    def __init__(self, *arguments):
        self.folder = tempfile.TemporaryDirectory()
        self.link = self.folder.name + "/rio"
        super().__init__("--pty", self.link, *arguments)

    def close(self):
        super().close()
        self.folder.cleanup()

    def connect(self, send):
        port, over = os.open(self.link, os.O_RDWR | os.O_NOCTTY), threading.Event()

        def pump():
            while not over.is_set():
                if select.select([port], [], [], 0.05)[0]:
                    send(os.read(port, 4096))
            os.close(port)

        spawn(pump)
        return lambda data: os.write(port, data) if data else over.set()
