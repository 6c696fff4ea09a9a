"""ACCES RIOD24 pods on an RS-485 line, from chapter 3 of their manual."""
import re

from .wires import Device, PtyWire

BYTES = {"L": 0, "M": 8, "H": 16}


class Pod:
    def __init__(self, address=0, long_replies=True, names_itself=True):
        # The manual has it both ways for the length of `I`, and is garbled on the answer to `!`.
        self.address, self.long_replies, self.names_itself = address, long_replies, names_itself
        self.pulled_low = 0  # by the world outside
        self.eeprom_writes = 0
        self.first_latches = 0  # the manual does not say what they are at power-up
        self.restart()

    def restart(self):
        self.selected = self.address == 0
        self.latches, self.directions, self.falling = self.first_latches, 0, 0
        self.counters, self.waves, self.last = [0] * 24, {}, ""

    @property
    def driven(self):
        return self.latches & self.directions

    def pull(self, bit, low):
        if (self.pulled_low >> bit & 1) != low and (self.falling >> bit & 1) == low:
            self.counters[bit] = (self.counters[bit] + 1) % 65536
        self.pulled_low = self.pulled_low & ~(1 << bit) | low << bit

    def answer(self, line):
        if found := re.fullmatch("!([0-9A-F]{2})", line.upper()):
            self.selected = int(found[1], 16) == self.address
            return (f"{found[1]}N" if self.names_itself else "") if self.selected else None
        if not self.selected:
            return None
        if line.upper() != "N":
            self.last = self.obey(line.upper())
        return self.last

    def obey(self, line):
        pins = ~(self.driven | self.pulled_low) & 0xFFFFFF
        if line.startswith("H"):
            return (f"=Pod {self.address:02X}, RIOD-24 Rev B1 Firmware Ver:1.00 "
                    "ACCES I/O Products, Inc.")
        if line in ("V", "Y"):
            return "1.00" if line == "V" else "N"
        if line == "I":
            return "FF" * self.long_replies + f"{pins:06X}"
        if found := re.fullmatch("I([LMH])", line):
            return f"{pins >> BYTES[found[1]] & 0xFF:02X}"
        if found := re.fullmatch("([MO])([LMH])([0-9A-F]{2})", line):
            name, shift = "directions" if found[1] == "M" else "latches", BYTES[found[2]]
            setattr(self, name, getattr(self, name) & ~(0xFF << shift) | int(found[3], 16) << shift)
            return ""
        if re.fullmatch("O[0-9A-F]{6}", line):
            self.latches = int(line[1:], 16)
            return ""
        if re.match("S|BAUD=|A=|POD=|PROGRAM=", line):
            self.eeprom_writes += 1
            return ""
        if found := re.fullmatch("([IODCRF])([0-9A-F]{1,2})([-+]|,[0-9A-F]{2})?", line):
            return self.obey_bit(found[1], int(found[2], 16), found[3] or "", pins)
        return f"Error, Unrecognized Command: {line}"

    def obey_bit(self, letter, bit, rest, pins):
        if bit > 23:
            return "1"
        if (letter in "ODF") != bool(rest):
            return "3"
        if letter in "OF" and not self.directions >> bit & 1:
            return "4"
        if letter == "I":
            return str(pins >> bit & 1)
        if letter == "C":
            return f"{self.counters[bit]:04X}"
        if letter == "O":
            self.latches = self.latches & ~(1 << bit) | (rest == "+") << bit
        elif letter == "D":
            self.falling = self.falling & ~(1 << bit) | (rest == "-") << bit
        elif letter == "F":
            self.waves[bit] = int(rest[1:], 16)
        else:
            self.counters[bit] = 0
            self.waves.pop(bit, None)
        return ""


class Riod24(Device):
    name = "RIOD-24 Rev B1"

    def __init__(self, *pods):
        super().__init__()
        self.pods = pods or [Pod()]
        self.pod, self.commands = self.pods[0], []
        self.url = f"riod24://{PtyWire(self).address}"

    def attach(self, send):
        unread = b""

        def take(data):
            nonlocal unread
            *lines, unread = (unread + data).split(b"\r")
            for line in lines:
                write = re.fullmatch(rb"O(1[0-7])[-+]", line)
                way = self.stuck.get(int(write[1], 16) - 16) if write else None
                if self.busy or way == "refused" or (self.has_broken_part and line[:1] in b"IC"):
                    send(b"9\r")
                    continue
                if way == "ignored":
                    continue
                with self.lock:
                    before = self.pod.driven
                    self.commands.append(line.decode())
                    answers = [pod.answer(line.decode()) for pod in self.pods]
                    self.note_outputs(before >> 16, self.pod.driven >> 16)
                for answer in answers:
                    if answer is not None:
                        send(answer.encode() + b"\r")

        return take

    def damage(self, reply):
        return b"\0" + reply[1:]  # as a serial driver passes on a parity error

    def set_input(self, point, level):
        with self.lock:
            self.pod.pull(point, 1 - level)

    def output(self, point):
        return self.pod.driven >> 16 + point & 1

    def turn_on(self, point):
        self.pod.latches |= 1 << 16 + point
        self.pod.directions |= 0xFF << 16  # as an earlier run would have left them

    def reset(self):
        with self.lock:
            self.pod.restart()
