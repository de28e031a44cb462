/* The Konami VRC6's sound: two pulse channels and a sawtooth. A program can read nothing back. */
#pragma once

#include "core/base/field.h"
#include "core/machine/sound/voice.h"

enum { VRC6_CHANNELS = 3 };

typedef struct {
    uint8_t control[VRC6_CHANNELS], low[VRC6_CHANNELS], high[VRC6_CHANNELS];
    uint8_t scaling; /* $9003 */
} Vrc6Sound;

// NOLINTBEGIN(bugprone-macro-parentheses): `chip` names a member
// clang-format off
#define VRC6_SOUND_FIELDS(type, chip) \
    FIELD_ARRAY("vrc6_sound.control", type, chip.control, ANY), \
    FIELD_ARRAY("vrc6_sound.low", type, chip.low, ANY), \
    FIELD_ARRAY("vrc6_sound.high", type, chip.high, ANY), \
    FIELD("vrc6_sound.scaling", type, chip.scaling, ANY)
// clang-format on
// NOLINTEND(bugprone-macro-parentheses)

typedef struct {
    Output output;
    uint32_t left; /* cycles until the divider's next clock */
    uint8_t step, sum;
} Vrc6Channel;

typedef struct {
    Vrc6Channel channels[VRC6_CHANNELS];
} Vrc6Voice;

/* The registers, as mapper 24 has them. */
static inline bool vrc6_sound_has(uint16_t address) {
    return address >= 0x9000 && address < 0xC000 && (address % 0x1000 < 3 || address == 0x9003);
}

/* Ignores other addresses. */
void vrc6_sound_write(Console *c, Vrc6Sound *chip, uint16_t address, uint8_t value);
void vrc6_sound_run(const Vrc6Sound *chip, Sound *sound, uint32_t cycles);
