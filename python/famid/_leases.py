"""Renews leases in the background, so that the daemon frees a program's consoles soon after it is killed."""

from __future__ import annotations

import os
import threading
import time
import weakref
from dataclasses import dataclass

from famid._errors import FamidError, NotFoundError
from famid._side_channel import SideChannel
from famid._transport import Transport

DEFAULT_LEASE = 300
"""In seconds, for environments on a daemon that outlives this program."""

_RENEWALS_PER_LEASE = 4
_LOOK_EVERY = 0.1
_TIMEOUT = 10


@dataclass
class _Lease:
    holder: weakref.ref[object]
    period: float
    due: float


_lock = threading.Lock()
_leases: dict[Transport, dict[str, _Lease]] = {}
"""By their paths. Each transport has a thread of its own, since one daemon may hang."""


def _forget_parent() -> None:
    global _lock
    _lock = threading.Lock()
    _leases.clear()


os.register_at_fork(after_in_child=_forget_parent)


def keep(holder: object, transport: Transport, path: str, seconds: float) -> None:
    """Renews a lease for as long as `holder` exists and the daemon has the thing."""
    period = seconds / _RENEWALS_PER_LEASE
    with _lock:
        if transport not in _leases:
            _leases[transport] = {}
            threading.Thread(target=_run, args=(transport,), name="famid leases", daemon=True).start()
        _leases[transport][path] = _Lease(weakref.ref(holder), period, time.monotonic() + period)


def drop(transport: Transport, path: str) -> None:
    with _lock:
        _leases.get(transport, {}).pop(path, None)


def _take_due(transport: Transport) -> list[str] | None:
    """The paths to renew now, or None once there will be no more."""
    with _lock:
        held = _leases[transport] = {path: one for path, one in _leases[transport].items() if one.holder() is not None}
        if not held:
            del _leases[transport]
            return None
        now = time.monotonic()
        paths = [path for path, lease in held.items() if lease.due <= now]
        for path in paths:
            held[path].due = now + held[path].period
        return paths


def _run(transport: Transport) -> None:
    channel = SideChannel(transport, _TIMEOUT)
    while (paths := _take_due(transport)) is not None:
        for path in paths:
            try:
                channel.request("GET", path)
            except NotFoundError:
                drop(transport, path)
            except FamidError:
                continue  # The daemon may be back before the lease ends.
        channel.close()
        time.sleep(_LOOK_EVERY)
