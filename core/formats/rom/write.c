#include "core/formats/rom/write.h"

#include <string.h>

#include "core/formats/rom/fields.h"
#include "core/formats/rom/header.h"

enum { SUBMAPPER_78_SINGLE = 1, SUBMAPPER_78_HV = 3 };

/* NES 2.0 has mappers and submappers for what iNES says with spare bits. */
static RomHeader in_nes2_terms(RomHeader header) {
    if (header.bus_conflicts && header_has_conflict_submapper(&header) && !header.submapper) {
        header.submapper = SUBMAPPER_BUS_CONFLICTS;
    }
    if (header.format != FORMAT_NES2 && header.alternative_nametables) {
        if (header.mapper == 70 || header.mapper == 78) header.alternative_nametables = false;
        if (header.mapper == 70) header.mapper = 152;
        if (header.mapper == 78 && !header.submapper) header.submapper = SUBMAPPER_78_HV;
    }
    return header;
}

static RomHeader in_ines_terms(RomHeader header) {
    if (header_has_conflict_submapper(&header) && header.submapper == SUBMAPPER_BUS_CONFLICTS) {
        header.bus_conflicts = true;
        header.submapper = 0;
    }
    if (header.mapper == 78 && (header.submapper == SUBMAPPER_78_SINGLE || header.submapper == SUBMAPPER_78_HV)) {
        header.alternative_nametables = header.submapper == SUBMAPPER_78_HV;
        header.submapper = 0;
    }
    return header;
}

static void write_common(const RomHeader *header, uint8_t *bytes) {
    static const uint8_t BLANK[ROM_HEADER_SIZE] = ROM_MAGIC;
    memcpy(bytes, BLANK, sizeof BLANK);
    bytes[6] = header->mapper << 4 | (header->vertical ? FLAGS6_VERTICAL : 0) | (header->battery ? FLAGS6_BATTERY : 0) |
               (header->trainer ? FLAGS6_TRAINER : 0) | (header->alternative_nametables ? FLAGS6_ALTERNATIVE : 0);
    bytes[7] = header->mapper & 0xF0;
}

/* Writes the nearest thing that iNES can say. Reading it back tells what was lost. */
static void write_ines(const RomHeader *header, uint8_t *bytes) {
    write_common(header, bytes);
    bytes[4] = header->prg_rom / ROM_PRG_UNIT;
    bytes[5] = header->chr_rom / ROM_CHR_UNIT;
    if (header->system != SYSTEM_EXTENDED) bytes[7] |= header->system;

    /* Old emulators want bytes 8-15 zero, so they are used only where the default would be wrong. */
    RomHeader plain = header_read(bytes, FORMAT_INES);
    size_t ram = header->prg_ram + header->prg_nvram;
    size_t units = (ram + ROM_PRG_RAM_UNIT - 1) / ROM_PRG_RAM_UNIT;
    if (ram != plain.prg_ram + plain.prg_nvram || (header->battery && header->prg_nvram > plain.prg_nvram)) {
        bytes[8] = units < 255 ? units : 255;
        if (!ram) bytes[10] |= FLAGS10_NO_PRG_RAM;
    }
    if (header->region == REGION_PAL) bytes[9] = FLAGS9_PAL;
    if (header->region == REGION_MULTI) bytes[10] |= FLAGS10_DUAL;
    if (header->bus_conflicts) bytes[10] |= FLAGS10_BUS_CONFLICTS;
}

/* Of the values that were lost, those without which a game may not run. More RAM than it needs does no harm. */
static RomFieldSet harmful(RomFieldSet lost, const RomHeader *wanted, const RomHeader *got) {
    lost &= ~ROM_BIT(ROM_EXPANSION_DEVICE);
    if (got->prg_ram + got->prg_nvram >= wanted->prg_ram + wanted->prg_nvram) lost &= ~ROM_PRG_RAM_FIELDS;
    if (got->chr_ram >= wanted->chr_ram) lost &= ~ROM_BIT(ROM_CHR_RAM);
    if (got->system == SYSTEM_PLAYCHOICE_10) lost &= ~ROM_BIT(ROM_MISC_ROMS);
    return lost;
}

static bool refuse_ines(const RomHeader *header, RomFieldSet lost, bool essential, Error *error) {
    return FAIL(error, ERROR_REFUSED, "needs_nes2", "An iNES header cannot say %s. Ask for NES 2.0%s.",
                rom_fields_text(header, lost).text, essential ? "" : ", or allow the loss with `lossy`");
}

