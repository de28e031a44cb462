/* ROMs and the header database, as a command line names them: files, archives and folders. */
#pragma once

#include "api/roms/recipe.h"
#include "core/formats/dat/dat.h"

/* What a file in an archive that is named on the command line may expand to, and what a whole collection may. */
#define ROM_FILE_LIMIT ((size_t)1 << 30)
#define COLLECTION_LIMIT ((size_t)64 << 30)

/* Reads a .nes file, or the one that an archive holds, or its `entry` if that is not NULL. It lasts until the scope
 * closes. */
bool rom_file_read(const char *path, const char *entry, Span *file, Scope *scope, Error *error);

/* Reads a patch, or the one that an archive holds, or its `entry`. It lasts until the scope closes. */
bool patch_file_read(const char *path, const char *entry, Patch *patch, Scope *scope, Error *error);

/* A flag that names nes20db.xml, bare or in an archive, and loads it into the scope. */
ParamReader param_romdb;
#define PARAM_ROMDB(out)                                   \
    PARAM("romdb", param_romdb, const RomDatabase *, out), \
        .placeholder = "F", .help = "The NES 2.0 header database, nes20db.xml or an archive of it."

/* A flag that names the Famicom Disk System's BIOS, bare or in an archive, and loads it into the scope. */
ParamReader param_fds_bios;
#define PARAM_FDS_BIOS(out)                       \
    PARAM("fds-bios", param_fds_bios, Span, out), \
        .placeholder = "F", .help = "The Famicom Disk System's BIOS (disksys.rom), which disks need."

typedef struct {
    const char *path;     /* of the file on the disk */
    const char *relative; /* the same, below the folder that was walked */
    const char *entry;    /* its path within that file, if that is an archive; else NULL */
    Span data;
    const Error *error; /* why there is no data; else NULL */
} FoundRom;

typedef void RomVisitor(void *context, const FoundRom *found);

bool is_folder(const char *path);

/* What can tell a dump that has no header. Either may be absent. */
typedef struct {
    const RomDatabase *database;
    Dats dats;
} KnownDumps;

/* Visits a file, each ROM of an archive, or each of those at any depth in a folder, in order of name. In a folder,
 * only the endings of ROMs and archives count, and those of images in that format. So does a known dump with no
 * header: in an archive under any name, and in a folder under an image's. */
void rom_files_walk(const char *path, SourceFormat format, KnownDumps known, RomVisitor *visit, void *context);

/* Visits the wanted files at any depth in a folder, in order of name, without reading them. */
void folder_walk(const char *folder, bool (*wants)(const char *path), RomVisitor *visit, void *context);
