/* What the PPU's 512 outputs look like, and a Picture in those colours. */
#pragma once

#include "core/machine/cart/rom_header.h"
#include "core/machine/picture/picture.h"

enum { PICTURE_GRAY_SIZE = PICTURE_WIDTH * PICTURE_HEIGHT, PICTURE_RGB_SIZE = PICTURE_GRAY_SIZE * 3 };

/* Indexed by a raw pixel: the palette index in bits 0-5 and the emphasis in bits 6-8. */
typedef struct {
    uint8_t rgb[PICTURE_COLOURS][3];
    uint8_t gray[PICTURE_COLOURS];
} ColourTable;

/* The colours of the PPU that this cartridge runs on: an arcade machine's RGB PPU, or else the region's composite
 * one. It takes some microseconds, in integers, so every machine gives the same bytes. */
void colour_table_init(ColourTable *table, const RomHeader *header, Region region);

/* As OpenCV's RGB2GRAY computes it. */
static inline uint8_t colour_gray(unsigned red, unsigned green, unsigned blue) {
    return (red * 9798 + green * 19235 + blue * 3735 + (1 << 14)) >> 15;
}

void colour_line_rgb(const ColourTable *table, const Picture *picture, unsigned y, uint8_t rgb[PICTURE_WIDTH * 3]);
void colour_line_gray(const ColourTable *table, const Picture *picture, unsigned y, uint8_t gray[PICTURE_WIDTH]);

void colour_picture_rgb(const ColourTable *table, const Picture *picture, uint8_t rgb[PICTURE_RGB_SIZE]);
void colour_picture_gray(const ColourTable *table, const Picture *picture, uint8_t gray[PICTURE_GRAY_SIZE]);
