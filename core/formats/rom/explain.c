#include "core/formats/rom/explain.h"

#include <stdarg.h>
#include <stdio.h>

#include "core/formats/rom/container.h"
#include "core/formats/rom/fields.h"
#include "core/formats/rom/header.h"
#include "core/formats/rom/names.h"
#include "core/machine/boards/catalogue.h"

typedef struct {
    const RomHeader *header;
    uint8_t byte;
    unsigned taken; /* bits explained so far, from the top */
    HeaderBits *bits;
    unsigned count;
} Explainer;

SizeText size_text(size_t size) {
    SizeText out;
    unsigned shift = !size || size % KIB(1) ? 0 : size % KIB(1024) ? 10 : 20;
    snprintf(out.text, sizeof out.text, "%zu %s", size >> shift, shift == 20 ? "MiB" : shift ? "KiB" : "bytes");
    return out;
}

/* The value of the next `width` bits. */
static unsigned peek(const Explainer *e, unsigned width) {
    return e->byte >> (8 - e->taken - width) & ((1U << width) - 1);
}

__attribute__((format(printf, 4, 5))) static void say(Explainer *e, unsigned width, const char *name,
                                                      const char *format, ...) {
    HeaderBits *bits = &e->bits[e->count++];
    *bits = (HeaderBits){.high = 7 - e->taken, .low = 8 - e->taken - width, .value = peek(e, width), .name = name};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(bits->meaning, sizeof bits->meaning, format, arguments);
    va_end(arguments);
    e->taken += width;
}

static void say_flag(Explainer *e, const char *name, const char *clear, const char *set) {
    say(e, 1, name, "%s", peek(e, 1) ? set : clear);
}

static void say_unused(Explainer *e, unsigned width) {
    say(e, width, "unused", "%s", peek(e, width) ? "Should be zero; ignored" : "Zero, as it should be");
    e->bits[e->count - 1].ignored = true;
}

static void say_ram(Explainer *e, const char *name, size_t size, const char *kind) {
    say(e, 4, name, "%s%s %s", size ? size_text(size).text : "No", size ? " of" : "", kind);
}

static void say_rom_size(Explainer *e, const char *name, size_t size, size_t unit, bool exponent, const char *kind) {
    if (exponent) {
        unsigned power = e->byte >> 2, multiplier = (e->byte & 3) * 2 + 1;
        say(e, 6, name, "Exponent: 2^%u x %u is %s of %s", power, multiplier, size_text(size).text, kind);
        say(e, 2, name, "Multiplier %u", multiplier);
    } else if (size) {
        say(e, 8, name, "%zu x %s is %s of %s", size / unit, size_text(unit).text, size_text(size).text, kind);
    } else {
        say(e, 8, name, "No %s, as on a board with CHR RAM", kind);
    }
}

static const char *alternative_meaning(const RomHeader *header) {
    if (!header->alternative_nametables) return "The board's usual nametables";
    RomHeader plain = *header;
    plain.alternative_nametables = false;
    RomLayout layout = rom_field_get(header, ROM_MIRRORING);
    if (header->mapper == 78) return "Switches between horizontal and vertical, unless a submapper says otherwise";
    if (header->mapper == 70) return "One switchable screen: the board now known as mapper 152";
    if (header->mapper == 218) return "One screen, with the other 1 KiB of the console's VRAM as CHR";
    if (layout == rom_field_get(&plain, ROM_MIRRORING)) {
        return layout == LAYOUT_FOUR_SCREEN ? "Four screens, which this board has in any case"
                                            : "Set, but this board has no alternative";
    }
    return layout == LAYOUT_SINGLE ? "One switchable screen" : "Four screens, with RAM on the cartridge";
}

