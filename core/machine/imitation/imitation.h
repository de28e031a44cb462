/* Imitating emulators that run one whole instruction at a time: FCEUX and QuickNES.
 *
 * Such an emulator looks at its PPU, its APU and the cartridge only between two instructions, by a timetable of its
 * own. A game that stirs a random number while it waits notices a single cycle of difference, so its movies need that
 * timetable exactly. Under one of the three `_timing` quirks:
 *
 * - step.c takes the place of the reference CPU's polling. The fast interpreter and wait.c run as they always do.
 * - raster.c decides all that the CPU can see of the PPU's time: the flags, NMI, the MMC3's clock and the frame's end.
 *   The real PPU still draws the picture, and finds where sprite 0 hits.
 * - registers.c and apu.c stand between the CPU and the chips.
 *
 * fceux_cartridges.c is a quirk of its own. What is not imitated is noted as a Doubt when a game meets it.
 */
#pragma once

#include "core/machine/boards/board.h"

/* What these emulators remember and the hardware does not. It is all zeros without the quirks. */
typedef struct {
    uint8_t flags;            /* of $2002 */
    uint8_t oam_address;      /* $2003 */
    uint8_t first_row_offset; /* FCEUX's second copy of it, for the first eight bytes of OAM */
    bool nmi_delayed;         /* an NMI comes after the next instruction */
    bool stolen;              /* the next instruction pays for a DMC fetch */
    uint16_t unheard;         /* the last cycles, of which FCEUX has not yet told its APU */
    uint8_t phase;            /* the dots from the start of QuickNES's frame to its first cycle */
    bool flag_lost;           /* a read of $2002 has kept QuickNES's next vblank flag from being set, */
    bool nmi_lost;            /* or its NMI from coming */
    uint64_t written_at;      /* the cycle of the last write to one of its PPU's first five registers */
} Imitation;

typedef struct Timetable Timetable;
typedef struct CartridgeHabits CartridgeHabits;

/* What follows from the quirks, and where the imitation has got to. It is not part of the saved state. */
typedef struct {
    bool active;                   /* one of the next two is set */
    const Timetable *timetable;    /* NULL without a `_timing` quirk */
    const CartridgeHabits *habits; /* NULL without QUIRK_FCEUX_CARTRIDGES */
    bool counts_lines;             /* raster.c clocks the board, and the PPU gets `unwatching` in its place */
    Board unwatching;

    uint64_t began;      /* the first cycle of the last instruction that was stepped, or was an indexed store */
    bool stepping;       /* imitation_step is running one */
    bool unfinished;     /* the fast interpreter has run one that met a deadline */
    uint64_t last_write; /* the cycle of the last write to an MMC1 */
    uint64_t touched;    /* the last cycle on which an access may have brought the PPU up to date */

    uint64_t time;          /* of the next dot that raster.c will look at */
    unsigned position;      /* of that dot, from the start of line 240 */
    bool frame_over;        /* it has passed the frame's end */
    bool short_line;        /* its pre-render line was a dot short */
    bool settled;           /* QuickNES has stopped working out $2002 for this frame */
    bool dead;              /* this frame has no vblank */
    bool clocks_early;      /* this line's clock for the board has been decided on */
    unsigned crowded;       /* one more than the next line that has too many sprites, or 0 if that is not known */
    bool wrote_missing_ram; /* $6000-$7FFF has been written, where only FCEUX has RAM */
} Imitator;

/* Derives the Imitator from the quirks, and changes `timing` to suit. */
void imitation_choose(Console *c);

/* After the state has been set from outside, between two frames. */
void imitation_resume(Console *c);

/* For a savestate of FCEUX, which is made before that emulator looks at the time by which the frame was overrun: sets
 * the flags and NMI for that time, and fetches a sample byte that is wanted. */
void imitation_notice_overrun(Console *c);

/* Power-on or Reset, in place of the CPU's reset sequence and the chips' own ways. */
void imitation_start(Console *c, bool power);

/* In place of cpu_step, bus_read_device and bus_write_device. */
void imitation_step(Console *c);
uint8_t imitation_read(Console *c, uint16_t address);
void imitation_write(Console *c, uint16_t address, uint8_t value);

/* memory.c: gives video memory and the cartridge what the quirks say that they hold at power-on. `registers` are the
 * board's from before, or NULL for a new console. */
void imitation_power(Console *c, const uint8_t *registers);

/* fceux_cartridges.c. Call the first three only with `habits`. */
bool habits_keep_ram(const Console *c); /* over a power cycle */
void habits_reset(Console *c);          /* in place of the board's `reset` */
void habits_map(Console *c);            /* after the board has mapped its banks */
