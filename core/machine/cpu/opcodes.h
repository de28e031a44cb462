/* What each of the 256 opcodes does, and how it finds its operand. */
#pragma once

#include <stdint.h>

// clang-format off
typedef enum {
    /* Read their operand. */
    LDA, LDX, LDY, ORA, AND, EOR, ADC, SBC, CMP, CPX, CPY, BIT, NOP, LAX, LAE, ANC, ASR, ARR, ANE, LXA, AXS,
    /* Write it. */
    STA, STX, STY, SAX,
    /* Write it, mixed with the address. */
    SHA, SHS, SHX, SHY,
    /* Read, modify and write it. */
    ASL, LSR, ROL, ROR, INC, DEC, SLO, SRE, RLA, RRA, ISC, DCP,
    /* Touch only registers. */
    TAX, TAY, TXA, TYA, TSX, TXS, INX, INY, DEX, DEY, CLC, SEC, CLI, SEI, CLV, CLD, SED,
    /* Have a sequence of their own. */
    BPL, BMI, BVC, BVS, BCC, BCS, BNE, BEQ, PHA, PHP, PLA, PLP, JMP, JSR, RTS, RTI, BRK, JAM,
    OPERATIONS
} Operation;
// clang-format on

typedef enum {
    IMP, /* none, or the accumulator */
    IMM, /* #$12 */
    ZPG, /* $12 */
    ZPX, /* $12,X */
    ZPY, /* $12,Y */
    IZX, /* ($12,X) */
    IZY, /* ($12),Y */
    REL, /* a branch */
    ABS, /* $1234 */
    ABX, /* $1234,X */
    ABY, /* $1234,Y */
    IND, /* ($1234) */
} Mode;

typedef struct {
    uint8_t operation, mode;
} Opcode;

extern const Opcode OPCODES[256];

static inline unsigned mode_length(Mode mode) {
    return mode == IMP ? 1 : mode < ABS ? 2 : 3;
}
