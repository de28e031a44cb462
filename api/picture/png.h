/* PNG files, made for speed: light compression, and a palette wherever the colours fit one. */
#pragma once

#include "core/base/error.h"
#include "core/machine/picture/colour.h"

typedef struct {
    const uint8_t *pixels;
    unsigned width, height;
    unsigned channels;           /* 1 for gray or a palette's indexes, 3 for RGB */
    const uint8_t (*palette)[3]; /* or NULL */
    unsigned palette_size;
} Image;

/* Appends the file to `out`, with each pixel a square of `scale`. */
bool png_from_image(const Image *image, unsigned scale, Bytes *out, Error *error);
bool png_from_picture(const Picture *picture, const ColourTable *colours, unsigned scale, Bytes *out, Error *error);

/* Appends the bare pixels, scaled likewise. */
void image_append(const Image *image, unsigned scale, Bytes *out);
