"""The parts of JoypadSpace that nes-py 8 and nes-py 9 have in common."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, ClassVar


class JoypadBase:
    env: Any

    _button_map: ClassVar[dict[str, int]] = {
        **{name: 0x80 >> i for i, name in enumerate(("right", "left", "down", "up", "start", "select", "B", "A"))},
        "NOOP": 0,
    }

    @classmethod
    def buttons(cls) -> list[str]:
        return list(cls._button_map)

    def _set_actions(self, actions: Sequence[Sequence[str]]) -> None:
        self._action_map = {i: sum({self._button_map[name] for name in names}) for i, names in enumerate(actions)}
        self._action_meanings = {i: " ".join(names) for i, names in enumerate(actions)}

    def step(self, action: Any) -> Any:
        return self.env.step(self._action_map[action])

    def get_keys_to_action(self) -> dict[tuple[int, ...], int]:
        keys_of = {buttons: keys for keys, buttons in self.env.unwrapped.get_keys_to_action().items()}
        return {keys_of[buttons]: action for action, buttons in self._action_map.items()}

    def get_action_meanings(self) -> list[str]:
        return list(self._action_meanings.values())
