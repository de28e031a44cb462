#include "core/machine/sound/chips/fm.h"

enum { MODULATOR, CARRIER };

/* A patch's bytes. Those in pairs have the modulator's first. */
enum { FLAGS = 0, LEVELS = 2, SHAPES = 3, ATTACK_DECAY = 4, SUSTAIN_RELEASE = 6 };
enum { TREMOLO = 0x80, VIBRATO = 0x40, SUSTAINED = 0x20, RATE_SCALING = 0x10, HALF_WAVE = 0x08 };

/* Attenuations are in steps of 0.375 dB. From MUTED on, an envelope gives no output at all. */
enum { QUIETEST = 127, MUTED = 124 };
enum { DAMP_RATE = 12, PEDAL_RATE = 5, PERCUSSIVE_RATE = 7, INSTANT_RATE = 15 };
enum { PHASE_FRACTION_BITS = 9, TREMOLO_STEPS = 210, TREMOLO_SAMPLES = 64, VIBRATO_SAMPLES = 1024 };

void fm_key(FmChannel *channel, bool down) {
    if (down == channel->keyed) return;
    channel->keyed = down;
    /* A new note first fades the old one out. Only the carrier has a release. */
    channel->operators[CARRIER].stage = down ? FM_DAMP : FM_RELEASE;
    if (down) channel->operators[MODULATOR].stage = FM_DAMP;
}

void fm_clock(FmClocks *clocks) {
    bool fast = clocks->test & FM_FAST_LFO;
    clocks->envelopes++;
    clocks->tremolo = (clocks->tremolo + (fast ? TREMOLO_SAMPLES : 1)) % (TREMOLO_STEPS * TREMOLO_SAMPLES);
    clocks->vibrato += fast ? VIBRATO_SAMPLES : 1;
    if (clocks->test & FM_HOLD_LFO) clocks->tremolo = clocks->vibrato = 0;
}

/* The rate, 0-15, that the patch gives the stage. */
static unsigned stage_rate(const FmNote *note, unsigned which, FmStage stage) {
    unsigned release = note->patch[SUSTAIN_RELEASE + which] & 15;
    bool sustained = note->patch[FLAGS + which] & SUSTAINED;
    switch (stage) {
    case FM_DAMP: return DAMP_RATE;
    case FM_ATTACK: return note->patch[ATTACK_DECAY + which] >> 4;
    case FM_DECAY: return note->patch[ATTACK_DECAY + which] & 15;
    case FM_SUSTAIN: return sustained ? 0 : release;
    default: return note->sustain ? PEDAL_RATE : sustained ? release : PERCUSSIVE_RATE;
    }
}

/* The same in quarters, and faster for higher notes. */
static unsigned scaled_rate(const FmNote *note, unsigned which, FmStage stage) {
    unsigned rate = stage_rate(note, which, stage), pitch = note->octave << 1 | note->number >> 8;
    if (!rate) return 0;
    rate = 4 * rate + (note->patch[FLAGS + which] & RATE_SCALING ? pitch : pitch >> 2);
    return rate < 63 ? rate : 63;
}

/* A rate's two low bits have the envelope move on 4, 5, 6 or 7 of every 8 chances. */
static bool takes_chance(unsigned rate, uint32_t chance) {
    static const uint8_t CHANCES[4] = {0xAA, 0xBA, 0xEE, 0xFE};
    return CHANCES[rate % 4] >> chance % 8 & 1;
}

/* The fastest rates use those bits to go twice as fast for 0, 4, 8 or 12 of every 16 samples. */
static bool hurries(unsigned rate, uint32_t clock) {
    return takes_chance(rate, clock >> 1 & 6);
}

static unsigned decay_step(unsigned rate, uint32_t clock) {
    unsigned speed = rate / 4;
    if (speed == 15) return 2;
    if (speed == 14) return 1 + hurries(rate, clock);
    if (speed == 13) return clock % 2 || hurries(rate, clock);
    unsigned shift = 13 - speed;
    return speed && clock % (1U << shift) == 0 && takes_chance(rate, clock >> shift);
}

/* The attack closes a share of what is left. At slow rates it does so in bursts of four samples. */
static unsigned attack_step(unsigned rate, uint32_t clock, unsigned attenuation) {
    unsigned speed = rate / 4;
    if (!speed || speed == INSTANT_RATE) return 0;
    if (speed >= 12) return (attenuation >> (16 - speed - hurries(rate, clock))) + 1;
    unsigned shift = 13 - speed;
    return clock % (1U << shift) < 4 && takes_chance(rate, clock >> shift) ? (attenuation >> 4) + 1 : 0;
}

static unsigned envelope(const FmOperator *op) {
    return QUIETEST - op->loudness;
}

