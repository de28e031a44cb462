/* Mappers 9 and 10, the MMC2 and MMC4. Each pattern table has two banks, and the tiles drawn choose between them. */
#include "core/machine/boards/parts/banks.h"
#include "core/machine/boards/parts/tile_latch.h"

typedef struct {
    uint8_t prg, chr[4], mirroring;
    bool latches[2];
} Mmc2;

static const Field fields[] = {
    FIELD("prg", Mmc2, prg, 15),
    FIELD_ARRAY("chr", Mmc2, chr, 31),
    FIELD("mirroring", Mmc2, mirroring, 1),
    FIELD_ARRAY("latches", Mmc2, latches, 1),
    {0},
};

static void map_patterns(Console *c, const Mmc2 *m, unsigned table) {
    map_chr(c, table * 0x1000, KIB(4), m->chr[2 * table + m->latches[table]]);
    board_watch_tiles(c, tile_latch_trigger(m->latches[0]), tile_latch_trigger(m->latches[1]));
}

static void map(Console *c) {
    const Mmc2 *m = BOARD_STATE(Mmc2, c);
    if (board_header(c)->mapper == 9)
        map_prg_pages(c, m->prg, -3, -2);
    else
        map_prg(c, 0x8000, KIB(16), m->prg);
    map_patterns(c, m, 0);
    map_patterns(c, m, 1);
    map_nametables(c, horizontal_if(m->mirroring));
}

static void power(Console *c) {
    *BOARD_STATE(Mmc2, c) = (Mmc2){.latches = {true, true}};
}

static void write(Console *c, uint16_t address, uint8_t value) {
    if (address < 0xA000) return;
    Mmc2 *m = BOARD_STATE(Mmc2, c);
    if (address >= 0xB000) board_sync_background(c);
    if (address < 0xB000)
        m->prg = value & 15;
    else if (address < 0xF000)
        m->chr[(address >> 12) - 0xB] = value & 31;
    else
        m->mirroring = value & 1;
    map(c);
}

/* The tile that trips a latch is still drawn from the old bank. */
static uint8_t ppu_read_mmc4(Console *c, uint16_t address, uint8_t mapped) {
    Mmc2 *m = BOARD_STATE(Mmc2, c);
    if (tile_latch_watch(m->latches, address)) map_patterns(c, m, address >> 12);
    return mapped;
}

/* In the first pattern table the MMC2 sees only a tile's top row. */
static uint8_t ppu_read_mmc2(Console *c, uint16_t address, uint8_t mapped) {
    return address < 0x1000 && (address & 7) ? mapped : ppu_read_mmc4(c, address, mapped);
}

const Board board_mmc2 = {.fields = fields, .power = power, .map = map, .write = write, .ppu_read = ppu_read_mmc2};
const Board board_mmc4 = {.fields = fields, .power = power, .map = map, .write = write, .ppu_read = ppu_read_mmc4};
