/* The pixels of whole lines: the background a row of tiles at a time, then each sprite whole on top of it. */
#include "core/machine/ppu/fast/painter.h"
#include "core/machine/ppu/fast/paths.h"
#include "core/machine/ppu/fast/swar.h"

ALWAYS_INLINE void gather(const Console *c, const uint8_t **planes, uint16_t v, size_t count) {
    enum { ACROSS = 32 };
    const uint8_t *const *pages = &c->slot.ppu_read[tile_address(&c->ppu, 0) / PPU_PAGE], *table = pages[0];
    uint8_t both[2 * ACROSS];
    memcpy(both, vram_at(c, name_address(v & ~COARSE_X)), ACROSS);
    memcpy(both + ACROSS, vram_at(c, name_address((v & ~COARSE_X) ^ TABLE_X)), ACROSS);
    const uint8_t *names = both + (v & COARSE_X);
    if (pages[1] == table + PPU_PAGE && pages[2] == pages[1] + PPU_PAGE && pages[3] == pages[2] + PPU_PAGE) {
#pragma GCC unroll 33
        for (size_t i = 0; i < count; i++) planes[i] = table + (size_t)names[i] * 16;
    } else {
        uintptr_t origins[4]; /* where tile 0 would be, by each page's */
        for (size_t i = 0; i < COUNT_OF(origins); i++) origins[i] = (uintptr_t)pages[i] - i * PPU_PAGE;
#pragma GCC unroll 33
        for (size_t i = 0; i < count; i++) {
            size_t name = names[i];
            // NOLINTNEXTLINE(performance-no-int-to-ptr): an origin lies outside its page
            planes[i] = (const uint8_t *)(origins[name / PAGE_TILES] + name * 16);
        }
    }
}

static void gather_tiles(const Console *c, TileRow *row, uint16_t v) {
    gather(c, row->planes, v, ROW_TILES);
}

void gather_some_tiles(const Console *c, const uint8_t **planes, uint16_t v, unsigned count) {
    gather(c, planes, v, earlier(count, ROW_TILES));
}

/* An attribute byte covers four tiles across, two with each palette. Compilers turn the loop into vector code. */
void gather_palettes(const Console *c, uint8_t palettes[ROW_PALETTES], uint16_t v) {
    uint8_t left[16], right[16];
    for (size_t side = 0; side < 2; side++) {
        uint64_t attributes =
            load_bytes(vram_at(c, attribute_address((v & ~COARSE_X) ^ side * TABLE_X))) >> (v >> 4 & 4);
        store_bytes(left + 8 * side, attributes << 2 & EACH_BYTE * 0x0C);
        store_bytes(right + 8 * side, attributes & EACH_BYTE * 0x0C);
    }
    for (size_t i = 0; i < 16; i++) {
        palettes[4 * i] = palettes[4 * i + 1] = left[i];
        palettes[4 * i + 2] = palettes[4 * i + 3] = right[i];
    }
}

void draw_tiles(Console *c, unsigned first, unsigned end, uint16_t v, const uint8_t *const *planes) {
    const Ppu *ppu = &c->ppu;
    if (!(ppu->mask & MASK_TILES)) {
        memset((uint8_t *)c->picture.pixels + first * PICTURE_WIDTH, ppu->palette[0],
               (size_t)(end - first) * PICTURE_WIDTH);
        return;
    }
    bool from_board = c->slot.board->lines;
    TileRow row;
    uint8_t palettes[ROW_PALETTES] = {0};
    row.palettes = palettes + (v & COARSE_X);
    row.fine_x = ppu->fine_x;
    row.palette = ppu->palette;
    for (unsigned line = first; line < end;) {
        unsigned fine_y = v >> 12, count = earlier(8 - fine_y, end - line);
        if (line == first || !(v & 0x20) || from_board) gather_palettes(c, palettes, v);
        if (planes) {
            memcpy(row.planes, planes, ROW_TILES * sizeof *planes);
        } else if (from_board) {
            tiles_from_board(c, v, 0, ROW_TILES, row.planes, palettes + (v & COARSE_X));
        } else {
            gather_tiles(c, &row, v);
        }
        c->painter->tiles(&row, fine_y, count, c->picture.pixels[line]);
        if (!(ppu->mask & MASK_LEFT_TILES))
            for (unsigned y = line; y < line + count; y++) memset(c->picture.pixels[y], ppu->palette[0], 8);
        line += count;
        v = scroll_down(v | FINE_Y);
    }
}

void gather_bent_line(const Console *c, BentLine *bent, uint16_t v) {
    uint16_t row = v & (TABLE_X | TABLE_Y | COARSE_Y);
    if (row != bent->row) gather_palettes(c, bent->palettes, v);
    if (row != bent->row || (v ^ bent->v) & COARSE_X) gather_tiles(c, &bent->tiles, v);
    bent->tiles.palettes = bent->palettes + (v & COARSE_X);
    bent->tiles.palette = c->ppu.palette;
    bent->v = v;
    bent->row = row;
}

/* Counts a sprite on those of its eight lines that `rows` marks, and returns those that still had a unit for it. */
static uint64_t claim_units(uint8_t *claimed, uint64_t rows) {
    uint64_t before = load_bytes(claimed), free = ~before / SPRITE_UNITS & rows & EACH_BYTE;
    store_bytes(claimed, before + free);
    return free * 0xFF;
}

void draw_sprites(Console *c, unsigned first, unsigned end) {
    const Ppu *ppu = &c->ppu;
    SpritePatch patches[2 * SPRITES], *patch = patches;
    unsigned height = sprite_height(ppu);
    bool crowded = sprite_index(c)->crowded, clipped = !(ppu->mask & MASK_LEFT_SPRITES);
    uint8_t claimed[256];
    if (crowded) memset(claimed, 0, sizeof claimed);
    for (const uint8_t *sprite = ppu->oam; sprite < ppu->oam + sizeof ppu->oam; sprite += 4) {
        unsigned top = sprite[SPRITE_Y] + 1, x = sprite[SPRITE_X], attributes = sprite[SPRITE_ATTRIBUTES];
        for (unsigned y = top; y < end && y < top + height; y += 8) {
            if (y + 8 <= first) continue;
            uint64_t shown = ~0ULL;
            if (y < first || y + 8 > end) shown = first_bytes(end - y) & ~first_bytes(first > y ? first - y : 0);
            if (crowded) shown = claim_units(claimed + y, shown);
            if (x > PICTURE_WIDTH - 8) shown &= EACH_BYTE * (uint8_t)(0xFF << (x + 8 - PICTURE_WIDTH));
            if (clipped && x < 8) shown &= EACH_BYTE * (0xFF >> (8 - x));

            const uint8_t *planes = sprite_planes(c, sprite_address(ppu, sprite, y - top) & ~7);
            uint64_t low = load_bytes(planes), high = load_bytes(planes + 8);
            if (attributes & SPRITE_FLIP_Y) low = __builtin_bswap64(low), high = __builtin_bswap64(high);
            if (attributes & SPRITE_FLIP_X) low = mirror_bytes(low), high = mirror_bytes(high);
            *patch = (SpritePatch){
                .at = (uint8_t *)&c->picture + y * PICTURE_WIDTH + x,
                .low = low & shown,
                .high = high & shown,
                .colours = load_bytes(ppu->palette + 12 + 4 * (attributes & SPRITE_PALETTE)) >> 32,
                .blockers = PAINTED_SPRITE | (attributes & SPRITE_BEHIND ? PAINTED_OPAQUE : 0),
            };
            patch += ((low | high) & shown) != 0;
        }
    }
    c->painter->sprites(patches, patch - patches);
}
