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

/* The instructions whose handler depends on more than their opcode. */
static inline Op live_special(const uint8_t *code, unsigned pc) {
    Opcode opcode = OPCODES[code[0]];
    unsigned form = opcode.mode, operand = code[1];
    if (form == REL) return live_branch(opcode.operation, pc, (int8_t)operand);
    if (form == IZY)
        return (Op){operand == 0xFF ? HANDLER_REFERENCE : HANDLER(opcode.operation, IZY), .operand = operand};
    operand |= code[2] << 8;
    if (opcode.operation == JMP && pc - operand <= LONGEST_WAIT && (pc ^ operand) < CPU_PAGE) form = WAIT;
    /* In the stack, a JSR's pushes may land on its own last byte before that is fetched. */
    if (opcode.operation == JSR && pc < 0x2000 && (pc + 2) % RAM_SIZE / 0x100 == STACK_PAGE / 0x100)
        return (Op){.handler = HANDLER_REFERENCE};
    return (Op){HANDLER(opcode.operation, form), .operand = operand};
}

/* Whatever would fetch from beyond the page that `pc` is in is left to the reference. */
static inline Op live_decode(const Console *c, size_t pc) {
    if (pc % CPU_PAGE >= CPU_PAGE - 3) return (Op){.handler = HANDLER_REFERENCE};
    const uint8_t *code = c->slot.cpu_read[pc / CPU_PAGE] + pc % CPU_PAGE;
    Op op = c->slot.cartridge->live_ops[code[0]];
    op.operand &= code[1] | code[2] << 8;
    return __builtin_expect(op.handler != HANDLER_LIVE, 1) ? op : live_special(code, pc);
}
