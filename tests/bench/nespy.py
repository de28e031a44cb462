#!/usr/bin/env python3
"""famid.nes_py beside the nes-py that pip installs for this Python, on the demo game and one processor."""

import importlib.util
import os
import subprocess
import sys
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
sys.path[:0] = [str(ROOT / "python"), str(ROOT / "tests/python")]

from nes_py_games import installed_nes_py, night_owl  # noqa: E402

CALLS, ROUNDS = 500, 5
UNUSED_RAM = range(0x700, 0x732)


def step(env):
    env.step(0)
    if env.done:
        env.reset()


def busy_step(env):
    for address in UNUSED_RAM:
        env.ram[address] = ~env.ram[address]
    step(env)


def short_episode(env):
    env.reset()
    env.step(0)


CASES = {
    "Steps of a subclass with hooks": step,
    f"The same with {len(UNUSED_RAM)} more reads and writes of RAM": busy_step,
    "A reset to the backup, and one step": short_episode,
}


def best_rate(env, call):
    rates = []
    for _ in range(ROUNDS):
        env.reset()
        start = time.perf_counter()
        for _ in range(CALLS):
            call(env)
        rates.append(CALLS / (time.perf_counter() - start))
    return max(rates)


def main():
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:1])
    if not importlib.util.find_spec("nes_py"):
        subprocess.run([ROOT / "scripts/install", "nespy"], check=True)
        importlib.invalidate_caches()
    nes_py = installed_nes_py()
    envs = [night_owl(side.NESEnv)() for side in (nes_py.ours, nes_py.theirs)]
    print(f"{f'A second, the best of {ROUNDS} runs':48}    famid nes-py {8 if nes_py.is_old else 9}  (target: 1x)")
    for name, call in CASES.items():
        ours, theirs = (best_rate(env, call) for env in envs)
        print(f"{name:48} {ours:8,.0f} {theirs:8,.0f} {ours / theirs:6.1f}x", flush=True)


if __name__ == "__main__":
    main()
