/* The channels' timers and sequencers. Between two calls the APU stands still, so each group of the mixer goes from
 * one change of its output to the next, and a channel that cannot be heard is moved on by arithmetic. */
#include "core/machine/sound/internal.h"
#include "core/machine/sound/mixer.h"

#include <stdlib.h>

#define NO_CHANGE UINT64_MAX

enum { NOISE_SHORT_MODE = 0x80, NOISE_BITS = 15, NOISE_MAX_SHIFTS = 9 };

/* Bit n is the output at step n. */
static const uint8_t DUTIES[4] = {0x02, 0x06, 0x1E, 0xF9};

static const uint16_t NOISE_PERIODS[2][16] = {
    {4, 8, 16, 32, 64, 96, 128, 160, 202, 254, 380, 508, 762, 1016, 2034, 4068},
    {4, 8, 14, 30, 60, 88, 118, 148, 188, 236, 354, 472, 708, 944, 1890, 3778}, /* PAL; Dendy has NTSC's */
};

/* Runs the timer up to and including `end`, and returns how many clocks it gave. */
static uint32_t run_timer(Oscillator *oscillator, uint32_t period, uint64_t end) {
    if (oscillator->clock_at > end) return 0;
    uint32_t clocks = (uint32_t)(end - oscillator->clock_at) / period + 1;
    oscillator->clock_at += clocks * period;
    return clocks;
}

static inline void set_output(Sound *sound, Output *output, int32_t level, uint64_t cycle) {
    if (level != output->level && output->settled) resampler_step(&sound->resampler, cycle, level - output->level);
    *output = (Output){level, true};
}

void sound_chip_output(Sound *sound, Output *output, int32_t level, uint32_t offset) {
    uint64_t cycle = sound->chips.from + offset;
    if (cycle > sound->limit) return;
    level = (int64_t)level * sound->chips.gain / SOUND_UNITY_GAIN;
    /* The resampler takes steps of up to 16 bits. */
    while (abs(level - output->level) > INT16_MAX && output->settled)
        set_output(sound, output, output->level + (level > output->level ? INT16_MAX : -INT16_MAX), cycle);
    set_output(sound, output, level, cycle);
}

/* A channel's settings for the length of one run. */
typedef struct {
    uint32_t period, volume;
    uint32_t shape; /* a pulse's row of DUTIES, or the bit that the noise channel feeds back along with bit 0 */
} Voice;

static Voice pulse_voice(const Channel *channel, bool has_sweep) {
    return (Voice){
        .period = 2 * (channel->period + 1),
        .volume = channel->length && !(has_sweep && channel_muted(channel)) ? channel_volume(channel) : 0,
        .shape = DUTIES[channel->control >> 6 & 3],
    };
}

static uint32_t pulse_level(const Oscillator *pulse, Voice voice) {
    return (voice.shape >> (pulse->position & 7) & 1) * voice.volume;
}

/* How many places after bit 0 the first bit lies that differs from it, up to `most`. */
static uint32_t run_length(uint32_t bits, uint32_t most) {
    return __builtin_ctz((bits ^ -(bits & 1)) | 1u << most);
}

static uint32_t pulse_clocks_to_edge(const Oscillator *pulse, Voice voice) {
    return run_length(voice.shape * 0x101 >> (pulse->position & 7), 8);
}

static uint64_t time_of_clock(const Oscillator *oscillator, Voice voice, uint32_t clocks) {
    return voice.volume ? oscillator->clock_at + (clocks - 1) * voice.period : NO_CHANGE;
}

/* The MMC5's pair has no sweep units, and the opposite polarity. */
static inline void run_pulses(Sound *sound, PulsePair *pair, const Channel channels[2], bool on_chip, uint64_t now,
                              uint64_t end) {
    Oscillator *pulses = pair->oscillators;
    const Voice voices[2] = {pulse_voice(&channels[0], !on_chip), pulse_voice(&channels[1], !on_chip)};
    for (;;) {
        int32_t level = mix_pulses(pulse_level(&pulses[0], voices[0]) + pulse_level(&pulses[1], voices[1]));
        if (on_chip) {
            sound_chip_output(sound, &pair->output, -level, now - sound->chips.from);
        } else {
            set_output(sound, &pair->output, level, now);
        }

        uint32_t clocks[2] = {pulse_clocks_to_edge(&pulses[0], voices[0]), pulse_clocks_to_edge(&pulses[1], voices[1])};
        uint64_t edges[2] = {time_of_clock(&pulses[0], voices[0], clocks[0]),
                             time_of_clock(&pulses[1], voices[1], clocks[1])};
        unsigned first = edges[1] < edges[0];
        now = edges[first];
        if (now > end) break;
        pulses[first].position += clocks[first];
        pulses[first].clock_at = now + voices[first].period;
    }
    for (unsigned i = 0; i < 2; i++) pulses[i].position += run_timer(&pulses[i], voices[i].period, end);
}

void sound_chip_pulses(Sound *sound, PulsePair *pair, const Channel channels[2], uint32_t from, uint32_t to) {
    uint64_t now = sound->chips.from + from;
    for (unsigned i = 0; i < 2; i++)
        if (pair->oscillators[i].clock_at < now) pair->oscillators[i].clock_at = now;
    run_pulses(sound, pair, channels, true, now, sound->chips.from + to);
}

/* In halves: 15 down to 0, and up again. */
static uint32_t triangle_level(const Oscillator *triangle) {
    return 2 * ((triangle->position & 16 ? triangle->position : ~triangle->position) & 15);
}

