/* One frame as the PPU put it out, in the form that is quickest to draw. */
#pragma once

#include "core/base/bytes.h"

enum {
    PICTURE_WIDTH = 256,
    PICTURE_HEIGHT = 240,
    PICTURE_COLOURS = 512,
    PIXEL_INDEX = 0x3F,    /* a pixel's other bits are the renderer's scratch: always mask them off */
    EMPHASIS_MIXED = 0x80, /* the emphasis changes within the line: see `mixed` */
};

typedef struct {
    _Alignas(64) uint8_t pixels[PICTURE_HEIGHT][PICTURE_WIDTH];
    uint8_t spill[64];                                /* painters run over the end of a line */
    uint8_t emphasis[PICTURE_HEIGHT];                 /* 0-7 (red, green, blue from bit 0), or EMPHASIS_MIXED */
    uint8_t mixed[PICTURE_HEIGHT][PICTURE_WIDTH / 2]; /* only for such lines: a nibble a pixel, the low one first */
} Picture;

/* One line in the raw form: the palette index in bits 0-5 and the emphasis in bits 6-8. */
void picture_line(const Picture *picture, unsigned y, uint16_t line[PICTURE_WIDTH]);

/* Sets one pixel. A line is put from left to right. */
void picture_put(Picture *picture, unsigned x, unsigned y, uint8_t index, uint8_t emphasis);

/* Sets the emphasis from that pixel to the end of its line. */
void picture_emphasise(Picture *picture, unsigned x, unsigned y, uint8_t emphasis);

void picture_clear(Picture *picture);
void picture_copy(Picture *to, const Picture *from);
