"""An environment's `data`: its variables, rewards and ending."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from famid._recipe import read_document
from famid._types import Json
from famid.retro._actions import filter_table, valid_masks
from famid.retro._game import required_file
from famid.retro._integrations import Folder, Integrations
from famid.retro._machine import Machine
from famid.retro._memory import Memory


class GameData:
    """Its values come from the console that `RetroEmulator.configure_data` has given it."""

    def __init__(
        self,
        game: str | None = None,
        data: Folder | None = None,
        scenario: Folder | None = None,
        inttype: Integrations = Integrations.DEFAULT,
    ) -> None:
        self._attached: Machine | None = None
        self._documents: dict[str, Json | None] = {}
        if game:
            data = required_file(game, data or "data", ".json", inttype)
            scenario = required_file(game, scenario or "scenario", ".json", inttype)
        self.load(data, scenario)

    @property
    def _machine(self) -> Machine:
        if self._attached is None:
            raise RuntimeError("This GameData has no console yet: give it to RetroEmulator.configure_data().")
        return self._attached

    def attach(self, machine: Machine) -> None:
        self._attached = machine
        if self._documents:
            machine.reopen(data=self._documents.get("data"), scenario=self._documents.get("scenario"))
        self._documents = {"data": machine.game.data, "scenario": machine.game.scenario}

    def _change(self, **documents: Json) -> None:
        changed = self._documents | documents
        if self._attached and documents:
            self._attached.reopen(data=changed.get("data"), scenario=changed.get("scenario"))
        self._documents = changed

    def load(self, data: Folder | None = None, scen: Folder | None = None) -> bool:
        """A file with a fault raises an error that names it."""
        self._change(**{kind: read_document(kind, file) for kind, file in (("data", data), ("scenario", scen)) if file})
        return True

    def reset(self) -> None:
        self._machine.restart_scenario()

    def update_ram(self) -> None:
        self._machine.judge()

    def current_reward(self, player: int = 0) -> float:
        return self._machine.rewards[player]

    def total_reward(self, player: int = 0) -> float:
        return self._machine.totals[player]

    def is_done(self) -> bool:
        return self._machine.done

    def crop_info(self, player: int = 0) -> tuple[int, int, int, int]:
        return self._machine.game.crop(player)

    def valid_actions(self) -> list[list[int]]:
        return valid_masks(self._documents.get("scenario"))

    def filter_action(self, action: int) -> int:
        table = filter_table(self.valid_actions())
        return int(table[action % len(table)])

    @property
    def memory(self) -> Memory:
        return Memory(self._machine)

    def lookup_all(self) -> Json:
        """As in stable-retro, an extra is cut to an integer here, though not by `lookup_value`."""
        machine = self._machine
        values = machine.values().copy()
        for name, value in machine.extras.items():
            values[name] = int(value or 0)
        return values

    def lookup_value(self, name: str) -> Any:
        return self._machine.extras[name] if name in self._machine.extras else self._machine.values()[name]

    def set_value(self, name: str, value: Any) -> Any:
        """Writes a variable to memory. Any other name becomes an extra item of the info, until the next reset."""
        if name in self._variables():
            self.memory[self._variables()[name]] = value or 0
        else:
            self._machine.set_extra(name, value.item() if isinstance(value, np.generic) else value)
        return value

    def __getitem__(self, name: str) -> Any:
        return self.lookup_value(name)

    def __setitem__(self, name: str, value: Any) -> None:
        self.set_value(name, value)

    def _variables(self) -> Json:
        return (self._documents.get("data") or {}).get("info") or {}

    def list_variables(self) -> dict[str, Json]:
        return {name: self.get_variable(name) for name in self._variables()}

    def get_variable(self, name: str) -> Json:
        if name not in self._variables():
            raise ValueError(name)
        return {key: self._variables()[name][key] for key in ("address", "type")}

    def set_variable(self, name: str, variable: Mapping[str, Any]) -> None:
        self._change(data={"info": self._variables() | {name: dict(variable)}})

    def remove_variable(self, name: str) -> None:
        self._change(data={"info": {key: kept for key, kept in self._variables().items() if key != name}})

    @property
    def vars(self) -> Variables:
        return Variables(self)


class Variables:
    """The variables' definitions, by name."""

    def __init__(self, data: GameData) -> None:
        self.data = data

    def __getitem__(self, name: str) -> Json:
        return self.data.get_variable(name)

    def __setitem__(self, name: str, variable: Mapping[str, Any]) -> None:
        self.data.set_variable(name, variable)

    def __delitem__(self, name: str) -> None:
        self.data.remove_variable(name)

    def __iter__(self) -> Iterator[tuple[str, Json]]:
        return iter(self.data.list_variables().items())

    def __contains__(self, name: str) -> bool:
        return name in self.data.list_variables()
