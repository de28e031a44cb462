#include "core/machine/cpu/fast/decode.h"

#include "core/machine/cpu/cpu.h"
#include "core/machine/cpu/fast/wait.h"

enum { RAM_END = 0x2000, RAM_MASK = 0x7FF };

/* Only a guess, to spare wait.c the loops that plainly do work. It proves a wait by running it. */
static bool may_wait(const uint8_t *page, int head, int end) {
    enum { A = 1, X = 2, Y = 4 };
    if (head < 0 || head > end || end - head > LONGEST_WAIT) return false;
    unsigned counters = 0, loaded = 0, counted = 0;
    bool stores = false;
    while (head < end) {
        Opcode opcode = OPCODES[page[head]];
        Operation op = opcode.operation;
        bool changes_cell = op >= ASL && op < TAX && opcode.mode != IMP;
        if (op == BRK || op == JAM) return false;
        /* One INC or DEC may be stirring a number, but not if a branch tests it. */
        if (changes_cell && ((op != INC && op != DEC) || counters++ || (opcode.mode != ZPG && opcode.mode != ABS) ||
                             OPCODES[page[head + (int)mode_length(opcode.mode)]].mode == REL))
            return false;
        /* A register may count, as in a scan of a table, if each pass loads it first. */
        if (op <= LDY) loaded |= A << (op - LDA);
        counted |= op == ADC || op == SBC ? A : op == INX || op == DEX ? X : op == INY || op == DEY ? Y : 0;
        stores |= op >= STA && op < ASL;
        if (counted & ~loaded || (counted && stores)) return false;
        head += (int)mode_length(opcode.mode);
    }
    return head == end;
}

static Op decode_branch(const uint8_t *page, int at, Operation operation) {
    int8_t offset = (int8_t)page[at + 1];
    int next = at + 2, target = next + offset;
    unsigned form = target < 0 || target >= CODE_PAGE ? DISTANT : may_wait(page, target, at) ? WAIT : REL;
    return (Op){HANDLER(operation, form), .branch = {offset, branch_cycles(next, target)}};
}

/* An instruction that reaches `end` is left to the reference, since the next byte depends on the banks or the board. */
static Op decode(const uint8_t *page, int at, int end) {
    Opcode opcode = OPCODES[page[at]];
    int length = (int)mode_length(opcode.mode);
    if (at + length >= end) return (Op){.handler = HANDLER_REFERENCE};
    if (opcode.mode == IZY && page[at + 1] == 0xFF) return (Op){.handler = HANDLER_REFERENCE};
    if (opcode.operation >= INX && opcode.operation <= DEY && at + 3 < end && OPCODES[page[at + 1]].operation == BNE &&
        (int8_t)page[at + 2] == -3)
        return (Op){.handler = HANDLER(opcode.operation, COUNTDOWN)};
    if (opcode.mode == REL) return decode_branch(page, at, opcode.operation);
    unsigned form = opcode.mode, operand = length == 1   ? 0
                                           : length == 2 ? page[at + 1]
                                                         : page[at + 1] | page[at + 2] << 8;
    if (opcode.operation == JMP || opcode.operation == JSR) {
        if (form == ABS && opcode.operation == JMP && may_wait(page, (int)(operand % CODE_PAGE), at)) form = WAIT;
    } else if (form == ABS) {
        form = operand < RAM_END ? ABS : ABS_PAGED;
        if (form == ABS) operand &= RAM_MASK;
    } else if ((form == ABX || form == ABY) && operand + 0xFF > RAM_MASK) {
        form = form == ABX ? ABX_PAGED : ABY_PAGED;
    }
    return (Op){HANDLER(opcode.operation, form), .operand = operand};
}

// clang-format off
#define CASE2(a, af, b, bf) case HANDLER(a, af) << 16 | HANDLER(b, bf): return NAME2(IDIOM, a, af, b, bf);
#define CASE3(a, af, b, bf, c, cf) case NAME2(IDIOM, a, af, b, bf) << 16 | HANDLER(c, cf): return NAME3(IDIOM, a, af, b, bf, c, cf);
#define CASE4(a, af, b, bf, c, cf, d, df) \
    case NAME3(IDIOM, a, af, b, bf, c, cf) << 16 | HANDLER(d, df): return NAME4(IDIOM, a, af, b, bf, c, cf, d, df);

/* The idiom that is this handler and one more instruction, or 0. */
static unsigned extended(unsigned handler, unsigned next) {
    switch (handler << 16 | next) {
    ALL_PAIRS(CASE2) ALL_TRIPLES(CASE3) ALL_QUADS(CASE4)
    default: return 0;
    }
}
// clang-format on

void decode_page(Op *ops, const uint8_t *page, bool vectors_snooped) {
    for (int at = 0; at < CODE_PAGE; at++)
        ops[at] = decode(page, at, vectors_snooped ? VECTOR_NMI % CODE_PAGE : CODE_PAGE);
    for (unsigned at = 0; at < CODE_PAGE; at++) {
        for (unsigned next = at; (next += mode_length(OPCODES[page[next]].mode)) < CODE_PAGE;) {
            unsigned idiom = extended(ops[at].handler, ops[next].handler);
            if (!idiom) break;
            ops[at].handler = idiom;
        }
    }
}

void decode_opcodes(Op ops[256]) {
    for (unsigned code = 0; code < 256; code++) {
        Operation operation = OPCODES[code].operation;
        unsigned form = OPCODES[code].mode;
        bool special = form == REL || form == IZY || (form == ABS && (operation == JMP || operation == JSR));
        uint16_t mask = form < ABS ? 0xFF : 0xFFFF;
        if (form >= ABS && form != IND) form += ABS_PAGED - ABS;
        ops[code] = (Op){special ? HANDLER_LIVE_SPECIAL : HANDLER(operation, form), .operand = mask};
    }
}
