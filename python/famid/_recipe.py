"""From the arguments of `famid.make` to an environment on a daemon."""

from __future__ import annotations

import base64
import codecs
import itertools
import json
import os
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal, TypeAlias, TypedDict

from famid._client import Client
from famid._environment import Environment
from famid._leases import DEFAULT_LEASE
from famid._types import File, Input, Json, read_file

Kind = Literal["rgb", "gray", "ram", "all_ram", "audio"]

Document: TypeAlias = Mapping[str, Any] | File


class ObservationSettings(TypedDict, total=False):
    kind: Kind
    width: int
    height: int
    crop: Sequence[int]
    palette: Literal["default", "fceumm"] | File
    stack: int


class Settings(TypedDict, total=False):
    """The keyword arguments of every way to make an environment. docs/agents.md explains them."""

    actions: Sequence[Input] | None
    buttons: Sequence[Input | str | None] | None
    players: int
    frame_skip: int
    max_pool: bool
    sticky: float
    noop_max: int
    max_steps: int | None
    episodic_life: str | None
    reward_clip: Literal["sign"] | Sequence[float] | None
    observation: Kind | ObservationSettings
    observations: Mapping[str, Kind | ObservationSettings]
    data: Document | Sequence[Document | None] | None
    scenario: Document | Sequence[Document | None] | None
    state: File | Sequence[File | tuple[int, File] | None] | None
    state_weights: Sequence[float] | None
    assignment: Sequence[int] | None
    snapshot: str | None
    region: str | None
    profile: str | None
    quirks: Mapping[str, bool] | None
    ram_init: str | Mapping[str, int] | None
    devices: Mapping[str, str] | Literal["header"] | None
    four_score: bool | None
    dip_switches: int | None
    record: bool
    draw: bool
    label: str | None
    lease: int | None
    render_mode: str | None
    url: str | None
    token: str | None
    client: Client | None


def read_document(name: str, given: Document) -> Any:
    """data.json, scenario.json or metadata.json. A scenario's Lua scripts are read from beside it."""
    if isinstance(given, Mapping):
        document = dict(given)
    else:
        text, file_name = read_file(given)
        try:
            document = json.loads(text)
        except ValueError as error:
            raise ValueError(f"The {name} in {file_name or 'these bytes'} is not JSON: {error}") from None
    if name == "scenario" and isinstance(document, dict) and isinstance(document.get("scripts"), list):
        folder = Path(given).expanduser().parent if isinstance(given, str | os.PathLike) else Path()
        document["scripts"] = [_script(item, folder) for item in document["scripts"]]
    return document


def _script(item: Any, folder: Path) -> Any:
    if not isinstance(item, str | os.PathLike):
        return item
    text, name = read_file(folder / item)
    is_utf16 = text.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return {"name": name, "source": text.decode("utf-16" if is_utf16 else "utf-8-sig")}
    except UnicodeDecodeError:
        return {"name": name, "source": text.decode("latin-1")}


def button_groups(groups: Any) -> list[list[Any]]:
    """A scenario's `actions` in stable-retro's order, without those that it drops as repeats."""
    ranked = _distinct(groups, lambda group: _retro_bits(itertools.chain(*group)))
    return [_distinct(group, _retro_bits) for group in ranked]


def _scenario_actions(scenario: object) -> list[list[str]] | None:
    """One choice from each of the scenario's groups of buttons, in the order of stable-retro's Actions.DISCRETE."""
    groups = scenario.get("actions") if isinstance(scenario, dict) else None
    try:
        choices = button_groups(groups or [])[::-1]
        return [list(itertools.chain(*choice)) for choice in itertools.product(*choices)] if choices else None
    except (TypeError, ValueError, AttributeError):
        return None  # The daemon will say what is wrong with them.


def _distinct(items: Iterable[Any], bits: Callable[[Any], int]) -> list[Any]:
    """In the order of their buttons. Of those that have the same, stable-retro keeps the first."""
    kept: dict[int, Any] = {}
    for item in items:
        kept.setdefault(bits(item), item)
    return [kept[key] for key in sorted(kept)]


def _retro_bits(buttons: Any) -> int:
    order = ["B", "", "SELECT", "START", "UP", "DOWN", "LEFT", "RIGHT", "A"]
    return sum({1 << order.index(button.upper()) for button in buttons})


