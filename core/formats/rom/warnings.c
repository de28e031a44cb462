#include "core/formats/rom/warnings.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "core/formats/rom/container.h"
#include "core/formats/rom/header.h"
#include "core/formats/rom/names.h"
#include "core/machine/boards/catalogue.h"

enum { VS_FIRST_PROTECTED = 1, VS_LAST_PROTECTED = 4 };

void rom_warn(RomWarnings *warnings, const char *code, const char *format, ...) {
    if (warnings->count == COUNT_OF(warnings->items)) return;
    RomWarning *warning = &warnings->items[warnings->count++];
    warning->code = code;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(warning->detail, sizeof warning->detail, format, arguments);
    va_end(arguments);
}

/* Writes bytes as quoted text if that is what they are, else in hex. */
static void show(char out[32], const uint8_t *bytes, unsigned count) {
    bool text = count > 1;
    for (unsigned i = 0; i < count; i++) text &= bytes[i] >= ' ' && bytes[i] <= '~';
    if (text) snprintf(out, 32, "\"%.*s\"", (int)count, (const char *)bytes);
    for (unsigned i = 0; !text && i < count; i++) out += snprintf(out, 4, i ? " %02X" : "%02X", bytes[i]);
}

static void check_dirt(const Rom *rom, RomWarnings *warnings) {
    const uint8_t *bytes = rom->file.data;
    const RomHeader *header = &rom->header;
    unsigned first = 0, last = 0;
    for (unsigned i = 7; i < ROM_HEADER_SIZE; i++) {
        if (!(bytes[i] & ~header_used_bits(bytes, header->format, i))) continue;
        if (!first) first = i;
        last = i;
    }
    if (!first) return;

    char place[32], dirt[32], reading[240] = "The bits that have no meaning there are ignored.";
    snprintf(place, sizeof place, first == last ? "Byte %u holds" : "Bytes %u-%u hold", first, last);
    show(dirt, bytes + first, last - first + 1);
    if (header->format == FORMAT_INES_07) snprintf(reading, sizeof reading, "Bytes 8-15 are ignored.");
    /* A name of five letters or fewer from byte 7 on can pass the detection steps as iNES. */
    if (header->format == FORMAT_INES && first == 8 && bytes[7] >= '@' && bytes[7] <= '~') {
        snprintf(reading, sizeof reading,
                 "They are ignored, and byte 7 gives mapper %u. If its \"%c\" belongs to the text, it is mapper %u "
                 "with console nes.",
                 header->mapper, bytes[7], header->mapper & 0x0F);
    }
    if (header->format == FORMAT_ARCHAIC_INES) {
        RomHeader other = header_read(bytes, FORMAT_INES_07);
        static const char *const SYSTEMS[] = {"", " on the Vs. System", " on the PlayChoice-10", ""};
        bool marked = (bytes[7] & FLAGS7_FORMAT) == FLAGS7_NES2;
        snprintf(reading, sizeof reading,
                 "%sBytes 7-15 are ignored, which gives mapper %u. If byte 7 is to be believed, it is mapper %u%s.",
                 marked ? "Byte 7 has the mark of NES 2.0, but the sizes would then exceed the file. " : "",
                 header->mapper, other.mapper, SYSTEMS[other.system]);
    }
    rom_warn(warnings, "dirty_header", "%s %s. %s", place, dirt, reading);
}

static const char *describe_extra(const Rom *rom) {
    Span extra = rom->extra;
    if (memcmp(extra.data, extra.data + 1, extra.size - 1) == 0) return "padding";
    Span last = rom->chr.size ? rom->chr : rom->prg;
    size_t size = extra.size < last.size ? extra.size : last.size;
    if (memcmp(extra.data, last.data, size) == 0) {
        return "an overdump that repeats the ROM";
    }
    return "padding or an overdump, unless the header's sizes are too small";
}

