/* After the NESdev wiki's "FDS audio". Without sound, the wave goes from one change of pitch to the next. */
#include "core/machine/boards/parts/banks.h"
#include "core/machine/sound/internal.h"

enum { WAVE_AT = 0x4040, WAVE_END = 0x4080, WAVE_SHIFT = 18, MOD_SHIFT = 13, MOD_CARRY = 0x1000 };
enum { RATE = 0x0FFF, HALT = 0x8000, HOLD_ENVELOPES = 0x4000, FORCE_CARRY = 0x4000 };
enum { MANUAL = 0x80, RISING = 0x40, SPEED = 0x3F, FULL_GAIN = 32 };
enum { WAVE_WRITABLE = 0x80, SOUND_ENABLE = 0x02, MOD_RESET = 4 };

/* Makes a square wave at full volume 7 dB louder than the APU's, after the low-pass filter. */
enum { FULL_SWING = FULL_PULSE * 247 / 100 };

/* A one-pole filter at 2 kHz, run on every tick: 1 - exp(-2 * pi * 2000 * 16 / 1789773). */
enum { FILTER_BITS = 12, FILTER_SHARE = 435, FILTER_EXTRA_BITS = 4 };

static const int8_t MOD_STEPS[8] = {0, 1, 2, 4, -4, -4, -2, -1};

static uint32_t envelope_period(const FdsSound *chip, const FdsEnvelope *envelope) {
    return 8 * ((envelope->control & SPEED) + 1) * (chip->envelope_speed + 1);
}

static bool envelope_runs(const FdsSound *chip, const FdsEnvelope *envelope) {
    return !(envelope->control & MANUAL) && chip->envelope_speed && !(chip->wave_rate & (HALT | HOLD_ENVELOPES));
}

/* How many steps it can still take. */
static unsigned envelope_room(const FdsEnvelope *envelope) {
    if (!(envelope->control & RISING)) return envelope->gain;
    return envelope->gain < FULL_GAIN ? FULL_GAIN - envelope->gain : 0;
}

static void run_envelope(const FdsSound *chip, FdsEnvelope *envelope, uint32_t cycles) {
    if (!envelope_runs(chip, envelope)) return;
    if (cycles < envelope->left) {
        envelope->left -= cycles;
        return;
    }
    uint32_t period = envelope_period(chip, envelope), past = cycles - envelope->left;
    uint32_t steps = past / period + 1, room = envelope_room(envelope);
    if (steps > room) steps = room;
    envelope->gain += envelope->control & RISING ? steps : -steps;
    envelope->left = period - past % period;
}

static unsigned modulation(unsigned counter, unsigned gain) {
    return ((counter ^ 0x40) - 0x40) * gain;
}

/* What the wave's rate is multiplied by, in 64ths. The odd rounding is the chip's. */
static uint32_t pitch_factor(unsigned counter, unsigned gain) {
    unsigned product = modulation(counter, gain);
    if (product & 0x0F && !(product & 0x800)) product += 0x20;
    return (product + 0x400) >> 4 & 0xFF;
}

/* Each carry out of the modulator's low 12 bits is one step through its table, which has each entry twice. */
static void run_ticks(FdsSound *chip, uint32_t ticks) {
    if (chip->wave_rate & HALT) return;
    const uint32_t rate = chip->mod_rate & HALT ? 0 : chip->mod_rate & RATE, gain = chip->depth.gain;
    const bool forced = (chip->mod_rate & (HALT | FORCE_CARRY)) == FORCE_CARRY;
    uint32_t fraction = chip->mod_phase % MOD_CARRY, step = chip->mod_phase / MOD_CARRY;
    uint32_t counter = chip->counter, factors = 0;
    while (rate || forced) {
        uint32_t to_carry = forced ? 1 : (MOD_CARRY - 1 - fraction) / rate + 1;
        if (to_carry > ticks) break;
        ticks -= to_carry;
        factors += to_carry * pitch_factor(counter, gain);
        fraction = (fraction + to_carry * rate) % MOD_CARRY;
        unsigned entry = chip->mod_table[step++ / 2 % sizeof chip->mod_table];
        counter = entry == MOD_RESET ? 0 : (counter + MOD_STEPS[entry]) & 0x7F;
    }
    factors += ticks * pitch_factor(counter, gain);
    chip->wave_phase = (chip->wave_phase + factors * (chip->wave_rate & RATE)) & FDS_WAVE_PHASE_MASK;
    chip->mod_phase = (step * MOD_CARRY + fraction + ticks * rate) & FDS_MOD_PHASE_MASK;
    chip->counter = counter;
}

/* A new volume waits for the wave's first sample, unless it is zero. The DAC holds while the wave can be written. */
static void sound_tick(const FdsSound *chip, Sound *sound, bool wrapped, uint32_t offset) {
    FdsVoice *voice = &sound->chips.fds;
    unsigned position = chip->wave_phase >> WAVE_SHIFT;
    if (wrapped || !position || !chip->volume.gain || !voice->output.settled)
        voice->gain = chip->volume.gain < FULL_GAIN ? chip->volume.gain : FULL_GAIN;
    if (!(chip->master & WAVE_WRITABLE))
        voice->dac = chip->wave[position] * voice->gain * FULL_SWING / (63 * FULL_GAIN) * 2 / (2 + (chip->master & 3));
    int32_t target = voice->dac << FILTER_EXTRA_BITS;
    if (!voice->output.settled) voice->filtered = target;
    voice->filtered += (target - voice->filtered) * FILTER_SHARE / (1 << FILTER_BITS);
    sound_chip_output(sound, &voice->output, voice->filtered >> FILTER_EXTRA_BITS, offset);
}

