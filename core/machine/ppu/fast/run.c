/* Takes the PPU from any dot to any later one, in the largest steps that it can.
 *
 * A line that fetches has four parts: the picture, the sprite fetch, the next line's first two tiles, and a tail. Each
 * is run at once, or as far as the present reaches into it. The few dots on which rare things happen take the
 * reference.
 */
#include "core/machine/ppu/fast/blank.h"

static void step(Console *c) {
    ppu_finish_sprites(c);
    ppu_step(c);
}

static inline void move_to(Ppu *ppu, unsigned dot) {
    ppu->dots += dot - ppu->dot;
    ppu->dot = dot;
}

static inline void run_picture(Console *c, unsigned to) {
    Ppu *ppu = &c->ppu;
    run_tiles(c, to);
    if (!c->forecast.sprites_put_off) {
        run_sprites(c, ppu->dot, to);
    } else if (sprite_index(c)->crowded && !(ppu->status & STATUS_OVERFLOW)) {
        unsigned dot = sprite_overflow_dot(c, ppu->line);
        if (dot && dot < to) ppu->status |= STATUS_OVERFLOW;
    }
    if (to == SPRITE_FETCH_DOT) ppu->v = scroll_down(ppu->v);
    move_to(ppu, to);
}

/* Mostly the sprites are put off and no board is looking, which leaves only the reload of the scroll. */
static inline bool pass_sprite_fetch(Console *c, unsigned to) {
    Ppu *ppu = &c->ppu;
    if (to < PREFETCH_DOT + 2 || !c->forecast.sprites_put_off || c->slot.watch || c->slot.board->a12_rise)
        return run_sprite_fetch(c, to);
    if (ppu->dot == SPRITE_FETCH_DOT) ppu->v = scroll_merge(ppu->v, ppu->t, HORIZONTAL);
    return true;
}

/* The four dots that end a line read one name twice. */
static inline bool run_tail(Console *c, unsigned to) {
    Ppu *ppu = &c->ppu;
    bool prerender = ppu->line >= VISIBLE_LINES;
    unsigned from = ppu->dot - TAIL_DOT, end = to - TAIL_DOT;
    uint16_t name = name_address(ppu->v);
    if (!from && to == DOTS_PER_LINE && c->slot.watch != WATCH_ALL) {
        drive_address(c, name, ppu->dots);
        ppu->tile = tile_address(ppu, ppu->data = vram_peek(c, name));
    } else if (prerender) {
        return false;
    } else {
        for (unsigned at = 0; at < 4; at += 2)
            if (run_fetch(c, name, at, from, end, ppu->dots - from, false)) ppu->tile = tile_address(ppu, ppu->data);
    }
    if (!c->forecast.sprites_put_off) end_sprite_line(ppu, ppu->dot, to);
    move_to(ppu, to);
    if (to < DOTS_PER_LINE) return true;
    if (ppu->line == VISIBLE_LINES - 1) ppu_finish_sprites(c);
    ppu->short_line = prerender && ppu->odd_frame && skips_dot(c);
    ppu->dots -= ppu->short_line;
    ppu->line = prerender ? 0 : ppu->line + 1;
    ppu->dot = 0;
    return true;
}

/* Runs to the end of the line, or to `until`. Returns false if it stopped at a dot that needs the reference. */
static bool run_line(Console *c, uint64_t until) {
    Ppu *ppu = &c->ppu;
    if (ppu->corrupt_row || ppu->short_line) return false;
    bool prerender = ppu->line >= VISIBLE_LINES;
    unsigned to = earlier(ppu->dot + (until - ppu->dots), DOTS_PER_LINE);
    if (prerender && ppu->dot <= 1) {
        if (!ppu->dot || ppu->oam_address >= OAM_ROW) return false;
        end_vblank(ppu);
    }
    if (!ppu->dot) {
        drive_address(c, tile_row_address(ppu), ppu->dots);
        if (!c->forecast.sprites_put_off) end_sprite_line(ppu, 0, 1);
        move_to(ppu, 1);
    }
    if (ppu->dot < earlier(to, SPRITE_FETCH_DOT)) run_picture(c, earlier(to, SPRITE_FETCH_DOT));
    if (ppu->dot < earlier(to, PREFETCH_DOT)) {
        if (!pass_sprite_fetch(c, to)) return false;
        move_to(ppu, earlier(to, PREFETCH_DOT));
    }
    if (ppu->dot == to) return true;
    if (ppu->dot == PREFETCH_DOT && put_off_sprites(c) && until - ppu->dots > DOTS_PER_LINE &&
        ppu_run_lines(c, until - ppu->dots))
        return true;
    if (ppu->dot < TAIL_DOT) {
        run_tiles(c, earlier(to, TAIL_DOT));
        if (!c->forecast.sprites_put_off) end_sprite_line(ppu, ppu->dot, earlier(to, TAIL_DOT));
        move_to(ppu, earlier(to, TAIL_DOT));
    }
    return ppu->dot == to || run_tail(c, to);
}

static inline void run_undisturbed(Console *c, uint64_t until) {
    while (c->ppu.dots < until)
        if (!(is_fetching(c) ? run_line(c, until) : ppu_skip_blank(c, until - c->ppu.dots))) step(c);
}

static void run_to_effect(Console *c, uint64_t until) {
    Ppu *ppu = &c->ppu;
    uint64_t pending = ppu->pending, folded = pending | pending >> 32;
    folded |= folded >> 16;
    unsigned dots = earlier(until - ppu->dots, __builtin_ctzll(folded | folded >> 8) + 1);
    if ((pending >= EFFECT_READ && is_fetching(c)) || ppu->dot + dots >= SHORT_LINE_DOT) {
        step(c);
        return;
    }
    ppu->pending = 0;
    run_undisturbed(c, ppu->dots + dots);
    ppu->pending = pending >> (dots - 1);
    if (ppu->pending & EFFECT_RENDER) ppu_finish_sprites(c);
    take_effects_of_last_dot(c);
}

void ppu_run_fast(Console *c, uint64_t until) {
    if (c->forecast.scrolls) ppu_replay_scrolls(c, until);
    while (c->ppu.pending && c->ppu.dots < until) run_to_effect(c, until);
    run_undisturbed(c, until);
}