def _base64(file: bytes) -> str:
    return base64.b64encode(file).decode()


def _observation(given: Any) -> Any:
    if isinstance(given, str):
        return {"kind": given}
    if not isinstance(given, Mapping) or given.get("palette", "default") in ("default", "fceumm"):
        return given
    fields = dict(given)
    return {"palette_file": _base64(read_file(fields.pop("palette"))[0]), **fields}


def _button(given: Any) -> Any:
    """A name stands alone, and None is a place that presses nothing."""
    return [given] if isinstance(given, str) else 0 if given is None else given


@dataclass
class _Game:
    """A ROM, with what its stable-retro folder adds to the settings."""

    rom: bytes | str
    name: str | None
    folder: Path | None
    documents: Json

    @classmethod
    def of(cls, rom: File, settings: Settings) -> _Game:
        folder, documents = None, {}
        if isinstance(rom, str | os.PathLike) and Path(rom).expanduser().is_dir():
            folder = Path(rom).expanduser()
            rom = folder / "rom.nes"
            for name in ("data", "scenario"):
                if name not in settings and (folder / f"{name}.json").exists():
                    documents[name] = read_document(name, folder / f"{name}.json")
        if isinstance(rom, str) and re.fullmatch("[0-9a-f]{64}", rom) and not os.path.exists(rom):
            return cls(rom, None, folder, documents)
        return cls(*read_file(rom), folder, documents)

    def read_state(self, state: File) -> bytes:
        """In a folder, a state may be given by its name alone."""
        if self.folder and isinstance(state, str) and not os.path.exists(state):
            named = self.folder / f"{state.removesuffix('.state')}.state"
            state = named if named.exists() or os.sep not in state else state
        return read_file(state)[0]

    def default_state(self, players: int) -> bytes | None:
        if self.folder is None or not (self.folder / "metadata.json").exists():
            return None
        metadata = read_document("metadata", self.folder / "metadata.json")
        by_players = metadata.get("default_player_state") or ()
        name = by_players[players - 1] if 0 < players <= len(by_players) else metadata.get("default_state")
        return read_file(self.folder / f"{name.removesuffix('.state')}.state")[0] if name else None


def _listed_start(item: Any, games: Sequence[_Game]) -> Json:
    """A state or None, perhaps in a pair after the index of its game."""
    game, state = item if isinstance(item, tuple) else (None, item)
    start: Json = {} if game is None else {"game": game}
    if state is not None:
        start["state"] = _base64(games[game if game in range(len(games)) else 0].read_state(state))
    return start


def _take_starts(fields: Json, games: Sequence[_Game], use_defaults: bool) -> bytes | None:
    """Turns `state` and `state_weights` into `starts`, or else returns the only state."""
    state, weights = fields.pop("state", None), fields.pop("state_weights", None)
    if state is not None and "snapshot" in fields:
        raise ValueError("Give either a state or a snapshot to start from, not both.")
    listed = isinstance(state, list | tuple)
    if weights is not None and not (listed and len(weights) == len(state)):
        raise ValueError("state_weights needs a list of states in `state`, and must have a weight for each.")
    if listed:
        fields["starts"] = [_listed_start(item, games) for item in state]
        for start, weight in zip(fields["starts"], () if weights is None else weights, strict=False):
            start["weight"] = weight
        return None
    if state is not None:
        return games[0].read_state(state)
    defaults = [game.default_state(fields.get("players", 1)) if use_defaults else None for game in games]
    if len(games) > 1 and any(defaults):
        fields["starts"] = [_listed_start(pair, games) for pair in enumerate(defaults)]
        return None
    return defaults[0]


def _take_actions(fields: Json, games: Sequence[_Game]) -> None:
    if "buttons" in fields:
        fields["buttons"] = [_button(button) for button in fields["buttons"]]
    elif "actions" not in fields:
        actions, *others = (_scenario_actions(game.documents.get("scenario", fields.get("scenario"))) for game in games)
        if any(other != actions for other in others):
            raise ValueError("The games' scenarios have different actions. Give `actions` or `buttons` for them all.")
        if actions:
            fields["actions"] = actions