static void run_envelope(FmChannel *channel, const FmNote *note, unsigned which, uint32_t clock) {
    FmOperator *op = &channel->operators[which];
    if (op->stage == FM_DAMP && envelope(op) >= MUTED) {
        op->stage = FM_ATTACK;
        if (scaled_rate(note, which, FM_ATTACK) / 4 == INSTANT_RATE) op->loudness = QUIETEST;
        if (which == CARRIER) channel->operators[MODULATOR].phase = op->phase = 0;
    }
    if (op->stage == FM_ATTACK && !envelope(op)) op->stage = FM_DECAY;
    if (op->stage == FM_DECAY && envelope(op) / 8 >= note->patch[SUSTAIN_RELEASE + which] >> 4U) op->stage = FM_SUSTAIN;

    unsigned rate = scaled_rate(note, which, op->stage);
    if (op->stage == FM_ATTACK) {
        op->loudness += attack_step(rate, clock, envelope(op));
    } else {
        unsigned step = decay_step(rate, clock);
        op->loudness -= step < op->loudness ? step : op->loudness;
    }
}

static uint32_t phase_step(const FmNote *note, unsigned which, const FmClocks *clocks) {
    static const uint8_t HALVES[16] = {1, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 20, 24, 24, 30, 30};
    static const int8_t SWING[8] = {0, 1, 2, 1, 0, -1, -2, -1};
    uint8_t flags = note->patch[FLAGS + which];
    int bend = flags & VIBRATO ? (int)(note->number >> 6) * SWING[clocks->vibrato / VIBRATO_SAMPLES % 8] / 2 : 0;
    return (2 * note->number + bend) * HALVES[flags & 15] << note->octave >> 2;
}

/* Higher notes are quieter by 0, 1.5, 3 or 6 dB an octave. */
static unsigned key_scaling(const FmNote *note, unsigned which) {
    static const uint8_t TOP_OCTAVE[16] = {0, 48, 64, 74, 80, 86, 90, 94, 96, 100, 102, 104, 106, 108, 110, 112};
    unsigned slope = note->patch[LEVELS + which] >> 6;
    int steepest = TOP_OCTAVE[note->number >> 5] - 16 * (7 - (int)note->octave);
    return slope && steepest > 0 ? steepest >> (3 - slope) : 0;
}

static unsigned tremolo(const FmClocks *clocks) {
    unsigned step = clocks->tremolo / TREMOLO_SAMPLES;
    return (step < TREMOLO_STEPS / 2 ? step : TREMOLO_STEPS - step) / 8;
}

/* The operator's next output, in 12 bits of ones' complement. `offset` is added to its phase, in 1024ths of a turn. */
static int run_operator(FmChannel *channel, const FmNote *note, unsigned which, const FmClocks *clocks, int offset) {
    FmOperator *op = &channel->operators[which];
    op->phase = clocks->test & FM_HOLD_PHASES ? 0 : op->phase + phase_step(note, which, clocks);
    unsigned attenuation = clocks->test & FM_FULL_ENVELOPES ? 0 : envelope(op);
    if (attenuation >= MUTED) return 0;
    attenuation += which == CARRIER ? 8 * note->volume : 2U * (note->patch[LEVELS] & 63);
    attenuation += key_scaling(note, which) + (note->patch[FLAGS + which] & TREMOLO ? tremolo(clocks) : 0);
    if (attenuation > QUIETEST) attenuation = QUIETEST;

    unsigned angle = (op->phase >> PHASE_FRACTION_BITS) + offset;
    bool falling = angle & FM_TABLE_SIZE, negative = angle & 2 * FM_TABLE_SIZE;
    unsigned logarithm = FM_LOG_SINE[(falling ? ~angle : angle) % FM_TABLE_SIZE] + 16 * attenuation;
    int size = FM_POWER[logarithm % FM_TABLE_SIZE] >> logarithm / FM_TABLE_SIZE;
    if (!negative) return size;
    return note->patch[SHAPES] & HALF_WAVE << which ? ~0 : ~size;
}

int fm_sample(FmChannel *channel, const FmNote *note, const FmClocks *clocks) {
    run_envelope(channel, note, MODULATOR, clocks->envelopes);
    run_envelope(channel, note, CARRIER, clocks->envelopes);
    unsigned strength = note->patch[SHAPES] & 7;
    int16_t *last = channel->feedback;
    int modulation =
        run_operator(channel, note, MODULATOR, clocks, strength ? (last[0] + last[1]) >> (8 - strength) : 0);
    last[1] = last[0];
    last[0] = (int16_t)modulation;
    int output = run_operator(channel, note, CARRIER, clocks, 2 * last[1]);
    return output < 0 ? -(~output >> 3) : output >> 3;
}
