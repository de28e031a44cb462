"""Many of stable-retro's environments as one batch."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from gymnasium.vector import AutoresetMode
from gymnasium.vector.utils import batch_space
from numpy.typing import ArrayLike

from famid._batch import Batch
from famid._recipe import Recipe, client_for
from famid._types import Observation
from famid._vector import Info, NesVectorEnv, Step, autoreset_name
from famid.retro._actions import PAD_OF_MASK, ActionMap, Integers, valid_masks
from famid.retro._game import Game, picture, read_state, state_name
from famid.retro._integrations import Folder, Integrations
from famid.retro._machine import Machine
from famid.retro.enums import Actions, Observations, State
from famid.retro.retro_env import check_players


class RetroVectorEnv(NesVectorEnv):
    """See `make_vec`."""

    def _adopt(self, game: Game, actions: ActionMap) -> None:
        self._action_map = actions
        self.single_action_space = actions.space
        self.action_space = batch_space(actions.space, self.num_envs)
        self._hidden = ((game.data or {}).get("info") or {}).keys() - game.shown_variables()
        self._restarting = ~self._everyone

    def _inputs(self, actions: ArrayLike) -> Integers:
        pads = PAD_OF_MASK[self._action_map.masks(actions, self.num_envs)]
        inputs: Integers = pads[:, 0] if pads.shape[1] == 1 else pads[:, 0] | pads[:, 1] << 8
        return inputs

    def reset(
        self, *, seed: int | Sequence[int | None] | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Observation, Info]:
        observation, _ = super().reset(seed=seed, options=options)
        self._restarting = self._restarting & ~self._mask(options)
        return observation, {}

    def _placed(self, indices: Sequence[int] | slice) -> None:
        super()._placed(indices)
        self._restarting[indices] = False

    def step(self, actions: ArrayLike) -> Step:
        return super().step(self._inputs(actions))

    def send(self, actions: ArrayLike) -> None:
        super().send(self._inputs(actions))

    def _outcome(self, batch: Batch) -> Step:
        """A reset has no info in stable-retro, so a console that has just been reset has no row in it."""
        for name in self._hidden:
            del batch.info[name]
            (batch.final_info or {}).pop(name, None)
        step = super()._outcome(batch)
        info = step[-1]
        fresh = batch.ended if self.autoreset_mode is AutoresetMode.SAME_STEP else self._restarting
        if self.autoreset_mode is AutoresetMode.NEXT_STEP:
            self._restarting = batch.ended
        for name in batch.info if np.count_nonzero(fresh) else ():
            info[name], info["_" + name] = info[name] * ~fresh, ~fresh
            if fresh.all():
                del info[name], info["_" + name]
        return step


def _power_on(game: Game, settings: Any) -> bytes:
    """stable-retro has run two frames by the time that an environment is made."""
    machine = Machine(Game(game.rom), {key: settings.get(key) for key in ("four_score", "quirks", "client")})
    try:
        machine.run_frame()
        return machine.env.save_state()
    finally:
        machine.close()


def make_vec(
    game: str,
    n: int = 1,
    state: Folder | State | Sequence[Folder] | None = State.DEFAULT,
    *,
    scenario: Folder | None = None,
    info: Folder | None = None,
    use_restricted_actions: Actions = Actions.FILTERED,
    players: int = 1,
    inttype: Integrations = Integrations.DEFAULT,
    obs_type: Observations = Observations.IMAGE,
    roms: Folder | None = None,
    autoreset_mode: AutoresetMode | str = "next_step",
    **settings: Any,
) -> RetroVectorEnv:
    """What Gymnasium's SyncVectorEnv gives over `n` of `make`, with one request for each step.

    With a list of states, each episode draws one. Other keyword arguments are those of `famid.make_vec`, such as
    `frame_skip`, `sticky` and `state_weights`. An `observation` among them is laid over stable-retro's picture, so
    `{"kind": "gray", "width": 84, "height": 84}` keeps its palette and crop.
    """
    check_players(players)
    if clashing := sorted(settings.keys() & {"actions", "buttons", "observations", "data"}):
        raise TypeError(f"make_vec has no argument {clashing[0]!r}: use famid.make_vec for that.")
    listed = list(state) if isinstance(state, list | tuple) else None
    first: Any = listed[0] if listed else state
    found = Game.of(game, state_name(game, first, players, inttype), scenario, info, inttype, roms)
    settings["client"] = client = client_for(settings)  # type: ignore[arg-type]
    found.state = found.state or _power_on(found, settings)
    given = settings.pop("observation", {})
    seen = {"kind": found.ram_kind} if Observations(obs_type) is Observations.RAM else picture(found.crop())
    chosen = found.settings(seen | ({"kind": given} if isinstance(given, str) else given)) | settings
    if listed:
        chosen["state"] = [read_state(game, name, inttype) for name in listed]
    recipe = Recipe.of(found.rom, chosen)
    backend = recipe.create(client, n, autoreset_name(autoreset_mode))
    envs = RetroVectorEnv(backend, settings.get("render_mode"), (recipe, client))
    envs._adopt(found, ActionMap(use_restricted_actions, valid_masks(found.scenario), players))
    return envs
