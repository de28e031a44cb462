"""One console as a Gymnasium environment."""

from __future__ import annotations

import dataclasses
from typing import TYPE_CHECKING, Any, SupportsIndex

import gymnasium
import numpy as np

from famid._backend import delete_with, fill_seeds, inputs_of, spaces_of, steps_a_second
from famid._client import Client
from famid._files import demo
from famid._keys import action_meanings, keys_to_action
from famid._recipe import Recipe, Settings, client_for
from famid._types import File, Pixels

if TYPE_CHECKING:
    from typing_extensions import Unpack

_METADATA = {"render_modes": ["rgb_array"], "render_fps": 60}


class NesEnv(gymnasium.Env[Pixels, np.int64]):
    """See `famid.make`. A copy or a pickle of one carries on exactly as the original does."""

    metadata = _METADATA

    def __init__(self, rom: File, **settings: Unpack[Settings]) -> None:
        self._recipe = Recipe.of(rom, settings)
        self.render_mode = settings.get("render_mode")
        self._open(client_for(settings))
        self.observation_space, self.action_space = spaces_of(self.backend)
        self.metadata = {**_METADATA, "render_fps": steps_a_second(self.backend)}

    def _open(self, client: Client) -> None:
        self.client = client
        self._seeded = False
        self.backend = self._recipe.create(client, 1, "disabled")
        """The `Environment` on the daemon."""
        self._close = delete_with(self, self.backend)

    def __getstate__(self) -> dict[str, Any]:
        kept = {name: value for name, value in vars(self).items() if name not in ("backend", "_close")}
        return {**kept, "_recipe": self._recipe.fetch(self.client), "_state": self.save_state()}

    def __setstate__(self, kept: dict[str, Any]) -> None:
        state = kept.pop("_state")
        self._recipe = kept["_recipe"]
        self._open(kept["client"])
        vars(self).update(kept)
        self.backend.load_state(state)

    def reset(self, *, seed: int | None = None, options: dict[str, Any] | None = None) -> tuple[Pixels, dict[str, Any]]:
        super().reset(seed=seed)
        if not self._close.alive:
            self._open(self.client)  # Stable-Baselines3's checker, for one, goes on after it has called close().
        batch = self.backend.reset(fill_seeds([seed], [not self._seeded], self.np_random))
        self._seeded = True
        return batch.observation[0], batch.info_of(0)

    def step(self, action: SupportsIndex) -> tuple[Pixels, float, bool, bool, dict[str, Any]]:
        batch = self.backend.step(np.asarray([action]))
        reward, terminated, truncated = batch.reward.item(), batch.terminated.item(), batch.truncated.item()
        return batch.observation[0], reward, terminated, truncated, batch.info_of(0)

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

    def load_state(self, state: File) -> tuple[Pixels, dict[str, Any]]:
        """Goes back to what `save_state` gave, and returns the observation and info of that moment."""
        batch = self.backend.load_state(state)
        self._seeded = True
        return batch.observation[0], batch.info_of(0)

    def get_ram(self) -> Pixels:
        return np.frombuffer(self.backend.read_memory(), np.uint8).copy()

    def movie(self, format: str = "fm2") -> bytes:
        """The last finished episode, with `record=True`."""
        return self.backend.movie(0, format)

    def get_action_meanings(self) -> list[str]:
        return action_meanings(inputs_of(self.backend))

    def get_keys_to_action(self) -> dict[tuple[int, ...], int]:
        """For gymnasium.utils.play: the arrows, X for A, Z for B, Tab for Select and Enter for Start."""
        return keys_to_action(inputs_of(self.backend))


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
