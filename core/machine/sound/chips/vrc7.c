/* After the NESdev wiki's "VRC7 audio". */
#include "core/machine/boards/board.h"
#include "core/machine/console/console.h"
#include "core/machine/sound/internal.h"

enum { TEST_REGISTER = 0x0F, KEY = 0x10, SUSTAIN = 0x20 };

/* The chip has a resonator of its own, so its pitch is the same in every region. */
enum { RESONATOR_HZ = 3579545, CLOCKS_PER_SAMPLE = 72, FRACTION_BITS = 16 };

/* Makes the "pseudo-square" of nes-audio-tests 11 dB louder than the APU's square wave. */
enum { DAC_STEP = 38 };

/* As read out of the chip in its debug mode. */
const uint8_t VRC7_ROM[VRC7_PATCHES][FM_PATCH_SIZE] = {
    {0},
    {0x03, 0x21, 0x05, 0x06, 0xE8, 0x81, 0x42, 0x27}, /* buzzy bell */
    {0x13, 0x41, 0x14, 0x0D, 0xD8, 0xF6, 0x23, 0x12}, /* guitar */
    {0x11, 0x11, 0x08, 0x08, 0xFA, 0xB2, 0x20, 0x12}, /* wurly */
    {0x31, 0x61, 0x0C, 0x07, 0xA8, 0x64, 0x61, 0x27}, /* flute */
    {0x32, 0x21, 0x1E, 0x06, 0xE1, 0x76, 0x01, 0x28}, /* clarinet */
    {0x02, 0x01, 0x06, 0x00, 0xA3, 0xE2, 0xF4, 0xF4}, /* synth */
    {0x21, 0x61, 0x1D, 0x07, 0x82, 0x81, 0x11, 0x07}, /* trumpet */
    {0x23, 0x21, 0x22, 0x17, 0xA2, 0x72, 0x01, 0x17}, /* organ */
    {0x35, 0x11, 0x25, 0x00, 0x40, 0x73, 0x72, 0x01}, /* bells */
    {0xB5, 0x01, 0x0F, 0x0F, 0xA8, 0xA5, 0x51, 0x02}, /* vibes */
    {0x17, 0xC1, 0x24, 0x07, 0xF8, 0xF8, 0x22, 0x12}, /* vibraphone */
    {0x71, 0x23, 0x11, 0x06, 0x65, 0x74, 0x18, 0x16}, /* tutti */
    {0x01, 0x02, 0xD3, 0x05, 0xC9, 0x95, 0x03, 0x02}, /* fretless */
    {0x61, 0x63, 0x0C, 0x00, 0x94, 0xC0, 0x33, 0xF6}, /* synth bass */
    {0x21, 0x72, 0x0D, 0x00, 0xC1, 0xD5, 0x56, 0x06}, /* sweep */
};

void vrc7_sound_write(Console *c, Vrc7Sound *chip, uint16_t address, uint8_t value) {
    if (address == 0x9010) chip->address = value;
    if (address != 0x9030) return;
    board_sync_audible(c);
    unsigned group = chip->address >> 4, index = chip->address & 15;
    uint8_t *const groups[] = {NULL, chip->low, chip->high, chip->instrument};
    if (chip->address < FM_PATCH_SIZE) chip->patch[index] = value;
    if (chip->address == TEST_REGISTER) chip->test = value;
    if (group && group < COUNT_OF(groups) && index < VRC7_CHANNELS) groups[group][index] = value;
}

void vrc7_sound_reset(Console *c, Vrc7Sound *chip) {
    Sound *sound = board_sync_audible(c);
    *chip = (Vrc7Sound){0};
    if (!sound) return;
    Vrc7Voice *voice = &sound->chips.vrc7;
    *voice = (Vrc7Voice){.output = voice->output, .left = voice->left, .clocks.vibrato = voice->clocks.vibrato};
}

void vrc7_sound_run(const Vrc7Sound *chip, const uint8_t patches[VRC7_PATCHES][FM_PATCH_SIZE], Sound *sound,
                    uint32_t cycles) {
    if (!sound) return;
    Vrc7Voice *voice = &sound->chips.vrc7;
    sound->resampler.halved = true;
    voice->clocks.test = chip->test;
    FmNote notes[VRC7_CHANNELS];
    for (unsigned i = 0; i < VRC7_CHANNELS; i++) {
        unsigned instrument = chip->instrument[i] >> 4;
        notes[i] = (FmNote){
            .patch = instrument ? patches[instrument] : chip->patch,
            .number = (chip->high[i] & 1) << 8 | chip->low[i],
            .octave = chip->high[i] >> 1 & 7,
            .volume = chip->instrument[i] & 15,
            .sustain = chip->high[i] & SUSTAIN,
        };
        fm_key(&voice->channels[i], chip->high[i] & KEY);
    }

    const uint64_t sample_time = ((uint64_t)SAMPLE_RATE * CLOCKS_PER_SAMPLE << 32) / RESONATOR_HZ;
    const uint64_t period = (sample_time << FRACTION_BITS) / sound->resampler.cycle_time;
    const uint64_t end = (uint64_t)cycles << FRACTION_BITS;
    uint64_t at = voice->left;
    for (; at < end; at += period) {
        int sum = 0;
        fm_clock(&voice->clocks);
        for (unsigned i = 0; i < VRC7_CHANNELS; i++) sum += fm_sample(&voice->channels[i], &notes[i], &voice->clocks);
        sound_chip_output(sound, &voice->output, sum * DAC_STEP, at >> FRACTION_BITS);
    }
    voice->left = at - end;
}
