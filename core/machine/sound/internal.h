/* The inside of a Sound, for the code that makes waveforms: the APU's, and that of the chips in chips/. */
#pragma once

#include "core/machine/sound/chips/fds.h"
#include "core/machine/sound/chips/mmc5.h"
#include "core/machine/sound/chips/namco163.h"
#include "core/machine/sound/chips/sunsoft5b.h"
#include "core/machine/sound/chips/vrc6.h"
#include "core/machine/sound/chips/vrc7.h"
#include "core/machine/sound/resampler.h"
#include "core/machine/sound/sound.h"

/* How far one APU pulse channel swings at full volume. The chips' levels were measured against it. */
enum { FULL_PULSE = 4894 };

/* What the chips hold that no program can see. It is all zeros when the sound starts. */
typedef struct {
    Vrc6Voice vrc6;
    Vrc7Voice vrc7;
    FdsVoice fds;
    Mmc5Voice mmc5;
    Namco163Voice namco163;
    Sunsoft5bVoice sunsoft5b;

    uint64_t from; /* the cycle on which the stretch that they are running begins */
    uint32_t gain;
} ChipVoices;

struct Sound {
    PulsePair pulses;
    Oscillator triangle, noise;
    Output others;
    ChipVoices chips;
    uint64_t cycle, limit; /* how far the APU's sound has been made, and how far there is room to */
    Region region;
    Resampler resampler;
    size_t count;
    int16_t samples[RESAMPLER_CAPACITY];
};

/* Sets a chip's output, so many cycles into the stretch that it is running. */
void sound_chip_output(Sound *sound, Output *output, int32_t level, uint32_t offset);

/* Runs the MMC5's copy of the APU's pulse channels from one such offset to another. */
void sound_chip_pulses(Sound *sound, PulsePair *pair, const Channel channels[2], uint32_t from, uint32_t to);
