/* The registers and the envelopes, after the NESdev wiki's "FDS audio". */
#include "core/machine/boards/parts/banks.h"
#include "core/machine/sound/chips/fds_wave.h"

enum { WAVE_AT = 0x4040, WAVE_END = 0x4080 };
enum { MANUAL = 0x80, RISING = 0x40, SPEED = 0x3F, SOUND_ENABLE = 0x02 };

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

/* So many of the cycles pass before the envelope's gain changes. */
static uint32_t steady_cycles(const FdsSound *chip, const FdsEnvelope *envelope, uint32_t cycles) {
    uint32_t to_step = envelope->left ? envelope->left : 1;
    return to_step < cycles && envelope_runs(chip, envelope) && envelope_room(envelope) ? to_step : cycles;
}

void fds_sound_run(FdsSound *chip, Sound *sound, uint32_t cycles) {
    for (uint32_t done = 0, run; done < cycles; done += run) {
        run = steady_cycles(chip, &chip->depth, cycles - done);
        if (sound) run = steady_cycles(chip, &chip->volume, run);
        uint32_t ticks = (chip->divider + run) / FDS_TICK_CYCLES;
        if (sound) {
            fds_wave_play(chip, sound, ticks, done + FDS_TICK_CYCLES - chip->divider);
        } else {
            fds_wave_skip(chip, ticks);
        }
        chip->divider = (chip->divider + run) % FDS_TICK_CYCLES;
        run_envelope(chip, &chip->volume, run);
        run_envelope(chip, &chip->depth, run);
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
    if (address < WAVE_END || address == 0x4089) {
        board_sync_audible(c);
    } else {
        board_sync_sound(c);
    }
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
    case 0x4094: return fds_modulation(chip->counter, chip->depth.gain) >> 4;
    case 0x4095: return FDS_MOD_STEPS[chip->mod_table[chip->mod_phase >> MOD_SHIFT]] & 0x0F;
    case 0x4096: return (bus & 0xC0) | playing;
    case 0x4097: return (bus & 0x80) | chip->counter;
    default: return bus;
    }
}

uint8_t fds_sound_read(Console *c, const FdsSound *chip, uint16_t address, uint8_t bus) {
    if (address >= WAVE_AT && address <= 0x4097) board_sync_sound(c);
    return fds_sound_peek(chip, address, bus);
}
