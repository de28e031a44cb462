"""An environment's action space, and its actions as the integers that the daemon takes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from gymnasium import spaces
from numpy.typing import NDArray

from famid._devices import DeviceActions
from famid._types import Json

_PAD_INPUTS = 256
_INT64_END = 2**63


def inputs_of(description: Json) -> Sequence[int | Json]:
    """The input that each action stands for, or with `buttons`, each part of an action."""
    return description["actions"] or description["buttons"] or range(_PAD_INPUTS)


def _device_actions(description: Json) -> DeviceActions | None:
    """Only where nothing else says what an action is."""
    if description["actions"] or description["buttons"] or description["players"] > 1:
        return None
    return DeviceActions(description["devices"], _PAD_INPUTS) or None


def player_space(description: Json) -> spaces.Space[Any]:
    if devices := _device_actions(description):
        return spaces.MultiDiscrete(devices.sizes)
    count = len(inputs_of(description))
    return spaces.MultiBinary(count) if description["buttons"] else spaces.Discrete(count)


def action_space(description: Json) -> spaces.Space[Any]:
    """One console's. With several players, they are its first axis."""
    count, players = len(inputs_of(description)), description["players"]
    if players == 1:
        return player_space(description)
    return spaces.MultiBinary([players, count]) if description["buttons"] else spaces.MultiDiscrete([count] * players)


def _as_array(actions: Any) -> NDArray[Any] | None:
    try:
        return np.asarray(actions)
    except ValueError:  # lists of different lengths, as of buttons' names
        return None


class ActionPacker:
    def __init__(self, description: Json) -> None:
        count, players = description["count"], description["players"]
        self.shape = (count,) if players == 1 else (count, players)
        self._bits = 1 << np.arange(len(description["buttons"] or ()))
        self.devices = _device_actions(description)

    def device_rows(self, actions: Any) -> NDArray[np.int64] | None:
        """The actions as an array, if they have a part for each device."""
        array = _as_array(actions) if self.devices else None
        if self.devices is None or array is None or array.dtype.kind not in "iu":
            return None
        return array if array.shape == (*self.shape, len(self.devices.sizes)) else None

    def as_json(self, actions: Any) -> Any:
        """For actions that `pack` does not take."""
        rows = self.device_rows(actions)
        return actions if rows is None or not self.devices else list(map(self.devices.input_of, rows.tolist()))

    def as_bytes(self, actions: Any) -> bytes | None:
        """What `pack` gives, as a request's body. One plain integer needs no array."""
        action: Any = actions[0] if type(actions) is list and self.shape == (len(actions),) == (1,) else None
        if type(action) in (int, np.int64) and 0 <= action < _INT64_END:
            return int(action).to_bytes(8, "little")
        packed = self.pack(actions)
        return None if packed is None else packed.tobytes()

    def pack(self, actions: Any) -> NDArray[np.int64] | None:
        """An integer for each player of each console, or None for actions in any other form, right or wrong."""
        if (array := _as_array(actions)) is None:
            return None
        if array.shape == self.shape and array.dtype.kind in "iu":
            return array.astype("<i8", copy=False)
        if array.shape != (*self.shape, len(self._bits)) or array.dtype.kind not in "biuf" or not len(self._bits):
            return None
        pressed = array == 1
        return None if np.count_nonzero(pressed) != np.count_nonzero(array) else pressed.dot(self._bits)
