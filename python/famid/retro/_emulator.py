"""An environment's `em`: the console without its scenario."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from famid._types import File, Pixels, read_file
from famid.retro._actions import BITS, PAD_OF_MASK
from famid.retro._game import HEIGHT, WIDTH, Game
from famid.retro._machine import PLAYERS, Machine

if TYPE_CHECKING:
    from famid.retro._game_data import GameData

_FRAME_RATES = {"ntsc": 60.0988, "pal": 50.0070, "dendy": 50.0070}
_SAMPLE_RATE = 48000.0


class RetroEmulator:
    """A process can have any number of them."""

    def __init__(self, rom_path: File | Machine, **settings: Any) -> None:
        self._machine = rom_path if isinstance(rom_path, Machine) else Machine(Game(read_file(rom_path)[0]), settings)

    def step(self) -> None:
        self._machine.run_frame()

    def set_button_mask(self, mask: ArrayLike, player: int = 0) -> None:
        if not 0 <= player < PLAYERS:
            raise RuntimeError(f"player must be 0 or 1, not {player}.")
        pressed = np.asarray(mask).ravel()[: len(BITS)] != 0
        pad, (first, second) = int(PAD_OF_MASK[pressed.dot(BITS[: len(pressed)])]), self._machine.pads
        self._machine.pads = (first, pad) if player else (pad, second)

    def get_state(self) -> bytes:
        """A state in famid's format, with the picture and the variables of Lua scripts."""
        return self._machine.env.save_state()

    def set_state(self, state: bytes) -> bool:
        """Takes a state of famid's or of stable-retro's. One that cannot be loaded raises an error."""
        self._machine.load(state)
        return True

    def get_screen(self) -> Pixels:
        return self._machine.screen.copy()

    def get_screen_rate(self) -> float:
        return _FRAME_RATES[self._machine.env.description["region"]]

    def get_resolution(self) -> tuple[int, int]:
        return WIDTH, HEIGHT

    def get_rotation(self) -> int:
        return 0

    def get_audio(self) -> NDArray[np.int16]:
        """The last frame's samples, in two equal channels. The first call gives silence, and switches sound on."""
        return np.stack([self._machine.sound()] * 2, axis=1)

    def get_audio_rate(self) -> float:
        return _SAMPLE_RATE

    def configure_data(self, data: GameData) -> None:
        data.attach(self._machine)
