/* What a cartridge board is, and what it may ask of the console.
 *
 * A board keeps its registers in a struct of its own, without pointers, which BOARD_STATE gives it. `map` turns the
 * registers into banks; everything else is optional, and a board pays only for the hooks that it fills in.
 *
 * Before `power` the registers are zero and the console has set these banks, which stand unless `map` changes them:
 * PRG RAM at $6000 if there is any, the first 16 KiB of PRG ROM at $8000 and the last at $C000, the first 8 KiB of
 * CHR, and the header's nametables (four screens for the alternative-nametables bit).
 */
#pragma once

#include "core/base/field.h"
#include "core/machine/cart/rom_header.h"
#include "core/machine/console/quirks.h"

typedef struct Console Console;
typedef struct Sound Sound;

#define NEVER UINT64_MAX
enum { BOARD_STATE_SIZE = 320 };

/* Background tiles that follow one another in one nametable. */
typedef struct {
    uint16_t address; /* of the first one's name */
    uint16_t table;   /* the pattern table: $0000 or $1000 */
    unsigned column;  /* of the line, from 0 to 33 */
    unsigned count;
    const uint8_t *names;   /* as mapped */
    uint8_t *palettes;      /* as mapped, times four; the board may change them */
    const uint8_t **planes; /* for the board to fill in: each tile's 16 bytes */
} TileRun;

/* What `ppu_read` comes to over many reads, which lets the PPU make those without calling it. A line has 170 reads. */
typedef struct {
    /* Whether the board has followed that many reads of this line, so that the hooks below hold for those that follow.
     */
    bool (*in_step)(const Console *c, unsigned reads);

    /* Whether all the lines of a row of tiles get the same tiles. */
    bool (*rows_repeat)(const Console *c);

    void (*tiles)(const Console *c, const TileRun *run);
    const uint8_t *(*sprite)(const Console *c, uint16_t address); /* the 16 bytes of the tile there */

    /* So many more lines have begun, and the last has got to that read. A call of `ppu_read` follows. */
    void (*pass)(Console *c, unsigned lines, unsigned reads);

    /* The IRQ will not change before so many more visible lines have begun, or NEVER. 1 means the next one. */
    uint64_t (*to_irq)(const Console *c);
} BoardLines;

/* Where the parts of a line begin, among its reads. */
enum { FIRST_SPRITE_READ = 128, FIRST_PREFETCH_READ = 160, FIRST_DUMMY_READ = 168 };

/* Where a board's games keep their saves, and so what their .sav file holds. */
typedef enum {
    SAVES_NVRAM,            /* the PRG and CHR NVRAM that the header gives */
    SAVES_NVRAM_AND_EXTRA,  /* and CHIP_EXTRA, if it outlasts a power cycle */
    SAVES_FLASH,            /* PRG ROM */
    SAVES_FLASH_IF_BATTERY, /* PRG ROM, if the header has the battery bit */
} Saves;

enum { NO_DISK = -1 };