static Voice noise_voice(const Channel *channel, Region region) {
    return (Voice){
        .period = NOISE_PERIODS[region == REGION_PAL][channel->period & 15],
        .volume = channel->length ? channel_volume(channel) : 0,
        .shape = channel->period & NOISE_SHORT_MODE ? 6 : 1,
    };
}

/* Up to NOISE_MAX_SHIFTS at once: no bit that is fed back reaches a tap sooner. */
static uint32_t shift_noise(uint32_t bits, Voice voice, uint32_t shifts) {
    uint32_t feedback = (bits ^ bits >> voice.shape) << (NOISE_BITS - shifts);
    return (bits >> shifts | feedback) & ((1 << NOISE_BITS) - 1);
}

static void run_others(Sound *sound, const Apu *apu, uint64_t end) {
    Oscillator triangle = sound->triangle, noise = sound->noise;
    const Channel *channel = &apu->channels[TRIANGLE];
    const Voice voice = noise_voice(&apu->channels[NOISE], sound->region);
    const uint32_t triangle_period = channel->period + 1, dmc = apu->dmc.level & 0x7F;
    const bool stepping = channel->length && channel->linear;
    /* Games park the triangle at 28 or 56 kHz, of which the filters leave only the mean. */
    const bool ultrasonic = stepping && triangle_period <= 2;

    for (uint64_t now = sound->cycle;;) {
        int32_t level =
            mix_others(ultrasonic ? 15 : triangle_level(&triangle), (~noise.position & 1) * voice.volume, dmc);
        set_output(sound, &sound->others, level, now);

        uint32_t shifts = run_length(noise.position, NOISE_MAX_SHIFTS);
        uint64_t noise_edge = time_of_clock(&noise, voice, shifts);
        uint64_t triangle_edge = stepping && !ultrasonic ? triangle.clock_at : NO_CHANGE;
        now = noise_edge < triangle_edge ? noise_edge : triangle_edge;
        if (now > end) break;
        if (now == triangle_edge) triangle = (Oscillator){now + triangle_period, triangle.position + 1};
        if (now == noise_edge) noise = (Oscillator){now + voice.period, shift_noise(noise.position, voice, shifts)};
    }

    uint32_t steps = run_timer(&triangle, triangle_period, end), shifts = run_timer(&noise, voice.period, end);
    if (stepping) triangle.position += steps;
    for (; shifts > NOISE_MAX_SHIFTS; shifts -= NOISE_MAX_SHIFTS)
        noise.position = shift_noise(noise.position, voice, NOISE_MAX_SHIFTS);
    noise.position = shift_noise(noise.position, voice, shifts);
    sound->triangle = triangle;
    sound->noise = noise;
}

void sound_run(Sound *sound, const Apu *apu, uint64_t cycle) {
    if (cycle > sound->limit) cycle = sound->limit;
    if (cycle <= sound->cycle) return;
    run_pulses(sound, &sound->pulses, &apu->channels[PULSE_1], false, sound->cycle, cycle);
    run_others(sound, apu, cycle);
    sound->cycle = cycle;
}

void sound_begin_chips(Sound *sound, uint64_t cycle) {
    sound->chips.from = cycle;
    sound->chips.gain = SOUND_UNITY_GAIN;
}

void sound_set_gain(Sound *sound, uint32_t gain) {
    sound->chips.gain = gain;
}

void sound_restart_pulse(Sound *sound, unsigned index) {
    sound->pulses.oscillators[index].position = 0;
}

void sound_reset(Sound *sound) {
    sound->triangle.position = 0;
}

void sound_start(Sound *sound, Region region, uint64_t cycle) {
    /* The master clock is 236.25 MHz / 11 on NTSC, and 26,601,712.5 Hz on the others. */
    if (region == REGION_PAL || region == REGION_DENDY) {
        resampler_start(&sound->resampler, 53203425, 2 * (region == REGION_PAL ? 16 : 15), cycle);
    } else {
        resampler_start(&sound->resampler, 236250000, 11 * 12, cycle);
    }
    /* The timers tick with the APU's cycles, every second one of the CPU's. */
    const Oscillator first = {.clock_at = (cycle + 1) | 1};
    sound->pulses = (PulsePair){.oscillators = {first, first}};
    sound->triangle = first;
    sound->noise = (Oscillator){first.clock_at, 1};
    sound->others = (Output){0};
    sound->chips = (ChipVoices){0};
    sound->cycle = cycle;
    sound->limit = resampler_limit(&sound->resampler, cycle);
    sound->region = region;
    sound->count = 0;
}

void sound_end_frame(Sound *sound, const Apu *apu, uint64_t cycle) {
    sound_run(sound, apu, cycle);
    size_t count = resampler_read(&sound->resampler, sound->cycle, sound->samples);
    /* Only a state that no console reaches makes a frame too long for the buffer. */
    if (sound->cycle != cycle) sound_start(sound, sound->region, cycle);
    sound->limit = resampler_limit(&sound->resampler, cycle);
    sound->count = count;
}

const int16_t *sound_samples(const Sound *sound, size_t *count) {
    *count = sound->count;
    return sound->samples;
}

Sound *sound_new(void) {
    Sound *sound = calloc(1, sizeof *sound);
    if (sound) sound_start(sound, REGION_NTSC, 0);
    return sound;
}

void sound_free(Sound *sound) {
    free(sound);
}

void sound_copy(Sound *to, const Sound *from) {
    *to = *from;
}

size_t sound_footprint(void) {
    return sizeof(Sound);
}
