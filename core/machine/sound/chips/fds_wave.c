/* After the NESdev wiki's "FDS audio". Each carry out of the modulator's low 12 bits is one step through its table,
 * which has each entry twice. */
#include "core/machine/sound/chips/fds_wave.h"

#include "core/machine/sound/internal.h"

enum { MOD_CARRY = 0x1000, MOD_RESET = 4, PASS_STEPS = 64 };

/* Makes a square wave at full volume 7 dB louder than the APU's, after the low-pass filter. */
enum { FULL_SWING = FULL_PULSE * 247 / 100 };

/* Two one-pole filters, run on every tick. The chip's is at 2 kHz: 1 - exp(-2 * pi * 2000 * 16 / 1789773). The second,
 * together with resampler_ramp, makes up the console's at 14 kHz. */
enum { FILTER_BITS = 12, CHIP_SHARE = 435, CONSOLE_SHARE = 2560 };

const int8_t FDS_MOD_STEPS[8] = {0, 1, 2, 4, -4, -4, -2, -1};

/* What the wave's rate is multiplied by, in 64ths. The odd rounding is the chip's. */
static uint32_t pitch_factor(unsigned counter, unsigned gain) {
    unsigned product = fds_modulation(counter, gain);
    if (product & 0x0F && !(product & 0x800)) product += 0x20;
    return (product + 0x400) >> 4 & 0xFF;
}

static unsigned counter_after(const FdsSound *chip, uint32_t step, unsigned counter) {
    unsigned entry = chip->mod_table[step / 2 % sizeof chip->mod_table];
    return entry == MOD_RESET ? 0 : (counter + FDS_MOD_STEPS[entry]) & 0x7F;
}

/* Where the modulator is in its table, in 4096ths of a step, and how far it goes on each tick. */
typedef struct {
    uint32_t place, pace;
} Modulator;

/* Returns the modulator as it was, and moves its phase on. The caller takes its steps. */
static Modulator advance_modulator(FdsSound *chip, uint32_t ticks) {
    Modulator from = {chip->mod_phase, chip->mod_rate & HALT ? 0 : chip->mod_rate & RATE};
    uint32_t phase = from.place + ticks * from.pace;
    if ((chip->mod_rate & (HALT | FORCE_CARRY)) == FORCE_CARRY) {
        from = (Modulator){from.place / MOD_CARRY * MOD_CARRY, MOD_CARRY};
        phase = from.place + ticks * MOD_CARRY + phase % MOD_CARRY;
    }
    chip->mod_phase = phase & FDS_MOD_PHASE_MASK;
    return from;
}

/* One pass through the table. For each step: the change in the pitch factor, the counter after it, and the remainder
 * of the division that gave its tick. */
typedef struct {
    int16_t changes[PASS_STEPS], remainders[PASS_STEPS];
    uint8_t counters[PASS_STEPS];
} Pass;

/* The changes of those steps whose division comes out one higher once `extra` is added to its remainder. */
static int16_t delayed_changes(const Pass *pass, int16_t extra, int16_t pace) {
    int16_t sum = 0, least = (int16_t)(pace - extra);
    for (unsigned i = 0; i < PASS_STEPS; i++)
        sum = (int16_t)(sum + (pass->changes[i] & -(pass->remainders[i] >= least)));
    return sum;
}

/* Takes the steps, and returns the sum of each one's change in the pitch factor times the tick on which it comes. A
 * pass that brings the counter back to where it was repeats, and its changes add up to zero. So in the passes after it
 * only the rounding of each step's tick needs working out. */
static uint32_t take_steps(FdsSound *chip, Modulator from, uint32_t steps) {
    const uint32_t gain = chip->depth.gain, pace = from.pace, first = from.place / MOD_CARRY;
    uint32_t distance = MOD_CARRY - from.place % MOD_CARRY + pace - 1; /* to the next step; divides to its tick */
    uint32_t counter = chip->counter, factor = pitch_factor(counter, gain), total = 0, pass_total;
    Pass pass;
    bool repeats;
    do {
        const uint32_t count = steps < PASS_STEPS ? steps : PASS_STEPS, counter_before = counter;
        pass_total = 0;
        for (uint32_t i = 0; i < count; i++, distance += MOD_CARRY) {
            pass.counters[i] = counter = counter_after(chip, first + i, counter);
            pass.changes[i] = (int16_t)(pitch_factor(counter, gain) - factor);
            pass.remainders[i] = (int16_t)(distance % pace);
            factor += pass.changes[i];
            pass_total += pass.changes[i] * (distance / pace);
        }
        total += pass_total;
        steps -= count;
        repeats = count == PASS_STEPS && counter == counter_before;
    } while (steps && !repeats);

    for (uint32_t passes = 1; steps >= PASS_STEPS; passes++, steps -= PASS_STEPS) {
        total += pass_total + delayed_changes(&pass, (int16_t)(passes * PASS_STEPS * MOD_CARRY % pace), (int16_t)pace);
        distance += PASS_STEPS * MOD_CARRY;
    }
    for (uint32_t i = 0; i < steps; i++, distance += MOD_CARRY) total += pass.changes[i] * (distance / pace);
    chip->counter = steps ? pass.counters[steps - 1] : counter;
    return total;
}

