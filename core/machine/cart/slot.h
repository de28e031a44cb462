/* The cartridge as one console sees it: its chips, the page tables that the board sets, and the board's hooks. */
#pragma once

#include "core/machine/cart/image.h"

enum { CPU_PAGE = 2048, PPU_PAGE = 1024, FLASH_SECTOR = 4096, CHIPS = CHIP_EXTRA + 1 };
enum { PRG_RAM_ADDRESS = 0x6000, TRAINER_ADDRESS = 0x7000 };

typedef struct {
    uint8_t *data;
    size_t size;
    size_t span; /* the size, rounded up to whole pages */
} ChipMemory;

/* Which of the PPU's reads the board's ppu_read is called for. */
typedef enum { WATCH_NOTHING, WATCH_TILES, WATCH_ALL } Watch;

typedef struct {
    const uint8_t *cpu_read[0x10000 / CPU_PAGE]; /* NULL where a device answers, or nothing does */
    uint8_t *cpu_write[0x10000 / CPU_PAGE];
    uintptr_t code[0x10000 / CODE_PAGE]; /* where address 0's Op would be, by this page's; 0 without decoded ROM */
    const uint8_t *ppu_read[0x4000 / PPU_PAGE]; /* never NULL */
    uint8_t *ppu_write[0x4000 / PPU_PAGE];

    /* On a board that snoops the NMI vector, the last page is here and not in cpu_read, so that its reads are seen. */
    const uint8_t *vector_page;

    const Cartridge *cartridge;
    const RomHeader *header;
    const Board *board;
    ChipMemory chips[CHIPS];

    /* All of the cartridge's RAM in one block, which ends with `flashed`: a byte for each sector of a flash ROM, set
     * where `flash` holds a changed copy. */
    uint8_t *ram, *flashed, *flash;
    size_t ram_size, sectors;
    uint64_t sound_cycle; /* the board's sound chips have run the cycles before this one */
    Watch watch;
    uint8_t watched_tiles[2]; /* by pattern table */
    bool address_watched;     /* see board_watch_address */
    bool remapping;           /* the tables are being rebuilt, so there is nothing for the PPU to catch up with */
} Slot;

/* The memory that an address lies in, whether or not its reads are snooped; or NULL. */
static inline const uint8_t *slot_page(const Slot *slot, uint16_t address) {
    const uint8_t *page = slot->cpu_read[address / CPU_PAGE];
    return page || address < 0x10000 - CPU_PAGE ? page : slot->vector_page;
}

/* Whether an address that has no memory goes to the board's hooks. */
static inline bool slot_decodes(const Slot *slot, uint16_t address) {
    return address >= 0x4020 || (address >= 0x4018 && slot->board->low_registers);
}

/* slot.c */
bool slot_open(Console *c, const Cartridge *cartridge);
void slot_close(Slot *slot);
void slot_copy(Slot *to, const Slot *from);

/* Clears the RAM that has no battery, and starts the board. */
void slot_power(Console *c);

uint8_t slot_read(Console *c, uint16_t address);
void slot_write(Console *c, uint16_t address, uint8_t value);
void slot_snoop(Console *c, uint16_t address, uint8_t value);

/* Tells the board of the cycles before `cycle`. */
void slot_count_cycles(Console *c, uint64_t cycle);

/* Brings the board to the end of the cycle in progress, and returns its deadline. */
uint64_t slot_run(Console *c);

/* banks.c: sets every page table, from the defaults and then by the board's `map`. */
void slot_remap(Console *c, void (*before_map)(Console *c));
