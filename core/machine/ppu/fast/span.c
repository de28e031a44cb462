/* Part of a line, in the groups of eight dots in which the PPU fetches a tile or a sprite.
 *
 * It starts from the real shifters, latches and counters and leaves real ones, so it serves lines that the CPU has
 * disturbed. Within a group nothing can change but by the PPU's own doing, so the group's fetches and its eight pixels
 * are done at once.
 */
#include "core/machine/ppu/fast/painter.h"
#include "core/machine/ppu/fast/paths.h"
#include "core/machine/ppu/fast/swar.h"

void span_evaluate(Ppu *ppu, unsigned from, unsigned to) {
    Evaluation *e = &ppu->evaluation;
    bool visible = ppu->line < VISIBLE_LINES;
    unsigned dot = from;
    if (dot < EVALUATION_DOT) {
        dot = earlier(to, EVALUATION_DOT);
        e->address = dot / 2 % sizeof e->secondary;
        if (visible) memset(e->secondary + from / 2, e->buffer = 0xFF, (dot - from) / 2);
    }
    for (; visible && dot < to; dot += 2) {
        if (dot > EVALUATION_DOT && e->done) {
            ppu->oam_address = (ppu->oam_address & ~3U) + (to - dot) * 2;
            e->buffer = e->secondary[e->address];
            return;
        }
        if (dot > EVALUATION_DOT && !e->copying && !e->full) {
            /* Sprites out of range leave nothing that the next one does not overwrite. */
            unsigned at = ppu->oam_address, line = ppu->line, height = sprite_height(ppu);
            for (; dot + 2 < to && at < 0xFC && line - ppu->oam[at] >= height; dot += 2) at = (at + 4) & ~3U;
            ppu->oam_address = at;
        }
        sprites_evaluate(ppu, dot);
        sprites_evaluate(ppu, dot + 1);
    }
}

/* Returns the shifters as the group of dots that begins at `time` leaves them. */
static inline uint64_t fetch_tile(Console *c, uint64_t time) {
    Ppu *ppu = &c->ppu;
    uint16_t v = ppu->v;
    drive_address(c, name_address(v), time);
    ppu->tile = tile_address(ppu, vram_fetch(c, name_address(v), time + 1));
    ppu->tile_palette = attribute_palette(vram_fetch(c, attribute_address(v), time + 3), v);
    uint16_t address = tile_row_address(ppu);
    drive_address(c, address + 8, time + 4);
    ppu->tile_low = vram_fetch(c, address, time + 5);
    ppu->tile_high = ppu->data = vram_fetch(c, address + 8, time + 7);
    ppu->v = scroll_right(v, 1);
    return ppu->shifters = (ppu->shifters << 8 & ~SHIFTER_INPUTS) | shifter_load(ppu);
}

/* The same for the next `groups`, where no board watches them: only the shifters outlast these. */
static void peek_tiles(Console *c, unsigned groups, uint64_t *history) {
    Ppu *ppu = &c->ppu;
    uint64_t shifters = ppu->shifters;
    unsigned v = ppu->v, first_row = tile_address(ppu, 0) | v >> 12;
    for (unsigned i = 0; i < groups; i++, v = scroll_right(v, 1)) {
        unsigned address = first_row | vram_peek(c, name_address(v)) << 4;
        const uint8_t *planes = vram_at(c, address);
        uint64_t load = shifter_input(planes[0], planes[8], attribute_palette(vram_peek(c, attribute_address(v)), v));
        history[i] = shifters = (shifters << 8 & ~SHIFTER_INPUTS) | load;
    }
    ppu->shifters = shifters;
    ppu->v = v;
}

/* Fetches `groups` tiles. From `wanted` on, history[n] gets the shifters with which group n begins. Tiles further back
 * pass through unseen, and of them all only the first can give A12 a rise that counts. */
