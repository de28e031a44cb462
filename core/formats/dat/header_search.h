/* Finds the header under which a list has a dump, when the list gives only the checksums of header and dump together.
 *
 * A CRC is linear: each bit of the header flips certain bits of the file's CRC, whatever the other bytes are. So the
 * header is solved for, as a system of equations, and the entry's SHA-1 or MD5 confirms it. */
#pragma once

#include "core/formats/dat/dat.h"
#include "core/formats/rom/rom.h"

/* `header` is the best guess, whose sizes and mapper are the starting point, and gets the answer. `twin` is the entry
 * that must be the one, if the list also has the dump without its header. The search is then wider. */
const DatEntry *dat_search_header(const Dat *dat, const DatEntry *twin, Span body, uint32_t body_crc,
                                  uint8_t header[ROM_HEADER_SIZE]);

/* The same among the entries whose header the list states, which needs no guess. */
const DatEntry *dat_find_stated(const Dat *dat, Span body, uint32_t body_crc);
