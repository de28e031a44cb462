/* Overdumps: data after the end of a ROM, and chips that were read twice or more over. */
#pragma once

#include "core/formats/rom/rom.h"

typedef struct {
    size_t prg, chr;
} RomSizes;

static inline RomSizes rom_sizes(const RomHeader *header) {
    return (RomSizes){header->prg_rom, header->chr_rom};
}

/* Whether the first `size` bytes of the chip are the same whole banks of `unit` bytes twice. */
bool chip_repeats(Span chip, size_t size, size_t unit);

/* The sizes without the repeats, as far as the game then runs as it did. Only iNES and NES 2.0 files get smaller. */
RomSizes rom_unrepeated(const Rom *rom);

/* Appends what follows an iNES or NES 2.0 header, with the chips cut to these sizes, and no title or trailing data. */
void rom_append_trimmed_body(const Rom *rom, RomSizes sizes, Bytes *out);

/* Appends the whole file in the same way. A file of another format loses only its trailing data. */
bool rom_trim(const Rom *rom, RomSizes sizes, Bytes *out, Error *error);
