"""Sockets and pseudo-terminals on this machine, and the ways in which they can be made to fail."""
import collections
import contextlib
import ctypes
import os
import select
import socket
import struct
import threading
import time
import tty

HOST = "127.0.0.1"
LATE = 0.4  # seconds; past the time-out that the contract gives each driver
SO_ATTACH_FILTER, SO_DETACH_FILTER = 26, 27
DROP_EVERY_PACKET = ctypes.create_string_buffer(struct.pack("HBBI", 0x06, 0, 0, 0))  # BPF's `ret 0`


def spawn(work, *arguments):
    def quietly():
        with contextlib.suppress(OSError, ValueError):  # its socket was closed under it
            work(*arguments)

    thread = threading.Thread(target=quietly, daemon=True)
    thread.start()
    return thread


def hang_up(connection):
    with contextlib.suppress(OSError):
        connection.shutdown(socket.SHUT_RDWR)


class Device:
    """What the contract needs of every emulator. Points are those of the default map."""

    settings = "timeout=300&retries=3"
    has_analog = has_watchdog = False
    can_be_busy = True
    naming_of_outputs = ""  # settings without which --safe-outputs off would spare some

    def __init__(self):
        self.lock = threading.RLock()
        self.faults = collections.deque()  # for the next replies; None leaves one alone
        self.unplugged = False
        self.busy = False  # it answers that it cannot do anything now
        self.stuck = {}  # for some outputs, whether a write to them is "refused" or "ignored"
        self.has_broken_part = False  # some of its inputs have failed, and none of its outputs
        self.history = []  # (point, level) for each change of a digital output
        self.environment = {}
        self.wires = []

    def deliver(self, reply, send):
        with self.lock:
            fault = self.faults.popleft() if self.faults else None
        if self.unplugged or fault == "drop":
            return
        if fault == "delay":
            time.sleep(LATE)
        send(self.damage(reply) if fault == "corrupt" else reply)
        if fault == "repeat":
            send(reply)

    def damage(self, reply):
        return bytes([reply[0] ^ 0x55]) + reply[1:]

    def unplug(self):
        self.unplugged = True

    def plug_in(self):
        self.unplugged = False

    def sever(self):
        """Like unplug, but over TCP the sender's kernel goes on trying to deliver what is lost."""
        if not [wire.drop_packets(True) for wire in self.wires if isinstance(wire, TcpWire)]:
            self.unplug()

    def rejoin(self):
        for wire in self.wires:
            if isinstance(wire, TcpWire):
                wire.drop_packets(False)
        self.plug_in()

    def break_part(self):
        self.has_broken_part = True

    def mend_part(self):
        self.has_broken_part = False

    def obstacle(self, before, after):
        """For a device that takes its outputs as one word: what `stuck` says of this change."""
        return next((way for n, way in list(self.stuck.items()) if (before ^ after) >> n & 1), None)

    def note_outputs(self, before, after):
        self.history += [(n, after >> n & 1) for n in range(64) if (before ^ after) >> n & 1]

    def close(self):
        for wire in self.wires:
            wire.close()


class TcpWire:
    """Gives each connection to `device.attach(send)`, which returns what takes its bytes."""

    def __init__(self, device):
        self.device, self.connections = device, []
        self.listener = socket.create_server((HOST, 0))
        self.address = f"{HOST}:{self.listener.getsockname()[1]}"
        device.wires.append(self)
        spawn(self.accept)

    def accept(self):
        while True:
            connection, _ = self.listener.accept()
            connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            # This clears away a connection whose end was lost while packets were dropped.
            connection.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
            for option in socket.TCP_KEEPIDLE, socket.TCP_KEEPINTVL:
                connection.setsockopt(socket.IPPROTO_TCP, option, 1)
            self.connections.append(connection)
            spawn(self.serve, connection)

    def serve(self, connection):
        with connection:
            take = self.device.attach(lambda reply: self.device.deliver(reply, connection.sendall))
            try:
                while data := connection.recv(4096):
                    if not self.device.unplugged:
                        take(data)
            finally:
                take(b"")

    def drop_packets(self, drops):
        program = struct.pack("HP", 1, ctypes.addressof(DROP_EVERY_PACKET))
        option = SO_ATTACH_FILTER if drops else SO_DETACH_FILTER
        for _ in range(2):  # a connection that is being accepted has the listener's old filter
            for each in [self.listener, *self.connections]:
                with contextlib.suppress(OSError):  # it is closed, or has no filter
                    each.setsockopt(socket.SOL_SOCKET, option, program)
            time.sleep(0.01)

    def drop_connections(self):
        while self.connections:
            hang_up(self.connections.pop())

    def close(self):
        hang_up(self.listener)
        self.listener.close()
        self.drop_connections()


class PtyWire:
    def __init__(self, device):
        self.device, self.closed = device, False
        self.master, self.slave = os.openpty()
        tty.setraw(self.slave)
        self.address = os.ttyname(self.slave)
        device.wires.append(self)
        self.thread = spawn(self.serve)

    def write(self, data):
        if not self.closed:
            os.write(self.master, data)

    def serve(self):
        take = self.device.attach(lambda reply: self.device.deliver(reply, self.write))
        while not self.closed:
            if select.select([self.master], [], [], 0.05)[0]:
                data = os.read(self.master, 4096)
                if not self.device.unplugged:
                    take(data)
        take(b"")

    def drop_connections(self):
        pass

    def close(self):
        self.closed = True
        self.thread.join()
        os.close(self.master)
        os.close(self.slave)


class UdpWire:
    """Neighbouring ports, whose datagrams go to `device.answer(index, request)`."""

    def __init__(self, device, count):
        self.device, self.closed = device, False
        for _ in range(100):
            self.sockets = [socket.socket(type=socket.SOCK_DGRAM) for _ in range(count)]
            try:
                self.sockets[0].bind((HOST, 0))
                first = self.sockets[0].getsockname()[1]
                for index in range(1, count):
                    self.sockets[index].bind((HOST, first + index))
                break
            except (OSError, OverflowError):
                for each in self.sockets:
                    each.close()
        self.address = f"{HOST}:{first}"
        device.wires.append(self)
        self.thread = spawn(self.serve)

    def serve(self):
        while not self.closed:
            for ready in select.select(self.sockets, [], [], 0.05)[0]:
                request, peer = ready.recvfrom(2048)
                if self.device.unplugged:
                    continue
                with self.device.lock:
                    reply = self.device.answer(self.sockets.index(ready), request)
                if reply is not None:
                    self.device.deliver(reply, lambda data: ready.sendto(data, peer))

    def close(self):
        self.closed = True
        self.thread.join()
        for each in self.sockets:
            each.close()


def relay(port, send):
    """Stands a wire in front of a real server, so that its replies can be made to fail too."""
    upstream = socket.create_connection((HOST, port))
    upstream.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)

    def pump():
        with upstream:
            while data := upstream.recv(4096):
                send(data)

    spawn(pump)
    return lambda data: upstream.sendall(data) if data else hang_up(upstream)
