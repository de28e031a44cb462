; What each instruction computes, in each of its addressing modes. The assembler works out the expected registers from
; the instructions' definitions (NESdev wiki: "Instruction reference", "Programming with unofficial opcodes").
; A failure shows the opcode.
.include "kit.inc"

; Every mode leads to this cell. The absolute ones reach it through a mirror of RAM, and cross a page when indexed.
CELL = $70
MIRROR = $1000 + CELL
INDEX_X = $BC
INDEX_Y = $DA
POINTER_X = $72
POINTER_Y = $74

.zeropage
seen: .res 5 ; A, X, Y, the cell, P
.code
    jmp start

; These two are followed by five bytes, in the order of `seen`.
.macro take_arguments
    pla
    sta pointer
    clc
    adc #5
    tax
    pla
    sta pointer + 1
    adc #0
    pha
    txa
    pha
.endmacro

prepare:
    take_arguments
    ldy #6
    lda (pointer), y
    sta detail
    .repeat 5, i
        dey
        lda (pointer), y
        .if i = 1
            sta CELL
        .else
            pha
        .endif
    .endrepeat
    pla
    sta seen
    pla
    tax
    pla
    tay
    lda seen
    plp
    rts

verify:
    php
    sta seen
    stx seen + 1
    sty seen + 2
    lda CELL
    sta seen + 3
    pla
    sta seen + 4
    take_arguments
    ldy #5
:   lda seen - 1, y
    sta got
    lda (pointer), y
    jsr compare
    dey
    bne :-
    rts

; The model. Its registers are the symbols ra, rx, ry and rp, and rm is the operand.
.macro flag mask, condition
    rp .set (rp & ~(mask)) | ((condition) <> 0) * (mask)
.endmacro
.macro sign value
    flag FLAG_N, (value) & $80
    flag FLAG_Z, ((value) & $FF) = 0
.endmacro
.macro load register, value
    register .set (value) & $FF
    sign register
.endmacro
.macro add value
    sum .set ra + (value) + (rp & FLAG_C)
    flag FLAG_V, (ra ^ sum) & ((value) ^ sum) & $80
    flag FLAG_C, sum > 255
    load ra, sum
.endmacro
.macro order register
    flag FLAG_C, (register) >= rm
    sign (register) - rm
.endmacro
.macro shift_left register, carry
    sum .set register * 2 + (carry)
    flag FLAG_C, sum > 255
    load register, sum
.endmacro
.macro shift_right register, carry
    sum .set register + (carry) * 256
    flag FLAG_C, sum & 1
    load register, sum / 2
.endmacro
.macro assign register, value
    register .set value
.endmacro
.macro test_bits
    flag FLAG_Z, (ra & rm) = 0
    flag FLAG_N, rm & $80
    flag FLAG_V, rm & $40
.endmacro
.macro rotate_and
    load ra, (ra & rm) / 2 + (rp & FLAG_C) * 128
    flag FLAG_C, ra & $40
    flag FLAG_V, (ra ^ (ra * 2)) & $40
.endmacro

IMPLIED = $001
IMMEDIATE = $002
ZERO = $004
ZERO_X = $008
ZERO_Y = $010
ABSOLUTE = $020
ABSOLUTE_X = $040
ABSOLUTE_Y = $080
INDIRECT_X = $100
INDIRECT_Y = $200
VARY_X = $400 ; X takes the values that A otherwise does
VARY_Y = $800
PLAIN = ZERO | ABSOLUTE
MODIFY = PLAIN | ZERO_X | ABSOLUTE_X
STORE = MODIFY | ABSOLUTE_Y | INDIRECT_X | INDIRECT_Y
READ = STORE | IMMEDIATE

; The register, the operand and the flags of each case: zero, signs, carries, overflows, and the ignored decimal flag.
CASES = 5
case0 = $000004
case1 = $7F010C
case2 = $80FFC7
case3 = $C5C585
case4 = $59804D

