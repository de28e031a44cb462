/* Mapper 111 with CHR ROM: the number's older meaning, an MMC1 whose registers take whole bytes and reach 256 KiB of
 * CHR. */
#include "core/machine/boards/board.h"

typedef struct {
    uint8_t registers[4];
} ParallelMmc1;

static const Field fields[] = {FIELD_ARRAY("registers", ParallelMmc1, registers, ANY), {0}};

enum { CONTROL, CHR_LOW, CHR_HIGH, PRG };
enum { PRG_FIX_LAST = 0x04, PRG_16K = 0x08, CHR_4K = 0x10 };

static void map(Console *c) {
    const uint8_t *r = BOARD_STATE(ParallelMmc1, c)->registers;
    int bank = r[PRG] & 15;
    if (r[CONTROL] & PRG_16K) {
        map_prg(c, 0x8000, KIB(16), r[CONTROL] & PRG_FIX_LAST ? bank : 0);
        map_prg(c, 0xC000, KIB(16), r[CONTROL] & PRG_FIX_LAST ? 15 : bank);
    } else {
        map_prg(c, 0x8000, KIB(32), bank >> 1);
    }
    map_chr(c, 0x0000, KIB(4), r[CONTROL] & CHR_4K ? r[CHR_LOW] : r[CHR_LOW] & ~1);
    map_chr(c, 0x1000, KIB(4), r[CONTROL] & CHR_4K ? r[CHR_HIGH] : r[CHR_LOW] | 1);
    map_nametables(c, mirroring_code(r[CONTROL] ^ 2));
}

static void power(Console *c) {
    BOARD_STATE(ParallelMmc1, c)->registers[CONTROL] = PRG_16K | PRG_FIX_LAST;
}

static void write(Console *c, uint16_t address, uint8_t value) {
    if (address < 0x8000) return;
    BOARD_STATE(ParallelMmc1, c)->registers[address >> 13 & 3] = value;
    map(c);
}

const Board board_parallel_mmc1 = {.fields = fields, .power = power, .map = map, .write = write};
