/* Mapper 206, the Namco 108 and its copies (DxROM, MIMIC-1): the MMC3's bank registers and nothing else.
 *
 * Three boards rewire its CHR lines. Mapper 76 makes the four 1 KiB banks twice as large and drops the other two.
 * Mapper 88 gives each pattern table its own 64 KiB. Mapper 95 chooses the nametables with the top line. */
#include "core/machine/boards/namco/namco108.h"

static const Field fields[] = {NAMCO108_FIELDS, {0}};

enum { FIRST_PRG_BANK = 6, TOP_CHR_LINE = 0x20, SECOND_64K = 0x40, SUBMAPPER_FIXED_PRG = 1 };

static void map_prg_rom(Console *c, const Namco108 *n) {
    if (board_header(c)->submapper != SUBMAPPER_FIXED_PRG) map_prg_pages(c, n->banks[6] & 15, n->banks[7] & 15, -2);
}

static void map_video(Console *c, const Namco108 *n) {
    unsigned mapper = board_header(c)->mapper;
    if (mapper == 76) {
        for (unsigned i = 0; i < 4; i++) map_chr(c, i * 0x800, KIB(2), n->banks[i + 2]);
        return;
    }
    uint8_t chr[6];
    for (unsigned i = 0; i < 6; i++)
        chr[i] = n->banks[i] | ((mapper == 88 || mapper == 154) && i >= 2 ? SECOND_64K : 0);
    map_chr_mixed(c, chr, 0x0000);
    if (mapper == 95) map_nametable_rows(c, chr[0] & TOP_CHR_LINE, chr[1] & TOP_CHR_LINE);
}

void namco108_map(Console *c) {
    map_prg_rom(c, BOARD_STATE(Namco108, c));
    map_video(c, BOARD_STATE(Namco108, c));
}

void namco108_power(Console *c) {
    *BOARD_STATE(Namco108, c) = (Namco108){.banks = {0, 2, 4, 5, 6, 7, 0, 1}};
}

void namco108_write(Console *c, uint16_t address, uint8_t value) {
    Namco108 *n = BOARD_STATE(Namco108, c);
    if ((address & 0xE001) == 0x8000) n->select = value & 7;
    if ((address & 0xE001) != 0x8001 || n->banks[n->select] == (value & 63)) return;
    n->banks[n->select] = value & 63;
    if (n->select >= FIRST_PRG_BANK)
        map_prg_rom(c, n);
    else
        map_video(c, n);
}

const Board board_namco108 = {.fields = fields, .power = namco108_power, .map = namco108_map, .write = namco108_write};

/* Mapper 154 is mapper 88 with a latch beside the chip: bit 6 of any write to ROM chooses the one nametable. */
typedef struct {
    Namco108 chip;
    bool high_screen;
} Namco3453;

static const Field fields_3453[] = {NAMCO108_FIELDS, FIELD("high_screen", Namco3453, high_screen, 1), {0}};

static void map_3453(Console *c) {
    namco108_map(c);
    map_nametables(c, single_screen(BOARD_STATE(Namco3453, c)->high_screen));
}

static void write_3453(Console *c, uint16_t address, uint8_t value) {
    if (address < 0x8000) return;
    BOARD_STATE(Namco3453, c)->high_screen = value & 0x40;
    map_nametables(c, single_screen(value & 0x40));
    namco108_write(c, address, value);
}

const Board board_namco3453 = {.fields = fields_3453, .power = namco108_power, .map = map_3453, .write = write_3453};
