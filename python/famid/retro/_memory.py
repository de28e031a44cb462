"""An environment's `data.memory`: numbers in RAM, by the types of data.json."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import Any

from famid.retro._game import CARTRIDGE_RAM_AT, RAM_SIZE
from famid.retro._machine import Machine

_BLOCK_SIZE, _WORD = 1024, 1 << 64


def _layout(address: int | Sequence[int], kind: str) -> tuple[str, list[int]]:
    """The type's letter, and the address of each byte from the least significant."""
    parts = re.fullmatch(r"([<>=|]|><|<>|>=|<=)([uidn])([1-8])", kind)
    if parts is None:
        raise ValueError(f"{kind!r} is not a type. One is a byte order, a kind and a width, such as '<u2'.")
    width = int(parts[3])
    places = list(address) if isinstance(address, Sequence) else list(range(address, address + width))
    if parts[1] in ("><", ">=", "<>"):
        places = places[width // 2 :] + places[: width // 2]
    return parts[2], places[::-1] if parts[1] in (">", "<>") else places


class Memory:
    def __init__(self, machine: Machine) -> None:
        self._machine = machine

    def _offsets(self, places: list[int]) -> list[int]:
        offsets = [offset for place in places if (offset := self._machine.game.ram_offset(place)) is not None]
        if len(offsets) < len(places):
            raise IndexError(f"The address {max(places):#x} is not in this game's RAM.")
        return offsets

    def extract(self, address: int | Sequence[int], type: str) -> int:
        letter, places = _layout(address, type)
        raw = self._machine.ram()[self._offsets(places)].tobytes()
        if letter == "d":
            return sum((byte % 16 % 10 + byte // 16 % 10 * 10) * int(100**rank) for rank, byte in enumerate(raw))
        if letter == "n":
            return sum(byte % 16 % 10 * int(10**rank) for rank, byte in enumerate(raw))
        return int.from_bytes(raw, "little", signed=letter == "i" or len(raw) == 8)

    def assign(self, address: int | Sequence[int], type: str, value: int) -> None:
        letter, places = _layout(address, type)
        self._offsets(places)
        rest = int(value) % _WORD
        for place in places:
            rest, digit = divmod(rest, {"d": 100, "n": 10}.get(letter, 256))
            self._machine.write(place, bytes([digit // 10 * 16 + digit % 10 if letter == "d" else digit]))

    def __getitem__(self, item: Mapping[str, Any]) -> int:
        return self.extract(item["address"], item["type"])

    def __setitem__(self, item: Mapping[str, Any], value: int) -> None:
        self.assign(item["address"], item["type"], value)

    @property
    def blocks(self) -> dict[int, bytes]:
        """A copy of each KiB of RAM, by its address."""
        ram = self._machine.ram().tobytes()
        return {
            at if at < RAM_SIZE else at - RAM_SIZE + CARTRIDGE_RAM_AT: ram[at : at + _BLOCK_SIZE]
            for at in range(0, len(ram), _BLOCK_SIZE)
        }
