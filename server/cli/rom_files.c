#include "server/cli/rom_files.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "api/roms/unpack.h"
#include "core/formats/dat/game.h"
#include "core/formats/rom/container.h"
#include "core/formats/rom/fds.h"
#include "core/formats/rom/identify.h"
#include "core/formats/rom/recognise.h"
#include "server/cli/command.h"

static bool read_unpacked(const char *path, Wanted wanted, const char *entry, Span *file, Scope *scope, Error *error) {
    if (!command_read_file(path, file, scope, error)) return false;
    if (!is_archive(*file))
        return !entry ||
               FAIL(error, ERROR_INVALID, "invalid_value", "--entry goes with an archive, and %s is none.", path);
    Unpacked unpacked;
    Bytes *data = scope_bytes(scope, error);
    if (!data || !unpack_any_spelling(*file, wanted, entry, ROM_FILE_LIMIT, &unpacked, error)) return false;
    bytes_free(&unpacked.path);
    *data = unpacked.data;
    *file = bytes_span(data);
    return true;
}

bool rom_file_read(const char *path, const char *entry, Span *file, Scope *scope, Error *error) {
    return read_unpacked(path, WANT_NES, entry, file, scope, error);
}

bool patch_file_read(const char *path, const char *entry, Patch *patch, Scope *scope, Error *error) {
    Span file;
    return command_read_file(path, &file, scope, error) &&
           unpack_patch(file, entry, ROM_FILE_LIMIT, patch, scope, error);
}

static void release_database(void *database) {
    rom_database_free(database);
}

bool param_romdb(const Param *param, const ParamValue *value, Error *error) {
    const char *path = NULL;
    if (!param_read(&(Param){PARAM_TEXT(param->name, &path)}, value, error)) return false;
    Scope reading = {0};
    Span xml;
    Error cause;
    RomDatabase *database =
        read_unpacked(path, WANT_XML, NULL, &xml, &reading, &cause) ? rom_database_new(xml, &cause) : NULL;
    scope_close(&reading);
    if (!database) return FAIL(error, cause.kind, cause.code, "%s: %s", value->name, cause.detail);
    return (*(const RomDatabase **)param->out = scope_own(value->scope, database, release_database, error)) != NULL;
}

bool param_fds_bios(const Param *param, const ParamValue *value, Error *error) {
    const char *path = NULL;
    if (!param_read(&(Param){PARAM_TEXT(param->name, &path)}, value, error)) return false;
    Span file;
    Error cause;
    if (read_unpacked(path, WANT_BIOS, NULL, &file, value->scope, &cause) && fds_find_bios(file, param->out, &cause))
        return true;
    return FAIL(error, cause.kind, cause.code, "%s: %s", value->name, cause.detail);
}

typedef struct {
    RomVisitor *visit;
    void *context;
    SourceFormat format;
    KnownDumps known;
    size_t root_length;
    const char *path;
    size_t visits;
    bool (*wants)(const char *path); /* for files other than ROMs; else NULL */
} Walk;

static void report(Walk *walk, const char *entry, Span data, const Error *error) {
    const char *relative = walk->root_length ? walk->path + walk->root_length : path_last_component(walk->path);
    walk->visit(walk->context, &(FoundRom){walk->path, relative + strspn(relative, "/"), entry, data, error});
    walk->visits++;
}

static bool is_known_image(const Walk *walk, Span data) {
    if (!identify_headerless(data)) return false;
    Bytes storage = {0};
    bool known =
        recognise_file(walk->known.database, data).entry || game_match(walk->known.dats, NULL, data, &storage).entry;
    bytes_free(&storage);
    return known;
}

static bool take_entry(void *context, const Unpacked *file, const Error *fault, Error *error) {
    (void)error;
    Walk *walk = context;
    const char *path = file->path.size ? (const char *)file->path.data : NULL;
    Error oversized;
    if (file->oversized) {
        error_format(&oversized, ERROR_TOO_LARGE, "archive_too_large", "It expands to more than 1 GiB.");
        fault = &oversized;
    }
    if (fault) {
        report(walk, path, (Span){0}, fault);
    } else if (unpacked_is_rom(file) || is_known_image(walk, bytes_span(&file->data))) {
        report(walk, path, bytes_span(&file->data), NULL);
    }
    return true;
}

