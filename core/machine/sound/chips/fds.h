/* The Famicom Disk System's sound: one wavetable channel, with a volume envelope and a pitch modulator.
 *
 * A program can read the envelopes, the modulator and the wave's position, so they are state, and run with sound off
 * too. A board passes on all accesses at $4040-$4097 and the writes to $4023; other addresses are ignored. */
#pragma once

#include "core/base/field.h"
#include "core/machine/sound/voice.h"

typedef struct {
    uint32_t left;   /* cycles until its next step */
    uint8_t control; /* $4080 or $4084 */
    uint8_t gain;
} FdsEnvelope;

/* All zeros at power-on. */
typedef struct {
    FdsEnvelope volume, depth;
    uint32_t wave_phase, mod_phase;
    uint16_t wave_rate, mod_rate; /* $4082-$4083 and $4086-$4087, with their flags */
    uint8_t wave[64], mod_table[32];
    uint8_t counter, master, envelope_speed; /* $4085, $4089 and $408A */
    uint8_t divider;
    bool enabled; /* by $4023 */
} FdsSound;

enum { FDS_WAVE_PHASE_MASK = 0xFFFFFF, FDS_MOD_PHASE_MASK = 0x3FFFF, FDS_TICK_CYCLES = 16 };

// NOLINTBEGIN(bugprone-macro-parentheses): `chip` names a member
// clang-format off
#define FDS_SOUND_FIELDS(type, chip) \
    FIELD("fds_sound.volume.left", type, chip.volume.left, 8 * 64 * 256), \
    FIELD("fds_sound.volume.control", type, chip.volume.control, ANY), \
    FIELD("fds_sound.volume.gain", type, chip.volume.gain, 63), \
    FIELD("fds_sound.depth.left", type, chip.depth.left, 8 * 64 * 256), \
    FIELD("fds_sound.depth.control", type, chip.depth.control, ANY), \
    FIELD("fds_sound.depth.gain", type, chip.depth.gain, 63), \
    FIELD("fds_sound.wave_phase", type, chip.wave_phase, FDS_WAVE_PHASE_MASK), \
    FIELD("fds_sound.mod_phase", type, chip.mod_phase, FDS_MOD_PHASE_MASK), \
    FIELD("fds_sound.wave_rate", type, chip.wave_rate, ANY), \
    FIELD("fds_sound.mod_rate", type, chip.mod_rate, ANY), \
    FIELD_ARRAY("fds_sound.wave", type, chip.wave, 63), \
    FIELD_ARRAY("fds_sound.mod_table", type, chip.mod_table, 7), \
    FIELD("fds_sound.counter", type, chip.counter, 127), \
    FIELD("fds_sound.master", type, chip.master, ANY), \
    FIELD("fds_sound.envelope_speed", type, chip.envelope_speed, ANY), \
    FIELD("fds_sound.divider", type, chip.divider, FDS_TICK_CYCLES - 1), \
    FIELD("fds_sound.enabled", type, chip.enabled, 1)
// clang-format on
// NOLINTEND(bugprone-macro-parentheses)

typedef struct {
    int32_t step;                  /* of the DAC, by the volume as it was when the wave last began */
    int32_t dac, filtered, output; /* the level before, between and after the two filters */
    bool settled;                  /* it has had its first level, which makes no click */
} FdsVoice;

/* For the board's hooks of the same names. */
void fds_sound_write(Console *c, FdsSound *chip, uint16_t address, uint8_t value);
uint8_t fds_sound_read(Console *c, const FdsSound *chip, uint16_t address, uint8_t bus);
uint8_t fds_sound_peek(const FdsSound *chip, uint16_t address, uint8_t bus);

/* For the board's `sound` hook. */
void fds_sound_run(FdsSound *chip, Sound *sound, uint32_t cycles);
