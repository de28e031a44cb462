"""Consoles that are stepped together, under /v1/envs."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
import safetensors.numpy
from numpy.typing import ArrayLike

from famid._batch import Batch
from famid._resource import Resource
from famid._tensors import unpack
from famid._transport import encode_json
from famid._types import File, Input, Json, Pixels, as_pixels, read_file

_SAFETENSORS = "application/x-safetensors"

Seeds = int | Sequence[int | None] | None


class Environment(Resource):
    """The daemon's environment as it is. `famid.make_vec` puts Gymnasium's interface on top of one."""

    _collection = "envs"

    def _batch(self, method: str, route: str, body: bytes, content_type: str, index: int | None = None) -> Batch:
        answer = self._transport.request(method, self._path + route, body, {"index": index}, content_type, _SAFETENSORS)
        return Batch.from_tensors(safetensors.numpy.load(answer), self.description["variables"])

    def reset(self, seed: Seeds = None, mask: ArrayLike | None = None) -> Batch:
        """Begins an episode on every console, or where `mask` is true. One seed gives console i that seed plus i."""
        return self._batch("POST", "/reset", encode_json({"seed": seed, "mask": mask}), "application/json")

    def step(self, actions: ArrayLike | Sequence[Input]) -> Batch:
        if isinstance(actions, np.ndarray) and actions.dtype.kind in "iu":
            body = f'{{"actions":{actions.tolist()}}}'.encode()
        else:
            body = encode_json({"actions": actions})
        answer = self._transport.exchange(self._path + "/step", body, _SAFETENSORS)
        return Batch.from_tensors(unpack(answer), self.description["variables"])

    def save_state(self, index: int | None = None) -> bytes:
        """All that decides the future, of every console or of one."""
        return self._transport.request("GET", self._path + "/state", query={"index": index})

    def load_state(self, state: File, index: int | None = None) -> Batch:
        return self._batch("PUT", "/state", read_file(state)[0], "application/octet-stream", index)

    def screenshot(self, index: int = 0, format: str = "png", scale: int | None = None) -> bytes:
        query = {"index": index, "format": format, "scale": scale}
        return self._transport.request("GET", self._path + "/screenshot", query=query)

    def pixels(self, index: int = 0) -> Pixels:
        """One console's whole picture as an array of shape (240, 256, 3)."""
        return as_pixels(self.screenshot(index, "rgb"))

    def read_memory(
        self, index: int = 0, space: str = "ram", offset: int | None = None, length: int | None = None
    ) -> bytes:
        query = {"index": index, "offset": offset, "length": length}
        return self._transport.request("GET", f"{self._path}/memory/{space}", query=query)

    def consoles(self) -> Iterator[Json]:
        """How each console is doing: its episode's steps and return, the last one's, and its variables."""
        return self._transport.items(self._path + "/consoles")

    def movie(self, index: int = 0, format: str = "fm2") -> bytes:
        """One console's last finished episode, in an environment that was made with `record`."""
        return self._transport.request("GET", self._path + "/movie", query={"index": index, "format": format})
