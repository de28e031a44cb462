#include "core/formats/rom/header.h"

#include <string.h>

#include "core/machine/boards/catalogue.h"

/* Some early homebrew has Escape ($1B) in place of Ctrl-Z, and the emulators of its day did not look. */
bool header_has_magic(Span file) {
    return file.size >= 4 && (memcmp(file.data, ROM_MAGIC, 4) == 0 || memcmp(file.data, "NES\x1B", 4) == 0);
}

static size_t saturating_add(size_t a, size_t b) {
    return a > SIZE_MAX - b ? SIZE_MAX : a + b;
}

size_t header_file_size(const RomHeader *header) {
    size_t before = ROM_HEADER_SIZE + (header->trainer ? ROM_TRAINER_SIZE : 0);
    return saturating_add(before, saturating_add(header->prg_rom, header->chr_rom));
}

RomFormat header_detect(Span file) {
    const uint8_t *bytes = file.data;
    unsigned mark = bytes[7] & FLAGS7_FORMAT;
    if (mark == FLAGS7_NES2) {
        RomHeader header = header_read(bytes, FORMAT_NES2);
        if (header_file_size(&header) <= file.size) return FORMAT_NES2;
    }
    if (mark == 0 && read_le(bytes + 12, 4) == 0) return FORMAT_INES;
    /* What is left is iNES 0.7 or archaic. They differ only in byte 7, which is not to be trusted next to dirt. */
    return bytes[7] == 0 ? FORMAT_INES_07 : FORMAT_ARCHAIC_INES;
}

uint8_t header_used_bits(const uint8_t bytes[ROM_HEADER_SIZE], RomFormat format, unsigned offset) {
    if (offset < 7) return 0xFF;
    if (format == FORMAT_ARCHAIC_INES) return 0;
    if (offset == 7) return 0xFF;
    if (format == FORMAT_INES_07) return 0;
    if (format == FORMAT_INES) {
        /* A name of four letters or fewer gets past the detection steps. Byte 9 is 0 or 1 in a real header. */
        if (bytes[9] >= ' ' && bytes[9] <= '~') return 0;
        /* No letter is a sound byte 10, since each has a reserved bit. */
        if (offset == 10 && bytes[10] >= '@' && bytes[10] <= '~') return 0;
        static const uint8_t INES[8] = {0xFF, FLAGS9_PAL, FLAGS10_TV | FLAGS10_NO_PRG_RAM | FLAGS10_BUS_CONFLICTS};
        return INES[offset - 8];
    }
    static const uint8_t BYTE_13[] = {[SYSTEM_VS] = 0xFF, [SYSTEM_EXTENDED] = 0x0F};
    /* The list of expansion devices has outgrown the six bits that byte 15 was first given. */
    static const uint8_t NES2[8] = {0xFF, 0xFF, 0xFF, 0xFF, 0x03, 0, 0x03, 0x7F};
    return offset == 13 ? BYTE_13[bytes[7] & FLAGS7_CONSOLE] : NES2[offset - 8];
}

static size_t nes2_rom_size(uint8_t low, uint8_t high, size_t unit) {
    if (high != SIZE_IS_EXPONENT) return (size_t)(high << 8 | low) * unit;
    uint64_t multiplier = (low & 3) * 2 + 1;
    unsigned exponent = low >> 2;
    return multiplier > (uint64_t)SIZE_MAX >> exponent ? SIZE_MAX : (size_t)(multiplier << exponent);
}

static size_t nes2_ram_size(unsigned shift) {
    return shift ? (size_t)64 << shift : 0;
}

static void read_nes2(RomHeader *header, const uint8_t *bytes) {
    header->mapper |= (bytes[8] & 0x0F) << 8;
    header->submapper = bytes[8] >> 4;
    header->prg_rom = nes2_rom_size(bytes[4], bytes[9] & 0x0F, ROM_PRG_UNIT);
    header->chr_rom = nes2_rom_size(bytes[5], bytes[9] >> 4, ROM_CHR_UNIT);
    header->prg_ram = nes2_ram_size(bytes[10] & 0x0F);
    header->prg_nvram = nes2_ram_size(bytes[10] >> 4);
    header->chr_ram = nes2_ram_size(bytes[11] & 0x0F);
    header->chr_nvram = nes2_ram_size(bytes[11] >> 4);
    header->system = bytes[7] & FLAGS7_CONSOLE;
    header->region = bytes[12];
    if (header->system == SYSTEM_VS) {
        header->vs_ppu = bytes[13] & 0x0F;
        header->vs_hardware = bytes[13] >> 4;
    } else {
        header->extended_console = bytes[13];
    }
    header->misc_roms = bytes[14];
    header->expansion_device = bytes[15];
    header->stated = ROM_ALL_FIELDS & ~ROM_BIT(ROM_BUS_CONFLICTS);
}

