"""nes-py 8's NESEnv: `reset` returns the observation alone, and `step` four values."""

from __future__ import annotations

from typing import Any

import gym
import numpy as np

from famid._types import File, Pixels
from famid.nes_py import _base
from famid.nes_py._console import SCREEN_SHAPE


class NESEnv(_base.NESBase, gym.Env):
    """`settings` are those of `famid.nes_py.NESEnv`."""

    metadata = {"render.modes": ["rgb_array", "human"], "video.frames_per_second": 60}  # noqa: RUF012
    observation_space = gym.spaces.Box(0, 255, SCREEN_SHAPE, np.uint8)
    action_space = gym.spaces.Discrete(_base.ACTION_COUNT)

    def __init__(self, rom_path: File, **settings: Any) -> None:
        self.np_random = np.random.RandomState()
        _base.NESBase.__init__(self, rom_path, **settings)

    def seed(self, seed: int | None = None) -> list[int]:
        if seed is None:
            return []
        self.np_random.seed(seed)
        return [seed]

    def reset(self, seed: int | None = None, options: Any = None, return_info: Any = None) -> Pixels:
        self.seed(seed)
        _base.start_episode(self)
        return self.screen.copy()

    def step(self, action: Any) -> tuple[Pixels, float, bool, dict[str, Any]]:
        reward = _base.play_frame(self, action)
        self.done = bool(self._get_done())
        info = self._get_info()
        self._did_step(self.done)
        return self.screen.copy(), _base.clipped(self, reward), self.done, info

    def render(self, mode: str = "human") -> Pixels | None:
        return _base.rendered(self, mode)
