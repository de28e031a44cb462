/* Mapper 40, NTDEC's 2722, for cartridge conversions of the Japanese Super Mario Bros. 2. Its IRQ is the top bit of a
 * 13-bit cycle counter, so it rises after 4,096 cycles and falls by itself after as many more.
 *
 * Submapper 1, the 2752, adds NROM games, chosen by the address of a write to $C000: .ppN PCCM. */
#include "core/machine/boards/parts/banks.h"

typedef struct {
    uint16_t count;
    bool counting;
    uint8_t prg, outer;
} Ntdec2722;

enum { IRQ_BIT = 0x1000, COUNT_MASK = 0x1FFF, NROM_MODE = 0x08, NROM_WIDE = 0x10, SUBMAPPER_2752 = 1 };

static const Field fields[] = {
    FIELD("count", Ntdec2722, count, COUNT_MASK),
    FIELD("counting", Ntdec2722, counting, 1),
    FIELD("prg", Ntdec2722, prg, 7),
    FIELD("outer", Ntdec2722, outer, ANY),
    {0},
};

static void map(Console *c) {
    const Ntdec2722 *b = BOARD_STATE(Ntdec2722, c);
    map_prg(c, 0x6000, KIB(8), 6);
    if (b->outer & NROM_MODE) {
        map_prg_nrom(c, 4 | (b->outer >> 5 & 3), b->outer & NROM_WIDE);
    } else {
        map_prg(c, 0x8000, KIB(16), 2);
        map_prg(c, 0xC000, KIB(8), b->prg);
        map_prg(c, 0xE000, KIB(8), 7);
    }
    if (board_header(c)->submapper != SUBMAPPER_2752) return;
    map_chr(c, 0x0000, KIB(8), b->outer >> 1 & 3);
    map_nametables(c, horizontal_if(b->outer & 1));
}

static void reset(Console *c) {
    BOARD_STATE(Ntdec2722, c)->outer = 0;
}

static void write(Console *c, uint16_t address, uint8_t value) {
    Ntdec2722 *b = BOARD_STATE(Ntdec2722, c);
    switch (address & 0xE000) {
    case 0x8000:
        b->counting = false;
        b->count = 0;
        board_set_irq(c, false);
        return;
    case 0xA000: b->counting = true; return;
    case 0xC000:
        if (board_header(c)->submapper == SUBMAPPER_2752) b->outer = address;
        break;
    case 0xE000: b->prg = value & 7; break;
    default: return;
    }
    map(c);
}

static void run(Console *c, uint32_t cycles) {
    Ntdec2722 *b = BOARD_STATE(Ntdec2722, c);
    if (!b->counting) return;
    unsigned before = b->count;
    b->count = (before + cycles) & COUNT_MASK;
    if ((before ^ b->count) & IRQ_BIT) board_set_irq(c, b->count & IRQ_BIT);
}

/* The fall is predicted too. */
static uint64_t cycles_to_irq(const Console *c) {
    const Ntdec2722 *b = BOARD_STATE(const Ntdec2722, c);
    if (!b->counting) return NEVER;
    return IRQ_BIT - b->count % IRQ_BIT;
}

const Board board_ntdec2722 = {
    .fields = fields,
    .reset = reset,
    .map = map,
    .write = write,
    .run = run,
    .cycles_to_irq = cycles_to_irq,
};
