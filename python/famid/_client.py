"""Every route of the HTTP interface."""

from __future__ import annotations

import json
import os
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, as_completed
from typing import Any

from famid._daemon import shared_daemon
from famid._environment import Environment
from famid._errors import DaemonError
from famid._events import read_events
from famid._folder import Paths, find_movies, read_roms, summarise, upload_roms, verify_one
from famid._instance import Instance
from famid._library import LibraryRoutes
from famid._side_channel import SideChannel
from famid._transport import encode_form, encode_json, path_of, shared_transport
from famid._types import File, Json, read_file
from famid._verification import Verification


def _named(file: File, name: str | None) -> tuple[bytes, str | None]:
    data, own_name = read_file(file)
    return data, name or own_name


class Client(LibraryRoutes):
    """A connection to one daemon. Threads may share it.

    `url` is `http://HOST:PORT`, `https://...` or `unix:PATH`. Without one it is FAMID_URL, and without that a private
    daemon starts, which all such clients of this program share. `token` defaults to FAMID_TOKEN. `timeout` is in
    seconds, for each wait on the network. Keyword arguments of the methods are the routes' own fields, which
    /v1/openapi.json describes, and a refusal is an ApiError with the daemon's message.
    """

    def __init__(self, url: str | None = None, token: str | None = None, timeout: float | None = None) -> None:
        url = url or os.environ.get("FAMID_URL")
        self._arguments = (url, token, timeout)
        self.is_private = not url
        """Whether the daemon is this program's own, and ends with it."""
        self.url = url or shared_daemon().url
        self._transport = shared_transport(self.url, token or os.environ.get("FAMID_TOKEN"), timeout)

    def __repr__(self) -> str:
        return f"famid.Client({self.url!r})"

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self._arguments

    def __enter__(self) -> Client:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        """Closes the connections that are idle. What it made on the daemon stays."""
        self._transport.close()

    def health(self) -> Json:
        return self._transport.get("/healthz")

    def readiness(self) -> Json:
        """Raises LimitError, with the cause, while the daemon cannot write to its store."""
        return self._transport.get("/readyz")

    def metrics(self) -> str:
        return self._transport.request("GET", "/metrics").decode()

    def events(self) -> Iterator[Json]:
        """Each change on the daemon as it happens: its `type` (such as "roms"), `id` and `change`.

        An event of type "sync" comes first, and whenever some were missed. It ends when the daemon stops or reloads.
        """
        return read_events(SideChannel(self._transport, None).lines("/v1/events"))

    def openapi(self) -> Json:
        return self._transport.get("/v1/openapi.json")

    def mappers(self) -> Iterator[Json]:
        return self._transport.items("/v1/mappers")

    def profiles(self) -> Iterator[Json]:
        return self._transport.items("/v1/profiles")

    def quirks(self) -> Iterator[Json]:
        return self._transport.items("/v1/quirks")

    def upload_rom(self, file: File, name: str | None = None, *, chr: File | None = None, **conversion: Any) -> Json:
        """Stores a ROM, and returns its description with the `id`.

        `conversion` gives a headerless image its `format`, `mapper` and so on, or corrects a header. For a PasoFami
        pair, `file` is the PRG and `chr` the other.
        """
        body, own_name = read_file(file)
        content_type = "application/octet-stream"
        if chr is not None:
            body, content_type = encode_form({"prg": (body, own_name), "chr": read_file(chr)})
        query = {"name": name or own_name, **conversion}
        rom: Json = json.loads(self._transport.request("POST", "/v1/roms", body, query, content_type))
        return rom

    def import_roms(self, archive: File, **options: Any) -> Json:
        """Stores every ROM of an archive, with any `header` and `trim`. `items` says what became of each file."""
        answer: Json = json.loads(self._transport.request("POST", "/v1/rom-imports", read_file(archive)[0], options))
        return answer

    def patch_rom(self, id: str, patch: File, **options: Any) -> Json:
        """Applies an IPS, BPS or UPS patch, and stores the result as a new ROM. Its `patch` says how it fitted."""
        body, content_type = encode_form({"file": read_file(patch)})
        path = path_of("roms", id) + "/patch"
        rom: Json = json.loads(self._transport.request("POST", path, body, options, content_type))
        return rom

    def roms(self, q: str | None = None, **filters: Any) -> Iterator[Json]:
        return self._transport.items("/v1/roms", q=q, **filters)

    def count_roms(self, q: str | None = None, **filters: Any) -> Json:
        """The `total` of the ROMs that match, and as `facets` how many of them have each value of each filter."""
        page = self._transport.get("/v1/roms", q=q, **filters, facets=True, limit=1)
        return {"total": page["total"], "facets": page["facets"]}

    def rom(self, id: str) -> Json:
        return self._transport.get(path_of("roms", id))

    def rename_rom(self, id: str, name: str) -> Json:
        return self._transport.send("PATCH", path_of("roms", id), {"name": name})

    def convert_rom(self, id: str, **conversion: Any) -> Json:
        """Stores a copy with a corrected header, which has an id of its own."""
        return self._transport.post(path_of("roms", id, "convert"), conversion)

    def delete_rom(self, id: str) -> None:
        self._transport.request("DELETE", path_of("roms", id))

    def rom_file(self, id: str, header: str | None = None, **query: Any) -> bytes:
        return self._transport.request("GET", path_of("roms", id, "file"), query={"header": header, **query})

    def rom_screenshot(self, id: str, **query: Any) -> bytes:
        """A PNG of the title screen."""
        return self._transport.request("GET", path_of("roms", id, "screenshot"), query=query)

    def rom_tiles(self, id: str, bank: int | None = None, **query: Any) -> bytes:
        """A PNG of the CHR tiles."""
        return self._transport.request("GET", path_of("roms", id, "tiles"), query={"bank": bank, **query})

    def rom_wav(self, id: str, track: int | None = None, **query: Any) -> bytes:
        """A WAV file of a track of an NSF, counted from 1. Also takes `seconds`, `fade` and `region`."""
        return self._transport.request("GET", path_of("roms", id, "wav"), query={"track": track, **query})

    def create_instance(self, rom: str | None = None, **fields: Any) -> Instance:
        return Instance(self._transport, self._transport.post("/v1/instances", {"rom": rom, **fields})).keep_alive()

    def instances(self) -> Iterator[Instance]:
        return (Instance(self._transport, item) for item in self._transport.items("/v1/instances"))

    def instance(self, id: str) -> Instance:
        return Instance(self._transport, self._transport.get(path_of("instances", id)))

    def snapshots(self, rom: str | None = None) -> Iterator[Json]:
        return self._transport.items("/v1/snapshots", rom=rom)

    def snapshot(self, id: str) -> Json:
        return self._transport.get(path_of("snapshots", id))

    def snapshot_state(self, id: str) -> bytes:
        return self._transport.request("GET", path_of("snapshots", id, "state"))

    def snapshot_screenshot(self, id: str, **query: Any) -> bytes:
        return self._transport.request("GET", path_of("snapshots", id, "screenshot"), query=query)

    def delete_snapshot(self, id: str) -> None:
        self._transport.request("DELETE", path_of("snapshots", id))

    def create_env(self, rom: str | None = None, **fields: Any) -> Environment:
        description = self._transport.post("/v1/envs", {"rom": rom, **fields})
        try:
            return Environment(self._transport, description).keep_alive()
        except DaemonError:
            self._transport.request("DELETE", path_of("envs", description["id"]))
            raise

    def envs(self) -> Iterator[Environment]:
        return (Environment(self._transport, item) for item in self._transport.items("/v1/envs"))

    def env(self, id: str) -> Environment:
        return Environment(self._transport, self._transport.get(path_of("envs", id)))

    def verify(
        self,
        movie: File,
        *,
        wait: float | None = None,
        name: str | None = None,
        patch: File | None = None,
        **options: Any,
    ) -> Verification:
        """Begins to replay a movie, on the game with any `patch`. `Verification.result` waits for the verdict."""
        parts = {"movie": _named(movie, name), "options": (encode_json(options), None)}
        if patch is not None:
            parts["patch"] = read_file(patch)
        body, content_type = encode_form(parts)
        answer = self._transport.request("POST", "/v1/verifications", body, {"wait": wait}, content_type)
        return Verification(self._transport, json.loads(answer))

    def verify_folder(
        self,
        movies: Paths,
        roms: Paths | None = None,
        *,
        threads: int | None = None,
        progress: bool | None = None,
        **options: Any,
    ) -> Json:
        """Verifies every movie in a folder, `threads` at a time, and returns a `summary` and each result in `items`.

        `roms` are uploaded first. A movie's ROM is the only one given, or the stored one with its checksum, or the one
        with the same file name. `progress` draws a bar, by default only on a terminal.
        """
        paths, ids = find_movies(movies), upload_roms(self, read_roms(roms))
        pool = ThreadPoolExecutor(threads or os.cpu_count())
        try:
            runs = [pool.submit(lambda p: verify_one(self, p, p.read_bytes(), ids, options), path) for path in paths]
            return summarise(paths, (run.result() for run in as_completed(runs)), progress)
        finally:
            pool.shutdown(cancel_futures=True)

    def movie_info(self, movie: File, name: str | None = None, *, format: str | None = None) -> Json:
        """What a movie's file says: its length, last input, resets, devices and author. It needs no ROM."""
        body, content_type = encode_form({"movie": _named(movie, name)})
        answer: Json = json.loads(
            self._transport.request("POST", "/v1/movie-info", body, {"format": format}, content_type)
        )
        return answer

    def movie_diff(self, first: File, second: File) -> Json:
        body, content_type = encode_form({"first": read_file(first), "second": read_file(second)})
        answer: Json = json.loads(self._transport.request("POST", "/v1/movie-diff", body, None, content_type))
        return answer

    def ram_dump_script(self, emulator: str) -> str:
        """The Lua script for "fceux", "bizhawk" or "mesen" that writes a dump for `Verification.find_desync`."""
        return self._transport.request("GET", path_of("ram-dump-scripts", emulator)).decode()

    def verifications(self, **filters: Any) -> Iterator[Verification]:
        return (Verification(self._transport, item) for item in self._transport.items("/v1/verifications", **filters))

    def verification(self, id: str) -> Verification:
        return Verification(self._transport, self._transport.get(path_of("verifications", id)))
