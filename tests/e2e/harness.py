"""Starts famid and talks to it, with the standard library alone. FAMID names the binary; the default is build/famid."""

import http.client
import json
import os
import signal
import socket
import subprocess
import tempfile
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
FAMID = Path(os.environ.get("FAMID", ROOT / "build" / "famid")).resolve()
DEMO = FAMID.parent / "demo.nes"
SANITIZED = FAMID.parent.name.endswith("san")
CORPUS = Path(os.environ.get("FAMID_CORPUS", Path.home() / ".cache" / "famid" / "corpus"))


def corpus(path):
    """A path in the corpus. Skips the test if it is not there."""
    if not (CORPUS / path).exists():
        pytest.skip(f"the corpus lacks {path}")
    return CORPUS / path


def famid(*args, **options):
    """Runs a command to its end."""
    return subprocess.run([FAMID, *map(str, args)], capture_output=True, text=True, timeout=120, **options)


def nrom(program, nmi=b"\x40", chr_rom=bytes(8192), flags6=0):
    """A ROM that starts at `program` ($8000), with its NMI and IRQ handler at $B000."""
    prg = program.ljust(0x3000, b"\0") + nmi.ljust(0xFFA, b"\0") + bytes.fromhex("00b0 0080 00b0")
    return b"NES\x1a" + bytes([1, len(chr_rom) // 8192, flags6]) + bytes(9) + prg + chr_rom


# Counts in $00-$01 without end, so that no frame of it can be skipped.
BUSY = nrom(bytes.fromhex("e600 d0fc e601 4c0080"))
FOR_EVER = {"frames": 10_000_000}


def form(**parts):
    """Keyword arguments for a request with a multipart body. A part is bytes, or (filename, bytes)."""
    boundary = os.urandom(12).hex()
    body = b""
    for name, part in parts.items():
        filename, data = part if isinstance(part, tuple) else (None, part)
        disposition = f'form-data; name="{name}"' + (f'; filename="{filename}"' if filename else "")
        body += f"--{boundary}\r\nContent-Disposition: {disposition}\r\n\r\n".encode() + data + b"\r\n"
    headers = {"Content-Type": f"multipart/form-data; boundary={boundary}"}
    return {"body": body + f"--{boundary}--\r\n".encode(), "headers": headers}


def eventually(condition, seconds=20):
    """Waits until the function gives something true, and returns that."""
    end = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < end, "it never happened"
        time.sleep(0.01)
    return result


class Reply:
    def __init__(self, response):
        self.status, self.headers, self.body = response.status, response.headers, response.read()

    def __repr__(self):
        return f"<{self.status} {self.body[:300]!r}>"

    @property
    def json(self):
        return json.loads(self.body)

    def ok(self, status=None):
        """Asserts success, or that very status. Returns the JSON of a JSON answer, and the bytes of any other."""
        assert self.status == status if status else 200 <= self.status < 300, self
        return self.json if self.headers["Content-Type"] == "application/json" else self.body

    def problem(self, status, code=None):
        """Asserts an error, and returns its detail."""
        assert (self.status, self.headers["Content-Type"]) == (status, "application/problem+json"), self
        assert self.json["status"] == status and self.json["title"] and self.json["code"], self
        assert code in (None, self.json["code"]), self
        return self.json["detail"]


class Client:
    """One kept-alive connection, for one thread. A body that is a dict or a list is sent as JSON."""

    def __init__(self, connection, headers=None):
        self.connection, self.headers = connection, headers or {}

    def send(self, method, path, body=None, headers=None):
        body = json.dumps(body).encode() if isinstance(body, dict | list) else body
        self.connection.request(method, path, body, self.headers | (headers or {}))

    def receive(self):
        return Reply(self.connection.getresponse())

    def request(self, method, path, body=None, headers=None):
        self.send(method, path, body, headers)
        return self.receive()

    def get(self, path, headers=None):
        return self.request("GET", path, None, headers)

    def post(self, path, body=None, headers=None):
        return self.request("POST", path, body, headers)

    def put(self, path, body=None, headers=None):
        return self.request("PUT", path, body, headers)

    def delete(self, path, headers=None):
        return self.request("DELETE", path, None, headers)

    def close(self):
        self.connection.close()

    def upload(self, file):
        """Stores a ROM, and returns its id."""
        return self.post("/v1/roms", file).ok()["id"]

    def instance(self, rom, **options):
        """Creates an instance, and returns its path."""
        return "/v1/instances/" + self.post("/v1/instances", {"rom": rom, **options}).ok(201)["id"]

    def items(self, path):
        """Every item of a list, page after page."""
        page = self.get(path).ok()
        items = page["items"]
        while page["next"]:
            page = self.get(f"{path}{'&' if '?' in path else '?'}cursor={page['next']}").ok()
            items += page["items"]
        return items

    def metric(self, name):
        lines = self.get("/metrics").ok().decode().splitlines()
        return sum(float(line.split()[-1]) for line in lines if line.startswith((name + " ", name + "{")))


class Daemon(Client):
    """A running `famid serve` on a free port, and a client of it. `prefix` is a command that execs it."""

    def __init__(self, data, *flags, listen="127.0.0.1:0", prefix=(), **options):
        self.data = data
        self.log_file = tempfile.TemporaryFile()  # noqa: SIM115
        command = [*prefix, FAMID, "serve", "--listen", listen, *(["--data", data] if data else []), *map(str, flags)]
        self.process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=self.log_file, text=True, **options)
        with self.process.stdout as output:
            line = output.readline()
        assert line.startswith("listening on "), self.log()
        self.url = line.removeprefix("listening on ").strip()
        self.port = None if listen.startswith("unix:") else int(self.url.rsplit(":", 1)[1])
        super().__init__(self.client().connection)

    def client(self):
        """Another connection."""
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=120)
        if self.port is None:
            connection.sock = socket.socket(socket.AF_UNIX)
            connection.sock.connect(self.url.removeprefix("unix:"))
        return Client(connection)

    def start_long_step(self, instance):
        """Returns the client of a step that would take minutes, once it has a worker."""
        busy = self.metric("famid_workers_busy")
        client = self.client()
        client.send("POST", instance + "/step", FOR_EVER)
        eventually(lambda: self.metric("famid_workers_busy") > busy)
        return client

    def socket(self):
        return socket.create_connection(("127.0.0.1", self.port), timeout=30)

    def log(self):
        return os.pread(self.log_file.fileno(), 1 << 24, 0).decode(errors="replace")

    def stop(self):
        """Asserts a clean exit, which under a sanitizer also means no report."""
        self.close()
        if self.process.returncode is None:
            self.process.send_signal(signal.SIGTERM)
            assert self.process.wait(60) == 0, self.log()

    def kill(self):
        self.process.kill()
        self.process.wait()
