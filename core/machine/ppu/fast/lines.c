/* A run of regular lines (paths.h) at once.
 *
 * Such a line depends only on memory and the scroll, not on the shifters and latches. So the run needs only what
 * outlasts it: pixels, the two sprite flags, and what the board counts. It stops at the last line's sprite fetch, from
 * where span.c fills every shifter and latch anew before anyone can look.
 */
#include "core/machine/ppu/fast/paths.h"
#include "core/machine/ppu/fast/swar.h"

static void find_hit(Console *c, unsigned first, unsigned end, uint16_t v) {
    Ppu *ppu = &c->ppu;
    unsigned top = ppu->oam[SPRITE_Y] + 1, bottom = earlier(end, top + sprite_height(ppu));
    for (unsigned line = later(first, top); line < bottom && !(ppu->status & STATUS_HIT); line++)
        if (sprite_hit_dot(c, line, scroll_down_by(v, line - first))) ppu->status |= STATUS_HIT;
}

static void find_overflow(Console *c, unsigned first, unsigned end) {
    if (c->ppu.status & STATUS_OVERFLOW) return;
    const SpriteIndex *index = sprite_index(c);
    for (unsigned line = first; index->crowded && line < end; line++) {
        if (index->count[line] < SPRITE_UNITS || !sprite_overflow_dot(c, line)) continue;
        c->ppu.status |= STATUS_OVERFLOW;
        return;
    }
}

static void clock_board(Console *c, unsigned first, unsigned end) {
    void (*rise)(Console *) = c->slot.board->a12_rise;
    bool alike = a12_lines_are_alike(c);
    unsigned usual = a12_rises_on(c, first);
    uint64_t time = c->ppu.dots + FIRST_RISE_DOT;
    for (unsigned line = first; line < end; line++, time += DOTS_PER_LINE) {
        for (unsigned rises = alike ? usual : a12_rises_on(c, line); rises; rises &= rises - 1) {
            c->hook_time = time + 8 * __builtin_ctz(rises);
            rise(c);
        }
    }
    c->ppu.a12_fell = 0;
}

bool ppu_run_lines(Console *c, uint64_t dots) {
    Ppu *ppu = &c->ppu;
    unsigned first = ppu->line;
    if (first >= VISIBLE_LINES || dots < DOTS_PER_LINE || !line_is_regular(c, ppu->dots)) return false;
    /* Line 0 has no sprites, unless the last frame left some behind. */
    if (first == 0 && load_bytes(ppu->units.low) | load_bytes(ppu->units.high)) return false;
    uint16_t v = scroll_merge(ppu->v, ppu->t, HORIZONTAL);
    unsigned count = earlier(dots / DOTS_PER_LINE, VISIBLE_LINES - first);
    if (c->slot.watch && !(count = lines_unwatched(c, count, v))) return false;
    if (ppu->short_line) {
        /* Without dot 0's glimpse of the pattern table, A12 has been low for long enough. */
        drive_address(c, tile_address(ppu, 0), ppu->dots + EARLY_RISE_DOT);
        ppu->short_line = false;
    }
    unsigned last = first + count - 1;
    if (c->drawing) draw_lines(c, first, last + 1, v);
    find_hit(c, first, last + 1, v);
    find_overflow(c, first, last);
    if (c->slot.board->a12_rise) clock_board(c, first, last);

    ppu->dots += (count - 1) * DOTS_PER_LINE;
    ppu->line = last;
    if (c->slot.board->lines) c->hook_time = ppu->dots + LAST_PIXEL_DOT, c->slot.board->lines->pass(c, count);
    ppu->v = scroll_down_by(v, count);
    ppu->address = tile_address(ppu, 0);
    span_evaluate(ppu, 1, SPRITE_FETCH_DOT);
    advance_dots(ppu, SPRITE_FETCH_DOT);
    return true;
}
