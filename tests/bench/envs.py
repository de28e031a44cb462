#!/usr/bin/env python3
"""Steps a second from Python, beside stable-retro and the bare core. Arguments name games, to run only those.

Every side plays the same game from the same point with the same random buttons, four frames a step, seen as 84x84
grey, on two processors. stable-retro gets a process on each that waits for nothing, which is its best case.
"""

import importlib.util
import json
import multiprocessing
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import geometric_mean

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "python"))

import famid  # noqa: E402

CORPUS = Path(os.environ.get("FAMID_CORPUS", Path.home() / ".cache/famid/corpus"))
GAMES = ["dabg", "driar", "indivisibleonnes", "lala", "owlia", "superuwol", "twindragons", "yun"]
INSIDE = ROOT / "build/tests/bench/envs_inside"
COUNT, SKIP, STEPS, RETRO_STEPS, ROUNDS, THREADS = 64, 4, 150, 200, 5, 2

DATA = {"info": {"score": {"address": 16, "type": "<u2"}, "lives": {"address": 18, "type": "|u1"}}}
# The ending is tested after each frame and never holds, so that all sides run the same frames.
SCENARIO = {
    "reward": {"variables": {"score": {"reward": 1.0}}},
    "done": {"variables": {"lives": {"op": "negative"}}},
}
SETTINGS = {
    "frame_skip": SKIP,
    "observation": {"kind": "gray", "width": 84, "height": 84},
    "data": DATA,
    "scenario": SCENARIO,
}


def opening(name):
    """The inputs that lead into play."""
    return [0] * 200 if name == "demo" else json.loads((ROOT / f"tests/games/{name}.json").read_text())["inputs"][:1200]


