"""Reads the daemon's server-sent events."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator

from famid._types import Json


def read_events(lines: Iterable[bytes]) -> Iterator[Json]:
    fields: dict[bytes, bytes] = {}
    for line in lines:
        name, _, value = line.strip().partition(b":")
        if name:
            fields[name] = value.strip()
        elif b"data" in fields and not line.strip():
            yield {"type": fields[b"event"].decode(), **json.loads(fields[b"data"])}
            fields = {}
