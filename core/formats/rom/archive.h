/* Extracts files from a zip, 7z, RAR, tar or gzip archive that is in memory. */
#pragma once

#include "core/base/bytes.h"
#include "core/base/error.h"

typedef enum {
    WANT_NES,   /* a file with the ending or the signature of a ROM, in any format */
    WANT_IMAGE, /* a file with the size of a headerless image */
    WANT_PRG,   /* this and WANT_CHR are the two files of a PasoFami image */
    WANT_CHR,
    WANT_XML,
    WANT_BIOS,  /* a file that is called .rom */
    WANT_PATCH, /* a file with the signature of a patch */
} Wanted;

typedef struct {
    Bytes data;
    Bytes path;     /* inside the archive, as UTF-8; empty for a gzip that kept no name */
    bool oversized; /* it is over a meter's `file_limit`, and `data` is empty */
} Unpacked;

bool is_archive(Span file);
bool has_archive_ending(const char *path);

/* Extracts the archive's only file of the wanted kind. If `entry` is not NULL, it extracts the file with that path or
 * file name instead. If none or several match, the error lists the archive's files, and for none its code is
 * "no_rom_in_archive". It fails after decompressing `limit` bytes, counting the files that it had to pass over. */
bool archive_unpack(Span file, Wanted wanted, const char *entry, size_t limit, Unpacked *out, Error *error);
void unpacked_free(Unpacked *unpacked);

/* Whether it has the ending or the signature of a ROM. */
bool unpacked_is_rom(const Unpacked *unpacked);

typedef struct {
    bool (*wants)(const char *path);                           /* NULL wants every file */
    bool (*take)(void *context, Unpacked *file, Error *error); /* may move the contents out of `file` */
    void *context;
} ArchiveVisitor;

/* Decompresses each file that the visitor wants, and passes it to `take`. `limit` is as for archive_unpack. */
bool archive_each(Span file, const ArchiveVisitor *visitor, size_t limit, Error *error);

/* Bounds that several archives share, such as those inside one another. */
typedef struct {
    size_t limit, file_limit; /* on the bytes of all files, and of each */
    /* Optional: called with the visitor's context as a file grows, and may end the work. */
    bool (*progress)(void *context, size_t file_size, Error *error);
    size_t expanded, files; /* so far */
} ArchiveMeter;

bool archive_each_metered(Span file, const ArchiveVisitor *visitor, ArchiveMeter *meter, Error *error);

/* What follows the last slash or backslash. */
const char *path_last_component(const char *path);

/* The comparison ignores letter case. */
bool path_has_ending(const char *path, const char *ending);
