/* Mapper 163, Nanjing's FC-001, and mapper 162, Waixing's FS304. Both switch 32 KiB of PRG ROM, and can give the top
 * and the bottom half of each nametable a pattern table of its own. */
#include "core/machine/boards/parts/banks.h"
#include "core/machine/boards/parts/ppu_bus.h"

typedef struct {
    uint8_t registers[4];
    bool a13, bottom_half;
} Nanjing;

static const Field fields[] = {
    FIELD_ARRAY("registers", Nanjing, registers, ANY),
    FIELD("a13", Nanjing, a13, 1),
    FIELD("bottom_half", Nanjing, bottom_half, 1),
    {0},
};

/* $5000, $5100, $5200 and $5300. The FS304 has a PRG line where the FC-001 has its feedback bit. */
enum { PRG_LOW, FEEDBACK, PRG_HIGH, MODE };
enum { CHR_AUTOMATIC = 0x80, MODE_B = 0x01, MODE_A = 0x04, FEEDBACK_FLIP = 0x01, FEEDBACK_BIT = 0x04 };

static int fs304_bank(const uint8_t *r) {
    int low = r[MODE] & MODE_A ? r[PRG_LOW] : r[PRG_LOW] | 3;
    if (!(r[MODE] & MODE_B)) low = spliced(low, r[FEEDBACK] >> 1, 1);
    return (r[PRG_HIGH] & 3) << 4 | (low & 15);
}

/* With 1 MiB, both high lines go to the ROM's A19. */
static int fc001_bank(const uint8_t *r, size_t rom_size) {
    int high = r[PRG_HIGH] & 3;
    if (rom_size <= KIB(1024)) high = high != 0;
    return high << 4 | (r[PRG_LOW] & 15) | (r[MODE] & MODE_A ? 0 : 3);
}

static void map_patterns(Console *c, const Nanjing *b) {
    bool automatic = b->registers[PRG_LOW] & CHR_AUTOMATIC;
    for (int table = 0; table < 2; table++) map_chr(c, table * 0x1000, KIB(4), automatic ? b->bottom_half : table);
}

static void map(Console *c) {
    const Nanjing *b = BOARD_STATE(Nanjing, c);
    const RomHeader *header = board_header(c);
    int bank = header->mapper == 162 ? fs304_bank(b->registers) : fc001_bank(b->registers, header->prg_rom);
    map_prg(c, 0x8000, KIB(32), bank);
    map_patterns(c, b);
    watch_ppu_bus(c, b->registers[PRG_LOW] & CHR_AUTOMATIC);
}

static void reset(Console *c) {
    *BOARD_STATE(Nanjing, c) = (Nanjing){0};
}

static void write(Console *c, uint16_t address, uint8_t value) {
    if ((address & 0xFC00) != 0x5000) return;
    Nanjing *b = BOARD_STATE(Nanjing, c);
    unsigned index = address >> 8 & 3;
    if (board_header(c)->mapper == 163) {
        if (index != MODE && b->registers[MODE] & MODE_B) value = spliced(value, reversed_bits(value, 2), 3);
        if (index == FEEDBACK && address & 1)
            value = b->registers[FEEDBACK] ^ (value & FEEDBACK_FLIP ? FEEDBACK_BIT : 0);
    }
    if (index == PRG_LOW && value & ~b->registers[PRG_LOW] & CHR_AUTOMATIC) b->a13 = ppu_line_now(c, 0x2000);
    b->registers[index] = value;
    map(c);
}

static uint8_t peek(const Console *c, uint16_t address, uint8_t bus) {
    if ((address & 0xF300) != 0x5100 || board_header(c)->mapper != 163) return bus;
    return spliced(bus, ~BOARD_STATE(const Nanjing, c)->registers[FEEDBACK], FEEDBACK_BIT);
}

/* A9 is latched as A13 rises, and so from a tile's name and not from its attribute. */
static void ppu_idle(Console *c, uint16_t address) {
    Nanjing *b = BOARD_STATE(Nanjing, c);
    bool bottom_half = address & 0x200;
    if (!line_rises(&b->a13, address & 0x2000) || bottom_half == b->bottom_half) return;
    b->bottom_half = bottom_half;
    map_patterns(c, b);
}

static uint8_t ppu_read(Console *c, uint16_t address, uint8_t mapped) {
    ppu_idle(c, address);
    return mapped;
}

const Board board_nanjing = {
    .fields = fields,
    .reset = reset,
    .map = map,
    .write = write,
    .peek = peek,
    .ppu_read = ppu_read,
    .ppu_idle = ppu_idle,
};
