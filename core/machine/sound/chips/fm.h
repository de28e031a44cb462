/* One channel of the Yamaha YM2413's FM synthesis, as the VRC7 has it: a modulator that bends a carrier's phase.
 *
 * It follows the NESdev wiki's "VRC7 audio", and andete's "YM2413 Reverse Engineering Notes". */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum { FM_PATCH_SIZE = 8, FM_TABLE_SIZE = 256 };

extern const uint16_t FM_LOG_SINE[FM_TABLE_SIZE], FM_POWER[FM_TABLE_SIZE];

/* The bits of test register $0F. */
enum { FM_FULL_ENVELOPES = 1, FM_HOLD_LFO = 2, FM_HOLD_PHASES = 4, FM_FAST_LFO = 8 };

typedef enum { FM_RELEASE, FM_DAMP, FM_ATTACK, FM_DECAY, FM_SUSTAIN } FmStage;

typedef struct {
    uint32_t phase;
    FmStage stage;
    uint8_t loudness; /* 127 less the envelope's attenuation, so that zero is silence */
} FmOperator;

/* All zeros is a channel at rest. */
typedef struct {
    FmOperator operators[2];
    int16_t feedback[2]; /* the modulator's last outputs */
    bool keyed;
} FmChannel;

/* What the channels share. The clocks count samples, 49,716 a second. */
typedef struct {
    uint32_t envelopes, tremolo, vibrato;
    uint8_t test;
} FmClocks;

/* What a channel's registers say. */
typedef struct {
    const uint8_t *patch;
    unsigned number, octave, volume;
    bool sustain;
} FmNote;

void fm_key(FmChannel *channel, bool down);
void fm_clock(FmClocks *clocks);

/* The channel's next sample, from -255 to 255. */
int fm_sample(FmChannel *channel, const FmNote *note, const FmClocks *clocks);
