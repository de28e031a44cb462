/* UNIF files (.unf, .unif): a cartridge as a list of chunks, with its board named instead of numbered. */
#pragma once

#include "core/formats/rom/container.h"

extern const RomContainer UNIF_CONTAINER;

/* What the file says beside the header's values. A text that is absent is empty, and may be in any encoding. */
typedef struct {
    unsigned revision;
    Span board, notes, dumper, tool;
    unsigned year, month, day; /* of the dump; 0 if not given */
} UnifInfo;

UnifInfo unif_info(const Rom *rom);

/* Appends the same cartridge as a NES 2.0 file. With `any_board`, a board name that is not known gives mapper 0, for a
 * caller that is about to set the mapper. */
bool unif_to_nes2(Span file, bool any_board, Bytes *out, Error *error);
