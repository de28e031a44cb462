; The Four Score (NESdev wiki: "Four player adapters"). The header asks for one.
EXPANSION_DEVICE = 2
.include "kit.inc"
.include "pads.inc"

    .repeat 2
        strobe
        check "the first port gives pads 1 and 3, a signature, and then ones"
        expect_byte PAD1, HELD_1
        expect_byte PAD1, HELD_3
        expect_byte PAD1, 1 << (19 - 16)
        expect_byte PAD1, $FF
        check "the second port gives pads 2 and 4, another signature, and then ones"
        expect_byte PAD2, HELD_2
        expect_byte PAD2, HELD_4
        expect_byte PAD2, 1 << (18 - 16)
        expect_byte PAD2, $FF
    .endrepeat
    jmp finish
