"""One node's share of an environment that is spread over many, and how the shares fit together."""

from __future__ import annotations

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
_MAGIC, _VERSION_AT, _COUNT_AT, _WORD, _CHECK_SIZE = b"famidenv", 8, 16, 8, 4
_HEAD_SIZES, _V1_EPISODE_SIZE = {1: 88, 2: 24}, 72


class ShardHost:
    """The actor on a node. Its daemon ends when its process does."""

    def open(self, recipe: Recipe, autoreset: str, seeds: list[int], threads: int) -> tuple[Json, Batch]:
        self._daemon = Daemon(threads=threads)
        self._env = recipe.create(Client(self._daemon.url), len(seeds), autoreset)
        self._env.take_ownership()
        return self._env.description, self._env.reset(seeds)

    def call(self, method: str, *arguments: Any) -> Any:
        return getattr(self._env, method)(*arguments)

    def adopt(self, state: bytes, row: int) -> int:
        """Restores a console from another shard's clone, and keeps a clone of it for the next time."""
        self._env.load_state(state, row, keep_random=True)
        return self._env.clone_states([row])[0]

    def step(self, actions: Any, restart: Flags | None) -> Batch:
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


def _word(file: bytes, at: int) -> int:
    return int.from_bytes(file[at : at + _WORD], "little")


def _head_size(file: bytes) -> int:
    return _HEAD_SIZES[_word(file, _VERSION_AT)]


def _seal(head: bytes, count: int, parts: bytes) -> bytes:
    file = head[:_COUNT_AT] + struct.pack("<Q", count) + head[_COUNT_AT + _WORD : _head_size(head)] + parts
    return file + struct.pack("<I", zlib.crc32(file))


def join_states(files: Sequence[bytes]) -> bytes:
    parts = b"".join(file[_head_size(file) : -_CHECK_SIZE] for file in files)
    return _seal(files[0], sum(_word(file, _COUNT_AT) for file in files), parts)


def is_for_one_console(file: bytes) -> bool:
    """Also true for a file that only a daemon can judge, such as one of a later version."""
    return not file.startswith(_MAGIC) or _word(file, _VERSION_AT) not in _HEAD_SIZES or _word(file, _COUNT_AT) == 1


def _part_end(file: bytes, start: int) -> int:
    if _word(file, _VERSION_AT) != 1:
        size_at = start + _WORD + _word(file, start)
        return size_at + _WORD + _word(file, size_at)
    kind, stack, width, height = (_word(file, _COUNT_AT + i * _WORD) for i in range(1, 5))
    stack_size = stack * {0: width * height * 3, 1: width * height}.get(kind, 2048)
    return start + _V1_EPISODE_SIZE + _WORD + stack_size + _word(file, start + _V1_EPISODE_SIZE)


def split_states(file: bytes, counts: Sequence[int]) -> list[bytes]:
    """Files for shards of those many consoles."""
    if _word(file, _COUNT_AT) != sum(counts):
        detail = f"The state's count of consoles is {_word(file, _COUNT_AT)}, not {sum(counts)}."
        raise ConflictError(409, "other_environment", "Conflict", detail)
    files, end = [], _head_size(file)
    for count in counts:
        start = end
        for _ in range(count):
            end = _part_end(file, end)
        files.append(_seal(file, count, file[start:end]))
    if file[end:] != struct.pack("<I", zlib.crc32(file[:-_CHECK_SIZE])):
        raise RefusedFileError(
            422, "damaged_state", "Unprocessable Content", "This is not a whole environment's state."
        )
    return files
