#include "core/console/profile.h"

#include <string.h>

#include "core/base/bytes.h"
#include "core/console/console.h"

const NamedProfile PROFILES[] = {
    {"default", "Zeroed RAM, and a PPU that takes writes at once.", {.ram_init = RAM_ZEROS}},
    {"console",
     "A front-loading NES: the PPU ignores writes during its first frame.",
     {.ram_init = RAM_FCEUX, .ppu_warm_up = true}},
    {0},
};

const Profile *profile_find(const char *name) {
    for (const NamedProfile *row = PROFILES; row->name; row++)
        if (strcmp(row->name, name) == 0) return &row->profile;
    return NULL;
}

/* Word n of SplitMix64's sequence. Seeded RAM is part of what a user can reproduce, so this never changes. */
static uint64_t seeded_word(uint64_t seed, unsigned n) {
    uint64_t z = seed + (n + 1) * 0x9E3779B97F4A7C15;
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9;
    z = (z ^ z >> 27) * 0x94D049BB133111EB;
    return z ^ z >> 31;
}

static uint8_t ram_byte(const Profile *profile, unsigned at) {
    switch (profile->ram_init) {
    case RAM_ONES: return 0xFF;
    case RAM_FCEUX: return at & 4 ? 0xFF : 0x00;
    case RAM_SEEDED: return seeded_word(profile->ram_seed, at / 8) >> at % 8 * 8;
    case RAM_QUICKNES: return at == 0x08 ? 0xF7 : at == 0x09 ? 0xEF : at == 0x0A ? 0xDF : at == 0x0F ? 0xBF : 0xFF;
    case RAM_PATTERN: return profile->ram_pattern_size ? profile->ram_pattern[at % profile->ram_pattern_size] : 0;
    default: return 0;
    }
}

void profile_fill_ram(const Profile *profile, uint8_t *ram) {
    for (unsigned at = 0; at < RAM_SIZE; at++) ram[at] = ram_byte(profile, at);
}
