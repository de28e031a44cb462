"""What a reset or a step gives for all of an environment's consoles."""

from __future__ import annotations

from collections.abc import Callable, Collection, Container, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from famid._types import Flags, Observation

Variables = dict[str, NDArray[np.int64]]


def jam_key(variables: Container[str]) -> str:
    """The key in `info` for a CPU that has jammed: `jammed`, or `cpu_jammed` if a variable has that name."""
    key = "jammed"
    while key in variables or "_" + key in variables:  # a vector environment's info has both
        key = "cpu_" + key
    return key


def each_array(function: Callable[..., Any], *values: Any) -> Any:
    """Applies the function to arrays, or name by name to dicts of them."""
    if isinstance(values[0], dict):
        return {name: function(*(value[name] for value in values)) for name in values[0]}
    return function(*values)


def row_of(observation: Observation, index: int) -> Observation:
    if isinstance(observation, dict):
        return {name: rows[index] for name, rows in observation.items()}
    return observation[index]


@dataclass(slots=True)
class Batch:
    """Arrays with a row for each console. They are the caller's own: no later step changes them."""

    observation: Observation
    reward: NDArray[np.float32]
    """With several players, it has a column for each."""
    terminated: Flags
    truncated: Flags
    jammed: Flags
    info: Variables
    final_observation: Observation | None = None
    """After a step with `same_step` autoreset: one row for each console whose episode ended, in their order."""
    final_info: Variables | None = None
    """Likewise, but with a row for every console, which is zero where no episode ended."""

    @property
    def ended(self) -> Flags:
        return self.terminated | self.truncated

    @classmethod
    def from_tensors(
        cls, tensors: Mapping[str, NDArray[Any]], variables: Sequence[str], names: Collection[str] | None = None
    ) -> Batch:
        """`names` are those of the observations, if there are several."""
        batch = cls(
            {name: tensors["observation." + name] for name in names} if names else tensors["observation"],
            tensors["reward"],
            tensors["terminated"],
            tensors["truncated"],
            tensors["jammed"],
            {name: tensors["info." + name] for name in variables},
            tensors.get("final_observation"),
        )
        if names and "final_observation." + next(iter(names)) in tensors:
            batch.final_observation = {name: tensors["final_observation." + name] for name in names}
        if batch.final_observation is not None:
            batch.final_info = {name: tensors["final_info." + name] for name in variables}
        return batch

    @classmethod
    def join(cls, parts: Sequence[Batch]) -> Batch:
        """The batch of all the parts' consoles, in order."""

        def joined(field: str) -> Any:
            values = [getattr(part, field) for part in parts]
            return None if values[0] is None else each_array(lambda *arrays: np.concatenate(arrays), *values)

        return cls(*(joined(field.name) for field in fields(cls)))

    def where(self, mask: Flags, other: Batch) -> Batch:
        """These rows where `mask` is true, and the other batch's elsewhere. It has no final observations."""

        def pick(mine: NDArray[Any], theirs: NDArray[Any]) -> Any:
            return np.where(mask.reshape(-1, *[1] * (mine.ndim - 1)), mine, theirs)

        return Batch(
            each_array(pick, self.observation, other.observation),
            pick(self.reward, other.reward),
            pick(self.terminated, other.terminated),
            pick(self.truncated, other.truncated),
            pick(self.jammed, other.jammed),
            each_array(pick, self.info, other.info),
        )

    def info_of(self, index: int, *, final: bool = False) -> dict[str, Any]:
        """One console's variables. The `jam_key` is there only while it is true."""
        variables = self.final_info if final and self.final_info is not None else self.info
        info: dict[str, Any] = {name: int(values[index]) for name, values in variables.items()}
        was_reset = not final and self.final_info is not None and (self.terminated[index] or self.truncated[index])
        if self.jammed[index] and not was_reset:
            info[jam_key(variables)] = True
        return info
