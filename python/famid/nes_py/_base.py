"""The parts of NESEnv that nes-py 8 and nes-py 9 have in common.

Subclasses name their own attributes freely, so the class has only names that nes-py uses too. Helpers are functions.
"""

from __future__ import annotations

import math
from typing import Any

from famid._types import File, Pixels
from famid._window import Window
from famid.nes_py._console import Console

# The keys for A, B, Select, Start, Up, Down, Left and Right, which are an action's bits from the lowest.
_KEYS = b"op \rwsad"

ACTION_COUNT = 256


def open_console(env: NESBase) -> Console:
    if env._env is None:
        raise ValueError("The environment is closed.")
    return env._env


def start_episode(env: NESBase) -> None:
    env._will_reset()
    if env._has_backup:
        env._restore()
    else:
        open_console(env).reset()
    env._did_reset()
    env.done = False


def play_frame(env: NESBase, action: Any) -> float:
    """Returns the reward. As in nes-py, a step does not go through a subclass's `_frame_advance`."""
    if env.done:
        raise ValueError("The episode is over, or has not begun: call reset() first.")
    open_console(env).frame_advance(action)
    return float(env._get_reward())


def clipped(env: NESBase, reward: float) -> float:
    low, high = env.reward_range
    return min(max(reward, low), high)


def rendered(env: NESBase, mode: str) -> Pixels | None:
    check_render_mode(mode)
    if mode == "rgb_array":
        return env.screen.copy()
    if env.viewer is None:
        env.viewer = Window()
    env.viewer.imshow(env.screen)
    return None


def check_render_mode(mode: str) -> None:
    if mode not in ("rgb_array", "human"):
        raise NotImplementedError(f"The render mode must be 'rgb_array' or 'human', not {mode!r}.")


class NESBase:
    reward_range = (-math.inf, math.inf)

    def __init__(self, rom_path: File, **settings: Any) -> None:
        console = Console(rom_path, settings)
        self._env: Console | None = console
        self._rom_path, self._has_backup, self.done = rom_path, False, True
        self.viewer: Window | None = None
        self.ram, self.screen, self.controllers = console.ram, console.screen, console.controllers

    def _frame_advance(self, action: Any) -> None:
        """Runs a frame with those buttons on the first controller, and calls no hook."""
        open_console(self).frame_advance(action)

    def _backup(self) -> None:
        """Makes this moment the one that `_restore` and `reset` return to."""
        open_console(self).backup()
        self._has_backup = True

    def _restore(self) -> None:
        open_console(self).restore()

    def _will_reset(self) -> None:
        """A hook that runs before a reset."""

    def _did_reset(self) -> None:
        """A hook that runs after a reset."""

    def _get_reward(self) -> float:
        return 0

    def _get_done(self) -> bool:
        return False

    def _get_info(self) -> dict[str, Any]:
        return {}

    def _did_step(self, done: bool) -> None:
        """A hook that runs after a step's reward, ending and info have been read."""

    def close(self) -> None:
        open_console(self).close()
        self._env = None
        if self.viewer is not None:
            self.viewer.close()

    def get_keys_to_action(self) -> dict[tuple[int, ...], int]:
        return {
            tuple(sorted(key for bit, key in enumerate(_KEYS) if action >> bit & 1)): action
            for action in range(ACTION_COUNT)
        }

    def get_action_meanings(self) -> list[str]:
        return ["NOOP"]
