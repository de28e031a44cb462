"""A step's answer as arrays: what `safetensors.numpy.load` gives, without its copy of the observations."""

from __future__ import annotations

import functools
import json
from typing import Any

import numpy as np
from numpy.typing import NDArray

from famid._types import Pixels

_LENGTH_SIZE = 8
_TYPES = {"U8": "u1", "BOOL": "?", "F32": "<f4", "I64": "<i8"}


@functools.lru_cache(256)
def _layout(header: bytes) -> list[tuple[str, tuple[int, ...], np.dtype[Any], int]]:
    start = _LENGTH_SIZE + len(header)
    return [
        (name, tuple(tensor["shape"]), np.dtype(_TYPES[tensor["dtype"]]), start + tensor["data_offsets"][0])
        for name, tensor in json.loads(header).items()
    ]


def unpack(file: Pixels) -> dict[str, NDArray[Any]]:
    """The observation keeps the file's memory. The rest are copies, so that to keep a reward is not to keep it all."""
    size = int.from_bytes(file.data[:_LENGTH_SIZE], "little")
    tensors: dict[str, NDArray[Any]] = {}
    for name, shape, dtype, offset in _layout(bytes(file.data[_LENGTH_SIZE : _LENGTH_SIZE + size])):
        view = np.ndarray(shape, dtype, file, offset)
        tensors[name] = view if name == "observation" else view.copy()
    return tensors
