#include "core/machine/picture/colour.h"

#include <string.h>

enum { INDEXES = 64, PHASES = 12, BLACK_MV = 312, WHITE_MV = 1100, SINE_ONE = 4096 };

/* The composite signal in millivolts into 75 ohms, as lidnariq measured it: [attenuated][high][row]. */
static const int16_t LEVELS[2][2][4] = {
    {{228, 312, 552, 880}, {616, 840, 1100, 1100}},
    {{192, 256, 448, 712}, {500, 676, 896, 896}},
};

/* The colour ROMs of the RGB PPUs. Each octal digit drives one gun: red, green, blue. */
// clang-format off
static const uint16_t RGB_ROMS[5][INDEXES] = {
    /* 2C03 and 2C05 */
    {0333, 0014, 0006, 0326, 0403, 0503, 0510, 0420, 0320, 0120, 0031, 0040, 0022, 0000, 0000, 0000,
     0555, 0036, 0027, 0407, 0507, 0704, 0700, 0630, 0430, 0140, 0040, 0053, 0044, 0000, 0000, 0000,
     0777, 0357, 0447, 0637, 0707, 0737, 0740, 0750, 0660, 0360, 0070, 0276, 0077, 0000, 0000, 0000,
     0777, 0567, 0657, 0757, 0747, 0755, 0764, 0772, 0773, 0572, 0473, 0276, 0467, 0000, 0000, 0000},
    /* 2C04-0001 */
    {0755, 0637, 0700, 0447, 0044, 0120, 0222, 0704, 0777, 0333, 0750, 0503, 0403, 0660, 0320, 0777,
     0357, 0653, 0310, 0360, 0467, 0657, 0764, 0027, 0760, 0276, 0000, 0200, 0666, 0444, 0707, 0014,
     0003, 0567, 0757, 0070, 0077, 0022, 0053, 0507, 0000, 0420, 0747, 0510, 0407, 0006, 0740, 0000,
     0000, 0140, 0555, 0031, 0572, 0326, 0770, 0630, 0020, 0036, 0040, 0111, 0773, 0737, 0430, 0473},
    /* 2C04-0002 */
    {0000, 0750, 0430, 0572, 0473, 0737, 0044, 0567, 0700, 0407, 0773, 0747, 0777, 0637, 0467, 0040,
     0020, 0357, 0510, 0666, 0053, 0360, 0200, 0447, 0222, 0707, 0003, 0276, 0657, 0320, 0000, 0326,
     0403, 0764, 0740, 0757, 0036, 0310, 0555, 0006, 0507, 0760, 0333, 0120, 0027, 0000, 0660, 0777,
     0653, 0111, 0070, 0630, 0022, 0014, 0704, 0140, 0000, 0077, 0420, 0770, 0755, 0503, 0031, 0444},
    /* 2C04-0003 */
    {0507, 0737, 0473, 0555, 0040, 0777, 0567, 0120, 0014, 0000, 0764, 0320, 0704, 0666, 0653, 0467,
     0447, 0044, 0503, 0027, 0140, 0430, 0630, 0053, 0333, 0326, 0000, 0006, 0700, 0510, 0747, 0755,
     0637, 0020, 0003, 0770, 0111, 0750, 0740, 0777, 0360, 0403, 0357, 0707, 0036, 0444, 0000, 0310,
     0077, 0200, 0572, 0757, 0420, 0070, 0660, 0222, 0031, 0000, 0657, 0773, 0407, 0276, 0760, 0022},
    /* 2C04-0004 */
    {0430, 0326, 0044, 0660, 0000, 0755, 0014, 0630, 0555, 0310, 0070, 0003, 0764, 0770, 0040, 0572,
     0737, 0200, 0027, 0747, 0000, 0222, 0510, 0740, 0653, 0053, 0447, 0140, 0403, 0000, 0473, 0357,
     0503, 0031, 0420, 0006, 0407, 0507, 0333, 0704, 0022, 0666, 0036, 0020, 0111, 0773, 0444, 0707,
     0757, 0777, 0320, 0700, 0760, 0276, 0777, 0467, 0000, 0750, 0637, 0567, 0360, 0657, 0077, 0120},
};
// clang-format on

/* For multiples of five degrees. A table, because sin() rounds differently from one C library to the next. */
static int sine(int degrees) {
    static const int16_t QUARTER[] = {0,    357,  711,  1060, 1401, 1731, 2048, 2349, 2633, 2896,
                                      3138, 3355, 3547, 3712, 3849, 3956, 4034, 4080, 4096};
    int angle = (degrees % 360 + 360) % 360, half = angle % 180;
    int size = QUARTER[(half > 90 ? 180 - half : half) / 5];
    return angle < 180 ? size : -size;
}

/* Each hue is a square wave that is high for half of the subcarrier's twelve phases. */
static bool wave_high(unsigned hue, unsigned phase) {
    return (hue + phase) % PHASES < PHASES / 2;
}

static int signal_level(unsigned pixel, unsigned phase) {
    unsigned hue = pixel & 15, row = pixel >> 4 & 3, emphasis = pixel >> 6;
    if (hue >= 14) return BLACK_MV;
    /* Emphasising a colour attenuates the signal during the wave of its complement. */
    bool attenuated = (emphasis & 1 && wave_high(12, phase)) || (emphasis & 2 && wave_high(4, phase)) ||
                      (emphasis & 4 && wave_high(8, phase));
    bool high = hue == 0 || (hue != 13 && wave_high(hue, phase));
    return LEVELS[attenuated][high][row];
}

