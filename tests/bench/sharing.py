#!/usr/bin/env python3
"""How equal learners share one daemon, and what that costs a lone learner.

usage: sharing.py [OTHER_FAMID]    Another build, such as an earlier release, to compare the lone learner with.
FAMID_BENCH_SECONDS is the length of each shared run, and a lone learner gets twice that. At the default of 10, a
learner makes about a hundred long steps, and the whole takes 100 seconds, or 140 with another build.
"""

import http.client
import json
import operator
import os
import statistics
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager
from functools import partial
from pathlib import Path

FAMID = Path(os.environ.get("FAMID", Path(__file__).resolve().parents[2] / "build" / "famid"))
SECONDS = float(os.environ.get("FAMID_BENCH_SECONDS", 10))
ROUNDS = 40
PROCESSORS = len(os.sched_getaffinity(0))
STEPS = {"short": {"count": 16, "frame_skip": 4}, "long": {"count": 256, "frame_skip": 16}}


@contextmanager
def daemon(famid, threads):
    command = [famid, "serve", "--listen", "127.0.0.1:0", "--in-memory", "--threads", str(threads)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield int(process.stdout.readline().rsplit(":", 1)[1])
        finally:
            process.terminate()


def post(connection, path, body):
    connection.request("POST", path, body, {"Accept": "application/x-safetensors"})
    response = connection.getresponse()
    answer = response.read()
    assert response.status < 300, answer
    return answer


@contextmanager
def learner(port, settings):
    """Gives a function that takes a step. The first step is already taken, since it also has to map its memory."""
    with closing(http.client.HTTPConnection("127.0.0.1", port)) as connection:
        rom = json.loads(post(connection, "/v1/roms", (FAMID.parent / "demo.nes").read_bytes()))["id"]
        fields = {"rom": rom, "observation": {"kind": "gray", "width": 84, "height": 84}, **settings}
        path = f"/v1/envs/{json.loads(post(connection, '/v1/envs', json.dumps(fields)))['id']}/step"
        step = partial(post, connection, path, json.dumps({"actions": [0] * settings["count"]}).encode())
        step()
        yield step


def rate(step, seconds):
    """Steps a second. The step that crosses the end counts in part."""
    times = [time.monotonic()]
    while times[-1] < times[0] + seconds:
        step()
        times.append(time.monotonic())
    return (len(times) - 2 + (times[0] + seconds - times[-2]) / (times[-1] - times[-2])) / seconds


def shares(threads, count, settings):
    with daemon(FAMID, threads) as port, ExitStack() as stack, ThreadPoolExecutor(count) as pool:
        steps = [stack.enter_context(learner(port, settings)) for _ in range(count)]
        return list(pool.map(partial(rate, seconds=SECONDS), steps))


def alone(builds, settings):
    """Each build's rates. They take short turns, so that a change in the machine's speed reaches all alike."""
    with ExitStack() as stack:
        ports = [stack.enter_context(daemon(famid, PROCESSORS)) for famid in builds]
        steps = [stack.enter_context(learner(port, settings)) for port in ports]
        rounds = [[rate(step, 2 * SECONDS / ROUNDS) for step in steps] for _ in range(ROUNDS)]
    return list(zip(*rounds, strict=True))


def row(what, measured, target="", met=None):
    print(f"{what:<46}{measured:>34}  {target}{'' if met is None else ' met' if met else ' MISSED'}", flush=True)


if __name__ == "__main__":
    row("sharing", "steps a second", "target")
    for name, settings in STEPS.items():
        for threads, count in sorted({(PROCESSORS, 2), (PROCESSORS, 3), (8, 2)}):
            each = shares(threads, count, settings)
            gap = 1 - min(each) / max(each)
            shown = ", ".join(f"{share:.1f}" for share in each)
            row(f"{count} learners, {name} steps, {threads} threads", f"{shown}: {gap:.0%} apart", "<= 20%", gap <= 0.2)
        ours, *other = alone([FAMID, *sys.argv[1:2]], settings)
        what, shown = f"a lone learner, {name} steps", f"{statistics.median(ours):.1f}"
        if other:
            ratio = statistics.median(map(operator.truediv, ours, other[0]))
            row(what, f"{shown}, x{ratio:.3f} of the other", ">= x0.97", ratio >= 0.97)
        else:
            row(what, shown)
