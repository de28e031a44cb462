; Two standard pads (NESdev wiki: "Standard controller", "DMA").
.include "kit.inc"
.include "pads.inc"

    check "each port gives its own pad's buttons, A first"
    strobe
    expect_byte PAD1, HELD_1
    expect_byte PAD2, HELD_2
    check "after eight reads a pad gives ones"
    .repeat 3
        expect_byte PAD1, $FF
        expect_byte PAD2, $FF
    .endrepeat

    check "while the strobe is high a pad gives A again and again"
    put PAD1, 1
    expect_byte PAD1, (HELD_1 & BUTTON_A) * $FF
    expect_byte PAD2, (HELD_2 & BUTTON_A) * $FF
    put PAD1, 0
    expect_byte PAD1, HELD_1

    check "only bit 0 of PAD1 is the strobe"
    put PAD1, $FE
    put PAD1, 0
    put PAD2, FRAME_NO_IRQ | 1
    put PAD2, FRAME_NO_IRQ
    expect_byte PAD1, $FF

    check "a strobe starts a report afresh"
    strobe
    lda PAD1
    strobe
    expect_byte PAD1, HELD_1

.if REGION <> DENDY
    check "a sample's DMA makes a pad lose a bit on NTSC, and never on PAL"
    put tally, 0
    put DMC_RATE, $4F
    put DMC_LENGTH, 1
    put APUSTATUS, $10
    ldx #0
again:
    strobe
    read_byte PAD1
    eor #HELD_1
    ora tally
    sta tally
    txa ; an uneven pace keeps the loop from falling in step with the sample
    and #5
    beq :+
    nop
:   inx
    bne again
    lda tally
    cmp #1
    lda #0
    rol
    expect REGION = NTSC
.endif
    jmp finish
