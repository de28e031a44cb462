/* Sachen's two chips with eight registers of three bits, chosen at $4100 and written at $4101. */
#include "core/machine/boards/parts/banks.h"

typedef struct {
    uint8_t select, registers[8];
} Sachen;

static const Field fields[] = {FIELD("select", Sachen, select, 7), FIELD_ARRAY("registers", Sachen, registers, 7), {0}};

enum { CHR_HIGH = 4, PRG, CHR_LOW, MODE };

static bool store(Console *c, uint16_t address, uint8_t value) {
    Sachen *s = BOARD_STATE(Sachen, c);
    if ((address & 0xC101) == 0x4100) s->select = value & 7;
    if ((address & 0xC101) != 0x4101) return false;
    s->registers[s->select] = value & 7;
    return true;
}

/* The 8259 has four CHR banks of 2 KiB. Mappers 141 and 139 move their lines up by one and by two, and give the ROM
 * the PPU's own lines below them. CHR RAM is not banked. */
static void map_8259(Console *c) {
    enum { SIMPLE = 1 };
    static const Mirroring MIRRORINGS[] = {MIRROR_VERTICAL, MIRROR_HORIZONTAL, 0x0111, MIRROR_SINGLE_LOW};
    const uint8_t *r = BOARD_STATE(Sachen, c)->registers;
    const RomHeader *header = board_header(c);
    unsigned shift = header->mapper == 138 ? 0 : header->mapper == 141 ? 1 : 2;
    bool simple = r[MODE] & SIMPLE;
    unmap_prg_ram(c);
    map_prg(c, 0x8000, KIB(32), r[PRG]);
    for (unsigned i = 0; i < 4 && header->chr_rom; i++)
        map_chr(c, i * 0x800, KIB(2), (r[CHR_HIGH] << 3 | r[simple ? 0 : i]) << shift | i % (1 << shift));
    map_nametables(c, MIRRORINGS[simple ? 0 : r[MODE] >> 1]);
}

static void write_8259(Console *c, uint16_t address, uint8_t value) {
    if (store(c, address, value)) map_8259(c);
}

const Board board_sachen8259 = {.fields = fields, .map = map_8259, .write = write_8259};

/* The chip marked 74LS374N, on the SA-015 (mapper 150) and the SA-020A (243), can be read back. */
static void map_sa015(Console *c) {
    static const Mirroring MIRRORINGS[] = {0x0001, MIRROR_HORIZONTAL, MIRROR_VERTICAL, MIRROR_SINGLE_HIGH};
    const uint8_t *r = BOARD_STATE(Sachen, c)->registers;
    unsigned low = r[CHR_LOW] & 3, high = r[CHR_HIGH] & 1;
    unmap_prg_ram(c);
    map_prg(c, 0x8000, KIB(32), r[PRG] & 3);
    map_chr(c, 0x0000, KIB(8), board_header(c)->mapper == 150 ? high << 2 | low : low << 2 | high << 1 | (r[2] & 1));
    map_nametables(c, MIRRORINGS[r[MODE] >> 1]);
}

/* A solder pad can tie the chip's D2 high. */
static unsigned tied_lines(const Console *c) {
    return board_header(c)->mapper == 150 && board_dip_switches(c) & 1 ? 4 : 0;
}

static void write_sa015(Console *c, uint16_t address, uint8_t value) {
    if (store(c, address, value | tied_lines(c))) map_sa015(c);
}

static uint8_t peek_sa015(const Console *c, uint16_t address, uint8_t bus) {
    const Sachen *s = BOARD_STATE(const Sachen, c);
    return (address & 0xC101) == 0x4101 ? spliced(bus, s->registers[s->select], 7 & ~tied_lines(c)) : bus;
}

const Board board_sa015 = {.fields = fields, .map = map_sa015, .write = write_sa015, .peek = peek_sa015};
