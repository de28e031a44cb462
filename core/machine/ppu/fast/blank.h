/* Dots on which nothing is fetched. */
#pragma once

#include "core/machine/ppu/fast/painter.h"
#include "core/machine/ppu/fast/paths.h"

/* Runs at most that many, or declines. */
bool ppu_skip_blank(Console *c, uint64_t dots);

/* The commonest case of that, on a visible line: the dots all lie in it, and no sprite unit is counting. */
ALWAYS_INLINE bool paint_blank_dots(Console *c, uint64_t dots) {
    Ppu *ppu = &c->ppu;
    unsigned dot = ppu->dot;
    if (dot + dots >= DOTS_PER_LINE || !dot || (ppu->units.counting && dot <= LAST_PIXEL_DOT)) return false;
    if (c->drawing && dot <= LAST_PIXEL_DOT)
        fill_pixels(&c->picture.pixels[ppu->line][dot - 1], blank_colour(ppu), earlier(dots, LAST_PIXEL_DOT + 1 - dot));
    ppu->dots += dots;
    ppu->dot += dots;
    return true;
}
