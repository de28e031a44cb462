/* Mapper 4, submapper 3: Acclaim's MC-ACC. It is an MMC3 that counts every eighth fall of PPU A12, unfiltered, so its
 * IRQ comes four dots later. */
#include "core/machine/boards/nintendo/mmc3.h"

typedef struct {
    Mmc3 mmc3;
    uint8_t falls;
    bool a12;
} McAcc;

static const Field fields[] = {MMC3_FIELDS, FIELD("falls", McAcc, falls, 7), FIELD("a12", McAcc, a12, 1), {0}};

static void write(Console *c, uint16_t address, uint8_t value) {
    if ((address & 0xE001) == 0xC001) BOARD_STATE(McAcc, c)->falls = 0;
    mmc3_write(c, address, value);
}

static uint8_t ppu_read(Console *c, uint16_t address, uint8_t mapped) {
    McAcc *b = BOARD_STATE(McAcc, c);
    bool fell = b->a12 && !(address & 0x1000);
    b->a12 = address & 0x1000;
    if (!fell) return mapped;
    if (b->falls == 0) mmc3_rise_sharp(c);
    b->falls = (b->falls + 1) & 7;
    return mapped;
}

/* A fall takes two reads, and so more than a cycle. */
static uint64_t cycles_to_irq(const Console *c) {
    uint64_t clocks = mmc3_rises_to_irq(c);
    return clocks == NEVER || board_irq(c) ? NEVER : (clocks - 1) * 8 + 1;
}

const Board board_mc_acc = {
    .fields = fields,
    .power = mmc3_power,
    .map = mmc3_map,
    .write = write,
    .ppu_read = ppu_read,
    .cycles_to_irq = cycles_to_irq,
};
