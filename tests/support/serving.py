"""Starts `riovm serve` on ports that are free, and talks to it over loopback."""

import http.client
import json
import os
import re
import socket
import subprocess
import tempfile
import time

from command import RIOVM, CommandTest

HOST = "127.0.0.1"
PATIENCE = 30


def until(condition, what="a condition"):
    """Gives the first true result."""
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        if time.monotonic() > deadline:
            raise AssertionError(f"gave up waiting for {what}")
        time.sleep(0.005)
    return result


class Client:
    """A connection to the command port, or to any other that is given."""

    def __init__(self, port, kind=socket.SOCK_STREAM, host=HOST, source=HOST):
        self.socket = socket.socket(type=kind)
        self.socket.settimeout(PATIENCE)
        if kind == socket.SOCK_STREAM:
            self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.socket.bind((source, 0))
        self.socket.connect((host, port))
        self.port = self.socket.getsockname()[1]
        self.send, self.close = self.socket.sendall, self.socket.close

    def receive(self):
        return self.socket.recv(65536)

    def read_until(self, *endings):
        data = b""
        while not data.endswith(endings):
            piece = self.receive()
            assert piece, f"the connection was closed after {data!r}"
            data += piece
        return data

    def ask(self, line):
        """Like many real clients, this takes one read for the whole answer."""
        self.send(line.encode("latin-1") + b"\r")
        return self.receive()

    def do(self, *lines):
        for line in lines:
            reply = self.ask(line)
            assert set(reply) == set(b":"), f"{line} gives {reply!r}: {self.ask('TC1')!r}"

    def value(self, expression):
        reply = self.ask("MG " + expression)
        assert reply.endswith(b"\r\n:"), f"{expression} gives {reply!r}: {self.ask('TC1')!r}"
        return float(reply[:-3])

    def wait_for(self, condition):
        until(lambda: self.value(f"({condition})"), condition)

    def download(self, program):
        """Its lines are parted by ` / `."""
        self.send(b"DL\r" + program.replace(" / ", "\r").encode() + b"\r\\")
        assert self.read_until(b"::", b"?") == b"::", self.ask("TC1")

    def run(self, program):
        self.download(program)
        self.do("XQ")

    def is_closed(self):
        try:
            return self.receive() == b""
        except ConnectionResetError:
            return True


class Server:
    FREE_PORTS = ("--port", "0", "--modbus-port", "0", "--http-port", "0")

    def __init__(self, *arguments, ports=FREE_PORTS, cwd=None, environment=()):
        self.errors, self.clients = tempfile.TemporaryFile(), []
        self.process = subprocess.Popen(
            [RIOVM, "serve", *map(str, ports + arguments)], cwd=cwd, stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE, stderr=self.errors, env={**os.environ, **dict(environment)})
        self.banner = "".join(iter(self.line, "ready\n"))
        taken = re.findall(r"^(\w+) .*:(\d+)\b", self.banner, re.MULTILINE)
        self.ports = [int(port) for use, port in taken if use == "commands"]
        self.port = self.ports[0]
        self.modbus_port = int(dict(taken).get("modbus", 0))
        self.http_port = int(dict(taken).get("page", 0))

    def line(self):
        line = self.process.stdout.readline().decode()
        assert line, f"it ended with status {self.process.wait()}:\n{self.stderr}"
        return line

    @property
    def stderr(self):
        return os.pread(self.errors.fileno(), 1 << 22, 0).decode(errors="replace")

    def connect(self, kind=socket.SOCK_STREAM, port=None, **addresses):
        self.clients.append(Client(port or self.port, kind, **addresses))
        return self.clients[-1]

    def request(self, method, path, body=None, headers=()):
        """Gives the status, the headers and the body."""
        connection = http.client.HTTPConnection(HOST, self.http_port, timeout=PATIENCE)
        try:
            connection.request(method, path, body, dict(headers))
            response = connection.getresponse()
            return response.status, response.headers, response.read()
        finally:
            connection.close()

    def api(self, path, body=None, status=200):
        answered, _, text = self.request("GET" if body is None else "POST", "/api/" + path,
                                         None if body is None else json.dumps(body))
        assert answered == status, (answered, text)
        return json.loads(text)

    def drive(self, **inputs):
        self.api("inputs", inputs)

    def open_handles(self):
        return "".join(name for name, peer in self.api("state")["handles"].items() if peer)

    def stop(self, status=0):
        """A sanitizer's finding, a leak included, makes the status wrong."""
        if self.errors.closed:
            return
        self.process.terminate()
        try:
            assert self.process.wait(PATIENCE) == status, self.stderr
        finally:
            self.process.kill()
            for each in self.process.stdout, self.errors, *self.clients:
                each.close()


class ServerTest(CommandTest):
    def serve(self, *arguments, **options):
        server = Server(*arguments, cwd=self.folder, **options)
        self.addCleanup(server.stop)
        return server

    def listen(self, kind=socket.SOCK_STREAM):
        """Gives a socket of the test's own, and its port."""
        own = socket.socket(type=kind)
        self.addCleanup(own.close)
        own.settimeout(PATIENCE)
        own.bind((HOST, 0))
        if kind == socket.SOCK_STREAM:
            own.listen()
        return own, own.getsockname()[1]
