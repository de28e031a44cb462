"""Stands in for stable-retro: `import famid.retro as retro`. docs/stable-retro.md says what differs."""

from __future__ import annotations

import os
from typing import Any

from famid._types import Json
from famid.retro import data
from famid.retro._actions import BUTTONS, DEFAULT_GROUPS
from famid.retro._emulator import RetroEmulator
from famid.retro._movie import Movie
from famid.retro._vector import RetroVectorEnv, make_vec
from famid.retro.enums import Actions, Observations, State
from famid.retro.retro_env import RetroEnv

__all__ = [
    "Actions",
    "Movie",
    "Observations",
    "RetroEmulator",
    "RetroEnv",
    "RetroVectorEnv",
    "State",
    "data",
    "get_romfile_system",
    "get_system_info",
    "make",
    "make_vec",
]


def make(
    game: str,
    state: str | State | None = State.DEFAULT,
    inttype: data.Integrations = data.Integrations.DEFAULT,
    **arguments: Any,
) -> RetroEnv:
    """The environment of an integration. The arguments are those of `RetroEnv`."""
    return RetroEnv(game, state, inttype=inttype, **arguments)


def get_romfile_system(rom_path: str | os.PathLike[str]) -> str:
    if not os.fspath(rom_path).lower().endswith(".nes"):
        raise ValueError(f"famid runs only NES games, and {rom_path} is not a .nes file.")
    return "Nes"


def get_system_info(system: str) -> Json:
    if system != "Nes":
        raise KeyError(f"famid runs only the system 'Nes', not {system!r}.")
    keys = ["Z", None, "TAB", "ENTER", "UP", "DOWN", "LEFT", "RIGHT", "X"]
    return {"lib": "famid", "ext": ["nes"], "keybinds": keys, "buttons": list(BUTTONS), "actions": DEFAULT_GROUPS}