/* The wave moves as if the last pitch had held all along, less what each change of pitch came too late for. */
void fds_wave_skip(FdsSound *chip, uint32_t ticks) {
    if (chip->wave_rate & HALT) return;
    Modulator from = advance_modulator(chip, ticks);
    uint32_t steps = (from.place % MOD_CARRY + ticks * from.pace) / MOD_CARRY;
    uint32_t missed = steps && from.pace ? take_steps(chip, from, steps) : 0;
    uint32_t factors = ticks * pitch_factor(chip->counter, chip->depth.gain) - missed;
    chip->wave_phase = (chip->wave_phase + factors * (chip->wave_rate & RATE)) & FDS_WAVE_PHASE_MASK;
}

/* What one step of the wave is worth at the filters' input, in 256ths. */
static int32_t dac_step(const FdsSound *chip, const Sound *sound, unsigned gain) {
    int64_t swing = (int64_t)FULL_SWING * sound->chips.gain << RAMP_EXTRA_BITS;
    return (int32_t)(swing * gain * 2 / (2 + (chip->master & 3)) / (63 * FULL_GAIN * SOUND_UNITY_GAIN / 256));
}

static int32_t low_pass(int32_t output, int32_t input, int32_t share) {
    return output + (int32_t)(((int64_t)(input - output) * share) >> FILTER_BITS);
}

static int32_t dac_level(const FdsSound *chip, uint32_t phase, int32_t step) {
    return chip->wave[phase >> WAVE_SHIFT] * step >> 8;
}

/* Whether the output will not change: the wave is halted or has no volume, and the filters have come to rest. */
static bool is_still(const FdsSound *chip, const FdsVoice *voice, int32_t new_step) {
    return (chip->wave_rate & HALT || !new_step) && voice->step == new_step &&
           voice->dac == dac_level(chip, chip->wave_phase, new_step) &&
           low_pass(voice->filtered, voice->dac, CHIP_SHARE) == voice->filtered &&
           low_pass(voice->output, voice->filtered, CONSOLE_SHARE) == voice->output;
}

/* A new volume waits for the wave's first sample, unless it is zero. The DAC holds while the wave can be written. */
void fds_wave_play(FdsSound *chip, Sound *sound, uint32_t ticks, uint32_t offset) {
    FdsVoice voice = sound->chips.fds;
    const uint64_t cycle = sound->chips.from + offset;
    const bool halted = chip->wave_rate & HALT, holds = chip->master & WAVE_WRITABLE;
    const int32_t new_step = dac_step(chip, sound, chip->volume.gain < FULL_GAIN ? chip->volume.gain : FULL_GAIN);
    if (!voice.settled) {
        int32_t dac = holds ? 0 : dac_level(chip, chip->wave_phase, new_step);
        sound->chips.fds = voice = (FdsVoice){new_step, dac, dac, dac, true};
    }
    if (!ticks || is_still(chip, &voice, new_step) || cycle + (uint64_t)(ticks - 1) * FDS_TICK_CYCLES > sound->limit) {
        fds_wave_skip(chip, ticks);
        return;
    }
    if (!new_step) voice.step = 0;

    Modulator modulator = halted ? (Modulator){0} : advance_modulator(chip, ticks);
    const uint32_t rate = halted ? 0 : chip->wave_rate & RATE;
    uint32_t phase = chip->wave_phase, stride = rate * pitch_factor(chip->counter, chip->depth.gain);
    uint32_t step = modulator.place / MOD_CARRY, fraction = modulator.place % MOD_CARRY;
    const uint64_t tick_time = (uint64_t)FDS_TICK_CYCLES * sound->resampler.cycle_time;
    for (uint64_t time = resampler_time(&sound->resampler, cycle); ticks; ticks--, time += tick_time) {
        phase += stride;
        /* One comparison for both: it is on the first sample, or has gone past the last. */
        if (phase - (1 << WAVE_SHIFT) > FDS_WAVE_PHASE_MASK - (1 << WAVE_SHIFT)) voice.step = new_step;
        phase &= FDS_WAVE_PHASE_MASK;
        fraction += modulator.pace;
        if (fraction >= MOD_CARRY) {
            fraction -= MOD_CARRY;
            chip->counter = counter_after(chip, step++, chip->counter);
            stride = rate * pitch_factor(chip->counter, chip->depth.gain);
        }
        if (!holds) voice.dac = dac_level(chip, phase, voice.step);
        voice.filtered = low_pass(voice.filtered, voice.dac, CHIP_SHARE);
        int32_t output = low_pass(voice.output, voice.filtered, CONSOLE_SHARE);
        resampler_ramp(&sound->resampler, time, output - voice.output);
        voice.output = output;
    }
    chip->wave_phase = phase;
    sound->chips.fds = voice;
}
