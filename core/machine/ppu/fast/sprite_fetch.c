/* Dots 257 to 320, on which the PPU fetches the next line's sprites into its eight slots.
 *
 * While the sprites are put off, this does only what a board can see of it: the names that are read, and A12.
 */
#include "core/machine/ppu/fast/paths.h"

enum { STEPS = PREFETCH_DOT - SPRITE_FETCH_DOT };

/* A bit for each slot that fetches from the high pattern table. */
static unsigned high_slots(Console *c) {
    const Ppu *ppu = &c->ppu;
    if (c->forecast.sprites_put_off || !(ppu->ctrl & CTRL_TALL)) return regular_high_slots(c, ppu->line);
    unsigned high = 0;
    for (unsigned slot = 0; slot < SPRITE_UNITS; slot++)
        high |= (ppu->evaluation.secondary[slot * 4 + SPRITE_TILE] & 1) << slot;
    return high;
}

/* For the slots from `first` up to `end`, whose groups are whole and are followed by a name. Between two slots that use
 * the high table, A12 is low for too short a time to count. */
static void drive_a12(Console *c, unsigned first, unsigned end, uint64_t time) {
    unsigned high = high_slots(c) & ((1U << end) - (1U << first));
    drive_address(c, c->ppu.address & ~PPU_A12, time + 8 * first);
    for (unsigned edges = high ^ high << 1; edges; edges &= edges - 1) {
        unsigned slot = __builtin_ctz(edges), rises = high >> slot & 1;
        drive_address(c, rises ? PPU_A12 : 0, time + 8 * slot + 4 * rises);
    }
}

static inline unsigned fetch_planes(Console *c, uint16_t address) {
    if (c->slot.watch == WATCH_TILES) {
        unsigned low = vram_fetch(c, address, c->ppu.dots);
        return low | vram_fetch(c, address + 8, c->ppu.dots) << 8;
    }
    const uint8_t *planes = sprite_planes(c, address);
    return planes[0] | planes[8] << 8;
}

/* What the first `steps` dots of a slot's group put into its unit. */
ALWAYS_INLINE void load_slot(Console *c, unsigned slot, unsigned steps) {
    Ppu *ppu = &c->ppu;
    SpriteUnits *units = &ppu->units;
    const uint8_t *sprite = &ppu->evaluation.secondary[slot * 4];
    bool in_range = sprite_in_range(ppu, ppu->line, sprite[SPRITE_Y]);
    unsigned planes = 0;
    if (in_range || c->slot.watch == WATCH_TILES) {
        planes = fetch_planes(c, sprite_address(ppu, sprite, ppu->line - sprite[SPRITE_Y]));
        planes = !in_range ? 0 : sprite[SPRITE_ATTRIBUTES] & SPRITE_FLIP_X ? mirror_bytes(planes) : planes;
    }
    if (steps > SPRITE_ATTRIBUTES) units->attributes[slot] = sprite[SPRITE_ATTRIBUTES];
    if (steps > SPRITE_X) units->x[slot] = sprite[SPRITE_X];
    if (steps > 5) units->low[slot] = planes;
    if (steps > 7) units->high[slot] = planes >> 8;
}

static void load_whole_slots(Console *c, unsigned first, unsigned end) {
    const uint8_t *secondary = c->ppu.evaluation.secondary;
    SpriteUnits *units = &c->ppu.units;
    for (unsigned slot = first; slot < end; slot++) {
        uint32_t sprite;
        memcpy(&sprite, secondary + 4 * slot, sizeof sprite);
        if (sprite == UINT32_MAX && c->slot.watch != WATCH_TILES) { /* as the search has cleared it */
            units->attributes[slot] = units->x[slot] = 0xFF;
            units->low[slot] = units->high[slot] = 0;
        } else {
            load_slot(c, slot, 8);
        }
    }
}

void load_slots(Console *c, unsigned steps) {
    load_whole_slots(c, 0, steps / 8);
    if (steps % 8) load_slot(c, steps / 8, steps % 8);
    sprites_read_secondary(&c->ppu, SPRITE_FETCH_DOT + steps - 1);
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
    run_fetch(c, name_address(ppu->v), 0, from, to, time, false);
    run_fetch(c, name_address(ppu->v), 2, from, to, time, false);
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
    if (run_fetch(c, address, 4, from, to, time, false)) units->low[slot] = sprite_slot_plane(ppu, slot, ppu->data);
    if (run_fetch(c, address + 8, 6, from, to, time, false))
        units->high[slot] = sprite_slot_plane(ppu, slot, ppu->data);
}

/* The slots from `first` up to `end` in bulk. Two more steps must follow, to put a name on the bus. */
static bool pass_slots(Console *c, unsigned first, unsigned end, uint64_t time) {
    if (c->slot.watch == WATCH_ALL &&
        !board_skips_reads(c, FIRST_SPRITE_READ + 4 * first, FIRST_SPRITE_READ + 4 * end, time + 8 * first))
        return false;
    if (c->slot.board->a12_rise) drive_a12(c, first, end, time);
    if (!c->forecast.sprites_put_off) load_whole_slots(c, first, end);
    return true;
}

bool run_sprite_fetch(Console *c, unsigned to) {
    Ppu *ppu = &c->ppu;
    bool prerender = ppu->line >= VISIBLE_LINES;
    if (c->slot.watch == WATCH_TILES && c->forecast.sprites_put_off && next_watched_sprite(c, ppu->line) == ppu->line)
        ppu_finish_sprites(c);
    unsigned from = ppu->dot - SPRITE_FETCH_DOT, end = earlier(to - SPRITE_FETCH_DOT, STEPS);
    unsigned unseen =
        earlier((later(to - SPRITE_FETCH_DOT, 2) - 2) / 8, SPRITE_UNITS); /* slots that leave nothing on the bus */
    uint64_t time = ppu->dots - from;
    c->hook_time = time + 1;
    if (c->slot.watch == WATCH_ALL && c->forecast.sprites_put_off &&
        (from || unseen < SPRITE_UNITS || !c->slot.board->lines->in_step(c, FIRST_SPRITE_READ)))
        ppu_finish_sprites(c);
    if (!from && unseen && (!prerender || unseen == SPRITE_UNITS) && pass_slots(c, 0, unseen, time)) {
        ppu->v = prerender ? ppu->t : scroll_merge(ppu->v, ppu->t, HORIZONTAL);
        from = 8 * unseen;
    } else if (prerender) {
        return false;
    } else if (!from) {
        drive_address(c, name_address(ppu->v), time);
        ppu->v = scroll_merge(ppu->v, ppu->t, HORIZONTAL);
        from = 1;
    }
    while (from < end) {
        unsigned slot = from / 8;
        if (from % 8 == 0 && slot < unseen && pass_slots(c, slot, unseen, time)) {
            from = 8 * unseen;
        } else {
            fetch_slot(c, slot, from % 8, earlier(end - 8 * slot, 8), time + 8 * slot);
            from = 8 * slot + 8;
        }
    }
    if (!c->forecast.sprites_put_off) sprites_read_secondary(ppu, SPRITE_FETCH_DOT + end - 1);
    return true;
}
