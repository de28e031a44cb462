/* Mappers 16, 153, 157 and 159: Bandai's FCG chips and the LZ93D50.
 *
 * The FCG-1 and FCG-2 (16, submapper 4) answer at $6000 and have no IRQ latch. The LZ93D50 answers at $8000 and saves
 * to a 24C02 (16, submapper 5), to an X24C01 (159) or to ordinary PRG RAM (153). Submapper 0 is both chips at once.
 *
 * The Datach (157) is an LZ93D50 with a 24C02 that all its games share. A game may bring an X24C01 too, which is the
 * PRG RAM, and whose clock is a CHR line. No card ever passes its barcode reader. */
#include "core/machine/boards/parts/banks.h"
#include "core/machine/boards/parts/cycle_counter.h"
#include "core/machine/boards/parts/eeprom.h"

typedef struct {
    uint16_t count, latch;
    bool counting;
    uint8_t chr[8], prg, mirroring, port;
    bool outer_bank;
    Eeprom eeprom, datach_eeprom;
} Fcg;

#define FCG_FIELDS                                                                                            \
    FIELD("count", Fcg, count, ANY), FIELD("latch", Fcg, latch, ANY), FIELD("counting", Fcg, counting, 1),    \
        FIELD_ARRAY("chr", Fcg, chr, ANY), FIELD("prg", Fcg, prg, 15), FIELD("mirroring", Fcg, mirroring, 3), \
        FIELD("port", Fcg, port, ANY), FIELD("outer_bank", Fcg, outer_bank, 1), EEPROM_FIELDS(Fcg, eeprom)

static const Field fields[] = {FCG_FIELDS, {0}};
static const Field datach_fields[] = {FCG_FIELDS, EEPROM_FIELDS(Fcg, datach_eeprom), {0}};

enum { PORT_CLOCK = 0x20, PORT_DATA = 0x40, PORT_RELEASE = 0x80, DATA_IN = 0x10, BARCODE_IN = 0x08 };
enum { DATACH_GAME_CLOCK = 0x08 };

/* The deprecated submappers 1, 2 and 3 stand for mappers 159, 157 and 153. */
typedef enum { EITHER_CHIP, WITH_X24C01, DATACH, WITH_RAM, FCG_ONLY, WITH_24C02 } Kind;

static Kind kind(const Console *c) {
    const RomHeader *header = board_header(c);
    switch (header->mapper) {
    case 153: return WITH_RAM;
    case 157: return DATACH;
    case 159: return WITH_X24C01;
    default: return header->submapper <= WITH_24C02 ? header->submapper : EITHER_CHIP;
    }
}

static bool has_eeprom(const Console *c) {
    return kind(c) != WITH_RAM && kind(c) != FCG_ONLY && board_chip(c, CHIP_PRG_RAM).size;
}

/* With PRG RAM the clock line enables it, and the lowest CHR line chooses a half of the PRG ROM. */
static void map(Console *c) {
    const Fcg *f = BOARD_STATE(Fcg, c);
    bool with_ram = kind(c) == WITH_RAM;
    map_prg_ram(c, with_ram && (f->port & PORT_CLOCK), READ_WRITE);
    map_prg(c, 0x8000, KIB(16), (with_ram && f->outer_bank ? 16 : 0) | f->prg);
    if (with_ram) map_prg(c, 0xC000, KIB(16), f->outer_bank ? 31 : 15);
    if (!with_ram && board_header(c)->chr_rom) map_chr_pages(c, f->chr);
    map_nametables(c, mirroring_code(f->mirroring));
}

static void drive_eeprom(Console *c, Fcg *f, bool clock) {
    if (!has_eeprom(c)) return;
    EepromModel model = kind(c) == WITH_X24C01 || kind(c) == DATACH ? EEPROM_X24C01 : EEPROM_24C02;
    eeprom_drive(c, &f->eeprom, (EepromKind){model, CHIP_PRG_RAM}, clock, f->port & (PORT_DATA | PORT_RELEASE));
}

static void write_port(Console *c, Fcg *f, uint8_t value) {
    f->port = value;
    if (kind(c) == WITH_RAM) map(c);
    drive_eeprom(c, f, kind(c) == DATACH ? f->eeprom.clock : value & PORT_CLOCK);
    if (kind(c) != DATACH) return;
    eeprom_drive(c, &f->datach_eeprom, (EepromKind){EEPROM_24C02, CHIP_EXTRA}, value & PORT_CLOCK,
                 value & (PORT_DATA | PORT_RELEASE));
}

static void write(Console *c, uint16_t address, uint8_t value) {
    bool lz93d50 = address >= 0x8000;
    if (address < 0x6000 || (lz93d50 ? kind(c) == FCG_ONLY : kind(c) != FCG_ONLY && kind(c) != EITHER_CHIP)) return;
    Fcg *f = BOARD_STATE(Fcg, c);
    unsigned index = address & 15;
    if (index < 8) {
        f->chr[index] = value;
        if (index < 4) f->outer_bank = value & 1;
        if (index < 4 && kind(c) == DATACH) drive_eeprom(c, f, value & DATACH_GAME_CLOCK);
    }
    if (index == 0x8) f->prg = value & 15;
    if (index == 0x9) f->mirroring = value & 3;
    if (index <= 0x9) map(c);
    if (index == 0xA) {
        f->counting = value & 1;
        if (lz93d50) f->count = f->latch;
        board_set_irq(c, false);
    }
    if (index == 0xB || index == 0xC) {
        uint16_t *target = lz93d50 ? &f->latch : &f->count;
        *target = with_bits(*target, 0xFF, index == 0xC ? 8 : 0, value);
    }
    if (index == 0xD && lz93d50) write_port(c, f, value);
}

static uint8_t peek(const Console *c, uint16_t address, uint8_t bus) {
    if ((address & 0xE000) != 0x6000 || !has_eeprom(c)) return bus;
    return (bus & ~DATA_IN) | (eeprom_data(&BOARD_STATE(const Fcg, c)->eeprom) ? DATA_IN : 0);
}

static uint8_t peek_datach(const Console *c, uint16_t address, uint8_t bus) {
    if ((address & 0xE000) != 0x6000) return bus;
    const Fcg *f = BOARD_STATE(const Fcg, c);
    return (bus & ~(DATA_IN | BARCODE_IN)) | (eeprom_data(&f->datach_eeprom) && !f->eeprom.pulls_low ? DATA_IN : 0);
}

/* The IRQ comes from a cycle that begins with the count at zero. */
static void run(Console *c, uint32_t cycles) {
    Fcg *f = BOARD_STATE(Fcg, c);
    if (f->counting && count_down(&f->count, 0xFFFF, cycles)) board_set_irq(c, true);
}

static uint64_t cycles_to_irq(const Console *c) {
    const Fcg *f = BOARD_STATE(const Fcg, c);
    return f->counting ? f->count + 1U : NEVER;
}

const Board board_fcg = {
    .fields = fields,
    .map = map,
    .write = write,
    .peek = peek,
    .run = run,
    .cycles_to_irq = cycles_to_irq,
};

const Board board_datach = {
    .fields = datach_fields,
    .extra_ram = 256,
    .extra_lasts = true,
    .saves = SAVES_NVRAM_AND_EXTRA,
    .map = map,
    .write = write,
    .peek = peek_datach,
    .run = run,
    .cycles_to_irq = cycles_to_irq,
};
