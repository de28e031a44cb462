"""stable-retro's kind of BK2 movie: a zip of a header, a line of buttons for each frame, and a start state."""

from __future__ import annotations

import os
import re
import weakref
import zipfile
from dataclasses import dataclass, field

_LETTERS = {8: "A", 7: "R", 6: "L", 5: "D", 4: "U", 3: "S", 2: "s", 0: "B"}  # by their bits in a mask
_NAMES = ["A", "Right", "Left", "Down", "Up", "Start", "Select", "B"]
_HEADER, _LOG, _STATE = "Header.txt", "Input Log.txt", "Core.bin"


@dataclass
class _Contents:
    players: int
    game: str = ""
    state: bytes = b""
    rows: list[str] = field(default_factory=list)


def _read(path: str) -> _Contents:
    try:
        with zipfile.ZipFile(path) as archive:
            header, log = (archive.read(name).decode("utf-8-sig", "replace") for name in (_HEADER, _LOG))
            state = archive.read(_STATE) if _STATE in archive.namelist() else b""
    except (OSError, KeyError, zipfile.BadZipFile) as error:
        raise RuntimeError(f"Could not load movie {path}: {error}") from error
    game = re.search(r"^GameName (.*?)\r?$", header, re.MULTILINE)
    players = max(map(int, re.findall(r"\bP(\d) ", log)), default=1)
    return _Contents(players, game[1] if game else "", state, [row for row in log.splitlines() if row.startswith("|")])


def _write(path: str, contents: _Contents, process: int) -> None:
    if process != os.getpid():
        return
    header = ["MovieVersion Retro", "Author ?", "emuVersion ?", "Platform NES", f"GameName {contents.game}"]
    header += ["SHA1 ?", "Core ?", "rerecordCount 1", ""]
    columns = "".join(f"P{player + 1} {name}|" for player in range(contents.players) for name in _NAMES)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(_LOG, "\n".join(["[Input]", columns, *contents.rows, "[/Input]"]))
        archive.writestr(_HEADER, "\n".join(header))
        if contents.state:
            archive.writestr(_STATE, contents.state)


class Movie:
    """A recording is written when it is closed or collected, or when the program ends."""

    def __init__(self, path: str | os.PathLike[str], record: bool = False, players: int = 1) -> None:
        path = os.path.abspath(path)
        if record and not os.access(os.path.dirname(path), os.W_OK):
            raise RuntimeError(f"Could not record movie {path}: its folder does not exist, or cannot be written to.")
        self._contents = _Contents(players) if record else _read(path)
        self._finish = weakref.finalize(self, _write, path, self._contents, os.getpid()) if record else None
        self._masks, self._next_row = [0] * self.players, 0

    @property
    def players(self) -> int:
        return self._contents.players

    def configure(self, name: str, emulator: object) -> None:
        self._contents.game = name

    def get_game(self) -> str:
        return self._contents.game

    def get_state(self) -> bytes:
        return self._contents.state

    def set_state(self, state: bytes) -> None:
        self._contents.state = state

    def get_key(self, key: int, player: int = 0) -> bool:
        return player < self.players and bool(self._masks[player] >> key & 1)

    def set_key(self, key: int, pressed: int, player: int = 0) -> None:
        self._masks[player] = self._masks[player] & ~(1 << key) | bool(pressed) << key

    def step(self) -> bool:
        """Writes the keys that have been set as a frame, or reads the next frame's. False at the movie's end."""
        rows = self._contents.rows
        if self._finish:
            pads = ("".join(key if mask >> bit & 1 else "." for bit, key in _LETTERS.items()) for mask in self._masks)
            rows.append(f"|..|{'|'.join(pads)}|")
            self._masks = [0] * self.players
            return True
        if self._next_row == len(rows):
            return False
        columns = (rows[self._next_row].split("|")[2:] + [""] * self.players)[: self.players]
        self._masks = [sum(1 << bit for bit, key in _LETTERS.items() if key in column) for column in columns]
        self._next_row += 1
        return True

    def close(self) -> None:
        if self._finish:
            self._finish()
