/* What the parts of the imitation share. */
#pragma once

#include "core/machine/console/invalidate.h"
#include "core/machine/imitation/doubt.h"

typedef enum { FCEUX_OLD_PPU, FCEUX_NEW_PPU, QUICKNES } Emulator;

struct Timetable {
    Emulator emulator;
    bool ends_at_vblank; /* the frame, which otherwise ends with the picture */

    /* Dots from the start of vblank's first line to the vblank flag and to NMI, and from the start of the pre-render
     * line to the clearing of the flags. */
    unsigned flag_dot, nmi_dot, clear_dot;

    /* The dots of the pre-render line and of the others on which a scanline counter is clocked. */
    unsigned first_clock_dot, clock_dot;
};

enum { DMC_STALL = 4 /* cycles */, LINE_IRQ_LEAD = 4 /* dots by which FCEUX's MMC5 is early */ };

static inline bool imitates(const Console *c, Emulator emulator) {
    return c->imitator.timetable->emulator == emulator;
}

static inline void doubt(Console *c, Doubt what) {
    c->doubts |= 1U << what;
}

/* How many dots have run when that cycle begins. */
static inline uint64_t dots_before(const Console *c, uint64_t cycle) {
    return timing_dots(&c->timing, cycle - 1, PHASE_END);
}

/* raster.c */
void raster_run(Console *c, uint64_t dots);

/* The cycle at whose end the frame may end or an interrupt line may rise. */
uint64_t raster_deadline(const Console *c);

/* The cycle at whose end one of the raster's own flags may change. */
uint64_t raster_next_change(Console *c);

/* The dots from the next one that the raster will look at to that dot of a line below the picture. */
int raster_dots_to(const Console *c, unsigned line, unsigned dot);

/* The positions from which QuickNES knows that sprite 0 will not hit, and what the overflow flag will do. The first may
 * lie past the picture's end. */
unsigned raster_hit_decided(const Console *c);
unsigned raster_overflow_decided(const Console *c);

/* apu.c */
void apu_imitate_timing(Console *c);
void apu_imitate_start(Console *c, unsigned unheard);
void apu_imitate_write(Console *c, uint16_t address, uint8_t value);
uint8_t apu_imitate_read(Console *c);

/* Fetches a sample byte if the buffer is empty, and says whether it did. */
bool apu_imitate_fetch(Console *c);

/* Runs the APU to the end of the cycle in progress, and sets its deadline. Returns the number of sample bytes that the
 * DMC has fetched. `irq` is the APU's line, as the CPU is to see it. */
unsigned apu_imitate_run(Console *c, bool *irq);

/* fceux_cartridges.c */
const CartridgeHabits *habits_find(const RomHeader *header);
void habits_power(Console *c, const uint8_t *registers);
uint8_t habits_read(Console *c, uint16_t address);
void habits_write(Console *c, uint16_t address, uint8_t value);

/* After slot_run, whose deadline it takes and returns. */
uint64_t habits_run(Console *c, uint64_t deadline);

/* Whether the board's IRQ comes when FCEUX's does. */
bool habits_know_irq(const Console *c);

/* memory.c: fills cartridge memory as FCEUX does, after it has filled `skip` other bytes. By default it takes zeros, or
 * its pattern if `patterned`. */
void fill_as_fceux(const Console *c, Chip chip, size_t skip, bool patterned);
