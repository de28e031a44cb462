/* The page tables, and the cartridge's chips as a board reaches them. */
#include <string.h>

#include "core/machine/console/invalidate.h"

/* Where nothing drives the PPU's bus, it still holds the low byte of the address. */
#define COUNT4(n) (n), (n) + 1, (n) + 2, (n) + 3
#define COUNT16(n) COUNT4(n), COUNT4((n) + 4), COUNT4((n) + 8), COUNT4((n) + 12)
#define COUNT64(n) COUNT16(n), COUNT16((n) + 16), COUNT16((n) + 32), COUNT16((n) + 48)
#define COUNT256 COUNT64(0), COUNT64(64), COUNT64(128), COUNT64(192)
static const uint8_t PPU_OPEN_BUS[PPU_PAGE] = {COUNT256, COUNT256, COUNT256, COUNT256};

/* A size that is no power of two is made of chips that are, the largest first, and the last one repeats to fill the
 * space. So an address past the end loses its highest line that no chip decodes, until it falls on a chip. */
static inline size_t wrap(const ChipMemory *chip, uint64_t offset) {
    uint64_t last = chip->span - 1;
    offset &= UINT64_MAX >> __builtin_clzll(last);
    while (__builtin_expect(offset > last, 0)) offset ^= 1ULL << (63 - __builtin_clzll(offset ^ last));
    return offset;
}

static bool is_writable(const Slot *slot, Chip chip, Access access) {
    bool rom = chip == CHIP_PRG_ROM || chip == CHIP_CHR_ROM || (chip == CHIP_CHR && slot->header->chr_rom);
    return access == READ_WRITE && !rom;
}

static void map_program(Slot *slot, unsigned address, size_t size, int bank) {
    const ChipMemory *chip = &slot->chips[CHIP_PRG_ROM];
    const Cartridge *cartridge = slot->cartridge;
    for (unsigned at = address; at < address + size; at += CODE_PAGE) {
        size_t offset = wrap(chip, (uint64_t)bank * size + at - address);
        bool flashed = slot->sectors && slot->flashed[offset / FLASH_SECTOR];
        const uint8_t *data = (flashed ? slot->flash : chip->data) + offset;
        slot->cpu_read[at / CPU_PAGE] = data;
        slot->cpu_read[at / CPU_PAGE + 1] = data + CPU_PAGE;
        slot->cpu_write[at / CPU_PAGE] = slot->cpu_write[at / CPU_PAGE + 1] = NULL;
        slot->code[at / CODE_PAGE] =
            !flashed && offset < cartridge->op_count ? (uintptr_t)(cartridge->ops + offset) - at * sizeof(Op) : 0;
    }
    if (address + size == 0x10000 && slot->board->snoops_vector) {
        slot->vector_page = slot->cpu_read[UINT16_MAX / CPU_PAGE];
        slot->cpu_read[UINT16_MAX / CPU_PAGE] = NULL;
    }
}

void map_cpu(Console *c, uint16_t address, size_t size, Chip which, int bank, Access access) {
    Slot *slot = &c->slot;
    if (which == CHIP_PRG_ROM && (address | size) % CODE_PAGE == 0) {
        map_program(slot, address, size, bank);
        return;
    }
    const ChipMemory *chip = &slot->chips[which];
    bool writable = is_writable(slot, which, access);
    for (unsigned at = address; at < address + size; at += CPU_PAGE) {
        uint8_t *data = chip->span ? chip->data + wrap(chip, (uint64_t)bank * size + at - address) : NULL;
        slot->cpu_read[at / CPU_PAGE] = data;
        slot->cpu_write[at / CPU_PAGE] = writable ? data : NULL;
        slot->code[at / CODE_PAGE] = 0;
        /* A trainer is in the copier's RAM, which still answers where the board has none or has switched its own off.
         */
        if (!data && at == TRAINER_ADDRESS && slot->header->trainer)
            slot->cpu_read[at / CPU_PAGE] = slot->chips[CHIP_PRG_RAM].data + TRAINER_ADDRESS - PRG_RAM_ADDRESS;
    }
}

/* The PPU need only be told of the first change in each 4 KiB. It has been told of those below the address `told`. */
static inline void set_ppu_page(Console *c, unsigned page, const uint8_t *read, uint8_t *write, unsigned *told) {
    enum { FIRST_NAMETABLE = 0x2000 / PPU_PAGE, NAMETABLES = 4 };
    Slot *slot = &c->slot;
    unsigned mirror = page - FIRST_NAMETABLE < NAMETABLES ? page + NAMETABLES : page;
    if (slot->ppu_read[page] == read && slot->ppu_write[page] == write &&
        (mirror == page || (slot->ppu_read[mirror] == read && slot->ppu_write[mirror] == write)))
        return;
    if (page * PPU_PAGE >= *told) invalidate_ppu_page(c, page);
    *told = (page * PPU_PAGE | (PPU_A12 - 1)) + 1;
    slot->ppu_read[page] = slot->ppu_read[mirror] = read;
    slot->ppu_write[page] = slot->ppu_write[mirror] = write;
}