def random_inputs(steps):
    """A direction with A or B or neither, held for two steps."""
    random = np.random.default_rng(0)
    pads = random.choice([0, 16, 32, 64, 128], (steps // 2, COUNT)) | random.choice([0, 1, 2], (steps // 2, COUNT))
    return np.repeat(pads, 2, axis=0)


def from_python(url, rom, state, inputs):
    envs = famid.make_vec(rom, COUNT, state=state, url=url, **SETTINGS)
    envs.reset(seed=0)
    start = time.perf_counter()
    for row in inputs:
        envs.step(row)
    seconds = time.perf_counter() - start
    envs.close()
    return inputs.size / seconds


def inside(mode, threads, folder, inputs):
    last = str(SKIP) if mode == "core" else json.dumps(SETTINGS)[1:]
    files = [folder / name for name in ("rom.nes", "state", "inputs")]
    command = [INSIDE, mode, str(threads), *files, str(COUNT), last]
    return inputs.size / float(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)


def retro_worker(folder, name, column, barrier, results):
    import cv2
    import stable_retro

    def buttons(pad):
        return [pad >> bit & 1 for bit in (1, 8, 2, 3, 4, 5, 6, 7, 0)]

    cv2.setNumThreads(1)
    stable_retro.data.Integrations.add_custom_path(str(folder.parent))
    options = {
        "inttype": stable_retro.data.Integrations.CUSTOM_ONLY,
        "use_restricted_actions": stable_retro.Actions.ALL,
    }
    env = stable_retro.RetroEnv(folder.name, stable_retro.State.NONE, render_mode=None, **options)
    env.reset()
    for pad in opening(name):
        env.step(buttons(pad))
    actions = [buttons(pad) for pad in random_inputs(RETRO_STEPS)[:, column].tolist()]
    for _ in range(ROUNDS):
        barrier.wait()
        start = time.perf_counter()
        for action in actions:
            for _ in range(SKIP):
                frame = env.step(action)[0]
            cv2.resize(cv2.cvtColor(frame, cv2.COLOR_RGB2GRAY), (84, 84), interpolation=cv2.INTER_AREA)
        results.put(len(actions) / (time.perf_counter() - start))


def with_stable_retro(folder, name):
    context = multiprocessing.get_context("fork")
    barrier, results = context.Barrier(THREADS), context.Queue()
    workers = [context.Process(target=retro_worker, args=(folder, name, i, barrier, results)) for i in range(THREADS)]
    for worker in workers:
        worker.start()
    rates = [results.get(timeout=120) for _ in range(THREADS * ROUNDS)]
    for worker in workers:
        worker.join()
    return THREADS * max(rates)


def measure(url, name, rom, folder):
    """Steps a second: from Python, stable-retro, the bare core, and the service with two threads and with one."""
    client, inputs = famid.Client(url), random_inputs(STEPS)
    with client.create_instance(client.upload_rom(rom)["id"]) as instance:
        instance.step(inputs=opening(name))
        state = instance.save_state()
    files = {"rom.nes": rom.read_bytes(), "state": state, "inputs": inputs.astype(np.uint8).tobytes()}
    files |= {"data.json": json.dumps(DATA).encode(), "scenario.json": json.dumps(SCENARIO).encode()}
    for file, contents in files.items():
        (folder / file).write_bytes(contents)
    rounds = [
        [
            from_python(url, rom, state, inputs),
            inside("core", THREADS, folder, inputs),
            inside("service", THREADS, folder, inputs),
            inside("service", 1, folder, inputs),
        ]
        for _ in range(ROUNDS)
    ]
    python, *others = np.max(rounds, axis=0)
    return python, with_stable_retro(folder, name), *others


def memory_growth():
    """The daemon's resident kilobytes after one million frames and after ten, with all that keeps something on."""
    waiting = b"NES\x1a\x01\x01" + bytes(10) + b"\x4c\x00\x80".ljust(0x3FFA) + b"\x00\x80" * 3 + bytes(8192)
    extras = {"autoreset": "same_step", "record": True, "sticky": 0.25, "noop_max": 30, "max_steps": 500}
    with famid.Daemon(threads=THREADS) as daemon:
        envs = famid.make_vec(waiting, COUNT, url=daemon.url, **SETTINGS | extras | {"frame_skip": 16})
        envs.reset(seed=0)
        sizes = []
        for frames in (1_000_000, 9_000_000):
            for row in random_inputs(frames // 16 // COUNT):
                envs.step(row)
            status = Path(f"/proc/{daemon.process.pid}/status").read_text()
            sizes.append(int(status.split("VmRSS:")[1].split()[0]))
    return sizes


def show(name, python, retro, core, two, one):
    figures = (
        f"{python:9,.0f} {retro:12,.0f} {core:9,.0f} {python / retro:13.1f}x {python / core:8.0%} {two / one:13.2f}x"
    )
    print(f"{name:18} {figures}", flush=True)


def main():
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:THREADS])
    subprocess.run([ROOT / "scripts/build", "release", "famid", "envs_inside"], check=True, stdout=sys.stderr)
    if not importlib.util.find_spec("stable_retro"):
        subprocess.run([ROOT / "scripts/install", "retro"], check=True)
        importlib.invalidate_caches()
    roms = {name: CORPUS / f"nes-games/{name}.nes" for name in GAMES} | {"demo": famid.demo()["rom"]}
    print(f"Steps a second: {COUNT} consoles, 84x84 grey, skip {SKIP}, {THREADS} processors, the best of {ROUNDS} runs")
    print(f"{'':18}    Python stable-retro bare core / stable-retro   / core 2 threads / 1")
    results = {}
    with famid.Daemon(threads=THREADS) as daemon, tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, "Game-Nes-v0")
        folder.mkdir()
        for name in sys.argv[1:] or roms:
            if roms[name].exists():
                results[name] = measure(daemon.url, name, roms[name], folder)
                show(name, *results[name])
    if games := [figures for name, figures in results.items() if name != "demo"]:
        show(f"mean of {len(games)} games", *map(geometric_mean, zip(*games, strict=True)))
    else:
        print("No game of the corpus ran: scripts/corpus lays them out.")
    print(f"{'target':18} {'':32} {10:13.1f}x {0.8:8.0%} {1.8:13.2f}x")
    print(
        "The daemon holds {:,} kB after a million frames, and {:,} kB after ten (target: flat).".format(
            *memory_growth()
        )
    )


if __name__ == "__main__":
    main()
