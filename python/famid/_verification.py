"""The replay of a movie, under /v1/verifications."""

from __future__ import annotations

import base64
import json
import math
import time
from typing import Any

from famid._resource import Resource
from famid._types import File, Json, read_file

# One request waits no longer than this many seconds, which proxies allow.
_LONGEST_WAIT = 10
_PENDING = ("queued", "running")


class Verification(Resource):
    _collection = "verifications"

    def result(self, timeout: float | None = None) -> Json:
        """Waits until it has ended, and returns its description. TimeoutError leaves it running."""
        deadline = time.monotonic() + (math.inf if timeout is None else timeout)
        longest = min(_LONGEST_WAIT, (self._transport.timeout or math.inf) / 2)
        while self.description["status"] in _PENDING:
            wait = min(longest, max(0, deadline - time.monotonic()))
            self.description = self._transport.get(self._path, wait=f"{wait:.3f}")
            if not wait and self.description["status"] in _PENDING:
                raise TimeoutError(f"Verification {self.id} is still {self.description['status']}.")
        return self.description

    def cancel(self) -> Json:
        """Stops it if it has not ended, and returns its description. Unlike `delete`, this never erases a result."""
        self.description = self._transport.post(self._path + "/cancel", {})
        return self.description

    def screenshot(self, frame: int | None = None, format: str = "png", scale: int | None = None) -> bytes:
        """The picture after that many of the movie's rows, or at the end."""
        query = {"frame": frame, "format": format, "scale": scale}
        return self._transport.request("GET", self._path + "/screenshot", query=query)

    def read_memory(
        self, frame: int | None = None, space: str = "ram", offset: int | None = None, length: int | None = None
    ) -> bytes:
        query = {"frame": frame, "offset": offset, "length": length}
        return self._transport.request("GET", f"{self._path}/memory/{space}", query=query)

    def save_state(self, frame: int | None = None, inputs: bool | None = None) -> bytes:
        """The machine at that frame, for an instance to load or an environment to start from.

        It carries the movie's inputs, so an instance that records can branch from there and export the whole run.
        """
        return self._transport.request("GET", self._path + "/state", query={"frame": frame, "inputs": inputs})

    def registers(self, frame: int | None = None) -> Json:
        return self._transport.get(self._path + "/registers", frame=frame)

    def instructions(self, frame: int | None = None, **query: Any) -> Json:
        """What the CPU runs during that frame. `query` may have `limit`, `keep`, `from` and `to`."""
        return self._transport.get(self._path + "/instructions", frame=frame, **query)

    def movie(self, format: str | None = None) -> bytes:
        """The file as it came, or converted to "fm2", "bk2", "mmo" or "r08"."""
        return self._transport.request("GET", self._path + "/movie", query={"format": format})

    def convert(self, format: str) -> Json:
        """The converted movie as `file`, and as `ending` whether it ends as this run does."""
        conversion = self._transport.get(self._path + "/conversion", format=format)
        return conversion | {"file": base64.b64decode(conversion["file"])}

    def find_desync(self, dump: File, ignore: str | None = None, offset: int | None = None) -> Json:
        """Compares each frame's RAM with a dump from `Client.ram_dump_script`."""
        query = {"ignore": ignore, "offset": offset}
        answer: Json = json.loads(self._transport.request("POST", self._path + "/desync", read_file(dump)[0], query))
        return answer

    def video(self, container: str = "mp4", **query: Any) -> bytes:
        """An encode of the run. `query` may have `lossless`, `subtitles` and `scale`. The daemon needs ffmpeg."""
        return self._transport.request("GET", self._path + "/video", query={"container": container, **query})
