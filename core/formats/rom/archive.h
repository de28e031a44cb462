/* Taking a ROM out of a zip, 7z, tar or gzip file that is in memory. */
#pragma once

#include "core/base/bytes.h"
#include "core/base/error.h"

typedef enum {
    WANT_NES,   /* a file that is called .nes or has the signature */
    WANT_IMAGE, /* a file with the size of a headerless image */
    WANT_PRG,   /* PasoFami's two */
    WANT_CHR,
    WANT_XML,
} Wanted;

typedef struct {
    Bytes data;
    Bytes path; /* inside the archive, as UTF-8; empty for a gzip that kept no name */
} Unpacked;

bool is_archive(Span file);

/* Finds the archive's one file of that kind, or the one whose path or last component is `entry` if that is not NULL.
 * With none or several, the error lists what there is; its code for none is "no_rom_in_archive". It gives up
 * after expanding `limit` bytes, those of the files on the way included. */
bool archive_unpack(Span file, Wanted wanted, const char *entry, size_t limit, Unpacked *out, Error *error);
void unpacked_free(Unpacked *unpacked);

/* Whether it is called .nes or has the signature. */
bool unpacked_is_rom(const Unpacked *unpacked);

typedef struct {
    bool (*wants)(const char *path);                           /* NULL wants every file */
    bool (*take)(void *context, Unpacked *file, Error *error); /* may move the contents out of `file` */
    void *context;
} ArchiveVisitor;

/* Expands each file that the visitor wants, within the same limit, and hands it over. */
bool archive_each(Span file, const ArchiveVisitor *visitor, size_t limit, Error *error);

/* What follows the last slash or backslash. */
const char *path_last_component(const char *path);

/* In any letter case. */
bool path_has_ending(const char *path, const char *ending);
