; The unofficial opcode whose constant differs between chips, as a NES has it (blargg's instr_test, "03-immediate").
.include "kit.inc"

LXA_IMMEDIATE = $AB

    check "LXA loads A and X with its operand, whichever bits A had"
    .repeat 8, place
        put detail, place
        lda #<~(1 << place)
        ldx #0
        .byte LXA_IMMEDIATE, $FF
        expect $FF
        txa
        expect $FF
    .endrepeat
    lda #0
    .byte LXA_IMMEDIATE, $5A
    expect $5A
    jmp finish
