/* Works out which header a game had when a patch was made from it, from the CRC-32 of that whole file.
 *
 * Some header gives any CRC to any game, so only the headers that people really use are tried. There are under 200,000,
 * and so another game passes for the right one less than once in 20,000 times.
 */
#pragma once

#include "core/formats/rom/rom.h"

/* Finds a header such that it and `body` have this CRC. `own` is the header that the game has now, or NULL. */
bool find_lost_header(Span body, uint32_t crc32, const RomHeader *own, uint8_t header[ROM_HEADER_SIZE]);
