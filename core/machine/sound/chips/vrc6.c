/* After the NESdev wiki's "VRC6 audio". The DAC is linear, so each channel is mixed in by itself. */
#include "core/machine/boards/board.h"
#include "core/machine/sound/internal.h"

enum { SAW = 2, SAW_STEPS = 14, SAW_RATE = 0x3F, PULSE_STEPS = 16, IGNORE_DUTY = 0x80, ENABLE = 0x80 };
enum { HALT = 0x01, TIMES_16 = 0x02, TIMES_256 = 0x04 };

/* A pulse at full volume is as loud as the APU's, with the opposite polarity. */
enum { DAC_STEP = -FULL_PULSE / 15 };

void vrc6_sound_write(Console *c, Vrc6Sound *chip, uint16_t address, uint8_t value) {
    if (!vrc6_sound_has(address)) return;
    board_sync_audible(c);
    unsigned channel = (address - 0x9000) / 0x1000;
    uint8_t *registers[] = {&chip->control[channel], &chip->low[channel], &chip->high[channel], &chip->scaling};
    *registers[address & 3] = value;
}

static unsigned level(const Vrc6Sound *chip, unsigned index, const Vrc6Channel *channel) {
    uint8_t control = chip->control[index];
    if (!(chip->high[index] & ENABLE)) return 0;
    if (index == SAW) return channel->sum >> 3;
    return control & IGNORE_DUTY || PULSE_STEPS - 1 - channel->step <= (control >> 4 & 7) ? control & 15 : 0;
}

static void clock_channel(const Vrc6Sound *chip, unsigned index, Vrc6Channel *channel) {
    channel->step = (channel->step + 1) % (index == SAW ? SAW_STEPS : PULSE_STEPS);
    if (index == SAW && channel->step % 2 == 0)
        channel->sum = channel->step ? channel->sum + (chip->control[SAW] & SAW_RATE) : 0;
}

static void run_channel(const Vrc6Sound *chip, unsigned index, Sound *sound, uint32_t cycles) {
    Vrc6Channel *channel = &sound->chips.vrc6.channels[index];
    const bool enabled = chip->high[index] & ENABLE;
    if (!enabled) channel->step = channel->sum = 0;
    sound_chip_output(sound, &channel->output, DAC_STEP * (int)level(chip, index, channel), 0);
    if (chip->scaling & HALT) return;

    const unsigned shift = chip->scaling & TIMES_256 ? 8 : chip->scaling & TIMES_16 ? 4 : 0;
    const uint32_t period = (((chip->high[index] & 15) << 8 | chip->low[index]) >> shift) + 1;
    uint32_t at = channel->left;
    /* A disabled channel's divider keeps running. */
    if (!enabled && at <= cycles) at += ((cycles - at) / period + 1) * period;
    for (; at <= cycles; at += period) {
        clock_channel(chip, index, channel);
        sound_chip_output(sound, &channel->output, DAC_STEP * (int)level(chip, index, channel), at);
    }
    channel->left = at - cycles;
}

void vrc6_sound_run(const Vrc6Sound *chip, Sound *sound, uint32_t cycles) {
    for (unsigned i = 0; sound && i < VRC6_CHANNELS; i++) run_channel(chip, i, sound, cycles);
}