static void explain_flags6(Explainer *e) {
    const RomHeader *header = e->header;
    const char *board = catalogue_board_name(header);
    say(e, 4, "mapper", "Bits 0-3 of mapper %u (%s)", header->mapper, board ? board : "unknown board");
    say(e, 1, "alternative_nametables", "%s", alternative_meaning(header));
    say_flag(e, "trainer", "No trainer", "A trainer of 512 bytes comes before the PRG ROM, and loads at $7000");
    bool flash = header->mapper == 30 || header->mapper == 111;
    say_flag(e, "battery", "Nothing is kept with the power off",
             flash ? "Saves by rewriting its flash PRG ROM" : "Has battery-backed RAM or other lasting memory");
    RomLayout layout = rom_field_get(header, ROM_MIRRORING);
    if (layout == LAYOUT_HORIZONTAL || layout == LAYOUT_VERTICAL) {
        say_flag(e, "mirroring", "Horizontal mirroring (vertical arrangement)",
                 "Vertical mirroring (horizontal arrangement)");
    } else if (header->mapper == 30 || header->mapper == 218) {
        say(e, 1, "mirroring", "Together with bit 3: %s", layout == LAYOUT_SINGLE ? "one screen" : "four screens");
    } else {
        say(e, 1, "mirroring", "Ignored: %s",
            layout == LAYOUT_MAPPER   ? "the mapper sets the mirroring"
            : layout == LAYOUT_SINGLE ? "the board shows one screen"
                                      : "the board has four screens");
    }
}

static void explain_flags7(Explainer *e) {
    static const char *const SYSTEMS[] = {"NES or Famicom", "Vs. System", "PlayChoice-10", "The console of byte 13"};
    say(e, 4, "mapper", "Bits 4-7 of mapper %u", e->header->mapper);
    if (e->header->format == FORMAT_NES2) {
        say(e, 2, "format", "Bytes 8-15 are NES 2.0");
        say(e, 2, "console", "%s", SYSTEMS[peek(e, 2)]);
    } else {
        say(e, 2, "format", "Not NES 2.0");
        say_flag(e, "console", "Not for the PlayChoice-10", "PlayChoice-10: 8 KiB of hint screens follow the CHR");
        say_flag(e, "console", "Not for the Vs. System", "Vs. System: a coin slot, and its own palette");
    }
}

static void explain_ines(Explainer *e, unsigned offset) {
    static const char *const TV[] = {"NTSC, or not stated", "NTSC and PAL", "PAL", "NTSC and PAL"};
    if (offset == 8 && e->byte) {
        say(e, 8, "prg_ram", "%u x 8 KiB of PRG RAM", e->byte);
    } else if (offset == 8) {
        say(e, 8, "prg_ram", "Not stated: the board's usual PRG RAM, which is 8 KiB on most");
    } else if (offset == 9) {
        say_unused(e, 7);
        say_flag(e, "region", "NTSC, or not stated", "PAL");
    } else {
        say_unused(e, 2);
        say_flag(e, "bus_conflicts", "No bus conflicts, or not stated", "The board has bus conflicts");
        say_flag(e, "prg_ram", "PRG RAM at $6000-$7FFF, or not stated", "No PRG RAM at $6000-$7FFF");
        say_unused(e, 2);
        say(e, 2, "region", "%s", TV[peek(e, 2)]);
    }
}

static void say_size_nibble(Explainer *e, const char *name, unsigned byte) {
    bool exponent = peek(e, 4) == SIZE_IS_EXPONENT;
    say(e, 4, name, exponent ? "Byte %u is an exponent and a multiplier" : "Bits 8-11 of the count in byte %u", byte);
}

static void explain_nes2(Explainer *e, unsigned offset) {
    static const char *const TIMINGS[] = {"NTSC (2C02)", "PAL (2C07)", "Any region", "Dendy (UA6538)"};
    const RomHeader *header = e->header;
    switch (offset) {
    case 8:
        say(e, 4, "submapper", "Submapper %u", header->submapper);
        say(e, 4, "mapper", "Bits 8-11 of mapper %u", header->mapper);
        break;
    case 9:
        say_size_nibble(e, "chr_rom", 5);
        say_size_nibble(e, "prg_rom", 4);
        break;
    case 10:
        say_ram(e, "prg_nvram", header->prg_nvram, "battery-backed PRG RAM or EEPROM");
        say_ram(e, "prg_ram", header->prg_ram, "volatile PRG RAM");
        break;
    case 11:
        say_ram(e, "chr_nvram", header->chr_nvram, "battery-backed CHR RAM");
        say_ram(e, "chr_ram", header->chr_ram, "volatile CHR RAM");
        break;
    case 12:
        say_unused(e, 6);
        say(e, 2, "region", "%s", TIMINGS[header->region]);
        break;
    case 13:
        if (header->system == SYSTEM_VS) {
            say(e, 4, "vs_hardware", "Cabinet: %s", vs_hardware_name(header->vs_hardware));
            say(e, 4, "vs_ppu", "PPU: %s", vs_ppu_name(header->vs_ppu));
        } else {
            say_unused(e, 4);
            say(e, 4, "extended_console", "Console: %s", extended_console_name(header->extended_console));
        }
        break;
    case 14:
        say_unused(e, 6);
        say(e, 2, "misc_roms", "Further ROM chips after the CHR: %u", header->misc_roms);
        break;
    default:
        say_unused(e, 1);
        say(e, 7, "expansion_device", "Input device: %s", expansion_device_name(header->expansion_device));
    }
}

