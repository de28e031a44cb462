; Branches, jumps, the stack, addresses that wrap, and the bus accesses that an instruction makes on the side.
.include "kit.inc"

.macro branch_on mnemonic, mask, taken_when
    check .concat(.string(mnemonic), " follows its own flag alone")
    .repeat 2, set
        ldx #1
        lda #<((mask) ^ (set - 1)) | FLAG_I
        pha
        plp
        mnemonic * + 3
        dex
        txa
        expect set = taken_when
    .endrepeat
.endmacro

    branch_on bpl, FLAG_N, 0
    branch_on bmi, FLAG_N, 1
    branch_on bvc, FLAG_V, 0
    branch_on bvs, FLAG_V, 1
    branch_on bcc, FLAG_C, 0
    branch_on bcs, FLAG_C, 1
    branch_on bne, FLAG_Z, 0
    branch_on beq, FLAG_Z, 1

    check "JSR pushes the address of its own last byte"
    jsr called
called:
    pla
    expect <(called - 1)
    pla
    expect >(called - 1)

    check "JMP (indirect) does not carry into the pointer's high byte"
    put $03FF, <wrapped
    put $0300, >wrapped
    put $0400, 0
    .byte $6C, $FF, $03
    brk
wrapped:
    expect_at irqs, 0

    check "PHP pushes bits 4 and 5 set, whatever PLP pulled"
    lda #FLAG_I
    pha
    plp
    php
    pla
    expect FLAG_I | FLAG_B | FLAG_ONE

    check "the stack wraps within page 1"
    ldx #0
    txs
    lda #$5A
    pha
    tsx
    txa
    expect $FF
    expect_at $0100, $5A

    check "TXS sets no flag, and TSX does"
    ldx #$FF
    lda #0
    txs
    php
    tsx
    php
    pla
    and #FLAG_N | FLAG_Z
    expect FLAG_N
    pla
    and #FLAG_N | FLAG_Z
    expect FLAG_Z

    check "a pointer at $FF takes its high byte from $00"
    put $FF, $10
    put $00, $03
    put $0310, $C3
    ldx #0
    ldy #0
    lda ($FF), y
    expect $C3
    lda ($FF, x)
    expect $C3

    check "an indexed address wraps from $FFFF to zero page"
    ldx #1
    lda $FFFF, x
    expect $03

    check "code in RAM runs as it was last written"
    put $0320, $A9 ; lda #
    put $0322, $60 ; rts
    .repeat 2, i
        put $0321, $11 << i
        jsr $0320
        expect $11 << i
    .endrepeat

    check "SHX and SHY store the register AND one more than the address's high byte"
    ldx #$FD
    ldy #1
    .byte $9E, $00, $06
    expect_at $0601, $FD & $07
    ldx #2
    ldy #$FE
    .byte $9C, $00, $06
    expect_at $0602, $FE & $07

    check "when SHX crosses a page, what it stores is also the address's high byte"
    ldx #$03
    ldy #$81
    .byte $9E, $FF, $06
    expect_at $0380, $03

    ; Each access to PPUDATA moves on through these bytes, so the next one that is read counts the accesses.
    seek NAMETABLE
    .repeat 8, i
        put PPUDATA, i
    .endrepeat

.macro expect_accesses count, index, instruction
    seek NAMETABLE
    ldx #index
    instruction
    delay 4
    lda PPUDATA
    lda PPUDATA
    expect count
.endmacro

    check "an indexed read within a page reads once"
    expect_accesses 1, 7, {lda $2000, x}
    check "an indexed read across a page first reads from the page before"
    expect_accesses 1, $10, {lda $3FF7, x}
    check "an indexed store reads from the uncorrected address"
    expect_accesses 1, $10, {sta $3FF7, x}

    check "a read-modify-write instruction writes twice"
    put PPUSTATUS, $20 ; which the read of PPUADDR then gives back
    inc PPUADDR
    delay 4
    put PPUDATA, $77
    seek $2021
    lda PPUDATA
    expect_at PPUDATA, $77
    jmp finish
