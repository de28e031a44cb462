"""The replay of a movie, under /v1/verifications."""

from __future__ import annotations

import math
import time

from famid._resource import Resource
from famid._types import Json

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

    def screenshot(self, frame: int | None = None, format: str = "png", scale: int | None = None) -> bytes:
        """The picture after that many of the movie's rows, or at the end."""
        query = {"frame": frame, "format": format, "scale": scale}
        return self._transport.request("GET", self._path + "/screenshot", query=query)

    def read_memory(
        self, frame: int | None = None, space: str = "ram", offset: int | None = None, length: int | None = None
    ) -> bytes:
        query = {"frame": frame, "offset": offset, "length": length}
        return self._transport.request("GET", f"{self._path}/memory/{space}", query=query)

    def save_state(self, frame: int | None = None) -> bytes:
        """The machine at that frame, for an instance to load or an environment to start from."""
        return self._transport.request("GET", self._path + "/state", query={"frame": frame})

    def movie(self) -> bytes:
        """The file as it came."""
        return self._transport.request("GET", self._path + "/movie")
