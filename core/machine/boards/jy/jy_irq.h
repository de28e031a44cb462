/* The IRQ of J.Y. Company's chip: a prescaler and a counter, which go up or down on one of four clocks. */
#pragma once

#include "core/machine/boards/board.h"

typedef struct {
    uint8_t mode, prescaler, count, flip;
    bool enabled;
} JyIrq;

/* For a struct that has one as its member `irq`. */
#define JY_IRQ_FIELDS(type)                                                                   \
    FIELD("irq.mode", type, irq.mode, ANY), FIELD("irq.prescaler", type, irq.prescaler, ANY), \
        FIELD("irq.count", type, irq.count, ANY), FIELD("irq.flip", type, irq.flip, ANY),     \
        FIELD("irq.enabled", type, irq.enabled, 1)

typedef enum { JY_CYCLES, JY_A12_RISES, JY_PPU_READS, JY_CPU_WRITES, JY_STOPPED } JyClock;

/* What it is counting at present. */
JyClock jy_irq_clock(const JyIrq *irq);

/* `index` is the register from $C000. */
void jy_irq_write(Console *c, JyIrq *irq, unsigned index, uint8_t value);
void jy_irq_count(Console *c, JyIrq *irq, uint32_t clocks);
uint64_t jy_irq_cycles_left(const Console *c, const JyIrq *irq);
