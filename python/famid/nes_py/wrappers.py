"""nes-py 9's `wrappers`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import gymnasium

from famid.nes_py._joypad import JoypadBase


class JoypadSpace(JoypadBase, gymnasium.Wrapper[Any, Any, Any, Any], gymnasium.utils.RecordConstructorArgs):
    """Makes an action an index into `actions`, each a list of buttons such as ["right", "A"]."""

    def __init__(self, env: gymnasium.Env[Any, Any], actions: Sequence[Sequence[str]]) -> None:
        gymnasium.utils.RecordConstructorArgs.__init__(self, actions=actions)
        super().__init__(env)
        self._set_actions(actions)
        self.action_space = gymnasium.spaces.Discrete(len(actions))
