"""What single and vector environments have in common: consoles that are theirs alone, and direct access to them."""

from __future__ import annotations

import base64
import copy
import operator
import os
import warnings
import weakref
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any, SupportsIndex

import numpy as np

from famid._backend import Backend
from famid._client import Client
from famid._environment import Environment
from famid._errors import FamidError, NotFoundError
from famid._recipe import Recipe
from famid._types import Json, read_file

_process = os.getpid()


def _note_fork() -> None:
    global _process
    _process = os.getpid()


os.register_at_fork(after_in_child=_note_fork)


def _delete(backend: Backend, process: int) -> None:
    # A forked child holds a copy of its parent's environments, and must leave them be.
    if process == os.getpid():
        with suppress(FamidError):
            backend.delete()


def _start(choice: Any) -> int | Json | None:
    if choice is None or isinstance(choice, int | np.integer):
        return choice if choice is None else int(choice)
    return {"state": base64.b64encode(read_file(choice)[0]).decode()}


def start_of(options: Mapping[str, Any] | None, known: Sequence[str] = ("state",)) -> Any:
    """A reset's `start`, from Gymnasium's options."""
    if unknown := [name for name in options or () if name not in known]:
        warnings.warn(f"reset() has no option {unknown[0]!r}. It takes: {', '.join(known)}.", stacklevel=3)
    chosen = (options or {}).get("state")
    return [_start(one) for one in chosen] if isinstance(chosen, list | tuple | np.ndarray) else _start(chosen)


class Owner:
    """Its consoles are freed when it is closed or collected, or when the program ends."""

    _source: tuple[Recipe, Client] | None
    """What it takes to make the consoles again. None on Ray."""

    def _hold(self, backend: Backend) -> None:
        self._backend, self._process = backend, os.getpid()
        self._close = weakref.finalize(self, _delete, backend, self._process)
        if isinstance(backend, Environment):
            backend.take_ownership()

    @property
    def backend(self) -> Backend:
        """The `Environment` on the daemon, or the shards on a Ray cluster."""
        if self._process != _process:
            self._leave_parent(keep_state=True)
        return self._backend

    def _leave_parent(self, keep_state: bool) -> bool:
        """Gives a forked child consoles of its own. Returns False if they are new, and not as they were at the fork."""
        theirs, state = self._backend, None
        if self._process == _process:
            return True
        if self._source is None or not isinstance(theirs, Environment):
            raise FamidError("An environment on Ray cannot be used in a forked process.")
        with suppress(NotFoundError):
            state = theirs.save_state()
        if state is None or theirs.moved_by_owner():
            state = None
            if keep_state:
                raise FamidError(
                    "This process was forked from the environment's owner, which has stepped or closed it since. "
                    "Call reset() first, or make the environment after the fork."
                )
        recipe, client = self._source
        self._source = recipe.fetch(client), copy.copy(client)
        self._hold(
            self._source[0].create(self._source[1], theirs.description["count"], theirs.description["autoreset"])
        )
        if state is not None:
            self._backend.load_state(state)
        return state is not None

    def __getstate__(self) -> dict[str, Any]:
        if self._source is None:
            raise TypeError("An environment on Ray cannot be copied. Load its save_state() into another.")
        state, (recipe, client) = self.backend.save_state(), self._source
        kept = {name: value for name, value in vars(self).items() if name not in ("_backend", "_close")}
        return {**kept, "_source": (recipe.fetch(client), client), "_state": state}

    def _revive(self, kept: dict[str, Any], count: int, autoreset: str) -> None:
        state, (recipe, client) = kept.pop("_state"), kept["_source"]
        vars(self).update(kept)
        self._hold(recipe.create(client, count, autoreset))
        self.backend.load_state(state)

    def _placed(self, indices: Sequence[int] | slice) -> None:
        """Those consoles have been put in another state."""

    def write_memory(self, address: int, data: bytes | Iterable[int] | int, index: int | None = None) -> None:
        """Writes bytes, or one byte, to RAM at an address of the CPU's: in one console, or by default in all."""
        values = [data] if isinstance(data, int | np.integer) else data
        self.backend.write_memory(bytes(list(values)), index, "cpu", address)

    def clone_states(self, indices: Iterable[SupportsIndex] | None = None) -> list[int]:
        """Keeps a copy of each of those consoles on the daemon, by default of all, and returns their handles.

        The copies count against the daemon's --max-memory until `release_states`, or until the environment is closed.
        """
        return self.backend.clone_states(_integers(indices))

    def restore_states(self, handles: Iterable[SupportsIndex], indices: Iterable[SupportsIndex] | None = None) -> None:
        """Puts each of those consoles, by default all, into its cloned state. Each keeps its own random numbers.

        `observe` then gives their observations.
        """
        places = _integers(indices)
        self.backend.restore_states(_integers(handles) or [], places)
        self._placed(slice(None) if places is None else places)

    def release_states(self, handles: Iterable[SupportsIndex]) -> None:
        self.backend.release_states(_integers(handles) or [])


def _integers(values: Iterable[SupportsIndex] | None) -> list[int] | None:
    if values is None:
        return None
    return values.tolist() if isinstance(values, np.ndarray) else list(map(operator.index, values))
