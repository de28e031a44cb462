#include "core/formats/rom/database_xml.h"

#include <expat.h>
#include <limits.h>
#include <nettle/base16.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "core/formats/rom/fields.h"
#include "core/formats/rom/text.h"

typedef struct {
    XML_Parser parser;
    Bytes *entries, *names;
    Error *error;
    bool failed, in_game, named, hashed;
    char layout;
    RomDatabaseEntry entry;
} Reader;

static void stop(Reader *reader, const char *element, const char *complaint) {
    if (reader->failed) return;
    error_format(reader->error, ERROR_REFUSED, "bad_database", "Line %lu of the database: <%.40s> %s.",
                 (unsigned long)XML_GetCurrentLineNumber(reader->parser), element, complaint);
    reader->failed = true;
    XML_StopParser(reader->parser, XML_FALSE);
}

static const char *attribute(const char **attributes, const char *name) {
    for (; *attributes; attributes += 2) {
        if (strcmp(attributes[0], name) == 0) return attributes[1];
    }
    return "";
}

/* An attribute that is absent is 0. */
static size_t number(Reader *reader, const char *element, const char *text, RomField field) {
    char *end;
    unsigned long long value = strtoull(text, &end, 10);
    if (!*end && *text != '-' && value <= ROM_FIELD_INFO[field].max) return value;
    stop(reader, element, "has a value that is no number, or too large for a header");
    return 0;
}

static bool read_sha1(const char *text, uint8_t sha1[20]) {
    struct base16_decode_ctx context;
    base16_decode_init(&context);
    size_t size = 20;
    return strlen(text) == 40 && base16_decode_update(&context, &size, sha1, 40, text) && size == 20;
}

static void read_part(Reader *reader, const char *element, const char **attributes) {
#define IS(name) (strcmp(element, name) == 0)
#define NUMBER(name, field) number(reader, element, attribute(attributes, name), field)
    RomHeader *header = &reader->entry.header;
    if (IS("prgrom")) header->prg_rom = NUMBER("size", ROM_PRG_ROM);
    if (IS("chrrom")) header->chr_rom = NUMBER("size", ROM_CHR_ROM);
    if (IS("prgram")) header->prg_ram = NUMBER("size", ROM_PRG_RAM);
    if (IS("prgnvram")) header->prg_nvram = NUMBER("size", ROM_PRG_NVRAM);
    if (IS("chrram")) header->chr_ram = NUMBER("size", ROM_CHR_RAM);
    if (IS("chrnvram")) header->chr_nvram = NUMBER("size", ROM_CHR_NVRAM);
    if (IS("trainer")) header->trainer = true;
    if (IS("miscrom")) header->misc_roms = NUMBER("number", ROM_MISC_ROMS);
    if (IS("expansion")) header->expansion_device = NUMBER("type", ROM_EXPANSION_DEVICE);
    if (IS("rom")) reader->hashed = read_sha1(attribute(attributes, "sha1"), reader->entry.sha1);
    if (IS("pcb")) {
        header->mapper = NUMBER("mapper", ROM_MAPPER);
        header->submapper = NUMBER("submapper", ROM_SUBMAPPER);
        header->battery = NUMBER("battery", ROM_BATTERY);
        const char *layout = attribute(attributes, "mirroring");
        reader->layout = *layout;
        if (strlen(layout) > 1 || !strchr("HV014", *layout))
            stop(reader, element, "needs a mirroring of H, V, 0, 1 or 4");
    }
    if (IS("console")) {
        size_t type = NUMBER("type", ROM_EXTENDED_CONSOLE);
        header->system = type < SYSTEM_EXTENDED ? type : SYSTEM_EXTENDED;
        header->extended_console = type < SYSTEM_EXTENDED ? 0 : type;
        header->region = NUMBER("region", ROM_REGION);
    }
    if (IS("vs")) {
        header->vs_ppu = NUMBER("ppu", ROM_VS_PPU);
        header->vs_hardware = NUMBER("hardware", ROM_VS_HARDWARE);
    }
#undef IS
#undef NUMBER
}

static void XMLCALL on_start(void *context, const char *element, const char **attributes) {
    Reader *reader = context;
    if (reader->in_game) {
        read_part(reader, element, attributes);
    } else if (strcmp(element, "game") == 0) {
        reader->entry = (RomDatabaseEntry){.header = {.format = FORMAT_NES2, .stated = ROM_ALL_FIELDS}};
        reader->in_game = true;
        reader->named = reader->hashed = false;
        reader->layout = 'H';
    }
}

