"""What the Gymnasium and Stable-Baselines3 classes need of the consoles behind them, on one daemon or on many."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Protocol

import numpy as np
from gymnasium import spaces
from numpy.typing import ArrayLike

from famid._actions import action_space
from famid._batch import Batch
from famid._environment import Seeds
from famid._types import File, Json, Pixels

_FRAME_RATES = {"ntsc": 60, "pal": 50, "dendy": 50}


class Backend(Protocol):
    """`famid.Environment` explains each method."""

    description: Json

    def reset(self, seed: Seeds = None, mask: ArrayLike | None = None, start: Any = None) -> Batch: ...
    def step(self, actions: Any) -> Batch: ...
    def send(self, actions: Any) -> None: ...
    def recv(self) -> Batch: ...
    def observe(self) -> Batch: ...
    def ram(self, kind: str = "ram") -> Pixels: ...
    def write_memory(self, data: bytes, index: int | None = None, space: str = "ram", offset: int = 0) -> None: ...
    def pixels(self, index: int = 0) -> Pixels: ...
    def movie(self, index: int = 0, format: str = "fm2") -> bytes: ...
    def save_state(self, index: int | None = None) -> bytes: ...
    def load_state(self, state: File, index: int | None = None) -> Batch: ...
    def clone_states(self, indices: Sequence[int] | None = None) -> list[int]: ...
    def restore_states(self, handles: Sequence[int], indices: Sequence[int] | None = None) -> None: ...
    def release_states(self, handles: Sequence[int]) -> None: ...
    def delete(self) -> None: ...


def _box(observation: Json, shape: Sequence[int]) -> spaces.Box:
    if observation["kind"] == "audio":
        return spaces.Box(-(2**15), 2**15 - 1, tuple(shape[1:]), np.int16)
    return spaces.Box(0, 255, tuple(shape[1:]), np.uint8)


def spaces_of(backend: Backend) -> tuple[spaces.Space[Any], spaces.Space[Any]]:
    """One console's observation and action spaces."""
    description = backend.description
    if named := description.get("observations"):
        boxes: dict[str, spaces.Space[Any]] = {name: _box(named[name], description["shapes"][name]) for name in named}
        return spaces.Dict(boxes), action_space(description)
    return _box(description["observation"], description["shape"]), action_space(description)


def steps_a_second(backend: Backend) -> int:
    return max(1, round(_FRAME_RATES[backend.description["region"]] / int(backend.description["frame_skip"])))


def fill_seeds(seeds: Sequence[int | None], needed: Sequence[bool], random: np.random.Generator) -> list[int | None]:
    """The daemon's consoles start from fixed seeds, and Gymnasium wants those that were given none to differ."""
    return [
        int(random.integers(2**63)) if seed is None and need else seed for seed, need in zip(seeds, needed, strict=True)
    ]
