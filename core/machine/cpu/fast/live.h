/* Code that can change (in RAM or rewritten flash), for the fast interpreter: each instruction is decoded as it is
 * reached, so there is nothing to invalidate.
 *
 * Its Op goes in the middle of a window of HANDLER_LIVE, wide enough for any branch. The handler then runs just as it
 * would in ROM, and wherever it moves on to, the next instruction is decoded.
 */
#pragma once

#include "core/machine/console/machine.h"

static inline Op live_branch(Operation operation, unsigned pc, int8_t offset) {
    unsigned next = pc + 2, target = next + offset;
    if ((target ^ pc) >= CPU_PAGE) return (Op){.handler = HANDLER_REFERENCE};
    return (Op){HANDLER(operation, pc - target <= LONGEST_WAIT ? WAIT : REL),
                .branch = {offset, branch_cycles(next, target)}};
}

/* `page` is the memory that `pc` is in. Whatever would fetch from beyond it is left to the reference. */
static inline Op live_decode(const uint8_t *page, unsigned pc) {
    if (pc % CPU_PAGE >= CPU_PAGE - 3) return (Op){.handler = HANDLER_REFERENCE};
    const uint8_t *code = page + pc % CPU_PAGE;
    Opcode opcode = OPCODES[code[0]];
    Operation operation = opcode.operation;
    unsigned form = opcode.mode, operand = code[1];
    if (form < IZY) return (Op){HANDLER(operation, form), .operand = operand};
    if (form == IZY) return (Op){operand == 0xFF ? HANDLER_REFERENCE : HANDLER(operation, IZY), .operand = operand};
    if (form == REL) return live_branch(operation, pc, (int8_t)operand);
    operand |= code[2] << 8;
    if (operation == JMP) {
        if (form == ABS && pc - operand <= LONGEST_WAIT && (pc ^ operand) < CPU_PAGE) form = WAIT;
    } else if (operation == JSR) {
        /* In the stack, its pushes may land on its own last byte before that is fetched. */
        if (pc < 0x2000 && (pc + 2) % RAM_SIZE / 0x100 == STACK_PAGE / 0x100) return (Op){.handler = HANDLER_REFERENCE};
    } else {
        form += ABS_PAGED - ABS;
    }
    return (Op){HANDLER(operation, form), .operand = operand};
}
