"""The parts that a Zapper, a paddle or a Power Pad adds to an environment's action."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from famid._types import Json


class _Device(NamedTuple):
    sizes: Sequence[int]
    """How many values each of its parts has."""
    member: Callable[[Sequence[int]], Any]
    """From its parts to its member of an input object."""


def _switch(value: int) -> int:
    """A value other than 0 and 1 is left for the daemon to refuse."""
    return bool(value) if value in (0, 1) else value


def _sensors(parts: Sequence[int]) -> list[int]:
    if not set(parts) <= {0, 1}:
        raise ValueError(f"A Power Pad's sensors must each be 0 or 1, not {list(parts)}.")
    return [number for number, pressed in enumerate(parts, 1) if pressed]


_DEVICES = {
    "zapper": _Device((256, 240, 2), lambda parts: {"x": parts[0], "y": parts[1], "trigger": _switch(parts[2])}),
    "paddle": _Device((256, 2), lambda parts: {"position": parts[0], "button": _switch(parts[1])}),
    "power_pad": _Device((2,) * 12, _sensors),
}


class DeviceActions:
    """An action as a row of integers: the first pad's buttons, and then each device's parts."""

    def __init__(self, devices: Json, pad_inputs: int) -> None:
        self.sizes = [pad_inputs]
        self._members: dict[str, tuple[_Device, slice]] = {}
        for kind in (devices[socket] for socket in ("expansion", "port1", "port2")):
            if device := _DEVICES.get(kind):
                place = slice(len(self.sizes), len(self.sizes) + len(device.sizes))
                self._members[kind + "2" * (kind in self._members)] = device, place
                self.sizes += device.sizes

    def __bool__(self) -> bool:
        return bool(self._members)

    def input_of(self, row: Sequence[int]) -> Json:
        return {"buttons": row[0]} | {name: device.member(row[at]) for name, (device, at) in self._members.items()}
