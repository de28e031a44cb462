"""Consoles that are stepped together, under /v1/envs."""

from __future__ import annotations

import functools
import json
import math
import mmap
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple
from urllib.parse import quote

import numpy as np
from numpy.typing import ArrayLike

from famid._actions import ActionPacker
from famid._answer import AnswerReader
from famid._batch import Batch, jam_key
from famid._errors import TOO_OLD, ApiError, DaemonError, FamidError, RolledBackError
from famid._resource import Resource
from famid._shared import SharedMemory, Slot
from famid._tensors import unpack
from famid._transport import Pending, Transport, encode_json, query_string
from famid._types import File, Json, Pixels, Step, as_pixels, read_file

_JSON, _BYTES = "application/json", "application/octet-stream"
_SAFETENSORS, _ACTIONS = "application/x-safetensors", "application/vnd.famid.actions"

# Observations of fewer bytes arrive with the answer's headers, and gain nothing from shared memory.
_WORTH_SHARING = 8000

Seeds = int | Sequence[int | None] | None


class _Step(NamedTuple):
    pending: Pending
    body: bytes
    content_type: str
    slot: Slot | None
    ram_kind: str | None
    judge: bool


@functools.lru_cache(1024)
def _step_target(path: str, slot: int | None, ram_kind: str | None, judge: bool) -> str:
    return f"{path}/step{query_string({'slot': slot, 'ram': ram_kind, 'judge': None if judge else False})}"


