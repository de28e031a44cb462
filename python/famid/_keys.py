"""The keyboard, for gymnasium.utils.play."""

from __future__ import annotations

import json
from collections.abc import Sequence

from famid._types import Json

# SDL's key codes, which pygame uses, in the order of the pad's bits: X, Z, Tab, Enter and the arrows.
_KEYS = (ord("x"), ord("z"), ord("\t"), ord("\r"), 0x40000052, 0x40000051, 0x40000050, 0x4000004F)


def keys_to_action(inputs: Sequence[int | Json]) -> dict[tuple[int, ...], int]:
    """The keys to hold for each action that presses buttons of the first pad and nothing else."""
    mapping: dict[tuple[int, ...], int] = {}
    for action, pressed in enumerate(inputs):
        if isinstance(pressed, int) and 0 < pressed < 1 << len(_KEYS):
            mapping.setdefault(tuple(sorted(key for bit, key in enumerate(_KEYS) if pressed >> bit & 1)), action)
    return mapping


def action_meanings(inputs: Sequence[int | Json]) -> list[str]:
    pad = ["A", "B", "Select", "Start", "Up", "Down", "Left", "Right"]
    names = [*pad, *(f"P{n}.{name}" for n in (2, 3, 4) for name in pad), "Reset", "Power", "Coin1", "Coin2", "Service"]

    def meaning(pressed: int | Json) -> str:
        members = dict(pressed) if isinstance(pressed, dict) else {"buttons": pressed}
        buttons = members.pop("buttons")
        parts = [name for bit, name in enumerate(names) if buttons >> bit & 1]
        return "+".join(parts + [f"{name}={json.dumps(value)}" for name, value in members.items()]) or "NOOP"

    return list(map(meaning, inputs))
