/* The address register `v` as the scroll counters: fine Y, nametable, coarse Y and coarse X, from the top bit down. */
#pragma once

#include <stdint.h>

enum {
    COARSE_X = 0x001F,
    COARSE_Y = 0x03E0,
    TABLE_X = 0x0400,
    TABLE_Y = 0x0800,
    FINE_Y = 0x7000,
    HORIZONTAL = COARSE_X | TABLE_X,
    VERTICAL = COARSE_Y | TABLE_Y | FINE_Y,
};

static inline uint16_t scroll_merge(uint16_t v, uint16_t from, uint16_t bits) {
    return (v & ~bits) | (from & bits);
}

/* By up to 32 tiles. */
static inline uint16_t scroll_right(uint16_t v, unsigned tiles) {
    unsigned x = (v & COARSE_X) + tiles;
    return scroll_merge(v, x, COARSE_X) ^ (x > COARSE_X ? TABLE_X : 0);
}

/* Rows 30 and 31 are the attributes. Starting in them, the count wraps without changing nametable. */
static inline uint16_t scroll_down(uint16_t v) {
    if ((v & FINE_Y) != FINE_Y) return v + 0x1000;
    v &= ~FINE_Y;
    if ((v & COARSE_Y) == 29 << 5) return (v & ~COARSE_Y) ^ TABLE_Y;
    return scroll_merge(v, v + 0x20, COARSE_Y);
}

/* The same for up to 240 lines. */
static inline uint16_t scroll_down_by(uint16_t v, unsigned lines) {
    unsigned from = (v & COARSE_Y) >> 2 | v >> 12, y = from + lines;
    if (from < 240 && y >= 240) y -= 240, v ^= TABLE_Y;
    return scroll_merge(v, y << 12 | (y & 0xF8) << 2, FINE_Y | COARSE_Y);
}

static inline uint16_t name_address(uint16_t v) {
    return 0x2000 | (v & 0x0FFF);
}

static inline uint16_t attribute_address(uint16_t v) {
    return 0x23C0 | (v & (TABLE_X | TABLE_Y)) | (v >> 4 & 0x38) | (v >> 2 & 7);
}

static inline uint8_t attribute_palette(uint8_t attribute, uint16_t v) {
    return attribute >> ((v >> 4 & 4) | (v & 2)) & 3;
}
