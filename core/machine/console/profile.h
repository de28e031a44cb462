/* How a console starts. Real consoles and other emulators differ in this, and a movie stays in sync only from its
 * recorder's start. A profile is data: the core reads these fields and knows no recorder. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef enum {
    RAM_ZEROS,
    RAM_ONES,
    RAM_FCEUX,        /* four of $00, four of $FF, repeated */
    RAM_SEEDED,       /* pseudo-random from `ram_seed` */
    RAM_QUICKNES,     /* $FF but for four bytes */
    RAM_PATTERN,      /* `ram_pattern`, repeated */
    RAM_FCEUX_SEEDED, /* as FCEUX's "random" RAM comes out of `ram_seed` */
    RAM_INITS,
} RamInit;

extern const char *const RAM_INIT_NAMES[RAM_INITS];

typedef enum { LAG_NO_READ, LAG_NO_STROBE } LagRule;

typedef struct {
    /* What a request or a movie may choose, whatever the rest is. */
    uint8_t ram_init; /* a RamInit */
    uint64_t ram_seed;
    uint8_t ram_pattern[256];
    uint16_t ram_pattern_size;
    uint8_t empty_ports; /* bit n: nothing is plugged into port n */

    /* The start. */
    uint8_t prg_ram_fill;           /* each byte of the cartridge's RAM, unless a battery has kept it */
    uint16_t start_line, start_dot; /* the first dot that the PPU runs */
    bool ppu_warm_up;               /* $2000, $2001, $2005 and $2006 ignore writes until the first pre-render line */
    uint8_t blank_frames;           /* run with nothing pressed as part of the first frame after power-on */
    uint8_t dead_frames;            /* after power-on and Reset, so many frames have no vblank */

    /* Departures from the hardware, without which a less exact emulator's movies drift. */
    uint8_t vblank_delay;    /* in dots */
    bool always_skips_dot;   /* every other frame is short, in any region and with rendering off too */
    bool whole_instructions; /* DMA and interrupts come between instructions at a fixed cost, and nothing races */
    bool unlatched_pads;     /* a read that spans two frames gets its later bits from the later one */

    /* How its movies are read. */
    bool input_at_vblank; /* a frame's input takes over from the last one's only as vblank begins */
    uint8_t coin_linger;  /* Vs. System: frames for which a coin or Service stays on after its own */
    uint8_t lag_rule;     /* a LagRule */
    bool late_reset;      /* Reset and Power act a row after their own */
} Profile;

typedef struct {
    const char *name, *description;
    Profile profile;
} NamedProfile;

/* The first is the default; the last has no name. */
extern const NamedProfile PROFILES[];

const Profile *profile_find(const char *name);

/* The named profile that this one is, apart from what a request or a movie may choose. Else the nearest. */
const char *profile_name(const Profile *profile);

bool profile_equal(const Profile *a, const Profile *b);

/* Fills the console's 2 KiB of RAM as the profile finds it at power-on. */
void profile_fill_ram(const Profile *profile, uint8_t *ram);
