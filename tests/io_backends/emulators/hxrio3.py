"""Hitachi HX-RIO3 modules behind a Modbus TCP coupler. The serial slice is from its manual."""
import struct
import time

from .wires import Device, TcpWire

IR, TR, RA, RBO, RE, TPR = 0x01, 0x02, 0x04, 0x08, 0x10, 0x80


class Slice:
    def __init__(self, number, inputs=0, outputs=0):
        self.number, self.parameters = number, 0
        self.inputs, self.outputs = bytearray(inputs), bytearray(outputs)

    def restart(self):
        self.outputs[:] = bytes(len(self.outputs))

    def cycle(self):
        pass


class SerialSlice(Slice):
    """It acts on each request a few cycles late, so that a host has to wait for it."""

    def __init__(self, number=0x5211, size=16, stores=False, lag=2):
        super().__init__(number, size, size)
        self.parameters, self.lag = stores << 7 | 4, lag
        self.sent, self.images = b"", []
        self.restart()

    def restart(self):
        super().restart()
        self.inputs[:] = bytes(len(self.inputs))
        self.received, self.stored, self.overrun, self.waited = b"", b"", False, 0

    def receive(self, data):
        self.overrun |= len(self.received + data) > 1024
        self.received = (self.received + data)[-1024:]

    def cycle(self):
        control, status = self.outputs[0], self.inputs[0]
        asked = (control ^ status) & (IR | TR | RA | TPR)
        self.waited = self.waited + 1 if asked else 0
        if self.waited > self.lag:
            self.images.append(bytes(self.outputs))
            self.act(asked, control)
            status, self.waited = control & (IR | TR | RA | TPR), 0
        self.inputs[0] = status & ~(RE | RBO) | RE * bool(self.received) | RBO * self.overrun

    def act(self, asked, control):
        room = len(self.inputs) - 2
        if asked & control & IR:
            self.received, self.overrun = b"", False
        if asked & TR:
            assert self.outputs[1] <= room
            self.stored += self.outputs[2:2 + self.outputs[1]]
        if asked & TPR or not self.parameters & 0x80:
            self.sent, self.stored = self.sent + self.stored, b""
        if asked & RA:
            data, self.received = self.received[:room], self.received[room:]
            self.inputs[1:] = bytes([len(data)]) + data.ljust(room, b"\0")


class HxRio3(Device):
    name = "RIO3-XDP8"
    has_watchdog = True

    def __init__(self, *more):
        super().__init__()
        self.input_slice, self.output_slice = Slice(0x1238, inputs=1), Slice(0x2328, outputs=1)
        self.slices = [self.input_slice, self.output_slice, *more]
        self.watchdog, self.health, self.heard, self.expiries = 0, 0, time.monotonic(), 0
        self.wire = TcpWire(self)
        self.url = f"hxrio3://{self.wire.address}"

    def attach(self, send):
        def take(frame):
            if len(frame) > 7:
                with self.lock:
                    body = self.obey(frame[7], frame[8:])
                if body:
                    send(frame[:4] + struct.pack(">HB", len(body) + 1, frame[6]) + body)

        return take

    def obey(self, function, data):
        if 0 < self.watchdog / 10 < time.monotonic() - self.heard:
            self.health, self.expiries = self.health | 0x8000, self.expiries + 1
            for each in self.slices:
                each.outputs[:] = bytes(len(each.outputs))
        self.heard = time.monotonic()
        for each in self.slices:
            each.cycle()
        address, count = struct.unpack(">HH", data[:4])
        way = function == 16 and address == 0x800 and self.obstacle(self.output_slice.outputs[0], data[6])
        if self.busy or way:
            return None if way == "ignored" else bytes([function | 0x80, 6 if self.busy else 4])
        try:
            if function in (3, 4):
                return struct.pack(f">BB{count}H", function, 2 * count, *self.read(address, count))
            if function in (6, 16):
                self.write(address, [count] if function == 6 else struct.unpack(f">{count}H", data[5:]))
                return bytes([function]) + data[:4]
            return bytes([function | 0x80, 1])
        except LookupError:
            return bytes([function | 0x80, 2])

    def image(self, side):
        packed = b"".join(getattr(each, side) for each in self.slices)
        return bytearray(packed + bytes(len(packed) % 2))

    def read(self, address, count):
        if address < 0x1000:
            image = self.image("outputs" if address >= 0x800 else "inputs")
            start = address % 0x800 * 2
            return [image[at] | image[at + 1] << 8 for at in range(start, start + 2 * count, 2)]
        if count != 1:
            raise LookupError
        if address < 0x2000:
            return [{0x1020: self.watchdog, 0x1119: self.health}[address]]
        index, item = divmod(address - 0x2000, 0x20)
        chosen = self.slices[index]
        items = {0x0E: chosen.number, 0x11: chosen.parameters}
        for side, base, place, size in ("inputs", 0, 2, 8), ("outputs", 0x800, 4, 9):
            if length := len(getattr(chosen, side)):
                at = sum(len(getattr(each, side)) for each in self.slices[:index])
                items.update({place: base + at // 2, place + 1: at % 2 * 8, size: 8 * length})
        return [items[item]]

    def write(self, address, words):
        if address == 0x1020:
            self.watchdog, self.health = words[0], self.health & 0xFF
            return
        image, start = self.image("outputs"), (address - 0x800) * 2
        if not 0 <= start <= len(image) - 2 * len(words):
            raise LookupError
        image[start:start + 2 * len(words)] = struct.pack(f"<{len(words)}H", *words)
        before = self.output_slice.outputs[0]
        for each in self.slices:
            each.outputs[:], image = image[:len(each.outputs)], image[len(each.outputs):]
        self.note_outputs(before, self.output_slice.outputs[0])

    @property
    def watchdog_is_armed(self):
        return self.watchdog > 0

    def pull(self, chosen, leaves_gap=False):
        """Its manual does not say whether the coupler then numbers the other slots anew."""
        with self.lock:
            self.whole_rack, at = list(self.slices), self.slices.index(chosen)
            self.slices[at:at + 1] = [Slice(0)] * leaves_gap
            self.health |= 2

    def break_part(self):
        self.pull(self.input_slice)

    def mend_part(self):
        with self.lock:
            self.slices, self.health = self.whole_rack, self.health & 0xFF00

    def set_input(self, point, level):
        image = self.input_slice.inputs
        image[0] = image[0] & ~(1 << point) | (1 - level) << point  # a RIO's 0 is current flowing

    def output(self, point):
        return self.output_slice.outputs[0] >> point & 1

    def turn_on(self, point):
        self.output_slice.outputs[0] |= 1 << point

    def reset(self):
        with self.lock:
            self.wire.drop_connections()
            for each in self.slices:
                each.restart()
