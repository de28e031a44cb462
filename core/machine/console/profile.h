/* A profile: how a console starts, and which quirks it has. Real consoles and other emulators differ in both, and a
 * movie stays in sync only under its recorder's profile. The machine reads these fields and knows no recorder. */
#pragma once

#include <stddef.h>

#include "core/machine/console/quirks.h"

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

enum { PROFILE_NAME_SIZE = 16, LAST_START_LINE = 311, LAST_START_DOT = 340 };

typedef struct {
    char name[PROFILE_NAME_SIZE]; /* of the row of PROFILES that it began as; read it with profile_name */
    QuirkSet quirks;

    /* What a request or a movie may choose, whatever the rest is. */
    uint8_t ram_init; /* a RamInit */
    uint64_t ram_seed;
    uint8_t ram_pattern[256];
    uint16_t ram_pattern_size;

    /* The start. */
    uint8_t prg_ram_fill;           /* each byte of the cartridge's RAM, unless a battery has kept it */
    uint16_t start_line, start_dot; /* the first dot that the PPU runs */
    bool ppu_warm_up;               /* $2000, $2001, $2005 and $2006 ignore writes until the first pre-render line */
} Profile;

typedef struct {
    const char *name, *description;
    Profile profile;
} NamedProfile;

/* The first is the default; the last has no name. */
extern const NamedProfile PROFILES[];

const Profile *profile_find(const char *name);

const char *profile_name(const Profile *profile);

static inline bool profile_has(const Profile *profile, Quirk quirk) {
    return profile->quirks & QUIRK_BIT(quirk);
}

bool profile_equal(const Profile *a, const Profile *b);

/* Fills the console's 2 KiB of RAM as the profile finds it at power-on. */
void profile_fill_ram(const Profile *profile, uint8_t *ram);

/* Fills other memory in one of those ways. FCEUX's random bytes go on from the `skip` that it has used. */
void profile_fill(const Profile *profile, RamInit kind, size_t skip, uint8_t *data, size_t size);
