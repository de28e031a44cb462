/* Code that can change (in RAM or rewritten flash), for the fast interpreter: each instruction is decoded as it is
 * reached, so there is nothing to invalidate.
 *
 * Its Op goes in the middle of a window of HANDLER_LIVE, wide enough for any branch. The handler then runs just as it
 * would in ROM, and wherever it moves on to, the next instruction is decoded.
 */
#pragma once

#include "core/machine/console/machine.h"

ALWAYS_INLINE const uint8_t *live_code(const Console *c, size_t pc) {
    return c->slot.cpu_read[pc / CPU_PAGE] + pc % CPU_PAGE;
}

ALWAYS_INLINE Op live_branch(Operation operation, unsigned pc, int8_t offset) {
    unsigned next = pc + 2, target = next + offset;
    if ((target ^ pc) >= CPU_PAGE) return (Op){.handler = HANDLER_REFERENCE};
    return (Op){HANDLER(operation, pc - target <= LONGEST_WAIT ? WAIT : REL),
                .branch = {offset, branch_cycles(next, target)}};
}

/* The instructions whose handler depends on more than their opcode. */
ALWAYS_INLINE Op live_special(const Console *c, unsigned pc) {
    const uint8_t *code = live_code(c, pc);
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

/* Returns the handler. Only the operand need go into the window. */
ALWAYS_INLINE size_t live_decode(Console *c, size_t pc) {
    const uint8_t *code = live_code(c, pc);
    Op op = c->slot.cartridge->live_ops[code[0]];
    c->live[LIVE_MIDDLE].operand = op.operand & (code[1] | code[2] << 8);
    return op.handler;
}
