/* Greyscale and emphasis. They act on a pixel as it leaves the chip, two dots after it is chosen, and no program can
 * see them. So pixels are drawn plain. The tint is noted in stretches, before $2001 changes, and greyscale is applied
 * when the frame ends. Until then it is a fourth bit of the picture's emphasis. */
#include <string.h>

#include "core/machine/ppu/internal.h"

enum { PIXELS = PICTURE_WIDTH * PICTURE_HEIGHT, DOTS_TO_LEAVE = 3, GREY_BITS = 0x30, GREY = 0x08 };

static unsigned pixels_out(const Console *c, unsigned late) {
    unsigned line = c->ppu.line + (c->ppu.dot + late) / DOTS_PER_LINE, dot = (c->ppu.dot + late) % DOTS_PER_LINE;
    if (c->frame_done) return PIXELS;
    if (line > VISIBLE_LINES || (line == VISIBLE_LINES && dot)) return 0;
    return line * PICTURE_WIDTH + earlier(later(dot, DOTS_TO_LEAVE) - DOTS_TO_LEAVE, PICTURE_WIDTH);
}

void ppu_tint(Console *c, unsigned late) {
    if (!c->drawing) return;
    unsigned from = c->tinted, to = pixels_out(c, late), mask = c->ppu.mask, emphasis = mask >> 5;
    if (to <= from) return;
    c->tinted = to;
    if (c->timing.swaps_emphasis) emphasis = (emphasis & 4) | (emphasis >> 1 & 1) | (emphasis << 1 & 2);
    Picture *picture = &c->picture;
    if (mask & MASK_GREY) {
        emphasis |= GREY;
        c->has_grey = true;
    }

    unsigned y = from / PICTURE_WIDTH, x = from % PICTURE_WIDTH;
    if (x) {
        picture_emphasise(picture, x, y, emphasis);
        y++;
    }
    unsigned end = (to + PICTURE_WIDTH - 1) / PICTURE_WIDTH;
    if (y < end) memset(&picture->emphasis[y], (int)emphasis, end - y);
}

uint16_t ppu_tinted_pixel(const Console *c, unsigned x, unsigned y) {
    const Picture *picture = &c->picture;
    unsigned tint =
        picture->emphasis[y] == EMPHASIS_MIXED ? picture->mixed[y][x / 2] >> x % 2 * 4 : picture->emphasis[y];
    return (picture->pixels[y][x] & (tint & GREY ? GREY_BITS : PIXEL_INDEX)) | (tint & 7) << 6;
}

/* Compilers turn both loops into vector code. */
static void make_grey(uint8_t *restrict pixels, uint8_t *restrict mixed, uint8_t *emphasis) {
    if (*emphasis & GREY) {
        for (unsigned x = 0; x < PICTURE_WIDTH; x++) pixels[x] &= GREY_BITS;
        *emphasis &= ~GREY;
    } else if (*emphasis == EMPHASIS_MIXED) {
        for (size_t i = 0; i < PICTURE_WIDTH / 2; i++) {
            pixels[2 * i] &= mixed[i] & GREY ? GREY_BITS : PIXEL_INDEX;
            pixels[2 * i + 1] &= mixed[i] & GREY << 4 ? GREY_BITS : PIXEL_INDEX;
            mixed[i] &= ~(GREY * 0x11);
        }
    }
}

void ppu_apply_grey(Console *c) {
    Picture *picture = &c->picture;
    for (unsigned y = 0; y < PICTURE_HEIGHT; y++)
        make_grey(picture->pixels[y], picture->mixed[y], &picture->emphasis[y]);
    c->has_grey = false;
}
