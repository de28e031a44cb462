"""What the Gymnasium and Stable-Baselines3 classes need of the consoles behind them, on one daemon or on many."""

from __future__ import annotations

import os
import weakref
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, Protocol

import numpy as np
from gymnasium import spaces
from numpy.typing import ArrayLike

from famid._batch import Batch
from famid._environment import Seeds
from famid._errors import FamidError
from famid._types import File, Json, Pixels

_PAD_INPUTS = 256
_FRAME_RATES = {"ntsc": 60, "pal": 50, "dendy": 50}


class Backend(Protocol):
    description: Json

    def reset(self, seed: Seeds = None, mask: ArrayLike | None = None) -> Batch: ...
    def step(self, actions: ArrayLike) -> Batch: ...
    def pixels(self, index: int = 0) -> Pixels: ...
    def movie(self, index: int = 0, format: str = "fm2") -> bytes: ...
    def save_state(self, index: int | None = None) -> bytes: ...
    def load_state(self, state: File, index: int | None = None) -> Batch: ...
    def delete(self) -> None: ...


def inputs_of(backend: Backend) -> Sequence[int]:
    """The input that each action stands for."""
    return backend.description["actions"] or range(_PAD_INPUTS)


def spaces_of(backend: Backend) -> tuple[spaces.Space[Any], spaces.Space[Any]]:
    """One console's observation and action spaces."""
    return spaces.Box(0, 255, tuple(backend.description["shape"][1:]), np.uint8), spaces.Discrete(
        len(inputs_of(backend))
    )


def steps_a_second(backend: Backend) -> int:
    return max(1, round(_FRAME_RATES[backend.description["region"]] / int(backend.description["frame_skip"])))


def fill_seeds(seeds: Sequence[int | None], needed: Sequence[bool], random: np.random.Generator) -> list[int | None]:
    """The daemon's consoles start from fixed seeds, and Gymnasium wants those that were given none to differ."""
    return [
        int(random.integers(2**63)) if seed is None and need else seed for seed, need in zip(seeds, needed, strict=True)
    ]


def _delete(backend: Backend, process: int) -> None:
    # A forked child holds a copy of its parent's environments, and must leave them be.
    if process == os.getpid():
        with suppress(FamidError):
            backend.delete()


def delete_with(owner: object, backend: Backend) -> weakref.finalize[Any, Any]:
    """Frees the consoles when the result is called, the owner is collected or the program ends."""
    return weakref.finalize(owner, _delete, backend, os.getpid())
