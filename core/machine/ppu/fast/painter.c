/* The painter for any processor, and the choice among painters. */
#include "core/machine/ppu/fast/painter.h"

#include "core/machine/ppu/fast/swar.h"

static void list_colours(const uint8_t *palette, uint8_t colours[16]) {
    for (unsigned cell = 0; cell < 16; cell++) colours[cell] = cell % 4 ? palette[cell] | PAINTED_OPAQUE : palette[0];
}

static void paint_line(const TileRow *row, unsigned y, unsigned from, unsigned to, uint8_t *pixels) {
    uint8_t colours[16], cells[ROW_TILES * 8];
    list_colours(row->palette, colours);
    for (unsigned tile = from / 8; tile < ROW_TILES; tile++) {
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

static void paint_shifters(const uint64_t *tiles, unsigned count, unsigned fine_x, const uint8_t *palette,
                           uint8_t *pixels) {
    uint8_t colours[16];
    list_colours(palette, colours);
    for (unsigned x = 0; x < count; x += 8) {
        uint64_t bits = (tiles[x / 8] << 8 | tiles[x / 8 + 1]) >> (8 - fine_x), cells = 0;
        for (unsigned plane = 0; plane < 4; plane++) cells |= spread_bits(bits >> 16 * plane) << plane;
        for (unsigned i = 0; i < 8; i++) pixels[x + i] = colours[cells >> 8 * i & 0x0F];
    }
}

const Painter *painter_find(VectorPath path) {
    static const Painter PORTABLE = {paint_tiles, paint_line, paint_sprites, paint_shifters};
    switch (path) {
    case VECTOR_PORTABLE: return &PORTABLE;
    case VECTOR_AVX2: return painter_avx2();
    case VECTOR_NEON: return painter_neon();
    default: return painter_avx2() ? painter_avx2() : painter_neon() ? painter_neon() : &PORTABLE;
    }
}
