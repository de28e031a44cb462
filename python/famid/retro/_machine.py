"""The console on the daemon that an environment, its `em` and its `data` share."""

from __future__ import annotations

import copy
import re
import struct
from collections.abc import Sequence
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from famid._answer import AnswerReader
from famid._batch import Batch
from famid._environment import Environment
from famid._owner import Owner, start_of
from famid._recipe import Recipe, client_for
from famid._types import Json, Pixels
from famid.retro._game import CARTRIDGE_RAM_AT, Game, picture

PLAYERS = 2
_ONE_ACTION, _TWO_ACTIONS = struct.Struct("<q").pack, struct.Struct("<2q").pack

# Only a script that can assign to `data` has extra variables to fetch after each step.
_MAY_SET_DATA = re.compile(r"\bdata\b(?!\s*\.\s*\w+\b(?!\s*(=(?!=)|,[^=()\n]*=(?!=))))")


class Machine(Owner):
    """stable-retro measures a change from the variables' values at the last `update_ram`, whatever has happened since.

    The daemon measures it over one frame, which is the same unless the console was `_disturbed` in between.
    """

    def __init__(self, game: Game, settings: Json) -> None:
        self._settings, self._with_sound = settings, False
        self.pads = 0, 0
        self.rewards, self.totals, self.done = [0.0] * PLAYERS, [0.0] * PLAYERS, False
        self.extras: Json = {}
        self._open(game)
        self._take(self.env.observe())

    def __setstate__(self, kept: dict[str, Any]) -> None:
        self._revive(kept, 1, "disabled")

    def __getstate__(self) -> dict[str, Any]:
        return super().__getstate__() | {"_readers": {}}

    @property
    def env(self) -> Environment:
        return cast(Environment, self.backend)

    def _open(self, game: Game) -> None:
        settings = game.settings(picture()) | self._settings
        if self._with_sound:
            settings["observations"] = {"screen": settings.pop("observation"), "sound": "audio"}
        scenario = game.scenario or {}
        rewarded = min(len(scenario.get("rewards") or ()), PLAYERS) or 1
        source = Recipe.of(game.rom, settings | {"players": rewarded}), client_for(settings)
        self._hold(source[0].create(source[1], 1, "disabled"))
        self.game, self._source, self._rewarded = game, source, rewarded
        self.is_cropped = any(game.crop())
        self._shown = game.shown_variables()
        self._has_scripts = bool(scenario.get("scripts"))
        self._sets_data = any(_MAY_SET_DATA.search(script["source"]) for script in scenario.get("scripts") or ())
        self._readers: dict[str | None, AnswerReader] = {}
        self._ram_wanted: str | None = None
        self._judged: dict[str, int] = {}
        self._disturbed = True

    def reopen(self, data: Json | None, scenario: Json | None) -> None:
        """Moves the console to an environment with other settings."""
        game, close, judged = copy.copy(self.game), self._close, self._judged
        state = game.state = self.env.save_state()
        game.data, game.scenario = data, scenario
        self._open(game)
        close()
        self._judged = {name: judged[name] for name in self._shown if name in judged}
        self.load(state)

    def close(self) -> None:
        self._close()

    def _take(self, batch: Batch) -> None:
        seen: Any = batch.observation
        self.screen: Pixels = seen["screen"][0] if self._with_sound else seen[0]
        self._sound: NDArray[np.int16] | None = seen["sound"][0] if self._with_sound else None
        info = batch.info
        self._values: dict[str, int] | None = {name: info[name].item() for name in self._shown}
        self._ram: Pixels | None = None

    def sound(self) -> NDArray[np.int16]:
        """The last frame's. Making sound costs time, so it begins with the first call."""
        if self._sound is None:
            self._with_sound = True
            self.reopen(self.game.data, self.game.scenario)
        assert self._sound is not None
        return self._sound

    def values(self) -> dict[str, int]:
        if self._values is None:
            self._take(self.env.observe())
        assert self._values is not None
        return self._values

    def ram(self) -> Pixels:
        """Not to be changed. The next step brings it along, in case it is asked for again."""
        self._ram_wanted = self.game.ram_kind
        if self._ram is None:
            self._ram = self.env.ram(self._ram_wanted)[0]
        return self._ram[: self.game.ram_size]

    def write(self, address: int, data: bytes) -> None:
        space, offset = ("ram", address) if address < CARTRIDGE_RAM_AT else ("prg_ram", address - CARTRIDGE_RAM_AT)
        self.env.write_memory(data, 0, space, offset)
        self._values = self._ram = None
        self._disturbed = True

    def load(self, state: bytes) -> None:
        self._take(self.env.load_state(state, 0, keep_random=True))
        self._disturbed = True
        self._fetch_extras()

    def begin_episode(self, state: bytes | None, seed: int | None) -> None:
        """Runs one frame from that state, or from where the console stands, and starts the scenario afresh."""
        self._leave_parent(keep_state=False)
        self.pads = 0, 0
        self._take(self.env.reset(seed, start=start_of({"state": state or self.env.save_state()})))
        self._clear_scores()
        self._judged, self._disturbed = self.values(), False
        self._fetch_extras()

    def _clear_scores(self) -> None:
        self.rewards, self.totals, self.done, self.extras = [0.0] * PLAYERS, [0.0] * PLAYERS, False, {}

    def _run(self, judge: bool) -> tuple[Sequence[float], bool]:
        first, second = self.pads
        actions = _TWO_ACTIONS(first, second) if self._rewarded > 1 else _ONE_ACTION(first | second << 8)
        ram_kind, self._ram_wanted = self._ram_wanted, None
        file, may_keep = self.env.step_packed(actions, ram_kind, judge)
        reader = self._readers.get(ram_kind) or self._readers.setdefault(ram_kind, AnswerReader(file, self._shown))
        self.screen = reader.array(file, "observation.screen" if self._with_sound else "observation", may_keep)
        self._sound = reader.array(file, "observation.sound", False) if self._with_sound else None
        self._ram = reader.array(file, "ram", may_keep) if ram_kind else None
        rewards, (done, _, _), self._values = reader.numbers(file)
        return rewards, done

    def run_frame(self) -> None:
        self._run(judge=False)
        self._disturbed = True

    def _score(self, rewards: Sequence[float], done: bool) -> None:
        self.rewards = first, second = [*rewards, 0.0][:PLAYERS]
        self.totals = [self.totals[0] + first, self.totals[1] + second]
        self.done, self._judged, self._disturbed = done, self.values(), False

    def judge(self) -> None:
        answer = self.env.run_scenario(judge=True, since=self._judged)
        if self._sets_data:
            self._values = self._ram = None
            self.extras = answer["extras"]
        self._score(np.array(answer["rewards"], np.float32).tolist(), answer["done"])

    def step(self) -> None:
        """Runs a frame and judges it."""
        if self._disturbed:
            self.run_frame()
            self.judge()
            return
        self._score(*self._run(judge=True))
        self._fetch_extras()

    def _fetch_extras(self) -> None:
        if self._sets_data:
            self.extras = self.env.run_scenario()["extras"]

    def set_extra(self, name: str, value: float | None) -> None:
        if self._has_scripts:
            self.env.run_scenario(extras={name: value})
        self.extras[name] = value

    def restart_scenario(self) -> None:
        self._clear_scores()
        if self._has_scripts:
            self.extras = self.env.run_scenario(restart=True)["extras"]
            self._values = self._ram = None
