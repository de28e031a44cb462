/* Mapper 31: the eight 4 KiB banks of the NSF format, on a cartridge. */
#include "core/machine/boards/board.h"

typedef struct {
    uint8_t banks[8];
} Nsf;

static const Field fields[] = {FIELD_ARRAY("banks", Nsf, banks, ANY), {0}};

static void map(Console *c) {
    for (unsigned i = 0; i < 8; i++) map_prg(c, 0x8000 + i * 0x1000, KIB(4), BOARD_STATE(Nsf, c)->banks[i]);
}

static void power(Console *c) {
    BOARD_STATE(Nsf, c)->banks[7] = 0xFF;
}

static void write(Console *c, uint16_t address, uint8_t value) {
    if (address >> 12 != 0x5) return;
    BOARD_STATE(Nsf, c)->banks[address & 7] = value;
    map_prg(c, 0x8000 + (address & 7) * 0x1000, KIB(4), value);
}

const Board board_nsf = {.fields = fields, .power = power, .map = map, .write = write};
