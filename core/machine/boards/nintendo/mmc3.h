/* The MMC3's registers, for the boards that wire it in their own ways. Such a board's struct starts with an Mmc3.
 * mmc3_wiring.h has the usual way to write one. */
#pragma once

#include "core/machine/boards/parts/line_counter.h"

typedef struct {
    uint8_t select, banks[8], mirroring, protect;
    LineCounter irq;
} Mmc3;

#define MMC3_FIELDS                                                             \
    FIELD("select", Mmc3, select, ANY), FIELD_ARRAY("banks", Mmc3, banks, ANY), \
        FIELD("mirroring", Mmc3, mirroring, 1), FIELD("protect", Mmc3, protect, ANY), LINE_COUNTER_FIELDS(Mmc3)

extern const Field mmc3_fields[];

/* The bank that the chip puts out for one of the four 8 KiB slots from $8000. */
static inline uint8_t mmc3_prg_bank(const Mmc3 *m, unsigned slot) {
    if (m->select & 0x40 && !(slot & 1)) slot ^= 2;
    return slot < 2 ? m->banks[6 + slot] : 0xFC + slot;
}

/* The bank that the chip puts out for one of the eight 1 KiB pages of the pattern tables. */
static inline uint8_t mmc3_chr_bank(const Mmc3 *m, unsigned page) {
    if (m->select & 0x80) page ^= 4;
    return page < 4 ? (m->banks[page / 2] & ~1) | (page & 1) : m->banks[page - 2];
}

void mmc3_power(Console *c);
void mmc3_map(Console *c);
void mmc3_write(Console *c, uint16_t address, uint8_t value);

/* The parts of mmc3_map. */
void mmc3_map_prg_rom(Console *c);
void mmc3_map_prg_ram(Console *c);
void mmc3_map_patterns(Console *c);
void mmc3_map_nametables(Console *c);

/* What $A001 allows at $6000-$7FFF. */
bool mmc3_ram_enabled(const Console *c);
bool mmc3_ram_writable(const Console *c);

/* Takes a write and maps nothing. Tells whether a bank may have changed. */
bool mmc3_store(Console *c, uint16_t address, uint8_t value);

/* Sharp's chips raise the IRQ whenever the count is zero. NEC's (the MMC3A) only when it has just become zero. */
void mmc3_rise_sharp(Console *c);
void mmc3_rise_nec(Console *c);
void mmc3_rises(Console *c, unsigned count);
uint64_t mmc3_rises_to_irq(const Console *c);
