"""An environment's action space, and its actions as the integers that the daemon takes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from gymnasium import spaces
from numpy.typing import NDArray

from famid._types import Json

_PAD_INPUTS = 256


def inputs_of(description: Json) -> Sequence[int]:
    """The input that each action stands for, or with `buttons`, each part of an action."""
    return description["actions"] or description["buttons"] or range(_PAD_INPUTS)


def player_space(description: Json) -> spaces.Space[Any]:
    count = len(inputs_of(description))
    return spaces.MultiBinary(count) if description["buttons"] else spaces.Discrete(count)


def action_space(description: Json) -> spaces.Space[Any]:
    """One console's. With several players, they are its first axis."""
    count, players = len(inputs_of(description)), description["players"]
    if players == 1:
        return player_space(description)
    return spaces.MultiBinary([players, count]) if description["buttons"] else spaces.MultiDiscrete([count] * players)


class ActionPacker:
    def __init__(self, description: Json) -> None:
        count, players = description["count"], description["players"]
        self.shape = (count,) if players == 1 else (count, players)
        self._bits = 1 << np.arange(len(description["buttons"] or ()))

    def pack(self, actions: Any) -> NDArray[np.int64] | None:
        """An integer for each player of each console, or None for actions in any other form, right or wrong."""
        try:
            array = np.asarray(actions)
        except ValueError:  # lists of different lengths, as of buttons' names
            return None
        if array.shape == self.shape and array.dtype.kind in "iu":
            return array.astype("<i8", copy=False)
        if array.shape != (*self.shape, len(self._bits)) or array.dtype.kind not in "biuf" or not len(self._bits):
            return None
        pressed = array == 1
        return None if np.count_nonzero(pressed) != np.count_nonzero(array) else pressed.dot(self._bits)
