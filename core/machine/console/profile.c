#include "core/machine/console/profile.h"

#include <string.h>

#include "core/base/bytes.h"
#include "core/machine/console/console.h"

/* The emulators' figures are fitted to what tests/fceux/probe.s finds when they run it. Their CPUs start with no delay,
 * so our PPU starts COARSE_RESET_DOTS before the line with which their frames begin. */
#define FCEUX                                                                                                      \
    .ram_init = RAM_FCEUX, .start_dot = 316, .dead_frames = 2, .whole_instructions = true, .unlatched_pads = true, \
    .coin_linger = 5

const NamedProfile PROFILES[] = {
    {"default", "Zeroed RAM, and a PPU that takes writes at once.", {.ram_init = RAM_ZEROS}},
    {"console",
     "A front-loading NES, as R08 replays need: the PPU ignores writes during its first frame.",
     {.ram_init = RAM_FCEUX, .ppu_warm_up = true}},
    {"fceux",
     "FCEUX: two frames with no vblank, and that emulator's timing of DMA and interrupts.",
     {FCEUX, .start_line = 239, .vblank_delay = 8, .always_skips_dot = true}},
    {"fceux_new_ppu",
     "FCEUX with its New PPU option, whose frames begin with vblank.",
     {FCEUX, .start_line = 240, .vblank_delay = 16, .input_at_vblank = true}},
    /* NesHawk's first vblank comes some five dots before the default's. That decides whether a game that polls for
     * it misses one, and so starts a frame late. */
    {"neshawk",
     "BizHawk's NesHawk core.",
     {.ram_init = RAM_FCEUX, .start_dot = 4, .input_at_vblank = true, .lag_rule = LAG_NO_STROBE, .late_reset = true}},
    {"quicknes",
     "QuickNES and quickerNES, in BizHawk or by themselves: the console starts as vblank begins.",
     {.ram_init = RAM_QUICKNES,
      .prg_ram_fill = 0xFF,
      .start_line = 240,
      .start_dot = 315,
      .whole_instructions = true,
      .input_at_vblank = true}},
    {"mesen",
     "Mesen, whose movies have no row for the first frame.",
     {.blank_frames = 1, .input_at_vblank = true, .late_reset = true}},
    {0},
};

const char *const RAM_INIT_NAMES[RAM_INITS] = {"zeros",    "ones",    "fceux",       "seeded",
                                               "quicknes", "pattern", "fceux_seeded"};

const Profile *profile_find(const char *name) {
    for (const NamedProfile *row = PROFILES; row->name; row++)
        if (strcmp(row->name, name) == 0) return &row->profile;
    return NULL;
}

/* A movie can flip `ppu_warm_up` and `late_reset` under any profile, so they count for less than any of the others. */
static unsigned differences(const Profile *a, const Profile *b) {
#define DIFFERS(field) (a->field != b->field)
    unsigned start =
        DIFFERS(prg_ram_fill) + DIFFERS(start_line) + DIFFERS(start_dot) + DIFFERS(blank_frames) + DIFFERS(dead_frames);
    unsigned departures =
        DIFFERS(vblank_delay) + DIFFERS(always_skips_dot) + DIFFERS(whole_instructions) + DIFFERS(unlatched_pads);
    unsigned reading = DIFFERS(input_at_vblank) + DIFFERS(coin_linger) + DIFFERS(lag_rule);
    return DIFFERS(ppu_warm_up) + DIFFERS(late_reset) + 3 * (start + departures + reading);
}

const char *profile_name(const Profile *profile) {
    const NamedProfile *best = PROFILES;
    for (const NamedProfile *row = PROFILES; row->name; row++)
        if (differences(&row->profile, profile) < differences(&best->profile, profile)) best = row;
    return best->name;
}

bool profile_equal(const Profile *a, const Profile *b) {
    uint8_t ram[2][RAM_SIZE];
    profile_fill_ram(a, ram[0]);
    profile_fill_ram(b, ram[1]);
    return !differences(a, b) && a->empty_ports == b->empty_ports && memcmp(ram[0], ram[1], RAM_SIZE) == 0;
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

static uint64_t rotated(uint64_t word, unsigned left) {
    return word << left | word >> (64 - left);
}

/* The low bytes of xoroshiro128+ (Blackman and Vigna, with the constants of 2016), started from SplitMix64. */
static void fill_as_fceux(uint64_t seed, uint8_t *ram) {
    uint64_t a = seeded_word(seed, 0), b = seeded_word(seed, 1);
    for (unsigned at = 0; at < RAM_SIZE; at++) {
        ram[at] = a + b;
        uint64_t mixed = a ^ b;
        a = rotated(a, 55) ^ mixed ^ mixed << 14;
        b = rotated(mixed, 36);
    }
}

void profile_fill_ram(const Profile *profile, uint8_t *ram) {
    if (profile->ram_init == RAM_FCEUX_SEEDED) {
        fill_as_fceux(profile->ram_seed, ram);
        return;
    }
    for (unsigned at = 0; at < RAM_SIZE; at++) ram[at] = ram_byte(profile, at);
}
