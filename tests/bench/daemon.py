#!/usr/bin/env python3
"""What the daemon costs beyond the emulation: a step's overhead, memory, latency under load, and scaling.

usage: daemon.py [step|instances|flat|latency|scaling]...
"""

import json
import os
import resource
import socket
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
FAMID = Path(os.environ.get("FAMID", ROOT / "build" / "famid"))
DEMO = FAMID.parent / "demo.nes"
MIB = 1 << 20
PLAY = [[16, 16, 32, 32, 8][frame // 20 % 5] for frame in range(5000)]


def message(method, path, body=b""):
    body = body if isinstance(body, bytes) else json.dumps(body).encode()
    return f"{method} {path} HTTP/1.1\r\nHost: localhost\r\nContent-Length: {len(body)}\r\n\r\n".encode() + body


HEALTH = message("GET", "/healthz")


class Connection:
    """A bare socket, since an HTTP library would take longer than the daemon does."""

    def __init__(self, port):
        self.port = port
        self.socket = socket.create_connection(("127.0.0.1", port))
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)

    def exchange(self, request):
        self.socket.sendall(request)
        data = self.socket.recv(65536)
        while b"\r\n\r\n" not in data:
            data += self.socket.recv(65536)
        head, _, body = data.partition(b"\r\n\r\n")
        size = int(head.partition(b"Content-Length: ")[2].partition(b"\r")[0] or 0)
        while len(body) < size:
            body += self.socket.recv(size - len(body), socket.MSG_WAITALL)
        return int(head[9:12]), body

    def time(self, request):
        start = time.perf_counter()
        status, body = self.exchange(request)
        elapsed = time.perf_counter() - start
        assert status < 300, body
        return elapsed

    def create(self, path, body=b""):
        return json.loads(self.exchange(message("POST", path, body))[1])["id"]

    def instance(self):
        return "/v1/instances/" + self.create("/v1/instances", {"rom": self.create("/v1/roms", DEMO.read_bytes())})

    def metric(self, name):
        lines = self.exchange(message("GET", "/metrics"))[1].decode().splitlines()
        return next(float(line.split()[1]) for line in lines if line.startswith(name + " "))

    def resident(self):
        return self.metric("process_resident_memory_bytes") / MIB


@contextmanager
def daemon():
    with tempfile.TemporaryDirectory() as data:
        command = [FAMID, "serve", "--listen", "127.0.0.1:0", "--data", data, "--shutdown-timeout", "0"]
        with subprocess.Popen([*command, "--log-level", "error"], stdout=subprocess.PIPE, text=True) as process:
            try:
                yield Connection(int(process.stdout.readline().rsplit(":", 1)[1]))
            finally:
                process.terminate()


def row(what, measured, target="", met=None):
    print(f"{what:<52} {measured:>24}  {target:<16} {'' if met is None else 'ok' if met else 'MISSED'}", flush=True)


def frame_seconds():
    def processor_time(frames):
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        command = [FAMID, "run", DEMO, "--draw", "all", "--inputs", "-", "--frames", str(frames)]
        subprocess.run(command, input=json.dumps(PLAY).encode(), stdout=subprocess.DEVNULL, check=True)
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - sum(before[:2])

    return min(processor_time(len(PLAY)) - processor_time(0) for _ in range(3)) / len(PLAY)


def step(api):
    frame, path = frame_seconds() * 1e6, api.instance() + "/step"
    pairs = [(api.time(HEALTH), api.time(message("POST", path, {"input": pressed}))) for pressed in PLAY]
    health, stepped = (statistics.median(times) * 1e6 for times in zip(*pairs, strict=True))
    row("/healthz, median", f"{health:.1f} us")
    row("one drawn frame of the demo, with no server", f"{frame:.1f} us")
    row("one-frame step, median", f"{stepped:.1f} us", f"<= {health + 2 * frame:.1f} us", stepped <= health + 2 * frame)


def instances(api):
    create = {"rom": api.create("/v1/roms", DEMO.read_bytes())}
    for _ in range(10_000):
        api.time(message("POST", f"/v1/instances/{api.create('/v1/instances', create)}/step", {"frames": 10}))
    row("10,000 stepped instances, resident", f"{api.resident():.0f} MiB", "<= 2048 MiB", api.resident() <= 2048)


def flat(api):
    instance = api.instance()
    stepping = message("POST", instance + "/step", {"input": ["Up"], "include": ["ram_sha1"]})
    cheap = [HEALTH, message("GET", instance + "/memory/ram?length=16"), message("POST", instance + "/step", b"{x")]
    cheap += [message("GET", "/v1/instances"), message("GET", "/nothing")]
    requests = [stepping] * 21 + cheap * 15 + [message("GET", instance + "/state"), message("GET", "/v1/roms")]

    def hundreds(count):
        for _ in range(count):
            for request in requests:
                api.exchange(request)
            api.exchange(message("DELETE", "/v1/instances/" + api.create(instance + "/fork")))
        return api.resident()

    before, after = hundreds(100), hundreds(10_000)
    row("a million mixed requests, resident", f"{before:.1f} -> {after:.1f} MiB", "<= +1 MiB", after <= before + 1)


def latency(api):
    def percentiles():
        times = []
        for _ in range(3000):
            time.sleep(0.0005)  # as a probe does, it finds the daemon's thread asleep
            times.append(api.time(HEALTH) * 1e6)
        return statistics.median(times), statistics.quantiles(times, n=100)[98]

    idle, idle_99 = percentiles()
    workers = int(api.metric("famid_workers"))
    clients = [Connection(api.port) for _ in range(4 * workers)]
    for client in clients:
        client.socket.sendall(message("POST", client.instance() + "/step", {"frames": 10_000_000, "input": 8}))
    time.sleep(0.2)
    assert api.metric("famid_workers_busy") == workers
    busy, busy_99 = percentiles()
    row("/healthz when idle, median and p99", f"{idle:.0f} us, {idle_99:.0f} us")
    target = f"p99 <= {20 * idle:.0f} us"
    row(
        "/healthz with every worker busy, median and p99",
        f"{busy:.0f} us, {busy_99:.0f} us",
        target,
        busy_99 <= 20 * idle,
    )


def scaling(api):
    def upload(size):
        return api.time(message("POST", "/v1/roms", DEMO.read_bytes() + os.urandom(size)))

    def inputs(count):
        return api.time(message("POST", api.instance() + "/step", {"inputs": [["Up", "A"]] * count}))

    def trace(frames):
        return api.time(message("POST", api.instance() + "/step", {"frames": frames, "trace": ["ram_sha1", "lag"]}))

    def decode(count):
        request = message("POST", "/v1/instances/none/step", {"inputs": [["Up", "A"]] * count})
        start = time.perf_counter()
        assert api.exchange(request)[0] == 404  # found out only when the whole body has been read
        return time.perf_counter() - start

    def forks(count):
        with daemon() as fresh:  # or the smaller count would find its memory already mapped, and the larger not
            fork, start = fresh.instance() + "/fork", time.perf_counter()
            made = [fresh.create(fork) for _ in range(count)]
            fresh.time(message("GET", "/v1/instances?limit=10000"))
            for name in made:
                fresh.time(message("DELETE", "/v1/instances/" + name))
            return time.perf_counter() - start

    for what, cost, usual in [
        ("upload of 4 MiB", upload, 4 * MIB),
        ("step with 3,600 inputs", inputs, 3600),
        ("trace of 3,600 frames", trace, 3600),
        ("decoding 100,000 inputs", decode, 100_000),
        ("1,000 forks, listed and deleted", forks, 1000),
    ]:
        once, tenfold = (min(cost(size) for _ in range(3)) for size in (usual, 10 * usual))
        row(
            f"{what}, and ten times that", f"{once * 1e3:.0f} ms, x{tenfold / once:.1f}", "<= x15", tenfold <= 15 * once
        )


if __name__ == "__main__":
    row("daemon", "measured", "target")
    for bench in (step, instances, flat, latency, scaling):
        if bench.__name__ in sys.argv[1:] or len(sys.argv) == 1:
            with daemon() as connection:
                bench(connection)