.macro operation mnemonic, modes, first, second
    check .string(mnemonic)
    .repeat CASES, number
        case .set .ident(.sprintf("case%d", number))
        ra .set ^case
        rx .set INDEX_X + (((modes) & VARY_X) <> 0) * (ra - INDEX_X)
        ry .set INDEX_Y + (((modes) & VARY_Y) <> 0) * (ra - INDEX_Y)
        ra .set ra ^ ((((modes) & (VARY_X | VARY_Y)) <> 0) * $33)
        rm .set >case
        rp .set <case | FLAG_B | FLAG_ONE
        before .set ra | rx << 8 | ry << 16
        first
        second
        run modes, IMPLIED, {mnemonic}
        run modes, IMMEDIATE, {mnemonic #>case}
        run modes, ZERO, {mnemonic CELL}
        run modes, ZERO_X, {mnemonic <(CELL - INDEX_X), x}
        run modes, ZERO_Y, {mnemonic <(CELL - INDEX_Y), y}
        run modes, ABSOLUTE, {mnemonic MIRROR}
        run modes, ABSOLUTE_X, {mnemonic MIRROR - INDEX_X, x}
        run modes, ABSOLUTE_Y, {mnemonic MIRROR - INDEX_Y, y}
        run modes, INDIRECT_X, {mnemonic (<(POINTER_X - INDEX_X), x)}
        run modes, INDIRECT_Y, {mnemonic (POINTER_Y), y}
    .endrepeat
.endmacro

.macro run modes, mode, instruction
    .if (modes) & mode
        jsr prepare
        .byte <before, >before, ^before, >case, <case
        instruction
        jsr verify
        .byte ra, rx, ry, rm, rp
    .endif
.endmacro

.define CARRY rp & FLAG_C

start:
    point POINTER_X, MIRROR
    point POINTER_Y, MIRROR - INDEX_Y

    operation lda, READ, {load ra, rm}
    operation ldx, PLAIN | IMMEDIATE | ZERO_Y | ABSOLUTE_Y, {load rx, rm}
    operation ldy, MODIFY | IMMEDIATE, {load ry, rm}
    operation sta, STORE, {assign rm, ra}
    operation stx, PLAIN | ZERO_Y | VARY_X, {assign rm, rx}
    operation sty, PLAIN | ZERO_X | VARY_Y, {assign rm, ry}
    operation ora, READ, {load ra, ra | rm}
    operation and, READ, {load ra, ra & rm}
    operation eor, READ, {load ra, ra ^ rm}
    operation adc, READ, {add rm}
    operation sbc, READ, {add rm ^ $FF}
    operation cmp, READ, {order ra}
    operation cpx, PLAIN | IMMEDIATE | VARY_X, {order rx}
    operation cpy, PLAIN | IMMEDIATE | VARY_Y, {order ry}
    operation bit, PLAIN, test_bits
    operation inc, MODIFY, {load rm, rm + 1}
    operation dec, MODIFY, {load rm, rm - 1}
    operation asl, MODIFY, {shift_left rm, 0}
    operation rol, MODIFY, {shift_left rm, CARRY}
    operation lsr, MODIFY, {shift_right rm, 0}
    operation ror, MODIFY, {shift_right rm, CARRY}
    operation asl, IMPLIED, {shift_left ra, 0}
    operation rol, IMPLIED, {shift_left ra, CARRY}
    operation lsr, IMPLIED, {shift_right ra, 0}
    operation ror, IMPLIED, {shift_right ra, CARRY}
    operation inx, IMPLIED | VARY_X, {load rx, rx + 1}
    operation dex, IMPLIED | VARY_X, {load rx, rx - 1}
    operation iny, IMPLIED | VARY_Y, {load ry, ry + 1}
    operation dey, IMPLIED | VARY_Y, {load ry, ry - 1}
    operation tax, IMPLIED, {load rx, ra}
    operation tay, IMPLIED, {load ry, ra}
    operation txa, IMPLIED | VARY_X, {load ra, rx}
    operation tya, IMPLIED | VARY_Y, {load ra, ry}
    operation clc, IMPLIED, {flag FLAG_C, 0}
    operation sec, IMPLIED, {flag FLAG_C, 1}
    operation cld, IMPLIED, {flag FLAG_D, 0}
    operation sed, IMPLIED, {flag FLAG_D, 1}
    operation clv, IMPLIED, {flag FLAG_V, 0}
    operation cli, IMPLIED, {flag FLAG_I, 0}
    operation nop, IMPLIED | IMMEDIATE | MODIFY

    operation slo, STORE, {shift_left rm, 0}, {load ra, ra | rm}
    operation rla, STORE, {shift_left rm, CARRY}, {load ra, ra & rm}
    operation sre, STORE, {shift_right rm, 0}, {load ra, ra ^ rm}
    operation rra, STORE, {shift_right rm, CARRY}, {add rm}
    operation dcp, STORE, {load rm, rm - 1}, {order ra}
    operation isc, STORE, {load rm, rm + 1}, {add rm ^ $FF}
    operation lax, PLAIN | ZERO_Y | ABSOLUTE_Y | INDIRECT_X | INDIRECT_Y, {load ra, rm}, {load rx, rm}
    operation sax, PLAIN | ZERO_Y | INDIRECT_X, {assign rm, ra & rx}
    operation anc, IMMEDIATE, {load ra, ra & rm}, {flag FLAG_C, ra & $80}
    operation alr, IMMEDIATE, {load ra, ra & rm}, {shift_right ra, 0}
    operation arr, IMMEDIATE, rotate_and
    operation axs, IMMEDIATE, {order ra & rx}, {load rx, (ra & rx) - rm}
    jmp finish
