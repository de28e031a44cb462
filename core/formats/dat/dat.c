#include "core/formats/dat/dat.h"

#include <ctype.h>
#include <nettle/sha1.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <zlib.h>

#include "core/base/utf8.h"
#include "core/formats/dat/builder.h"
#include "core/formats/rom/container.h"
#include "core/formats/rom/identify.h"
#include "core/formats/rom/shift_jis.h"
#include "core/formats/rom/text.h"

enum { LARGEST_DAT = 256 << 20 };

static void append_lines(Bytes *out, Span text) {
    size_t at = span_has_prefix(text, "\xEF\xBB\xBF") ? 3 : 0;
    while (at < text.size) {
        size_t end = at;
        uint8_t bits = 0;
        for (; end < text.size && text.data[end] != '\n' && text.data[end] != '\r'; end++) bits |= text.data[end];
        Span line = {text.data + at, end - at};
        if (bits & 0x80) {
            Bytes japanese = {0};
            append_legible(out, shift_jis_title(&japanese, line) ? bytes_span(&japanese) : line);
            bytes_free(&japanese);
        } else {
            uint8_t *to = bytes_extend(out, line.size);
            for (size_t i = 0; to && i < line.size; i++) to[i] = line.data[i] < ' ' ? ' ' : line.data[i];
        }
        bytes_append(out, "\n", 1);
        at = end + (span_has_prefix((Span){text.data + end, text.size - end}, "\r\n") ? 2 : 1);
    }
    bytes_append(out, "\n", 1);
}

/* To UTF-8 with no control character but \n. */
static bool decode(Span file, Bytes *out, Error *error) {
    bool big = span_has_prefix(file, "\xFE\xFF") || (file.size > 1 && !file.data[0] && file.data[1]);
    bool little = span_has_prefix(file, "\xFF\xFE") || (file.size > 1 && file.data[0] && !file.data[1]);
    Bytes narrow = {0};
    bool ok = !(big || little) || utf8_from_utf16(&narrow, file, big);
    append_lines(out, big || little ? bytes_span(&narrow) : file);
    bool has_memory = !narrow.failed && !out->failed;
    bytes_free(&narrow);
    if (!has_memory) return error_no_memory(error);
    return ok || FAIL(error, ERROR_REFUSED, "bad_dat", "This is no DAT: it is not text, or its UTF-16 is damaged.");
}

static bool refuse_empty(Span file, const char *text, Error *error) {
    if (strstr(text, "<nes20db"))
        return FAIL(error, ERROR_REFUSED, "bad_dat", "This is the NES 2.0 header database, which --romdb takes.");
    const char *what = has_rom_signature(file) ? "a ROM" : identify_foreign(file);
    if (identify_dat(file)) what = NULL;
    return FAIL(error, ERROR_REFUSED, "bad_dat",
                "This lists no game with a CRC-32, MD5 or SHA-1, in Logiqx XML or clrmamepro text.%s%s%s",
                what ? " It appears to be " : "", what ? what : "", what ? "." : "");
}

static bool parse(Span file, Dat *dat, DatBuilder *builder, Error *error) {
    Bytes decoded = {0};
    bool ok = decode(file, &decoded, error);
    if (ok) {
        const char *text = (const char *)decoded.data;
        bool xml = text[strspn(text, " \n")] == '<';
        ok = (xml ? dat_read_logiqx : dat_read_clrmamepro)(bytes_span(&decoded), builder, error);
        if (!builder->first_draft && (ok || !(builder->name || identify_dat(file))))
            ok = refuse_empty(file, text, error);

        struct sha1_ctx sha1;
        uint8_t digest[sizeof dat->id / 2];
        sha1_init(&sha1);
        sha1_update(&sha1, decoded.size, decoded.data);
        sha1_digest(&sha1, sizeof digest, digest);
        hex_encode(dat->id, digest, sizeof digest);
    }
    bytes_free(&decoded);
    return ok && (!(builder->text.failed || builder->drafts.failed) || error_no_memory(error));
}

/* TOSEC and GoodNES mark a bad dump with [b], [b2] or [b reason]. */
static bool named_as_bad(const char *name) {
    for (const char *at = name; (at = strstr(at, "[b")); at++) {
        if (at[2] == ']' || at[2] == ' ' || isdigit((uint8_t)at[2])) return true;
    }
    return false;
}

static DatEntry finish(const DatDraft *draft, const char *text) {
    DatEntry entry = draft->entry;
    const size_t *at = draft->texts;
    entry.file = text + at[TEXT_FILE];
    entry.name = text + (at[TEXT_NAME] ? at[TEXT_NAME] : at[TEXT_COMMENT] ? at[TEXT_COMMENT] : at[TEXT_FILE]);
    entry.parent = text + at[TEXT_PARENT];
    entry.year = text + at[TEXT_YEAR];
    entry.publisher = text + at[TEXT_PUBLISHER];
    entry.genre = text + at[TEXT_GENRE];
    entry.bad |= named_as_bad(entry.name) || named_as_bad(entry.file);
    return entry;
}

static int in_order(const void *a, const void *b) {
    return (a > b) - (a < b);
}

static int compare_hashes(const DatEntry *x, const DatEntry *y) {
    if (x->crc != y->crc) return x->crc < y->crc ? -1 : 1;
    if (x->size != y->size) return x->size < y->size ? -1 : 1;
    int order = memcmp(x->sha1, y->sha1, sizeof x->sha1);
    return order ? order : memcmp(x->md5, y->md5, sizeof x->md5);
}

static int by_hash(const void *a, const void *b) {
    const DatEntry *x = *(const DatEntry *const *)a, *y = *(const DatEntry *const *)b;
    int order = compare_hashes(x, y);
    return order ? order : in_order(x, y);
}