unsigned header_explain(const Rom *rom, unsigned offset, HeaderBits bits[8]) {
    static const char *const SIGNATURE[] = {"\"N\"", "\"E\"", "\"S\"", "Should be $1A, the MS-DOS end-of-file mark"};
    const RomHeader *header = &rom->header;
    const uint8_t *bytes = rom->file.data;
    bool nes2 = header->format == FORMAT_NES2;
    Explainer e = {.header = header, .byte = bytes[offset], .bits = bits};
    if (!header_used_bits(bytes, header->format, offset)) {
        say_unused(&e, 8);
    } else if (offset < 4) {
        say(&e, 8, "signature", "%s", SIGNATURE[offset]);
    } else if (offset == 4) {
        bool exponent = nes2 && (bytes[9] & 0x0F) == SIZE_IS_EXPONENT;
        say_rom_size(&e, "prg_rom", header->prg_rom, ROM_PRG_UNIT, exponent, "PRG ROM");
    } else if (offset == 5) {
        bool exponent = nes2 && bytes[9] >> 4 == SIZE_IS_EXPONENT;
        say_rom_size(&e, "chr_rom", header->chr_rom, ROM_CHR_UNIT, exponent, "CHR ROM");
    } else if (offset < 8) {
        (offset == 6 ? explain_flags6 : explain_flags7)(&e);
    } else {
        (nes2 ? explain_nes2 : explain_ines)(&e, offset);
    }
    return e.count;
}

const char *header_byte_name(const Rom *rom, unsigned offset) {
    static const char *const INES[] = {"PRG ROM size", "CHR ROM size",         "Flags 6", "Flags 7", "PRG RAM size",
                                       "TV system",    "Flags 10 (unofficial)"};
    static const char *const NES2[] = {
        "Mapper and submapper", "ROM size high bits", "PRG RAM sizes",   "CHR RAM sizes", "Timing",
        "Hardware type",        "Miscellaneous ROMs", "Expansion device"};
    if (offset < 4) return "Signature";
    if (!header_used_bits(rom->file.data, rom->header.format, offset)) return "Unused";
    return offset >= 8 && rom->header.format == FORMAT_NES2 ? NES2[offset - 8] : INES[offset - 4];
}

typedef struct {
    const char *name;
    size_t size;
} PartSize;

static unsigned place_parts(const PartSize all[ROM_MAX_PARTS], RomPart parts[ROM_MAX_PARTS]) {
    unsigned count = 0;
    for (size_t i = 0, offset = 0; i < ROM_MAX_PARTS; offset += all[i++].size) {
        if (all[i].size) parts[count++] = (RomPart){all[i].name, offset, all[i].size};
    }
    return count;
}

unsigned rom_parts(const Rom *rom, RomPart parts[ROM_MAX_PARTS]) {
    if (rom->container) {
        const PartSize three[ROM_MAX_PARTS] = {
            {"header", rom->head.size}, {rom->container->body_name, rom->body.size}, {"extra", rom->extra.size}};
        return place_parts(three, parts);
    }
    const PartSize all[ROM_MAX_PARTS] = {
        {"header", ROM_HEADER_SIZE}, {"trainer", rom->trainer.size}, {"prg", rom->prg.size},
        {"chr", rom->chr.size},      {"hints", rom->hints.size},     {"prom", rom->prom.size},
        {"misc", rom->misc.size},    {"title", rom->title.size},     {"extra", rom->extra.size},
    };
    return place_parts(all, parts);
}
