"""Finding integrations, their files and their ROMs."""

from __future__ import annotations

import hashlib
import importlib.util
import os
import zipfile
from collections.abc import Iterator
from enum import Flag
from pathlib import Path

from famid._recipe import read_document

Folder = str | os.PathLike[str]

_HEADER_SIZE, _LARGEST_ROM = 16, 8 << 20
_custom_paths: list[str] = []
_rom_folders: list[Path] = []
_hashes_seen: dict[tuple[Path, int], frozenset[str]] = {}


class Integrations(Flag):
    """Which sets of integrations are searched."""

    STABLE = 1
    EXPERIMENTAL_ONLY = 2
    CONTRIB_ONLY = 4
    CUSTOM_ONLY = 8
    EXPERIMENTAL = EXPERIMENTAL_ONLY | STABLE
    CONTRIB = CONTRIB_ONLY | STABLE
    CUSTOM = CUSTOM_ONLY | STABLE
    ALL = STABLE | EXPERIMENTAL_ONLY | CONTRIB_ONLY | CUSTOM_ONLY
    DEFAULT = 16
    """STABLE, and whatever `add_integrations` and `add_custom_integration` have added."""

    @property
    def paths(self) -> list[str]:
        """The folders, in the order in which they are searched. Those of the package are relative to `path()`."""
        chosen = self | DefaultIntegrations.DEFAULT if self & Integrations.DEFAULT else self
        sets = [
            (Integrations.CONTRIB_ONLY, ["contrib"]),
            (Integrations.EXPERIMENTAL_ONLY, ["experimental"]),
            (Integrations.CUSTOM_ONLY, _custom_paths),
            (Integrations.STABLE, ["stable"]),
        ]
        return [folder for flag, folders in sets if chosen & flag for folder in folders]

    @classmethod
    def add_custom_path(cls, path: Folder) -> None:
        _custom_paths.append(os.path.abspath(os.path.expanduser(path)))

    @classmethod
    def clear_custom_paths(cls) -> None:
        _custom_paths.clear()


class DefaultIntegrations:
    DEFAULT = Integrations.STABLE

    @classmethod
    def add(cls, extra: Integrations) -> None:
        cls.DEFAULT |= extra

    @classmethod
    def reset(cls) -> None:
        cls.DEFAULT = Integrations.STABLE


def add_integrations(integrations: Integrations) -> None:
    DefaultIntegrations.add(integrations)


def add_custom_integration(path: Folder) -> None:
    """Adds a folder that has a folder for each game, and searches it by default."""
    DefaultIntegrations.add(Integrations.CUSTOM_ONLY)
    Integrations.add_custom_path(path)


def add_rom_folder(path: Folder) -> None:
    """Adds a folder in which a game's ROM is looked for by its hash, after those in $FAMID_ROMS."""
    _rom_folders.append(Path(path).expanduser().absolute())


def path() -> str:
    """The folder that holds `stable`: $RETRO_DATA_PATH, or that of an installed stable-retro. Empty without either."""
    if named := os.environ.get("RETRO_DATA_PATH"):
        return named
    for package in ("stable_retro", "retro"):
        spec = importlib.util.find_spec(package)
        for folder in (spec and spec.submodule_search_locations) or ():
            if Path(folder, "data", "stable").is_dir():
                return os.path.join(folder, "data")
    return ""


def _folders(inttype: Integrations) -> list[Path]:
    base = path()
    return [Path(base, folder) for folder in inttype.paths if base or os.path.isabs(folder)]


def get_file_path(game: str, file: Folder, inttype: Integrations = Integrations.DEFAULT) -> str | None:
    found = (folder / game / file for folder in _folders(inttype))
    return next((str(candidate) for candidate in found if candidate.exists()), None)


def _files(game: str, pattern: str, inttype: Integrations) -> list[Path]:
    return [file for folder in _folders(inttype) for file in (folder / game).glob(pattern)]


def list_games(inttype: Integrations = Integrations.DEFAULT) -> list[str]:
    """Those that have a rom.sha. Of stable-retro's own, only the NES games."""
    return sorted(
        {
            sha.parent.name
            for folder in _folders(inttype)
            for sha in folder.glob("*/rom.sha" if str(folder) in _custom_paths else "*-Nes*/rom.sha")
        }
    )


def list_states(game: str, inttype: Integrations = Integrations.DEFAULT) -> list[str]:
    return sorted({file.stem for file in _files(game, "*.state", inttype) if not file.name.startswith("_")})


def list_scenarios(game: str, inttype: Integrations = Integrations.DEFAULT) -> list[str]:
    def has_rules(file: Path) -> bool:
        try:
            return any(read_document("scenario", file).get(key) is not None for key in ("reward", "rewards", "done"))
        except (ValueError, AttributeError):
            return False

    return sorted({file.stem for file in _files(game, "*.json", inttype) if has_rules(file)})


def _roms_in(file: Path) -> Iterator[bytes]:
    try:
        if file.suffix.lower() == ".nes" and file.stat().st_size <= _LARGEST_ROM:
            yield file.read_bytes()
        elif file.suffix.lower() == ".zip":
            with zipfile.ZipFile(file) as archive:
                for entry in archive.infolist():
                    if entry.filename.lower().endswith(".nes") and entry.file_size <= _LARGEST_ROM:
                        yield archive.read(entry)
    except (OSError, zipfile.BadZipFile, RuntimeError):
        return  # It is not the ROM, then. The error for a ROM that is not found says where it was looked for.


def _hash(rom: bytes) -> str:
    return hashlib.sha1(rom[_HEADER_SIZE:]).hexdigest()


def _search(folder: Path, wanted: set[str]) -> tuple[Path, bytes] | None:
    """Each file is hashed once in a process, unless it changes."""
    if not folder.is_dir():
        raise FileNotFoundError(f"The folder of ROMs {folder} does not exist.")
    for file in sorted(file for file in folder.rglob("*") if file.is_file()):
        key = file, file.stat().st_mtime_ns
        if key not in _hashes_seen:
            _hashes_seen[key] = frozenset(map(_hash, _roms_in(file)))
        if _hashes_seen[key] & wanted:
            return file, next(rom for rom in _roms_in(file) if _hash(rom) in wanted)
    return None


def find_rom(game: str, inttype: Integrations, roms: Folder | None = None) -> tuple[Path, bytes]:
    """The file that holds the game's ROM, which may be a zip, and the ROM."""
    if own := get_file_path(game, "rom.nes", inttype):
        return Path(own), Path(own).read_bytes()
    hashes = get_file_path(game, "rom.sha", inttype)
    if hashes is None:
        places = ", ".join(map(str, _folders(inttype))) or "no folder, since stable-retro is not installed"
        raise FileNotFoundError(
            f"No romfiles found for game: {game}. There is no such integration in {places}. Name a folder of "
            "integrations with retro.data.add_custom_integration()."
        )
    wanted = set(Path(hashes).read_text("utf-8-sig").lower().split())
    named = [roms] if roms else os.environ.get("FAMID_ROMS", "").split(os.pathsep)
    folders = [Path(folder).expanduser() for folder in named if folder] + _rom_folders
    for folder in folders:
        if found := _search(folder, wanted):
            return found
    raise FileNotFoundError(
        f"Game not found: {game}. Its folder has no rom.nes, and no ROM with the SHA-1 {' or '.join(sorted(wanted))} "
        f"is in {', '.join(map(str, folders)) or 'a folder of ROMs'}. Name one with FAMID_ROMS or roms=."
    )


def get_romfile_path(game: str, inttype: Integrations = Integrations.DEFAULT) -> str:
    return str(find_rom(game, inttype)[0])
