#!/usr/bin/env python3
"""What verifying an hour-long movie costs beyond the emulation, in time and in memory."""

import fcntl
import json
import os
import random
import resource
import statistics
import subprocess
import tempfile
import time
import urllib.request
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
FAMID = Path(os.environ.get("FAMID", ROOT / "build" / "famid"))
DEMO = FAMID.parent / "demo.nes"
HOUR = 216_356
MIB = 1 << 20


def play(frames):
    """Flies the owl at random, with Start now and then for the next game."""
    chance, inputs = random.Random(1), []
    while len(inputs) < frames:
        inputs += [chance.choice([0, 1, 8, 16, 16, 32, 32, 64, 128])] * chance.randint(2, 30)
    return inputs[:frames]


def fm2(inputs):
    rows = {pad: "".join(c if pad & 128 >> i else "." for i, c in enumerate("RLDUTSBA")) for pad in set(inputs)}
    return ("version 3\nport0 1\nport1 1\n" + "".join(f"|0|{rows[pad]}|........||\n" for pad in inputs)).encode()


def row(what, measured, target="", met=None):
    print(f"{what:<52} {measured:>24}  {target:<16} {'' if met is None else 'ok' if met else 'MISSED'}", flush=True)


def run(*args):
    """The command's JSON, and its processor time."""
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    output = subprocess.run([FAMID, *args], stdout=subprocess.PIPE, check=True).stdout
    return json.loads(output), sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def speed(folder):
    movie, inputs = folder / "hour.fm2", folder / "hour.json"
    movie.write_bytes(fm2(play(HOUR)))
    inputs.write_text(json.dumps(play(HOUR)))
    bare, verifying = [], []
    core = ["run", DEMO, "--profile", "fceux", "--inputs", inputs]
    for _ in range(3):
        ran, seconds = run(*core)
        bare.append(seconds - run(*core, "--frames", "0")[1])
        verified, seconds = run("verify", movie, "--rom", DEMO)
        verifying.append(seconds)
        assert ran["ram_sha1"] == verified["ram_sha1"]
    share = min(bare) / min(verifying)
    row("an hour of the demo, the core without pictures", f"{HOUR / min(bare):,.0f} frames/s")
    row("the same as an FM2, read and verified", f"{min(verifying):.2f} s")
    row("  as a share of the core's speed", f"{share:.0%}", ">= 80%", share >= 0.8)


def request(url, body=None, headers=None):
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with opener.open(urllib.request.Request(url, body, headers or {})) as answer:
        return answer.read()


def peak_memory(movie):
    """In MiB. A child's peak starts from its parent's, so it is read from the child itself, while it waits to print."""
    reader, writer = os.pipe()
    fcntl.fcntl(writer, fcntl.F_SETPIPE_SZ, 4096)
    with (
        subprocess.Popen([FAMID, "verify", movie, "--rom", DEMO], stdout=writer) as child,
        open(reader, "rb", 0) as output,
    ):
        os.close(writer)
        output.read(1)
        status = Path(f"/proc/{child.pid}/status").read_text()
        output.read()
    return int(status.partition("VmHWM:")[2].split()[0]) / 1024


def memory(folder):
    beyond = {}
    for hours in (1, 4):
        movie = folder / f"{hours}.fm2"
        movie.write_bytes(fm2(play(hours * HOUR)))
        beyond[hours] = peak_memory(movie) - movie.stat().st_size / MIB
    measured = f"{beyond[1]:.1f} -> {beyond[4]:.1f} MiB"
    row("peak memory beyond the file, 1 hour -> 4 hours", measured, "<= +1 MiB", beyond[4] <= beyond[1] + 1)


def served(folder):
    command = [FAMID, "serve", "--listen", "127.0.0.1:0", "--data", folder / "data", "--log-level", "error"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as daemon:
        try:
            url = daemon.stdout.readline().split()[-1]
            options = json.dumps({"rom": json.loads(request(url + "/v1/roms", DEMO.read_bytes()))["id"]})
            part = b'--part\r\nContent-Disposition: form-data; name="%s"\r\n\r\n%s\r\n'
            body = part % (b"movie", fm2(play(HOUR))) + part % (b"options", options.encode()) + b"--part--\r\n"
            headers = {"Content-Type": "multipart/form-data; boundary=part"}
            start = time.perf_counter()
            result = json.loads(request(url + "/v1/verifications?wait=600", body, headers))
            row("the hour through the daemon, from upload to verdict", f"{time.perf_counter() - start:.2f} s")
            times = []
            for frame in random.Random(2).sample(range(HOUR), 40):
                start = time.perf_counter()
                request(f"{url}/v1/verifications/{result['id']}/screenshot?frame={frame}")
                times.append(time.perf_counter() - start)
            row("a screenshot at any frame of it, median", f"{statistics.median(times) * 1000:.0f} ms")
        finally:
            daemon.terminate()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for part in (speed, memory, served):
            part(Path(scratch))
