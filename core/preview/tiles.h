/* Draws a cartridge's CHR (graphics) memory as a sheet of tiles. */
#pragma once

#include "core/formats/rom/rom.h"

/* One bank of 8 KiB: its two pattern tables side by side, each 16 tiles square. */
enum { TILES_WIDTH = 256, TILES_HEIGHT = 128 };

/* The number of 8 KiB banks of CHR ROM, or of CHR RAM if there is no CHR ROM. A partial bank counts as one. */
size_t tiles_bank_count(const RomHeader *header);

/* Draws pixel values 0 to 3 as grays from black to white. What lies past the end of `chr` is black. */
void tiles_draw(Span chr, size_t bank, uint8_t gray[TILES_HEIGHT * TILES_WIDTH]);
