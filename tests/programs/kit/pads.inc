; Reading the pads. Include it after kit.inc.

; What the runner holds down on each pad throughout.
HELD_1 = $A5
HELD_2 = $3C
HELD_3 = $96
HELD_4 = $4B

; With an accessory plugged in, it also holds the trigger or the button, and sensors 1, 4, 6, 7 and 12 of a Power Pad.
; With pads in the expansion port, it makes a noise into the microphone.
AIM_X = 200
AIM_Y = 100
PADDLE_POSITION = $C5

.macro strobe
    put PAD1, 1
    put PAD1, 0
.endmacro

; Leaves the next eight bits of a data line in A, the first in bit 0. The line is D0 unless its number is given.
.macro read_byte port, line
    .repeat 8
        lda port
        .repeat line + 1
            lsr
        .endrepeat
        ror pointer
    .endrepeat
    lda pointer
.endmacro

.macro expect_byte port, value, line
    read_byte port, line
    expect value
.endmacro
