/* The Sunsoft 5B's sound, a Yamaha YM2149: three square waves, which share a noise generator and an envelope. A
 * program can read nothing back. */
#pragma once

#include "core/base/field.h"
#include "core/machine/sound/voice.h"

typedef struct {
    uint8_t address, registers[16];
} Sunsoft5bSound;

// NOLINTBEGIN(bugprone-macro-parentheses): `chip` names a member
// clang-format off
#define SUNSOFT5B_SOUND_FIELDS(type, chip) \
    FIELD("5b_sound.address", type, chip.address, ANY), \
    FIELD_ARRAY("5b_sound.registers", type, chip.registers, ANY)
// clang-format on
// NOLINTEND(bugprone-macro-parentheses)

typedef struct {
    Output output;
    uint32_t left; /* cycles until the next tick */
    uint32_t noise;
    uint16_t tone_counts[3], noise_count, envelope_count;
    uint8_t tones;         /* a bit for each channel that is high */
    uint8_t envelope_step; /* 0-31 in the first ramp, and 32-95 in each pair of ramps after it */
} Sunsoft5bVoice;

/* Takes $C000 and $E000, and ignores other addresses. */
void sunsoft5b_sound_write(Console *c, Sunsoft5bSound *chip, uint16_t address, uint8_t value);
void sunsoft5b_sound_run(const Sunsoft5bSound *chip, Sound *sound, uint32_t cycles);
