/* Mapper 167, Subor's educational computers. Each bit of the bank number is written twice, and the two are XORed. */
#include "core/machine/boards/parts/registers.h"

enum { UNROM, REVERSED_UNROM };

static void map(Console *c) {
    const uint8_t *r = registers(c);
    int bank = ((r[0] ^ r[1]) & 0x10) << 1 | ((r[2] ^ r[3]) & 0x1F), low = bank | 1, high = bank & ~1;
    unsigned mode = r[1] >> 2 & 3;
    if (mode <= REVERSED_UNROM) {
        low = mode == UNROM ? bank : 0x1F;
        high = mode == UNROM ? 0x20 : bank;
    }
    map_prg(c, 0x8000, KIB(16), low);
    map_prg(c, 0xC000, KIB(16), high);
    map_nametables(c, horizontal_if(r[0] & 1));
}

static void write(Console *c, uint16_t address, uint8_t value) {
    if (address >= 0x8000 && register_set(c, address >> 13 & 3, value)) map(c);
}

const Board board_subor = {.fields = register_fields, .map = map, .write = write};
