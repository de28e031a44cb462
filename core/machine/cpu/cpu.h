/* The 2A03's 6502.
 *
 * cpu_step is the reference: it performs every bus cycle of an instruction and polls the interrupt lines on each.
 * fast/ runs the instructions that lie wholly before the next deadline, and skips wait loops.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "core/machine/cpu/opcodes.h"

typedef struct Console Console;

enum {
    FLAG_C = 0x01,
    FLAG_Z = 0x02,
    FLAG_I = 0x04,
    FLAG_D = 0x08,
    FLAG_B = 0x10, /* this and the next exist only on the stack */
    FLAG_U = 0x20,
    FLAG_V = 0x40,
    FLAG_N = 0x80,
};
enum { STACK_PAGE = 0x100, VECTOR_NMI = 0xFFFA, VECTOR_RESET = 0xFFFC, VECTOR_IRQ = 0xFFFE };

typedef struct {
    uint64_t cycle; /* the number of the cycle in progress, or about to begin */
    uint16_t pc;
    uint8_t a, x, y, s, p;
    uint8_t bus, internal_bus; /* the last byte on the pins, and inside the chip: $4015 drives only the second */
    bool nmi_line, irq_line;   /* as sampled when the last cycle ended */
    bool nmi_latched;
    bool interrupt_polled; /* what the latest poll found */
    bool jammed;
    bool oam_dma_wanted;
    uint8_t oam_dma_page;
} Cpu;

/* The eight cycles from the release of Reset to the first opcode fetch. */
void cpu_reset(Console *c);

/* One instruction, and the interrupt sequence if its poll found one. */
void cpu_step(Console *c);

/* Those two parts of it. */
Opcode cpu_execute(Console *c);
void cpu_interrupt(Console *c);

/* Runs until the next instruction is one for cpu_step. Returns true if it stopped at the head of a loop that
 * wait_skip should look at. */
bool cpu_run_fast(Console *c);