static int by_name(const void *a, const void *b) {
    const DatEntry *x = *(const DatEntry *const *)a, *y = *(const DatEntry *const *)b;
    int order = strcasecmp(x->name, y->name);
    return order ? order : in_order(x, y);
}

static bool are_twins(const DatEntry *a, const DatEntry *b) {
    const char *dot = strrchr(a->file, '.');
    uint64_t difference = a->size > b->size ? a->size - b->size : b->size - a->size;
    return dot && difference == sizeof a->header && !strncmp(a->file, b->file, dot + 1 - a->file) && !a->twin;
}

static int by_size(const void *a, const void *b) {
    const DatEntry *x = ((const DatHeaderedRow *)a)->entry, *y = ((const DatHeaderedRow *)b)->entry;
    if (x->size != y->size) return x->size < y->size ? -1 : 1;
    return in_order(x, y);
}

/* Whole banks after a header, with a CRC to search by and a stronger hash to confirm. */
static bool is_only_headered(const DatEntry *entry) {
    return entry->size % ROM_TRAINER_SIZE == ROM_HEADER_SIZE && !entry->twin && entry->given & DAT_CRC &&
           entry->given & (DAT_SHA1 | DAT_MD5);
}

static bool index_headered(Dat *dat, Error *error) {
    size_t count = 0;
    for (size_t i = 0; i < dat->count; i++) count += is_only_headered(&dat->entries[i]);
    if (!(dat->headered = calloc(count + 1, sizeof *dat->headered))) return error_no_memory(error);
    for (const DatEntry *entry = dat->entries; entry < dat->entries + dat->count; entry++) {
        if (!is_only_headered(entry)) continue;
        DatHeaderedRow *row = &dat->headered[dat->headered_count++];
        *row = (DatHeaderedRow){.entry = entry, .crc = entry->crc};
        if (!(entry->given & DAT_HEADER)) continue;
        uLong head = crc32(0, entry->header, ROM_HEADER_SIZE);
        row->body_crc = crc32_combine(head, entry->crc, (z_off_t)(entry->size - ROM_HEADER_SIZE));
    }
    qsort(dat->headered, count, sizeof *dat->headered, by_size);
    return true;
}

static bool index_entries(Dat *dat, Error *error) {
    dat->by_hash = (const DatEntry **)calloc(dat->count, sizeof(DatEntry *));
    dat->by_name = (const DatEntry **)calloc(dat->count, sizeof(DatEntry *));
    if (!dat->by_hash || !dat->by_name) return error_no_memory(error);
    for (size_t i = 0; i < dat->count; i++) {
        const DatEntry *entry = dat->by_hash[i] = dat->by_name[i] = &dat->entries[i];
        dat->lacks_crcs |= !(entry->given & DAT_CRC);
    }
    qsort((void *)dat->by_hash, dat->count, sizeof(DatEntry *), by_hash);
    qsort((void *)dat->by_name, dat->count, sizeof(DatEntry *), by_name);
    for (size_t i = 0; i < dat->count; i++) {
        DatEntry *entry = &dat->entries[dat->by_hash[i] - dat->entries];
        entry->first = i && !compare_hashes(entry, dat->by_hash[i - 1]) ? dat->by_hash[i - 1]->first : entry;
    }
    enum { NEAR = 16 }; /* more files than one name has */
    for (size_t i = 0; i < dat->count; i++) {
        DatEntry *entry = &dat->entries[dat->by_name[i] - dat->entries];
        for (size_t j = i + 1; j < dat->count && j < i + NEAR && !entry->twin; j++) {
            DatEntry *other = &dat->entries[dat->by_name[j] - dat->entries];
            if (!are_twins(other, entry)) continue;
            entry->twin = other;
            other->twin = entry;
        }
    }
    return index_headered(dat, error);
}

static bool fill(Dat *dat, const DatBuilder *builder, Error *error) {
    const char *text = (const char *)dat->text.data;
    dat->name = text + builder->name;
    dat->version = text + builder->version;
    dat->count = builder->first_draft;
    if (!(dat->entries = calloc(dat->count, sizeof *dat->entries))) return error_no_memory(error);
    for (size_t i = 0; i < dat->count; i++)
        dat->entries[i] = finish((DatDraft *)(void *)builder->drafts.data + i, text);
    return index_entries(dat, error);
}

Dat *dat_new(Span file, Error *error) {
    if (file.size > LARGEST_DAT) {
        error_format(error, ERROR_TOO_LARGE, "bad_dat", "The DAT is over 256 MiB.");
        return NULL;
    }
    Dat *dat = calloc(1, sizeof *dat);
    DatBuilder builder = {.line = 1};
    bytes_append(&builder.text, "", 1);
    bool ok = dat ? parse(file, dat, &builder, error) : error_no_memory(error);
    if (ok) {
        dat->text = builder.text;
        ok = fill(dat, &builder, error);
    } else {
        bytes_free(&builder.text);
    }
    bytes_free(&builder.drafts);
    if (ok) return dat;
    dat_free(dat);
    return NULL;
}

void dat_free(Dat *dat) {
    if (!dat) return;
    free(dat->entries);
    free(dat->headered);
    free((void *)dat->by_hash);
    free((void *)dat->by_name);
    bytes_free(&dat->text);
    free(dat);
}

size_t dat_footprint(const Dat *dat) {
    return sizeof *dat + dat->text.capacity + dat->count * (sizeof *dat->entries + 2 * sizeof(DatEntry *)) +
           dat->headered_count * sizeof *dat->headered;
}
