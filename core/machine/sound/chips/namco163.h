/* The Namco 163's sound: up to eight wavetable channels, which take turns on one DAC.
 *
 * Their registers, waves and phases are all in the chip's 128 bytes of RAM, which a program can read. So the phases
 * run with sound off too. The board owns that RAM, since some games keep their saves in it. */
#pragma once

#include "core/base/field.h"
#include "core/machine/sound/voice.h"

enum { NAMCO163_RAM_SIZE = 128, NAMCO163_TURN_CYCLES = 15 };

typedef struct {
    uint8_t port;          /* $F800 */
    uint8_t divider, turn; /* the next channel's turn, counted from the last in RAM */
} Namco163Sound;

// NOLINTBEGIN(bugprone-macro-parentheses): `chip` names a member
// clang-format off
#define NAMCO163_SOUND_FIELDS(type, chip) \
    FIELD("port", type, chip.port, ANY), \
    FIELD("163_sound.divider", type, chip.divider, NAMCO163_TURN_CYCLES - 1), \
    FIELD("163_sound.turn", type, chip.turn, 7)
// clang-format on
// NOLINTEND(bugprone-macro-parentheses)

typedef struct {
    Output output;
} Namco163Voice;

/* The data port, $4800. */
void namco163_sound_write(Console *c, Namco163Sound *chip, uint8_t *ram, uint8_t value);
uint8_t namco163_sound_read(Console *c, Namco163Sound *chip, const uint8_t *ram);

static inline uint8_t namco163_sound_peek(const Namco163Sound *chip, const uint8_t *ram) {
    return ram[chip->port % NAMCO163_RAM_SIZE];
}

/* At its usual level, a lone channel's square wave is 12 dB louder than the APU's. */
void namco163_sound_run(Namco163Sound *chip, uint8_t *ram, Sound *sound, uint32_t cycles);

/* In place of that, while $E000 has the sound switched off. */
void namco163_sound_rest(Sound *sound);
