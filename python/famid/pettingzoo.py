"""A game for two to four players in PettingZoo's parallel API. It needs the `pettingzoo` extra.

env = famid.pettingzoo.parallel_env("game.nes", players=2, data="data.json", scenario="scenario.json")
observations, infos = env.reset(seed=0)
env.step({agent: env.action_space(agent).sample() for agent in env.agents})
"""

from __future__ import annotations

import copy
from collections.abc import Mapping
from typing import Any

import gymnasium
import numpy as np
from gymnasium import spaces

try:
    from pettingzoo import AECEnv, ParallelEnv
    from pettingzoo.utils import parallel_to_aec
except ModuleNotFoundError as missing:
    raise ModuleNotFoundError(
        f"famid.pettingzoo needs PettingZoo: pip install 'famid[pettingzoo]'. {missing}"
    ) from missing

from famid._actions import player_space
from famid._env import NesEnv
from famid._types import File, Pixels

__all__ = ["NesParallelEnv", "env", "parallel_env"]

ByAgent = dict[str, Any]
_RAM_SIZE = 2048


class NesParallelEnv(ParallelEnv):  # type: ignore[misc]
    """Agent `player_N` holds pad N + 1. All see the same observation and info, and the episode ends for all at once."""

    def __init__(self, console: NesEnv) -> None:
        self.console = console
        """The Gymnasium environment underneath, with `save_state`, `movie` and the rest."""
        description = console.backend.description
        self.metadata = {**console.metadata, "name": "famid_nes_v0", "is_parallelizable": True}
        self.render_mode = console.render_mode
        self.possible_agents = [f"player_{number}" for number in range(description["players"])]
        self.agents: list[str] = []
        self.observation_spaces = {agent: copy.deepcopy(console.observation_space) for agent in self.possible_agents}
        self.action_spaces = {agent: player_space(description) for agent in self.possible_agents}
        self.state_space = spaces.Box(0, 255, (_RAM_SIZE,), np.uint8)

    def observation_space(self, agent: str) -> spaces.Space[Any]:
        return self.observation_spaces[agent]

    def action_space(self, agent: str) -> spaces.Space[Any]:
        return self.action_spaces[agent]

    def _for_each(self, value: Any) -> ByAgent:
        """Each gets its own copy, so that one agent's preprocessing cannot change what another sees."""
        return {agent: copy.deepcopy(value) if i else value for i, agent in enumerate(self.possible_agents)}

    def reset(self, seed: int | None = None, options: dict[str, Any] | None = None) -> tuple[ByAgent, ByAgent]:
        observation, info = self.console.reset(seed=seed, options=options)
        self.agents = list(self.possible_agents)
        return self._for_each(observation), self._for_each(info)

    def step(self, actions: Mapping[str, Any]) -> tuple[ByAgent, ByAgent, ByAgent, ByAgent, ByAgent]:
        if not self.agents:
            raise gymnasium.error.ResetNeeded("No episode is running: call reset().")
        if set(actions) != set(self.agents):
            raise ValueError(f"There must be an action for each of {self.agents}, not for {list(actions)}.")
        joint = [actions[agent] for agent in self.agents]
        observation, reward, terminated, truncated, info = self.console.step(joint if len(joint) > 1 else joint[0])
        rewards = dict(zip(self.agents, np.atleast_1d(reward).tolist(), strict=True))
        if terminated or truncated:
            self.agents = []
        each = self._for_each
        return each(observation), rewards, each(terminated), each(truncated), each(info)

    def state(self) -> Pixels:
        """The console's RAM."""
        return self.console.get_ram()

    def render(self) -> Any:
        return self.console.render()

    def close(self) -> None:
        self.console.close()


def parallel_env(rom: File, players: int = 2, **settings: Any) -> NesParallelEnv:
    """`rom` and the settings are as for `famid.make`. A scenario's `rewards` has one for each player."""
    return NesParallelEnv(NesEnv(rom, players=players, **settings))


def env(rom: File, players: int = 2, **settings: Any) -> AECEnv:
    """The same in PettingZoo's turn-based API."""
    return parallel_to_aec(parallel_env(rom, players, **settings))