/* Decodes a flat area of one colour as a television does. */
static void composite_colour(uint8_t rgb[3], unsigned pixel, bool pal) {
    /* The 2C02G's hues turn by five degrees with each row. PAL cancels that, but its burst is half a hue away. */
    int turn = pal ? -15 : -5 * (int)(pixel >> 4 & 3);
    int64_t y = 0, u = 0, v = 0;
    for (int phase = 0; phase < PHASES; phase++) {
        int level = signal_level(pixel, phase) - BLACK_MV;
        int angle = 15 - 30 * phase + turn; /* which puts the colour burst, hue 8, on -U */
        y += level * SINE_ONE;
        u += 2 * level * sine(angle + 90);
        v += 2 * level * sine(angle);
    }
    const int64_t million = 1000000, white = million * SINE_ONE * PHASES * (WHITE_MV - BLACK_MV);
    const int64_t guns[3] = {million * y + 1139883 * v, million * y - 394642 * u - 580622 * v,
                             million * y + 2032062 * u};
    for (int i = 0; i < 3; i++)
        rgb[i] = guns[i] <= 0 ? 0 : guns[i] >= white ? 255 : (guns[i] * 255 + white / 2) / white;
}

/* On these chips emphasis turns a gun fully on. */
static void rgb_colour(uint8_t rgb[3], unsigned pixel, const uint16_t rom[INDEXES]) {
    for (unsigned i = 0; i < 3; i++)
        rgb[i] = pixel >> (6 + i) & 1 ? 255 : (rom[pixel % INDEXES] >> 3 * (2 - i) & 7) * 255 / 7;
}

static const uint16_t *colour_rom(const RomHeader *header) {
    enum { FIRST_2C04 = 2, LAST_2C04 = 5 };
    if (header->system == SYSTEM_VS && header->vs_ppu >= FIRST_2C04 && header->vs_ppu <= LAST_2C04)
        return RGB_ROMS[1 + header->vs_ppu - FIRST_2C04];
    return header->system == SYSTEM_VS || header->system == SYSTEM_PLAYCHOICE_10 ? RGB_ROMS[0] : NULL;
}

void colour_table_init(ColourTable *table, const RomHeader *header, Region region) {
    const uint16_t *rom = colour_rom(header);
    for (unsigned pixel = 0; pixel < PICTURE_COLOURS; pixel++) {
        uint8_t *rgb = table->rgb[pixel];
        if (rom)
            rgb_colour(rgb, pixel, rom);
        else
            composite_colour(rgb, pixel, region == REGION_PAL || region == REGION_DENDY);
        table->gray[pixel] = colour_gray(rgb[0], rgb[1], rgb[2]);
    }
}

/* Where the 64 colours of this pixel's emphasis start in the table. */
static inline unsigned mixed_base(const Picture *picture, unsigned x, unsigned y) {
    return (picture->mixed[y][x / 2] >> 4 * (x & 1) & 7) * INDEXES;
}

void colour_line_rgb(const ColourTable *table, const Picture *picture, unsigned y, uint8_t rgb[PICTURE_WIDTH * 3]) {
    const uint8_t *pixels = picture->pixels[y];
    unsigned emphasis = picture->emphasis[y];
    if (emphasis == EMPHASIS_MIXED) {
        for (unsigned x = 0; x < PICTURE_WIDTH; x++)
            memcpy(rgb + 3 * x, table->rgb[mixed_base(picture, x, y) + (pixels[x] & PIXEL_INDEX)], 3);
        return;
    }
    /* Four bytes move in one instruction, and the next pixel overwrites the spare one. */
    const uint8_t *colours = (const uint8_t *)table + offsetof(ColourTable, rgb) + 3 * INDEXES * emphasis;
    const unsigned last = PICTURE_WIDTH - 1;
    for (unsigned x = 0; x < last; x++) memcpy(rgb + 3 * x, colours + 3 * (pixels[x] & PIXEL_INDEX), 4);
    memcpy(rgb + 3 * last, colours + 3 * (pixels[last] & PIXEL_INDEX), 3);
}

void colour_line_gray(const ColourTable *table, const Picture *picture, unsigned y, uint8_t gray[PICTURE_WIDTH]) {
    const uint8_t *pixels = picture->pixels[y];
    unsigned emphasis = picture->emphasis[y];
    if (emphasis == EMPHASIS_MIXED) {
        for (unsigned x = 0; x < PICTURE_WIDTH; x++)
            gray[x] = table->gray[mixed_base(picture, x, y) + (pixels[x] & PIXEL_INDEX)];
        return;
    }
    const uint8_t *grays = table->gray + INDEXES * emphasis;
    for (unsigned x = 0; x < PICTURE_WIDTH; x++) gray[x] = grays[pixels[x] & PIXEL_INDEX];
}

void colour_picture_rgb(const ColourTable *table, const Picture *picture, uint8_t rgb[PICTURE_RGB_SIZE]) {
    for (unsigned y = 0; y < PICTURE_HEIGHT; y++) colour_line_rgb(table, picture, y, rgb + y * PICTURE_WIDTH * 3);
}

void colour_picture_gray(const ColourTable *table, const Picture *picture, uint8_t gray[PICTURE_GRAY_SIZE]) {
    for (unsigned y = 0; y < PICTURE_HEIGHT; y++) colour_line_gray(table, picture, y, gray + y * PICTURE_WIDTH);
}
