/* The NES 2.0 header database (nes20db.xml), which gives the correct header for each known dump. Dumps are looked up by
 * their contents. */
#pragma once

#include "core/formats/rom/rom.h"

/* It is immutable, so any number of threads may share one. */
typedef struct RomDatabase RomDatabase;

typedef struct {
    const char *name;     /* "1942", or "" if the entry has none */
    const char *category; /* "Licensed Japan", "Bad Dumps" */
    uint8_t sha1[20];     /* of everything after the header */
    RomHeader header;
} RomDatabaseEntry;

RomDatabase *rom_database_new(Span xml, Error *error);
void rom_database_free(RomDatabase *database);

/* The SHA-1 of the XML that it was read from, to tell one edition from another. */
const uint8_t *rom_database_edition(const RomDatabase *database);

size_t rom_database_count(const RomDatabase *database);
const RomDatabaseEntry *rom_database_entry(const RomDatabase *database, size_t index);

/* Returns the entry for this dump, or NULL. The header and any trailing data do not affect the match. The database may
 * be NULL. */
const RomDatabaseEntry *rom_database_find(const RomDatabase *database, const Rom *rom);

/* The entry whose dump is exactly these bytes, which have no header; or NULL. The database may be NULL. */
const RomDatabaseEntry *rom_database_find_image(const RomDatabase *database, Span image);

/* The fields in which the header disagrees with the entry, including those that it leaves unspecified if their default
 * is wrong. */
RomFieldSet rom_database_disputes(const RomDatabaseEntry *entry, const RomHeader *header);

/* Appends the entry's header, as NES 2.0, followed by `body`, which is the file without its header. */
bool rom_database_correct(const RomDatabaseEntry *entry, Span body, Bytes *out, Error *error);
