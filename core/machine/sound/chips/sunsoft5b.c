/* After the NESdev wiki's "Sunsoft 5B audio". */
#include "core/machine/boards/board.h"
#include "core/machine/sound/internal.h"

enum { NOISE_PERIOD = 6, DISABLE = 7, VOLUMES = 8, ENVELOPE_PERIOD = 11, ENVELOPE_SHAPE = 13 };
enum { HOLD = 1, ALTERNATE = 2, ATTACK = 4, CONTINUE = 8, USE_ENVELOPE = 0x10 };
enum { CHANNELS = 3, TICK_CYCLES = 16, RAMP = 32 };

/* Steps of 1.5 dB. Level 25, which is volume 12, is 1.3 dB below FULL_PULSE. */
static const uint16_t LEVELS[RAMP] = {
    0,   0,    79,   94,   112,  133,  158,  188,  224,  266,  316,  376,  446,  530,  630,  749,
    891, 1058, 1258, 1495, 1777, 2112, 2510, 2983, 3545, 4214, 5008, 5952, 7074, 8407, 9992, 11876,
};

void sunsoft5b_sound_write(Console *c, Sunsoft5bSound *chip, uint16_t address, uint8_t value) {
    if (address == 0xC000) chip->address = value;
    if (address != 0xE000 || chip->address >= sizeof chip->registers) return;
    Sound *sound = board_sync_audible(c);
    chip->registers[chip->address] = value;
    if (sound && chip->address == ENVELOPE_SHAPE)
        sound->chips.sunsoft5b.envelope_count = sound->chips.sunsoft5b.envelope_step = 0;
}

static unsigned envelope_level(unsigned shape, unsigned step) {
    bool rising = shape & ATTACK, alternates = shape & ALTERNATE;
    if (step >= RAMP && !(shape & CONTINUE)) return 0;
    if (step >= RAMP && shape & HOLD) return rising != alternates ? RAMP - 1 : 0;
    if (alternates && step & RAMP) rising = !rising;
    return rising ? step % RAMP : RAMP - 1 - step % RAMP;
}

static int32_t level(const uint8_t *registers, const Sunsoft5bVoice *voice) {
    unsigned noise = voice->noise & 1 ? 0 : 7;
    unsigned high = (voice->tones | registers[DISABLE]) & (noise | registers[DISABLE] >> CHANNELS);
    int32_t sum = 0;
    for (unsigned i = 0; i < CHANNELS; i++) {
        uint8_t volume = registers[VOLUMES + i];
        if (!(high >> i & 1)) continue;
        sum += LEVELS[volume & USE_ENVELOPE ? envelope_level(registers[ENVELOPE_SHAPE], voice->envelope_step)
                                            : (volume & 15U) * 2 + 1];
    }
    return sum;
}

/* The counters count up, so a period that is made shorter than the count ends at once. */
static bool period_ends(uint16_t *count, unsigned period) {
    if (++*count < period) return false;
    *count = 0;
    return true;
}

static void tick(const uint8_t *registers, Sunsoft5bVoice *voice) {
    for (size_t i = 0; i < CHANNELS; i++)
        voice->tones ^= period_ends(&voice->tone_counts[i], (registers[2 * i + 1] & 15) << 8 | registers[2 * i]) << i;
    /* The 17-bit shift register is held inverted, so that it starts from zero. */
    unsigned noise_period = registers[NOISE_PERIOD] & 31;
    if (period_ends(&voice->noise_count, 2 * (noise_period ? noise_period : 1)))
        voice->noise = voice->noise >> 1 | (~(voice->noise ^ voice->noise >> 3) & 1) << 16;
    if (period_ends(&voice->envelope_count, registers[ENVELOPE_PERIOD + 1] << 8 | registers[ENVELOPE_PERIOD]))
        voice->envelope_step = voice->envelope_step == 3 * RAMP - 1 ? RAMP : voice->envelope_step + 1;
}

void sunsoft5b_sound_run(const Sunsoft5bSound *chip, Sound *sound, uint32_t cycles) {
    if (!sound) return;
    Sunsoft5bVoice *voice = &sound->chips.sunsoft5b;
    sound_chip_output(sound, &voice->output, level(chip->registers, voice), 0);
    uint32_t at = voice->left;
    for (; at <= cycles; at += TICK_CYCLES) {
        tick(chip->registers, voice);
        sound_chip_output(sound, &voice->output, level(chip->registers, voice), at);
    }
    voice->left = at - cycles;
}
