"""Games and settings that the package's tests share."""

import famid
import numpy as np
from gymnasium.utils.env_checker import data_equivalence

GRAY = {"kind": "gray", "width": 84, "height": 84}

# The demo game, with episodes that end both ways within a few dozen steps, and with all that is random switched on.
SHORT = famid.demo() | {
    "scenario": {
        "reward": {"variables": {"score": {"reward": 0.3}}, "time": {"reward": -0.01}},
        "done": {"variables": {"score": {"op": "greater-than", "reference": 1}}},
    },
    "frame_skip": 7,
    "max_pool": True,
    "sticky": 0.25,
    "noop_max": 30,
    "max_steps": 34,
    "observation": GRAY | {"stack": 3},
}


def nrom(program):
    """A ROM that runs `program` at $8000, with 8 KiB of RAM at $6000."""
    return b"NES\x1a\x01\x01" + bytes(10) + program.ljust(0x3FFA, b"\0") + b"\x00\x80" * 3 + bytes(8192)


def some_actions(steps, count, seed=0):
    return np.random.default_rng(seed).integers(0, 18, (steps, count))


def assert_same(ours, theirs):
    """Equal in structure, type and every value."""
    assert data_equivalence(ours, theirs, exact=True)


def play(envs, actions):
    """Every step's result, with the resets that disabled autoreset leaves to its user."""
    results = []
    for row in actions:
        results.append(envs.step(row))
        ended = results[-1][2] | results[-1][3]
        if envs.metadata["autoreset_mode"].name == "DISABLED" and ended.any():
            results.append(envs.reset(options={"reset_mask": ended}))
    return tuple(results)
