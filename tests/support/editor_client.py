"""A bare client for `riovm lsp` and `riovm dap`, for what no real editor would send."""

import json
import queue
import threading

PATIENCE = 60


def framed(body):
    return b"Content-Length: %d\r\n\r\n%s" % (len(body), body)


class Link:
    """Reads a process's messages on a thread, and keeps those that nobody has asked for yet."""

    def __init__(self, process):
        self.process = process
        self.kept = []
        self.arriving = queue.Queue()
        threading.Thread(target=self.listen, daemon=True).start()

    def listen(self):
        stream = self.process.stdout
        while header := stream.readline():
            assert header.startswith(b"Content-Length: ") and stream.readline() == b"\r\n", header
            self.arriving.put(json.loads(stream.read(int(header.split()[1]))))
        self.arriving.put(None)

    def send_bytes(self, data):
        self.process.stdin.write(data)
        self.process.stdin.flush()

    def send(self, message):
        self.send_bytes(framed(json.dumps(message).encode()))

    def take(self, is_wanted):
        for message in self.kept:
            if is_wanted(message):
                self.kept.remove(message)
                return message
        while True:
            message = self.arriving.get(timeout=PATIENCE)
            assert message is not None, self.process.stderr.read().decode()
            if is_wanted(message):
                return message
            self.kept.append(message)

    def finish(self):
        """Gives the exit status, and fails on any report from a sanitizer."""
        self.process.stdin.close()
        errors = self.process.stderr.read().decode()
        assert errors == "", errors
        return self.process.wait(PATIENCE)


class Refused(Exception):
    pass


class LanguageClient(Link):
    last_id = 0

    def notify(self, method, **params):
        self.send({"jsonrpc": "2.0", "method": method, "params": params})

    def request(self, method, **params):
        self.last_id += 1
        self.send({"jsonrpc": "2.0", "id": self.last_id, "method": method, "params": params})
        response = self.take(lambda message: message.get("id") == self.last_id)
        if "error" in response:
            raise Refused(response["error"]["code"], response["error"]["message"])
        return response["result"]

    def findings(self, uri, version):
        return self.take(lambda message: message.get("method") == "textDocument/publishDiagnostics"
                         and message["params"]["uri"] == uri
                         and message["params"].get("version") == version)["params"]["diagnostics"]


class DebugClient(Link):
    last_seq = 0

    def ask(self, command, **arguments):
        self.last_seq += 1
        self.send({"seq": self.last_seq, "type": "request", "command": command,
                   "arguments": arguments})
        return self.last_seq

    def answer(self, seq):
        response = self.take(lambda message: message.get("request_seq") == seq)
        if not response["success"]:
            raise Refused(response["message"])
        return response.get("body")

    def request(self, command, **arguments):
        return self.answer(self.ask(command, **arguments))

    def event(self, *names):
        found = self.take(lambda message: message.get("event") in names)
        return {"event": found["event"], **found.get("body", {})}

    def output(self):
        """All that has been printed, and not yet asked for."""
        events = [message for message in self.kept if message.get("event") == "output"]
        self.kept = [message for message in self.kept if message.get("event") != "output"]
        return "".join(message["body"]["output"] for message in events)
