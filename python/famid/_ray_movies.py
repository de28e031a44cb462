"""Verifying a folder of movies on a Ray cluster. Import it from `famid.ray`."""

from __future__ import annotations

import uuid
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import ray

from famid._client import Client
from famid._daemon import shared_daemon
from famid._errors import DaemonError
from famid._folder import Paths, find_movies, read_roms, summarise, upload_roms, verify_one
from famid._types import Json

_uploaded: dict[tuple[str, str], dict[str, str]] = {}
"""In a worker: the ids of the ROMs that each call of verify_folder has put on this worker's daemon."""


def _verify(batch: str, roms: Sequence[Any], path: Path, data: bytes, options: Mapping[str, Any]) -> Json:
    client = Client(shared_daemon().url)
    key = (batch, client.url)
    if key not in _uploaded:
        _uploaded[key] = upload_roms(client, ray.get(roms[0]))
    result = verify_one(client, path, data, _uploaded[key], options)
    if "id" in result:
        client.verification(result.pop("id")).delete()
    return result


# Ray runs a task again by itself if its node is lost.
_task: Any = ray.remote(num_cpus=1, retry_exceptions=[DaemonError])(_verify)


def _as_finished(pending: list[Any]) -> Iterator[Json]:
    try:
        while pending:
            (done,), pending = ray.wait(pending)
            yield ray.get(done)
    finally:
        for task in pending:
            ray.cancel(task)


def verify_folder(movies: Paths, roms: Paths, *, progress: bool | None = None, **options: Any) -> Json:
    """As `Client.verify_folder`, with one movie at a time on each of the cluster's processors.

    The files are read here and sent to the nodes, which keep no results.
    """
    if not ray.is_initialized():
        raise RuntimeError("Call ray.init() first, with address='auto' to join a cluster made by `ray start`.")
    paths, batch = find_movies(movies), uuid.uuid4().hex
    shared = [ray.put(read_roms(roms))]  # in a list, so that a worker fetches them only once
    tasks = [_task.remote(batch, shared, path, path.read_bytes(), options) for path in paths]
    return summarise(paths, _as_finished(tasks), progress)
