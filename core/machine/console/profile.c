#include "core/machine/console/profile.h"

#include <string.h>

#include "core/base/bytes.h"
#include "core/machine/console/console.h"

#define PROFILE(name_, description, ...) \
    {                                    \
        name_, description, {            \
            .name = name_, __VA_ARGS__   \
        }                                \
    }
#define Q(name) QUIRK_BIT(QUIRK_##name)

#define FCEU_FAMILY (Q(DEAD_FRAMES) | Q(UNLATCHED_PADS) | Q(LINGERING_COINS) | Q(INSTANT_PADDLE))
#define FCEUX (FCEU_FAMILY | Q(RESET_KEEPS_STACK) | Q(FCEUX_CARTRIDGES) | Q(NO_BUS_CONFLICTS) | Q(FCEUX_VIDEO_MEMORY))

/* The emulators' figures are fitted to what tests/fceux/probe.s finds when they run it. Their CPUs start with no delay,
 * so our PPU starts COARSE_RESET_DOTS before the line with which their frames begin. */
const NamedProfile PROFILES[] = {
    PROFILE("default", "Zeroed RAM, and a PPU that takes writes at once.", .ram_init = RAM_ZEROS),
    PROFILE("console", "A front-loading NES, as R08 replays need: the PPU ignores writes during its first frame.",
            .ram_init = RAM_FCEUX, .ppu_warm_up = true),
    PROFILE("fceux", "FCEUX: two frames with no vblank, and that emulator's timing of DMA and interrupts.",
            .ram_init = RAM_FCEUX, .start_line = 239, .start_dot = 316,
            .quirks = FCEUX | Q(FCEUX_TIMING) | Q(ALWAYS_SKIPS_DOT)),
    PROFILE("fceux_new_ppu", "FCEUX with its New PPU option, whose frames begin with vblank.", .ram_init = RAM_FCEUX,
            .start_line = 240, .start_dot = 316, .quirks = FCEUX | Q(FCEUX_NEW_PPU_TIMING)),
    PROFILE("fceumm", "FCEUmm, the core of stable-retro: like FCEUX, with a longer sprite DMA, and its way of drawing.",
            .ram_init = RAM_ONES, .start_line = 239, .start_dot = 316,
            .quirks = FCEU_FAMILY | Q(RESET_KEEPS_STACK) | Q(FCEUX_VIDEO_MEMORY) | Q(FCEUX_TIMING) |
                      Q(ALWAYS_SKIPS_DOT) | Q(OAM_DMA_513_CYCLES) | Q(DRAWS_BY_TILES)),
    /* By its source, NesHawk's first vblank comes 241 * 341 - 4 dots after power-on, and its reset sequence takes seven
     * cycles to our eight. A dot decides whether a game that polls for vblank misses one, and so starts a frame late.
     */
    PROFILE("neshawk", "BizHawk's NesHawk core.", .ram_init = RAM_FCEUX, .start_dot = 1,
            .quirks = Q(FRAME_ENDS_AT_VBLANK) | Q(LAG_BY_STROBE) | Q(LATE_RESET) | Q(INSTANT_PADDLE)),
    PROFILE("quicknes", "QuickNES and quickerNES, in BizHawk or by themselves: the console starts as vblank begins.",
            .ram_init = RAM_QUICKNES, .prg_ram_fill = 0xFF, .start_line = 240, .start_dot = 316,
            .quirks = Q(QUICKNES_TIMING) | Q(QUICKNES_VIDEO_MEMORY) | Q(PADS_WITHOUT_OPEN_BUS) | Q(NO_BUS_CONFLICTS) |
                      Q(INSTANT_PADDLE)),
    PROFILE("mesen", "Mesen, whose movies have no row for the first frame.",
            .quirks = Q(BRANCH_POLLS_NMI) | Q(MMC1_LAST_CHR_WRITE) | Q(TC0690_LATE_IRQ) | Q(BLANK_FIRST_FRAME) |
                      Q(INPUT_AT_VBLANK) | Q(LATE_RESET) | Q(INSTANT_PADDLE)),
    {0},
};

const char *const RAM_INIT_NAMES[RAM_INITS] = {"zeros",    "ones",    "fceux",       "seeded",
                                               "quicknes", "pattern", "fceux_seeded"};

const Profile *profile_find(const char *name) {
    for (const NamedProfile *row = PROFILES; row->name; row++)
        if (strcmp(row->name, name) == 0) return &row->profile;
    return NULL;
}

const char *profile_name(const Profile *profile) {
    return *profile->name ? profile->name : PROFILES[0].name;
}

bool profile_equal(const Profile *a, const Profile *b) {
    uint8_t ram[2][RAM_SIZE];
    profile_fill_ram(a, ram[0]);
    profile_fill_ram(b, ram[1]);
    return a->quirks == b->quirks && a->prg_ram_fill == b->prg_ram_fill && a->start_line == b->start_line &&
           a->start_dot == b->start_dot && a->ppu_warm_up == b->ppu_warm_up && memcmp(ram[0], ram[1], RAM_SIZE) == 0;
}

/* Word n of SplitMix64's sequence. Seeded RAM is part of what a user can reproduce, so this never changes. */
static uint64_t seeded_word(uint64_t seed, unsigned n) {
    uint64_t z = seed + (n + 1) * 0x9E3779B97F4A7C15;
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9;
    z = (z ^ z >> 27) * 0x94D049BB133111EB;
    return z ^ z >> 31;
}

static uint8_t ram_byte(const Profile *profile, RamInit kind, unsigned at) {
    switch (kind) {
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
static void fill_as_fceux(uint64_t seed, size_t skip, uint8_t *data, size_t size) {
    uint64_t a = seeded_word(seed, 0), b = seeded_word(seed, 1);
    for (size_t at = 0; at < skip + size; at++) {
        if (at >= skip) data[at - skip] = a + b;
        uint64_t mixed = a ^ b;
        a = rotated(a, 55) ^ mixed ^ mixed << 14;
        b = rotated(mixed, 36);
    }
}

void profile_fill(const Profile *profile, RamInit kind, size_t skip, uint8_t *data, size_t size) {
    if (kind == RAM_FCEUX_SEEDED) {
        fill_as_fceux(profile->ram_seed, skip, data, size);
        return;
    }
    for (size_t at = 0; at < size; at++) data[at] = ram_byte(profile, kind, at);
}

void profile_fill_ram(const Profile *profile, uint8_t *ram) {
    profile_fill(profile, profile->ram_init, 0, ram, RAM_SIZE);
}