static void check_parts(const Rom *rom, RomWarnings *warnings) {
    if (rom->extra.size) {
        rom_warn(warnings, "trailing_data",
                 "%zu bytes follow the data that the header accounts for, and are ignored: %s.", rom->extra.size,
                 describe_extra(rom));
    }
    if (rom->header.system == SYSTEM_PLAYCHOICE_10 && !rom->hints.size) {
        rom_warn(
            warnings, "missing_data",
            "Byte 7 says PlayChoice-10, but the 8192 bytes of hint screens are missing. The game plays without them.");
    } else if (rom->header.misc_roms && !rom->misc.size && !rom->hints.size) {
        rom_warn(warnings, "missing_data", "Byte 14 counts %u miscellaneous ROMs, but nothing follows the CHR ROM.",
                 rom->header.misc_roms);
    }
}

static void check_ines(const Rom *rom, RomWarnings *warnings) {
    const uint8_t *bytes = rom->file.data;
    const RomHeader *header = &rom->header;
    if (header->format == FORMAT_INES && (bytes[7] & FLAGS7_CONSOLE) == FLAGS7_CONSOLE) {
        rom_warn(warnings, "contradictory_header",
                 "Byte 7 says both Vs. System and PlayChoice-10. It is read as the first.");
    }
    if (header->system == SYSTEM_VS) {
        rom_warn(
            warnings, "unknown_vs_ppu",
            "An iNES header does not say which PPU a Vs. System game needs, so it gets the 2C03. If the colours are "
            "wrong or it does not start, correct vs_ppu.");
    }
    if (header->stated & ROM_BIT(ROM_PRG_RAM) && bytes[10] & FLAGS10_NO_PRG_RAM && bytes[8]) {
        rom_warn(warnings, "contradictory_header",
                 "Byte 8 gives a size of PRG RAM, but byte 10 says that there is none. It gets none.");
    }
}

static void check_nes2(const RomHeader *header, RomWarnings *warnings) {
    if (!header->battery && (header->prg_nvram || header->chr_nvram)) {
        rom_warn(warnings, "contradictory_header",
                 "Byte %d gives non-volatile memory, but the battery bit of byte 6 is clear.",
                 header->prg_nvram ? 10 : 11);
    }
    if (header->system == SYSTEM_VS && header->vs_hardware >= VS_FIRST_PROTECTED &&
        header->vs_hardware <= VS_LAST_PROTECTED && !catalogue_has_protection_chip(header)) {
        rom_warn(warnings, "unemulated_protection",
                 "Byte 13 names a Vs. %s, which famid does not emulate. The game starts, but may hang or misread its "
                 "controls when it checks for it.",
                 vs_hardware_name(header->vs_hardware));
    }
    RomHeader usual = *header;
    catalogue_usual_ram(&usual);
    if (!header->chr_rom && !header->chr_ram && !header->chr_nvram && usual.chr_ram) {
        rom_warn(
            warnings, "no_chr",
            "Bytes 5 and 11 give neither CHR ROM nor CHR RAM, so the game has nothing to draw with. This board usually "
            "has chr_ram %zu.",
            usual.chr_ram);
    }
}

/* The Namco 163 and the Datach keep their saves in chips that no header counts. */
static void check_battery(const RomHeader *header, RomWarnings *warnings) {
    bool uncounted = header_saves_to_flash(header) || header->mapper == 19 || header->mapper == 157;
    if (!header->battery || header->prg_nvram || header->chr_nvram || uncounted) return;
    if (!(header->stated & ROM_PRG_RAM_FIELDS)) return;
    rom_warn(warnings, "no_save_ram",
             "Byte 6 gives a battery, but byte 10 gives no RAM for it to keep, so the game cannot save. Most games "
             "that save have prg_nvram 8192.");
}

void rom_warnings(const Rom *rom, RomWarnings *warnings) {
    warnings->count = 0;
    if (rom->container) {
        rom->container->warn(rom, warnings);
        return;
    }
    if (memcmp(rom->file.data, ROM_MAGIC, 4) != 0) {
        rom_warn(warnings, "bad_signature",
                 "Byte 3 is $%02X and should be $1A. Most emulators will refuse this file until its header is cleaned.",
                 rom->file.data[3]);
    }
    check_dirt(rom, warnings);
    check_parts(rom, warnings);
    check_battery(&rom->header, warnings);
    if (rom->header.format == FORMAT_NES2) {
        check_nes2(&rom->header, warnings);
    } else {
        check_ines(rom, warnings);
    }
}