/* The 12 bits of a NES 2.0 ROM size. The exponent form is only for what a count of banks cannot say. */
static bool encode_rom_size(const RomHeader *header, RomField field, size_t unit, unsigned *code, Error *error) {
    size_t size = rom_field_get(header, field), odd = size;
    if (size % unit == 0 && size / unit < SIZE_IS_EXPONENT << 8) {
        *code = size / unit;
        return true;
    }
    unsigned exponent = 0;
    for (; odd % 2 == 0; odd /= 2) exponent++;
    *code = SIZE_IS_EXPONENT << 8 | exponent << 2 | (odd / 2 & 3);
    return odd <= 7 ||
           FAIL(error, ERROR_INVALID, "invalid_value",
                "%s: no header can say %zu bytes. It takes a multiple of %zu, or a power of two times 1, 3, 5 or 7.",
                ROM_FIELD_INFO[field].name, size, unit);
}

/* Rounds up, since iNES can say 24 KiB and NES 2.0 cannot. */
static unsigned ram_shift(size_t size) {
    unsigned shift = size ? 1 : 0;
    while (shift < 15 && (size_t)64 << shift < size) shift++;
    return shift;
}

static bool write_nes2(const RomHeader *header, uint8_t *bytes, Error *error) {
    unsigned prg, chr;
    if (!encode_rom_size(header, ROM_PRG_ROM, ROM_PRG_UNIT, &prg, error)) return false;
    if (!encode_rom_size(header, ROM_CHR_ROM, ROM_CHR_UNIT, &chr, error)) return false;
    write_common(header, bytes);
    bytes[4] = prg;
    bytes[5] = chr;
    bytes[7] |= FLAGS7_NES2 | header->system;
    bytes[8] = header->submapper << 4 | header->mapper >> 8;
    bytes[9] = chr >> 8 << 4 | prg >> 8;
    bytes[10] = ram_shift(header->prg_nvram) << 4 | ram_shift(header->prg_ram);
    bytes[11] = ram_shift(header->chr_nvram) << 4 | ram_shift(header->chr_ram);
    bytes[12] = header->region;
    bytes[13] = header->system == SYSTEM_VS ? header->vs_hardware << 4 | header->vs_ppu : header->extended_console;
    bytes[14] = header->misc_roms;
    bytes[15] = header->expansion_device;
    return true;
}

bool header_write(const RomHeader *header, HeaderStyle style, uint8_t bytes[ROM_HEADER_SIZE], Error *error) {
    RomHeader modern = in_nes2_terms(*header);
    if (style == STYLE_NES2 || (style == STYLE_SIMPLEST && header->format == FORMAT_NES2)) {
        return write_nes2(&modern, bytes, error);
    }
    RomHeader wanted = style == STYLE_SIMPLEST ? *header : in_ines_terms(*header);
    uint8_t ines[ROM_HEADER_SIZE];
    write_ines(&wanted, ines);
    if (style == STYLE_INES_PLAIN) memset(ines + ROM_PLAIN_HEADER_USED, 0, sizeof ines - ROM_PLAIN_HEADER_USED);
    RomHeader got = header_read(ines, FORMAT_INES);
    RomFieldSet lost = rom_fields_differing(&wanted, &got);
    if (lost && style == STYLE_SIMPLEST) return write_nes2(&modern, bytes, error);

    RomFieldSet essential = lost & (ROM_BIT(ROM_MAPPER) | ROM_BIT(ROM_PRG_ROM) | ROM_BIT(ROM_CHR_ROM));
    if (essential) return refuse_ines(&wanted, essential, true, error);
    lost = harmful(lost, &wanted, &got);
    if (lost && style == STYLE_INES) return refuse_ines(&wanted, lost, false, error);
    memcpy(bytes, ines, sizeof ines);
    return true;
}

bool rom_rewrite(const Rom *rom, HeaderStyle style, Bytes *out, Error *error) {
    RomHeader header = rom->header;
    /* NES 2.0 counts a PlayChoice's hint ROM and the two halves of its PROM as miscellaneous ROMs. */
    if (style == STYLE_NES2 && rom->hints.size && !header.misc_roms)
        header.misc_roms = 1 + rom->prom.size / (ROM_PROM_SIZE / 2);
    uint8_t bytes[ROM_HEADER_SIZE];
    if (!header_write(&header, style, bytes, error)) return false;
    bytes_append(out, bytes, sizeof bytes);
    bytes_append(out, rom->file.data + ROM_HEADER_SIZE, rom->file.size - ROM_HEADER_SIZE);
    return !out->failed || error_no_memory(error);
}
