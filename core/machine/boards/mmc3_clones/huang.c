/* Mapper 116, the Huang-1 and Huang-2: a VRC2, an MMC3 and an MMC1 in one, each with its own registers. The register
 * at $4100, .... .CMM, chooses one of them and gives CHR A18.
 *
 * Submapper 3 has five MMC3 games, of which each press of Reset brings the next. The first is twice as large. */
#include <string.h>

#include "core/machine/boards/nintendo/mmc1.h"
#include "core/machine/boards/nintendo/mmc3_wiring.h"

typedef struct {
    Mmc3 mmc3;
    Mmc1 mmc1;
    uint8_t vrc_prg[2], vrc_chr[8];
    bool vrc_horizontal;
    uint8_t mode, game;
} Huang;

enum { AS_VRC2, AS_MMC3, AS_MMC1 };
enum { CHR_A18 = 0x04, SUBMAPPER_HUANG_2 = 2, SUBMAPPER_MULTICART = 3, GAMES = 5 };

static const Field fields[] = {
    MMC3_FIELDS,
    MMC1_FIELDS(Huang),
    FIELD_ARRAY("vrc_prg", Huang, vrc_prg, 31),
    FIELD_ARRAY("vrc_chr", Huang, vrc_chr, ANY),
    FIELD("vrc_horizontal", Huang, vrc_horizontal, 1),
    FIELD("mode", Huang, mode, 7),
    FIELD("game", Huang, game, GAMES - 1),
    {0},
};

static unsigned chip(const Huang *b) {
    return b->mode & AS_MMC1 ? AS_MMC1 : b->mode & AS_MMC3;
}

/* Its one game is known by its sizes too. */
static bool is_huang_2(const RomHeader *header) {
    if (header->submapper) return header->submapper == SUBMAPPER_HUANG_2;
    return header->prg_rom == KIB(128) && header->chr_rom == KIB(128);
}

static unsigned prg_bank(const Console *c, unsigned slot) {
    const Huang *b = BOARD_STATE(const Huang, c);
    switch (chip(b)) {
    case AS_VRC2: return slot < 2 ? b->vrc_prg[slot] : 0xFC + slot;
    case AS_MMC3: return mmc3_prg_bank(&b->mmc3, slot);
    default: return mmc1_prg_bank(&b->mmc1, b->mmc1.prg >> is_huang_2(board_header(c)), slot / 2) * 2 + slot % 2;
    }
}

static unsigned chr_bank(const Huang *b, unsigned page) {
    switch (chip(b)) {
    case AS_VRC2: return b->vrc_chr[page];
    case AS_MMC3: return mmc3_chr_bank(&b->mmc3, page);
    default: return mmc1_chr_bank(&b->mmc1, page / 4) * 4 + page % 4;
    }
}

static void prg(Console *c) {
    unsigned game = BOARD_STATE(Huang, c)->game, mask = board_header(c)->submapper == SUBMAPPER_MULTICART ? 0x1F : 0x3F;
    for (unsigned slot = 0; slot < 4; slot++) {
        unsigned bank = prg_bank(c, slot);
        map_prg(c, 0x8000 + slot * 0x2000, KIB(8), game ? spliced((game + 1) << 4, bank, 0x0F) : bank & mask);
    }
}

static void chr(Console *c, unsigned page) {
    const Huang *b = BOARD_STATE(Huang, c);
    unsigned bank = (b->mode & CHR_A18) << 6 | chr_bank(b, page);
    map_chr(c, page * 0x400, KIB(1), b->game ? spliced((b->game + 1) << 7, bank, 0x7F) : bank);
}

static void rest(Console *c) {
    const Huang *b = BOARD_STATE(Huang, c);
    bool horizontal = chip(b) == AS_MMC3 ? b->mmc3.mirroring : b->vrc_horizontal;
    map_nametables(c, chip(b) == AS_MMC1 ? mmc1_mirroring(&b->mmc1) : horizontal_if(horizontal));
}

static const Mmc3Wiring WIRING = {.prg = prg, .chr = chr, .rest = rest};

static void map(Console *c) {
    mmc3_wired_map(c, &WIRING);
}

static void write_vrc2(Console *c, Huang *b, uint16_t address, uint8_t value) {
    unsigned row = address >> 12;
    if (row == 0x8 || row == 0xA) {
        b->vrc_prg[row == 0xA] = value & 31;
        prg(c);
    } else if (row == 0x9) {
        b->vrc_horizontal = value & 1;
        rest(c);
    } else if (row < 0xF) {
        unsigned page = (row - 0xB) * 2 + (address >> 1 & 1);
        b->vrc_chr[page] = with_bits(b->vrc_chr[page], 15, address & 1 ? 4 : 0, value);
        chr(c, page);
    }
}

static void write_mode(Console *c, Huang *b, uint8_t value) {
    board_sync_ppu(c);
    b->mode = value & 7;
    if (chip(b) == AS_MMC1) b->mmc1.shift = b->mmc1.shifted = 0;
    if (chip(b) != AS_MMC3) board_set_irq(c, false);
    map(c);
}

static void write(Console *c, uint16_t address, uint8_t value) {
    Huang *b = BOARD_STATE(Huang, c);
    if ((address & 0xE100) == 0x4100) write_mode(c, b, value);
    if (address < 0x8000) return;
    if (chip(b) == AS_VRC2)
        write_vrc2(c, b, address, value);
    else if (chip(b) == AS_MMC3)
        mmc3_wired_write(c, &WIRING, address, value);
    else if (mmc1_store(c, &b->mmc1, address, value).bits)
        map(c);
}

static void power(Console *c) {
    Huang *b = BOARD_STATE(Huang, c);
    mmc3_power(c);
    b->mmc1.control = MMC1_FIRST_CONTROL;
    b->vrc_prg[1] = 1;
    memset(b->vrc_chr, 0xFF, sizeof b->vrc_chr);
    if (board_header(c)->submapper == SUBMAPPER_MULTICART) b->mode = AS_MMC3;
}

static void reset(Console *c) {
    Huang *b = BOARD_STATE(Huang, c);
    if (board_header(c)->submapper == SUBMAPPER_MULTICART) b->game = (b->game + 1) % GAMES;
}

static void a12_rise(Console *c) {
    if (chip(BOARD_STATE(Huang, c)) == AS_MMC3) mmc3_rise_sharp(c);
}

static uint64_t rises_to_irq(const Console *c) {
    return chip(BOARD_STATE(const Huang, c)) == AS_MMC3 ? mmc3_rises_to_irq(c) : NEVER;
}

const Board board_huang = {
    .fields = fields,
    .power = power,
    .reset = reset,
    .map = map,
    .write = write,
    .a12_rise = a12_rise,
    .rises_to_irq = rises_to_irq,
};
