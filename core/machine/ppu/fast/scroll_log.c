/* Catches up through the logged changes of the horizontal scroll, which is how games bend a picture.
 *
 * With the whole log in view, a line need not be run dot by dot. It takes its coarse scroll from `t` as that was on dot
 * 257 of the line before, and each pixel takes the fine scroll of its own dot.
 */
#include "core/machine/ppu/fast/paths.h"

/* A scroll that lasts longer than this is left to lines.c. */
enum { LONG_STRETCH = 8 * DOTS_PER_LINE };

typedef struct {
    const OldScroll *next, *end;
    OldScroll latest; /* what follows the last */
} Replay;

/* The scroll on the dot of that number, which is no earlier than the one last asked for. */
static inline const OldScroll *scroll_at(Replay *replay, uint64_t time) {
    while (replay->next < replay->end && (int32_t)(replay->next->until - time) <= 0) replay->next++;
    return replay->next < replay->end ? replay->next : &replay->latest;
}

/* `start` is the time of its dot 0. */
static void draw_line(Console *c, Replay *replay, BentLine *bent, unsigned line, uint64_t start, uint16_t v) {
    gather_bent_line(c, bent, v);
    uint8_t *pixels = c->picture.pixels[line];
    for (unsigned x = 0, to; x < PICTURE_WIDTH; x = to) {
        const OldScroll *scroll = scroll_at(replay, start + 1 + x);
        to = earlier((uint32_t)(scroll->until - start - 1), PICTURE_WIDTH);
        bent->tiles.fine_x = scroll->fine_x;
        c->painter->line(&bent->tiles, v >> 12, x, to, pixels);
    }
    unsigned hidden = first_column(c->ppu.mask, MASK_TILES, MASK_LEFT_TILES);
    if (hidden) memset(pixels, c->ppu.palette[0], hidden);
}

/* From dot 321, as ppu_run_lines does. It stops before a line that sprite 0 may hit, or a long stretch. */
static bool run_bent_lines(Console *c, Replay *replay, uint64_t until) {
    Ppu *ppu = &c->ppu;
    if (c->slot.watch || ppu->corrupt_row || !put_off_sprites(c)) return false;
    unsigned first = ppu->line + 1, end = first + lines_that_fit(ppu, until - ppu->dots), line = first;
    HitLines hit = hit_lines(c, first, end);
    if (hit.top < hit.bottom) end = hit.top;
    uint16_t v = ppu->v;
    BentLine bent = {.row = UINT16_MAX};
    for (uint64_t start = ppu->dots + PREFETCH_LEAD; line < end; start += DOTS_PER_LINE) {
        if (c->drawing) draw_line(c, replay, &bent, line, start, v);
        const OldScroll *scroll = scroll_at(replay, start + SPRITE_FETCH_DOT);
        v = scroll_merge(scroll_down(v), scroll->t, HORIZONTAL);
        line++;
        if (scroll == &replay->latest || (uint32_t)(scroll->until - start) > LONG_STRETCH) break;
    }
    if (line > first) end_lines(c, line - first);
    return line > first;
}

/* When the PPU next runs dot 257, from that time on. */
static inline uint64_t next_reload(const Ppu *ppu, uint64_t time) {
    unsigned dot = (ppu->dot + (uint32_t)(time - ppu->dots)) % DOTS_PER_LINE;
    return time + (dot <= SPRITE_FETCH_DOT ? 0 : DOTS_PER_LINE) + SPRITE_FETCH_DOT - dot;
}

/* Only dot 257 reads `t`. So scrolls with one fine X can run as one stretch, with the `t` that is there on that dot.
 * Sets that, and returns how many dots the stretch has. */
static uint32_t join_scrolls(Ppu *ppu, const Replay *replay) {
    uint64_t reload = next_reload(ppu, ppu->dots);
    uint32_t dots = 0;
    for (const OldScroll *scroll = replay->next;; scroll++) {
        bool last = scroll == replay->end;
        if (last) scroll = &replay->latest;
        if (scroll->fine_x != ppu->fine_x) return dots;
        if (ppu->dots + dots <= reload) {
            ppu->t = scroll->t;
        } else if ((scroll->t ^ ppu->t) & HORIZONTAL) {
            uint32_t most = next_reload(ppu, ppu->dots + dots) - ppu->dots;
            if ((uint32_t)(scroll->until - ppu->dots) > most) return most;
        }
        dots = scroll->until - ppu->dots;
        if (last) return dots;
    }
}

void ppu_replay_scrolls(Console *c, uint64_t until) {
    Ppu *ppu = &c->ppu;
    Forecast *forecast = &c->forecast;
    Replay replay = {forecast->scroll_log, forecast->scroll_log + forecast->scrolls, {0, ppu->t, ppu->fine_x}};
    uint64_t last_write = ppu->dots + (uint32_t)(replay.end[-1].until - ppu->dots);
    forecast->scrolls = 0;
    until = later(until, last_write);
    replay.latest.until = until + DOTS_PER_LINE;
    for (;;) {
        const OldScroll *scroll = scroll_at(&replay, ppu->dots);
        ppu->t = scroll->t;
        ppu->fine_x = scroll->fine_x;
        if (scroll == &replay.latest) break;
        uint32_t dots = scroll->until - ppu->dots, most = until - ppu->dots;
        if (dots <= LONG_STRETCH && most > 2 * DOTS_PER_LINE) {
            if (ppu->dot == PREFETCH_DOT && run_bent_lines(c, &replay, until)) continue;
            most = (ppu->dot < PREFETCH_DOT ? 0 : DOTS_PER_LINE) + PREFETCH_DOT - ppu->dot;
        }
        if (dots <= LONG_STRETCH) dots = earlier(join_scrolls(ppu, &replay), most);
        ppu_run_fast(c, ppu->dots + dots);
    }
    forecast->calm_from = last_write;
}
