; The CPU's memory map, and what is read where nothing answers (NESdev wiki: "Open bus behavior").
.include "kit.inc"

    check "RAM repeats four times"
    put $1B45, $96
    .repeat 4, i
        expect_at $0345 + i * $800, $96
    .endrepeat

    check "ROM ignores writes"
    inc constant
    expect_at constant, $42

    check "an empty address gives the operand's high byte"
    expect_at $5123, $51
    expect_at $4018, $40
    check "so do the APU's write-only registers"
    expect_at PULSE1, $40
    expect_at OAMDMA, $40

    check "indexing across a page does not change it"
    ldx #$31
    lda $52FA, x
    expect $52
    point pointer, $53FA
    ldy #$31
    lda (pointer), y
    expect $53

    check "the pads leave the top three bits open"
    expect_bits PAD1, $E0, $40
    expect_bits PAD2, $E0, $40

    check "a dummy read drives the bus"
    put PPUSTATUS, $A5
    ldx #$20
    lda $3FE0, x ; $3F00, and then $4000
    expect $A5

    check "APUSTATUS leaves bit 5 open"
    expect_bits APUSTATUS, $20, 0
    put PPUSTATUS, $20
    lda $3FF5, x ; $3F15, and then $4015
    and #$20
    expect $20

    check "the PPU's write-only registers give the last byte written to any"
    put PPUSTATUS, $6D
    .repeat 7, i
        .if i <> 2 && i <> 4
            expect_at PPUCTRL + i, $6D
        .endif
    .endrepeat
    check "so do the low five bits of PPUSTATUS"
    expect_bits PPUSTATUS, $1F, $6D & $1F

    check "so do the top two bits of a colour"
    seek PALETTE + 1
    put PPUDATA, $15
    seek PALETTE + 1
    put PPUSTATUS, $C0
    expect_at PPUDATA, $D5
    check "a read refreshes the PPU's latch"
    expect_at PPUCTRL, $D5

    check "the PPU's latch fades within a second"
    put PPUSTATUS, $FF
    delay 60 * FRAME_DOTS IN_CYCLES
    expect_at PPUCTRL, 0
    jmp finish

constant: .byte $42
