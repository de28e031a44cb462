; The Famicom's expansion-port pads and its microphone (NESdev wiki: "Standard controller", "Four player adapters").
EXPANSION_DEVICE = 3
.include "kit.inc"
.include "pads.inc"

    check "D1 of each port gives pads 3 and 4, and then ones"
    strobe
    expect_byte PAD1, HELD_3, 1
    expect_byte PAD2, HELD_4, 1
    expect_byte PAD1, $FF, 1
    check "D0 gives pads 1 and 2 as ever"
    strobe
    expect_byte PAD1, HELD_1
    expect_byte PAD2, HELD_2
    check "while the strobe is high D1 gives A again and again"
    put PAD1, 1
    expect_byte PAD2, (HELD_4 & BUTTON_A) * $FF, 1
    check "the microphone is D2 of the first port only"
    expect_bits PAD1, $04, $04
    expect_bits PAD2, $04, 0
    jmp finish