@dataclass(frozen=True)
class Recipe:
    """All that it takes to make the environment again, with its files read."""

    rom: bytes | str
    """The file, or its id on the daemon."""
    name: str | None
    state: bytes | None
    fields: Json
    """Those of POST /v1/envs. The items of `games` lack their ROMs."""
    more_roms: tuple[tuple[bytes | str, str | None], ...] = ()
    """`rom` and `name` for each game after the first."""

    @classmethod
    def of(cls, rom: File | Sequence[File], settings: Settings) -> Recipe:
        if unknown := sorted(settings.keys() - Settings.__optional_keys__):
            raise TypeError(f"There is no setting {unknown[0]!r}. There are: {', '.join(Settings.__annotations__)}.")
        if settings.get("render_mode") not in (None, "rgb_array"):
            raise ValueError(
                f"render_mode must be 'rgb_array' or None, not {settings['render_mode']!r}. For a window, use "
                "gymnasium.make(..., render_mode='human') or Gymnasium's HumanRendering wrapper."
            )
        fields: Json = {name: value for name, value in settings.items() if value is not None}
        for name in ("url", "token", "client"):
            fields.pop(name, None)
        if fields.pop("render_mode", None):
            fields["draw"] = True
        if "observation" in fields:
            fields["observation"] = _observation(fields["observation"])
        if isinstance(fields.get("observations"), Mapping):
            fields["observations"] = {name: _observation(given) for name, given in fields["observations"].items()}

        roms: Sequence[Any] = rom if isinstance(rom, list | tuple) else [rom]
        if not roms:
            raise ValueError("The list of ROMs is empty.")
        games = [_Game.of(one, settings) for one in roms]
        for name in sorted(fields.keys() & {"data", "scenario"}):
            if not isinstance(fields[name], list | tuple):
                fields[name] = read_document(name, fields[name])
            elif len(fields[name]) != len(games):
                raise ValueError(f"A list for {name} must have an item for each of the {len(games)} ROMs.")
            else:
                for game, given in zip(games, fields.pop(name), strict=True):
                    game.documents |= {} if given is None else {name: read_document(name, given)}
        _take_actions(fields, games)
        state = _take_starts(fields, games, use_defaults="state" not in settings and "snapshot" not in fields)
        fields |= games[0].documents if len(games) == 1 else {"games": [game.documents for game in games]}
        return cls(games[0].rom, games[0].name, state, fields, tuple((game.rom, game.name) for game in games[1:]))

    @property
    def roms(self) -> list[tuple[bytes | str, str | None]]:
        return [(self.rom, self.name), *self.more_roms]

    @property
    def portable(self) -> bool:
        """Whether it names nothing by an id, and so serves on any daemon."""
        return all(isinstance(rom, bytes) for rom, _ in self.roms) and "snapshot" not in self.fields

    def fetch(self, client: Client) -> Recipe:
        """A portable recipe, with the files that this one names on that daemon."""
        recipe = self
        if snapshot := self.fields.get("snapshot"):
            fields = {name: value for name, value in self.fields.items() if name != "snapshot"}
            recipe = replace(recipe, state=client.snapshot_state(snapshot), fields=fields)
        first, *more = (
            (client.rom_file(rom), client.rom(rom)["name"]) if isinstance(rom, str) else (rom, name)
            for rom, name in self.roms
        )
        return replace(recipe, rom=first[0], name=first[1], more_roms=tuple(more))

    def create(self, client: Client, count: int, autoreset: str) -> Environment:
        ids = [rom if isinstance(rom, str) else client.upload_rom(rom, name)["id"] for rom, name in self.roms]
        fields = {**self.fields, "count": count, "autoreset": autoreset}
        fields["lease"] = fields.get("lease", 0 if client.is_private else DEFAULT_LEASE) or None
        if self.state is not None:
            fields["state"] = _base64(self.state)
        if not self.more_roms:
            return client.create_env(ids[0], **fields)
        fields["games"] = [{"rom": rom, **game} for rom, game in zip(ids, fields["games"], strict=True)]
        return client.create_env(**fields)


def client_for(settings: Settings) -> Client:
    return settings.get("client") or Client(settings.get("url"), settings.get("token"))
