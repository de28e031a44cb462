"""What a reset or a step gives for all of an environment's consoles."""

from __future__ import annotations

from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from famid._types import Flags, Pixels

Variables = dict[str, NDArray[np.int64]]


def jam_key(variables: Container[str]) -> str:
    """The key in `info` for a CPU that has jammed: `jammed`, or `cpu_jammed` if a variable has that name."""
    key = "jammed"
    while key in variables or "_" + key in variables:  # a vector environment's info has both
        key = "cpu_" + key
    return key


@dataclass(slots=True)
class Batch:
    """Arrays with a row for each console. They are the caller's own: no later step changes them."""

    observation: Pixels
    reward: NDArray[np.float32]
    terminated: Flags
    truncated: Flags
    jammed: Flags
    info: Variables
    final_observation: Pixels | None = None
    """After a step with `same_step` autoreset: one row for each console whose episode ended, in their order."""
    final_info: Variables | None = None
    """Likewise, but with a row for every console, which is zero where no episode ended."""

    @property
    def ended(self) -> Flags:
        return self.terminated | self.truncated

    @classmethod
    def from_tensors(cls, tensors: Mapping[str, NDArray[Any]], variables: Sequence[str]) -> Batch:
        final = tensors.get("final_observation")
        return cls(
            tensors["observation"],
            tensors["reward"],
            tensors["terminated"],
            tensors["truncated"],
            tensors["jammed"],
            {name: tensors["info." + name] for name in variables},
            final,
            None if final is None else {name: tensors["final_info." + name] for name in variables},
        )

    @classmethod
    def join(cls, parts: Sequence[Batch]) -> Batch:
        """The batch of all the parts' consoles, in order."""

        def arrays(field: str) -> Any:
            return np.concatenate([getattr(part, field) for part in parts])

        def variables(field: str) -> Variables:
            return {name: np.concatenate([getattr(part, field)[name] for part in parts]) for name in parts[0].info}

        joined = cls(
            arrays("observation"),
            arrays("reward"),
            arrays("terminated"),
            arrays("truncated"),
            arrays("jammed"),
            variables("info"),
        )
        if parts[0].final_observation is not None:
            joined.final_observation, joined.final_info = arrays("final_observation"), variables("final_info")
        return joined

    def where(self, mask: Flags, other: Batch) -> Batch:
        """These rows where `mask` is true, and the other batch's elsewhere. It has no final observations."""

        def pick(mine: NDArray[Any], theirs: NDArray[Any]) -> Any:
            return np.where(mask.reshape(-1, *[1] * (mine.ndim - 1)), mine, theirs)

        return Batch(
            pick(self.observation, other.observation),
            pick(self.reward, other.reward),
            pick(self.terminated, other.terminated),
            pick(self.truncated, other.truncated),
            pick(self.jammed, other.jammed),
            {name: pick(values, other.info[name]) for name, values in self.info.items()},
        )

    def info_of(self, index: int, *, final: bool = False) -> dict[str, Any]:
        """One console's variables. The `jam_key` is there only while it is true."""
        variables = self.final_info if final and self.final_info is not None else self.info
        info: dict[str, Any] = {name: int(values[index]) for name, values in variables.items()}
        was_reset = not final and self.final_info is not None and (self.terminated[index] or self.truncated[index])
        if self.jammed[index] and not was_reset:
            info[jam_key(variables)] = True
        return info
