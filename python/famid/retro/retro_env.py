"""stable-retro's environment class."""

from __future__ import annotations

import os
from typing import Any, Literal

import gymnasium
import numpy as np
from gymnasium.utils import EzPickle

from famid._types import Json, Pixels
from famid._window import Window
from famid.retro._actions import BUTTONS, ActionMap
from famid.retro._emulator import RetroEmulator
from famid.retro._game import Game, read_state, state_name
from famid.retro._game_data import GameData
from famid.retro._integrations import Folder, Integrations
from famid.retro._machine import PLAYERS, Machine
from famid.retro._movie import Movie
from famid.retro.enums import Actions, Observations, State

_METADATA = {"render_modes": ["human", "rgb_array"], "render_fps": 60, "video.frames_per_second": 60.0}
_FAMID_SETTINGS = ("four_score", "quirks", "url", "token", "client")


def check_players(players: int) -> None:
    if not 1 <= players <= PLAYERS:
        raise ValueError(f"players must be 1 or {PLAYERS}, not {players}.")


class RetroEnv(gymnasium.Env[Pixels, Any], EzPickle):
    """The arguments up to `render_mode` are stable-retro's.

    `roms` is a folder in which to look for the ROM by its hash. `four_score`, `quirks`, `url`, `token` and `client` are
    as for `famid.make`.
    """

    metadata = _METADATA

    def __init__(
        self,
        game: str,
        state: Folder | State | None = State.DEFAULT,
        scenario: Folder | None = None,
        info: Folder | None = None,
        use_restricted_actions: Actions = Actions.FILTERED,
        record: bool | Folder = False,
        players: int = 1,
        inttype: Integrations = Integrations.STABLE,
        obs_type: Observations = Observations.IMAGE,
        render_mode: str | None = "human",
        *,
        roms: Folder | None = None,
        **settings: Any,
    ) -> None:
        arguments = game, state, scenario, info, use_restricted_actions, record, players, inttype, obs_type, render_mode
        EzPickle.__init__(self, *arguments, roms=roms, **settings)
        if unknown := sorted(settings.keys() - _FAMID_SETTINGS):
            raise TypeError(f"RetroEnv has no argument {unknown[0]!r}.")
        check_players(players)
        self.gamename, self.players, self.system = game, players, "Nes"
        self.statename = state_name(game, state, players, inttype)
        self._inttype, self._obs_type, self.render_mode = inttype, Observations(obs_type), render_mode
        self._machine = Machine(Game.of(game, self.statename, scenario, info, inttype, roms), settings)
        self.initial_state = self._machine.game.state
        self.em, self.data = RetroEmulator(self._machine), GameData()
        self.em.configure_data(self.data)
        self.em.step()

        self.buttons, self.num_buttons = list(BUTTONS), len(BUTTONS)
        self.button_combos = self.data.valid_actions()
        self.use_restricted_actions = use_restricted_actions
        self._action_map = ActionMap(use_restricted_actions, self.button_combos, players)
        self.action_space = self._action_map.space
        shape = (self.get_ram() if self._obs_type is Observations.RAM else self.get_screen()).shape
        self.observation_space = gymnasium.spaces.Box(0, 255, shape, np.uint8)
        self.multi_rewards = False
        """With several players, whether `step` gives a list with a reward for each."""
        self.img: Pixels | None = None
        self.ram: Pixels | None = None
        self.viewer: Window | None = None
        self.movie: Movie | None = None
        self.movie_id = 0
        self.movie_path: Folder | None = None
        if record is not False:
            self.auto_record(None if record is True else record)

    def reset(self, seed: int | None = None, options: dict[str, Any] | None = None) -> tuple[Pixels, Json]:
        """Without an initial state the game plays on, as it does in stable-retro."""
        super().reset(seed=seed)
        start = self.initial_state or (self.em.get_state() if self.movie_path is not None else None)
        self._machine.begin_episode(start, seed)
        if self.movie_path is not None:
            name = os.path.splitext(os.path.basename(self.statename or "PowerOn"))[0]
            self._record(os.path.join(self.movie_path, f"{self.gamename}-{name}-{self.movie_id:06}.bk2"), start)
            self.movie_id += 1
        if self.movie:
            self.movie.step()
        observation = self._update_obs()
        if self.render_mode == "human":
            self.render()
        return observation, {}

    def step(self, a: Any) -> tuple[Pixels, Any, bool, Literal[False], Json]:
        if self.img is None and self.ram is None:
            raise gymnasium.error.ResetNeeded("Please call env.reset() before env.step()")
        masks, self._machine.pads = self._action_map.masks_and_pads(a)
        if self.movie:
            for player, mask in enumerate(masks):
                for key in range(self.num_buttons):
                    self.movie.set_key(key, mask >> key & 1, player)
            self.movie.step()
        self._machine.step()
        observation = self._update_obs()
        reward, done, info = self.compute_step()
        if self.render_mode == "human":
            self.render()
        return observation, reward, bool(done), False, info

    def _update_obs(self) -> Pixels:
        if self._obs_type is Observations.RAM:
            self.ram = self.get_ram()
            return self.ram
        screen = self._machine.screen
        self.img = self._cropped(screen, 0) if self._machine.is_cropped else screen
        return self.img

    def compute_step(self) -> tuple[Any, bool, Json]:
        machine = self._machine
        reward = machine.rewards[: self.players] if self.players > 1 and self.multi_rewards else machine.rewards[0]
        return reward, machine.done, self.data.lookup_all()

    def render(self) -> Any:
        image = self.get_screen() if self.img is None else self.img
        if self.render_mode != "human":
            return image if self.render_mode == "rgb_array" else None
        self.viewer = self.viewer or Window()
        self.viewer.imshow(image)
        return self.viewer.isopen

    def close(self) -> None:
        self._machine.close()
        if self.movie:
            self.movie.close()
        if self.viewer:
            self.viewer.close()

    def action_to_array(self, a: Any) -> list[Pixels]:
        """For each player, a 0 or 1 for each of `buttons`."""
        return [(mask >> np.arange(self.num_buttons) & 1).astype(np.uint8) for mask in self._action_map.masks(a, 1)[0]]

    def get_action_meaning(self, act: Any) -> Any:
        names = [[self.buttons[i] for i in np.flatnonzero(pressed)] for pressed in self.action_to_array(act)]
        return names[0] if self.players == 1 else names

    def set_value(self, name: str, val: Any) -> None:
        self.data.set_value(name, val)

    def get_ram(self) -> Pixels:
        """The console's 2,048 bytes, and the cartridge's 8,192 on the mappers where stable-retro has them."""
        return self._machine.ram().copy()

    def _cropped(self, image: Pixels, player: int) -> Pixels:
        x, y, width, height = self._machine.game.crop(player)
        return image[y : y + height if height else None, x : x + width if width else None]

    def get_screen(self, player: int = 0, apply_rotation: bool = False) -> Pixels:
        return self._cropped(self.em.get_screen(), player)

    def load_state(self, statename: Folder, inttype: Integrations = Integrations.DEFAULT) -> None:
        """Makes one of the integration's states the one that `reset` starts from."""
        self.initial_state = read_state(self.gamename, statename, inttype | self._inttype)
        self.statename = state_name(self.gamename, statename, self.players, inttype)

    def _record(self, path: Folder, state: bytes | None) -> None:
        if self.movie:
            self.movie.close()
        self.movie = Movie(path, True, self.players)
        self.movie.configure(self.gamename, self.em)
        self.movie.set_state(state or b"")

    def record_movie(self, path: Folder) -> None:
        self._record(path, self.initial_state)

    def stop_record(self) -> None:
        if self.movie:
            self.movie.close()
        self.movie, self.movie_path, self.movie_id = None, None, 0

    def auto_record(self, path: Folder | None = None) -> None:
        """Records each episode from the next reset on, as a BK2 in that folder or in the current one."""
        self.movie_path = path or os.getcwd()
