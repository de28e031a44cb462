/* The palettes that an observation can use in place of the console's own colours. */
#pragma once

#include "core/machine/picture/colour.h"

enum { PALETTE_PLAIN_COLOURS = 64 };

/* Exactly the colours that stable-retro shows: FCEUmm's default palette, cut down to 16 bits a pixel. */
void palette_fceumm(ColourTable *table);

/* From a .pal file: red, green and blue for 64 colours, or for 512 with every combination of the emphasis bits.
 * Returns false if it has another size. */
bool palette_from_file(ColourTable *table, Span file);
