/* Mapper 4, the MMC3 on the TxROM boards. */
#include "core/machine/boards/nintendo/mmc3.h"

#include "core/machine/boards/parts/banks.h"

const Field mmc3_fields[] = {MMC3_FIELDS, {0}};

enum { SWAP_PRG = 0x40, SWAP_CHR = 0x80, RAM_READ_ONLY = 0x40, RAM_ENABLE = 0x80 };
enum { SUBMAPPER_SOLDERED = 2 };

/* The chip starts at random. These values show the start of each ROM in order, which careless programs expect. */
void mmc3_power(Console *c) {
    *BOARD_STATE(Mmc3, c) = (Mmc3){.banks = {0, 2, 4, 5, 6, 7, 0, 1}, .protect = RAM_ENABLE};
}

void mmc3_map_prg_rom(Console *c) {
    const Mmc3 *m = BOARD_STATE(Mmc3, c);
    map_prg(c, m->select & SWAP_PRG ? 0xC000 : 0x8000, KIB(8), m->banks[6]);
    map_prg(c, 0xA000, KIB(8), m->banks[7]);
    map_prg(c, m->select & SWAP_PRG ? 0x8000 : 0xC000, KIB(8), -2);
    map_prg(c, 0xE000, KIB(8), -1);
}

/* An old header with the battery bit may be an MMC6's, whose games give $A001 another meaning: leave the RAM on. */
static uint8_t ram_protection(const Console *c) {
    const RomHeader *header = board_header(c);
    bool perhaps_mmc6 = header->format != FORMAT_NES2 && header->battery;
    return perhaps_mmc6 ? RAM_ENABLE : BOARD_STATE(const Mmc3, c)->protect;
}

bool mmc3_ram_enabled(const Console *c) {
    return ram_protection(c) & RAM_ENABLE;
}

bool mmc3_ram_writable(const Console *c) {
    return (ram_protection(c) & (RAM_ENABLE | RAM_READ_ONLY)) == RAM_ENABLE;
}

void mmc3_map_prg_ram(Console *c) {
    map_prg_ram(c, mmc3_ram_enabled(c), mmc3_ram_writable(c) ? READ_WRITE : READ_ONLY);
}

static void map_chr_register(Console *c, const Mmc3 *m, unsigned index) {
    unsigned swap = m->select & SWAP_CHR ? 0x1000 : 0;
    if (index < 2)
        map_chr(c, index * 0x800 ^ swap, KIB(2), m->banks[index] >> 1);
    else
        map_chr(c, (index + 2) * 0x400 ^ swap, KIB(1), m->banks[index]);
}

void mmc3_map_patterns(Console *c) {
    for (unsigned index = 0; index < 6; index++) map_chr_register(c, BOARD_STATE(Mmc3, c), index);
}

void mmc3_map_nametables(Console *c) {
    const RomHeader *header = board_header(c);
    if (header->alternative_nametables || (header->mapper == 4 && header->submapper == SUBMAPPER_SOLDERED)) return;
    map_nametables(c, horizontal_if(BOARD_STATE(Mmc3, c)->mirroring));
}

void mmc3_map(Console *c) {
    mmc3_map_prg_rom(c);
    mmc3_map_prg_ram(c);
    mmc3_map_patterns(c);
    mmc3_map_nametables(c);
}

/* Returns the bits that changed. */
static uint8_t replace(uint8_t *reg, uint8_t value) {
    uint8_t changed = *reg ^ value;
    *reg = value;
    return changed;
}

bool mmc3_store(Console *c, uint16_t address, uint8_t value) {
    Mmc3 *m = BOARD_STATE(Mmc3, c);
    if (address >= 0xC000) line_counter_write(c, &m->irq, (address >> 12 & 2) | (address & 1), value);
    switch (address & 0xE001) {
    case 0x8000: return replace(&m->select, value) & (SWAP_PRG | SWAP_CHR);
    case 0x8001: return replace(&m->banks[m->select & 7], value);
    case 0xA000: return replace(&m->mirroring, value & 1);
    case 0xA001: return replace(&m->protect, value);
    default: return false;
    }
}

/* Games switch banks dozens of times in a frame, so this maps only what the write has changed. */
void mmc3_write(Console *c, uint16_t address, uint8_t value) {
    if (!mmc3_store(c, address, value)) return;
    const Mmc3 *m = BOARD_STATE(Mmc3, c);
    unsigned index = m->select & 7;
    switch (address & 0xE001) {
    case 0x8000: mmc3_map_prg_rom(c), mmc3_map_patterns(c); break;
    case 0xA000: mmc3_map_nametables(c); break;
    case 0xA001: mmc3_map_prg_ram(c); break;
    default:
        if (index < 6)
            map_chr_register(c, m, index);
        else
            map_prg(c, index == 7 ? 0xA000 : m->select & SWAP_PRG ? 0xC000 : 0x8000, KIB(8), value);
    }
}

void mmc3_rise_sharp(Console *c) {
    if (line_counter_clock(&BOARD_STATE(Mmc3, c)->irq)) board_set_irq(c, true);
}

void mmc3_rise_nec(Console *c) {
    LineCounter *irq = &BOARD_STATE(Mmc3, c)->irq;
    bool armed = irq->count || irq->reload;
    if (line_counter_clock(irq) && armed) board_set_irq(c, true);
}

void mmc3_rises(Console *c, unsigned count) {
    line_counter_skip(&BOARD_STATE(Mmc3, c)->irq, count);
}

uint64_t mmc3_rises_to_irq(const Console *c) {
    return line_counter_clocks_to_irq(&BOARD_STATE(const Mmc3, c)->irq);
}

const Board board_mmc3 = {
    .fields = mmc3_fields,
    .power = mmc3_power,
    .map = mmc3_map,
    .write = mmc3_write,
    .a12_rise = mmc3_rise_sharp,
    .a12_rises = mmc3_rises,
    .rises_to_irq = mmc3_rises_to_irq,
};

const Board board_mmc3a = {
    .fields = mmc3_fields,
    .power = mmc3_power,
    .map = mmc3_map,
    .write = mmc3_write,
    .a12_rise = mmc3_rise_nec,
    .a12_rises = mmc3_rises,
    .rises_to_irq = mmc3_rises_to_irq,
};
