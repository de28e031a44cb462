"""A step's answer as arrays: what `safetensors.numpy.load` gives, without its copy of the observations."""

from __future__ import annotations

import functools
import json
from typing import Any

import numpy as np
from numpy.typing import NDArray

from famid._types import Pixels

_LENGTH_SIZE = 8
_TYPES = {"U8": "u1", "I16": "<i2", "BOOL": "?", "F32": "<f4", "I64": "<i8"}


@functools.lru_cache(256)
def layout(header: bytes) -> list[tuple[str, tuple[int, ...], np.dtype[Any], int, bool]]:
    """Each tensor's name, shape, type and offset in the file, and whether it is an observation."""
    start = _LENGTH_SIZE + len(header)
    return [
        (
            name,
            tuple(tensor["shape"]),
            np.dtype(_TYPES[tensor["dtype"]]),
            start + tensor["data_offsets"][0],
            name.startswith("observation"),
        )
        for name, tensor in json.loads(header).items()
    ]


def header_of(file: Pixels) -> bytes:
    data = file.data
    return bytes(data[_LENGTH_SIZE : _LENGTH_SIZE + int.from_bytes(data[:_LENGTH_SIZE], "little")])


def unpack(file: Pixels, may_keep: bool = True) -> dict[str, NDArray[Any]]:
    """Observations keep the file's memory if they may. The rest are copies, so a kept reward does not keep it all."""
    tensors: dict[str, NDArray[Any]] = {}
    for name, shape, dtype, offset, is_observation in layout(header_of(file)):
        view = np.ndarray(shape, dtype, file, offset)
        tensors[name] = view if is_observation and may_keep else view.copy()
    return tensors
