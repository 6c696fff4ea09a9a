"""A Sensoray 2601 gateway with its COM ports and modules, from the 2600 family's manual."""
import struct
import time

from .wires import Device, UdpWire

RST, CERR = 0x80, 0x40


class Module:
    """`actions` maps an opcode to how many bytes follow it, and the method that takes them."""

    longest_request = longest_reply = 254
    actions = {}

    def __init__(self):
        self.restart()

    def restart(self):
        self.status = RST

    def action(self, opcode):
        common = {0xF2: (1, "reset_flags"), 0xF5: (0, "product"), 0xF6: (0, "version"),
                  0xFF: (0, "nothing")}
        count, name = {**common, **self.actions}[opcode]
        return count, getattr(self, name)

    def obey(self, port, actions):
        """The reply block, which is empty if the module would not send one."""
        status, data = self.status, b""
        try:
            if len(actions) + 2 > self.longest_request:
                raise IndexError
            while actions:
                count, method = self.action(actions[0])
                data += method(*actions[1:1 + count]) or b""
                actions = actions[1 + count:]
        except (KeyError, IndexError, TypeError):
            self.status |= CERR
            return b""
        assert len(data) + 3 <= self.longest_reply
        return bytes([port, len(data) + 3, status]) + data

    def reset_flags(self, mask):
        assert not mask & 0x20, "HRST belongs to the gateway"
        self.status &= ~mask

    def product(self):
        return self.model.to_bytes(2, "big")

    def version(self):
        return b"\x01\x02"

    def nothing(self):
        pass


class Digital(Module):
    SHAPES = {2610: (6, 4, 18, 10), 2650: (1, 0, 13, 11), 2652: (1, 0, 13, 11), 2653: (2, 0, 14, 11)}

    def __init__(self, model):
        self.model, self.pulled_low = model, 0
        self.size, first, self.longest_request, self.longest_reply = self.SHAPES[model]
        self.actions = {first: (0, "get_inputs"), first + 1: (0, "get_outputs"),
                        first + 2: (self.size, "set_outputs")}
        super().__init__()

    def restart(self):
        super().restart()
        self.outputs = 0

    def get_inputs(self):
        return (self.outputs | self.pulled_low).to_bytes(self.size, "little")

    def get_outputs(self):
        return self.outputs.to_bytes(self.size, "little")

    def set_outputs(self, *image):
        if len(image) != self.size:
            raise IndexError
        self.outputs = int.from_bytes(image, "little")


class Analog(Module):
    """A 2608. With `flawed`, its converters are off, and its EEPROM says by how much."""

    model, longest_request, longest_reply = 2608, 20, 38
    actions = {0: (3, "set_output"), 1: (1, "get_output"), 2: (2, "set_ranges"),
               4: (0, "snapshots"), 0x0B: (0, "internals"), 0x0D: (1, "read_eeprom")}

    def __init__(self, flawed=False):
        self.volts = [0.0] * 16
        self.gain, self.offset = (0.98, 40) if flawed else (1, 0)
        self.eeprom = bytearray([0xFF] * 256)
        if flawed:
            self.eeprom[:84] = (struct.pack("<B11xII", 4, 10_000_000, 100_000) +
                                struct.pack("<hI", -41, 1_020_408) * 8).ljust(84, b"\0")
            self.eeprom[84] = sum(self.eeprom[:84]) % 256
        super().__init__()

    def restart(self):
        super().restart()
        self.codes = [0] * 4

    def digitize(self, volts):
        counts = round(volts / 305.1758e-6 * self.gain + self.offset)
        return struct.pack("<h", max(-32768, min(32767, counts)))

    def output_volts(self, channel):
        return (self.codes[channel] * self.gain + self.offset) * 10 / 32767

    def set_output(self, channel, low, high):
        (self.codes[channel],) = struct.unpack("<h", bytes([low, high]))

    def get_output(self, channel):
        return struct.pack("<h", self.codes[channel])

    def set_ranges(self, low, high):
        assert low == high == 0

    def snapshots(self):
        return b"".join(map(self.digitize, self.volts))

    def internals(self):
        return (self.digitize(10) + self.digitize(0)) * 2 + bytes(16)

    def read_eeprom(self, address):
        return self.eeprom[address:address + 1]


class Bridges(Module):
    model, longest_request, longest_reply = 2612, 20, 26
    actions = {0: (5, "set_mode"), 1: (0, "get_inputs"), 2: (1, "set_voltages")}

    def __init__(self):
        self.ratios = [0.0] * 4  # of the input to the reference
        super().__init__()

    def restart(self):
        super().restart()
        self.excitations, self.modes = [1.25] * 4, [None] * 4

    def set_mode(self, channel, *mode):
        self.modes[channel] = int.from_bytes(mode, "little")

    def set_voltages(self, fields):
        self.excitations = [(1.25, 2, 3, 5)[fields >> 2 * n & 3] for n in range(4)]

    def get_inputs(self):
        # Bit 29 is high for a positive input, and bit 28 joins it at half the reference.
        return struct.pack("<4I4x", *(2**29 + round(ratio * 2 * 2**28) for ratio in self.ratios))


class Counter:
    def __init__(self):
        self.mode = self.core = self.latch = 0
        self.preloads = [0, 0]

    def trigger(self, flags):
        if flags & 1:
            self.core = self.preloads[0]
        if flags & 2:
            self.latch = self.core

    def set_mode(self, low, high):
        self.mode, self.core = high << 8 | low, 0

    def set_preload_0(self, *counts):
        self.preloads[0] = int.from_bytes(counts, "little")

    def set_preload_1(self, *counts):
        self.preloads[1] = int.from_bytes(counts, "little")

    def get_counts(self):
        return self.latch.to_bytes(4, "little")

    def count(self, steps):
        if self.mode & 0x8000:
            self.core = (self.core + steps) % 2**32


