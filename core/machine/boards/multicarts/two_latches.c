/* Multicarts with two latches, which Reset clears. In the comments, P is the 16 KiB PRG bank, C the 8 KiB CHR bank,
 * S the size of the game and M the mirroring. */
#include "core/machine/boards/parts/address_latch.h"
#include "core/machine/boards/parts/registers.h"

/* Mapper 57, GK: NH.. ..cc at $8000 and PPPS MCCC at $8800. H is the top CHR bit. Unless N is set, c replaces the low
 * two, for CNROM games. */
static void map_gk(Console *c) {
    const uint8_t *r = registers(c);
    map_prg_nrom(c, r[1] >> 5, r[1] & 0x10);
    map_chr(c, 0x0000, KIB(8), (r[0] >> 3 & 8) | spliced(r[1] & 7, r[0], r[0] & 0x80 ? 0 : 3));
    map_nametables(c, horizontal_if(r[1] & 8));
}

static void write_gk(Console *c, uint16_t address, uint8_t value) {
    if (address >= 0x8000 && register_set(c, address >> 11 & 1, value)) map_gk(c);
}

const Board board_gk = {.fields = register_fields, .reset = registers_clear, .map = map_gk, .write = write_gk};

/* Mapper 226, 76-in-1: PMSP PPPP at $8000, and .... ..WP at $8001, where W protects CHR RAM. */
static void map_76_in_1(Console *c) {
    const uint8_t *r = registers(c);
    map_prg_nrom(c, (r[1] & 1) << 6 | (r[0] >> 2 & 0x20) | (r[0] & 0x1F), !(r[0] & 0x20));
    map_chr_protected(c, r[1] & 2);
    map_nametables(c, horizontal_if(!(r[0] & 0x40)));
}

static void write_76_in_1(Console *c, uint16_t address, uint8_t value) {
    if (address >= 0x8000 && register_set(c, address & 1, value)) map_76_in_1(c);
}

const Board board_76_in_1 = {
    .fields = register_fields, .reset = registers_clear, .map = map_76_in_1, .write = write_76_in_1};

/* Mapper 236, Realtec's 8031, latches the address: ..M. CCCC at $8000 and ..SS PPPP at $C000. With CHR RAM, C is the
 * block of 128 KiB of PRG ROM. */
enum { UNROM, UNROM_WITH_PADS, NROM_256, NROM_128 };

static unsigned bank_8031(const Console *c, unsigned half) {
    const uint8_t *r = registers(c);
    unsigned mode = r[1] >> 4 & 3, bank = board_header(c)->chr_rom ? r[1] & 15 : (r[0] & 7) << 3 | (r[1] & 7);
    if (mode == NROM_256) return spliced(bank, half, 1);
    return half && mode != NROM_128 ? bank | 7 : bank;
}

static void map_8031(Console *c) {
    const uint8_t *r = registers(c);
    for (unsigned half = 0; half < 2; half++) map_prg(c, 0x8000 + half * 0x4000, KIB(16), bank_8031(c, half));
    if ((r[1] >> 4 & 3) == UNROM_WITH_PADS) unmap_cpu(c, 0x8000, KIB(32));
    if (board_header(c)->chr_rom) map_chr(c, 0x0000, KIB(8), r[0] & 15);
    map_nametables(c, horizontal_if(r[0] & 0x20));
}

static void write_8031(Console *c, uint16_t address, uint8_t value) {
    (void)value;
    if (address >= 0x8000 && register_set(c, address >> 14 & 1, address)) map_8031(c);
}

static uint8_t peek_8031(const Console *c, uint16_t address, uint8_t bus) {
    return address >= 0x8000 ? prg_byte_at_pads(c, bank_8031(c, address >> 14 & 1), address, 0x0F) : bus;
}

const Board board_realtec8031 = {
    .fields = register_fields, .reset = registers_clear, .map = map_8031, .write = write_8031, .peek = peek_8031};
