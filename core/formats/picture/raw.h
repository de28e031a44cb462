/* The raw picture format, with two bytes for each pixel, and its hash (`frame_sha1`), which is used to compare
 * frames. */
#pragma once

#include "core/machine/picture/picture.h"

enum { PICTURE_RAW_SIZE = PICTURE_WIDTH * PICTURE_HEIGHT * 2 };

/* Writes the 16-bit pixels that picture_line gives, as little-endian bytes. */
void picture_raw(const Picture *picture, uint8_t raw[PICTURE_RAW_SIZE]);

/* The SHA-1 of the raw form. */
void picture_sha1(const Picture *picture, uint8_t digest[20]);