void map_ppu(Console *c, uint16_t address, size_t size, Chip which, int bank, Access access) {
    const ChipMemory *chip = &c->slot.chips[which];
    bool writable = is_writable(&c->slot, which, access);
    for (unsigned at = address, told = 0; at < address + size; at += PPU_PAGE) {
        uint8_t *data = chip->span ? chip->data + wrap(chip, (uint64_t)bank * size + at - address) : NULL;
        set_ppu_page(c, at / PPU_PAGE, data ? data : PPU_OPEN_BUS, writable ? data : NULL, &told);
    }
}

void map_nametables(Console *c, Mirroring mirroring) {
    /* The Vs. System has four nametables of its own, which no cartridge can rearrange. */
    if (c->slot.header->system == SYSTEM_VS) mirroring = MIRROR_FOUR_SCREEN;
    for (unsigned table = 0, told = 0; table < 4; table++) {
        uint8_t *data = c->vram + (mirroring >> (12 - 4 * table) & 3) * PPU_PAGE;
        set_ppu_page(c, 0x2000 / PPU_PAGE + table, data, data, &told);
    }
}

void slot_remap(Console *c, void (*before_map)(Console *c)) {
    Slot *slot = &c->slot;
    const RomHeader *header = slot->header;
    ppu_finish_sprites(c);
    slot->remapping = true;
    slot->sound_cycle = c->cpu.cycle;
    slot->watch = slot->board->ppu_read ? WATCH_ALL : WATCH_NOTHING;
    slot->address_watched = false;
    for (unsigned page = 0; page < 0x2000 / CPU_PAGE; page++) slot->cpu_read[page] = slot->cpu_write[page] = c->ram;
    map_cpu(c, 0x4800, KIB(6), CHIP_NONE, 0, READ_ONLY);
    map_cpu(c, 0x6000, KIB(8), CHIP_PRG_RAM, 0, READ_WRITE);
    map_prg(c, 0x8000, KIB(16), 0);
    map_prg(c, 0xC000, KIB(16), -1);
    map_chr(c, 0x0000, KIB(8), 0);
    map_nametables(c, header->alternative_nametables ? MIRROR_FOUR_SCREEN : horizontal_if(!header->vertical));
    if (before_map) before_map(c);
    if (slot->board->map) slot->board->map(c);
    if (c->imitator.habits) habits_map(c);
    slot->remapping = false;
}

Span board_chip(const Console *c, Chip chip) {
    return (Span){c->slot.chips[chip].data, c->slot.chips[chip].size};
}

const uint8_t *board_chip_at(const Console *c, Chip chip, size_t offset) {
    return c->slot.chips[chip].data + wrap(&c->slot.chips[chip], offset);
}

uint8_t board_chip_byte(const Console *c, Chip chip, size_t offset, uint8_t absent) {
    return c->slot.chips[chip].span ? *board_chip_at(c, chip, offset) : absent;
}

uint8_t *board_ram(Console *c, Chip chip) {
    return c->slot.chips[chip].data;
}

uint8_t *board_flash_sector(Console *c, size_t offset) {
    Slot *slot = &c->slot;
    size_t sector = wrap(&slot->chips[CHIP_PRG_ROM], offset) / FLASH_SECTOR, start = sector * FLASH_SECTOR;
    if (!slot->flashed[sector]) memcpy(slot->flash + start, slot->chips[CHIP_PRG_ROM].data + start, FLASH_SECTOR);
    slot->flashed[sector] = true;
    return slot->flash + start;
}

void board_flash_discard(Console *c) {
    memset(c->slot.flashed, 0, c->slot.sectors);
}

const uint8_t *board_prg_at(const Console *c, size_t offset) {
    const Slot *slot = &c->slot;
    offset = wrap(&slot->chips[CHIP_PRG_ROM], offset);
    bool flashed = slot->sectors && slot->flashed[offset / FLASH_SECTOR];
    return (flashed ? slot->flash : slot->chips[CHIP_PRG_ROM].data) + offset;
}

uint8_t board_conflict(const Console *c, uint16_t address) {
    enum { SUBMAPPER_CONFLICTS = 2 };
    if (has_quirk(c, QUIRK_NO_BUS_CONFLICTS) && c->slot.header->submapper != SUBMAPPER_CONFLICTS) return 0xFF;
    const uint8_t *page = c->slot.cpu_read[address / CPU_PAGE];
    return page ? page[address % CPU_PAGE] : 0xFF;
}
