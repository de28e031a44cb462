/* Finds a dump in a list of headered files when the file's own header is wrong.
 *
 * Such a list has only the hashes of header and data together. But the effect of each header byte on a CRC-32 does not
 * depend on the other bytes, so the CRCs under some 100,000 likely headers cost an XOR each. The entry's SHA-1 or MD5
 * then confirms a hit, which also reveals the header that the list has. */
#pragma once

#include "core/formats/dat/dat.h"
#include "core/formats/rom/rom.h"

/* `header` starts as the file's own, cleaned. If an entry is found, it becomes that entry's. */
const DatEntry *dat_search_header(const Dat *dat, Span body, uint32_t body_crc, uint8_t header[ROM_HEADER_SIZE]);
