/* Finds dumps in the header database when their files are at fault: doubled banks, or a header that is missing, too
 * short or too long. The database may be NULL. */
#pragma once

#include "core/formats/rom/database.h"

typedef struct {
    const RomDatabaseEntry *entry; /* NULL if the dump is not known */
    bool repeated;                 /* the file's chips are the entry's, twice or more over */
    Span body;                     /* otherwise, the part of the file that the entry's header should go before */
} Recognition;

Recognition recognise_rom(const RomDatabase *database, const Rom *rom);

/* The same for any bytes, which need not parse. */
Recognition recognise_file(const RomDatabase *database, Span file);

/* Appends the file that was recognised, under the entry's header and without repeats. */
bool recognition_repair(const Recognition *known, Span file, Bytes *out, Error *error);

/* A dump is whole 8 KiB pages, so what is left over, less any title, may be the size of its header. Gives the number of
 * guesses, each of which is the rest of the file. */
enum { ODD_HEADER_GUESSES = 3 };
unsigned guess_after_odd_header(Span file, Span dumps[ODD_HEADER_GUESSES]);

/* Tries only those. */
Recognition recognise_after_odd_header(const RomDatabase *database, Span file);
