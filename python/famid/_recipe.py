"""From the arguments of `famid.make` to an environment on a daemon."""

from __future__ import annotations

import itertools
import json
import os
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal, TypedDict

from famid._client import Client
from famid._environment import Environment
from famid._types import File, Input, Json, read_file

Kind = Literal["rgb", "gray", "ram"]


class ObservationSettings(TypedDict, total=False):
    kind: Kind
    width: int
    height: int
    crop: Sequence[int]
    stack: int


class Settings(TypedDict, total=False):
    """The keyword arguments of every way to make an environment. docs/agents.md explains them."""

    actions: Sequence[Input] | None
    frame_skip: int
    max_pool: bool
    sticky: float
    noop_max: int
    max_steps: int | None
    observation: Kind | ObservationSettings
    data: Mapping[str, Any] | File | None
    scenario: Mapping[str, Any] | File | None
    state: File | None
    snapshot: str | None
    region: str | None
    profile: str | None
    quirks: Mapping[str, bool] | None
    ram_init: str | Mapping[str, int] | None
    four_score: bool | None
    dip_switches: int | None
    record: bool
    draw: bool
    render_mode: str | None
    url: str | None
    token: str | None
    client: Client | None


def _document(name: str, given: Mapping[str, Any] | File) -> Any:
    if isinstance(given, Mapping):
        return dict(given)
    text, file_name = read_file(given)
    try:
        return json.loads(text)
    except ValueError as error:
        raise ValueError(f"The {name} in {file_name or 'these bytes'} is not JSON: {error}") from None


def _scenario_actions(scenario: object) -> list[list[str]] | None:
    """One choice from each of the scenario's groups of buttons, in the order of stable-retro's Actions.DISCRETE."""
    groups = scenario.get("actions") if isinstance(scenario, dict) else None
    try:
        ranked = _distinct(groups or [], lambda group: _retro_bits(itertools.chain(*group)))
        choices = [_distinct(group, _retro_bits) for group in reversed(ranked)]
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


@dataclass(frozen=True)
class Recipe:
    """All that it takes to make the environment again, with its files read."""

    rom: bytes | str
    """The file, or its id on the daemon."""
    name: str | None
    state: bytes | None
    fields: Json
    """Those of POST /v1/envs."""

    @classmethod
    def of(cls, rom: File, settings: Settings) -> Recipe:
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
        if isinstance(fields.get("observation"), str):
            fields["observation"] = {"kind": fields["observation"]}

        if isinstance(rom, str | os.PathLike) and (folder := Path(rom).expanduser()).is_dir():
            rom = folder / "rom.nes"
            for name in ("data", "scenario"):
                if name not in settings and (folder / f"{name}.json").exists():
                    fields[name] = folder / f"{name}.json"
        for name in fields.keys() & {"data", "scenario"}:
            fields[name] = _document(name, fields[name])
        if "actions" not in fields and (actions := _scenario_actions(fields.get("scenario"))):
            fields["actions"] = actions

        if "state" in fields and "snapshot" in fields:
            raise ValueError("Give either a state or a snapshot to start from, not both.")
        state = read_file(fields.pop("state"))[0] if "state" in fields else None
        if isinstance(rom, str) and re.fullmatch("[0-9a-f]{64}", rom) and not os.path.exists(rom):
            return cls(rom, None, state, fields)
        return cls(*read_file(rom), state, fields)

    @property
    def portable(self) -> bool:
        """Whether it names nothing by an id, and so serves on any daemon."""
        return isinstance(self.rom, bytes) and "snapshot" not in self.fields

    def fetch(self, client: Client) -> Recipe:
        """A portable recipe, with the files that this one names on that daemon."""
        recipe = self
        if snapshot := self.fields.get("snapshot"):
            fields = {name: value for name, value in self.fields.items() if name != "snapshot"}
            recipe = replace(recipe, state=client.snapshot_state(snapshot), fields=fields)
        if isinstance(self.rom, str):
            recipe = replace(recipe, rom=client.rom_file(self.rom), name=client.rom(self.rom)["name"])
        return recipe

    def create(self, client: Client, count: int, autoreset: str) -> Environment:
        rom = self.rom if isinstance(self.rom, str) else client.upload_rom(self.rom, self.name)["id"]
        if self.state is None:
            return client.create_env(rom, count=count, autoreset=autoreset, **self.fields)
        with client.create_instance(rom) as instance:
            instance.load_state(self.state)
            snapshot = instance.snapshot()["id"]
        try:
            return client.create_env(rom, count=count, autoreset=autoreset, snapshot=snapshot, **self.fields)
        finally:
            client.delete_snapshot(snapshot)


def client_for(settings: Settings) -> Client:
    return settings.get("client") or Client(settings.get("url"), settings.get("token"))
