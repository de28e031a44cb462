/* Looking entries up in a list. dat.c makes the indexes. */
#include <nettle/md5.h>
#include <nettle/nettle-meta.h>
#include <nettle/sha1.h>
#include <string.h>
#include <strings.h>

#include "core/formats/dat/dat.h"
#include "core/formats/rom/rom.h"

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

bool dat_confirms(const DatEntry *entry, Span head, Span body) {
    return entry->given & (DAT_SHA1 | DAT_MD5) && agrees(entry, &(Sought){.head = head, .body = body});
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

static size_t count_smaller(const Dat *dat, uint64_t size) {
    size_t low = 0;
    for (size_t high = dat->headered_count; low < high;) {
        size_t middle = (low + high) / 2;
        if (dat->headered[middle].entry->size < size) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

DatHeadered dat_headered(const Dat *dat, size_t body_size) {
    size_t size = ROM_HEADER_SIZE + body_size, first = count_smaller(dat, size);
    return (DatHeadered){dat->headered + first, count_smaller(dat, size + 1) - first};
}
