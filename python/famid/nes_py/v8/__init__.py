"""Stands in for nes-py 8, which pip installs on Python 3.12 and earlier. Like nes-py 8, it needs the `gym` package."""

from famid.nes_py.v8 import wrappers
from famid.nes_py.v8.nes_env import NESEnv

__all__ = ["NESEnv", "wrappers"]
