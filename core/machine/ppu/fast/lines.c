/* The background of whole lines at once, while the sprites are put off.
 *
 * A run begins where the first line's first tiles are fetched, so its lines depend only on memory and the scroll, not
 * on the shifters and latches. It needs only what outlasts it: pixels, the two sprite flags, and what the board counts.
 * It stops at the last line's sprite fetch, after which every shifter and latch is filled anew before anyone can look.
 */
#include "core/machine/ppu/fast/paths.h"

HitLines hit_lines(const Console *c, unsigned first, unsigned end) {
    const Ppu *ppu = &c->ppu;
    unsigned top = ppu->oam[SPRITE_Y] + 1;
    if (ppu->status & STATUS_HIT) return (HitLines){0, 0};
    return (HitLines){later(later(first, c->forecast.sprites_put_off + 1), top),
                      earlier(end, top + sprite_height(ppu))};
}

static void find_flags(Console *c, unsigned first, unsigned end, uint16_t v) {
    Ppu *ppu = &c->ppu;
    HitLines lines = hit_lines(c, first, end);
    for (unsigned line = lines.top; line < lines.bottom && !(ppu->status & STATUS_HIT); line++)
        if (sprite_hit_dot(c, line, scroll_down_by(v, line - first))) ppu->status |= STATUS_HIT;
    if (ppu->status & STATUS_OVERFLOW || !sprite_index(c)->crowded) return;
    unsigned line = next_crowded_line(c, first);
    while (line < end && !sprite_overflow_dot(c, line)) line = next_crowded_line(c, line + 1);
    if (line < end) ppu->status |= STATUS_OVERFLOW;
}

static void clock_board(Console *c, unsigned first, unsigned end) {
    drive_address(c, 0, c->ppu.dots);
    drive_address(c, tile_address(&c->ppu, 0), c->ppu.dots + 4);
    bool alike = a12_lines_are_alike(c);
    unsigned usual = a12_rises_on(c, first);
    uint64_t time = c->ppu.dots + PREFETCH_LEAD + FIRST_RISE_DOT;
    const Board *board = c->slot.board;
    unsigned count = (end - first) * (usual != 0); /* lines that are alike have one rise each, or none */
    if (alike && (!count || (board->a12_rises && count < board->rises_to_irq(c)))) {
        if (count) board->a12_rises(c, count);
        end = first;
    }
    for (unsigned line = first; line < end; line++, time += DOTS_PER_LINE) {
        for (unsigned rises = alike ? usual : a12_rises_on(c, line); rises; rises &= rises - 1) {
            c->hook_time = time + 8 * __builtin_ctz(rises);
            board->a12_rise(c);
        }
    }
    c->ppu.a12_fell = 0;
}

/* On a board that watches two tiles. A run ends before the next row of tiles that has one, or is a part of that row. */
static unsigned run_watched_lines(Console *c, unsigned first, unsigned count, uint16_t v) {
    count = earlier(count, next_watched_sprite(c, first) - first + 1);
    unsigned plain = lines_unwatched(c, count, v);
    if (plain) {
        if (c->drawing) draw_tiles(c, first, first + plain, v, NULL);
        return plain;
    }
    count = earlier(count, 8 - (v >> 12));
    HitLines lines = hit_lines(c, first, first + count);
    if (lines.top < lines.bottom || shares_pattern_table(&c->ppu)) return 0;
    const uint8_t *planes[FETCHED_TILES];
    if (!fetch_watched_row(c, v, planes)) count = 1;
    if (c->drawing) draw_tiles(c, first, first + count, v, planes);
    return count;
}

void end_lines(Console *c, unsigned count) {
    Ppu *ppu = &c->ppu;
    unsigned first = ppu->line + 1, last = ppu->line + count;
    find_flags(c, first, last + 1, ppu->v);
    if (c->slot.board->a12_rise) clock_board(c, first, last);
    ppu->dots += PREFETCH_LEAD + (count - 1) * DOTS_PER_LINE + SPRITE_FETCH_DOT;
    ppu->line = last;
    ppu->dot = SPRITE_FETCH_DOT;
    ppu->v = scroll_down_by(ppu->v, count);
}

bool ppu_run_lines(Console *c, uint64_t dots) {
    Ppu *ppu = &c->ppu;
    const BoardLines *board = c->slot.watch == WATCH_ALL ? c->slot.board->lines : NULL;
    unsigned first = ppu->line + 1, count = lines_that_fit(ppu, dots);
    c->hook_time = ppu->dots + 1;
    if (!count || (ppu->v ^ ppu->t) & HORIZONTAL ||
        (board && !(board->in_step(c, FIRST_PREFETCH_READ) && board->rows_repeat(c))))
        return false;
    if (c->slot.watch == WATCH_TILES) {
        count = run_watched_lines(c, first, count, ppu->v);
        if (!count) return false;
    } else if (c->drawing) {
        draw_tiles(c, first, first + count, ppu->v, NULL);
    }
    end_lines(c, count);
    c->hook_time = ppu->dots - 1;
    if (board) board->pass(c, count, FIRST_SPRITE_READ);
    return true;
}
