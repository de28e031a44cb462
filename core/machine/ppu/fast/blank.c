/* Vblank, and lines with rendering off. Only the position moves, and the sprite counters: every dot on which more
 * happens is left to the reference. */
#include <string.h>

#include "core/machine/ppu/fast/blank.h"

static bool skip_vblank(Console *c, uint64_t dots) {
    Ppu *ppu = &c->ppu;
    unsigned now = ppu->line * DOTS_PER_LINE + ppu->dot, prerender = c->timing.prerender_line * DOTS_PER_LINE;
    unsigned flag = c->timing.vblank_line * DOTS_PER_LINE + c->timing.vblank_dot;
    unsigned stop = now <= flag ? flag : now <= prerender ? prerender : prerender + SHORT_LINE_DOT;
    if (now == VISIBLE_LINES * DOTS_PER_LINE || now == prerender + 1 || now >= stop) return false;
    unsigned skipped = earlier(dots, stop - now);
    ppu->dots += skipped;
    ppu->line = (now + skipped) / DOTS_PER_LINE;
    ppu->dot = (now + skipped) % DOTS_PER_LINE;
    return true;
}

bool ppu_skip_blank_lines(Console *c, uint64_t dots) {
    Ppu *ppu = &c->ppu;
    if (ppu->line >= VISIBLE_LINES) return skip_vblank(c, dots);
    if (ppu->short_line) return false;
    unsigned start = ppu->line * DOTS_PER_LINE + ppu->dot;
    unsigned end = start + earlier(dots, VISIBLE_LINES * DOTS_PER_LINE - start);
    unsigned line = end / DOTS_PER_LINE, dot = end % DOTS_PER_LINE;
    unsigned from = pixels_before(ppu->line, ppu->dot), to = pixels_before(line, dot);
    if (c->drawing) memset((uint8_t *)c->picture.pixels + from, blank_colour(ppu), to - from);
    if (ppu->units.counting) count_units(&ppu->units, to - from);
    ppu->dots += end - start;
    ppu->line = line;
    ppu->dot = dot;
    return true;
}
