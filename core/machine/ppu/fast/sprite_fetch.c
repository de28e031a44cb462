/* Dots 257 to 320, on which the PPU fetches the next line's sprites into its eight slots.
 *
 * While the sprites are put off, this does only what a board can see of it: the names that are read, and A12.
 */
#include "core/machine/ppu/fast/paths.h"

enum { STEPS = PREFETCH_DOT - SPRITE_FETCH_DOT, FIRST_READ = 128, LAST_READ = 160 };

/* A bit for each slot that fetches from the high pattern table. */
static unsigned high_slots(Console *c) {
    const Ppu *ppu = &c->ppu;
    if (c->forecast.sprites_put_off || !(ppu->ctrl & CTRL_TALL)) return regular_high_slots(c, ppu->line);
    unsigned high = 0;
    for (unsigned slot = 0; slot < SPRITE_UNITS; slot++)
        high |= (ppu->evaluation.secondary[slot * 4 + SPRITE_TILE] & 1) << slot;
    return high;
}

/* Between two slots that use the high table, A12 is low for too short a time to count. */
static void drive_a12(Console *c) {
    unsigned high = high_slots(c);
    drive_address(c, 0, c->ppu.dots);
    for (unsigned edges = high ^ high << 1; edges; edges &= edges - 1) {
        unsigned slot = __builtin_ctz(edges), rises = high >> slot & 1;
        drive_address(c, rises ? PPU_A12 : 0, c->ppu.dots + 8 * slot + 4 * rises);
    }
}

static uint8_t fetch_plane(Console *c, uint16_t address, uint64_t time) {
    return c->slot.watch == WATCH_TILES ? vram_fetch(c, address, time) : *sprite_planes(c, address);
}

void load_slots(Console *c, unsigned steps) {
    Ppu *ppu = &c->ppu;
    SpriteUnits *units = &ppu->units;
    for (unsigned slot = 0; 8 * slot + SPRITE_ATTRIBUTES < steps; slot++) {
        const uint8_t *sprite = &ppu->evaluation.secondary[slot * 4];
        unsigned done = steps - 8 * slot, planes = 0;
        if (sprite_in_range(ppu, ppu->line, sprite[SPRITE_Y]) || c->slot.watch == WATCH_TILES) {
            uint16_t address = sprite_address(ppu, sprite, ppu->line - sprite[SPRITE_Y]);
            planes = fetch_plane(c, address, ppu->dots + 8 * slot + 5);
            planes |= fetch_plane(c, address + 8, ppu->dots + 8 * slot + 7) << 8;
            if (sprite[SPRITE_ATTRIBUTES] & SPRITE_FLIP_X) planes = mirror_bytes(planes);
            if (!sprite_in_range(ppu, ppu->line, sprite[SPRITE_Y])) planes = 0;
        }
        units->attributes[slot] = sprite[SPRITE_ATTRIBUTES];
        if (done > SPRITE_X) units->x[slot] = sprite[SPRITE_X];
        if (done > 5) units->low[slot] = planes;
        if (done > 7) units->high[slot] = planes >> 8;
    }
    sprites_read_secondary(ppu, SPRITE_FETCH_DOT + steps - 1);
}

void show_slot_on_bus(Console *c, unsigned steps) {
    Ppu *ppu = &c->ppu;
    unsigned last = steps - 1, read = (steps & ~1U) - 1; /* the last step, and the last on which a byte was read */
    if (last % 8 >= 4) ppu->address = sprite_slot_address(ppu, last / 8) + (last & 2) * 4;
    if (steps > 1 && read % 8 >= 4) ppu->data = vram_peek(c, sprite_slot_address(ppu, read / 8) + (read & 2) * 4);
}

/* Steps `from` to `to` of one slot, whose group begins at `time`. */
static void fetch_slot(Console *c, unsigned slot, unsigned from, unsigned to, uint64_t time) {
    Ppu *ppu = &c->ppu;
    SpriteUnits *units = &ppu->units;
    run_fetch(c, name_address(ppu->v), 0, from, to, time);
    run_fetch(c, name_address(ppu->v), 2, from, to, time);
    if (c->forecast.sprites_put_off) {
        if (to > 4 && c->slot.board->a12_rise)
            drive_address(c, (high_slots(c) >> slot & 1) * PPU_A12, time + later(from, 4));
        return;
    }
    const uint8_t *sprite = &ppu->evaluation.secondary[slot * 4];
    if (from <= SPRITE_ATTRIBUTES && to > SPRITE_ATTRIBUTES) units->attributes[slot] = sprite[SPRITE_ATTRIBUTES];
    if (from <= SPRITE_X && to > SPRITE_X) units->x[slot] = sprite[SPRITE_X];
    if (to <= 4) return;
    uint16_t address = sprite_slot_address(ppu, slot);
    if (run_fetch(c, address, 4, from, to, time)) units->low[slot] = sprite_slot_plane(ppu, slot, ppu->data);
    if (run_fetch(c, address + 8, 6, from, to, time)) units->high[slot] = sprite_slot_plane(ppu, slot, ppu->data);
}

static void run_part(Console *c, unsigned from, unsigned to) {
    Ppu *ppu = &c->ppu;
    uint64_t time = ppu->dots - from;
    if (c->slot.watch == WATCH_ALL) ppu_finish_sprites(c);
    if (!from) {
        drive_address(c, name_address(ppu->v), time);
        ppu->v = scroll_merge(ppu->v, ppu->t, HORIZONTAL);
        from = 1;
    }
    if (c->forecast.sprites_put_off && !c->slot.board->a12_rise) from = later(from, (to - 1) & ~7U);
    for (unsigned start = from & ~7U; from < to; from = start += 8)
        fetch_slot(c, start / 8, from - start, earlier(to - start, 8), time + start);
    if (!c->forecast.sprites_put_off) sprites_read_secondary(ppu, SPRITE_FETCH_DOT + to - 1);
}

bool run_sprite_fetch(Console *c, unsigned to) {
    Ppu *ppu = &c->ppu;
    bool prerender = ppu->line >= VISIBLE_LINES;
    if (c->slot.watch == WATCH_TILES && c->forecast.sprites_put_off && next_watched_sprite(c, ppu->line) == ppu->line)
        ppu_finish_sprites(c);
    /* Once the next name has been read, the bus shows nothing of this fetch. */
    bool whole = ppu->dot == SPRITE_FETCH_DOT && to >= PREFETCH_DOT + 2;
    if (!whole || (c->slot.watch == WATCH_ALL && !board_skips_reads(c, FIRST_READ, LAST_READ, ppu->dots))) {
        if (!prerender) run_part(c, ppu->dot - SPRITE_FETCH_DOT, earlier(to - SPRITE_FETCH_DOT, STEPS));
        return !prerender;
    }
    if (c->slot.board->a12_rise) drive_a12(c);
    if (!c->forecast.sprites_put_off) load_slots(c, STEPS);
    ppu->v = prerender ? ppu->t : scroll_merge(ppu->v, ppu->t, HORIZONTAL);
    return true;
}
