; The NES's Arkanoid paddle in port 2.
EXPANSION_DEVICE = $0F
.include "kit.inc"
.include "pads.inc"

BUTTON_PORT = PAD2
BUTTON_LINE = 3
KNOB_LINE = 4
.include "paddle.inc"
