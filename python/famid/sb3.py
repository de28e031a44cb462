"""Many consoles as a Stable-Baselines3 VecEnv. It needs the `sb3` extra.

envs = famid.sb3.make_vec("game.nes", 16, observation={"kind": "gray", "width": 84, "height": 84, "stack": 4})
PPO("CnnPolicy", VecMonitor(envs)).learn(1_000_000)
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

try:
    from stable_baselines3.common.vec_env.base_vec_env import VecEnv, VecEnvIndices, VecEnvStepReturn
except ModuleNotFoundError as missing:
    raise ModuleNotFoundError(f"famid.sb3 needs Stable-Baselines3: pip install 'famid[sb3]'. {missing}") from missing

from famid import _vector
from famid._batch import row_of
from famid._recipe import Settings
from famid._types import File, Observation, Pixels

if TYPE_CHECKING:
    from typing_extensions import Unpack

__all__ = ["NesVecEnv", "make_vec"]


class NesVecEnv(VecEnv):
    """Wraps a vector environment with `same_step` autoreset, from `famid.make_vec` or `famid.ray.make_vec`.

    There is no object for each console, so `get_attr`, `set_attr` and `env_method` act on that one environment.
    """

    def __init__(self, envs: _vector.NesVectorEnv) -> None:
        if envs.backend.description["autoreset"] != "same_step":
            raise ValueError(
                "Stable-Baselines3 resets within the step: make the environment with autoreset='same_step'."
            )
        if envs.backend.description["players"] > 1:
            raise ValueError("Stable-Baselines3 takes one reward for each console. Use famid.pettingzoo for players.")
        self.envs = envs
        super().__init__(envs.num_envs, envs.single_observation_space, envs.single_action_space)
        self.metadata = {name: envs.metadata[name] for name in ("render_modes", "render_fps")}

    def reset(self) -> Observation:
        options = {name: [own.get(name) for own in self._options] for given in self._options for name in given}
        observation, info = self.envs.reset(seed=self._seeds, options=options)
        names = self.envs.backend.description["variables"]
        self.reset_infos = [{name: int(info[name][i]) for name in names} for i in range(self.num_envs)]
        self._reset_seeds()
        self._reset_options()
        return observation

    def step_async(self, actions: NDArray[Any]) -> None:
        self.envs.backend.send(actions)

    def step_wait(self) -> VecEnvStepReturn:
        batch = self.envs.backend.recv()
        ended, timed_out = batch.ended, (batch.truncated & ~batch.terminated).tolist()
        infos = [batch.info_of(i, final=final) for i, final in enumerate(ended.tolist())]
        for info, out_of_time in zip(infos, timed_out, strict=True):
            info["TimeLimit.truncated"] = out_of_time
        for row, i in enumerate(np.flatnonzero(ended).tolist()):
            infos[i]["terminal_observation"] = row_of(batch.final_observation, row)
            self.reset_infos[i] = batch.info_of(i)
        return batch.observation, batch.reward, ended, infos

    def close(self) -> None:
        self.envs.close()

    def get_images(self) -> Sequence[Pixels]:
        return [self.envs.backend.pixels(i) for i in range(self.num_envs)]

    def get_attr(self, attr_name: str, indices: VecEnvIndices = None) -> list[Any]:
        single = {"observation_space": "single_observation_space", "action_space": "single_action_space"}
        return [getattr(self.envs, single.get(attr_name, attr_name)) for _ in self._get_indices(indices)]

    def set_attr(self, attr_name: str, value: Any, indices: VecEnvIndices = None) -> None:
        if set(self._get_indices(indices)) != set(range(self.num_envs)):
            raise ValueError(f"The consoles share their attributes, so {attr_name} cannot be set for only some.")
        setattr(self.envs, attr_name, value)

    def env_method(self, method_name: str, *args: Any, indices: VecEnvIndices = None, **kwargs: Any) -> list[Any]:
        """Calls `render`, `save_state`, `load_state` or `movie` for each of the consoles."""
        if method_name == "render":
            return [self.envs.backend.pixels(i) for i in self._get_indices(indices)]
        if method_name == "movie":
            return [self.envs.movie(i, *args, **kwargs) for i in self._get_indices(indices)]
        if method_name not in ("save_state", "load_state"):
            raise AttributeError(f"A console has no method {method_name}: only render, save_state, load_state, movie.")
        return [getattr(self.envs, method_name)(*args, index=i, **kwargs) for i in self._get_indices(indices)]

    def env_is_wrapped(self, wrapper_class: type[Any], indices: VecEnvIndices = None) -> list[bool]:
        return [False for _ in self._get_indices(indices)]


def make_vec(rom: File | Sequence[File], num_envs: int = 1, **settings: Unpack[Settings]) -> NesVecEnv:
    """A VecEnv of `num_envs` consoles. `rom` and the settings are as for `famid.make`."""
    return NesVecEnv(_vector.make_vec(rom, num_envs, autoreset="same_step", **settings))
