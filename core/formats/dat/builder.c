#include "core/formats/dat/builder.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "core/formats/rom/text.h"

static bool is(Span word, const char *keyword) {
    return word.size == strlen(keyword) && !strncasecmp((const char *)word.data, keyword, word.size);
}

DatBlock dat_block(Span name, bool in_game) {
    if (in_game) return is(name, "rom") ? BLOCK_ROM : BLOCK_OTHER;
    if (is(name, "game") || is(name, "machine") || is(name, "set")) return BLOCK_GAME;
    return is(name, "header") || is(name, "clrmamepro") ? BLOCK_HEADER : BLOCK_OTHER;
}

bool dat_refuse(const DatBuilder *builder, const char *complaint, Error *error) {
    return FAIL(error, ERROR_REFUSED, "bad_dat", "Line %lu of the DAT: %s.", builder->line, complaint);
}

static bool keep(DatBuilder *builder, Span value, size_t *offset, Error *error) {
    if (value.size > DAT_LONGEST_TEXT) return dat_refuse(builder, "a name is over 1,000 bytes long", error);
    *offset = builder->text.size;
    append_legible(&builder->text, value);
    bytes_append(&builder->text, "", 1);
    return true;
}

static unsigned digit_value(uint8_t digit) {
    return isdigit(digit) ? digit - '0' : tolower(digit) - 'a' + 10;
}

/* Spaces may part the digits, and leading zeros may be missing. */
static bool read_hex(Span text, uint8_t *out, size_t size) {
    if (text.size > 2 && text.data[0] == '0' && tolower(text.data[1]) == 'x')
        text = (Span){text.data + 2, text.size - 2};
    memset(out, 0, size);
    size_t digits = 0;
    for (size_t i = text.size; i--;) {
        if (text.data[i] == ' ') continue;
        if (!isxdigit(text.data[i]) || digits == 2 * size) return false;
        out[size - 1 - digits / 2] |= digit_value(text.data[i]) << 4 * (digits % 2);
        digits++;
    }
    return digits == 2 * size || size == sizeof(uint32_t);
}

static bool read_size(Span text, uint64_t *size) {
    enum { MOST_DIGITS = 18 };
    *size = 0;
    for (size_t i = 0; i < text.size; i++) {
        if (!isdigit(text.data[i]) || i == MOST_DIGITS) return false;
        *size = *size * 10 + digit_value(text.data[i]);
    }
    return true;
}

static bool rom_value(DatBuilder *builder, Span key, Span value, Error *error) {
    DatEntry *entry = &builder->rom.entry;
    if (is(key, "name")) return keep(builder, value, &builder->rom.texts[TEXT_FILE], error);
    if (is(value, "-")) return true;
    if (is(key, "status") || is(key, "flags")) {
        entry->bad |= is(value, "baddump");
        builder->skipped |= is(value, "nodump");
    } else if (is(key, "size")) {
        entry->given |= DAT_SIZE;
        if (!read_size(value, &entry->size)) return dat_refuse(builder, "a size is no number", error);
    } else if (is(key, "crc") || is(key, "crc32")) {
        uint8_t crc[4];
        entry->given |= DAT_CRC;
        if (!read_hex(value, crc, sizeof crc)) return dat_refuse(builder, "a crc is not 8 hex digits", error);
        entry->crc = __builtin_bswap32(read_le(crc, sizeof crc));
    } else if (is(key, "md5")) {
        entry->given |= DAT_MD5;
        if (!read_hex(value, entry->md5, sizeof entry->md5))
            return dat_refuse(builder, "an md5 is not 32 hex digits", error);
    } else if (is(key, "sha1")) {
        entry->given |= DAT_SHA1;
        if (!read_hex(value, entry->sha1, sizeof entry->sha1))
            return dat_refuse(builder, "a sha1 is not 40 hex digits", error);
    } else if (is(key, "header") && read_hex(value, entry->header, sizeof entry->header)) {
        entry->given |= DAT_HEADER;
    }
    return true;
}

bool dat_build_value(DatBuilder *builder, DatBlock block, Span key, Span value, Error *error) {
    static const struct {
        const char *key;
        unsigned text;
    } GAME_KEYS[] = {{"name", TEXT_NAME},           {"comment", TEXT_COMMENT},       {"cloneof", TEXT_PARENT},
                     {"year", TEXT_YEAR},           {"releaseyear", TEXT_YEAR},      {"genre", TEXT_GENRE},
                     {"publisher", TEXT_PUBLISHER}, {"manufacturer", TEXT_PUBLISHER}};
    while (value.size && value.data[0] <= ' ') value = (Span){value.data + 1, value.size - 1};
    while (value.size && value.data[value.size - 1] <= ' ') value.size--;
    if (!value.size) return true;
    if (block == BLOCK_ROM) return rom_value(builder, key, value, error);
    if (block == BLOCK_HEADER && is(key, "name")) return keep(builder, value, &builder->name, error);
    if (block == BLOCK_HEADER && is(key, "version")) return keep(builder, value, &builder->version, error);
    if (is(key, "comment") && value.size > DAT_LONGEST_TEXT) return true;
    for (size_t i = 0; block == BLOCK_GAME && i < COUNT_OF(GAME_KEYS); i++) {
        if (is(key, GAME_KEYS[i].key)) return keep(builder, value, &builder->game[GAME_KEYS[i].text], error);
    }
    return true;
}

void dat_build_end(DatBuilder *builder, DatBlock block) {
    if (block == BLOCK_ROM) {
        if (!builder->skipped && builder->rom.entry.given & (DAT_CRC | DAT_MD5 | DAT_SHA1))
            bytes_append(&builder->drafts, &builder->rom, sizeof builder->rom);
        builder->rom = (DatDraft){0};
        builder->skipped = false;
    } else if (block == BLOCK_GAME) {
        DatDraft *drafts = (DatDraft *)(void *)builder->drafts.data;
        for (; builder->first_draft < builder->drafts.size / sizeof *drafts; builder->first_draft++)
            memcpy(drafts[builder->first_draft].texts, builder->game, TEXT_FILE * sizeof *builder->game);
        memset(builder->game, 0, sizeof builder->game);
    }
}
