"""Reads the answer to one console's step. A single environment spends more time in Python than in the emulator, so
this makes arrays only of the picture and the RAM, and takes all the numbers in one call."""

from __future__ import annotations

import math
import operator
import struct
from collections.abc import Sequence

import numpy as np

from famid._tensors import header_of, layout
from famid._types import Pixels

_FORMATS = {"b": "?", "f": "f", "i": "q"}


class AnswerReader:
    """For all answers that have the same tensors as this one."""

    def __init__(self, file: Pixels, variables: Sequence[str]) -> None:
        tensors = {name: (shape, dtype, offset) for name, shape, dtype, offset, _ in layout(header_of(file))}
        self._arrays = {name: (shape[1:], dtype, offset) for name, (shape, dtype, offset) in tensors.items()}
        wanted = ["reward", "terminated", "truncated", "jammed", *("info." + name for name in variables)]
        form, places, count = "<", {}, 0
        for name in sorted(wanted, key=lambda name: tensors[name][2]):
            shape, dtype, offset = tensors[name]
            form += f"{offset - struct.calcsize(form)}x{math.prod(shape)}{_FORMATS[dtype.kind]}"
            places[name] = count
            count += math.prod(shape)
        self._unpack = struct.Struct(form).unpack_from
        self._rewards = slice(places["reward"], places["reward"] + math.prod(tensors["reward"][0]))
        self._flags = operator.itemgetter(places["terminated"], places["truncated"], places["jammed"])
        self._variables = [(name, places["info." + name]) for name in variables]

    def numbers(self, file: Pixels) -> tuple[tuple[float, ...], tuple[bool, bool, bool], dict[str, int]]:
        """Each player's reward; terminated, truncated and jammed; and the variables."""
        numbers = self._unpack(file.data)
        return numbers[self._rewards], self._flags(numbers), {name: numbers[place] for name, place in self._variables}

    def array(self, file: Pixels, name: str, may_keep: bool) -> np.ndarray:
        shape, dtype, offset = self._arrays[name]
        view = np.ndarray(shape, dtype, file, offset)
        return view if may_keep else view.copy()