static void fetch_tiles(Console *c, unsigned groups, unsigned wanted, uint64_t *history) {
    Ppu *ppu = &c->ppu;
    history[0] = ppu->shifters;
    for (unsigned done = 0; done < groups; done++) {
        unsigned plain = c->slot.watch ? tiles_unwatched(c, ppu->v, groups - 1 - done) : groups - 1;
        if (plain) {
            drive_address(c, name_address(ppu->v), ppu->dots + 8 * done);
            drive_address(c, tile_address(ppu, 0), ppu->dots + 8 * done + 4);
            unsigned unseen = wanted > done + 2 ? earlier(wanted - done - 2, plain) : 0;
            ppu->v = scroll_right(ppu->v, unseen);
            peek_tiles(c, plain - unseen, history + done + unseen + 1);
            done += plain;
        }
        history[done + 1] = fetch_tile(c, ppu->dots + 8 * done);
    }
}

static inline uint64_t tile_cells(uint64_t shifters, unsigned fine_x) {
    uint64_t bits = shifters >> (8 - fine_x), low = spread_bits(bits), high = spread_bits(bits >> 16);
    uint64_t palette = spread_bits(bits >> 32) << 2 | spread_bits(bits >> 48) << 3;
    return (low | high << 1 | palette | EACH_BYTE * PAINTED_OPAQUE) & (low | high) * 0xFF;
}

static inline unsigned unit_start(const Ppu *ppu, unsigned unit) {
    return ppu->dot - 1 + (ppu->units.counting >> unit & 1 ? ppu->units.x[unit] : 0);
}

static void add_sprite_cells(Ppu *ppu, unsigned unit, uint8_t *cells, unsigned end) {
    const SpriteUnits *units = &ppu->units;
    unsigned x = unit_start(ppu, unit), first = first_column(ppu->mask, MASK_SPRITES, MASK_LEFT_SPRITES);
    if (x >= end || !(units->low[unit] | units->high[unit])) return;
    uint64_t low = spread_bits(units->low[unit]), high = spread_bits(units->high[unit]), under = load_bytes(cells + x);
    uint64_t present = (low | high) & first_bytes(end - x) & ~first_bytes(first > x ? first - x : 0);
    uint64_t opaque = under / PAINTED_OPAQUE;
    if (unit == 0 && units->has_zero && present & opaque & first_bytes(PICTURE_WIDTH - 1 - x))
        ppu->status |= STATUS_HIT;
    present &= ~(under / PAINTED_SPRITE);
    uint64_t shown = (units->attributes[unit] & SPRITE_BEHIND ? present & ~opaque : present) * PIXEL_CELL;
    uint64_t own = low | high << 1 | EACH_BYTE * (0x10 | (units->attributes[unit] & SPRITE_PALETTE) << 2);
    store_bytes(cells + x, (under & ~shown) | (own & shown) | present * PAINTED_SPRITE);
}

/* Puts out the pixels from `start`, which begins a group, to `end`. */
static void put_pixels(Console *c, unsigned start, unsigned end, const uint64_t *history) {
    Ppu *ppu = &c->ppu;
    uint8_t cells[PICTURE_WIDTH + PAINTER_SLACK];
    unsigned first = first_column(ppu->mask, MASK_TILES, MASK_LEFT_TILES), fine_x = ppu->fine_x;
    for (unsigned x = start; x < end; x += 8, history++)
        store_bytes(cells + x, x >= first ? tile_cells(*history, fine_x) : 0);
    memset(cells + end, 0, PAINTER_SLACK);
    for (unsigned unit = 0; unit < (c->drawing ? SPRITE_UNITS : 1); unit++) add_sprite_cells(ppu, unit, cells, end);
    if (!c->drawing) return;
    c->painter->colour(cells + start, end - start, ppu->palette);
    memcpy(&c->picture.pixels[ppu->line][start], cells + start, end - start);
}

static void run_picture_groups(Console *c, unsigned groups) {
    Ppu *ppu = &c->ppu;
    bool visible = ppu->line < VISIBLE_LINES;
    unsigned start = ppu->dot - 1, end = ppu->dot + 8 * groups, wanted = groups;
    /* Without a picture, only the pixels from sprite 0 on can matter. */
    if (visible && c->drawing) {
        wanted = 0;
    } else if (visible && ppu->units.has_zero && !(ppu->status & STATUS_HIT)) {
        wanted = earlier((unit_start(ppu, 0) - start) / 8, groups);
    }
    uint64_t history[ROW_TILES];
    fetch_tiles(c, groups, wanted, history);
    if (wanted < groups) put_pixels(c, start + 8 * wanted, end - 1, history + wanted);
    if (visible) advance_units(ppu, 8 * groups);
    span_evaluate(ppu, ppu->dot, end);
    if (end > LAST_PIXEL_DOT) ppu->v = scroll_down(ppu->v);
}

