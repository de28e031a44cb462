"""A vector environment spread over a Ray cluster, with a daemon on each node. It needs the `ray` extra on every node.

    ray.init(address="auto")
    envs = famid.ray.make_vec("game.nes", 1024, frame_skip=4, observation="ram")

The results are those of `famid.make_vec`. When a node is lost, the episodes of its consoles end as truncated, and
their shard is rebuilt on another. `verify_folder` spreads a folder of movies over the cluster in the same way.
"""

from __future__ import annotations

import logging
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from gymnasium.vector import AutoresetMode
from numpy.typing import ArrayLike

try:
    import ray
    from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy
except ModuleNotFoundError as missing:
    raise ModuleNotFoundError(f"famid.ray needs Ray: pip install 'famid[ray]'. {missing}") from missing

from famid._actions import ActionPacker
from famid._batch import Batch
from famid._cluster import LOST, Cluster, Shard, fetch, fetch_or_fail, refuse
from famid._environment import Seeds
from famid._errors import DaemonError, FamidError
from famid._ray_movies import verify_folder
from famid._recipe import Recipe, Settings, client_for
from famid._shard import ShardHost, cut_short, is_for_one_console, join_states, split_states
from famid._types import PICTURE_SHAPE, File, Flags, Json, Pixels, read_file
from famid._vector import NesVectorEnv, autoreset_name

if TYPE_CHECKING:
    from typing_extensions import Unpack

__all__ = ["Shards", "make_vec", "verify_folder"]

_log = logging.getLogger(__name__)
_REBUILD_ATTEMPTS = 5

# The daemon's threads take turns with the learner rather than run beside it, so no processor is set aside for them.
_Host: Any = ray.remote(num_cpus=0)(ShardHost)


def _nodes() -> dict[str, float]:
    """The processors of each living node. A head node that is given none is meant to run nothing."""
    living = {node["NodeID"]: node["Resources"].get("CPU", 0) for node in ray.nodes() if node["Alive"]}
    return {node: cpus for node, cpus in living.items() if cpus} or dict.fromkeys(living, 1)


def _assignment(recipe: Recipe, count: int) -> list[int]:
    """The game that each console plays."""
    games = [int(game) for game in recipe.fields.get("assignment", np.arange(count) % len(recipe.roms))]
    if len(games) != count:
        raise refuse(f"assignment must have {count} items, one for each console, not {len(games)}.")
    if count < len(recipe.roms) and "assignment" not in recipe.fields:
        raise refuse(f"count is {count}, so some of the {len(recipe.roms)} games would get no console.")
    return games


