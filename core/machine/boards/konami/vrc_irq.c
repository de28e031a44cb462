#include "core/machine/boards/konami/vrc_irq.h"

#include "core/machine/boards/parts/cycle_counter.h"

enum { ENABLE_AFTER = 1, ENABLE = 2, CYCLE_MODE = 4, LINE_THIRDS = 341 };

void vrc_irq_control(Console *c, uint8_t value) {
    VrcIrq *irq = BOARD_STATE(VrcIrq, c);
    irq->control = value & 7;
    irq->prescaler = 0;
    if (value & ENABLE) irq->count = irq->latch;
    board_set_irq(c, false);
}

void vrc_irq_acknowledge(Console *c) {
    VrcIrq *irq = BOARD_STATE(VrcIrq, c);
    irq->control = (irq->control & ~ENABLE) | (irq->control & ENABLE_AFTER ? ENABLE : 0);
    board_set_irq(c, false);
}

void vrc_irq_run(Console *c, uint32_t cycles) {
    VrcIrq *irq = BOARD_STATE(VrcIrq, c);
    if (!(irq->control & ENABLE)) return;
    uint64_t clocks = cycles;
    if (!(irq->control & CYCLE_MODE)) {
        uint64_t thirds = irq->prescaler + 3 * clocks;
        irq->prescaler = thirds % LINE_THIRDS;
        clocks = thirds / LINE_THIRDS;
    }
    if (count_up(&irq->count, 0xFF, irq->latch, clocks)) board_set_irq(c, true);
}

uint64_t vrc_cycles_to_irq(const Console *c) {
    const VrcIrq *irq = BOARD_STATE(const VrcIrq, c);
    if (!(irq->control & ENABLE) || board_irq(c)) return NEVER;
    unsigned clocks = 0x100 - irq->count;
    return irq->control & CYCLE_MODE ? clocks : (clocks * LINE_THIRDS - irq->prescaler + 2) / 3;
}
