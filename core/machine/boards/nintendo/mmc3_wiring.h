/* Boards that put logic between an MMC3, or a clone of one, and the memories: mostly outer banks for multicarts.
 *
 * Such a board says how it differs in an Mmc3Wiring, and a write then maps only what it has changed:
 *
 *     MMC3_WIRING(example, .prg = map_prg_rom, .store = store);
 *     const Board board_example = {MMC3_MULTICART(example)};
 */
#pragma once

#include "core/machine/boards/nintendo/mmc3.h"
#include "core/machine/boards/parts/banks.h"

/* What is left out is as on TxROM. */
typedef struct {
    void (*prg)(Console *c);                /* maps $8000-$FFFF */
    void (*chr)(Console *c, unsigned page); /* maps one of the eight 1 KiB pages */
    void (*rest)(Console *c);               /* maps PRG RAM and the nametables */

    /* Sees each write first. True means that it was for the board's own registers, and everything is mapped again. */
    bool (*store)(Console *c, uint16_t address, uint8_t value);
} Mmc3Wiring;

void mmc3_wired_map(Console *c, const Mmc3Wiring *wiring);
void mmc3_wired_write(Console *c, const Mmc3Wiring *wiring, uint16_t address, uint8_t value);

/* Defines name_map and name_write. */
#define MMC3_WIRING(name, ...)                                              \
    static const Mmc3Wiring name##_wiring;                                  \
    static void name##_map(Console *c) {                                    \
        mmc3_wired_map(c, &name##_wiring);                                  \
    }                                                                       \
    static void name##_write(Console *c, uint16_t address, uint8_t value) { \
        mmc3_wired_write(c, &name##_wiring, address, value);                \
    }                                                                       \
    static const Mmc3Wiring name##_wiring = {__VA_ARGS__}

/* Members of a Board. The last is for one whose struct is an Mmc3Outer, and which Reset returns to its menu. */
#define MMC3_SHARP_IRQ .a12_rise = mmc3_rise_sharp, .a12_rises = mmc3_rises, .rises_to_irq = mmc3_rises_to_irq
#define MMC3_NEC_IRQ .a12_rise = mmc3_rise_nec, .a12_rises = mmc3_rises, .rises_to_irq = mmc3_rises_to_irq
#define MMC3_WIRED(name) .power = mmc3_power, .map = name##_map, .write = name##_write, MMC3_SHARP_IRQ
#define MMC3_MULTICART(name) MMC3_WIRED(name), .fields = mmc3_outer_fields, .reset = mmc3_outer_clear

/* An MMC3 with registers beside it. */
typedef struct {
    Mmc3 mmc3;
    uint8_t outer[8];
} Mmc3Outer;

#define MMC3_OUTER_FIELDS MMC3_FIELDS, FIELD_ARRAY("outer", Mmc3Outer, outer, ANY)

extern const Field mmc3_outer_fields[];

static inline const uint8_t *mmc3_outer(const Console *c) {
    return BOARD_STATE(const Mmc3Outer, c)->outer;
}

/* Returns true, for `store`. */
static inline bool mmc3_outer_set(Console *c, unsigned index, uint8_t value) {
    BOARD_STATE(Mmc3Outer, c)->outer[index] = value;
    return true;
}

void mmc3_outer_clear(Console *c);

/* The bits of the bank number that are in `mask` come from the MMC3, and the others from `outer`. */
void mmc3_map_prg_within(Console *c, unsigned outer, unsigned mask);
void mmc3_map_chr_within(Console *c, unsigned page, unsigned outer, unsigned mask);

/* Two kinds of `rest`. The second is for registers at $6000-$7FFF: writes there reach `store`, and the RAM too. */
void mmc3_map_rest(Console *c);
void mmc3_map_rest_under_registers(Console *c);

/* Whether the MMC3 passes this write on to PRG RAM, or to a register in its place. */
static inline bool mmc3_writes_ram(const Console *c, uint16_t address) {
    return (address & 0xE000) == 0x6000 && mmc3_ram_writable(c);
}

/* TQROM's `chr`. */
void tqrom_map_chr(Console *c, unsigned page);
