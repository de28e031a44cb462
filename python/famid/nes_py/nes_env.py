"""nes-py 9's NESEnv, a Gymnasium environment that is meant to be subclassed for each game."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import gymnasium
import numpy as np
from gymnasium.utils import seeding
from numpy.typing import NDArray

from famid._types import File, Pixels
from famid.nes_py import _base
from famid.nes_py._console import SCREEN_SHAPE, Snapshot
from famid.nes_py._ram_values import read_value

SCREEN_SHAPE_24_BIT = SCREEN_SHAPE
SCREEN_SHAPE_GRAYSCALE = SCREEN_HEIGHT, SCREEN_WIDTH = SCREEN_SHAPE[:2]
OBSERVATION_MODE_RGB_ARRAY = "rgb_array"
OBSERVATION_MODE_RGB_ARRAY_CONTIGUOUS = "rgb_array_contiguous"
OBSERVATION_MODE_GRAYSCALE = "grayscale"

_LUMA = np.array([77, 150, 29], np.uint16)  # in 256ths


def _deliver(result: NDArray[Any], output: NDArray[Any] | None) -> NDArray[Any]:
    if output is None:
        return result
    if output.shape != result.shape:
        raise ValueError(f"output must have the shape {result.shape}, not {output.shape}.")
    np.copyto(output, result, casting="no")
    return output


class NESEnv(_base.NESBase, gymnasium.Env[Pixels, Any]):
    """`settings` may be `region`, `profile`, `quirks`, `ram_init`, `url`, `token` and `client`, as for `famid.make`."""

    metadata = {"render_modes": ["rgb_array", "human"], "render_fps": 60}  # noqa: RUF012
    observation_space = gymnasium.spaces.Box(0, 255, SCREEN_SHAPE, np.uint8)
    action_space = gymnasium.spaces.Discrete(_base.ACTION_COUNT)

    def __init__(self, rom_path: File, render_mode: str | None = None, **settings: Any) -> None:
        if render_mode is not None:
            _base.check_render_mode(render_mode)
        self.render_mode = render_mode
        _base.NESBase.__init__(self, rom_path, **settings)

    def seed(self, seed: int | None = None) -> list[int]:
        self._np_random, self._np_random_seed = seeding.np_random(seed)
        return [self._np_random_seed]

    def reset(self, *, seed: int | None = None, options: dict[str, Any] | None = None) -> tuple[Pixels, dict[str, Any]]:
        """Returns to the backup if there is one, and otherwise presses Reset. `options` is for subclasses."""
        super().reset(seed=seed)
        _base.start_episode(self)
        info = self._get_info()
        return self.screen.copy(), info

    def step(self, action: Any) -> tuple[Pixels, float, bool, bool, dict[str, Any]]:
        reward = _base.play_frame(self, action)
        terminated, truncated = bool(self._get_terminated()), bool(self._get_truncated())
        self.done = terminated or truncated
        info = self._get_info()
        self._did_step(self.done)
        return self.screen.copy(), _base.clipped(self, reward), terminated, truncated, info

    def _get_terminated(self) -> bool:
        return self._get_done()

    def _get_truncated(self) -> bool:
        return False

    def render(self) -> Any:
        return None if self.render_mode is None else _base.rendered(self, self.render_mode)

    def observation(self, mode: str = OBSERVATION_MODE_RGB_ARRAY, output: Pixels | None = None) -> Pixels:
        """`screen` itself, or in the other modes a copy of it, which goes into `output` if that is given."""
        if mode == OBSERVATION_MODE_RGB_ARRAY:
            return self.screen
        if mode == OBSERVATION_MODE_RGB_ARRAY_CONTIGUOUS:
            return _deliver(self.screen.copy(), output)
        if mode == OBSERVATION_MODE_GRAYSCALE:
            luma = sum(self.screen[..., i].astype(np.uint16) * weight for i, weight in enumerate(_LUMA))
            return _deliver(np.right_shift(luma, 8).astype(np.uint8), output)
        raise NotImplementedError(f"The mode must be 'rgb_array', 'rgb_array_contiguous' or 'grayscale', not {mode!r}.")

    def ram_values(self, specs: Iterable[Any], output: NDArray[np.uint32] | None = None) -> NDArray[np.uint32]:
        """A number for each address, (address, size), (address, size, encoding), or dict with those keys."""
        ram = self.ram.tobytes()
        return _deliver(np.array([read_value(ram, spec) for spec in specs], np.uint32), output)

    def dump_state(self) -> Snapshot:
        return _base.open_console(self).dump_state()

    def load_state(self, snapshot: Snapshot) -> None:
        _base.open_console(self).load_state(snapshot)
        self.done = False
