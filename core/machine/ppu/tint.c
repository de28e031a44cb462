/* Greyscale and emphasis. They act on a pixel as it leaves the chip, two dots after it is chosen, and no program can
 * see them. So pixels are drawn plain, and tinted in stretches: before $2001 changes, and when the frame ends. */
#include <string.h>

#include "core/machine/ppu/internal.h"

enum { PIXELS = PICTURE_WIDTH * PICTURE_HEIGHT, DOTS_TO_LEAVE = 3, GREY_BITS = 0x30 };

static unsigned pixels_out(const Console *c) {
    const Ppu *ppu = &c->ppu;
    if (c->frame_done) return PIXELS;
    if (ppu->line > VISIBLE_LINES || (ppu->line == VISIBLE_LINES && ppu->dot)) return 0;
    unsigned x = ppu->dot > DOTS_TO_LEAVE ? ppu->dot - DOTS_TO_LEAVE : 0;
    return ppu->line * PICTURE_WIDTH + earlier(x, PICTURE_WIDTH);
}

/* In blocks of a fixed size, which compilers turn into vector code. */
static void make_grey(uint8_t *pixels, unsigned count) {
    enum { BLOCK = 64 };
    for (; count >= BLOCK; count -= BLOCK, pixels += BLOCK)
#pragma GCC unroll 4
        for (unsigned i = 0; i < BLOCK; i++) pixels[i] &= GREY_BITS;
    while (count--) *pixels++ &= GREY_BITS;
}

void ppu_tint(Console *c) {
    unsigned from = c->tinted, to = pixels_out(c), mask = c->ppu.mask, emphasis = mask >> 5;
    if (!c->drawing || to <= from) return;
    c->tinted = to;
    if (c->timing.swaps_emphasis) emphasis = (emphasis & 4) | (emphasis >> 1 & 1) | (emphasis << 1 & 2);
    Picture *picture = &c->picture;
    if (mask & MASK_GREY) make_grey((uint8_t *)picture->pixels + from, to - from);

    unsigned y = from / PICTURE_WIDTH, x = from % PICTURE_WIDTH;
    if (x) {
        picture_emphasise(picture, x, y, emphasis);
        y++;
    }
    unsigned end = (to + PICTURE_WIDTH - 1) / PICTURE_WIDTH;
    if (y < end) memset(&picture->emphasis[y], (int)emphasis, end - y);
}
