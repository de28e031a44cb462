"""Many consoles as a Gymnasium vector environment."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import gymnasium
import numpy as np
from gymnasium.vector import AutoresetMode, VectorEnv
from gymnasium.vector.utils import batch_space
from numpy.typing import ArrayLike, NDArray

from famid._backend import Backend, fill_seeds, spaces_of, steps_a_second
from famid._batch import Batch, jam_key, row_of
from famid._client import Client
from famid._files import demo
from famid._owner import Owner, start_of
from famid._recipe import Recipe, Settings, client_for
from famid._types import File, Flags, Observation, Pixels

if TYPE_CHECKING:
    from typing_extensions import Unpack

Info = dict[str, Any]
Step = tuple[Observation, NDArray[np.float64], Flags, Flags, Info]


def autoreset_name(mode: AutoresetMode | str) -> str:
    """The daemon's name for a mode, which may also be given as Gymnasium's, or as that one's value."""
    if isinstance(mode, AutoresetMode) or mode in [known.value for known in AutoresetMode]:
        return AutoresetMode(mode).name.lower()
    return mode


def _vector_info(variables: Mapping[str, NDArray[Any]], present: Flags, jammed: Flags) -> Info:
    """Gymnasium's form: each array has a twin, whose name begins with an underscore, that says which rows count."""
    info: Info = {}
    for name, values in variables.items():
        info[name], info["_" + name] = values, present.copy()
    if np.count_nonzero(jammed):
        key = jam_key(variables)
        info[key], info["_" + key] = jammed, jammed.copy()
    return info


