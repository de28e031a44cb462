#!/usr/bin/env python3
"""famid.retro beside stable-retro, and what a Lua reward costs. Arguments name games, to run only those.

The first comparison is one environment that gives RGB, and whose `get_ram()` is called after each step, against
stable-retro's bare emulator, which only runs the frame. Both play the same random buttons from the same .state file.
The second is a batch with a reward in Lua against the same batch with the same reward in JSON.
"""

import gzip
import importlib.util
import json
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

import famid.retro  # noqa: E402

CORPUS = Path(os.environ.get("FAMID_CORPUS", Path.home() / ".cache/famid/corpus"))
GAMES = ["dabg", "driar", "indivisibleonnes", "lala", "owlia", "superuwol", "twindragons", "yun"]
STEPS, COUNT, BATCH_STEPS, ROUNDS, THREADS = 600, 64, 100, 5, 2

FILES = {
    "data.json": {"info": {"score": {"address": 16, "type": "<u2"}, "lives": {"address": 18, "type": "|u1"}}},
    "scenario.json": {"reward": {"variables": {"score": {"reward": 1.0}}}},
    "lua.json": {"reward": {"script": "lua:gain"}, "scripts": ["script.lua"]},
    "metadata.json": {"default_state": "Start"},
}
SCRIPT = """
previous = 0
function gain()
  local change = data.score - previous
  previous = data.score
  return math.max(change, 0)
end
"""


def buttons(pads):
    return (np.asarray(pads)[..., None] >> np.array([1, 8, 2, 3, 4, 5, 6, 7, 0]) & 1).astype(np.int8)


def random_buttons(*shape):
    """A direction with A or B or neither, held for eight steps."""
    random, held = np.random.default_rng(0), (shape[0] // 8, *shape[1:])
    return buttons(np.repeat(random.choice([0, 16, 32, 64, 128], held) | random.choice([0, 1, 2], held), 8, axis=0))


def rate(step, actions):
    start = time.perf_counter()
    for action in actions:
        step(action)
    return len(actions) / (time.perf_counter() - start)


def measure(name, folder):
    """Steps a second: famid.retro, the bare emulator, and a batch with a reward in JSON and in Lua."""
    emulator = importlib.import_module("stable_retro").RetroEmulator(str(folder / "rom.nes"))

    def bare_step(action):
        emulator.set_button_mask(action)
        emulator.step()

    def our_step(action):
        env.step(action)
        env.get_ram()

    for action in buttons(json.loads((ROOT / f"tests/games/{name}.json").read_text())["inputs"][:1200]):
        bare_step(action)
    state = emulator.get_state()
    (folder / "Start.state").write_bytes(gzip.compress(state))
    env = famid.retro.make(name, render_mode=None)
    gray = {"observation": {"kind": "gray", "width": 84, "height": 84}, "frame_skip": 4}
    batches = [famid.retro.make_vec(name, COUNT, scenario=scenario, **gray) for scenario in ("scenario", "lua")]
    rounds = []
    for _ in range(ROUNDS):
        emulator.set_state(state)
        for one in (env, *batches):
            one.reset(seed=0)
        rounds.append([rate(step, random_buttons(STEPS)) for step in (our_step, bare_step)])
        rounds[-1] += [COUNT * rate(envs.step, random_buttons(BATCH_STEPS, COUNT)) for envs in batches]
    for one in (env, *batches):
        one.close()
    return np.max(rounds, axis=0)


def show(name, ours, bare, plain, lua):
    figures = f"{ours:11,.0f} {bare:13,.0f} {ours / bare:6.1f}x {plain:11,.0f} {lua:10,.0f} {1 - lua / plain:9.1%}"
    print(f"{name:18} {figures}", flush=True)


def main():
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:THREADS])
    if not importlib.util.find_spec("stable_retro"):
        subprocess.run([ROOT / "scripts/install", "retro"], check=True)
        importlib.invalidate_caches()
    print(f"Steps a second, the best of {ROUNDS} runs. A batch is {COUNT} consoles, 84x84 grey, skip 4.")
    print(f"{'':18} famid.retro bare emulator   ratio batch, JSON batch, Lua Lua costs")
    results = []
    with tempfile.TemporaryDirectory() as scratch:
        famid.retro.data.add_custom_integration(scratch)
        for name in sys.argv[1:] or GAMES:
            if not (rom := CORPUS / f"nes-games/{name}.nes").exists():
                continue
            (folder := Path(scratch, name)).mkdir()
            (folder / "rom.nes").write_bytes(rom.read_bytes())
            (folder / "script.lua").write_text(SCRIPT)
            for file, document in FILES.items():
                (folder / file).write_text(json.dumps(document))
            results.append(measure(name, folder))
            show(name, *results[-1])
    if results:
        show(f"mean of {len(results)} games", *map(geometric_mean, zip(*results, strict=True)))
    else:
        print("No game of the corpus ran: scripts/corpus lays them out.")
    print(f"{'target':18} {'':25} {3:6.1f}x {'':22} {'under 10%':>9}")


if __name__ == "__main__":
    main()
