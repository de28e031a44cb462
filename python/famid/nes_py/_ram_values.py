"""Numbers in RAM, as nes-py 9's `ram_values` describes them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

# The most bytes of each encoding that fit in 32 bits.
_MAX_SIZES = {"byte": 1, "little": 4, "big": 4, "bcd": 4, "digits": 9}


def _fields(spec: Any) -> tuple[Any, ...]:
    if isinstance(spec, int | np.integer):
        return spec, 1, "byte"
    if isinstance(spec, Mapping) and "address" in spec:
        return spec["address"], spec.get("size", 1), spec.get("encoding", "byte")
    if isinstance(spec, Mapping) or len(spec) not in (2, 3):
        raise ValueError(f"{spec!r} is neither an address, (address, size[, encoding]) nor a dict with those keys.")
    return (*spec, "little")[:3]


def read_value(ram: bytes, spec: Any) -> int:
    address, size, encoding = _fields(spec)
    address, size, encoding = int(address), int(size), str(encoding).lower()
    if encoding not in _MAX_SIZES:
        raise ValueError(f"There is no encoding {encoding!r}. There are: {', '.join(_MAX_SIZES)}.")
    if not 1 <= size <= _MAX_SIZES[encoding]:
        raise ValueError(f"The size of a {encoding!r} value must be from 1 to {_MAX_SIZES[encoding]}, not {size}.")
    if not 0 <= address <= len(ram) - size:
        raise ValueError(f"{spec!r} is outside the {len(ram)} bytes of RAM.")
    value, raw = 0, ram[address : address + size]
    for byte in reversed(raw) if encoding == "little" else raw:
        if encoding == "bcd":
            value = value * 100 + (byte >> 4) * 10 + (byte & 15)
        elif encoding == "digits":
            value = value * 10 + byte
        else:
            value = value << 8 | byte
    return value & 0xFFFFFFFF
