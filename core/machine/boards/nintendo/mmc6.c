/* Mapper 4, submapper 1: the MMC6, an MMC3 with 1 KiB of RAM inside. Each half has its own read and write enables. */
#include "core/machine/boards/nintendo/mmc3.h"
#include "core/machine/boards/parts/banks.h"

enum { RAM_ON = 0x20, CAN_WRITE = 1, CAN_READ = 2, EITHER_READABLE = 0xA0 };

static unsigned rights(const Mmc3 *m, uint16_t address) {
    return m->protect >> (address & 0x200 ? 6 : 4) & 3;
}

static bool is_ram(uint16_t address) {
    return (address & 0xF000) == 0x7000;
}

static void power(Console *c) {
    mmc3_power(c);
    BOARD_STATE(Mmc3, c)->protect = 0;
}

static void map(Console *c) {
    unmap_prg_ram(c);
    mmc3_map_prg_rom(c);
    mmc3_map_patterns(c);
    mmc3_map_nametables(c);
}

static void write(Console *c, uint16_t address, uint8_t value) {
    Mmc3 *m = BOARD_STATE(Mmc3, c);
    if (is_ram(address) && rights(m, address) == (CAN_READ | CAN_WRITE)) prg_ram_store(c, address & 0x3FF, value);
    if (mmc3_store(c, address, value)) map(c);
    if (!(m->select & RAM_ON)) m->protect = 0;
}

static uint8_t peek(const Console *c, uint16_t address, uint8_t bus) {
    const Mmc3 *m = BOARD_STATE(const Mmc3, c);
    if (!is_ram(address) || !(m->protect & EITHER_READABLE)) return bus;
    return rights(m, address) & CAN_READ ? prg_ram_load(c, address & 0x3FF, bus) : 0;
}

const Board board_mmc6 = {
    .fields = mmc3_fields,
    .power = power,
    .map = map,
    .write = write,
    .peek = peek,
    .a12_rise = mmc3_rise_sharp,
    .a12_rises = mmc3_rises,
    .rises_to_irq = mmc3_rises_to_irq,
};
