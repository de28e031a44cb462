; The Family Trainer in the expansion port, with sensors 1, 4, 6, 7 and 12 pressed (NESdev wiki: "Power Pad").
EXPANSION_DEVICE = $0E
.include "kit.inc"
.include "pads.inc"

; The columns are D4 (left) to D1 (right), and low where a sensor is pressed.
.macro expect_columns outputs, columns
    put PAD1, outputs
    expect_bits PAD2, $1E, columns << 1
.endmacro

    check "each output that is low selects a row"
    expect_columns %011, %0110
    expect_columns %101, %1001
    expect_columns %110, %1110
    check "rows combine"
    expect_columns %100, %1000
    expect_columns %111, %1111
    check "both pads still work"
    strobe
    expect_byte PAD1, HELD_1
    expect_byte PAD2, HELD_2
    jmp finish
