; The vblank flag and the NMI, to the dot, on NTSC (NESdev wiki: "PPU frame timing", "NMI").
; A failure in a sweep shows the dot.
.include "kit.inc"

.macro read_at dots, flag, flag_after, interrupts
    put detail, <(dots)
    put nmis, 0
    before_dot dots, 6
    put PPUCTRL, CTRL_NMI
    lda PPUSTATUS
    delay 10
    ldx PPUSTATUS
    and #STATUS_VBLANK
    expect flag * STATUS_VBLANK
    txa
    and #STATUS_VBLANK
    expect flag_after * STATUS_VBLANK
    put PPUCTRL, 0
    expect_at nmis, interrupts
.endmacro

    check "a read two dots early changes nothing"
    read_at -2, 0, 1, 1
    check "a read one dot early keeps both the flag and the NMI away"
    read_at -1, 0, 0, 0
    check "a read on the dot or the next sees the flag, and keeps the NMI away"
    read_at 0, 1, 0, 0
    read_at 1, 1, 0, 0
    check "a later read sees the flag, and the NMI comes"
    read_at 2, 1, 0, 1

    check "the flag falls 6,820 dots after it rose"
    .repeat 2, i
        put detail, i
        before_dot 6819 + i, 0
        expect_bits PPUSTATUS, STATUS_VBLANK, (i = 0) * STATUS_VBLANK
    .endrepeat
    put detail, 0

    check "enabling the NMI during vblank raises one after the next instruction"
    put nmis, 0
    jsr await_vblank
    delay FRAME_DOTS IN_CYCLES + 100
    put PPUCTRL, CTRL_NMI
    nop
interrupted:
    expect_at nmis, 1
    expect_word nmi_return, interrupted
    check "enabling it again raises none"
    put PPUCTRL, CTRL_NMI
    nop
    expect_at nmis, 1
    check "turning it off and on raises another"
    put PPUCTRL, 0
    put PPUCTRL, CTRL_NMI
    nop
    expect_at nmis, 2
    check "but not once the flag has been read"
    put PPUCTRL, 0
    bit PPUSTATUS
    put PPUCTRL, CTRL_NMI
    nop
    expect_at nmis, 2

    check "a loop that waits for the NMI sees one in each frame"
    put nmis, 0
    ldx #5
:   cmp nmis
    beq :-
    lda nmis
    dex
    bne :-
    put PPUCTRL, 0
    expect_at nmis, 5
    jmp finish
