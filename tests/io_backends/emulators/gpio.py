"""A GPIO character device, from <linux/gpio.h>, and an IIO folder. tests/gpio_shim reaches it."""
import contextlib
import errno
import os
import select
import socket
import struct
import tempfile
from pathlib import Path

from .wires import Device, hang_up, spawn

USED, INPUT, OUTPUT, RISING, FALLING, PULL_UP = 1, 4, 8, 0x10, 0x20, 0x100
CHIP_INFO, LINE_INFO, GET_LINE, SET_CONFIG, GET_VALUES, SET_VALUES = 0x01, 0x05, 0x07, 0x0D, 0x0E, 0x0F
OUTPUT_VALUES, DEBOUNCE = 2, 3


class Line:
    def __init__(self):
        self.flags, self.outside, self.driven, self.consumer = INPUT, 1, 0, b""
        self.request, self.seqno, self.debounce = None, 0, 0

    @property
    def level(self):
        return self.driven if self.flags & OUTPUT else self.outside


class Gpio(Device):
    name = "gpiochip9 [emulated], 24 lines"
    has_analog = True

    def __init__(self):
        super().__init__()
        self.folder = tempfile.TemporaryDirectory()
        root = Path(self.folder.name)
        self.lines, self.requests, self.seqno = [Line() for _ in range(24)], {}, 0
        (root / "chip").touch()
        self.url, self.iio = f"gpio://{root}/chip", root / "iio"
        self.settings = f"{Device.settings}&iio={self.iio}"
        self.has_interrupts = True
        self.iio.mkdir()
        for name, value in {"in_voltage0_raw": 100, "in_voltage1_raw": 100, "in_voltage_scale": 0.5,
                            "in_voltage_offset": -100, "out_voltage0_raw": 0, "out_voltage1_raw": 0,
                            "out_voltage0_scale": 2, "out_voltage1_scale": 1.25}.items():
            (self.iio / name).write_text(f"{value}\n")
        self.listener = socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET)
        self.listener.bind(str(root / "socket"))
        self.listener.listen()
        self.environment = {
            "GPIO_EMULATOR": str(root / "socket"),
            "LD_PRELOAD": str(Path(os.environ["RIOVM"]).with_name("gpio_shim.so")),
            "ASAN_OPTIONS": os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0"}
        spawn(self.serve)

    def close(self):
        hang_up(self.listener)
        self.listener.close()
        self.unplug()
        self.folder.cleanup()

    def serve(self):
        while True:
            connection, _ = self.listener.accept()
            message = connection.recv(1024)
            if len(message) < 24:
                connection.close()
                continue
            number, file, own = struct.unpack_from("=3Q", message)
            with self.lock, contextlib.suppress(BrokenPipeError):
                self.release_closed()
                argument, before = bytearray(message[24:]), self.outputs()
                error = self.ioctl(number & 0xFF, file, argument, own, connection)
                self.note_outputs(before, self.outputs())
                connection.send(struct.pack("=i", error) + argument)
            if own not in self.requests:
                connection.close()

    def release_closed(self, every=False):
        for key, (connection, lines) in list(self.requests.items()):
            if every or select.select([connection], [], [], 0)[0]:
                connection.close()
                del self.requests[key]
                for line in lines:
                    line.request, line.flags = None, line.flags & (INPUT | OUTPUT)

    def ioctl(self, number, file, argument, own, connection):
        if self.unplugged or (number >= SET_CONFIG and file not in self.requests):
            return errno.ENODEV
        if number >= SET_CONFIG and (self.busy or (number != GET_VALUES and self.is_stuck(file))):
            return errno.EIO
        if number == CHIP_INFO:
            struct.pack_into("=32s32sI", argument, 0, b"gpiochip9", b"emulated", len(self.lines))
        elif number == LINE_INFO:
            line = self.lines[struct.unpack_from("=I", argument, 64)[0]]
            struct.pack_into("=32s", argument, 32, line.consumer)
            struct.pack_into("=Q", argument, 72, line.flags)
        elif number == GET_LINE:
            return self.request(argument, own, connection)
        elif number == SET_CONFIG:
            return self.configure(self.requests[file][1], argument)
        elif number in (GET_VALUES, SET_VALUES):
            return self.values(self.requests[file][1], argument, number == SET_VALUES)
        else:
            return errno.EINVAL
        return 0

    def is_stuck(self, file):
        return self.lines.index(self.requests[file][1][0]) - 8 in self.stuck

    def request(self, argument, own, connection):
        (count,) = struct.unpack_from("=I", argument, 560)
        offsets = struct.unpack_from(f"={count}I", argument)
        if not count or max(offsets) >= len(self.lines) or any(argument[568:588]):
            return errno.EINVAL
        lines = [self.lines[offset] for offset in offsets]
        if len(set(offsets)) < count or any(line.flags & USED for line in lines):
            return errno.EBUSY
        if error := self.configure(lines, argument[288:560]):
            return error
        self.requests[own] = (connection, lines)
        for line in lines:
            line.request, line.seqno, line.consumer = connection, 0, argument[256:288]
        return 0

    def configure(self, lines, config):
        flags, count = struct.unpack_from("=QI", config)
        if (flags & INPUT and flags & OUTPUT) or (flags & (RISING | FALLING) and not flags & INPUT):
            return errno.EINVAL
        if (flags & (RISING | FALLING) or (flags & INPUT and count)) and not self.has_interrupts:
            return errno.ENXIO
        attributes = [struct.unpack_from("=I4xQQ", config, 32 + 24 * n) for n in range(count)]
        for index, line in enumerate(lines):
            given = {kind: value for kind, value, mask in attributes if mask >> index & 1}
            if flags & OUTPUT:
                line.driven = given.get(OUTPUT_VALUES, 0) >> index & 1
            line.debounce = given.get(DEBOUNCE, 0)
            line.flags = USED | (flags if flags & (INPUT | OUTPUT) else line.flags)
        return 0

    def values(self, lines, argument, setting):
        bits, mask = struct.unpack("=QQ", argument)
        chosen = [(index, line) for index, line in enumerate(lines) if mask >> index & 1]
        if setting and not all(line.flags & OUTPUT for _, line in chosen):
            return errno.EPERM
        for index, line in chosen if setting else []:
            line.driven = bits >> index & 1
        struct.pack_into("=Q", argument, 0, sum(line.level << index for index, line in chosen))
        return 0 if chosen else errno.EINVAL

    def set_input(self, offset, level):
        with self.lock:
            line = self.lines[offset]
            changed, line.outside = line.outside != level, level
            if not (changed and line.request and line.flags & (RISING if level else FALLING)):
                return
            self.send_event(offset, level)

    def send_event(self, offset, level, nanoseconds=0):
        with self.lock:
            line = self.lines[offset]
            self.seqno, line.seqno = self.seqno + 1, line.seqno + 1
            event = struct.pack("=Q4I24x", nanoseconds, 1 if level else 2, offset, self.seqno, line.seqno)
            with contextlib.suppress(OSError):  # its buffer is full, or it has been closed
                self.deliver(event, lambda data: line.request.send(data, socket.MSG_DONTWAIT))

    def damage(self, event):
        return event[:12] + b"\xff" * 4 + event[16:]

    def unplug(self):
        with self.lock:
            super().unplug()
            self.release_closed(every=True)

    def break_part(self):
        (self.iio / "in_voltage1_raw").rename(self.iio / "away")

    def mend_part(self):
        (self.iio / "away").rename(self.iio / "in_voltage1_raw")

    def outputs(self):
        return sum(self.output(point) << point for point in range(8))

    def output(self, point):
        line = self.lines[8 + point]
        return line.driven if line.flags & OUTPUT else 0

    def turn_on(self, point):
        self.lines[8 + point].flags, self.lines[8 + point].driven = OUTPUT, 1

    def set_analog(self, point, volts):
        (self.iio / "next").write_text(f"{round(volts * 2000) + 100}\n")
        (self.iio / "next").replace(self.iio / f"in_voltage{point}_raw")

    def analog_output(self, point):
        raw = (self.iio / f"out_voltage{point}_raw").read_text()
        return int(raw or 0) * (0.002, 0.00125)[point]

    def reset(self):
        with self.lock:
            self.release_closed(every=True)
            for line in self.lines:
                line.flags = INPUT
