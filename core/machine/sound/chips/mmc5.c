/* After the NESdev wiki's "MMC5 audio". */
#include "core/machine/boards/board.h"
#include "core/machine/sound/internal.h"

enum { READ_MODE = 0x01, IRQ_ENABLE = 0x80, HALT_LENGTH = 0x20 };

/* The DAC is linear, and 127 of its steps span as much as the 127 of the APU's DMC. */
enum { DAC_STEP = -148 };

void mmc5_sound_feed(Console *c, Mmc5Sound *chip, uint8_t value) {
    board_sync_audible(c);
    chip->irq_tripped = !value;
    if (value) chip->sample = value;
}

void mmc5_sound_write(Console *c, Mmc5Sound *chip, uint16_t address, uint8_t value) {
    bool is_counted = address == 0x5015 || (address < 0x5008 && (address % 4 == 0 || address % 4 == 3));
    Sound *sound = is_counted ? board_sync_sound(c) : board_sync_audible(c);
    if (address < 0x5008) {
        unsigned index = address >> 2 & 1, reg = address & 3;
        if (reg != 1) channel_set_register(&chip->pulses[index], index, reg, value);
        if (sound && reg == 3) sound->chips.mmc5.pulses.oscillators[index].position = 0;
    } else if (address == 0x5010) {
        chip->read_mode = value & READ_MODE;
        chip->irq_enabled = value & IRQ_ENABLE;
    } else if (address == 0x5011 && !chip->read_mode) {
        mmc5_sound_feed(c, chip, value);
    } else if (address == 0x5015) {
        for (unsigned i = 0; i < 2; i++) {
            chip->pulses[i].enabled = value >> i & 1;
            if (!chip->pulses[i].enabled) chip->pulses[i].length = 0;
        }
    }
}

uint8_t mmc5_sound_peek(const Mmc5Sound *chip, uint16_t address, uint8_t bus) {
    if (address == 0x5010) return mmc5_sound_irq(chip) << 7 | chip->read_mode;
    return address == 0x5015 ? (chip->pulses[0].length > 0) | (chip->pulses[1].length > 0) << 1 : bus;
}

uint8_t mmc5_sound_read(Console *c, Mmc5Sound *chip, uint16_t address, uint8_t bus) {
    board_sync_sound(c);
    uint8_t value = mmc5_sound_peek(chip, address, bus);
    if (address == 0x5010) chip->irq_tripped = false;
    return value;
}

/* So many clocks of the envelope and the length counter, at once. */
static void skip_clocks(Channel *pulse, uint32_t clocks) {
    if (!(pulse->control & HALT_LENGTH)) pulse->length -= clocks < pulse->length ? clocks : pulse->length;
    if (pulse->restart) {
        channel_clock_envelope(pulse);
        clocks--;
    }
    if (clocks <= pulse->divider) {
        pulse->divider -= clocks;
        return;
    }
    uint32_t period = (pulse->control & 15) + 1, past = clocks - pulse->divider - 1, steps = past / period + 1;
    pulse->divider = period - 1 - past % period;
    pulse->decay = pulse->control & HALT_LENGTH || steps < pulse->decay ? (pulse->decay - steps) & 15 : 0;
}

void mmc5_sound_run(Mmc5Sound *chip, Sound *sound, uint32_t cycles) {
    if (!sound) {
        uint32_t clocks = (chip->divider + cycles) / MMC5_CLOCK_CYCLES;
        chip->divider = (chip->divider + cycles) % MMC5_CLOCK_CYCLES;
        for (unsigned i = 0; clocks && i < 2; i++) skip_clocks(&chip->pulses[i], clocks);
        return;
    }
    sound_chip_output(sound, &sound->chips.mmc5.samples, DAC_STEP * chip->sample, 0);
    for (uint32_t done = 0, run; done < cycles; done += run) {
        run = MMC5_CLOCK_CYCLES - chip->divider;
        if (run > cycles - done) run = cycles - done;
        sound_chip_pulses(sound, &sound->chips.mmc5.pulses, chip->pulses, done, done + run);
        chip->divider += run;
        if (chip->divider < MMC5_CLOCK_CYCLES) break;
        chip->divider = 0;
        for (Channel *pulse = chip->pulses; pulse < chip->pulses + 2; pulse++) {
            channel_clock_envelope(pulse);
            if (pulse->length && !(pulse->control & HALT_LENGTH)) pulse->length--;
        }
    }
}
