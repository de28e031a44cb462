/* The vector painter, written once for any width. The file that includes it first defines:
 *
 *   VECTOR_SIZE          bytes in a vector
 *   VECTOR_CODE          the attribute that lets a function use them
 *   Vector               that many uint8_t
 *   lookup(table, index) a byte of each 16-byte lane of `table`, for each byte of that lane of `index`
 *   table_of(bytes)      16 bytes in every lane
 *   every_other(tiles)   the 16 bytes of tiles[0] in the first lane, of tiles[2] in the next
 *   low_words(a, b)      in each lane, the first 8 bytes of `a` and then those of `b`; high_words, the last 8
 */
#pragma once

#include "core/machine/ppu/fast/painter.h"
#include "core/machine/ppu/fast/swar.h"

enum { WORDS = VECTOR_SIZE / 8 };
typedef uint64_t Words __attribute__((vector_size(VECTOR_SIZE)));

VECTOR_CODE static inline Vector load(const void *from) {
    Vector vector;
    memcpy(&vector, from, sizeof vector);
    return vector;
}

VECTOR_CODE static inline void store(void *to, Vector vector) {
    memcpy(to, &vector, sizeof vector);
}

VECTOR_CODE static inline Vector each_word(uint64_t word) {
    return (Vector)((Words){0} + word);
}

/* Word n holds n times `step` in each byte. */
VECTOR_CODE static inline Vector word_numbers(unsigned step, unsigned modulus) {
    Words words;
#pragma GCC unroll 4
    for (unsigned n = 0; n < WORDS; n++) words[n] = n % modulus * step * EACH_BYTE;
    return (Vector)words;
}

/* Each word takes one row of a plane and becomes its eight pixels: all ones where the bit is set. */
VECTOR_CODE static inline Vector row_pixels(Vector planes, Vector rows) {
    Vector bits = each_word(0x0102040810204080);
    return (Vector)((lookup(planes, rows) & bits) == bits);
}

/* Every row of some tiles, moved left by the fine scroll and filled up from each one's neighbour. */
VECTOR_CODE static inline Vector scrolled(Vector planes, Vector neighbours, uint64_t fine_x) {
    Vector own = each_word(EACH_BYTE * (uint8_t)(0xFF << fine_x));
    Words left = (Words)each_word(fine_x);
    return ((Vector)((Words)planes << left) & own) | ((Vector)((Words)neighbours >> (8 - left)) & ~own);
}

/* The colour of each background cell, with PAINTED_OPAQUE. */
VECTOR_CODE static inline Vector tile_colours(const uint8_t *palette) {
    Vector opaque = each_word(0xFFFFFF00FFFFFF00), cells = word_numbers(8, 2) + each_word(0x0706050403020100);
    return lookup(table_of(palette), cells & opaque) | (opaque & PAINTED_OPAQUE);
}

/* A vector's width of pixels from each row of the tiles there, scrolled. */
typedef struct {
    Vector low, high, palette;
} Strip;

/* For each pixel of a vector, which tile it is in. */
VECTOR_CODE static inline Vector tiles_of_pixels(uint8_t fine_x) {
    return (word_numbers(8, WORDS) + each_word(0x0706050403020100) + fine_x) / 8;
}

VECTOR_CODE static inline Strip strip_of(const uint8_t *const *tiles, const uint8_t *palettes, uint8_t fine_x) {
    Vector a = every_other(tiles), b = every_other(tiles + 1), c = every_other(tiles + 2);
    return (Strip){scrolled(low_words(a, b), low_words(b, c), fine_x),
                   scrolled(high_words(a, b), high_words(b, c), fine_x),
                   lookup(table_of(palettes), tiles_of_pixels(fine_x))};
}

VECTOR_CODE static inline Vector painted_row(Strip strip, Vector rows, Vector colours) {
    Vector upper = row_pixels(strip.high, rows);
    return lookup(colours, strip.palette - row_pixels(strip.low, rows) - (upper + upper));
}

VECTOR_CODE static void paint_tiles(const TileRow *row, unsigned first, unsigned count, uint8_t *pixels) {
    Vector colours = tile_colours(row->palette), top_rows = word_numbers(8, 2);
    uint8_t fine_x = row->fine_x;
    const uint8_t *palettes = row->palettes;
    for (size_t tile = 0; count == 8 && tile < PICTURE_WIDTH / 8; tile += WORDS) {
        Strip strip = strip_of(row->planes + tile, palettes + tile, fine_x);
#pragma GCC unroll 8
        for (uint8_t y = 0; y < 8; y++)
            store(pixels + y * PICTURE_WIDTH + 8 * tile, painted_row(strip, top_rows + y, colours));
    }
    for (size_t tile = 0; count < 8 && tile < PICTURE_WIDTH / 8; tile += WORDS) {
        Strip strip = strip_of(row->planes + tile, palettes + tile, fine_x);
        Vector rows = top_rows + (uint8_t)first;
        for (size_t y = 0; y < count; y++, rows += 1)
            store(pixels + y * PICTURE_WIDTH + 8 * tile, painted_row(strip, rows, colours));
    }
}

VECTOR_CODE static void paint_line(const TileRow *row, unsigned y, unsigned from, unsigned to, uint8_t *pixels) {
    Vector colours = tile_colours(row->palette), rows = word_numbers(8, 2) + (uint8_t)y;
    uint8_t fine_x = row->fine_x, *start = pixels + from / VECTOR_SIZE * VECTOR_SIZE;
    const uint8_t *palettes = row->palettes;
    Vector before = load(start);
    for (size_t tile = from / VECTOR_SIZE * WORDS; 8 * tile < to; tile += WORDS)
        store(pixels + 8 * tile, painted_row(strip_of(row->planes + tile, palettes + tile, fine_x), rows, colours));
    Vector kept = (Vector)(word_numbers(8, WORDS) + each_word(0x0706050403020100) < (uint8_t)(from % VECTOR_SIZE));
    store(start, (before & kept) | (load(start) & ~kept));
}

VECTOR_CODE static void paint_sprites(const SpritePatch *patches, unsigned count) {
    for (const SpritePatch *patch = patches; patch < patches + count; patch++) {
        Vector low = each_word(patch->low), high = each_word(patch->high), colours = each_word(patch->colours);
        Vector blockers = (Vector){0} + patch->blockers;
        uint8_t *at = patch->at;
#pragma GCC unroll 4
        for (uint8_t y = 0; y < 8; y += WORDS) {
            Words lines;
#pragma GCC unroll 4
            for (unsigned n = 0; n < WORDS; n++) lines[n] = load_bytes(at + (y + n) * PICTURE_WIDTH);
            Vector rows = word_numbers(1, WORDS) + y, under = (Vector)lines;
            Vector lower = row_pixels(low, rows), upper = row_pixels(high, rows), present = lower | upper;
            Vector shown = present & (Vector)((under & blockers) == 0);
            Vector own = lookup(colours, (lower & 1) | (upper & 2));
            lines = (Words)((under & ~shown) | (own & shown) | (present & PAINTED_SPRITE));
#pragma GCC unroll 4
            for (unsigned n = 0; n < WORDS; n++) store_bytes(at + (y + n) * PICTURE_WIDTH, lines[n]);
        }
    }
}

static const Painter VECTOR_PAINTER = {paint_tiles, paint_line, paint_sprites};
