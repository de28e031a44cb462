/* The painter for any processor, and the choice among painters. */
#include "core/machine/ppu/fast/painter.h"

#include "core/machine/ppu/fast/swar.h"

static void list_colours(const uint8_t *palette, uint8_t colours[16]) {
    for (unsigned cell = 0; cell < 16; cell++) colours[cell] = cell % 4 ? palette[cell] | PAINTED_OPAQUE : palette[0];
}

static void paint_line(const TileRow *row, unsigned y, unsigned from, unsigned to, uint8_t *pixels) {
    uint8_t colours[16], cells[ROW_TILES * 8];
    list_colours(row->palette, colours);
    for (unsigned tile = from / 8; 8 * tile < to + 8; tile++) {
        uint64_t bits = spread_bits(row->planes[tile][y]) | spread_bits(row->planes[tile][y + 8]) << 1;
        store_bytes(cells + 8 * tile, bits | row->palettes[tile] * EACH_BYTE);
    }
    const uint8_t *shown = cells + row->fine_x;
    for (unsigned x = from; x < to; x++) pixels[x] = colours[shown[x]];
}

static void paint_tiles(const TileRow *row, unsigned first, unsigned count, uint8_t *pixels) {
    for (unsigned y = first; y < first + count; y++, pixels += PICTURE_WIDTH)
        paint_line(row, y, 0, PICTURE_WIDTH, pixels);
}

static void paint_sprites(const SpritePatch *patches, unsigned count) {
    for (const SpritePatch *patch = patches; patch < patches + count; patch++) {
        for (unsigned y = 0; y < 8; y++) {
            uint64_t cells = spread_bits(patch->low >> 8 * y) | spread_bits(patch->high >> 8 * y) << 1;
            for (uint8_t *pixel = patch->at + y * PICTURE_WIDTH; cells; cells >>= 8, pixel++) {
                if (!(cells & 3)) continue;
                if (!(*pixel & patch->blockers)) *pixel = patch->colours >> 8 * (cells & 3);
                *pixel |= PAINTED_SPRITE;
            }
        }
    }
}

const Painter *painter_find(VectorPath path) {
    static const Painter PORTABLE = {paint_tiles, paint_line, paint_sprites};
    switch (path) {
    case VECTOR_PORTABLE: return &PORTABLE;
    case VECTOR_AVX2: return painter_avx2();
    case VECTOR_NEON: return painter_neon();
    default: return painter_avx2() ? painter_avx2() : painter_neon() ? painter_neon() : &PORTABLE;
    }
}
