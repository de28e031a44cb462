/* The MMC1's four registers, which are loaded a bit at a time, for the boards that wire it in their own ways. */
#pragma once

#include "core/machine/boards/parts/banks.h"

typedef struct {
    uint64_t last_write; /* the cycle */
    uint8_t shift, shifted;
    uint8_t control, chr[2], prg;
} Mmc1;

/* For a struct that has one as its member `mmc1`. */
#define MMC1_FIELDS(type)                                                                  \
    FIELD("last_write", type, mmc1.last_write, ANY), FIELD("shift", type, mmc1.shift, 31), \
        FIELD("shifted", type, mmc1.shifted, 4), FIELD("control", type, mmc1.control, 31), \
        FIELD_ARRAY("chr", type, mmc1.chr, 31), FIELD("prg", type, mmc1.prg, 31)

enum { MMC1_FIX_LAST = 0x04, MMC1_PRG_16K = 0x08, MMC1_CHR_4K = 0x10, MMC1_RAM_DISABLE = 0x10 };
enum { MMC1_SERIAL_RESET = 0x80, MMC1_FIRST_CONTROL = MMC1_PRG_16K | MMC1_FIX_LAST };

typedef enum { MMC1_CONTROL, MMC1_CHR_0, MMC1_CHR_1, MMC1_PRG } Mmc1Register;

/* Which register a write has loaded, and the bits that this changed. One that loads nothing gives zeros. */
typedef struct {
    Mmc1Register which;
    uint8_t bits;
} Mmc1Change;

static inline Mmc1Change mmc1_load(Mmc1 *m, Mmc1Register which, uint8_t value) {
    uint8_t *reg = which == MMC1_CONTROL ? &m->control : which == MMC1_PRG ? &m->prg : &m->chr[which - MMC1_CHR_0];
    Mmc1Change change = {which, *reg ^ value};
    *reg = value;
    m->shift = m->shifted = 0;
    return change;
}

/* Takes a write to $8000-$FFFF, and maps nothing. */
static inline Mmc1Change mmc1_store(const Console *c, Mmc1 *m, uint16_t address, uint8_t value) {
    uint64_t now = board_cycle(c);
    bool consecutive = now == m->last_write + 1;
    m->last_write = now;

    /* The second write of a read-modify-write instruction shifts nothing in (Bill & Ted), but it can reset
     * (Shinsenden). */
    if (value & MMC1_SERIAL_RESET) return mmc1_load(m, MMC1_CONTROL, m->control | MMC1_FIRST_CONTROL);
    if (consecutive) return (Mmc1Change){0};
    m->shift |= (value & 1) << m->shifted;
    return ++m->shifted < 5 ? (Mmc1Change){0} : mmc1_load(m, address >> 13 & 3, m->shift);
}

/* The 16 KiB bank that the chip puts out for $8000 (half 0) or $C000 (half 1), when its PRG register holds `bank`. */
static inline unsigned mmc1_prg_bank(const Mmc1 *m, unsigned bank, unsigned half) {
    if (!(m->control & MMC1_PRG_16K)) return (bank & 0x0E) | half;
    if (m->control & MMC1_FIX_LAST) return half ? 0x0F : bank & 0x0F;
    return half ? bank & 0x0F : 0;
}

/* The 4 KiB bank for a pattern table. */
static inline unsigned mmc1_chr_bank(const Mmc1 *m, unsigned table) {
    return m->control & MMC1_CHR_4K ? m->chr[table] : (m->chr[0] & ~1U) | table;
}

static inline Mirroring mmc1_mirroring(const Mmc1 *m) {
    return mirroring_code(m->control ^ 2);
}
