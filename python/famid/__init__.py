"""Train agents on NES games, through the famid emulator server.

    import famid
    envs = famid.make_vec("game.nes", 64, frame_skip=4, observation={"kind": "gray", "width": 84, "height": 84})
    observations, info = envs.reset(seed=0)

`make` and `make_vec` give Gymnasium environments, and `Client` has every route of the HTTP interface. `famid.sb3`,
`famid.ray` and `famid.pettingzoo` need the extras of the same names. Importing this package registers `famid/Demo-v0`
and `famid/Nes-v0`.
"""

import gymnasium

from famid._batch import Batch
from famid._client import Client
from famid._daemon import Daemon
from famid._env import NesEnv, make
from famid._environment import Environment
from famid._errors import (
    ApiError,
    ConflictError,
    DaemonError,
    FamidError,
    InvalidRequestError,
    LimitError,
    NotFoundError,
    RefusedFileError,
    RolledBackError,
    UnauthorizedError,
)
from famid._files import demo
from famid._instance import Instance
from famid._recipe import ObservationSettings, Settings
from famid._vector import NesVectorEnv, make_vec
from famid._verification import Verification

__all__ = [
    "ApiError",
    "Batch",
    "Client",
    "ConflictError",
    "Daemon",
    "DaemonError",
    "Environment",
    "FamidError",
    "Instance",
    "InvalidRequestError",
    "LimitError",
    "NesEnv",
    "NesVectorEnv",
    "NotFoundError",
    "ObservationSettings",
    "RefusedFileError",
    "RolledBackError",
    "Settings",
    "UnauthorizedError",
    "Verification",
    "demo",
    "make",
    "make_vec",
]

gymnasium.register("famid/Nes-v0", "famid._env:NesEnv", vector_entry_point="famid._vector:make_vec")
gymnasium.register("famid/Demo-v0", "famid._env:make_demo", vector_entry_point="famid._vector:make_demo_vec")
