"""One node's share of an environment that is spread over many, and how the shares fit together."""

from __future__ import annotations

import math
import struct
import zlib
from collections.abc import Sequence
from typing import Any

import numpy as np

from famid._batch import Batch
from famid._client import Client
from famid._daemon import Daemon
from famid._errors import ConflictError, RefusedFileError
from famid._recipe import Recipe
from famid._types import Flags, Json

# The layout of an environment's state file, which docs/state-file.md gives.
_MAGIC, _COUNT_AT, _HEAD_SIZE, _PART_HEAD_SIZE, _CHECK_SIZE = b"famidenv", 16, 88, 80, 4


class ShardHost:
    """The actor on a node. Its daemon ends when its process does."""

    def open(self, recipe: Recipe, autoreset: str, seeds: list[int], threads: int) -> tuple[Json, Batch]:
        self._daemon = Daemon(threads=threads)
        self._env = recipe.create(Client(self._daemon.url), len(seeds), autoreset)
        return self._env.description, self._env.reset(seeds)

    def call(self, method: str, *arguments: Any) -> Any:
        return getattr(self._env, method)(*arguments)

    def step(self, actions: list[int], restart: Flags | None) -> Batch:
        stepped = self._env.step(actions)
        return stepped if restart is None else self._env.reset(mask=restart).where(restart, stepped)


def cut_short(last: Batch, fresh: Batch, autoreset: str, restart: Flags | None) -> tuple[Batch, Flags | None]:
    """The answer to a step in which a shard was lost, and the consoles that the next step must then reset.

    `last` is what the shard gave before, `restart` what was due from an earlier loss, and `fresh` the new beginning.
    """
    nobody = np.zeros(len(last.reward), np.bool_)
    cut = Batch(last.observation, np.zeros_like(last.reward), nobody, ~nobody, last.jammed, last.info)
    if autoreset == "same_step":
        return Batch(
            fresh.observation, cut.reward, nobody, ~nobody, last.jammed, fresh.info, last.observation, last.info
        ), None
    if autoreset == "disabled":
        return cut, None
    # An episode that had just ended is not ended again: this step is its reset, as it would have been.
    playing = ~last.ended if restart is None else ~(last.ended | restart)
    return cut.where(playing, fresh), playing


def _seal(head: bytes, count: int, parts: bytes) -> bytes:
    file = head[:_COUNT_AT] + struct.pack("<Q", count) + head[_COUNT_AT + 8 : _HEAD_SIZE] + parts
    return file + struct.pack("<I", zlib.crc32(file))


def _count(file: bytes) -> int:
    return int.from_bytes(file[_COUNT_AT : _COUNT_AT + 8], "little")


def join_states(files: Sequence[bytes]) -> bytes:
    return _seal(files[0], sum(map(_count, files)), b"".join(file[_HEAD_SIZE:-_CHECK_SIZE] for file in files))


def split_states(file: bytes, counts: Sequence[int], shape: Sequence[int]) -> list[bytes]:
    """Files for shards of those many consoles, whose observations have that shape."""
    if not file.startswith(_MAGIC) or struct.pack("<I", zlib.crc32(file[:-_CHECK_SIZE])) != file[-_CHECK_SIZE:]:
        raise RefusedFileError(
            422, "damaged_state", "Unprocessable Content", "This is not a whole environment's state."
        )
    files, end = [], _HEAD_SIZE
    for count in counts:
        start = end
        for _ in range(count):
            end += _PART_HEAD_SIZE
            end += math.prod(shape) + int.from_bytes(file[end - 8 : end], "little")
        files.append(_seal(file, count, file[start:end]))
    if _count(file) != sum(counts) or end != len(file) - _CHECK_SIZE:
        detail = f"The state is not of {sum(counts)} consoles with observations of shape {tuple(shape)}."
        raise ConflictError(409, "other_environment", "Conflict", detail)
    return files