/* A comment is not parsed as XML, yet the database escapes the names in it as if it were. */
static void append_name(Bytes *names, const char *text, const char *end) {
    static const struct {
        const char *entity;
        char plain;
    } ENTITIES[] = {{"&amp;", '&'}, {"&apos;", '\''}, {"&quot;", '"'}, {"&lt;", '<'}, {"&gt;", '>'}};
    while (text < end) {
        char c = *text;
        size_t length = 1;
        for (size_t i = 0; c == '&' && length == 1 && i < COUNT_OF(ENTITIES); i++) {
            size_t size = strlen(ENTITIES[i].entity);
            if (size > (size_t)(end - text) || memcmp(text, ENTITIES[i].entity, size) != 0) continue;
            c = ENTITIES[i].plain;
            length = size;
        }
        bytes_append(names, &c, 1);
        text += length;
    }
    bytes_append(names, "", 1);
}

/* A game's only name is a comment that holds its path: " Licensed Japan\1942.nes ". */
static void XMLCALL on_comment(void *context, const char *text) {
    Reader *reader = context;
    if (!reader->in_game || reader->named) return;
    reader->named = true;
    text += strspn(text, " \t\n");
    const char *end = text + strlen(text), *slash = strrchr(text, '\\');
    while (end > text && strchr(" \t\n", end[-1])) end--;
    if (end - text >= 4 && memcmp(end - 4, ".nes", 4) == 0) end -= 4;
    append_name(reader->names, text, slash ? slash : text);
    append_name(reader->names, slash ? slash + 1 : text, end);
}

static void XMLCALL on_end(void *context, const char *element) {
    Reader *reader = context;
    if (!reader->in_game || strcmp(element, "game") != 0) return;
    on_comment(reader, "");
    reader->in_game = false;
    RomHeader *header = &reader->entry.header;
    if (!reader->hashed || !header->prg_rom) stop(reader, element, "needs <prgrom> with a size and <rom> with a sha1");

    /* 0 and 1 are one screen, which mapper 218 can wire in two ways. Mapper 30 needs both bits for four screens. */
    char layout = reader->layout;
    header->alternative_nametables = layout == '0' || layout == '1' || layout == '4';
    header->vertical =
        layout == 'V' || (layout == '1' && header->mapper == 218) || (layout == '4' && header->mapper == 30);
    if (header->system != SYSTEM_VS) header->vs_ppu = header->vs_hardware = 0;
    bytes_append(reader->entries, &reader->entry, sizeof reader->entry);
}

/* Expat knows UTF-8, UTF-16 and Latin-1, but not what an editor on Windows declares. */
static int XMLCALL on_encoding(void *context, const char *name, XML_Encoding *encoding) {
    (void)context;
    for (unsigned byte = 0; byte < 256; byte++) {
        unsigned character = windows_1252_character(byte);
        encoding->map[byte] = character == ' ' && byte != ' ' ? -1 : (int)character;
    }
    return strcasecmp(name, "windows-1252") == 0 || strcasecmp(name, "cp1252") == 0;
}

bool database_read_xml(Span xml, Bytes *entries, Bytes *names, Error *error) {
    if (xml.size > INT_MAX) return FAIL(error, ERROR_TOO_LARGE, "bad_database", "The database is over 2 GiB.");
    Reader reader = {.parser = XML_ParserCreate(NULL), .entries = entries, .names = names, .error = error};
    if (!reader.parser) return error_no_memory(error);
    XML_SetUserData(reader.parser, &reader);
    XML_SetElementHandler(reader.parser, on_start, on_end);
    XML_SetCommentHandler(reader.parser, on_comment);
    XML_SetUnknownEncodingHandler(reader.parser, on_encoding, NULL);
    bool parsed = XML_Parse(reader.parser, (const char *)xml.data, (int)xml.size, XML_TRUE) == XML_STATUS_OK;
    if (!parsed && !reader.failed) {
        error_format(error, ERROR_REFUSED, "bad_database", "Line %lu of the database is not sound XML: %s.",
                     (unsigned long)XML_GetCurrentLineNumber(reader.parser),
                     XML_ErrorString(XML_GetErrorCode(reader.parser)));
    }
    XML_ParserFree(reader.parser);
    if (!parsed || reader.failed) return false;
    if (entries->failed || names->failed) return error_no_memory(error);
    return entries->size ||
           FAIL(error, ERROR_REFUSED, "bad_database", "This XML has no <game> element, so it is not nes20db.xml.");
}
