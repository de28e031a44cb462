/* The MMC5's sound: two pulse channels like the APU's, and an 8-bit DAC for samples.
 *
 * A program can read whether the length counters have run out, and the DAC can raise an IRQ. */
#pragma once

#include "core/base/field.h"
#include "core/machine/apu/apu.h"
#include "core/machine/sound/voice.h"

/* The envelopes and the length counters are clocked at 240 Hz. */
enum { MMC5_CLOCK_CYCLES = 7457 };

typedef struct {
    Channel pulses[2];
    uint16_t divider;
    uint8_t sample;
    bool read_mode; /* the DAC takes what the CPU reads at $8000-$BFFF, and not what it writes to $5011 */
    bool irq_enabled, irq_tripped;
} Mmc5Sound;

// NOLINTBEGIN(bugprone-macro-parentheses): `chip` names a member
// clang-format off
#define MMC5_PULSE_FIELDS(type, chip, n) \
    FIELD("mmc5_sound.pulses[" #n "].control", type, chip.pulses[n].control, ANY), \
    FIELD("mmc5_sound.pulses[" #n "].period", type, chip.pulses[n].period, 0x7FF), \
    FIELD("mmc5_sound.pulses[" #n "].enabled", type, chip.pulses[n].enabled, 1), \
    FIELD("mmc5_sound.pulses[" #n "].length", type, chip.pulses[n].length, ANY), \
    FIELD("mmc5_sound.pulses[" #n "].restart", type, chip.pulses[n].restart, 1), \
    FIELD("mmc5_sound.pulses[" #n "].divider", type, chip.pulses[n].divider, 15), \
    FIELD("mmc5_sound.pulses[" #n "].decay", type, chip.pulses[n].decay, 15)

#define MMC5_SOUND_FIELDS(type, chip) \
    MMC5_PULSE_FIELDS(type, chip, 0), \
    MMC5_PULSE_FIELDS(type, chip, 1), \
    FIELD("mmc5_sound.divider", type, chip.divider, MMC5_CLOCK_CYCLES - 1), \
    FIELD("mmc5_sound.sample", type, chip.sample, ANY), \
    FIELD("mmc5_sound.read_mode", type, chip.read_mode, 1), \
    FIELD("mmc5_sound.irq_enabled", type, chip.irq_enabled, 1), \
    FIELD("mmc5_sound.irq_tripped", type, chip.irq_tripped, 1)
// clang-format on
// NOLINTEND(bugprone-macro-parentheses)

typedef struct {
    PulsePair pulses;
    Output samples;
} Mmc5Voice;

static inline bool mmc5_sound_has(uint16_t address) {
    return address >= 0x5000 && address <= 0x5015;
}

/* For those addresses. Ask mmc5_sound_irq afterwards. */
void mmc5_sound_write(Console *c, Mmc5Sound *chip, uint16_t address, uint8_t value);
uint8_t mmc5_sound_read(Console *c, Mmc5Sound *chip, uint16_t address, uint8_t bus);
uint8_t mmc5_sound_peek(const Mmc5Sound *chip, uint16_t address, uint8_t bus);

/* Gives the DAC a byte. Zero trips the IRQ instead. */
void mmc5_sound_feed(Console *c, Mmc5Sound *chip, uint8_t value);

static inline bool mmc5_sound_irq(const Mmc5Sound *chip) {
    return chip->irq_enabled && chip->irq_tripped;
}

void mmc5_sound_run(Mmc5Sound *chip, Sound *sound, uint32_t cycles);