static void walk_file(Walk *walk) {
    if (walk->wants) {
        report(walk, NULL, (Span){0}, NULL);
        return;
    }
    Scope scope = {0};
    Span file;
    Error error;
    size_t visits = walk->visits;
    bool ok = command_read_file(walk->path, &file, &scope, &error);
    if (ok && is_archive(file)) {
        ok = unpack_each(file, &(Unpacker){take_entry, NULL, walk, COLLECTION_LIMIT, ROM_FILE_LIMIT}, &error);
    }
    /* An archive with no ROM is passed on whole, to be refused with what it does hold. */
    if (!ok || walk->visits == visits) report(walk, NULL, ok ? file : (Span){0}, ok ? NULL : &error);
    scope_close(&scope);
}

bool is_folder(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

static int is_visible(const struct dirent *entry) {
    return entry->d_name[0] != '.' && strcmp(entry->d_name, "__MACOSX") != 0;
}

static bool is_named_as_image(const char *path) {
    return path_has_ending(path, ".bin") || path_has_ending(path, ".raw") || path_has_ending(path, ".ffe");
}

static bool is_named_as_rom(const char *path, SourceFormat format) {
    static const char *const ENDINGS[] = {".unh",    ".zip",    ".7z",      ".rar", ".nes.gz", ".fds.gz",
                                          ".nsf.gz", ".unf.gz", ".unif.gz", ".tar", ".tar.gz", ".tgz"};
    if (has_rom_ending(path)) return true;
    for (size_t i = 0; i < COUNT_OF(ENDINGS); i++) {
        if (path_has_ending(path, ENDINGS[i])) return true;
    }
    if (format == SOURCE_PASOFAMI) return path_has_ending(path, ".prg");
    return format != SOURCE_NES && is_named_as_image(path);
}

/* Such a name may be any console's, so only a dump that is known counts. */
static void walk_possible_image(Walk *walk) {
    enum { LARGEST_IMAGE = 64 << 20 };
    struct stat status;
    if (!(walk->known.database || walk->known.dats.count) || !is_named_as_image(walk->path)) return;
    if (stat(walk->path, &status) != 0 || !S_ISREG(status.st_mode) || status.st_size > LARGEST_IMAGE) return;
    Scope scope = {0};
    Span file;
    Error error;
    if (!command_read_file(walk->path, &file, &scope, &error)) {
        report(walk, NULL, (Span){0}, &error);
    } else if (is_known_image(walk, file)) {
        report(walk, NULL, file, NULL);
    }
    scope_close(&scope);
}

/* A link to a folder is not followed, since it may lead in a circle; a pipe is not read, since it may never end. */
static void walk_folder(Walk *walk, const char *folder) {
    struct dirent **entries;
    int count = scandir(folder, &entries, is_visible, alphasort);
    if (count < 0) {
        Error error;
        error_format(&error, ERROR_REFUSED, "file_failed", "Cannot read %s: %s.", folder, strerror(errno));
        walk->path = folder;
        report(walk, NULL, (Span){0}, &error);
        return;
    }
    for (int i = 0; i < count; i++) {
        Bytes path = {0};
        bytes_printf(&path, "%s%s%s", folder, path_has_ending(folder, "/") ? "" : "/", entries[i]->d_name);
        walk->path = path.failed ? "" : (const char *)path.data;
        struct stat status;
        if (lstat(walk->path, &status) == 0 && S_ISDIR(status.st_mode)) {
            walk_folder(walk, walk->path);
        } else if ((walk->wants ? walk->wants(walk->path) : is_named_as_rom(walk->path, walk->format)) &&
                   (stat(walk->path, &status) != 0 || S_ISREG(status.st_mode))) {
            walk_file(walk);
        } else {
            walk_possible_image(walk);
        }
        bytes_free(&path);
        free(entries[i]);
    }
    free(entries);
}

void rom_files_walk(const char *path, SourceFormat format, KnownDumps known, RomVisitor *visit, void *context) {
    bool folder = is_folder(path);
    Walk walk = {visit, context, format, known, folder ? strlen(path) : 0, path, 0, NULL};
    if (folder) {
        walk_folder(&walk, path);
    } else {
        walk_file(&walk);
    }
}

void folder_walk(const char *folder, bool (*wants)(const char *path), RomVisitor *visit, void *context) {
    walk_folder(&(Walk){.visit = visit, .context = context, .root_length = strlen(folder), .wants = wants}, folder);
}
