/* A DAT: a list of known dumps and their names, as No-Intro, TOSEC and libretro publish them. It is read from Logiqx
 * XML or clrmamepro text. game.h finds a ROM in one. */
#pragma once

#include "core/base/bytes.h"
#include "core/base/error.h"

enum { DAT_SIZE = 1, DAT_CRC = 2, DAT_MD5 = 4, DAT_SHA1 = 8, DAT_HEADER = 16 };

/* One file of a game. Text that the list does not give is "". */
typedef struct DatEntry {
    const char *name;   /* "Alpha (World) (Rev 1)" */
    const char *file;   /* "Alpha (World) (Rev 1).nes" */
    const char *parent; /* the name of the game that this is a version of */
    const char *year, *publisher, *genre;
    const struct DatEntry *twin;  /* the same dump with or without its header, if the list has both */
    const struct DatEntry *first; /* the first entry with the same hashes, which is usually this one */
    uint64_t size;
    uint32_t crc;
    uint8_t md5[16], sha1[20], header[16];
    unsigned given; /* which of those five the list has. It has at least one hash. */
    bool bad;       /* the list marks it as a bad dump */
} DatEntry;

/* An entry that the list has only with its header. It is compact, since a search goes through thousands. */
typedef struct {
    const DatEntry *entry;
    uint32_t crc, body_crc; /* the second is known only where the list states the header */
} DatHeaderedRow;

typedef struct {
    const DatHeaderedRow *rows;
    size_t count;
} DatHeadered;

/* It is immutable, so any number of threads may share one. */
typedef struct {
    char id[17]; /* from the hash of the list's text */
    const char *name, *version;
    DatEntry *entries; /* in the list's order */
    size_t count;

    /* For this folder alone. */
    Bytes text;
    const DatEntry **by_hash, **by_name;
    bool lacks_crcs;
    DatHeaderedRow *headered; /* in order of size */
    size_t headered_count;
} Dat;

/* Lists in order of preference. */
typedef struct {
    const Dat *const *items;
    size_t count;
} Dats;

/* The text may be UTF-8, UTF-16, Shift-JIS or Windows-1252, with any line endings and keywords in any letter case. */
Dat *dat_new(Span file, Error *error);
void dat_free(Dat *dat);
size_t dat_footprint(const Dat *dat);

/* The entry for exactly these bytes, `head` and then `body`, whose CRC-32 is `crc`; or NULL. */
const DatEntry *dat_find(const Dat *dat, Span head, Span body, uint32_t crc);

/* Whether the entry has a SHA-1 or an MD5, and it is that of these bytes. */
bool dat_confirms(const DatEntry *entry, Span head, Span body);

/* The first entry of that name, or NULL. */
const DatEntry *dat_find_name(const Dat *dat, const char *name);

/* The entries that may be a dump of this size under some header. */
DatHeadered dat_headered(const Dat *dat, size_t body_size);
