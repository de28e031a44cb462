#include "core/env/palette.h"

#include <string.h>

enum { EMPHASES = PICTURE_COLOURS / PALETTE_PLAIN_COLOURS, WHOLE = 10000 };

/* Fitted to the pictures that stable-retro 1.0.1 gives for each of the 512 colours. */
// clang-format off
static const uint32_t FCEUMM_COLOURS[PALETTE_PLAIN_COLOURS] = {
    0x747474, 0x24188C, 0x0000A8, 0x44009C, 0x8C0074, 0xA80010, 0xA40000, 0x7C0800,
    0x402C00, 0x004400, 0x005000, 0x003C14, 0x183C5C, 0x000000, 0x000000, 0x000000,
    0xBCBCBC, 0x0070EC, 0x2038EC, 0x8000F0, 0xBC00BC, 0xE40058, 0xD82800, 0xC84C0C,
    0x887000, 0x009400, 0x00A800, 0x009038, 0x008088, 0x000000, 0x000000, 0x000000,
    0xFCFCF8, 0x3CBCF8, 0x5C94F8, 0x4088F8, 0xF478F8, 0xFC74B4, 0xFC7460, 0xFC9838,
    0xF0BC3C, 0x80D010, 0x4CDC48, 0x58F898, 0x00E8D8, 0x787878, 0x000000, 0x000000,
    0xFCFCF8, 0xA8E4F8, 0xC4D4F8, 0xD4C8F8, 0xFCC4F8, 0xFCC4D8, 0xFCBCB0, 0xFCD8A8,
    0xFCE4A0, 0xE0FCA0, 0xA8F0BC, 0xB0FCCC, 0x9CFCF0, 0xC4C4C4, 0x000000, 0x000000,
};
// clang-format on

/* What each combination of emphasis bits multiplies red, green and blue by, as a share of WHOLE. */
static const uint16_t FCEUMM_EMPHASIS[EMPHASES][3] = {
    {10000, 10000, 10000}, {12390, 9150, 7430}, {7940, 10860, 8820}, {10190, 9799, 6530},
    {9050, 10260, 12770},  {10230, 9080, 9790}, {7410, 9870, 1010},  {7500, 7500, 7500},
};

static void fill_grays(ColourTable *table) {
    for (unsigned i = 0; i < PICTURE_COLOURS; i++)
        table->gray[i] = colour_gray(table->rgb[i][0], table->rgb[i][1], table->rgb[i][2]);
}

void palette_fceumm(ColourTable *table) {
    static const uint8_t RGB565[3] = {0xF8, 0xFC, 0xF8};
    for (unsigned i = 0; i < PICTURE_COLOURS; i++) {
        for (unsigned channel = 0; channel < 3; channel++) {
            unsigned plain = FCEUMM_COLOURS[i % PALETTE_PLAIN_COLOURS] >> 8 * (2 - channel) & UINT8_MAX;
            unsigned level = plain * FCEUMM_EMPHASIS[i / PALETTE_PLAIN_COLOURS][channel] / WHOLE;
            table->rgb[i][channel] = (level < UINT8_MAX ? level : UINT8_MAX) & RGB565[channel];
        }
    }
    fill_grays(table);
}

/* An emphasis bit darkens the two channels that it does not name, to the 2C02's measured 81.6%. */
static void add_emphasis(ColourTable *table) {
    enum { ATTENUATED = 8160 };
    for (unsigned i = PALETTE_PLAIN_COLOURS; i < PICTURE_COLOURS; i++) {
        for (unsigned channel = 0; channel < 3; channel++) {
            bool darkened = i / PALETTE_PLAIN_COLOURS & ~(1U << channel);
            table->rgb[i][channel] =
                table->rgb[i % PALETTE_PLAIN_COLOURS][channel] * (darkened ? ATTENUATED : WHOLE) / WHOLE;
        }
    }
}

bool palette_from_file(ColourTable *table, Span file) {
    bool plain = file.size == PALETTE_PLAIN_COLOURS * sizeof *table->rgb;
    if (!plain && file.size != sizeof table->rgb) return false;
    memcpy(table->rgb, file.data, file.size);
    if (plain) add_emphasis(table);
    fill_grays(table);
    return true;
}
