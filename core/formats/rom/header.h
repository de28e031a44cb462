/* Parses the 16-byte header of a .nes file: detects its format (a version of iNES, or NES 2.0) and reads its fields. */
#pragma once

#include "core/formats/rom/rom.h"

#define ROM_MAGIC "NES\x1A"

enum {
    FLAGS6_VERTICAL = 0x01,
    FLAGS6_BATTERY = 0x02,
    FLAGS6_TRAINER = 0x04,
    FLAGS6_ALTERNATIVE = 0x08,
    FLAGS7_VS = 0x01,
    FLAGS7_PLAYCHOICE = 0x02,
    FLAGS7_CONSOLE = 0x03,
    FLAGS7_FORMAT = 0x0C,
    FLAGS7_NES2 = 0x08,
    FLAGS9_PAL = 0x01,
    FLAGS10_TV = 0x03,
    FLAGS10_PAL = 0x02,
    FLAGS10_DUAL = 0x01,
    FLAGS10_NO_PRG_RAM = 0x10,
    FLAGS10_BUS_CONFLICTS = 0x20,
    SIZE_IS_EXPONENT = 0x0F, /* in a nibble of NES 2.0's byte 9 */
};

bool header_has_magic(Span file);

/* Follows the NESdev wiki's detection procedure. The file must be at least as long as a header. */
RomFormat header_detect(Span file);

/* Reads the bytes as that format. A ROM size that does not fit a size_t is SIZE_MAX. */
RomHeader header_read(const uint8_t bytes[ROM_HEADER_SIZE], RomFormat format);

/* The size of the header, trainer, PRG and CHR together, or SIZE_MAX. */
size_t header_file_size(const RomHeader *header);

/* A mask of the bits of one header byte that have a meaning in that format. Any other set bit is garbage. */
uint8_t header_used_bits(const uint8_t bytes[ROM_HEADER_SIZE], RomFormat format, unsigned offset);

/* Sets each RAM size that the header does not state to the board's usual value. */
void header_default_ram(RomHeader *header);

enum { SUBMAPPER_NO_BUS_CONFLICTS = 1, SUBMAPPER_BUS_CONFLICTS = 2 };

/* UxROM, CNROM and AxROM, whose submappers say whether there are bus conflicts. */
static inline bool header_has_conflict_submapper(const RomHeader *header) {
    return header->mapper == 2 || header->mapper == 3 || header->mapper == 7;
}

/* On UNROM 512, GTROM and the two Haradius boards, the battery bit means that the game rewrites its own PRG ROM. */
static inline bool header_saves_to_flash(const RomHeader *header) {
    unsigned mapper = header->mapper;
    return header->battery && (mapper == 30 || mapper == 111 || mapper == 406 || mapper == 451);
}
