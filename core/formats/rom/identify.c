#include "core/formats/rom/identify.h"

#include <ctype.h>
#include <string.h>

#include "core/formats/rom/rom.h"

#define SIGNATURE(offset, text, what) \
    { offset, text, sizeof(text) - 1, what }

static const struct {
    size_t offset;
    const char *bytes;
    size_t size;
    const char *what;
} SIGNATURES[] = {
    SIGNATURE(0, "FDS\x1A", "a Famicom Disk System (FDS) image"),
    SIGNATURE(0, "\x01*NINTENDO-HVC*", "a Famicom Disk System (FDS) image"),
    SIGNATURE(0, "NESM\x1A", "an NSF music file"),
    SIGNATURE(0, "NSFE", "an NSFe music file"),
    SIGNATURE(0, "UNIF", "a UNIF cartridge image"),
    SIGNATURE(0, "TNES", "a TNES image from the 3DS Virtual Console"),
    SIGNATURE(0, "PATCH", "an IPS patch"),
    SIGNATURE(0, "BPS1", "a BPS patch"),
    SIGNATURE(0, "UPS1", "a UPS patch"),
    SIGNATURE(0, "IPS32", "an IPS32 patch"),
    SIGNATURE(0, "\xD6\xC3\xC4", "an xdelta (VCDIFF) patch"),
    SIGNATURE(0, "%XDZ", "an xdelta 1 patch"),
    SIGNATURE(0, "PPF30", "a PPF patch"),
    SIGNATURE(0, "NINJA2", "a NINJA (RUP) patch"),
    SIGNATURE(0, "PK\x03\x04", "a zip archive"),
    SIGNATURE(0, "7z\xBC\xAF\x27\x1C", "a 7z archive"),
    SIGNATURE(0, "\x1F\x8B\x08", "a gzip archive"),
    SIGNATURE(0, "Rar!\x1A\x07", "a RAR archive"),
    SIGNATURE(0, "\3757zXZ", "an xz archive"),
    SIGNATURE(0, "\x28\xB5\x2F\xFD", "a Zstandard archive"),
    SIGNATURE(4, "1AY&SY", "a bzip2 archive"),
    SIGNATURE(0, "#RZIPv", "a compressed RetroArch save (switch its SaveRAM Compression off)"),
    SIGNATURE(0, "\x89PNG", "a PNG picture"),
    SIGNATURE(0, "GIF8", "a GIF picture"),
    SIGNATURE(0, "\xFF\xD8\xFF\xE0", "a JPEG picture"),
    SIGNATURE(0, "\xFF\xD8\xFF\xE1", "a JPEG picture"),
    SIGNATURE(0, "%PDF-", "a PDF document"),
    SIGNATURE(0, "\177ELF", "an ELF program"),
    SIGNATURE(0, "\x00\x05\x16\x07\x00\x02", "a macOS resource fork (AppleDouble)"),
    SIGNATURE(0, "\x80\x37\x12\x40", "a Nintendo 64 ROM"),
    SIGNATURE(0x04, "\x24\xFF\xAE\x51\x69\x9A", "a Game Boy Advance ROM"),
    SIGNATURE(0x100, "SEGA ", "a Mega Drive ROM"),
    SIGNATURE(0x104, "\xCE\xED\x66\x66\xCC\x0D", "a Game Boy ROM"),
};

/* A SNES ROM has no signature, but near the end of its first bank lie a map mode, and a checksum with its
 * complement. A copier may have put 512 bytes in front. */
static bool is_snes(Span file) {
    static const size_t HEADERS[] = {0x7FC0, 0xFFC0, 0x40FFC0};
    for (size_t i = 0; i < COUNT_OF(HEADERS); i++) {
        size_t at = HEADERS[i] + (file.size % 1024 == 512 ? 512 : 0);
        if (at + 0x40 > file.size) continue;
        const uint8_t *header = file.data + at;
        bool map_mode = (header[0x15] & 0xE0) == 0x20;
        if (map_mode && (read_le(header + 0x1C, 2) ^ read_le(header + 0x1E, 2)) == 0xFFFF) return true;
    }
    return false;
}

static const char DAT[] = "a DAT file, which lists games and goes to --dat";

/* Goes by the first KiB, and reads UTF-16 by dropping its zero bytes. */
static const char *identify_text(Span file) {
    static const char HTML[] = "an HTML page";
    static const struct {
        const char *mark, *what;
    } MARKS[] = {
        {"<!doctype html", HTML},
        {"<html", HTML},
        {"<head>", HTML},
        {"<body", HTML},
        {"<!doctype datafile", DAT},
        {"<datafile", DAT},
        {"clrmamepro (", DAT},
        {"rom ( ", DAT},
        {"<nes20db", "the header database, which goes to --romdb"},
        {"<?xml", "an XML document"},
    };
    char text[KIB(1) + 1];
    size_t length = 0;
    bool wide = file.size >= 2 && (read_le(file.data, 2) == 0xFEFF || read_le(file.data, 2) == 0xFFFE), spaced = false;
    for (size_t i = wide ? 2 : 0; i < file.size && i < KIB(1); i++) {
        uint8_t c = file.data[i];
        if (wide && !c) continue;
        if ((c < ' ' && c != '\t' && c != '\n' && c != '\r') || c == 0xFF) return NULL;
        spaced |= c <= ' ';
        text[length++] = (char)tolower(c);
    }
    text[length] = 0;
    for (size_t i = 0; i < COUNT_OF(MARKS); i++) {
        if (strstr(text, MARKS[i].mark)) return MARKS[i].what;
    }
    return spaced && !identify_headerless(file) ? "text" : NULL;
}

const char *identify_foreign(Span file) {
    if (file.size == 0) return "an empty file";
    for (size_t i = 0; i < COUNT_OF(SIGNATURES); i++) {
        size_t offset = SIGNATURES[i].offset, size = SIGNATURES[i].size;
        if (offset + size <= file.size && memcmp(file.data + offset, SIGNATURES[i].bytes, size) == 0) {
            return SIGNATURES[i].what;
        }
    }
    return is_snes(file) ? "a SNES (Super Nintendo) ROM" : identify_text(file);
}

/* A program's vectors lie at the end of a 16 KiB bank, so a file that is blank after its first 8 KiB has none. A flash
 * cart may also fill its 32 KiB or more with copies. */
bool identify_save(Span file) {
    const size_t usual = KIB(8);
    if (file.size < KIB(2) || file.size > KIB(128) || (file.size & (file.size - 1))) return false;
    if (file.size > ROM_PRG_UNIT && memcmp(file.data, file.data + usual, file.size - usual) == 0) return true;
    return file.size <= usual || memcmp(file.data + usual, file.data + usual + 1, file.size - usual - 1) == 0;
}

bool identify_dat(Span file) {
    return identify_foreign(file) == DAT;
}

bool identify_document(Span file) {
    static const char *const KINDS[] = {"text", "empty", "page", "picture", "document"};
    const char *what = identify_foreign(file);
    for (size_t i = 0; what && i < COUNT_OF(KINDS); i++) {
        if (strstr(what, KINDS[i])) return true;
    }
    return false;
}

bool identify_headerless(Span file) {
    size_t over = file.size % ROM_CHR_UNIT;
    return file.size >= ROM_PRG_UNIT && (over == 0 || over == 512 || over == 1024);
}
