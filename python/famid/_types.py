"""Names for the types that the interface passes around."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Json: TypeAlias = dict[str, Any]
Pixels: TypeAlias = NDArray[np.uint8]
Observation: TypeAlias = Any
"""An array, or with `observations` a dict of them."""
Step: TypeAlias = tuple[Observation, Any, bool, bool, Json]
"""What a single Gymnasium environment's `step` returns."""
Flags: TypeAlias = NDArray[np.bool_]

PICTURE_SHAPE = (240, 256, 3)

Input: TypeAlias = int | Sequence[str] | Mapping[str, Any]
"""What is pressed: bits, names such as `["Right", "A"]`, or devices such as `{"zapper": {"x": 9, "y": 9}}`."""

File: TypeAlias = bytes | bytearray | memoryview | str | os.PathLike[str]
"""A file's contents, or its path."""


def read_file(file: File) -> tuple[bytes, str | None]:
    """The contents, and the name if it has one."""
    if isinstance(file, bytes | bytearray | memoryview):
        return bytes(file), None
    path = Path(file).expanduser()
    return path.read_bytes(), os.fsencode(path.name).decode(errors="replace")


def as_pixels(rgb: bytes) -> Pixels:
    """A screenshot in the `rgb` format as an array of shape (240, 256, 3)."""
    return np.frombuffer(rgb, np.uint8).reshape(PICTURE_SHAPE).copy()
