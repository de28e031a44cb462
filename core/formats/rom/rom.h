/* A parsed ROM file: its header's values, and where its parts are.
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
    ROM_PLAIN_HEADER_USED = 8, /* the rest of a plain iNES header is zero */
    ROM_PRG_UNIT = 16384,
    ROM_CHR_UNIT = 8192,
    ROM_PRG_RAM_UNIT = 8192,
    ROM_HINTS_SIZE = 8192,
    ROM_PROM_SIZE = 32,
    ROM_TITLE_SIZE = 128,
};

typedef struct RomContainer RomContainer;

/* The parts are borrowed from the file and tile it in this order. One that is absent is empty. */
typedef struct {
    RomHeader header;
    const RomContainer *container; /* NULL for iNES and NES 2.0. See container.h for the parts of other formats. */
    Span file, head;
    Span body; /* a container's contents, in place of the next seven */
    Span trainer, prg, chr;
    Span hints, prom; /* PlayChoice-10 */
    Span misc;        /* NES 2.0's miscellaneous ROMs */
    Span title;
    Span extra; /* padding or an overdump */
} Rom;

bool rom_parse(Rom *rom, Span file, Error *error);

enum { ROM_MAX_CHIPS = 32 };

/* PRG then CHR, which is what identifies a game whatever its header. A UNIF file has them in pieces. */
typedef struct {
    Span chips[ROM_MAX_CHIPS];
    unsigned prg_count, count;
} RomChips;

RomChips rom_chips(const Rom *rom);
void rom_append_data(const Rom *rom, Bytes *out);

/* The same in one piece. It is empty for a UNIF file. */
static inline Span rom_data(const Rom *rom) {
    return (Span){rom->prg.data, rom->prg.size + rom->chr.size};
}
