/* The painter for any processor, and the choice among painters. */
#include "core/machine/ppu/fast/painter.h"

#include "core/machine/ppu/fast/swar.h"

static void paint_tiles(const TileRow *row, unsigned first, unsigned count, uint8_t *pixels) {
    for (unsigned y = first; y < first + count; y++, pixels += PICTURE_WIDTH) {
        uint8_t cells[ROW_TILES * 8];
        for (unsigned tile = 0; tile < ROW_TILES; tile++) {
            uint64_t colours = spread_bits(row->planes[tile][y]) | spread_bits(row->planes[tile][y + 8]) << 1;
            store_bytes(cells + 8 * tile, colours | row->palettes[tile] * EACH_BYTE);
        }
        const uint8_t *shown = cells + row->fine_x;
        for (unsigned x = 0; x < PICTURE_WIDTH; x++) pixels[x] = row->colours[shown[x]];
    }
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

static void colour_cells(uint8_t *cells, unsigned count, const uint8_t palette[32]) {
    for (unsigned x = 0; x < count; x++) cells[x] = palette[cells[x] % 32];
}

const Painter *painter_find(VectorPath path) {
    static const Painter PORTABLE = {paint_tiles, paint_sprites, colour_cells};
    switch (path) {
    case VECTOR_PORTABLE: return &PORTABLE;
    case VECTOR_AVX2: return painter_avx2();
    case VECTOR_NEON: return painter_neon();
    default: return painter_avx2() ? painter_avx2() : painter_neon() ? painter_neon() : &PORTABLE;
    }
}