class NesVectorEnv(Owner, VectorEnv[Observation, NDArray[Any], NDArray[Any]]):
    """See `famid.make_vec`. It gives what Gymnasium's SyncVectorEnv gives over as many of `famid.make`."""

    def __init__(
        self, backend: Backend, render_mode: str | None = None, source: tuple[Recipe, Client] | None = None
    ) -> None:
        self._source = source
        self._hold(backend)
        self.num_envs = backend.description["count"]
        self.render_mode = render_mode
        self.autoreset_mode = AutoresetMode[backend.description["autoreset"].upper()]
        self.metadata = {
            "autoreset_mode": self.autoreset_mode,
            "render_modes": ["rgb_array"],
            "render_fps": steps_a_second(backend),
        }
        self.single_observation_space, self.single_action_space = spaces_of(backend)
        self.observation_space = batch_space(self.single_observation_space, self.num_envs)
        self.action_space = batch_space(self.single_action_space, self.num_envs)
        self._everyone = np.ones(self.num_envs, np.bool_)
        self._unseeded = self._everyone.copy()
        self._waiting = ~self._everyone

    def __setstate__(self, kept: dict[str, Any]) -> None:
        self._revive(kept, kept["num_envs"], autoreset_name(kept["autoreset_mode"]))

    def _placed(self, indices: Sequence[int] | slice) -> None:
        self._waiting[indices] = False

    def _mask(self, options: Mapping[str, Any] | None) -> Flags:
        mask = np.asarray((options or {}).get("reset_mask", self._everyone))
        if mask.shape != (self.num_envs,) or mask.dtype != np.bool_:
            raise ValueError(f"reset_mask must be {self.num_envs} booleans, not {mask.shape} of {mask.dtype}.")
        return mask

    def reset(
        self, *, seed: int | Sequence[int | None] | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observation, Info]:
        """One seed gives console i that seed plus i. `options={"reset_mask": mask}` resets only some consoles.

        `options={"state": S}` begins these episodes from S: a state, an index into the setting `state`, or a list with
        one of those, or None, for each console.
        """
        mask, start = self._mask(options), start_of(options, ("state", "reset_mask"))
        if not self._leave_parent(keep_state=not mask.all()):
            self._unseeded[:] = True
        seeds: Sequence[int | None]
        if isinstance(seed, int | np.integer):
            super().reset(seed=int(seed))
            seeds = [(int(seed) + i) % 2**64 for i in range(self.num_envs)]
        else:
            seeds = [None] * self.num_envs if seed is None else seed
        if len(seeds) != self.num_envs:
            raise ValueError(
                f"A list of seeds must have {self.num_envs} items, one for each console, not {len(seeds)}."
            )
        batch = self.backend.reset(fill_seeds(seeds, self._unseeded.tolist(), self.np_random), mask, start)
        self._unseeded &= ~mask
        self._waiting &= ~mask
        return batch.observation, _vector_info({k: v * mask for k, v in batch.info.items()}, mask, batch.jammed & mask)

    def _check_playing(self) -> None:
        if self.autoreset_mode is AutoresetMode.DISABLED and self._waiting.any():
            raise gymnasium.error.ResetNeeded(
                f"The episodes of consoles {np.flatnonzero(self._waiting).tolist()} have ended, and autoreset is "
                "disabled: call reset(options={'reset_mask': terminated | truncated})."
            )

    def _outcome(self, batch: Batch) -> Step:
        if self.autoreset_mode is AutoresetMode.DISABLED:
            self._waiting = batch.ended
        return batch.observation, batch.reward.astype(np.float64), batch.terminated, batch.truncated, self._info(batch)

    def step(self, actions: ArrayLike) -> Step:
        """With several players, the actions and the rewards have a column for each."""
        self._check_playing()
        return self._outcome(self.backend.step(actions))

    def send(self, actions: ArrayLike) -> None:
        """Begins a step and returns at once. `recv` gives what `step` would have."""
        self._check_playing()
        self.backend.send(actions)

    def recv(self) -> Step:
        return self._outcome(self.backend.recv())

    def observe(self) -> tuple[Observation, Info]:
        """Every console's observation and info as they stand, such as after `restore_states` or `write_memory`."""
        batch = self.backend.observe()
        return batch.observation, self._info(batch)

    def _info(self, batch: Batch) -> Info:
        if batch.final_observation is None or not np.count_nonzero(ended := batch.ended):
            return _vector_info(batch.info, self._everyone, batch.jammed)
        finals = np.full(self.num_envs, None, object)
        for row, index in enumerate(np.flatnonzero(ended)):
            finals[index] = row_of(batch.final_observation, row)
        final_info = _vector_info(batch.final_info or {}, ended, batch.jammed & ended)
        return {
            **_vector_info(batch.info, self._everyone, batch.jammed & ~ended),
            **{"final_obs": finals, "_final_obs": ended, "final_info": final_info, "_final_info": ended.copy()},
        }

    def render(self) -> Any:
        """Each console's whole picture in RGB."""
        if self.render_mode is None:
            gymnasium.logger.warn("render() gives nothing without render_mode='rgb_array'.")
            return None
        return tuple(self.backend.pixels(index) for index in range(self.num_envs))

    def close_extras(self, **kwargs: Any) -> None:
        self._close()

    def save_state(self, index: int | None = None) -> bytes:
        """All that decides the future of every console, or of one, for any famid to load."""
        return self.backend.save_state(index)

    def load_state(self, state: File, index: int | None = None) -> tuple[Observation, Info]:
        """Goes to a state of an environment or of an instance, and returns every console's observation and info.

        Without `index`, the state of one console goes to all of them.
        """
        batch = self.backend.load_state(state, index)
        loaded = slice(None) if index is None else index
        self._unseeded[loaded] = self._waiting[loaded] = False
        return batch.observation, self._info(batch)

    def get_ram(self, cartridge: bool = False) -> Pixels:
        """A row of 2,048 bytes for each console. With `cartridge`, its RAM follows them."""
        return self.backend.ram("all_ram" if cartridge else "ram")

    def movie(self, index: int, format: str = "fm2") -> bytes:
        """One console's last finished episode, with `record=True`."""
        return self.backend.movie(index, format)


def make_vec(
    rom: File | Sequence[File],
    num_envs: int = 1,
    *,
    autoreset: AutoresetMode | str = "next_step",
    autoreset_mode: AutoresetMode | str | None = None,
    max_episode_steps: int | None = None,
    **settings: Unpack[Settings],
) -> NesVectorEnv:
    """A Gymnasium vector environment of `num_envs` consoles, which one request steps across the daemon's threads.

    `rom` and the settings are as for `famid.make`. `autoreset_mode` and `max_episode_steps` are Gymnasium's names for
    `autoreset` and `max_steps`. With a list of ROMs, the consoles take them in turn.
    """
    if max_episode_steps is not None:
        settings["max_steps"] = max_episode_steps
    recipe, client = Recipe.of(rom, settings), client_for(settings)
    backend = recipe.create(client, num_envs, autoreset_name(autoreset_mode or autoreset))
    return NesVectorEnv(backend, settings.get("render_mode"), (recipe, client))


def make_demo_vec(**arguments: Any) -> NesVectorEnv:
    return make_vec(**{**demo(), **arguments})
