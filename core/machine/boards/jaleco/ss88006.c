/* Mapper 18, Jaleco's SS 88006. It has four data lines, so every register is written a nibble at a time. */
#include "core/machine/boards/parts/banks.h"
#include "core/machine/boards/parts/cycle_counter.h"

typedef struct {
    uint16_t count, latch;
    uint8_t prg[3], chr[8], protect, irq_control, mirroring;
} Ss88006;

static const Field fields[] = {
    FIELD("count", Ss88006, count, ANY),       FIELD("latch", Ss88006, latch, ANY),
    FIELD_ARRAY("prg", Ss88006, prg, 63),      FIELD_ARRAY("chr", Ss88006, chr, ANY),
    FIELD("protect", Ss88006, protect, 3),     FIELD("irq_control", Ss88006, irq_control, 15),
    FIELD("mirroring", Ss88006, mirroring, 3), {0},
};

enum { RAM_ENABLE = 1, RAM_WRITABLE = 2, COUNT_ENABLE = 1 };

static void map(Console *c) {
    const Ss88006 *s = BOARD_STATE(Ss88006, c);
    map_prg_ram(c, s->protect & RAM_ENABLE, s->protect & RAM_WRITABLE ? READ_WRITE : READ_ONLY);
    map_prg_pages(c, s->prg[0], s->prg[1], s->prg[2]);
    map_chr_pages(c, s->chr);
    map_nametables(c, mirroring_code(s->mirroring < 2 ? s->mirroring ^ 1 : s->mirroring));
}

static void write(Console *c, uint16_t address, uint8_t value) {
    if (address < 0x8000) return;
    Ss88006 *s = BOARD_STATE(Ss88006, c);
    unsigned index = (address >> 10 & 0x1C) | (address & 3), pair = index / 2, shift = (index & 1) * 4;
    if (pair < 3) {
        s->prg[pair] = with_bits(s->prg[pair], 15, shift, value) & 63;
        map_prg(c, 0x8000 + pair * 0x2000, KIB(8), s->prg[pair]);
    } else if (pair >= 4 && pair < 12) {
        s->chr[pair - 4] = with_bits(s->chr[pair - 4], 15, shift, value);
        map_chr(c, (pair - 4) * 0x400, KIB(1), s->chr[pair - 4]);
    } else if (address >> 12 == 0xE) {
        s->latch = with_bits(s->latch, 15, (address & 3) * 4, value);
    }
    switch (address & 0xF003) {
    case 0x9002: s->protect = value & 3, map(c); break;
    case 0xF000: s->count = s->latch, board_set_irq(c, false); break;
    case 0xF001: s->irq_control = value & 15, board_set_irq(c, false); break;
    case 0xF002: s->mirroring = value & 3, map(c); break;
    default: break;
    }
}

static uint16_t width(const Ss88006 *s) {
    return s->irq_control & 8 ? 0x000F : s->irq_control & 4 ? 0x00FF : s->irq_control & 2 ? 0x0FFF : 0xFFFF;
}

static void run(Console *c, uint32_t cycles) {
    Ss88006 *s = BOARD_STATE(Ss88006, c);
    if ((s->irq_control & COUNT_ENABLE) && count_down(&s->count, width(s), cycles)) board_set_irq(c, true);
}

static uint64_t cycles_to_irq(const Console *c) {
    const Ss88006 *s = BOARD_STATE(const Ss88006, c);
    return (s->irq_control & COUNT_ENABLE) && !board_irq(c) ? (s->count & width(s)) + 1U : NEVER;
}

const Board board_ss88006 = {.fields = fields, .map = map, .write = write, .run = run, .cycles_to_irq = cycles_to_irq};
