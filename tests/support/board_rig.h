/* A test bench for boards: a console whose bus the test drives in the CPU's place, one cycle for each access.
 *
 * Its ROMs are labelled. Each 4 KiB of PRG ROM has its number at offset $800 and the byte $55 at $810, and is
 * otherwise $FF, so that only a write to CONFLICT meets a bus conflict. Each KiB of CHR ROM repeats its number. */
#pragma once

#include "core/machine/boards/board.h"
#include "core/machine/console/console.h"
#include "tests/support/support.h"

enum { CONFLICT = 0x8810, OPEN_BUS = -1 };

/* Sizes are in KiB. A board without CHR ROM gets 8 KiB of CHR RAM unless `chr_ram` or `no_chr` says otherwise. */
typedef struct {
    unsigned mapper, submapper, prg, chr, ram, chr_ram;
    unsigned ram_bytes; /* in place of `ram` */
    bool no_chr, vertical, alternative, battery, vs;
    bool old_header;    /* iNES, with the board's usual RAM */
    bool conflicts_bit; /* iNES byte 10 */
    QuirkSet quirks;
    uint8_t vs_hardware, dip_switches;
    const uint8_t *trainer;
} Spec;

Bytes labelled_rom(const Spec *spec);

/* The console on the bench, and whether the next one is to run with every shortcut off. */
extern Console *rig;
extern bool rig_reference;

#define insert(...) rig_insert(&(Spec){__VA_ARGS__})
void rig_insert(const Spec *spec);
int rig_remove(void **state);
void press_reset(void);
void cycle_power(void);

void poke(uint16_t address, uint8_t value);
uint8_t peek(uint16_t address);
void idle(unsigned cycles);

/* Five writes to an MMC1, and two to an MMC3. */
void poke_mmc1(uint16_t address, uint8_t value);
void poke_mmc3(uint8_t select, uint8_t bank);

/* Through $2006 and $2007. */
void ppu_seek(uint16_t address);
void ppu_poke(uint16_t address, uint8_t value);
uint8_t ppu_peek(uint16_t address);

/* The label at an address, in units of 4 KiB or 1 KiB. */
int prg_label(uint16_t address);
int chr_label(uint16_t address);

/* The same without touching the PPU's bus, which some boards watch. */
int mapped_chr_label(uint16_t address);

/* The pages of VRAM in the four nametables, as a Mirroring. */
unsigned nametables(void);

typedef enum { NO_RAM, RAM_READ_ONLY, RAM_WRITABLE } RamAccess;
RamAccess ram_access(uint16_t address);
bool ppu_writable(uint16_t address);

/* The IRQ line as the CPU sees it, and the cycles until it is asserted: 1 for the next one, 0 for not within 70,000. */
bool irq(void);
unsigned cycles_until_irq(void);

/* Waits for vblank, then sets $2000 and turns rendering on. */
void start_rendering(uint8_t control);

/* The PPU's place after the last cycle, as line * 341 + dot. */
unsigned ppu_position(void);
#define AT(line, dot) ((line)*341 + (dot))

/* The 8 KiB banks from $8000, and the 1 KiB banks from $0000. The names end in the size of the banks given. */
#define assert_prg_8k(...) assert_banks(false, 2, (int[]){__VA_ARGS__}, __FILE__, __LINE__)
#define assert_prg_16k(...) assert_banks(false, 4, (int[]){__VA_ARGS__}, __FILE__, __LINE__)
#define assert_prg_32k(bank) assert_banks(false, 8, (int[]){bank}, __FILE__, __LINE__)
#define assert_chr_1k(...) assert_banks(true, 1, (int[]){__VA_ARGS__}, __FILE__, __LINE__)
#define assert_chr_2k(...) assert_banks(true, 2, (int[]){__VA_ARGS__}, __FILE__, __LINE__)
#define assert_chr_4k(...) assert_banks(true, 4, (int[]){__VA_ARGS__}, __FILE__, __LINE__)
#define assert_chr_8k(bank) assert_banks(true, 8, (int[]){bank}, __FILE__, __LINE__)
#define assert_nametables(mirroring) assert_int_equal(nametables(), mirroring)
void assert_banks(bool chr, int pages, const int *banks, const char *file, int line);

#define BOARD_TEST(name) static void name(void **state __attribute__((unused)))

/* Runs the tests twice: with the IRQs predicted, and with every unit stepped on every cycle. */
#define RUN_BOARD_TESTS(tests)                                      \
    (cmocka_run_group_tests_name("fast", tests, NULL, rig_remove) + \
     (rig_reference = true, cmocka_run_group_tests_name("reference", tests, NULL, rig_remove)))
