/* What the machine must know of a cartridge besides its ROM's bytes. A file format fills it in. */
#pragma once

#include "core/base/bytes.h"

enum { ROM_TRAINER_SIZE = 512 };

typedef enum {
    FORMAT_ARCHAIC_INES,
    FORMAT_INES_07,
    FORMAT_INES,
    FORMAT_NES2,
    FORMAT_UNIF,
    FORMAT_FDS,
    FORMAT_NSF
} RomFormat;
typedef enum { REGION_NTSC, REGION_PAL, REGION_MULTI, REGION_DENDY } Region;
typedef enum { SYSTEM_NES, SYSTEM_VS, SYSTEM_PLAYCHOICE_10, SYSTEM_EXTENDED } System;

/* The values that a header can state. Sets of them are stored, so a new one goes at the end. */
typedef enum {
    ROM_MAPPER,
    ROM_SUBMAPPER,
    ROM_PRG_ROM,
    ROM_CHR_ROM,
    ROM_PRG_RAM,
    ROM_PRG_NVRAM,
    ROM_CHR_RAM,
    ROM_CHR_NVRAM,
    ROM_MIRRORING,
    ROM_ALTERNATIVE_NAMETABLES,
    ROM_BATTERY,
    ROM_TRAINER,
    ROM_CONSOLE,
    ROM_REGION,
    ROM_VS_PPU,
    ROM_VS_HARDWARE,
    ROM_EXTENDED_CONSOLE,
    ROM_MISC_ROMS,
    ROM_EXPANSION_DEVICE,
    ROM_BUS_CONFLICTS,
    ROM_FIELDS,
} RomField;

typedef uint32_t RomFieldSet;
#define ROM_BIT(field) ((RomFieldSet)1 << (field))
#define ROM_PRG_RAM_FIELDS (ROM_BIT(ROM_PRG_RAM) | ROM_BIT(ROM_PRG_NVRAM))
#define ROM_CHR_RAM_FIELDS (ROM_BIT(ROM_CHR_RAM) | ROM_BIT(ROM_CHR_NVRAM))
#define ROM_ALL_FIELDS (ROM_BIT(ROM_FIELDS) - 1)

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
    uint8_t extended_console;    /* NES 2.0 byte 13 */
    uint8_t misc_roms;           /* NES 2.0 byte 14 */
    uint8_t expansion_device;    /* NES 2.0 byte 15 */
    bool bus_conflicts;          /* iNES byte 10 bit 5. Clear says nothing, since hardly any file uses the byte. */
    uint8_t disk_sides;          /* 0 unless the game is on Famicom Disk System disks */
    RomFieldSet stated;          /* the values that the header gives; the others are defaults */
} RomHeader;
