#include "core/machine/boards/jy/jy_irq.h"

#include "core/machine/boards/parts/banks.h"

enum { SWITCH, MODE, DISABLE, ENABLE, PRESCALER, COUNT, FLIP };
enum { SHORT_PRESCALER = 0x04, DIRECTION = 0xC0, UP = 0x40, DOWN = 0x80, MOST_READS_IN_A_CYCLE = 4 };

JyClock jy_irq_clock(const JyIrq *irq) {
    unsigned direction = irq->mode & DIRECTION;
    return irq->enabled && (direction == UP || direction == DOWN) ? irq->mode & 3 : JY_STOPPED;
}

void jy_irq_write(Console *c, JyIrq *irq, unsigned index, uint8_t value) {
    if (index == SWITCH) index = value & 1 ? ENABLE : DISABLE;
    switch (index) {
    case MODE: irq->mode = value; break;
    case DISABLE:
        irq->enabled = false;
        irq->prescaler = 0;
        board_set_irq(c, false);
        break;
    case ENABLE: irq->enabled = true; break;
    case PRESCALER: irq->prescaler = value ^ irq->flip; break;
    case COUNT: irq->count = value ^ irq->flip; break;
    case FLIP: irq->flip = value; break;
    default: break;
    }
}

static unsigned prescaler_bits(const JyIrq *irq) {
    return irq->mode & SHORT_PRESCALER ? 3 : 8;
}

/* The counter and the prescaler as one number. */
static unsigned joined(const JyIrq *irq) {
    unsigned bits = prescaler_bits(irq);
    return irq->count << bits | irq->prescaler % (1U << bits);
}

static unsigned clocks_left(const JyIrq *irq) {
    return irq->mode & UP ? (0x100U << prescaler_bits(irq)) - joined(irq) : joined(irq) + 1;
}

void jy_irq_count(Console *c, JyIrq *irq, uint32_t clocks) {
    if (clocks >= clocks_left(irq)) board_set_irq(c, true);
    unsigned bits = prescaler_bits(irq), value = irq->mode & UP ? joined(irq) + clocks : joined(irq) - clocks;
    irq->prescaler = spliced(irq->prescaler, value, (1U << bits) - 1);
    irq->count = value >> bits;
}

/* A12 cannot rise twice in a cycle. */
uint64_t jy_irq_cycles_left(const Console *c, const JyIrq *irq) {
    JyClock clock = jy_irq_clock(irq);
    if (clock >= JY_CPU_WRITES || board_irq(c)) return NEVER;
    return clock == JY_PPU_READS ? (clocks_left(irq) - 1) / MOST_READS_IN_A_CYCLE + 1 : clocks_left(irq);
}
