/* Writes a header, or a copy of a ROM file with a new header. */
#pragma once

#include "core/formats/rom/rom.h"

typedef enum {
    STYLE_INES,       /* refused if iNES cannot describe the same machine */
    STYLE_INES_LOSSY, /* drops what iNES cannot hold, except for the mapper and the ROM sizes */
    STYLE_INES_PLAIN, /* the same with bytes 8-15 zero, as the oldest emulators want them */
    STYLE_NES2,
    STYLE_SIMPLEST, /* iNES if it holds every value and the header was not NES 2.0 already; else NES 2.0 */
} HeaderStyle;

bool header_write(const RomHeader *header, HeaderStyle style, uint8_t bytes[ROM_HEADER_SIZE], Error *error);

/* Appends the file with a clean header. Everything after the header stays as it is. */
bool rom_rewrite(const Rom *rom, HeaderStyle style, Bytes *out, Error *error);
