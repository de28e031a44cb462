/* Mapper 246, the G0151-1 of Fengshenbang: four PRG and four CHR banks at $6000, and 2 KiB of RAM at $6800. */
#include "core/machine/boards/parts/registers.h"

enum { LAST_PRG = 3, FIRST_CHR = 4, PRG_A17 = 0x10 };

/* Reads of the vectors force PRG A17 high. Where that matters, `peek` answers for their page. */
static void map(Console *c) {
    const uint8_t *r = registers(c);
    unmap_prg_ram(c);
    map_cpu(c, 0x6800, KIB(2), CHIP_PRG_RAM, 0, READ_WRITE);
    for (unsigned i = 0; i < 4; i++) {
        map_prg(c, 0x8000 + i * 0x2000, KIB(8), r[i] & 0x3F);
        map_chr(c, i * 0x800, KIB(2), r[FIRST_CHR + i]);
    }
    if (!(r[LAST_PRG] & PRG_A17)) unmap_cpu(c, 0xF800, KIB(2));
}

static void power(Console *c) {
    register_set(c, LAST_PRG, 0xFF);
}

static void write(Console *c, uint16_t address, uint8_t value) {
    if ((address & 0xFFE0) == 0x6000 && register_set(c, address & 7, value)) map(c);
}

static uint8_t peek(const Console *c, uint16_t address, uint8_t bus) {
    if (address < 0xF800) return bus;
    unsigned bank = (registers(c)[LAST_PRG] & 0x3F) | ((address & 0xFFE4) == 0xFFE4 ? PRG_A17 : 0);
    return *board_prg_at(c, bank * KIB(8) + address % KIB(8));
}

const Board board_g0151 = {.fields = register_fields, .power = power, .map = map, .write = write, .peek = peek};
