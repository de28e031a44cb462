/* The loops that turn bit planes into pixels, once for each kind of processor. All give the same bytes. */
#pragma once

#include <string.h>

#include "core/machine/console/console.h"

/* The two scratch bits of a painted pixel. */
enum { PAINTED_SPRITE = 0x40, PAINTED_OPAQUE = 0x80 };
enum { ROW_TILES = 33, PAINTER_SLACK = 32 };

/* The tiles that one line touches. */
typedef struct {
    const uint8_t *planes[ROW_TILES + 4]; /* each one's 16 bytes of CHR; the rest is room to spare */
    const uint8_t *palettes;              /* for each, its palette's first cell; 16 more bytes can be read */
    const uint8_t *palette;               /* the PPU's */
    unsigned fine_x;
} TileRow;

/* Eight rows of a sprite, flipped already. */
typedef struct {
    uint8_t *at; /* the top left pixel */
    uint64_t low, high;
    uint32_t colours; /* a byte for each of its palette's cells */
    uint8_t blockers; /* a pixel with one of these bits keeps its colour */
} SpritePatch;

typedef struct Painter {
    /* Paints `count` lines from row `first` on. */
    void (*tiles)(const TileRow *row, unsigned first, unsigned count, uint8_t *pixels);

    /* Paints one line of row `y`, from pixel `from` up to `to`. It works in steps of up to PAINTER_SLACK, so it
     * may spoil pixels after those, and read their tiles. */
    void (*line)(const TileRow *row, unsigned y, unsigned from, unsigned to, uint8_t *pixels);

    /* Paints the sprites, the foremost first. It reads and writes back all 8 by 8 pixels of each. */
    void (*sprites)(const SpritePatch *patches, unsigned count);
} Painter;

/* Like memset, but quicker for few pixels. It may spoil PAINTER_SLACK past the end. */
static inline void fill_pixels(uint8_t *pixels, uint8_t colour, unsigned count) {
    for (unsigned x = 0; x < count; x += PAINTER_SLACK) memset(pixels + x, colour, PAINTER_SLACK);
}

/* NULL if this processor cannot run that path. */
const Painter *painter_find(VectorPath path);
const Painter *painter_avx2(void);
const Painter *painter_neon(void);
