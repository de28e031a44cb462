; How many cycles each opcode takes (NESdev wiki: "6502 cycle times", "CPU unofficial opcodes"). A failure shows it.
.include "kit.inc"

; A dot stands for a jam, or for a jump or branch, which are timed further down.
.define ROW_0 ".6.8335532224466"
.define ROW_1 ".5.8446624274477"
.define ROW_2 ".6.8335542224466"
.define ROW_4 ".6.833553222.466"
.define ROW_6 ".6.833554222.466"
.define ROW_8 "2626333322224444"
.define ROW_9 ".6.6444425255555"
.define ROW_B ".5.5444424244444"
.define ROW_C "2628335522224466"
.define FIRST_HALF .concat(ROW_0, ROW_1, ROW_2, ROW_1, ROW_4, ROW_1, ROW_6, ROW_1)
.define CYCLES .concat(FIRST_HALF, ROW_8, ROW_9, ROW_8, ROW_B, ROW_C, ROW_1, ROW_C, ROW_1)

POINTER = $82
TARGET = $0480
FRAMING = 14 ; the cycles of time_opcode's own instructions

.zeropage
saved_s: .res 1

.macro time_routine cycles, routine
    stopwatch routine
    expect_word elapsed, cycles
.endmacro

.macro time_opcode opcode, index, cycles
    .local routine
    .rodata
routine:
    tsx
    stx saved_s
    ldx #index
    ldy #index
    .byte opcode
    .if (opcode & $0D) = $01
        .byte POINTER
    .elseif (opcode & $0C) = $0C || (opcode & $1D) = $19
        .word TARGET
    .elseif (opcode & $0D) <> $08
        .byte <TARGET
    .endif
    ldx saved_s
    txs
    rts
    .code
    put detail, opcode
    time_routine FRAMING + cycles, routine
.endmacro

.code
    jsr calibrate_stopwatch
    point POINTER, TARGET

    check "an instruction takes its cycles"
    .repeat 256, opcode
        cycles .set .strat(CYCLES, opcode) - '0'
        .if cycles > 0
            time_opcode opcode, 0, cycles
        .endif
    .endrepeat

    check "crossing a page costs a read one more cycle, and a write none"
    .repeat 256, opcode
        cycles .set .strat(CYCLES, opcode) - '0'
        .if (opcode & $1D) = $11
            time_opcode opcode, $FF, cycles + (cycles = 5)
        .elseif (opcode & $1C) = $1C || (opcode & $1D) = $19
            time_opcode opcode, $FF, cycles + (cycles = 4)
        .endif
    .endrepeat

    put detail, 0
    check "a branch that is not taken takes 2 cycles"
    time_routine 2 + 2, not_taken
    check "a branch that is taken takes 3 cycles"
    time_routine 2 + 3, taken
    check "a branch to another page takes 4 cycles"
    time_routine 2 + 4, across
    check "JMP takes 3 cycles, and 5 through a pointer"
    point pointer, nothing
    time_routine 3 + 5, jumps
    check "JSR and RTS take 6 cycles each"
    time_routine 6 + 6, calls
    check "RTI takes 6 cycles"
    time_routine 2 * (2 + 3) + 3 + 6, returns
    jmp finish

.align $100
not_taken:
    sec
    bcc :+
:   rts
taken:
    sec
    bcs :+
:   rts
jumps:
    jmp :+
:   jmp (pointer)
calls:
    jsr nothing
    rts
returns:
    lda #>nothing
    pha
    lda #<nothing
    pha
    php
    rti

.res $FC - (* - not_taken)
across:
    sec
    bcs :+
    nop
:   rts
