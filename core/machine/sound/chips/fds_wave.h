/* What the two halves of the disk system's sound share: fds.c has its registers and envelopes, and fds_wave.c its wave,
 * modulator and DAC, which move on every tick of 16 cycles. */
#pragma once

#include "core/machine/sound/chips/fds.h"

enum { WAVE_SHIFT = 18, MOD_SHIFT = 13 };
enum { RATE = 0x0FFF, HALT = 0x8000, HOLD_ENVELOPES = 0x4000, FORCE_CARRY = 0x4000 };
enum { FULL_GAIN = 32, WAVE_WRITABLE = 0x80 };

extern const int8_t FDS_MOD_STEPS[8];

static inline unsigned fds_modulation(unsigned counter, unsigned gain) {
    return ((counter ^ 0x40) - 0x40) * gain;
}

/* Both leave the same state after so many ticks, in which the envelopes stand still. The first uses arithmetic, and the
 * second goes tick by tick and makes the sound, from a tick at that offset in the stretch that the chips are running.
 */
void fds_wave_skip(FdsSound *chip, uint32_t ticks);
void fds_wave_play(FdsSound *chip, Sound *sound, uint32_t ticks, uint32_t offset);
