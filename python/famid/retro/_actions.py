"""stable-retro's four action spaces. A "mask" has a bit for each of BUTTONS, and a "pad" has the NES's own order."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from gymnasium import spaces
from numpy.typing import NDArray

from famid._recipe import button_groups
from famid._types import Json
from famid.retro.enums import Actions

BUTTONS = ["B", None, "SELECT", "START", "UP", "DOWN", "LEFT", "RIGHT", "A"]
DEFAULT_GROUPS = [[[], ["UP"], ["DOWN"]], [[], ["LEFT"], ["RIGHT"]], [[], ["A"], ["B"], ["A", "B"]]]

Integers = NDArray[np.int64]

_MOST_KNOWN = 4096
_MASKS = np.arange(1 << len(BUTTONS))
BITS = 1 << np.arange(len(BUTTONS))
PAD_OF_MASK: Integers = _MASKS & 0xFC | (_MASKS & 1) << 1 | _MASKS >> 8


def valid_masks(scenario: Json | None) -> list[list[int]]:
    """The masks that each of the scenario's groups allows, in stable-retro's order."""
    groups = button_groups((scenario or {}).get("actions") or DEFAULT_GROUPS)
    return [[sum({1 << BUTTONS.index(name.upper()) for name in choice}) for choice in group] for group in groups]


def filter_table(groups: list[list[int]]) -> Integers:
    """For each mask, what is left of it: a group's buttons count only in a combination that the group lists."""
    kept = np.zeros_like(_MASKS)
    for group in groups:
        part = _MASKS & np.bitwise_or.reduce(group, initial=0, dtype=np.int64)
        kept |= part * np.isin(part, group)
    return kept


class ActionMap:
    def __init__(self, kind: Actions, groups: list[list[int]], players: int) -> None:
        self._kind, self._players = Actions(kind), players
        self._groups = [np.array(group) for group in groups] * players
        self._kept = filter_table(groups) if self._kind is Actions.FILTERED else _MASKS
        self._sizes = [len(group) for group in self._groups]
        self._known: dict[tuple[str, bytes], tuple[list[int], tuple[int, int]]] = {}
        self.space: spaces.Space[Any]
        if self._kind is Actions.DISCRETE:
            self.space = spaces.Discrete(math.prod(self._sizes))
        elif self._kind is Actions.MULTI_DISCRETE:
            self.space = spaces.MultiDiscrete(self._sizes)
        else:
            self.space = spaces.MultiBinary(len(BUTTONS) * players)

    def masks(self, actions: Any, count: int) -> Integers:
        """The masks of `count` actions, with a row for each and a column for each player."""
        array = np.asarray(actions).astype(np.int64, copy=False).reshape(count, -1)
        if self._kind is Actions.DISCRETE:
            self._check_width(array, 1)
            array = array // np.cumprod([1, *self._sizes[:-1]]) % self._sizes
        elif self._kind is Actions.MULTI_DISCRETE:
            self._check_width(array, len(self._sizes))
        else:
            width = len(BUTTONS) * self._players
            if array.shape[1] != width:  # stable-retro takes too few buttons, or too many
                array = np.pad(array[:, :width], ((0, 0), (0, max(0, width - array.shape[1]))))
            masks: Integers = self._kept[(array.reshape(count, self._players, -1) != 0).dot(BITS)]
            return masks
        chosen = np.stack([group[column] for group, column in zip(self._groups, array.T, strict=True)], axis=1)
        return np.asarray(np.bitwise_or.reduce(chosen.reshape(count, self._players, -1), axis=2))

    def masks_and_pads(self, action: Any) -> tuple[list[int], tuple[int, int]]:
        """One action's mask for each player, and both pads. Looking an action up is quicker than working it out."""
        array = np.asarray(action)
        key = array.dtype.char, array.tobytes()
        if known := self._known.get(key):
            return known
        masks = self.masks(array, 1)[0]
        pads = PAD_OF_MASK[masks]
        known = masks.tolist(), (int(pads[0]), int(pads[1]) if len(pads) > 1 else 0)
        if len(self._known) < _MOST_KNOWN and not array.dtype.hasobject:
            self._known[key] = known
        return known

    def _check_width(self, array: Integers, width: int) -> None:
        if array.shape[1] != width:
            raise ValueError(f"An action of {self.space} has {width} numbers, not {array.shape[1]}.")
