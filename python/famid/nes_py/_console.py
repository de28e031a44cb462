"""A console on the daemon, seen through arrays that behave as nes-py's views of its emulator's memory do.

Reading or writing the arrays makes no request. Each frame brings the RAM and the picture back with it, and whatever
has been written to the RAM goes to the daemon in one request before the next frame.

A frame of famid's is a vblank and then a picture, and one of nes-py's is a picture and then a vblank. So the screen is
kept one frame behind, and an action takes as many steps to show as it does in nes-py.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, cast

import numpy as np

from famid._environment import Environment
from famid._owner import Owner
from famid._recipe import Recipe, Settings, client_for
from famid._types import File, Pixels, read_file

SCREEN_SHAPE, RAM_SIZE = (240, 256, 3), 2048

_RESET_BUTTON = 1 << 32
_CONSOLE_SETTINGS = ("region", "profile", "quirks", "ram_init", "url", "token", "client")

# nes-py's 64 colours. It ignores the three emphasis bits, so all eight of their combinations look the same.
_PALETTE = 8 * bytes.fromhex("""
    7C7C7C 0000FC 0000BC 4428BC 940084 A80020 A81000 881400 503000 007800 006800 005800 004058 000000 000000 000000
    BCBCBC 0078F8 0058F8 6844FC D800CC E40058 F83800 E45C10 AC7C00 00B800 00A800 00A844 008888 000000 000000 000000
    F8F8F8 3CBCFC 6888FC 9878F8 F878F8 F85898 F87858 FCA044 F8B800 B8F818 58D854 58F898 00E8D8 787878 000000 000000
    FCFCFC A4E4FC B8B8F8 D8B8F8 F8B8F8 F8A4C0 F0D0B0 FCE0A8 F8D878 D8F878 B8F8B8 B8F8D8 00FCFC F8D8F8 000000 000000
""")


@dataclass(frozen=True, eq=False, repr=False)
class Snapshot:
    """What `dump_state` returns. It can be pickled, and loaded into any environment of the same game."""

    state: bytes
    ram: bytes
    screen: Pixels
    next_screen: Pixels
    started: bool
    reset_pending: bool


class Console(Owner):
    def __init__(self, rom: File, settings: dict[str, Any]) -> None:
        if unknown := [name for name in settings if name not in _CONSOLE_SETTINGS]:
            raise TypeError(f"There is no setting {unknown[0]!r}. There are: {', '.join(_CONSOLE_SETTINGS)}.")
        try:
            file = read_file(rom)[0]
        except FileNotFoundError as error:
            raise ValueError(f"There is no ROM at {error.filename}.") from None
        chosen = cast(Settings, {"ram_init": "zeros", **settings, "observation": {"palette": _PALETTE}})
        self._source = recipe, client = Recipe.of(file, chosen), client_for(chosen)
        self._hold(recipe.create(client, 1, "disabled"))
        self.screen: Pixels = np.zeros(SCREEN_SHAPE, np.uint8)
        self.ram: Pixels = np.zeros(RAM_SIZE, np.uint8)
        self.controllers: list[Pixels] = [np.zeros(1, np.uint8), np.zeros(1, np.uint8)]
        self._started = self._reset_pending = False
        self._next_screen = self.screen.copy()
        self._backup: Snapshot | None = None
        self._clones: list[int] = []
        self._cloned_in: str | None = None
        self._fetch_ram()

    def __setstate__(self, kept: dict[str, Any]) -> None:
        self._revive(kept, 1, "disabled")

    def _fetch_ram(self) -> None:
        self.ram[:] = self.backend.ram()[0]
        self._daemon_ram = self.ram.tobytes()

    def _send_writes(self) -> None:
        ram = self.ram.tobytes()
        if ram != self._daemon_ram:
            self.backend.write_memory(ram)
            self._daemon_ram = ram

    def frame_advance(self, action: Any) -> None:
        first, second = self.controllers
        first[0] = pad = int(np.asarray(action).item()) & 0xFF
        self._send_writes()
        batch = self.backend.step([pad | second.item() << 8 | self._reset_pending * _RESET_BUTTON])
        self._started, self._reset_pending = True, False
        self.screen[:] = self._next_screen
        self._next_screen = cast(Pixels, batch.observation)[0]
        self._fetch_ram()

    def reset(self) -> None:
        """Presses the Reset button, which takes effect with the next frame. The RAM keeps its contents."""
        if not self._leave_parent(keep_state=False):
            self._started, self._daemon_ram = False, b""
        self._reset_pending = self._started

    def dump_state(self) -> Snapshot:
        self._send_writes()
        screens = self.screen.copy(), self._next_screen.copy()
        return Snapshot(self.backend.save_state(), self._daemon_ram, *screens, self._started, self._reset_pending)

    def _show(self, snapshot: Snapshot) -> None:
        self.ram[:], self.screen[:] = np.frombuffer(snapshot.ram, np.uint8), snapshot.screen
        self._daemon_ram, self._next_screen = snapshot.ram, snapshot.next_screen
        self._started, self._reset_pending = snapshot.started, snapshot.reset_pending

    def load_state(self, snapshot: Snapshot) -> None:
        if not isinstance(snapshot, Snapshot):
            raise TypeError(f"load_state() takes what dump_state() returned, not a {type(snapshot).__name__}.")
        self._leave_parent(keep_state=False)
        self.backend.load_state(snapshot.state)
        self._show(snapshot)

    def _has_clone(self) -> bool:
        """False in a copy of this object or in a forked process, whose console is in another environment."""
        return self._cloned_in == cast(Environment, self.backend).id

    def backup(self) -> None:
        """Also keeps a clone on the daemon, which is quicker to restore."""
        self._backup = self.dump_state()
        if self._has_clone():
            self.backend.release_states(self._clones)
        self._cloned_in = None
        self._clones, self._cloned_in = self.backend.clone_states(), cast(Environment, self.backend).id

    def restore(self) -> None:
        if self._backup is None:
            raise ValueError("There is no backup to restore: call _backup() first.")
        self._leave_parent(keep_state=False)
        if self._has_clone():
            self.backend.restore_states(self._clones)
        else:
            self.backend.load_state(self._backup.state)
        self._show(self._backup)

    def close(self) -> None:
        self._close()
