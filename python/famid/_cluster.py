"""The shards of an environment on Ray: which of them has a console, and the cloned states that they keep."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import ray
from ray.exceptions import ActorUnschedulableError, ObjectLostError, RayActorError, RayTaskError

from famid._errors import ConflictError, DaemonError, FamidError, InvalidRequestError, NotFoundError
from famid._types import Flags, Json

LOST = (RayActorError, ActorUnschedulableError, ObjectLostError, DaemonError)


def fetch(reference: Any) -> Any:
    try:
        return ray.get(reference)
    except RayTaskError as error:
        if isinstance(error.cause, FamidError):
            raise error.cause from None
        raise


def fetch_or_fail(reference: Any) -> Any:
    """For a call that has no way to report a loss in its answer."""
    try:
        return fetch(reference)
    except LOST as error:
        raise DaemonError(f"A shard is lost, and the next step or reset will rebuild it: {error}") from error


def refuse(detail: str) -> InvalidRequestError:
    return InvalidRequestError(400, "invalid_value", "Bad Request", detail)


@dataclass
class Shard:
    rows: slice
    node: str = ""
    host: Any = None
    last: Any = None
    """The Batch that it gave last."""
    restart: Flags | None = None
    """With `next_step` autoreset, the consoles that a loss has truncated, and that the next step must reset."""
    clones: dict[int, int] = field(default_factory=dict)
    """The handle on its daemon for each cloned state that it has."""

    @property
    def count(self) -> int:
        return int(self.rows.stop - self.rows.start)


class Cluster:
    """`famid.ray.Shards` adds the making, stepping and rebuilding of the shards."""

    description: Json

    def __init__(self, games: list[int]) -> None:
        self._games = games
        self._shards: list[Shard] = []
        self._clone_games: dict[int, int] = {}
        self._handles = itertools.count(1)
        self._sent: list[Any] | None = None

    def _check_received(self) -> None:
        if self._sent is not None:
            raise FamidError("A step has been sent: call recv() first.")

    def _check_game(self, what: str, game: int, index: int) -> None:
        if game != self._games[index]:
            detail = f"{what} is of game {game}, and console {index} plays game {self._games[index]}."
            raise ConflictError(409, "wrong_rom", "Conflict", detail)

    def _find(self, index: int) -> tuple[Shard, int]:
        for shard in self._shards:
            if shard.rows.start <= index < shard.rows.stop:
                return shard, index - shard.rows.start
        raise refuse(f"index must be an integer from 0 to {self.description['count'] - 1}, not {index}.")

    def _by_shard(self, indices: Sequence[int]) -> list[tuple[Shard, list[int], list[int]]]:
        """For each shard that has any of the consoles: their places in `indices`, and their rows in the shard."""
        groups: dict[int, tuple[Shard, list[int], list[int]]] = {}
        for place, index in enumerate(indices):
            shard, row = self._find(index)
            _, places, rows = groups.setdefault(shard.rows.start, (shard, [], []))
            places.append(place)
            rows.append(row)
        return list(groups.values())

    def clone_states(self, indices: Sequence[int] | None = None) -> list[int]:
        """Each clone stays on its console's shard, and is lost with it."""
        self._check_received()
        indices = range(self.description["count"]) if indices is None else indices
        groups, failure = self._by_shard(indices), None
        handles = [next(self._handles) for _ in indices]
        self._clone_games |= {handle: self._games[index] for handle, index in zip(handles, indices, strict=True)}
        calls = [shard.host.call.remote("clone_states", rows) for shard, _, rows in groups]
        for (shard, places, _), call in zip(groups, calls, strict=True):
            try:
                shard.clones |= zip((handles[place] for place in places), fetch_or_fail(call), strict=True)
            except FamidError as error:
                failure = error
        if failure is not None:
            self.release_states(handles)
            raise failure
        return handles

    def _holder(self, handle: int) -> Shard:
        for shard in self._shards:
            if handle in shard.clones:
                return shard
        detail = f"This environment has no cloned state {handle}. It was released, or lost with its shard."
        raise NotFoundError(404, "not_found", "Not Found", detail)

    def restore_states(self, handles: Sequence[int], indices: Sequence[int] | None = None) -> None:
        """A state is copied to another shard the first time that a console there needs it."""
        self._check_received()
        indices = range(self.description["count"]) if indices is None else indices
        if len(handles) != len(indices) or len(set(indices)) != len(indices):
            raise refuse("There must be a handle for each of the indices, and no index twice.")
        groups, holders = self._by_shard(indices), [self._holder(handle) for handle in handles]
        for handle, index in zip(handles, indices, strict=True):
            self._check_game(f"State {handle}", self._clone_games[handle], index)
        calls = []
        for shard, places, rows in groups:
            for place, row in zip(places, rows, strict=True):
                if (handle := handles[place]) not in shard.clones:
                    state = holders[place].host.call.remote("cloned_state", holders[place].clones[handle])
                    shard.clones[handle] = fetch_or_fail(shard.host.adopt.remote(fetch_or_fail(state), row))
            calls.append(shard.host.call.remote("restore_states", [shard.clones[handles[at]] for at in places], rows))
            if shard.restart is not None:
                shard.restart[rows] = False
        for call in calls:
            fetch_or_fail(call)

    def release_states(self, handles: Sequence[int]) -> None:
        for handle in handles:
            if handle not in self._clone_games:
                self._holder(handle)
        calls = []
        for shard in self._shards:
            if own := [shard.clones.pop(handle) for handle in set(handles) if handle in shard.clones]:
                calls.append(shard.host.call.remote("release_states", own))
        for handle in set(handles):
            del self._clone_games[handle]
        for call in calls:
            with suppress(DaemonError):  # A lost shard's states are gone already.
                fetch_or_fail(call)