/* Bytes 8-10 came late and are seldom filled in, so a zero there is silence rather than a statement. */
static void read_ines(RomHeader *header, const uint8_t *bytes) {
    header->prg_rom = (size_t)(bytes[4] ? bytes[4] : 256) * ROM_PRG_UNIT;
    header->chr_rom = (size_t)bytes[5] * ROM_CHR_UNIT;
    header->system = bytes[7] & FLAGS7_VS           ? SYSTEM_VS
                     : bytes[7] & FLAGS7_PLAYCHOICE ? SYSTEM_PLAYCHOICE_10
                                                    : SYSTEM_NES;
    header->stated = ROM_BIT(ROM_MAPPER) | ROM_BIT(ROM_PRG_ROM) | ROM_BIT(ROM_CHR_ROM) | ROM_BIT(ROM_MIRRORING) |
                     ROM_BIT(ROM_ALTERNATIVE_NAMETABLES) | ROM_BIT(ROM_BATTERY) | ROM_BIT(ROM_TRAINER);
    if (header->format != FORMAT_ARCHAIC_INES) header->stated |= ROM_BIT(ROM_CONSOLE);

    if (bytes[10] & FLAGS10_NO_PRG_RAM) {
        header->stated |= ROM_PRG_RAM_FIELDS;
    } else if (bytes[8]) {
        *(header->battery ? &header->prg_nvram : &header->prg_ram) = (size_t)bytes[8] * ROM_PRG_RAM_UNIT;
        header->stated |= ROM_PRG_RAM_FIELDS;
    }
    if (bytes[9] & FLAGS9_PAL || bytes[10] & FLAGS10_TV) {
        header->region = bytes[10] & FLAGS10_DUAL ? REGION_MULTI : REGION_PAL;
        header->stated |= ROM_BIT(ROM_REGION);
    }
    if (bytes[10] & FLAGS10_BUS_CONFLICTS) {
        header->bus_conflicts = true;
        header->stated |= ROM_BIT(ROM_BUS_CONFLICTS);
    }
    header_default_ram(header);
}

RomHeader header_read(const uint8_t bytes[ROM_HEADER_SIZE], RomFormat format) {
    uint8_t clean[ROM_HEADER_SIZE];
    for (unsigned i = 0; i < ROM_HEADER_SIZE; i++) clean[i] = bytes[i] & header_used_bits(bytes, format, i);
    RomHeader header = {
        .format = format,
        .mapper = clean[6] >> 4 | (clean[7] & 0xF0),
        .vertical = clean[6] & FLAGS6_VERTICAL,
        .battery = clean[6] & FLAGS6_BATTERY,
        .trainer = clean[6] & FLAGS6_TRAINER,
        .alternative_nametables = clean[6] & FLAGS6_ALTERNATIVE,
    };
    (format == FORMAT_NES2 ? read_nes2 : read_ines)(&header, clean);
    return header;
}

void header_default_ram(RomHeader *header) {
    RomHeader usual = *header;
    catalogue_usual_ram(&usual);
    if (!(header->stated & ROM_PRG_RAM_FIELDS)) {
        header->prg_ram = usual.prg_ram;
        header->prg_nvram = usual.prg_nvram;
        /* A trainer needs somewhere to go, even on a board that has no RAM of its own. */
        if (header->trainer && header->prg_ram + header->prg_nvram < KIB(8)) header->prg_ram = KIB(8);
    }
    if (!(header->stated & ROM_CHR_RAM_FIELDS)) {
        header->chr_ram = usual.chr_ram;
        header->chr_nvram = usual.chr_nvram;
    }
}
