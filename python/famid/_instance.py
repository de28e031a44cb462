"""One console, under /v1/instances."""

from __future__ import annotations

import base64
import json
import warnings
from collections.abc import Sequence

from famid._resource import Resource
from famid._types import File, Input, Json, Pixels, as_pixels, read_file


class Instance(Resource):
    _collection = "instances"

    def step(
        self,
        frames: int | None = None,
        input: Input | None = None,
        *,
        inputs: Sequence[Input] | None = None,
        include: Sequence[str] | None = None,
        trace: Sequence[str] | None = None,
        until: Sequence[Json] | None = None,
        instructions: Json | None = None,
    ) -> Json:
        """Holds `input` for so many frames, or plays `inputs`. An included `ram`, `screenshot` or `audio` is bytes.

        It stops early once all the conditions of `until` hold. `instructions`, such as `{"limit": 100}`, lists what the
        CPU runs.
        """
        fields: Json = {"frames": frames, "input": input, "inputs": inputs, "include": include, "trace": trace}
        fields |= {"until": until, "instructions": instructions}
        answer = self._transport.post(self._path + "/step", fields)
        for name in ("ram", "screenshot", "audio"):
            if isinstance(answer.get(name), str):
                answer[name] = base64.b64decode(answer[name])
        return answer

    def reset(self, kind: str = "soft") -> Json:
        """Presses Reset, or with "power" switches the console off and on."""
        return self._transport.post(self._path + "/reset", {"kind": kind})

    def screenshot(self, format: str = "png", scale: int | None = None) -> bytes:
        return self._transport.request("GET", self._path + "/screenshot", query={"format": format, "scale": scale})

    def pixels(self) -> Pixels:
        """The last finished frame as an array of shape (240, 256, 3)."""
        return as_pixels(self.screenshot("rgb"))

    def read_memory(self, space: str = "ram", offset: int | None = None, length: int | None = None) -> bytes:
        query = {"offset": offset, "length": length}
        return self._transport.request("GET", f"{self._path}/memory/{space}", query=query)

    def write_memory(self, space: str, offset: int, data: bytes) -> None:
        self._transport.request("PUT", f"{self._path}/memory/{space}", bytes(data), {"offset": offset})

    def save_state(self, picture: bool | None = None, inputs: bool | None = None) -> bytes:
        """A recording instance's state carries its inputs, so loading it later takes the recording back there."""
        return self._transport.request("GET", self._path + "/state", query={"picture": picture, "inputs": inputs})

    def registers(self) -> Json:
        return self._transport.get(self._path + "/registers")

    def load_state(self, state: File) -> None:
        self._transport.request("PUT", self._path + "/state", read_file(state)[0])

    def save_battery(self) -> bytes:
        """The game's battery RAM, EEPROM, flash or disk, as the .sav file that other emulators keep."""
        return self._transport.request("GET", self._path + "/battery")

    def load_battery(self, save: File) -> None:
        """Loads such a file. Do so before the first step, since most games read their saves as they start."""
        answer = json.loads(self._transport.request("PUT", self._path + "/battery", read_file(save)[0]))
        for warning in answer["warnings"]:
            warnings.warn(warning["detail"], stacklevel=2)

    def fork(self, **fields: object) -> Instance:
        """It has this instance's `label` and `lease`, unless they are given."""
        return Instance(self._transport, self._transport.post(self._path + "/fork", fields)).keep_alive()

    def snapshot(self, **fields: object) -> Json:
        """Stores the state on the daemon. The answer's `id` is for `restore`, and to start others from."""
        return self._transport.post(self._path + "/snapshots", fields)

    def restore(self, snapshot: str) -> None:
        self.description = self._transport.post(self._path + "/restore", {"snapshot": snapshot})

    def movie(self, format: str = "fm2") -> bytes:
        """The inputs since power-on, of an instance that was made with `record`."""
        return self._transport.request("GET", self._path + "/movie", query={"format": format})
