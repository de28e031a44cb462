/* Mapper 65, Irem's H3001. */
#include "core/machine/boards/parts/banks.h"
#include "core/machine/boards/parts/cycle_counter.h"

typedef struct {
    uint16_t count, latch;
    uint8_t prg[2], chr[8], mirroring;
    bool swapped, counting;
} H3001;

static const Field fields[] = {
    FIELD("count", H3001, count, ANY),       FIELD("latch", H3001, latch, ANY),
    FIELD_ARRAY("prg", H3001, prg, 63),      FIELD_ARRAY("chr", H3001, chr, ANY),
    FIELD("mirroring", H3001, mirroring, 3), FIELD("swapped", H3001, swapped, 1),
    FIELD("counting", H3001, counting, 1),   {0},
};

static void map(Console *c) {
    const H3001 *h = BOARD_STATE(H3001, c);
    map_prg_swappable(c, h->prg, h->swapped);
    map_chr_pages(c, h->chr);
    map_nametables(c, h->mirroring & 1 ? MIRROR_SINGLE_LOW : horizontal_if(h->mirroring & 2));
}

/* Games rely on this. */
static void power(Console *c) {
    BOARD_STATE(H3001, c)->prg[1] = 1;
}

static void write_control(Console *c, H3001 *h, unsigned index, uint8_t value) {
    switch (index) {
    case 0: h->swapped = value & 0x80, map(c); break;
    case 1: h->mirroring = value >> 6, map(c); break;
    case 3: h->counting = value & 0x80, board_set_irq(c, false); break;
    case 4: h->count = h->latch, board_set_irq(c, false); break;
    case 5: h->latch = with_bits(h->latch, 0xFF, 8, value); break;
    case 6: h->latch = with_bits(h->latch, 0xFF, 0, value); break;
    default: break;
    }
}

static void write(Console *c, uint16_t address, uint8_t value) {
    H3001 *h = BOARD_STATE(H3001, c);
    switch (address >> 12) {
    case 0x8: h->prg[0] = value & 63, map(c); break;
    case 0x9: write_control(c, h, address & 7, value); break;
    case 0xA: h->prg[1] = value & 63, map(c); break;
    case 0xB: h->chr[address & 7] = value, map(c); break;
    default: break;
    }
}

static void run(Console *c, uint32_t cycles) {
    H3001 *h = BOARD_STATE(H3001, c);
    if (h->counting && count_to_zero(&h->count, cycles)) board_set_irq(c, true);
}

static uint64_t cycles_to_irq(const Console *c) {
    const H3001 *h = BOARD_STATE(const H3001, c);
    return h->counting && h->count ? h->count : NEVER;
}

const Board board_h3001 = {
    .fields = fields,
    .power = power,
    .map = map,
    .write = write,
    .run = run,
    .cycles_to_irq = cycles_to_irq,
};
