#!/usr/bin/env python3
"""Steps a second from Python, beside stable-retro and the bare core. Arguments name games, to run only those.
With --short it takes two games and fewer rounds.

Every side plays the same game from the same point with the same random buttons. The first table has batches: four
frames a step, seen as 84x84 grey, on two processors. stable-retro gets a process on each that waits for nothing, which
is its best case. The second has a single environment beside stable-retro's bare emulator, and restored states.
"""

import importlib.util
import json
import multiprocessing
import os
import subprocess
import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path
from statistics import geometric_mean

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "python"))

import famid  # noqa: E402

CORPUS = Path(os.environ.get("FAMID_CORPUS", Path.home() / ".cache/famid/corpus"))
GAMES = ["dabg", "driar", "indivisibleonnes", "lala", "owlia", "superuwol", "twindragons", "yun"]
INSIDE = ROOT / "build/tests/bench/envs_inside"
SHORT = "--short" in sys.argv
COUNT, SKIP, STEPS, RETRO_STEPS, THREADS = 64, 4, 150, 200, 2
ROUNDS, FRAMES, RESTORES = (2, 600, 100) if SHORT else (5, 2000, 400)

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


def buttons(pad):
    """In stable-retro's order."""
    return [pad >> bit & 1 for bit in (1, 8, 2, 3, 4, 5, 6, 7, 0)]


def retro_worker(folder, name, column, barrier, results):
    import cv2
    import stable_retro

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


def best_rate(call, items):
    """Calls a second, in the best of the rounds."""
    rates = []
    for _ in range(ROUNDS):
        start = time.perf_counter()
        for item in items:
            call(item)
        rates.append(len(items) / (time.perf_counter() - start))
    return max(rates)


def single_inputs():
    return random_inputs(FRAMES)[:, 0].tolist()


def bare_retro(rom, name):
    """Frames a second with the picture and the RAM, and loads of a state, with no environment around the emulator."""
    import stable_retro

    emulator, data = stable_retro.RetroEmulator(str(rom)), stable_retro.data.GameData()
    emulator.configure_data(data)
    masks = [np.array(buttons(pad), np.uint8) for pad in range(256)]

    def step(pad):
        emulator.set_button_mask(masks[pad], 0)
        emulator.step()
        return emulator.get_screen(), np.frombuffer(data.memory.blocks[0], np.uint8)

    states = []
    for pad in opening(name):
        step(pad & 255)
    for pad in single_inputs()[:COUNT]:
        step(pad)
        states.append(emulator.get_state())
    return best_rate(step, single_inputs()), best_rate(emulator.set_state, states * RESTORES)


def restores(url, rom, state, observation):
    """Consoles restored a second. Each batch takes other states than the one before."""
    with closing(famid.make_vec(rom, COUNT, state=state, url=url, observation=observation)) as envs:
        envs.reset(seed=0)
        handles = []
        for row in random_inputs(4):
            envs.step(row)
            handles.append(envs.clone_states())
        return COUNT * best_rate(envs.restore_states, handles * (RESTORES // len(handles)))


def measure_single(url, name, rom, state):
    """Frames a second of ours and of stable-retro, then restores with RGB and with RAM, and stable-retro's."""
    with famid.make(rom, state=state, url=url) as env:
        env.reset(seed=0)
        ours = best_rate(lambda pad: (env.step(pad), env.get_ram()), single_inputs())
    with multiprocessing.get_context("fork").Pool(1) as pool:  # a process can hold only one of its emulators
        frames, loads = pool.apply(bare_retro, (rom, name))
    return ours, frames, restores(url, rom, state, "rgb"), restores(url, rom, state, "ram"), loads


def starting_state(url, name, rom):
    client = famid.Client(url)
    with client.create_instance(client.upload_rom(rom)["id"]) as instance:
        instance.step(inputs=opening(name))
        return instance.save_state()


def measure(url, name, rom, state, folder):
    """Steps a second: from Python, stable-retro, the bare core, and the service with two threads and with one."""
    inputs = random_inputs(STEPS)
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


def show_single(name, ours, frames, rgb, ram, loads):
    steps = f"{ours:9,.0f} {frames:12,.0f} {ours / frames:7.1f}x"
    print(f"{name:18} {steps} {rgb:13,.0f} {ram:9,.0f} {loads:12,.0f} {min(rgb, ram) / loads:7.1f}x", flush=True)


def table(names, measure_game, show_row):
    results = {}
    for name in names:
        results[name] = measure_game(name)
        show_row(name, *results[name])
    if games := [figures for name, figures in results.items() if name != "demo"]:
        show_row(f"mean of {len(games)} games", *map(geometric_mean, zip(*games, strict=True)))
    else:
        print("No game of the corpus ran: scripts/corpus lays them out.")


def main():
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:THREADS])
    subprocess.run([ROOT / "scripts/build", "release", "famid", "envs_inside"], check=True, stdout=sys.stderr)
    if not importlib.util.find_spec("stable_retro"):
        subprocess.run([ROOT / "scripts/install", "retro"], check=True)
        importlib.invalidate_caches()
    roms = {name: CORPUS / f"nes-games/{name}.nes" for name in GAMES} | {"demo": famid.demo()["rom"]}
    chosen = [name for name in sys.argv[1:] if name != "--short"] or (["lala", "owlia"] if SHORT else roms)
    names = [name for name in chosen if roms[name].exists()]
    with famid.Daemon(threads=THREADS) as daemon, tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, "Game-Nes-v0")
        folder.mkdir()
        states = {name: starting_state(daemon.url, name, roms[name]) for name in names}

        print(f"Steps a second: {COUNT} consoles, 84x84 grey, skip {SKIP}, {THREADS} processors, best of {ROUNDS} runs")
        print(f"{'':18}    Python stable-retro bare core / stable-retro   / core 2 threads / 1")
        table(names, lambda name: measure(daemon.url, name, roms[name], states[name], folder), show)
        print(f"{'target':18} {'':32} {10:13.1f}x {0.9:8.0%} {1.8:13.2f}x")

        print(f"\nFrames a second of one console with RGB and get_ram(); states restored a second, {COUNT} at a time")
        print(f"{'':18}     famid stable-retro    ratio restores, RGB       RAM stable-retro    ratio")
        table(names, lambda name: measure_single(daemon.url, name, roms[name], states[name]), show_single)
        print(f"{'target':18} {'':22} {3:7.1f}x {'':36} {1:7.1f}x")
    if SHORT:
        return
    print(
        "The daemon holds {:,} kB after a million frames, and {:,} kB after ten (target: flat).".format(
            *memory_growth()
        )
    )


if __name__ == "__main__":
    main()
