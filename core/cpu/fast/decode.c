#include "core/cpu/fast/decode.h"

#include <stdbool.h>

enum { RAM_END = 0x2000, RAM_MASK = 0x7FF, LONGEST_WAIT = 48 };

/* Only a guess, to spare wait.c the loops that plainly do work. It proves a wait by running it. */
static bool may_wait(const uint8_t *page, int head, int end) {
    if (head < 0 || head > end || end - head > LONGEST_WAIT) return false;
    while (head < end) {
        Opcode opcode = OPCODES[page[head]];
        Operation op = opcode.operation;
        bool counts =
            op == ADC || op == SBC || (op >= ASL && op < TAX && opcode.mode != IMP) || (op >= INX && op <= DEY);
        if (counts || op == JSR || op == BRK || op == JAM) return false;
        head += (int)mode_length(opcode.mode);
    }
    return head == end;
}

static Op decode_branch(const uint8_t *page, int at, Operation operation) {
    int8_t offset = (int8_t)page[at + 1];
    int next = at + 2, target = next + offset;
    unsigned form = target < 0 || target >= CODE_PAGE ? DISTANT : may_wait(page, target, at) ? WAIT : REL;
    return (Op){HANDLER(operation, form), .branch = {offset, (next ^ target) & ~0xFF ? 4 : 3}};
}

static Op decode(const uint8_t *page, int at) {
    Opcode opcode = OPCODES[page[at]];
    int length = (int)mode_length(opcode.mode);
    /* What follows a page's last instruction depends on the banks. */
    if (at + length >= CODE_PAGE) return (Op){.handler = HANDLER_REFERENCE};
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

void decode_page(Op *ops, const uint8_t *page) {
    for (int at = 0; at < CODE_PAGE; at++) ops[at] = decode(page, at);
}
