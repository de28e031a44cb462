#include "core/machine/picture/picture.h"

#include <string.h>

static inline unsigned mixed_emphasis(const Picture *picture, unsigned x, unsigned y) {
    return picture->mixed[y][x / 2] >> x % 2 * 4 & 7;
}

void picture_line(const Picture *restrict picture, unsigned y, uint16_t line[restrict PICTURE_WIDTH]) {
    const uint8_t *pixels = picture->pixels[y];
    uint16_t emphasis = (picture->emphasis[y] & 7) << 6;
    for (unsigned x = 0; x < PICTURE_WIDTH; x++) line[x] = (pixels[x] & PIXEL_INDEX) | emphasis;
    if (picture->emphasis[y] != EMPHASIS_MIXED) return;
    for (unsigned x = 0; x < PICTURE_WIDTH; x++) line[x] |= mixed_emphasis(picture, x, y) << 6;
}

void picture_emphasise(Picture *picture, unsigned x, unsigned y, uint8_t emphasis) {
    uint8_t *mixed = picture->mixed[y], *line = &picture->emphasis[y];
    if (x == 0 || *line == emphasis) {
        *line = emphasis;
        return;
    }
    if (*line != EMPHASIS_MIXED) memset(mixed, *line * 0x11, PICTURE_WIDTH / 2);
    *line = EMPHASIS_MIXED;
    if (x % 2) mixed[x / 2] = (mixed[x / 2] & 0x0F) | emphasis << 4;
    memset(mixed + (x + 1) / 2, emphasis * 0x11, (PICTURE_WIDTH - x) / 2);
}

void picture_put(Picture *picture, unsigned x, unsigned y, uint8_t index, uint8_t emphasis) {
    picture->pixels[y][x] = index;
    picture_emphasise(picture, x, y, emphasis);
}

void picture_clear(Picture *picture) {
    memset(picture->pixels, 0, sizeof picture->pixels);
    memset(picture->emphasis, 0, sizeof picture->emphasis);
}

void picture_copy(Picture *to, const Picture *from) {
    memcpy(to->pixels, from->pixels, sizeof to->pixels);
    memcpy(to->emphasis, from->emphasis, sizeof to->emphasis);
    for (unsigned y = 0; y < PICTURE_HEIGHT; y++)
        if (from->emphasis[y] == EMPHASIS_MIXED) memcpy(to->mixed[y], from->mixed[y], sizeof *to->mixed);
}