class Shards(Cluster):
    """The backend of `make_vec`. It has the methods of an `Environment` that a vector environment uses."""

    def __init__(self, recipe: Recipe, count: int, autoreset: str, shards: int | None) -> None:
        if not ray.is_initialized():
            raise RuntimeError("Call ray.init() first, with address='auto' to join a cluster made by `ray start`.")
        if count < 1 or not 1 <= (1 if shards is None else shards) <= count:
            raise ValueError(f"There must be at least one shard, and a console for each: not {count} in {shards}.")
        super().__init__(_assignment(recipe, count))
        self._recipe, self._autoreset = recipe, autoreset
        self._random = np.random.default_rng(0)
        self.rebuilds = 0
        """How often a shard has been lost and rebuilt."""

        cpus = _nodes()
        ranked = sorted(cpus, key=lambda node: -cpus[node])
        places = [ranked[i % len(ranked)] for i in range(shards or min(count, len(ranked)))]
        shares = np.cumsum([0, *(cpus[node] / places.count(node) for node in places)])
        edges = np.round(shares / shares[-1] * (count - len(places))).astype(int) + np.arange(len(shares))
        self._shards = [Shard(slice(int(edges[i]), int(edges[i + 1]))) for i in range(len(places))]
        try:
            opening = [self._place(shard, node, cpus[node]) for shard, node in zip(self._shards, places, strict=True)]
            for shard, reference in zip(self._shards, opening, strict=True):
                description, shard.last = fetch(reference)
        except BaseException:
            self.delete()
            raise
        self.description: Json = {
            **description,
            "id": None,
            "count": count,
            "shape": [count, *description["shape"][1:]],
        }
        if "shapes" in description:
            self.description["shapes"] = {name: [count, *shape[1:]] for name, shape in description["shapes"].items()}
        self._packer = ActionPacker(self.description)

    @property
    def nodes(self) -> list[str]:
        """The id of the node that each shard is on."""
        return [shard.node for shard in self._shards]

    def _place(self, shard: Shard, node: str, cpus: float) -> Any:
        shard.node = node
        shard.host = _Host.options(scheduling_strategy=NodeAffinitySchedulingStrategy(node, soft=False)).remote()
        seeds = self._random.integers(2**63, size=shard.count).tolist()
        shard.clones.clear()
        recipe = replace(self._recipe, fields={**self._recipe.fields, "assignment": self._games[shard.rows]})
        return shard.host.open.remote(recipe, self._autoreset, seeds, max(1, int(cpus)))

    def _rebuild(self, shard: Shard, cause: BaseException) -> Batch:
        """Gives the shard a new daemon, and returns the beginning of its new episodes."""
        _log.warning("Consoles %d to %d were lost, and start again: %s", shard.rows.start, shard.rows.stop - 1, cause)
        suspects = set()
        for _ in range(_REBUILD_ATTEMPTS):
            # Ray lists a dead node as alive for some seconds. If only the daemon died, its node is as good as any.
            if not isinstance(cause, DaemonError):
                suspects.add(shard.node)
            ray.kill(shard.host)
            cpus, load = _nodes(), Counter[str]()
            for other in self._shards:
                load[other.node] += other.count * (other is not shard)
            node = min((node in suspects, (load[node] + shard.count) / cpus[node], node) for node in cpus)[-1]
            try:
                opened: tuple[Json, Batch] = fetch(self._place(shard, node, cpus[node]))
            except LOST as error:
                cause = error
            else:
                self.rebuilds += 1
                return opened[1]
        raise DaemonError(f"A lost shard could not be rebuilt in {_REBUILD_ATTEMPTS} attempts: {cause}") from cause

    def _gather(self, calls: Sequence[Any], resets: Sequence[Flags] | None = None) -> Batch:
        """Collects each shard's answer to a step, or to the resets of those masks."""
        for i, (shard, call) in enumerate(zip(self._shards, calls, strict=True)):
            try:
                shard.last = fetch(call)
                shard.restart = None if resets is None or shard.restart is None else shard.restart & ~resets[i]
            except LOST as error:
                fresh = self._rebuild(shard, error)
                if resets is None:
                    shard.last, shard.restart = cut_short(shard.last, fresh, self._autoreset, shard.restart)
                elif resets[i].all():
                    shard.last, shard.restart = fresh, None
                else:
                    # A reset has no way to say that the other consoles' episodes are over. The next step finds this
                    # host dead, and says so.
                    ray.kill(shard.host)
                    shard.last = fresh.where(resets[i], shard.last)
        return Batch.join([shard.last for shard in self._shards])

    def _check_start(self, start: Any, index: int) -> None:
        games = self.description["start_games"]
        if isinstance(start, int):
            if start not in range(len(games)):
                raise refuse(f"start must be an integer from 0 to {len(games) - 1}, not {start}.")
            self._check_game(f"Start {start}", games[start], index)

    def reset(self, seed: Seeds = None, mask: ArrayLike | None = None, start: Any = None) -> Batch:
        self._check_received()
        count = self.description["count"]
        starts = start if isinstance(start, list) else [start] * count
        seeds = [(seed + i) % 2**64 for i in range(count)] if isinstance(seed, int) else list(seed or [None] * count)
        chosen = np.ones(count, np.bool_) if mask is None else np.asarray(mask)
        if len(seeds) != count or len(starts) != count or chosen.shape != (count,) or chosen.dtype != np.bool_:
            raise refuse(f"seed, mask and start must each have {count} items, one for each console.")
        for index in np.flatnonzero(chosen).tolist() if start is not None else ():
            self._check_start(starts[index], index)
        if given := [seed for seed in seeds if seed is not None]:
            if not all(isinstance(seed, int | np.integer) and 0 <= seed < 2**64 for seed in given):
                raise refuse(f"A seed must be an integer from 0 to {2**64 - 1}.")
            self._random = np.random.default_rng(given)
        calls = [
            shard.host.call.remote(
                "reset", seeds[shard.rows], chosen[shard.rows], start[shard.rows] if start is starts else start
            )
            for shard in self._shards
        ]
        return self._gather(calls, [chosen[shard.rows] for shard in self._shards])

    def _largest_action(self) -> int:
        description = self.description
        if description["actions"]:
            return len(description["actions"]) - 1
        if description["buttons"]:
            return (1 << len(description["buttons"])) - 1
        return 255 if description["players"] > 1 else 2**37 - 1

    def send(self, actions: Any) -> None:
        self._check_received()
        # Checked here, since one shard's refusal would come after the others had moved.
        given, most = self._packer.pack(actions), np.array(self._largest_action())
        if given is None and self._packer.devices:
            given, most = self._packer.device_rows(actions), np.subtract(self._packer.devices.sizes, 1)
        if given is None:
            wrong, count = np.asarray(actions, object), self.description["count"]
            raise refuse(
                f"actions must be {count} integers, one for each console, or as the action space has them for players "
                f"and buttons, not {wrong.shape} such as {wrong.flat[:1].tolist()}."
            )
        if (outside := np.argwhere((given < 0) | (given > most))).size:
            place = "".join(f"[{axis}]" for axis in outside[0])
            at = tuple(outside[0])
            limit = np.broadcast_to(most, given.shape)[at]
            raise refuse(f"actions{place} must be an integer from 0 to {limit}, not {given[at]}.")
        self._sent = [shard.host.step.remote(given[shard.rows].tolist(), shard.restart) for shard in self._shards]

    def recv(self) -> Batch:
        calls, self._sent = self._sent, None
        if calls is None:
            raise FamidError("There is no step to receive: call send() first.")
        return self._gather(calls)

    def step(self, actions: Any) -> Batch:
        self.send(actions)
        return self.recv()

    def _ask(self, index: int, method: str, *arguments: Any) -> Any:
        self._check_received()
        shard, row = self._find(index)
        return fetch_or_fail(shard.host.call.remote(method, row, *arguments))

    def _ask_all(self, method: str, *arguments: Any) -> list[Any]:
        self._check_received()
        calls = [shard.host.call.remote(method, *arguments) for shard in self._shards]
        return [fetch_or_fail(call) for call in calls]

    def observe(self) -> Batch:
        return self.reset(mask=np.zeros(self.description["count"], np.bool_))

    def ram(self, kind: str = "ram") -> Pixels:
        return np.concatenate(self._ask_all("ram", kind))

    def write_memory(self, data: bytes, index: int | None = None, space: str = "ram", offset: int = 0) -> None:
        if index is None:
            self._ask_all("write_memory", data, None, space, offset)
        else:
            self._check_received()
            shard, row = self._find(index)
            fetch_or_fail(shard.host.call.remote("write_memory", data, row, space, offset))

    def pixels(self, index: int = 0) -> Pixels:
        """Black while its shard is lost, so that a video of the run does not end the run."""
        try:
            return np.array(self._ask(index, "pixels"))
        except DaemonError:
            return np.zeros(PICTURE_SHAPE, np.uint8)

    def movie(self, index: int = 0, format: str = "fm2") -> bytes:
        return bytes(self._ask(index, "movie", format))

    def save_state(self, index: int | None = None) -> bytes:
        """The file that one daemon would give, so that it loads there too, or on a cluster of another size."""
        if index is not None:
            return bytes(self._ask(index, "save_state"))
        return join_states(self._ask_all("save_state"))

    def load_state(self, state: File, index: int | None = None) -> Batch:
        self._check_received()
        file, keep_random = read_file(state)[0], None
        loads: list[tuple[Shard, bytes, int | None]]
        if index is None and is_for_one_console(file):
            loads, keep_random = [(shard, file, None) for shard in self._shards], self.description["count"] > 1
        elif index is None:
            parts = split_states(file, [shard.count for shard in self._shards])
            loads = [(shard, part, None) for shard, part in zip(self._shards, parts, strict=True)]
        else:
            shard, row = self._find(index)
            loads = [(shard, file, row)]
        calls = [shard.host.call.remote("load_state", part, row, keep_random) for shard, part, row in loads]
        for (shard, part, place), call in zip(loads, calls, strict=True):
            try:
                fetch_or_fail(call)
            except DaemonError as error:
                if place is not None:
                    raise
                # The file has all that the shard had. Should it be refused, the next step must still report the loss.
                self._rebuild(shard, error.__cause__ or error)
                try:
                    fetch_or_fail(shard.host.call.remote("load_state", part, None, keep_random))
                except FamidError:
                    ray.kill(shard.host)
                    raise
            if shard.restart is not None:
                shard.restart[slice(None) if place is None else place] = False
        return self.observe()

    def delete(self) -> None:
        for shard in self._shards:
            if shard.host is not None and ray.is_initialized():
                ray.kill(shard.host)
            shard.host = None


def make_vec(
    rom: File | Sequence[File],
    num_envs: int,
    *,
    shards: int | None = None,
    autoreset: AutoresetMode | str = "next_step",
    autoreset_mode: AutoresetMode | str | None = None,
    max_episode_steps: int | None = None,
    **settings: Unpack[Settings],
) -> NesVectorEnv:
    """`famid.make_vec` over the nodes of the cluster, which get consoles in proportion to their processors.

    There is one shard for each node, unless `shards` says otherwise. The ROM and the start state are sent along.
    `url` and `client` only say where to fetch them from, if they are given by id.
    """
    if max_episode_steps is not None:
        settings["max_steps"] = max_episode_steps
    recipe = Recipe.of(rom, settings)
    if not recipe.portable:
        recipe = recipe.fetch(client_for(settings))
    backend = Shards(recipe, num_envs, autoreset_name(autoreset_mode or autoreset), shards)
    return NesVectorEnv(backend, settings.get("render_mode"))
