/* Mapper 178, Waixing's FS305 and its likes: four registers at $4800. Submapper 1 has an infrared sensor, which here
 * never sees anything. */
#include "core/machine/boards/parts/registers.h"

enum { MODE, PRG_LOW, PRG_HIGH, RAM_BANK };
enum { NROM_256, UNROM, NROM_128, UNROM_WITH_A14 };
enum { SUBMAPPER_INFRARED = 1 };

static void map(Console *c) {
    const uint8_t *r = registers(c);
    int bank = r[PRG_HIGH] << 3 | (r[PRG_LOW] & 7);
    unsigned mode = r[MODE] >> 1 & 3;
    map_cpu(c, 0x6000, KIB(8), CHIP_PRG_RAM, r[RAM_BANK], READ_WRITE);
    map_prg_nrom(c, bank, mode == NROM_256);
    if (mode == UNROM || mode == UNROM_WITH_A14) map_prg(c, 0xC000, KIB(16), bank | (mode == UNROM ? 7 : 6));
    map_nametables(c, horizontal_if(r[MODE] & 1));
}

static void write(Console *c, uint16_t address, uint8_t value) {
    if ((address & 0xF800) == 0x4800 && register_set(c, address & 3, value)) map(c);
}

static uint8_t peek(const Console *c, uint16_t address, uint8_t bus) {
    return (address & 0xF000) == 0x5000 && board_header(c)->submapper == SUBMAPPER_INFRARED ? bus & ~1 : bus;
}

const Board board_fs305 = {
    .fields = register_fields, .reset = registers_clear, .map = map, .write = write, .peek = peek};
