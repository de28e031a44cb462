/* The fast paths on a board that watches the PPU's fetches.
 *
 * One that watches two tiles (the MMC2) is called only for those. One with `lines` (the MMC5) answers for many tiles at
 * once, and is told how many reads went by.
 */
#include <string.h>

#include "core/machine/ppu/fast/paths.h"

/* How many of `count` tiles from `v` on lie in its own nametable. */
static unsigned tiles_in_table(uint16_t v, unsigned count) {
    return earlier(count, COARSE_X + 1 - (v & COARSE_X));
}

unsigned tiles_unwatched(const Console *c, uint16_t v, unsigned count) {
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

bool fetch_watched_row(Console *c, uint16_t v, const uint8_t *planes[FETCHED_TILES]) {
    uint16_t table = tile_address(&c->ppu, 0);
    const uint8_t *watched = &c->slot.watched_tiles[table >> 12], at_first = *watched;
    for (unsigned done = 0, part; done < FETCHED_TILES; done += part, v = scroll_right(v, part)) {
        part = tiles_in_table(v, FETCHED_TILES - done);
        const uint8_t *names = vram_at(c, name_address(v));
        for (unsigned i = 0; i < part; i++) {
            uint16_t address = table | names[i] << 4;
            planes[done + i] = vram_at(c, address);
            if (names[i] == *watched) vram_fetch(c, address | 8 | v >> 12, c->ppu.dots);
        }
    }
    return *watched == at_first && v & FINE_Y;
}

bool board_skips_reads(Console *c, unsigned from, unsigned to, uint64_t time) {
    const BoardLines *lines = c->slot.board->lines;
    c->hook_time = time + 1;
    if (!lines || !lines->in_step(c, from)) return false;
    c->hook_time = time + 2 * (to - from) - 1;
    lines->pass(c, 0, to);
    return true;
}

void tiles_from_board(const Console *c, uint16_t v, unsigned column, unsigned count, const uint8_t **planes,
                      uint8_t *palettes) {
    for (unsigned done = 0, part; done < count; done += part, v = scroll_right(v, part)) {
        part = tiles_in_table(v, count - done);
        uint16_t address = name_address(v), table = tile_address(&c->ppu, 0);
        c->slot.board->lines->tiles(
            c, &(TileRun){address, table, column + done, part, vram_at(c, address), palettes + done, planes + done});
    }
}

static bool sprite_is_watched(const Console *c, uint8_t tile) {
    const uint8_t *watched = c->slot.watched_tiles;
    if (c->ppu.ctrl & CTRL_TALL) return tile / 2 == watched[tile & 1] / 2;
    return tile == watched[(c->ppu.ctrl & CTRL_SPRITE_TABLE) != 0];
}

static unsigned find_watched_sprite(const Console *c, unsigned line) {
    const Ppu *ppu = &c->ppu;
    if (sprite_is_watched(c, 0xFF)) return line; /* an empty slot's tile */
    unsigned found = VISIBLE_LINES;
    for (const uint8_t *sprite = ppu->oam; sprite < ppu->oam + sizeof ppu->oam; sprite += 4)
        if (sprite_is_watched(c, sprite[SPRITE_TILE]) && sprite[SPRITE_Y] + sprite_height(ppu) > line)
            found = earlier(found, later(sprite[SPRITE_Y], line));
    return found;
}

unsigned next_watched_sprite(Console *c, unsigned line) {
    SpriteIndex *index = &c->forecast.sprites;
    const uint8_t *watched = c->slot.watched_tiles;
    unsigned ctrl = c->ppu.ctrl, table = (ctrl & CTRL_SPRITE_TABLE) != 0;
    uint32_t key = watched[table] | table << 8 | (ctrl & CTRL_TALL ? watched[!table] << 16 : 0);
    if (!sprite_index(c)->watch_valid || key != index->watch_key || line < index->watch_from ||
        line > index->watch_line) {
        index->watch_valid = true;
        index->watch_key = key;
        index->watch_from = line;
        index->watch_line = find_watched_sprite(c, line);
    }
    return index->watch_line;
}

unsigned lines_unwatched(const Console *c, unsigned count, uint16_t v) {
    if (row_is_watched(c, v)) return 0;
    for (unsigned line = 8 - (v >> 12); line < count; line += 8)
        if (row_is_watched(c, scroll_down_by(v, line))) return line;
    return count;
}

bool ppu_passes_over_row(const Console *c, unsigned row) {
    const Ppu *ppu = &c->ppu;
    uint64_t lines = (ppu->dot + timing_dots(&c->timing, c->cpu.cycle, PHASE_WRITE) - ppu->dots) / DOTS_PER_LINE + 1;
    if (c->reference || !ppu->rendering || ppu->pending || ppu->line + lines >= VISIBLE_LINES) return false;
    /* The scroll wraps at row 30 or 32. A fetch that is half done may still have another row's address. */
    unsigned first = (ppu->v & COARSE_Y) >> 5, last = first + ((ppu->v >> 12) + lines) / 8;
    bool latched = ppu->dot % 2 == 0 && (row ^ ppu->address >> 5) % 8 == 0;
    return !latched && (row < first || row > last) && (last < 30 || row > last - 30);
}
