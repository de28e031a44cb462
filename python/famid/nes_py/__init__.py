"""Stands in for nes-py 9, which uses Gymnasium. `famid.nes_py.v8` stands in for nes-py 8, which uses the old Gym."""

from famid.nes_py import wrappers
from famid.nes_py.nes_env import NESEnv

__all__ = ["NESEnv", "wrappers"]
