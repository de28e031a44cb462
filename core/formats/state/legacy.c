#include "core/formats/state/legacy.h"

#include <string.h>

#include "core/base/bytes.h"

const Field LEGACY_FIELDS[] = {
    FIELD("profile.lag_rule", LegacySwitches, lag_rule, 1),
    FIELD("profile.blank_frames", LegacySwitches, blank_frames, 2),
    FIELD("profile.dead_frames", LegacySwitches, dead_frames, 2),
    FIELD("profile.vblank_delay", LegacySwitches, vblank_delay, 32),
    FIELD("profile.coin_linger", LegacySwitches, coin_linger, ANY),
    FIELD("profile.always_skips_dot", LegacySwitches, always_skips_dot, 1),
    FIELD("profile.whole_instructions", LegacySwitches, whole_instructions, 1),
    FIELD("profile.late_reset", LegacySwitches, late_reset, 1),
    FIELD("profile.input_at_vblank", LegacySwitches, input_at_vblank, 1),
    FIELD("profile.unlatched_pads", LegacySwitches, unlatched_pads, 1),
    FIELD("profile.empty_ports", LegacySwitches, empty_ports, 3),
    {0},
};

#define FCEUX .dead_frames = 2, .coin_linger = 5, .whole_instructions = true, .unlatched_pads = true

static const struct {
    Profile start;
    LegacySwitches switches;
} RELEASED[] = {
    {{.name = "default"}, {0}},
    {{.name = "console", .ram_init = RAM_FCEUX, .ppu_warm_up = true}, {0}},
    {{.name = "fceux", .ram_init = RAM_FCEUX, .start_line = 239, .start_dot = 316},
     {FCEUX, .vblank_delay = 8, .always_skips_dot = true}},
    {{.name = "fceux_new_ppu", .ram_init = RAM_FCEUX, .start_line = 240, .start_dot = 316},
     {FCEUX, .vblank_delay = 16, .input_at_vblank = true}},
    {{.name = "neshawk", .ram_init = RAM_FCEUX, .start_dot = 4},
     {.lag_rule = 1, .late_reset = true, .input_at_vblank = true}},
    {{.name = "quicknes", .ram_init = RAM_QUICKNES, .prg_ram_fill = 0xFF, .start_line = 240, .start_dot = 315},
     {.whole_instructions = true, .input_at_vblank = true}},
    {{.name = "mesen"}, {.blank_frames = 1, .late_reset = true, .input_at_vblank = true}},
};

static QuirkSet quirks_of(const LegacySwitches *old) {
    const bool on[QUIRK_COUNT] = {
        [QUIRK_BRANCH_POLLS_INTERRUPTS] = old->whole_instructions,
        [QUIRK_BRANCH_POLLS_NMI] = true,
        [QUIRK_RESET_KEEPS_STACK] = old->whole_instructions,
        [QUIRK_DMA_BETWEEN_INSTRUCTIONS] = old->whole_instructions,
        [QUIRK_BRANCH_DELAYS_DMC] = old->whole_instructions,
        [QUIRK_DMC_STARTS_AT_ONCE] = old->whole_instructions,
        [QUIRK_DMC_CLOCKS_AT_RESET] = old->whole_instructions,
        [QUIRK_COARSE_PPU_ALIGNMENT] = old->whole_instructions,
        [QUIRK_STATUS_NEVER_RACES] = old->whole_instructions,
        [QUIRK_RESET_KEEPS_FRAME_PHASE] = old->whole_instructions,
        [QUIRK_VBLANK_8_DOTS_LATE] = old->vblank_delay == 8,
        [QUIRK_VBLANK_16_DOTS_LATE] = old->vblank_delay == 16,
        [QUIRK_ALWAYS_SKIPS_DOT] = old->always_skips_dot,
        [QUIRK_DEAD_FRAMES] = old->dead_frames != 0,
        [QUIRK_MMC1_LAST_CHR_WRITE] = true,
        [QUIRK_UNLATCHED_PADS] = old->unlatched_pads,
        [QUIRK_INPUT_AT_VBLANK] = old->input_at_vblank,
        [QUIRK_LINGERING_COINS] = old->coin_linger != 0,
        [QUIRK_LAG_BY_STROBE] = old->lag_rule != 0,
        [QUIRK_BLANK_FIRST_FRAME] = old->blank_frames != 0,
        [QUIRK_LATE_RESET] = old->late_reset,
    };
    QuirkSet quirks = 0;
    for (Quirk quirk = 0; quirk < QUIRK_COUNT; quirk++) quirks = quirks_with(quirks, quirk, on[quirk]);
    return quirks;
}

/* A movie could change `late_reset` and `ppu_warm_up` under any profile. The second still tells the first two apart. */
void legacy_upgrade(Profile *profile, const LegacySwitches *switches) {
    profile->quirks = quirks_of(switches);
    size_t found = profile->ppu_warm_up;
    for (size_t i = 2; i < COUNT_OF(RELEASED); i++)
        if (!((quirks_of(&RELEASED[i].switches) ^ profile->quirks) & ~QUIRK_BIT(QUIRK_LATE_RESET))) found = i;
    memcpy(profile->name, RELEASED[found].start.name, sizeof profile->name);
}

bool legacy_profile(const char *name, Profile *profile) {
    for (size_t i = 0; i < COUNT_OF(RELEASED); i++) {
        if (strcmp(RELEASED[i].start.name, name) != 0) continue;
        *profile = RELEASED[i].start;
        profile->quirks = quirks_of(&RELEASED[i].switches);
        return true;
    }
    return false;
}

Devices legacy_devices(unsigned empty_ports) {
    return (Devices){
        {empty_ports & 1 ? DEVICE_UNPLUGGED : DEVICE_STANDARD, empty_ports & 2 ? DEVICE_UNPLUGGED : DEVICE_STANDARD}};
}
