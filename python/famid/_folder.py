"""Verifying a folder of movies. `Client.verify_folder` and `famid.ray.verify_folder` share this."""

from __future__ import annotations

import os
import sys
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from famid._errors import ApiError, RefusedFileError
from famid._types import Json, read_file

if TYPE_CHECKING:
    from famid._client import Client

Paths: TypeAlias = str | os.PathLike[str] | Sequence[str | os.PathLike[str]]
"""A file or a folder, or several."""

_ARCHIVES = (".zip", ".7z")
_MOVIES = (".fm2", ".fm3", ".bk2", ".tasproj", ".mmo", ".sol", ".r08", ".fcm", ".fmv", ".bkm", *_ARCHIVES)
_ROMS = (".nes", ".fds", ".unf", ".unif", *_ARCHIVES)
_FEEDING = ("latch", "blank", "resets")
_BAR_WIDTH = 40
_REFUSALS = (413, 422)


def _find(paths: Paths, endings: tuple[str, ...]) -> list[Path]:
    found = []
    for path in map(Path, [paths] if isinstance(paths, str | os.PathLike) else paths):
        folder = path.expanduser()
        if not folder.is_dir():
            found.append(folder)
            continue
        for file in sorted(folder.rglob("*")):
            hidden = any(part.startswith(".") or part == "__MACOSX" for part in file.relative_to(folder).parts)
            if file.name.lower().removesuffix(".gz").endswith(endings) and file.is_file() and not hidden:
                found.append(file)
    return found


def find_movies(movies: Paths) -> list[Path]:
    found = _find(movies, _MOVIES)
    if not found:
        raise FileNotFoundError(f"There are no movies in {movies}.")
    return found


def read_roms(roms: Paths | None) -> list[tuple[bytes, str | None]]:
    return [read_file(path) for path in _find(roms or [], _ROMS)]


def upload_roms(client: Client, roms: Sequence[tuple[bytes, str | None]]) -> dict[str, str]:
    """The id of each ROM by its name without the extension, which is how a movie with no checksum finds one."""
    ids = {}
    for data, name in roms:
        with suppress(*(() if len(roms) == 1 else (RefusedFileError,))):
            ids[Path(name or "").stem.lower()] = client.upload_rom(data, name)["id"]
    return ids


def verify_one(client: Client, path: Path, data: bytes, roms: Mapping[str, str], options: Mapping[str, Any]) -> Json:
    """The result, with the movie's `path`. The verification stays on the daemon."""
    name = os.fsencode(path.name).decode(errors="replace")
    try:
        info = client.movie_info(data, name, format=options.get("format"))
        fields = {key: value for key, value in options.items() if info["format"] == "r08" or key not in _FEEDING}
        if len(roms) == 1:
            fields.setdefault("rom", *roms.values())
        elif not info["rom_checksum"] and Path(name).stem.lower() in roms:
            fields.setdefault("rom", roms[Path(name).stem.lower()])
        return {"path": str(path), **client.verify(data, name=name, **fields).result()}
    except ApiError as error:
        if error.status not in _REFUSALS:
            raise
        return {"path": str(path), "status": "refused", "code": error.code, "reason": error.detail}


def _draw_bar(done: int, count: int) -> None:
    bar = "#" * (done * _BAR_WIDTH // count)
    print(f"\rplaying [{bar:{_BAR_WIDTH}}] {done}/{count}", end="\n" * (done == count), file=sys.stderr, flush=True)


def summarise(paths: Sequence[Path], results: Iterable[Json], progress: bool | None) -> Json:
    """Waits for the results, which may come in any order. The answer is laid out as `famid verify FOLDER` prints it."""
    shown = sys.stderr.isatty() if progress is None else progress
    by_path = {}
    for done, result in enumerate(results, 1):
        by_path[result["path"]] = result
        if shown:
            _draw_bar(done, len(paths))
    # An archive with no movie is most likely a ROM.
    items = [by_path[str(path)] for path in paths if by_path[str(path)].get("code") != "no_movie_in_archive"]
    ends = Counter(item.get("verdict") or "refused" for item in items)
    summary = {
        "movies": len(items),
        **{end: ends[end] for end in ("played", "verified", "failed", "refused")},
        "with_warnings": sum(bool(item.get("warnings")) for item in items),
        "wrong_rom": sum(item.get("rom_matches") is False for item in items),
    }
    return {"summary": summary, "items": items}
