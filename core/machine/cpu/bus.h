/* The CPU's bus, one cycle at a time. Memory is a page-table look-up; every other unit catches up when it is
 * touched, or when its deadline comes. */
#pragma once

#include "core/machine/console/invalidate.h"

/* The access alone, for addresses that have no page. */
uint8_t bus_read_hardware(Console *c, uint16_t address);
void bus_write_hardware(Console *c, uint16_t address, uint8_t value);

/* The same, or what an emulator that is being imitated does in its place. */
static inline uint8_t bus_read_device(Console *c, uint16_t address) {
    return __builtin_expect(c->imitator.active, 0) ? imitation_read(c, address) : bus_read_hardware(c, address);
}

static inline void bus_write_device(Console *c, uint16_t address, uint8_t value) {
    if (__builtin_expect(c->imitator.active, 0)) {
        imitation_write(c, address, value);
    } else {
        bus_write_hardware(c, address, value);
    }
}

/* Lets the units whose deadline has come catch up, samples the interrupt lines, and sets new deadlines. */
void bus_meet_deadlines(Console *c);

/* Runs any DMA that halts the CPU as it is about to read `address`. */
void dma_run(Console *c, uint16_t address);

static inline bool dma_runs_between(const Console *c) {
    return has_quirk(c, QUIRK_DMA_BETWEEN_INSTRUCTIONS);
}

/* The same before an instruction, under QUIRK_DMA_BETWEEN_INSTRUCTIONS. Returns true after an OAM DMA, which
 * counts as an instruction: an interrupt may follow it. */
bool dma_run_between(Console *c);

/* For QUIRK_BRANCH_DELAYS_DMC: a sample that falls due in the last `cycles`, a branch's extra ones, waits for another
 * instruction.
 */
void dma_overlook(Console *c, unsigned cycles);

static inline void bus_end_cycle(Console *c) {
    if (__builtin_expect(c->cpu.cycle >= c->due.next, 0)) bus_meet_deadlines(c);
    c->cpu.cycle++;
}

/* A read within the cycle in progress. */
static inline uint8_t bus_load(Console *c, uint16_t address) {
    const uint8_t *page = c->slot.cpu_read[address / CPU_PAGE];
    if (!page) return c->cpu.internal_bus = bus_read_device(c, address);
    return c->cpu.internal_bus = c->cpu.bus = page[address % CPU_PAGE];
}

static inline bool interrupt_waiting(const Cpu *cpu) {
    return cpu->nmi_latched | (cpu->irq_line & !(cpu->p & FLAG_I));
}

/* Every cycle polls as it begins, so what an instruction acts on is the poll of its last cycle. */
static inline uint8_t bus_read(Console *c, uint16_t address) {
    if (__builtin_expect(c->cpu.cycle >= c->due.dma, 0)) dma_run(c, address);
    c->cpu.interrupt_polled = interrupt_waiting(&c->cpu);
    uint8_t value = bus_load(c, address);
    bus_end_cycle(c);
    return value;
}

static inline void bus_write(Console *c, uint16_t address, uint8_t value) {
    c->cpu.interrupt_polled = interrupt_waiting(&c->cpu);
    uint8_t *page = c->slot.cpu_write[address / CPU_PAGE];
    if (page) {
        if (c->wait.watching) wait_note_write(&c->wait, &page[address % CPU_PAGE]);
        page[address % CPU_PAGE] = value;
    } else {
        bus_write_device(c, address, value);
    }
    c->cpu.internal_bus = c->cpu.bus = value;
    bus_end_cycle(c);
}
