/* Mapper 73, the VRC3: UxROM's banks, and a 16-bit or 8-bit counter of CPU cycles. */
#include "core/machine/boards/parts/banks.h"
#include "core/machine/boards/parts/cycle_counter.h"

typedef struct {
    uint16_t latch, count;
    uint8_t control, prg;
} Vrc3;

static const Field fields[] = {
    FIELD("latch", Vrc3, latch, ANY),
    FIELD("count", Vrc3, count, ANY),
    FIELD("control", Vrc3, control, 7),
    FIELD("prg", Vrc3, prg, 7),
    {0},
};

enum { ENABLE_AFTER = 1, ENABLE = 2, EIGHT_BITS = 4 };

static void map(Console *c) {
    map_prg(c, 0x8000, KIB(16), BOARD_STATE(Vrc3, c)->prg);
}

static void write(Console *c, uint16_t address, uint8_t value) {
    Vrc3 *v = BOARD_STATE(Vrc3, c);
    unsigned index = address >> 12;
    if (index >= 0x8 && index <= 0xB) {
        v->latch = with_bits(v->latch, 15, (index & 3) * 4, value);
    } else if (index == 0xC) {
        v->control = value & 7;
        if (value & ENABLE) v->count = v->latch;
        board_set_irq(c, false);
    } else if (index == 0xD) {
        v->control = with_bits(v->control, 1, 1, v->control & ENABLE_AFTER);
        board_set_irq(c, false);
    } else if (index == 0xF) {
        v->prg = value & 7;
        map(c);
    }
}

static uint16_t width(const Vrc3 *v) {
    return v->control & EIGHT_BITS ? 0xFF : 0xFFFF;
}

static void run(Console *c, uint32_t cycles) {
    Vrc3 *v = BOARD_STATE(Vrc3, c);
    if ((v->control & ENABLE) && count_up(&v->count, width(v), v->latch, cycles)) board_set_irq(c, true);
}

static uint64_t cycles_to_irq(const Console *c) {
    const Vrc3 *v = BOARD_STATE(const Vrc3, c);
    return (v->control & ENABLE) && !board_irq(c) ? width(v) + 1U - (v->count & width(v)) : NEVER;
}

const Board board_vrc3 = {.fields = fields, .map = map, .write = write, .run = run, .cycles_to_irq = cycles_to_irq};
