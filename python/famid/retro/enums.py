"""stable-retro's names for the choices of `make`."""

from enum import Enum


class State(Enum):
    DEFAULT = -1
    """The state that the integration's metadata.json names."""
    NONE = 0
    """Power-on."""


class Observations(Enum):
    IMAGE = 0
    RAM = 1


class Actions(Enum):
    ALL = 0
    """MultiBinary, with every button."""
    FILTERED = 1
    """MultiBinary, less the combinations that the scenario's `actions` do not list."""
    DISCRETE = 2
    """One number for a choice from each of the scenario's groups of buttons."""
    MULTI_DISCRETE = 3
    """A number for each of those groups."""
