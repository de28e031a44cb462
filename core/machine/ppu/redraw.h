/* QUIRK_DRAWS_BY_TILES: the picture as FCEUmm draws it, where a program touches the PPU in the middle of a frame.
 *
 * That emulator draws a line's background in whole tiles, and only when a register is written or the line ends. It adds
 * sprites, greyscale and emphasis once for the whole line. So a split or a forced blank falls on other pixels than on
 * the hardware. This code follows a frame in that way beside the PPU, and paints over the lines that may differ. It
 * changes nothing that a program can see.
 */
#pragma once

#include "core/machine/picture/picture.h"

typedef struct Console Console;

enum { REDRAW_TILES = 34 }; /* fetched for each line, of which the first two only fill the pipeline */

/* It lasts for one frame, and is not state. */
typedef struct {
    bool wanted, begun;
    uint64_t began; /* the frame's first cycle */
    int line, disturbed_line;
    enum { DRAWING, PICTURE_ENDED, SCROLL_RELOADED } stage;
    uint16_t v;
    bool moved_down; /* in this line */
    unsigned tiles, x;
    uint8_t cells[16]; /* the palette cells of the last two tiles fetched */
    bool has_sprites;
    uint8_t sprites[PICTURE_WIDTH + 8];                           /* for this line, as in sprites.c */
    uint8_t pixels[REDRAW_TILES * 8], backdrop[REDRAW_TILES * 8]; /* `backdrop` is 1 where no tile's pixel is */
} Redraw;

void redraw_begin_frame(Console *c);

/* Call these only if `wanted`: before a write to a register, before a change of bank or of OAM, and after the frame. */
void redraw_write(Console *c, unsigned reg, uint8_t value);
void redraw_bank_change(Console *c);
void redraw_oam_change(Console *c);
void redraw_end_frame(Console *c);

/* Whether this is the vblank that begins the frame. Only then may a write go without redraw_write. */
bool redraw_is_before_picture(const Console *c);
