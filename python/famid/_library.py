"""The routes for a collection: games, DAT lists and stored saves. Client has these methods."""

from __future__ import annotations

import json
import warnings
from collections.abc import Iterator
from typing import Any

from famid._transport import Transport, path_of
from famid._types import File, Json, read_file


class LibraryRoutes:
    _transport: Transport

    def games(self, q: str | None = None, **filters: Any) -> Iterator[Json]:
        """The stored ROMs, gathered into games. A filter may be a list of values."""
        return self._transport.items("/v1/games", q=q, **filters)

    def game(self, rom: str) -> Json:
        """The game that this ROM belongs to, with all its `files`."""
        return self._transport.get(path_of("games", rom))

    def mark_game(self, rom: str, **marks: Any) -> Json:
        """Sets any of `favourite`, `tags` and `played`."""
        return self._transport.send("PATCH", path_of("games", rom), marks)

    def dats(self) -> Iterator[Json]:
        return self._transport.items("/v1/dats")

    def add_dat(self, file: File) -> list[Json]:
        """Stores a No-Intro, TOSEC or libretro list, or an archive of them, and describes each."""
        lists: list[Json] = json.loads(self._transport.request("POST", "/v1/dats", read_file(file)[0]))["items"]
        return lists

    def delete_dat(self, id: str) -> None:
        self._transport.request("DELETE", path_of("dats", id))

    def audit_roms(self, dat: str) -> Json:
        """Checks every stored ROM against that list. Returns `counts`, and a line for each file in `items`."""
        return self._transport.get(path_of("dats", dat, "audit"))

    def export_roms(self, dat: str) -> bytes:
        """A zip of every stored ROM, repaired and under that list's name for it."""
        return self._transport.request("GET", path_of("dats", dat, "export"))

    def saves(self, rom: str) -> Iterator[Json]:
        return self._transport.items(path_of("roms", rom, "saves"))

    def export_save(self, rom: str, name: str = "default") -> bytes:
        """A stored save, as the .sav file that other emulators keep. The dashboard plays with the default one."""
        return self._transport.request("GET", path_of("roms", rom, "saves", name))

    def import_save(self, rom: str, file: File, name: str = "default") -> None:
        answer = self._transport.request("PUT", path_of("roms", rom, "saves", name), read_file(file)[0])
        for warning in json.loads(answer)["warnings"]:
            warnings.warn(warning["detail"], stacklevel=2)

    def delete_save(self, rom: str, name: str = "default") -> None:
        self._transport.request("DELETE", path_of("roms", rom, "saves", name))
