#include "core/formats/dat/dat.h"

#include <ctype.h>
#include <nettle/md5.h>
#include <nettle/nettle-meta.h>
#include <nettle/sha1.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "core/base/utf8.h"
#include "core/formats/dat/builder.h"
#include "core/formats/rom/container.h"
#include "core/formats/rom/identify.h"
#include "core/formats/rom/text.h"

enum { LARGEST_DAT = 256 << 20 };

static bool starts_with(Span text, const char *start) {
    return text.size >= strlen(start) && !memcmp(text.data, start, strlen(start));
}

static void append_lines(Bytes *out, Span text) {
    size_t at = starts_with(text, "\xEF\xBB\xBF") ? 3 : 0;
    while (at < text.size) {
        size_t end = at;
        uint8_t bits = 0;
        for (; end < text.size && text.data[end] != '\n' && text.data[end] != '\r'; end++) bits |= text.data[end];
        Span line = {text.data + at, end - at};
        if (bits & 0x80) {
            append_legible(out, line);
        } else {
            uint8_t *to = bytes_extend(out, line.size);
            for (size_t i = 0; to && i < line.size; i++) to[i] = line.data[i] < ' ' ? ' ' : line.data[i];
        }
        bytes_append(out, "\n", 1);
        at = end + (starts_with((Span){text.data + end, text.size - end}, "\r\n") ? 2 : 1);
    }
    bytes_append(out, "\n", 1);
}

/* To UTF-8 with no control character but \n. */
static bool decode(Span file, Bytes *out, Error *error) {
    bool big = starts_with(file, "\xFE\xFF") || (file.size > 1 && !file.data[0] && file.data[1]);
    bool little = starts_with(file, "\xFF\xFE") || (file.size > 1 && file.data[0] && !file.data[1]);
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
    return FAIL(error, ERROR_REFUSED, "bad_dat",
                "This lists no game with a checksum, in Logiqx XML or clrmamepro text.%s%s%s",
                what ? " It appears to be " : "", what ? what : "", what ? "." : "");
}

static bool parse(Span file, Dat *dat, DatBuilder *builder, Error *error) {
    Bytes decoded = {0};
    bool ok = decode(file, &decoded, error);
    if (ok) {
        const char *text = (const char *)decoded.data;
        bool xml = text[strspn(text, " \n")] == '<';
        ok = (xml ? dat_read_logiqx : dat_read_clrmamepro)(bytes_span(&decoded), builder, error);
        if (!builder->first_draft && (ok || !builder->name)) ok = refuse_empty(file, text, error);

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

/* Zero for a size that is not whole banks after a header. */
static size_t size_bit(uint64_t size) {
    enum { UNIT = 512 };
    return size % UNIT == ROM_HEADER_SIZE ? size / UNIT % (DAT_SIZE_BITS - 1) + 1 : 0;
}

bool dat_may_have_lone(const Dat *dat, size_t size) {
    size_t bit = size_bit(size);
    return bit && dat->lone_sizes[bit / 64] >> bit % 64 & 1;
}

static bool index_entries(Dat *dat, Error *error) {
    dat->by_hash = (const DatEntry **)calloc(dat->count, sizeof(DatEntry *));
    dat->by_name = (const DatEntry **)calloc(dat->count, sizeof(DatEntry *));
    if (!dat->by_hash || !dat->by_name) return error_no_memory(error);
    for (size_t i = 0; i < dat->count; i++) {
        const DatEntry *entry = dat->by_hash[i] = dat->by_name[i] = &dat->entries[i];
        dat->filter[entry->crc % DAT_FILTER_BITS / 8] |= 1 << entry->crc % 8;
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
        size_t bit = size_bit(entry->size);
        if (!entry->twin && entry->given & (DAT_SHA1 | DAT_MD5)) dat->lone_sizes[bit / 64] |= (uint64_t)1 << bit % 64;
    }
    return true;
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
    free((void *)dat->by_hash);
    free((void *)dat->by_name);
    bytes_free(&dat->text);
    free(dat);
}

size_t dat_footprint(const Dat *dat) {
    return sizeof *dat + dat->text.capacity + dat->count * (sizeof *dat->entries + 2 * sizeof(DatEntry *));
}

/* Bytes whose slower hashes are computed only if an entry needs them. */
typedef struct {
    Span head, body;
    unsigned known;
    uint8_t md5[MD5_DIGEST_SIZE], sha1[SHA1_DIGEST_SIZE];
} Sought;

static void compute(Sought *sought, const struct nettle_hash *hash, uint8_t *digest) {
    union {
        struct md5_ctx md5;
        struct sha1_ctx sha1;
    } context;
    hash->init(&context);
    if (sought->head.size) hash->update(&context, sought->head.size, sought->head.data);
    if (sought->body.size) hash->update(&context, sought->body.size, sought->body.data);
    hash->digest(&context, hash->digest_size, digest);
}

static bool agrees(const DatEntry *entry, Sought *sought) {
    if (entry->given & DAT_SIZE && entry->size != sought->head.size + sought->body.size) return false;
    if (entry->given & DAT_SHA1) {
        if (!(sought->known & DAT_SHA1)) compute(sought, &nettle_sha1, sought->sha1);
        sought->known |= DAT_SHA1;
        return !memcmp(entry->sha1, sought->sha1, sizeof entry->sha1);
    }
    if (!(entry->given & DAT_MD5)) return true;
    if (!(sought->known & DAT_MD5)) compute(sought, &nettle_md5, sought->md5);
    sought->known |= DAT_MD5;
    return !memcmp(entry->md5, sought->md5, sizeof entry->md5);
}

/* Entries without a CRC are kept under 0. */
static const DatEntry *find_under(const Dat *dat, uint32_t crc, unsigned given, Sought *sought) {
    size_t low = 0;
    for (size_t high = dat->count; low < high;) {
        size_t middle = (low + high) / 2;
        if (dat->by_hash[middle]->crc < crc) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    for (; low < dat->count && dat->by_hash[low]->crc == crc; low++) {
        const DatEntry *entry = dat->by_hash[low];
        if ((entry->given & DAT_CRC) == given && agrees(entry, sought)) return entry;
    }
    return NULL;
}

const DatEntry *dat_find(const Dat *dat, Span head, Span body, uint32_t crc) {
    Sought sought = {.head = head, .body = body};
    const DatEntry *entry = find_under(dat, crc, DAT_CRC, &sought);
    return entry || !dat->lacks_crcs ? entry : find_under(dat, 0, 0, &sought);
}

const DatEntry *dat_find_by_crc(const Dat *dat, Span head, Span body, uint32_t crc) {
    return find_under(dat, crc, DAT_CRC, &(Sought){.head = head, .body = body});
}

const DatEntry *dat_find_name(const Dat *dat, const char *name) {
    size_t low = 0;
    for (size_t high = dat->count; low < high;) {
        size_t middle = (low + high) / 2;
        if (strcasecmp(dat->by_name[middle]->name, name) < 0) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low < dat->count && !strcasecmp(dat->by_name[low]->name, name) ? dat->by_name[low] : NULL;
}
