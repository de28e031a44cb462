/* After the NESdev wiki's "Namco 163 audio". */
#include "core/machine/boards/board.h"
#include "core/machine/sound/internal.h"

enum { RATE_LOW, PHASE_LOW, RATE_MIDDLE, PHASE_MIDDLE, LENGTH, PHASE_HIGH, WAVE_START, VOLUME, CHANNEL_SIZE };
enum { COUNT_AT = NAMCO163_RAM_SIZE - 1, AUTO_INCREMENT = 0x80, FULL_SWING = FULL_PULSE * 398 / 100 };

static unsigned channel_count(const uint8_t *ram) {
    return (ram[COUNT_AT] >> 4 & 7) + 1;
}

static void advance_port(Namco163Sound *chip) {
    if (chip->port & AUTO_INCREMENT) chip->port = (chip->port + 1) | AUTO_INCREMENT;
}

/* Games write the same values again in every frame, which needs no catching up, unless the byte is a phase. The waves
 * and the volumes are only heard. */
void namco163_sound_write(Console *c, Namco163Sound *chip, uint8_t *ram, uint8_t value) {
    unsigned address = chip->port % NAMCO163_RAM_SIZE, index = address % CHANNEL_SIZE;
    bool in_channel = address >= NAMCO163_RAM_SIZE - channel_count(ram) * CHANNEL_SIZE;
    bool is_phase = in_channel && (index == PHASE_LOW || index == PHASE_MIDDLE || index == PHASE_HIGH);
    bool moves_phases = (in_channel && index <= LENGTH) || (address == COUNT_AT && (ram[address] ^ value) >> 4);
    if (is_phase || (moves_phases && ram[address] != value)) {
        board_sync_sound(c);
    } else if (ram[address] != value) {
        board_sync_audible(c);
    }
    ram[address] = value;
    advance_port(chip);
}

uint8_t namco163_sound_read(Console *c, Namco163Sound *chip, const uint8_t *ram) {
    board_sync_sound(c);
    uint8_t value = namco163_sound_peek(chip, ram);
    advance_port(chip);
    return value;
}

static uint8_t *channel_at(uint8_t *ram, size_t turn) {
    return ram + NAMCO163_RAM_SIZE - (turn + 1) * CHANNEL_SIZE;
}

static inline void advance_phase(uint8_t *channel, uint32_t turns) {
    uint64_t rate = (channel[LENGTH] & 3) << 16 | channel[RATE_MIDDLE] << 8 | channel[RATE_LOW];
    uint64_t phase = (channel[PHASE_HIGH] << 16 | channel[PHASE_MIDDLE] << 8 | channel[PHASE_LOW]) + turns * rate;
    uint32_t end = (256 - (channel[LENGTH] & 0xFC)) << 16;
    if (phase >= end) phase %= end;
    channel[PHASE_LOW] = phase;
    channel[PHASE_MIDDLE] = phase >> 8;
    channel[PHASE_HIGH] = phase >> 16;
}

static int32_t level(const uint8_t *ram, const uint8_t *channel) {
    uint8_t index = channel[PHASE_HIGH] + channel[WAVE_START];
    int sample = ram[index / 2] >> (index % 2 * 4) & 15;
    return (sample - 8) * (channel[VOLUME] & 15) * FULL_SWING / (15 * 15);
}

void namco163_sound_run(Namco163Sound *chip, uint8_t *ram, Sound *sound, uint32_t cycles) {
    const unsigned channels = channel_count(ram);
    const uint32_t first = NAMCO163_TURN_CYCLES - chip->divider;
    const uint32_t turns = (chip->divider + cycles) / NAMCO163_TURN_CYCLES;
    chip->divider = (chip->divider + cycles) % NAMCO163_TURN_CYCLES;
    if (sound) sound->resampler.halved = true;
    if (!turns) return;
    unsigned turn = chip->turn < channels ? chip->turn : 0;
    chip->turn = (turn + turns) % channels;

    if (!sound) {
        /* Each channel takes all of its turns at once. */
        const uint32_t each = turns / channels, more = turns % channels;
        for (uint32_t i = 0; i < (each ? channels : more); i++) {
            advance_phase(channel_at(ram, turn), each + (i < more));
            if (++turn == channels) turn = 0;
        }
        return;
    }
    for (uint32_t i = 0; i < turns; i++) {
        uint8_t *channel = channel_at(ram, turn);
        advance_phase(channel, 1);
        sound_chip_output(sound, &sound->chips.namco163.output, level(ram, channel), first + i * NAMCO163_TURN_CYCLES);
        if (++turn == channels) turn = 0;
    }
}

void namco163_sound_rest(Sound *sound) {
    if (!sound) return;
    sound->resampler.halved = true;
    sound_chip_output(sound, &sound->chips.namco163.output, 0, 0);
}
