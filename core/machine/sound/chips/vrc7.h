/* The Konami VRC7's sound: six FM channels (see fm.h), with 15 fixed instruments and one that a program sets. A
 * program can read nothing back. */
#pragma once

#include "core/base/field.h"
#include "core/machine/sound/chips/fm.h"
#include "core/machine/sound/voice.h"

enum { VRC7_CHANNELS = 6, VRC7_PATCHES = 16 };

typedef struct {
    uint8_t address, test, patch[FM_PATCH_SIZE];
    uint8_t low[VRC7_CHANNELS], high[VRC7_CHANNELS], instrument[VRC7_CHANNELS]; /* $1x, $2x and $3x */
} Vrc7Sound;

// NOLINTBEGIN(bugprone-macro-parentheses): `chip` names a member
// clang-format off
#define VRC7_SOUND_FIELDS(type, chip) \
    FIELD("vrc7_sound.address", type, chip.address, ANY), \
    FIELD("vrc7_sound.test", type, chip.test, ANY), \
    FIELD_ARRAY("vrc7_sound.patch", type, chip.patch, ANY), \
    FIELD_ARRAY("vrc7_sound.low", type, chip.low, ANY), \
    FIELD_ARRAY("vrc7_sound.high", type, chip.high, ANY), \
    FIELD_ARRAY("vrc7_sound.instrument", type, chip.instrument, ANY)
// clang-format on
// NOLINTEND(bugprone-macro-parentheses)

typedef struct {
    Output output;
    uint64_t left; /* cycles until the next sample, with 16 bits of fraction */
    FmClocks clocks;
    FmChannel channels[VRC7_CHANNELS];
} Vrc7Voice;

/* The instruments in the chip's ROM. The first row is unused. */
extern const uint8_t VRC7_ROM[VRC7_PATCHES][FM_PATCH_SIZE];

/* Takes $9010 and $9030, and ignores other addresses. */
void vrc7_sound_write(Console *c, Vrc7Sound *chip, uint16_t address, uint8_t value);

/* Bit 6 of $E000: silences the chip and clears its registers. */
void vrc7_sound_reset(Console *c, Vrc7Sound *chip);

/* `patches` is VRC7_ROM, unless an NSF brings its own. */
void vrc7_sound_run(const Vrc7Sound *chip, const uint8_t patches[VRC7_PATCHES][FM_PATCH_SIZE], Sound *sound,
                    uint32_t cycles);
