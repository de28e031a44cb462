"""One console as a Gymnasium environment."""

from __future__ import annotations

import dataclasses
from typing import TYPE_CHECKING, Any, cast

import gymnasium
import numpy as np

from famid._actions import inputs_of
from famid._backend import fill_seeds, spaces_of, steps_a_second
from famid._batch import Batch, row_of
from famid._client import Client
from famid._environment import Environment
from famid._files import demo
from famid._keys import action_meanings, keys_to_action
from famid._owner import Owner, start_of
from famid._recipe import Recipe, Settings, client_for
from famid._types import File, Observation, Pixels, Step

if TYPE_CHECKING:
    from typing_extensions import Unpack

_METADATA = {"render_modes": ["rgb_array"], "render_fps": 60}


def _outcome(batch: Batch) -> Step:
    reward = batch.reward.item() if batch.reward.ndim == 1 else batch.reward[0].astype(np.float64)
    return row_of(batch.observation, 0), reward, batch.terminated.item(), batch.truncated.item(), batch.info_of(0)


def _view(batch: Batch) -> tuple[Observation, dict[str, Any]]:
    return row_of(batch.observation, 0), batch.info_of(0)


class NesEnv(Owner, gymnasium.Env[Observation, Any]):
    """See `famid.make`. A copy or a pickle of one carries on exactly as the original does."""

    metadata = _METADATA
    _source: tuple[Recipe, Client]

    def __init__(self, rom: File, **settings: Unpack[Settings]) -> None:
        self._source = Recipe.of(rom, settings), client_for(settings)
        self.render_mode = settings.get("render_mode")
        self._open()
        self.observation_space, self.action_space = spaces_of(self.backend)
        self.metadata = {**_METADATA, "render_fps": steps_a_second(self.backend)}

    @property
    def client(self) -> Client:
        return self._source[1]

    def _open(self) -> None:
        self._seeded = False
        self._hold(self._source[0].create(self.client, 1, "disabled"))

    def __setstate__(self, kept: dict[str, Any]) -> None:
        if "_recipe" in kept:  # pickled by famid 0.1.0
            kept["_source"] = kept.pop("_recipe"), kept.pop("client")
        self._revive(kept, 1, "disabled")

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observation, dict[str, Any]]:
        """`options={"state": S}` begins this one episode from S: a state, or an index into the setting `state`."""
        super().reset(seed=seed)
        if not self._close.alive:
            self._open()  # Stable-Baselines3's checker, for one, goes on after it has called close().
        self._seeded &= self._leave_parent(keep_state=False)
        batch = self.backend.reset(fill_seeds([seed], [not self._seeded], self.np_random), None, start_of(options))
        self._seeded = True
        return _view(batch)

    def step(self, action: Any) -> Step:
        """With several players, the action and the reward have an item for each."""
        return cast("Environment", self.backend).step_alone(action)

    def send(self, action: Any) -> None:
        """Begins a step and returns at once. `recv` gives what `step` would have."""
        self.backend.send([action])

    def recv(self) -> Step:
        return _outcome(self.backend.recv())

    def observe(self) -> tuple[Observation, dict[str, Any]]:
        """The observation and info as they stand, such as after `restore_states` or `write_memory`."""
        return _view(self.backend.observe())

    def render(self) -> Any:
        """The whole picture in RGB, of shape (240, 256, 3), whatever the observation."""
        if self.render_mode is None:
            gymnasium.logger.warn("render() gives nothing without render_mode='rgb_array'.")
            return None
        return self.backend.pixels()

    def close(self) -> None:
        self._close()

    def save_state(self) -> bytes:
        """The console with its random numbers, sticky input, frame stack and episode, for any famid to load."""
        return self.backend.save_state()

    def load_state(self, state: File) -> tuple[Observation, dict[str, Any]]:
        """Goes to a state of an environment or of an instance, and returns the observation and info of that moment."""
        batch = self.backend.load_state(state)
        self._seeded = True
        return _view(batch)

    def get_ram(self, cartridge: bool = False) -> Pixels:
        """The console's 2,048 bytes. With `cartridge`, its RAM follows them."""
        ram: Pixels = self.backend.ram("all_ram" if cartridge else "ram")[0]
        return ram

    def movie(self, format: str = "fm2") -> bytes:
        """The last finished episode, with `record=True`."""
        return self.backend.movie(0, format)

    def get_action_meanings(self) -> list[str]:
        return action_meanings(inputs_of(self.backend.description))

    def get_keys_to_action(self) -> dict[tuple[int, ...], int]:
        """For gymnasium.utils.play: the arrows, X for A, Z for B, Tab for Select and Enter for Start."""
        return keys_to_action(inputs_of(self.backend.description))


def make(rom: File, **settings: Unpack[Settings]) -> NesEnv:
    """A Gymnasium environment that plays `rom`.

    `rom` is a path, the file's bytes, its id on the daemon, or a stable-retro folder that holds rom.nes. Without
    `url` or `client`, a private daemon starts.
    """
    env = NesEnv(rom, **settings)
    env.spec = dataclasses.replace(gymnasium.spec("famid/Nes-v0"), kwargs={"rom": rom, **settings})
    return env


def make_demo(**settings: Any) -> NesEnv:
    return NesEnv(**{**demo(), **settings})


# gymnasium.make looks here to see that it can offer a window for render_mode="human".
vars(make_demo)["metadata"] = _METADATA
