; The Power Pad in port 2, with sensors 1, 4, 6, 7 and 12 pressed (NESdev wiki: "Power Pad").
EXPANSION_DEVICE = $0C
.include "kit.inc"
.include "pads.inc"

    check "D3 gives sensors 2, 1, 5, 9, 6, 10, 11 and 7, and then ones"
    strobe
    expect_byte PAD2, %10010010, 3
    expect_byte PAD2, $FF, 3
    check "D4 gives sensors 4, 3, 12 and 8, and then ones"
    strobe
    expect_byte PAD2, %11110101, 4
    expect_byte PAD2, $FF, 4
    check "while the strobe is high it gives sensors 2 and 4 again and again"
    put PAD1, 1
    expect_byte PAD2, $00, 3
    expect_byte PAD2, $FF, 4
    check "the other lines are low, and so are D3 and D4 of port 1"
    expect_bits PAD2, $07, 0
    expect_bits PAD1, $18, 0
    jmp finish
