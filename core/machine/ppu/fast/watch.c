/* Runs of lines on a board that watches the PPU's fetches.
 *
 * One that watches two tiles (the MMC2) does nothing on a line that fetches neither, so a run ends before the first
 * line that does. One with `lines` (the MMC5) answers for whole rows of tiles, and is told how many lines went by.
 */
#include <string.h>

#include "core/machine/ppu/fast/paths.h"

enum { FETCHED_TILES = 34 };

/* How many of `count` tiles from `v` on lie in its own nametable. */
static unsigned tiles_in_table(uint16_t v, unsigned count) {
    return earlier(count, COARSE_X + 1 - (v & COARSE_X));
}

unsigned tiles_unwatched(const Console *c, uint16_t v, unsigned count) {
    if (c->slot.watch == WATCH_ALL) return 0;
    uint8_t name = c->slot.watched_tiles[tile_address(&c->ppu, 0) >> 12];
    for (unsigned done = 0, part; done < count; done += part, v = scroll_right(v, part)) {
        part = tiles_in_table(v, count - done);
        const uint8_t *names = vram_at(c, name_address(v)), *found = memchr(names, name, part);
        if (found) return done + (found - names);
    }
    return count;
}

static bool row_is_watched(const Console *c, uint16_t v) {
    return tiles_unwatched(c, v, FETCHED_TILES) < FETCHED_TILES;
}

void tiles_from_board(const Console *c, uint16_t v, unsigned count, const uint8_t **planes, uint8_t *palettes) {
    for (unsigned done = 0, part; done < count; done += part, v = scroll_right(v, part)) {
        part = tiles_in_table(v, count - done);
        uint16_t address = name_address(v), table = tile_address(&c->ppu, 0);
        c->slot.board->lines->tiles(
            c, &(TileRun){address, table, part, vram_at(c, address), palettes + done, planes + done});
    }
}

static bool sprite_is_watched(const Console *c, uint8_t tile) {
    const uint8_t *watched = c->slot.watched_tiles;
    if (c->ppu.ctrl & CTRL_TALL) return tile / 2 == watched[tile & 1] / 2;
    return tile == watched[(c->ppu.ctrl & CTRL_SPRITE_TABLE) != 0];
}

/* A run leaves its last line's sprite fetch to span.c, so it may end on the line that fetches a watched sprite. */
static unsigned lines_to_watched_sprite(const Console *c, unsigned count) {
    const Ppu *ppu = &c->ppu;
    if (sprite_is_watched(c, 0xFF)) return 1; /* an empty slot's tile */
    for (const uint8_t *sprite = ppu->oam; sprite < ppu->oam + sizeof ppu->oam; sprite += 4) {
        if (!sprite_is_watched(c, sprite[SPRITE_TILE]) || sprite[SPRITE_Y] + sprite_height(ppu) <= ppu->line) continue;
        count = earlier(count, later(sprite[SPRITE_Y], ppu->line) - ppu->line + 1);
    }
    return count;
}

unsigned lines_unwatched(const Console *c, unsigned count, uint16_t v) {
    const BoardLines *lines = c->slot.board->lines;
    if (c->slot.watch == WATCH_ALL) return lines && lines->in_step(c) ? count : 0;
    if (row_is_watched(c, v)) return 0;
    count = lines_to_watched_sprite(c, count);
    for (unsigned line = 8 - (v >> 12); line < count; line += 8)
        if (row_is_watched(c, scroll_down_by(v, line))) return line;
    return count;
}
