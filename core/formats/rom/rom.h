/* A parsed .nes file: its header's values, and where its parts are.
 *
 * See also fields.h for the header's fields by name, write.h and convert.h for writing files, and warnings.h and
 * explain.h for describing a file to people.
 */
#pragma once

#include "core/base/bytes.h"
#include "core/base/error.h"
#include "core/machine/cart/rom_header.h"

enum {
    ROM_HEADER_SIZE = 16,
    ROM_PRG_UNIT = 16384,
    ROM_CHR_UNIT = 8192,
    ROM_PRG_RAM_UNIT = 8192,
    ROM_HINTS_SIZE = 8192,
    ROM_PROM_SIZE = 32,
    ROM_TITLE_SIZE = 128,
};

/* The parts point into the file. They follow the header in this order, with no gaps. A missing part is empty. */
typedef struct {
    RomHeader header;
    Span file, trainer, prg, chr;
    Span hints, prom; /* PlayChoice-10 */
    Span misc;        /* NES 2.0's miscellaneous ROMs */
    Span title;
    Span extra; /* padding or an overdump */
} Rom;

bool rom_parse(Rom *rom, Span file, Error *error);

/* PRG then CHR, which is what identifies a game whatever its header. */
static inline Span rom_data(const Rom *rom) {
    return (Span){rom->prg.data, rom->prg.size + rom->chr.size};
}
