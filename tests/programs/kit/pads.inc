; Reading the pads. Include it after kit.inc.

; What the runner holds down on each pad throughout.
HELD_1 = $A5
HELD_2 = $3C
HELD_3 = $96
HELD_4 = $4B

.macro strobe
    put PAD1, 1
    put PAD1, 0
.endmacro

; Leaves the port's next eight bits in A, the first in bit 0.
.macro read_byte port
    .repeat 8
        lda port
        lsr
        ror pointer
    .endrepeat
    lda pointer
.endmacro

.macro expect_byte port, value
    read_byte port
    expect value
.endmacro
