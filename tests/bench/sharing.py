#!/usr/bin/env python3
"""How equal learners share one daemon, and what that costs a lone learner.

usage: sharing.py [OTHER_FAMID]    Another build, such as an earlier release, to compare the lone learner with.
FAMID_BENCH_SECONDS is the length of each run.
"""

import http.client
import json
import os
import statistics
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from pathlib import Path

FAMID = Path(os.environ.get("FAMID", Path(__file__).resolve().parents[2] / "build" / "famid"))
SECONDS = float(os.environ.get("FAMID_BENCH_SECONDS", 3))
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


def learn(port, settings, start):
    """Steps from `start` for SECONDS, and gives the steps a second. The step that crosses the end counts in part."""
    with closing(http.client.HTTPConnection("127.0.0.1", port)) as connection:
        rom = json.loads(post(connection, "/v1/roms", (FAMID.parent / "demo.nes").read_bytes()))["id"]
        fields = {"rom": rom, "observation": {"kind": "gray", "width": 84, "height": 84}, **settings}
        path = f"/v1/envs/{json.loads(post(connection, '/v1/envs', json.dumps(fields)))['id']}/step"
        body = json.dumps({"actions": [0] * settings["count"]}).encode()
        time.sleep(max(0, start - time.monotonic()))
        times = [time.monotonic()]
        while times[-1] < times[0] + SECONDS:
            post(connection, path, body)
            times.append(time.monotonic())
    return (len(times) - 2 + (times[0] + SECONDS - times[-2]) / (times[-1] - times[-2])) / SECONDS


def rates(famid, threads, learners, settings):
    with daemon(famid, threads) as port, ThreadPoolExecutor(learners) as pool:
        start = time.monotonic() + 0.5
        return list(pool.map(lambda _: learn(port, settings, start), range(learners)))


def row(what, measured, target="", met=None):
    print(f"{what:<46}{measured:>34}  {target}{'' if met is None else ' met' if met else ' MISSED'}", flush=True)


if __name__ == "__main__":
    row("sharing", "steps a second", "target")
    for name, settings in STEPS.items():
        for threads, learners in sorted({(PROCESSORS, 2), (PROCESSORS, 3), (8, 2)}):
            each = rates(FAMID, threads, learners, settings)
            gap = 1 - min(each) / max(each)
            shown = ", ".join(f"{rate:.1f}" for rate in each)
            row(
                f"{learners} learners, {name} steps, {threads} threads",
                f"{shown}: {gap:.0%} apart",
                "<= 20%",
                gap <= 0.2,
            )
        builds = [FAMID, *sys.argv[1:2]]
        rounds = [[rates(famid, PROCESSORS, 1, settings)[0] for famid in builds] for _ in range(3)]
        ours, *other = map(statistics.median, zip(*rounds, strict=True))
        if other:
            ratio = ours / other[0]
            row(f"a lone learner, {name} steps", f"{ours:.1f}, x{ratio:.3f} of the other", ">= x0.97", ratio >= 0.97)
        else:
            row(f"a lone learner, {name} steps", f"{ours:.1f}")
