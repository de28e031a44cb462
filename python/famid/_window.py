"""The window of render_mode="human", for `famid.retro` and `famid.nes_py`."""

from __future__ import annotations

import importlib
import os
import warnings
from typing import Any

from famid._types import Pixels

_SCALE = 2


class Window:
    """Without a display or pygame it warns once and shows nothing, so that a program runs on a server too."""

    def __init__(self) -> None:
        self._pygame: Any = None
        self._surface: Any = None
        try:
            if any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "SDL_VIDEODRIVER"))):
                self._pygame = importlib.import_module("pygame")
                self._pygame.display.init()
        except (ImportError, RuntimeError):
            self._pygame = None
        self.isopen = self._pygame is not None
        if not self.isopen:
            warnings.warn(
                "render_mode='human' shows nothing without a display and pygame (pip install 'famid[play]'). "
                "Pass render_mode=None or 'rgb_array' to do without a window.",
                stacklevel=4,
            )

    def imshow(self, image: Pixels) -> None:
        pygame = self._pygame
        if not self.isopen:
            return
        if self._surface is None:
            self._surface = pygame.display.set_mode((image.shape[1] * _SCALE, image.shape[0] * _SCALE))
        frame = pygame.surfarray.make_surface(image.swapaxes(0, 1))
        self._surface.blit(pygame.transform.scale(frame, self._surface.get_size()), (0, 0))
        pygame.display.flip()
        if any(event.type == pygame.QUIT for event in pygame.event.get()):
            self.close()

    def close(self) -> None:
        if self.isopen:
            self._pygame.display.quit()
        self.isopen = False
