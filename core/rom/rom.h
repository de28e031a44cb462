/* A .nes file, read: what its header says, and where its parts are. */
#pragma once

#include "core/base/bytes.h"
#include "core/base/error.h"

typedef enum { FORMAT_ARCHAIC_INES, FORMAT_INES_07, FORMAT_INES, FORMAT_NES2 } RomFormat;
typedef enum { REGION_NTSC, REGION_PAL, REGION_MULTI, REGION_DENDY } Region;
typedef enum { SYSTEM_NES, SYSTEM_VS, SYSTEM_PLAYCHOICE_10, SYSTEM_EXTENDED } System;

/* What the cartridge is. Sizes are in bytes, with the board's usual RAM filled in where the header is silent. */
typedef struct {
    RomFormat format;
    uint16_t mapper;
    uint8_t submapper;
    size_t prg_rom, chr_rom, prg_ram, prg_nvram, chr_ram, chr_nvram;
    bool vertical;               /* byte 6 bit 0 */
    bool alternative_nametables; /* byte 6 bit 3, which each board reads in its own way */
    bool battery, trainer;
    System system;
    Region region;
    uint8_t vs_ppu, vs_hardware; /* NES 2.0 byte 13 */
} RomHeader;

typedef struct {
    RomHeader header;
    Span file, trainer, prg, chr; /* borrowed from the file */
} Rom;

bool rom_parse(Rom *rom, Span file, Error *error);
