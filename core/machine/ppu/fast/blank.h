/* Dots on which nothing is fetched. */
#pragma once

#include "core/machine/ppu/fast/painter.h"
#include "core/machine/ppu/fast/paths.h"

bool ppu_skip_blank_lines(Console *c, uint64_t dots);

/* Runs at most that many, or declines. Most often they all lie in one visible line. */
ALWAYS_INLINE bool ppu_skip_blank(Console *c, uint64_t dots) {
    Ppu *ppu = &c->ppu;
    unsigned dot = ppu->dot;
    if (ppu->line >= VISIBLE_LINES || dot + dots >= DOTS_PER_LINE || !dot || ppu->short_line)
        return ppu_skip_blank_lines(c, dots);
    ppu->dots += dots;
    ppu->dot += dots;
    if (dot > LAST_PIXEL_DOT) return true;
    unsigned pixels = earlier(dots, LAST_PIXEL_DOT + 1 - dot);
    if (c->drawing) fill_pixels(&c->picture.pixels[ppu->line][dot - 1], blank_colour(ppu), pixels);
    if (ppu->units.counting) count_units(&ppu->units, pixels);
    return true;
}
