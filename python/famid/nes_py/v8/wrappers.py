"""nes-py 8's `wrappers`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import gym

from famid.nes_py._joypad import JoypadBase


class JoypadSpace(JoypadBase, gym.Wrapper):
    """Makes an action an index into `actions`, each a list of buttons such as ["right", "A"]."""

    def __init__(self, env: Any, actions: Sequence[Sequence[str]]) -> None:
        super().__init__(env)
        self._set_actions(actions)
        self.action_space = gym.spaces.Discrete(len(actions))