typedef struct {
    const Field *fields; /* every member of the board's struct */
    size_t extra_ram;    /* bytes of CHIP_EXTRA: memory inside the mapper, such as ExRAM or an EEPROM */
    bool extra_lasts;    /* that memory outlasts a power cycle even without the battery bit */
    bool flash;          /* PRG ROM can be rewritten: see board_flash_sector */
    Saves saves;
    bool low_registers; /* `write`, `peek` and `read` get $4018-$401F too */

    void (*power)(Console *c);
    void (*reset)(Console *c); /* few boards notice the Reset button */

    /* Sets the banks from the registers alone, and changes no register. The console calls it after power, reset, a
     * fork and a load; the board calls it after a write. It must be safe for all values that `fields` admits. */
    void (*map)(Console *c);

    /* A CPU write at $4020-$FFFF where no writable memory is mapped. */
    void (*write)(Console *c, uint16_t address, uint8_t value);

    /* A CPU read at $4020-$FFFF where nothing is mapped. `bus` is the open bus. `peek` gives the value and must have
     * no side effect; `read` is needed as well only where reading has one, and is then called in its place. */
    uint8_t (*peek)(const Console *c, uint16_t address, uint8_t bus);
    uint8_t (*read)(Console *c, uint16_t address, uint8_t bus);

    /* Watching the CPU's bus: writes to $2000, $2001, their mirrors and $4016. With `snoops_vector`, also any read of
     * the NMI vector at $FFFA and $FFFB, where PRG ROM must be mapped. */
    void (*snoop)(Console *c, uint16_t address, uint8_t value);
    bool snoops_vector;

    /* Watching CPU cycles: that many have passed, from one to millions, so use arithmetic and not a loop. The count
     * is brought up to date before `write` and `read`, and includes the cycle of that access. */
    void (*run)(Console *c, uint32_t cycles);

    /* Watching PPU A12: it rose, after being low for three falls of M2, as the MMC3 filters it. The PPU runs late,
     * so call board_sync_ppu before touching a register that this hook uses. */
    void (*a12_rise)(Console *c);
    void (*a12_rises)(Console *c, unsigned count); /* optional: so many at once, fewer than `rises_to_irq` */

    /* Watching PPU fetches: called for every read of the PPU's bus with the byte that is mapped there, and returns
     * the byte that the PPU gets. The PPU then fetches tile by tile, and is up to date before `write`, `read` and
     * `snoop`. A board wins most of the speed back with board_watch_tiles or `lines`, and then calls board_sync_ppu
     * itself before touching what this hook uses. */
    uint8_t (*ppu_read)(Console *c, uint16_t address, uint8_t mapped);
    const BoardLines *lines;

    /* Watching the PPU's bus between fetches, under board_watch_address: the address in `v` has been put on it. */
    void (*ppu_idle)(Console *c, uint16_t address);

    /* A board that raises its IRQ from `run`, `a12_rise` or `ppu_read` predicts it: it will not rise before this
     * many more CPU cycles (`cycles_to_irq`) or calls of `a12_rise` (`rises_to_irq`) have come, or NEVER. 1 means
     * the next one. Too small a number costs time and never correctness. */
    uint64_t (*cycles_to_irq)(const Console *c);
    uint64_t (*rises_to_irq)(const Console *c);

    /* Sound chips (see sound/chips): call each one's `run` function with these arguments. `sound` is NULL while sound
     * is off, and the registers must come out the same either way. This is called at the end of each frame, and by
     * board_sync_sound. */
    void (*sound)(Console *c, Sound *sound, uint32_t cycles);

    /* Media that change: between two frames, the player has chosen this disk side (from 0), or NO_DISK. */
    void (*change_disk)(Console *c, int side);
} Board;

/* The board that runs this cartridge, or NULL. */
const Board *board_find(const RomHeader *header);

/* The registers. They lie at the very start of the console, which machine.h asserts. */
#define BOARD_STATE(type, c) ((type *)(void *)(c) + 0 * sizeof(char[sizeof(type) <= BOARD_STATE_SIZE ? 1 : -1]))

const RomHeader *board_header(const Console *c);

/* The cartridge's DIP switches or solder pads. Switch 1 is bit 0. */
uint8_t board_dip_switches(const Console *c);

bool board_has_quirk(const Console *c, Quirk quirk);

typedef enum {
    CHIP_NONE, /* open bus */
    CHIP_PRG_ROM,
    CHIP_PRG_RAM, /* the battery-backed part first */
    CHIP_CHR_ROM,
    CHIP_CHR_RAM,
    CHIP_CHR,   /* CHR ROM if there is any, else CHR RAM */
    CHIP_VRAM,  /* the console's 2 KiB of nametables, then 2 KiB more for four-screen boards */
    CHIP_EXTRA, /* zero when new; kept over a power cycle if the header has the battery bit */
} Chip;

typedef enum { READ_ONLY, READ_WRITE } Access;

/* Shows bank number `bank` of a chip, counted in units of `size`, at an address. A negative bank counts from the
 * end, and one past the end wraps as the address lines do. A chip that is absent gives open bus. The CPU's side goes
 * in steps of 2 KiB (4 KiB for PRG ROM) from $4800; the PPU's in steps of 1 KiB, and $2000-$2FFF shows again at
 * $3000 unless that is mapped afterwards. ROM is never written. Mapping what is there already costs little. */
void map_cpu(Console *c, uint16_t address, size_t size, Chip chip, int bank, Access access);
void map_ppu(Console *c, uint16_t address, size_t size, Chip chip, int bank, Access access);

static inline void map_prg(Console *c, uint16_t address, size_t size, int bank) {
    map_cpu(c, address, size, CHIP_PRG_ROM, bank, READ_ONLY);
}

static inline void map_chr(Console *c, uint16_t address, size_t size, int bank) {
    map_ppu(c, address, size, CHIP_CHR, bank, READ_WRITE);
}