class Environment(Resource):
    """The daemon's environment as it is. `famid.make_vec` puts Gymnasium's interface on top of one."""

    _collection = "envs"

    def __init__(self, transport: Transport, description: Json) -> None:
        if "players" not in description:
            raise DaemonError(TOO_OLD)
        super().__init__(transport, description)
        self._packer = ActionPacker(description)
        self._readers: dict[str | None, AnswerReader] = {}
        self._sent: _Step | None = None
        self._may_share = False
        self._shared: SharedMemory | None = None
        self._moves = 0
        self._moves_in_owner: memoryview | None = None
        self._ram_wanted: str | None = None
        self._ram: tuple[str, Pixels] | None = None

    def take_ownership(self) -> None:
        """Promises that one thread at a time uses this handle, and that nothing else moves the consoles.

        Steps then use shared memory if the daemon is on this machine, and bring along the RAM if `ram` is in use.
        """
        shapes = self.description.get("shapes", {"": self.description["shape"]}).values()
        self._may_share = self._transport.is_local and sum(map(math.prod, shapes)) >= _WORTH_SHARING
        self._moves_in_owner = memoryview(mmap.mmap(-1, 8)).cast("Q")
        self._moves_in_owner[0] = self._moves

    def moved_by_owner(self) -> bool:
        """In a forked child: whether the parent has moved the consoles since the fork."""
        return self._moves_in_owner is not None and self._moves_in_owner[0] != self._moves

    def _check_received(self) -> None:
        if self._sent is not None:
            raise FamidError("A step has been sent: call recv() first.")

    def _move(self) -> None:
        """Comes before every call that changes the consoles."""
        self._check_received()
        self._ram = None
        self._moves += 1
        if self._moves_in_owner is not None:
            self._moves_in_owner[0] = self._moves

    def _batch_of(self, tensors: Mapping[str, Any]) -> Batch:
        return Batch.from_tensors(tensors, self.description["variables"], self.description.get("observations"))

    def _reset(self, fields: Json) -> Batch:
        answer = self._transport.exchange("POST", self._path + "/reset", encode_json(fields), _JSON, _SAFETENSORS)
        return self._batch_of(unpack(answer))

    def reset(self, seed: Seeds = None, mask: ArrayLike | None = None, start: Any = None) -> Batch:
        """Begins an episode on every console, or where `mask` is true. One seed gives console i that seed plus i."""
        self._move()
        return self._reset({"seed": seed, "mask": mask, "start": start})

    def observe(self) -> Batch:
        """Every console as it stands, with no reward and no ending."""
        self._check_received()
        return self._reset({"mask": [False] * self.description["count"]})

    def share_memory(self, slots: int | None = None) -> Json:
        """Has the daemon make memory for steps to answer in. `take_ownership` does all that this involves."""
        answer = self._transport.exchange("POST", self._path + "/shared-memory", encode_json({"slots": slots}))
        description: Json = json.loads(answer.tobytes() or b"{}")
        return description

    def _slot(self) -> Slot | None:
        if self._shared is None or self._shared.forks_before != SharedMemory.forks:
            self._shared = None
            try:
                self._shared = SharedMemory(self.share_memory())
            except (DaemonError, RolledBackError):
                raise
            except ApiError:  # such as a lack of memory; the socket serves as well
                self._may_share = False
            except OSError:  # The daemon is another user's, or in a container.
                self._may_share = False
                self.share_memory(0)
        return self._shared.free_slot() if self._shared else None

    def _begin(self, body: bytes, content_type: str, ram_kind: str | None, judge: bool) -> _Step:
        slot = self._slot() if self._may_share else None
        target = _step_target(self._path, slot.number if slot else None, ram_kind, judge)
        pending = self._transport.begin("POST", target, body, content_type, _SAFETENSORS)
        return _Step(pending, body, content_type, slot, ram_kind, judge)

    def _send(self, actions: Any) -> _Step:
        packed = self._packer.as_bytes(actions)
        body = packed or encode_json({"actions": self._packer.as_json(actions)})
        self._move()
        ram_kind, self._ram_wanted = self._ram_wanted, None
        return self._begin(body, _JSON if packed is None else _ACTIONS, ram_kind, True)

    def _receive(self, step: _Step) -> tuple[Pixels, bool]:
        try:
            answer = self._transport.finish(step.pending)
        except ApiError as refusal:
            if refusal.code != "no_shared_memory":
                raise
            self._shared = None  # The daemon has replaced it, and has not taken the step.
            return self._receive(self._begin(step.body, step.content_type, step.ram_kind, step.judge))
        except BaseException:
            self._shared = None  # The daemon may still write to the slot.
            raise
        return step.slot.take() if step.slot else (answer, True)

    def _finish(self, step: _Step) -> Batch:
        tensors = unpack(*self._receive(step))
        if step.ram_kind:
            self._ram = step.ram_kind, tensors["ram"]
        return self._batch_of(tensors)

    def step(self, actions: Any) -> Batch:
        return self._finish(self._send(actions))

    def step_packed(self, actions: bytes, ram_kind: str | None = None, judge: bool = True) -> tuple[Pixels, bool]:
        """A step with the least work on this side, for actions that are little-endian integers of 64 bits.

        It returns the answer as a safetensors file, and whether views of that may be kept past the next step. Without
        `judge`, the frames run and the scenario does not.
        """
        self._move()
        return self._receive(self._begin(actions, _ACTIONS, ram_kind, judge))

    def run_scenario(self, index: int = 0, **fields: Any) -> Json:
        """One console's scenario apart from any step. The fields are `restart`, `extras`, `judge` and `since`."""
        if fields:
            self._move()
        body = encode_json({"index": index, **fields})
        answer: Json = json.loads(self._transport.exchange("POST", self._path + "/scenario", body).tobytes())
        return answer

    def step_alone(self, action: Any) -> Step:
        """`step` for a single console without `same_step` autoreset, in the form that Gymnasium's has."""
        step = self._send([action])
        (file, may_keep), kind, description = self._receive(step), step.ram_kind, self.description
        reader = self._readers.get(kind) or self._readers.setdefault(kind, AnswerReader(file, description["variables"]))
        if kind:
            self._ram = kind, reader.array(file, "ram", False)[None]
        rewards, (terminated, truncated, jammed), info = reader.numbers(file)
        if jammed:
            info[jam_key(info)] = True
        reward = rewards[0] if len(rewards) == 1 else np.array(rewards)
        if "observations" not in description:
            return reader.array(file, "observation", may_keep), reward, terminated, truncated, info
        seen = {name: reader.array(file, "observation." + name, may_keep) for name in description["observations"]}
        return seen, reward, terminated, truncated, info

    def send(self, actions: Any) -> None:
        """Begins a step and returns at once, so that the caller can work while the consoles run."""
        self._sent = self._send(actions)

    def recv(self) -> Batch:
        """Waits for the step that `send` began."""
        step, self._sent = self._sent, None
        if step is None:
            raise FamidError("There is no step to receive: call send() first.")
        return self._finish(step)

    def ram(self, kind: str = "ram") -> Pixels:
        """A row of RAM for each console. With `all_ram`, the cartridge's follows the console's 2,048 bytes."""
        self._check_received()
        brought, self._ram = self._ram, None
        if brought is not None and brought[0] == kind:
            rows = brought[1]
        else:
            answer = self._transport.exchange("GET", f"{self._path}/ram{query_string({'kind': kind})}")
            rows = answer.reshape(self.description["count"], -1)
        if self._moves_in_owner is not None:
            self._ram_wanted = kind
        return rows

    def write_memory(self, data: bytes, index: int | None = None, space: str = "ram", offset: int = 0) -> None:
        """Writes to one console, or by default to all."""
        self._move()
        target = f"{self._path}/memory/{quote(space, safe='')}{query_string({'index': index, 'offset': offset})}"
        self._transport.exchange("PUT", target, data, _BYTES)

    def save_state(self, index: int | None = None) -> bytes:
        """All that decides the future, of every console or of one."""
        self._check_received()
        return self._transport.request("GET", self._path + "/state", query={"index": index})

    def load_state(self, state: File, index: int | None = None, keep_random: bool | None = None) -> Batch:
        """Takes what `save_state` gave, whatever its observations were, or the state of an instance."""
        file, query = read_file(state)[0], {"index": index, "keep_random": keep_random}
        self._move()
        answer = self._transport.exchange("PUT", f"{self._path}/state{query_string(query)}", file, _BYTES, _SAFETENSORS)
        return self._batch_of(unpack(answer))

    def clone_states(self, indices: Sequence[int] | None = None) -> list[int]:
        """Keeps a copy of each of those consoles on the daemon, by default of all, and returns their handles."""
        self._check_received()
        answer = self._transport.exchange("POST", self._path + "/clones", encode_json({"indices": indices}))
        handles: list[int] = json.loads(answer.tobytes())["handles"]
        return handles

    def restore_states(self, handles: Sequence[int], indices: Sequence[int] | None = None) -> None:
        self._move()
        self._transport.exchange("POST", self._path + "/restore", encode_json({"handles": handles, "indices": indices}))

    def release_states(self, handles: Sequence[int]) -> None:
        self._transport.exchange("POST", self._path + "/release", encode_json({"handles": handles}))

    def cloned_state(self, handle: int) -> bytes:
        """A clone as the file that `save_state` would have given."""
        return self._transport.request("GET", f"{self._path}/clones/{int(handle)}")

    def delete(self) -> None:
        step, self._sent, self._shared = self._sent, None, None
        if step is not None:
            step.pending.connection.close()
        super().delete()

    def screenshot(self, index: int = 0, format: str = "png", scale: int | None = None) -> bytes:
        query = {"index": index, "format": format, "scale": scale}
        return self._transport.request("GET", self._path + "/screenshot", query=query)

    def pixels(self, index: int = 0) -> Pixels:
        """One console's whole picture as an array of shape (240, 256, 3)."""
        self._check_received()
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
