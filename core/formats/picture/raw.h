/* A picture as bytes, two for each pixel, and the hash by which frames are compared. */
#pragma once

#include "core/machine/picture/picture.h"

enum { PICTURE_RAW_SIZE = PICTURE_WIDTH * PICTURE_HEIGHT * 2 };

/* picture_line's form as little-endian bytes. */
void picture_raw(const Picture *picture, uint8_t raw[PICTURE_RAW_SIZE]);

/* The SHA-1 of the raw form. */
void picture_sha1(const Picture *picture, uint8_t digest[20]);