/* Each value holds the 1 KiB page of CHIP_VRAM for the four nametables, a hex digit each, $2000 first. */
typedef enum {
    MIRROR_HORIZONTAL = 0x0011,
    MIRROR_VERTICAL = 0x0101,
    MIRROR_SINGLE_LOW = 0x0000,
    MIRROR_SINGLE_HIGH = 0x1111,
    MIRROR_FOUR_SCREEN = 0x0123,
} Mirroring;

void map_nametables(Console *c, Mirroring mirroring);

static inline Mirroring single_screen(bool high) {
    return high ? MIRROR_SINGLE_HIGH : MIRROR_SINGLE_LOW;
}

static inline Mirroring horizontal_if(bool horizontal) {
    return horizontal ? MIRROR_HORIZONTAL : MIRROR_VERTICAL;
}

/* The two-bit code that most mapper chips share. */
static inline Mirroring mirroring_code(unsigned code) {
    return code & 2 ? single_screen(code & 1) : horizontal_if(code & 1);
}

/* A chip's bytes, for a board that reaches them through its hooks. The size is 0 for one that is absent. Call
 * board_sync_ppu before changing memory that the PPU can see. */
Span board_chip(const Console *c, Chip chip);
uint8_t *board_ram(Console *c, Chip chip);

/* Where an offset, wrapped as a bank is, lies in a chip that is present. The rest of its KiB follows it. */
const uint8_t *board_chip_at(const Console *c, Chip chip, size_t offset);

/* One byte of a chip, with the offset wrapped as a bank is. */
uint8_t board_chip_byte(const Console *c, Chip chip, size_t offset, uint8_t absent);

/* This console's own copy of the 4 KiB of PRG ROM that holds `offset`, to be changed. It is saved with the state
 * and outlasts a power cycle. Call `map` afterwards. board_prg_at reads PRG ROM with such changes, as far as the end
 * of those 4 KiB. */
uint8_t *board_flash_sector(Console *c, size_t offset);
const uint8_t *board_prg_at(const Console *c, size_t offset);

/* Takes all such changes back: for `power`, on a board whose PRG memory is really RAM. */
void board_flash_discard(Console *c);

/* The byte mapped at a CPU address, or $FF: AND a written value with it for a bus conflict. */
uint8_t board_conflict(const Console *c, uint16_t address);

void board_set_irq(Console *c, bool asserted);
bool board_irq(const Console *c);

/* Raises the IRQ at the end of the cycle that comes so many after board_cycle. Lowering it first calls that off. */
void board_raise_irq_in(Console *c, unsigned cycles);

/* Empty if the file has none. */
Span board_trainer(const Console *c);

/* For `map`, on a board with `ppu_read`: while this is off the hook is not called, and costs nothing. */
void board_watch_fetches(Console *c, bool watching);

/* For `map`: while this is on, `ppu_idle` is called, and board_ppu_address is exact after board_sync_ppu. */
void board_watch_address(Console *c, bool watching);
uint16_t board_ppu_address(const Console *c);

/* For `map` and `ppu_read`: the hook now acts only on one tile of each pattern table, and never changes a byte.
 * It acts on the second bit plane, alike for each of the tile's rows but the first, and then watches another tile. */
void board_watch_tiles(Console *c, uint8_t low_table, uint8_t high_table);

/* The number of the CPU cycle in progress. Inside a PPU hook, the one in which that dot falls. */
uint64_t board_cycle(const Console *c);

/* Brings the PPU, and so `a12_rise` and `ppu_read`, up to the present. */
void board_sync_ppu(Console *c);

/* The same, and quicker, before a change that leaves the sprites' patterns as they are. */
void board_sync_background(Console *c);

/* Brings the `sound` hook up to the present, and returns the console's sound, or NULL if that is off. The chips' own
 * `write` and `read` functions call it. A board does so only before it changes something else that the hook uses. */
Sound *board_sync_sound(Console *c);

/* The same before a change that can be heard but never read back: with sound off, it does nothing. */
Sound *board_sync_audible(Console *c);

/* How far the PPU has got, which may be well before the present. */
unsigned board_ppu_line(const Console *c);
uint64_t board_ppu_cycle(const Console *c);

/* Whether the PPU is drawing the picture, and nothing that it has still to catch up with lies in that row (0-31) of any
 * nametable. Memory that only such a row shows can then be changed with no board_sync_background. */
bool board_passes_over_row(Console *c, unsigned row);

/* Inside `ppu_read`: the dot (0-340) that is reading. */
unsigned board_ppu_dot(const Console *c);
