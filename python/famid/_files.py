"""The famid program and the demo game: in an installed wheel, or in the checkout that this package lies in."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

from famid._errors import DaemonError

_PACKAGE = Path(__file__).resolve().parent
_CHECKOUT = _PACKAGE.parent.parent

# The 18 actions of an Atari stick: nine directions, with the button and without.
_DEMO_ACTIONS = [
    [*button, *vertical, *horizontal]
    for button in ([], ["A"])
    for horizontal in ([], ["Left"], ["Right"])
    for vertical in ([], ["Up"], ["Down"])
]


def _first(what: str, *places: Path) -> Path:
    for place in places:
        if place.is_file():
            return place
    raise DaemonError(
        f"{what} is missing. Install the package with `pip install .` in famid's source tree, or run scripts/build "
        f"there. Looked for: {', '.join(map(str, places))}."
    )


def find_program() -> Path:
    if named := os.environ.get("FAMID_BINARY"):
        return _first("The program that FAMID_BINARY names", Path(named).absolute())
    return _first("The famid program", _PACKAGE / "bin/famid", _CHECKOUT / "build/famid")


def demo() -> dict[str, Any]:
    """The demo game's `rom`, `data`, `scenario` and `actions`, for `famid.make(**famid.demo())`."""
    bundled, source = _PACKAGE / "demo", _CHECKOUT / "examples/demo"
    beside_program = Path(os.environ.get("FAMID_BINARY") or _CHECKOUT / "build/famid").with_name("demo.nes")
    return {
        "rom": _first("The demo game", bundled / "demo.nes", beside_program, _CHECKOUT / "build/demo.nes"),
        "data": _first("The demo's data.json", bundled / "data.json", source / "data.json"),
        "scenario": _first("The demo's scenario.json", bundled / "scenario.json", source / "scenario.json"),
        "actions": [list(action) for action in _DEMO_ACTIONS],
    }
