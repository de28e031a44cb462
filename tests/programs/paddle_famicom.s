; The Famicom's Arkanoid paddle in the expansion port.
EXPANSION_DEVICE = $10
.include "kit.inc"
.include "pads.inc"

BUTTON_PORT = PAD1
BUTTON_LINE = 1
KNOB_LINE = 1
.include "paddle.inc"
