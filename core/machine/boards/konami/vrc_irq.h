/* The IRQ counter of the VRC4, VRC6 and VRC7. It counts CPU cycles, or scanlines' worth of them, up to an overflow.
 *
 * A board's struct starts with a VrcIrq, and so these serve as its hooks. */
#pragma once

#include "core/machine/boards/board.h"

typedef struct {
    uint16_t count;
    uint16_t prescaler; /* thirds of a cycle since the last scanline */
    uint8_t latch, control;
} VrcIrq;

#define VRC_IRQ_FIELDS(type)                                                                     \
    FIELD("irq.count", type, irq.count, 0xFF), FIELD("irq.prescaler", type, irq.prescaler, 340), \
        FIELD("irq.latch", type, irq.latch, ANY), FIELD("irq.control", type, irq.control, 7)

void vrc_irq_control(Console *c, uint8_t value);
void vrc_irq_acknowledge(Console *c);
void vrc_irq_run(Console *c, uint32_t cycles);
uint64_t vrc_cycles_to_irq(const Console *c);
