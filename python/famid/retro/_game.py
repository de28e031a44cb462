"""An integration's files, and the famid settings that play its game as stable-retro does."""

from __future__ import annotations

import gzip
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from famid._recipe import read_document
from famid._types import Json
from famid.retro._integrations import Folder, Integrations, find_rom, get_file_path
from famid.retro.enums import State

MARGIN, WIDTH, HEIGHT = 8, 240, 224
RAM_SIZE, CARTRIDGE_RAM_AT, CARTRIDGE_RAM_SIZE = 2048, 0x6000, 8192

# FCEUmm gives these mappers 8 KiB of RAM whatever the header says, and an observation of RAM includes it.
_WITH_RAM = {0, 1, 3, 4, 5, 10, 18, 19, 23, 25, 32, 69, 118, 155}
_WITH_STATES_THAT_TELL = {4, 5}  # it leaves the RAM out for some games that it recognises
_BATTERY, _NES2_MASK, _NES2, _RAM_SIZES_AT, _SHIFT_OF_8_KIB = 2, 0x0C, 0x08, 10, 7


def required_file(game: str, name: Folder, suffix: str, inttype: Integrations) -> str:
    file = os.fspath(name).removesuffix(suffix) + suffix
    found = get_file_path(game, file, inttype) or (file if os.path.exists(file) else None)
    if found is None:
        raise FileNotFoundError(f"The integration {game} has no {file}.")
    return found


def read_state(game: str, name: Folder, inttype: Integrations) -> bytes:
    state = Path(required_file(game, name, ".state", inttype)).read_bytes()
    return gzip.decompress(state) if state.startswith(b"\x1f\x8b") else state


def state_name(game: str, state: Folder | State | None, players: int, inttype: Integrations) -> str | None:
    if state is State.DEFAULT:
        file = get_file_path(game, "metadata.json", inttype)
        metadata = read_document("metadata", file) if file else {}
        by_players = metadata.get("default_player_state") or ()
        state = by_players[players - 1] if players <= len(by_players) else metadata.get("default_state")
    return None if not state or isinstance(state, State) else os.fspath(state).removesuffix(".state") + ".state"


def _read_rules(game: str, kind: str, given: Folder | None, inttype: Integrations) -> Any:
    """A name that ends in .json is a path, and any other is that of one of the integration's files."""
    if given is None:
        file = get_file_path(game, f"{kind}.json", inttype)
    elif os.fspath(given).endswith(".json"):
        file = os.fspath(given)
    else:
        file = required_file(game, given, ".json", inttype)
    return read_document(kind, file) if file else None


@dataclass
class Game:
    rom: bytes
    state: bytes | None = None
    data: Json | None = None
    scenario: Json | None = None
    ram_kind: str = field(init=False)
    ram_size: int = field(init=False)

    @classmethod
    def of(
        cls,
        game: str,
        state: str | None,
        scenario: Folder | None,
        info: Folder | None,
        inttype: Integrations,
        roms: Folder | None,
    ) -> Game:
        return cls(
            find_rom(game, inttype, roms)[1],
            read_state(game, state, inttype) if state else None,
            _read_rules(game, "data", info, inttype),
            _read_rules(game, "scenario", scenario, inttype),
        )

    def __post_init__(self) -> None:
        header = self.rom[:16].ljust(16, b"\0")
        is_nes2 = header[7] & _NES2_MASK == _NES2
        mapper = header[6] >> 4 | (header[7] & 0xF0 if is_nes2 or not any(header[12:]) else 0)
        has_ram = mapper in _WITH_RAM or bool(header[6] & _BATTERY)
        if mapper in _WITH_STATES_THAT_TELL and self.state and self.state.startswith(b"FCS\xff"):
            has_ram = b"WRAM" in self.state
        self.ram_kind, self.ram_size = "all_ram" if has_ram else "ram", RAM_SIZE + CARTRIDGE_RAM_SIZE * has_ram
        sizes = header[_RAM_SIZES_AT]
        if has_ram and is_nes2 and max(sizes & 15, sizes >> 4) < _SHIFT_OF_8_KIB:
            sizes = _SHIFT_OF_8_KIB << 4 if header[6] & _BATTERY else _SHIFT_OF_8_KIB
            self.rom = self.rom[:_RAM_SIZES_AT] + bytes([sizes]) + self.rom[_RAM_SIZES_AT + 1 :]

    def ram_offset(self, address: int) -> int | None:
        """Where an address of the CPU's is in an observation of RAM, if it is."""
        offset = address if address < CARTRIDGE_RAM_AT else address - CARTRIDGE_RAM_AT + RAM_SIZE
        return offset if 0 <= offset < (RAM_SIZE if address < CARTRIDGE_RAM_AT else self.ram_size) else None

    def shown_variables(self) -> list[str]:
        """stable-retro leaves out of the info a variable that is not in its memory."""
        variables = (self.data or {}).get("info") or {}
        return [
            name
            for name, variable in variables.items()
            if isinstance(variable["address"], list) or self.ram_offset(variable["address"]) is not None
        ]

    def crop(self, player: int = 0) -> tuple[int, int, int, int]:
        """As the scenario has it, within the 240x224 picture. A size of 0 means all that is left."""
        scenario = self.scenario or {}
        crops = scenario.get("crops") or [scenario.get("crop")] * (player + 1)
        x, y, width, height = (crops[player] if player < len(crops) else None) or (0, 0, 0, 0)
        return x, y, width, height

    def settings(self, observation: Json) -> Any:
        """One frame with nothing pressed begins each episode, as in stable-retro."""
        start = {"state": self.state} if self.state else {"profile": "fceumm", "region": "ntsc"}
        # Actions reach the daemon as pads, and not as indexes into the scenario's.
        rules = self.scenario and {key: value for key, value in self.scenario.items() if key != "actions"}
        return {"data": self.data, "scenario": rules, "observation": observation, "noop_max": 1, **start}


def picture(crop: tuple[int, int, int, int] = (0, 0, 0, 0)) -> Json:
    """stable-retro's picture, or a part of it, as an observation of famid's."""
    x, y, width, height = crop
    size = [min(width or WIDTH, WIDTH - x), min(height or HEIGHT, HEIGHT - y)]
    return {"kind": "rgb", "palette": "fceumm", "crop": [x + MARGIN, y + MARGIN, *size]}