class Counters(Module):
    model, longest_request, longest_reply = 2620, 20, 20

    def restart(self):
        super().restart()
        self.channels = [Counter() for _ in range(4)]

    def action(self, opcode):
        if opcode >= 0x40:
            return super().action(opcode)
        count, name = {0: (1, "trigger"), 1: (2, "set_mode"), 3: (4, "set_preload_0"),
                       4: (4, "set_preload_1"), 5: (0, "get_counts")}[opcode & 15]
        return count, getattr(self.channels[opcode >> 4], name)


class Gateway(Module):
    model = 2601
    actions = {0: (0, "links"), 0xF3: (1, "set_watchdog")}

    def __init__(self, modules):
        self.modules = modules
        super().__init__()

    def restart(self):
        super().restart()
        self.watchdog = 10.0

    def links(self):
        return sum(1 << port for port in self.modules).to_bytes(2, "big")

    def set_watchdog(self, tenths):
        self.watchdog = tenths / 10


class ComPort:
    def __init__(self):
        self.sent = b""
        self.busy = 0  # how many more times a Send will not fit
        self.restart()

    def restart(self):
        self.is_open, self.mode, self.received = False, None, b""

    def obey(self, opcode, data):
        accepted, answer = self.is_open != (opcode in (0, 4)), b""
        if opcode == 1 and self.busy:
            self.busy, accepted = self.busy - 1, False
        if opcode == 8:
            answer = bytes(2)
        if accepted and opcode == 0:
            self.mode = data
        elif accepted and opcode == 1:
            self.sent += data
        elif accepted and opcode == 2:
            most = int.from_bytes(data, "little")
            answer, self.received = self.received[:most], self.received[most:]
        elif accepted and opcode in (4, 5):
            self.is_open, self.received = opcode == 4, b""
        return bytes([(not accepted) << 7 | self.is_open]) + answer


class S2600(Device):
    name = "Sensoray 2601"
    has_analog = has_watchdog = True

    def __init__(self, modules=None):
        super().__init__()
        self.modules = {0: Digital(2610), 1: Analog()} if modules is None else modules
        self.gateway, self.coms = Gateway(self.modules), [ComPort() for _ in range(4)]
        self.cache, self.requests, self.dead_coms = {}, [], set()
        self.heard, self.watchdog_resets = None, 0
        self.lost_blocks = 0  # how many of the modules' next blocks are damaged on their own link
        self.url = f"s2600://{UdpWire(self, 5).address}"

    def answer(self, index, request):
        sequence = request[0] >> 4 & 7
        if index in self.dead_coms:
            return None
        if index == 0:
            self.check_watchdog()
            self.heard = time.monotonic()
        if 1 <= sequence <= 6 and self.cache.get(index, [0])[0] == sequence:
            return self.cache[index][1]
        request = bytes([request[0] | 0x70 if request[0] & 0x80 else request[0] & 0x0F]) + request[1:]
        self.requests.append(request)
        if index == 0 and request[3:6] == b"\x00\x09\x06":  # a 2610's outputs, on port 0
            way = self.obstacle(self.outputs(), int.from_bytes(request[6:], "little") >> 24)
            if way == "ignored":
                return None
            request = request[:3] if way else request
        reply = self.coms[index - 1].obey(request[0], request[1:]) if index else self.route(request)
        if reply and 1 <= sequence <= 6:
            reply = bytes([reply[0] & 0x8F | sequence << 4]) + reply[1:]
            self.cache[index] = (sequence, reply)
        return reply

    def route(self, request):
        before, reply = self.outputs(), b""
        while request:
            if len(request) < 2 or not 2 <= request[1] <= len(request):
                return None
            port, actions, request = request[0], request[2:request[1]], request[request[1]:]
            if port != 0xFF and self.lost_blocks:
                self.lost_blocks -= 1
            elif port != 0xFF and self.busy:
                pass
            elif module := self.gateway if port == 0xFF else self.modules.get(port):
                reply += module.obey(port, actions)
        self.note_outputs(before, self.outputs())
        return reply

    def check_watchdog(self):
        if self.heard and 0 < self.gateway.watchdog < time.monotonic() - self.heard:
            self.watchdog_resets += 1
            self.reset()

    @property
    def watchdog_is_armed(self):
        return self.gateway.watchdog > 0

    def break_part(self):
        with self.lock:
            self.pulled = self.modules.pop(1)

    def mend_part(self):
        with self.lock:
            self.pulled.restart()
            self.modules[1] = self.pulled

    def damage(self, reply):
        # UDP's checksum guards the data, so it is the framing that a driver has to check.
        return reply[:1] + b"\xfe" + reply[2:] if reply[0] & 0x8F == 0x8F else b""

    def outputs(self):
        return getattr(self.modules.get(0), "outputs", 0) >> 24

    def set_input(self, point, level):
        module = self.modules[0]
        module.pulled_low = module.pulled_low & ~(1 << point) | (1 - level) << point

    def output(self, point):
        return self.outputs() >> point & 1

    def turn_on(self, point):
        self.modules[0].outputs |= 1 << 24 + point

    def set_analog(self, point, volts):
        self.modules[1].volts[point] = volts

    def analog_output(self, point):
        return self.modules[1].output_volts(point)

    def reset(self):
        with self.lock:
            self.cache.clear()
            for part in [self.gateway, *self.modules.values(), *self.coms]:
                part.restart()
