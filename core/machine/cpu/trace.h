/* The CPU's registers, and a bounded list of the instructions that it runs.
 *
 * While a trace is on, the reference CPU runs every instruction. That is slow, but changes no result.
 */
#pragma once

#include "core/machine/console/console.h"

typedef struct {
    uint16_t pc;
    uint8_t a, x, y, s, p; /* `p` has bit 5 set, as traces customarily show it */
    uint64_t cycle;
    uint16_t scanline, dot; /* the next that the PPU runs; the pre-render line is the last */
} Registers;

Registers console_registers(const Console *console);

typedef struct {
    Registers registers; /* before it runs */
    uint64_t frame;      /* the one that it is part of, from 1 */
    uint8_t bytes[3];
    uint8_t length;
} Instruction;

typedef struct {
    Instruction *room; /* for `limit` of them */
    size_t limit;
    bool keep_last;    /* once it is full, drop the oldest and not the newest */
    uint16_t from, to; /* only instructions at these addresses are listed */
    uint64_t seen;     /* above `limit` if any were dropped */
} Trace;

/* Lists the instructions of the frames that follow. The trace is borrowed until this is called with NULL. */
void console_trace(Console *console, Trace *trace);

size_t trace_count(const Trace *trace);
const Instruction *trace_at(const Trace *trace, size_t index);

typedef struct {
    char text[20];
} Disassembly;

/* Such as "LDA ($12),Y". A branch shows its target. */
Disassembly disassemble(const Instruction *instruction);

/* For cpu_step, before it fetches an opcode. */
void trace_instruction(Console *c);