void fds_sound_run(FdsSound *chip, Sound *sound, uint32_t cycles) {
    for (uint32_t done = 0; done < cycles;) {
        uint32_t run = cycles - done, phase = chip->wave_phase;
        uint32_t to_tick = FDS_TICK_CYCLES - chip->divider, to_new_depth = chip->depth.left ? chip->depth.left : 1;
        if (sound && run > to_tick) run = to_tick;
        if (envelope_runs(chip, &chip->depth) && envelope_room(&chip->depth) && run > to_new_depth) run = to_new_depth;
        run_ticks(chip, (chip->divider + run) / FDS_TICK_CYCLES);
        chip->divider = (chip->divider + run) % FDS_TICK_CYCLES;
        run_envelope(chip, &chip->volume, run);
        run_envelope(chip, &chip->depth, run);
        done += run;
        if (sound && !chip->divider) sound_tick(chip, sound, chip->wave_phase < phase, done);
    }
}

static void write_envelope(const FdsSound *chip, FdsEnvelope *envelope, uint8_t value) {
    envelope->control = value;
    if (value & MANUAL) envelope->gain = value & SPEED;
    envelope->left = envelope_period(chip, envelope);
}

static void write_wave_control(FdsSound *chip, uint8_t value) {
    chip->wave_rate = with_bits(chip->wave_rate, 0xFF, 8, value);
    if (chip->wave_rate & HALT) chip->wave_phase = 0;
    if (!(chip->wave_rate & HOLD_ENVELOPES)) return;
    chip->volume.left = envelope_period(chip, &chip->volume);
    chip->depth.left = envelope_period(chip, &chip->depth);
}

static void write_mod_control(FdsSound *chip, uint8_t value) {
    chip->mod_rate = with_bits(chip->mod_rate, 0xFF, 8, value);
    if (chip->mod_rate & HALT) chip->mod_phase = chip->mod_phase >> MOD_SHIFT << MOD_SHIFT;
}

static void write_mod_table(FdsSound *chip, uint8_t value) {
    if (!(chip->mod_rate & HALT)) return;
    chip->mod_table[chip->mod_phase >> MOD_SHIFT] = value & 7;
    chip->mod_phase = (chip->mod_phase + (1 << MOD_SHIFT)) & FDS_MOD_PHASE_MASK;
}

void fds_sound_write(Console *c, FdsSound *chip, uint16_t address, uint8_t value) {
    if (address == 0x4023) chip->enabled = value & SOUND_ENABLE;
    if (!chip->enabled || address < WAVE_AT || address > 0x408A) return;
    board_sync_sound(c);
    switch (address) {
    case 0x4080: write_envelope(chip, &chip->volume, value); break;
    case 0x4082: chip->wave_rate = with_bits(chip->wave_rate, 0xFF, 0, value); break;
    case 0x4083: write_wave_control(chip, value); break;
    case 0x4084: write_envelope(chip, &chip->depth, value); break;
    case 0x4085: chip->counter = value & 0x7F; break;
    case 0x4086: chip->mod_rate = with_bits(chip->mod_rate, 0xFF, 0, value); break;
    case 0x4087: write_mod_control(chip, value); break;
    case 0x4088: write_mod_table(chip, value); break;
    case 0x4089: chip->master = value; break;
    case 0x408A: chip->envelope_speed = value; break;
    default:
        if (address < WAVE_END && chip->master & WAVE_WRITABLE) chip->wave[address - WAVE_AT] = value & 0x3F;
    }
}

uint8_t fds_sound_peek(const FdsSound *chip, uint16_t address, uint8_t bus) {
    if (!chip->enabled) return bus;
    uint8_t playing = chip->wave[chip->wave_phase >> WAVE_SHIFT];
    if (address >= WAVE_AT && address < WAVE_END)
        return (bus & 0xC0) | (chip->master & WAVE_WRITABLE ? chip->wave[address - WAVE_AT] : playing);
    switch (address) {
    case 0x4090: return (bus & 0xC0) | chip->volume.gain;
    case 0x4091: return chip->wave_phase >> 12;
    case 0x4092: return (bus & 0xC0) | chip->depth.gain;
    case 0x4093: return (bus & 0x80) | (chip->mod_phase >> 5 & 0x7F);
    case 0x4094: return modulation(chip->counter, chip->depth.gain) >> 4;
    case 0x4095: return MOD_STEPS[chip->mod_table[chip->mod_phase >> MOD_SHIFT]] & 0x0F;
    case 0x4096: return (bus & 0xC0) | playing;
    case 0x4097: return (bus & 0x80) | chip->counter;
    default: return bus;
    }
}

uint8_t fds_sound_read(Console *c, const FdsSound *chip, uint16_t address, uint8_t bus) {
    if (address >= WAVE_AT && address <= 0x4097) board_sync_sound(c);
    return fds_sound_peek(chip, address, bus);
}