static void run_sprite_groups(Console *c, unsigned groups) {
    Ppu *ppu = &c->ppu;
    bool prerender = ppu->line >= VISIBLE_LINES;
    unsigned dot = ppu->dot;
    for (uint64_t time = ppu->dots; groups; groups--, dot += 8, time += 8) {
        unsigned slot = (dot - SPRITE_FETCH_DOT) / 8;
        uint16_t latched = name_address(ppu->v);
        drive_address(c, latched, time);
        if (slot == 0) ppu->v = scroll_merge(ppu->v, ppu->t, HORIZONTAL);
        if (prerender && dot >= FIRST_RELOAD_DOT && dot <= LAST_RELOAD_DOT)
            ppu->v = scroll_merge(ppu->v, ppu->t, VERTICAL);
        if (c->slot.watch == WATCH_ALL) {
            vram_fetch(c, scroll_merge(name_address(ppu->v), latched, 0xFF), time + 1);
            vram_fetch(c, name_address(ppu->v), time + 3);
        }
        uint16_t address = sprite_slot_address(ppu, slot);
        drive_address(c, address + 8, time + 4);
        ppu->units.low[slot] = sprite_slot_plane(ppu, slot, vram_fetch(c, address, time + 5));
        ppu->data = vram_fetch(c, address + 8, time + 7);
        ppu->units.high[slot] = sprite_slot_plane(ppu, slot, ppu->data);
        ppu->units.attributes[slot] = ppu->evaluation.secondary[slot * 4 + SPRITE_ATTRIBUTES];
        ppu->units.x[slot] = ppu->evaluation.secondary[slot * 4 + SPRITE_X];
        if (prerender && dot + 7 == FIRST_RELOAD_DOT) ppu->v = scroll_merge(ppu->v, ppu->t, VERTICAL);
    }
    sprites_read_secondary(ppu, dot - 1);
}

/* The four dots that end a line read one name twice. */
static bool run_tail(Console *c, uint64_t dots) {
    Ppu *ppu = &c->ppu;
    bool prerender = ppu->line >= VISIBLE_LINES;
    if (dots < DOTS_PER_LINE - TAIL_DOT || c->slot.watch == WATCH_ALL) return false;
    drive_address(c, name_address(ppu->v), ppu->dots);
    ppu->data = vram_peek(c, ppu->address);
    ppu->tile = tile_address(ppu, ppu->data);
    ppu->evaluation.buffer = ppu->evaluation.secondary[0];
    ppu->units.counting = 0xFF;
    ppu->short_line = prerender && ppu->odd_frame && skips_dot(c);
    ppu->dots += DOTS_PER_LINE - TAIL_DOT - ppu->short_line;
    ppu->line = prerender ? 0 : ppu->line + 1;
    ppu->dot = 0;
    return true;
}

bool ppu_run_span(Console *c, uint64_t dots) {
    Ppu *ppu = &c->ppu;
    unsigned dot = ppu->dot;
    if (dot == TAIL_DOT) return run_tail(c, dots);
    if (dots < 8) return false;
    if (dot == 1 && ppu->line >= VISIBLE_LINES) {
        if (ppu->oam_address >= OAM_ROW) return false;
        end_vblank(ppu);
    }
    unsigned end = dot < SPRITE_FETCH_DOT ? SPRITE_FETCH_DOT : dot < PREFETCH_DOT ? PREFETCH_DOT : TAIL_DOT;
    unsigned groups = earlier(dots, end - dot) / 8;
    if (dot < SPRITE_FETCH_DOT) {
        run_picture_groups(c, groups);
    } else if (dot < PREFETCH_DOT) {
        run_sprite_groups(c, groups);
    } else {
        uint64_t history[3];
        fetch_tiles(c, groups, groups, history);
        ppu->evaluation.buffer = ppu->evaluation.secondary[0];
    }
    advance_dots(ppu, 8 * groups);
    return true;
}
