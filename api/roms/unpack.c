#include "api/roms/unpack.h"

#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

#include "core/formats/rom/identify.h"
#include "core/formats/rom/recognise.h"

/* How many archives may be open inside the outermost. */
enum { MAX_DEPTH = 3, LISTING_SIZE = 700 };

typedef struct {
    const Unpacker *unpacker;
    ArchiveMeter meter;
    const char *folder; /* the path of the inner archive that is open, or NULL */
    size_t held;        /* the sizes of the inner archives that are open */
    unsigned depth;
    bool stopped; /* by the unpacker */
} Descent;

static bool descend(Descent *descent, Span archive, Error *error);

static bool report_progress(void *context, size_t file_size, Error *error) {
    Descent *descent = context;
    const Unpacker *unpacker = descent->unpacker;
    descent->stopped = unpacker->progress && !unpacker->progress(unpacker->context, descent->held + file_size, error);
    return !descent->stopped;
}

static bool hand_over(Descent *descent, const Unpacked *file, const Error *fault, Error *error) {
    descent->stopped = !descent->unpacker->take(descent->unpacker->context, file, fault, error);
    return !descent->stopped;
}

/* Damage to an inner archive is its own affair. A limit that is passed ends the whole. */
static bool open_inner(Descent *descent, const Unpacked *file, Error *error) {
    Error fault;
    if (descent->depth == MAX_DEPTH) {
        error_format(&fault, ERROR_REFUSED, "bad_archive", "This archive lies inside more than %d others.", MAX_DEPTH);
        return hand_over(descent, file, &fault, error);
    }
    const char *folder = descent->folder;
    descent->folder = (const char *)file->path.data;
    descent->held += file->data.size;
    descent->depth++;
    bool ok = descend(descent, bytes_span(&file->data), &fault);
    descent->depth--;
    descent->held -= file->data.size;
    descent->folder = folder;
    if (ok) return true;
    if (!descent->stopped && fault.kind == ERROR_REFUSED) return hand_over(descent, file, &fault, error);
    *error = fault;
    return false;
}

static bool take_file(void *context, Unpacked *file, Error *error) {
    Descent *descent = context;
    if (descent->folder) {
        /* A nameless gzip's contents are called as it is, less the ".gz". */
        Bytes path = {0};
        bool strip = !file->path.size && path_has_ending(descent->folder, ".gz");
        bytes_printf(&path, "%.*s%s%s", (int)(strlen(descent->folder) - (strip ? strlen(".gz") : 0)), descent->folder,
                     file->path.size ? "/" : "", (const char *)file->path.data);
        bytes_free(&file->path);
        file->path = path;
        if (path.failed) return error_no_memory(error);
    }
    bool inner = has_archive_ending((const char *)file->path.data) && is_archive(bytes_span(&file->data));
    return inner ? open_inner(descent, file, error) : hand_over(descent, file, NULL, error);
}

static bool descend(Descent *descent, Span archive, Error *error) {
    return archive_each_metered(archive, &(ArchiveVisitor){NULL, take_file, descent}, &descent->meter, error);
}

bool unpack_each(Span archive, const Unpacker *unpacker, Error *error) {
    ArchiveMeter meter = {.limit = unpacker->limit, .file_limit = unpacker->file_limit, .progress = report_progress};
    return descend(&(Descent){.unpacker = unpacker, .meter = meter}, archive, error);
}

bool unpacked_is_game(const Unpacked *file, const RomDatabase *database) {
    Span data = bytes_span(&file->data);
    return unpacked_is_rom(file) || (identify_headerless(data) && recognise_file(database, data).entry);
}

bool has_save_ending(const char *path) {
    return path && (path_has_ending(path, ".sav") || path_has_ending(path, ".srm"));
}

typedef struct {
    Wanted wanted;
    const char *entry;
    Unpacked found;
    size_t matches;
    bool exact; /* `found` has `entry` as its whole path */
    Bytes listing;
} InnerSearch;

static bool is_wanted(const InnerSearch *search, const Unpacked *file) {
    const char *path = (const char *)file->path.data;
    Span data = bytes_span(&file->data);
    if (search->entry) return !strcmp(path, search->entry) || !strcmp(path_last_component(path), search->entry);
    if (search->wanted == WANT_PATCH) return is_patch(data);
    if (search->wanted == WANT_IMAGE) return identify_headerless(data) && !identify_foreign(data);
    return search->wanted == WANT_NES && unpacked_is_rom(file) && !path_has_ending(path, ".unh");
}

static bool consider(void *context, const Unpacked *file, const Error *fault, Error *error) {
    InnerSearch *search = context;
    const char *path = (const char *)file->path.data;
    if (fault) return FAIL(error, fault->kind, fault->code, "%.200s: %.800s", path, fault->detail);
    if (search->exact || !is_wanted(search, file)) return true;
    search->exact = search->entry && !strcmp(path, search->entry);
    if (search->listing.size + file->path.size < LISTING_SIZE)
        bytes_printf(&search->listing, "%s\"%s\"", search->listing.size ? ", " : "", path);
    if (search->matches++ && !search->exact) return true;
    unpacked_free(&search->found);
    bytes_append(&search->found.data, file->data.data, file->data.size);
    bytes_append(&search->found.path, path, file->path.size);
    return (!search->found.data.failed && !search->found.path.failed) || error_no_memory(error);
}

/* With no match here either, the error stays that of the outer search, which says what the archive holds. */
static bool unpack_inner(Span archive, Wanted wanted, const char *entry, size_t limit, Unpacked *file, Error *error) {
    InnerSearch search = {.wanted = wanted, .entry = entry};
    Unpacker unpacker = {.take = consider, .context = &search, .limit = limit, .file_limit = limit};
    bool found = unpack_each(archive, &unpacker, error) && search.matches;
    if (found && search.matches > 1 && !search.exact) {
        found = FAIL(error, ERROR_REFUSED, "several_roms",
                     "The archives inside this one hold %zu files that fit: %s. Choose one with `entry`.",
                     search.matches, search.listing.size ? (const char *)search.listing.data : "their names are long");
    }
    bytes_free(&search.listing);
    if (found) {
        *file = search.found;
    } else {
        unpacked_free(&search.found);
    }
    return found;
}

static bool found_none(const Error *error) {
    return strcmp(error->code, "no_rom_in_archive") == 0;
}

static bool unpack_anywhere(Span archive, Wanted wanted, const char *entry, size_t limit, Unpacked *file,
                            Error *error) {
    if (archive_unpack(archive, wanted, entry, limit, file, error)) return true;
    bool nests = wanted == WANT_NES || wanted == WANT_IMAGE || wanted == WANT_PATCH;
    return nests && found_none(error) && unpack_inner(archive, wanted, entry, limit, file, error);
}

bool unpack_any_spelling(Span archive, Wanted wanted, const char *entry, size_t limit, Unpacked *file, Error *error) {
    bool found = unpack_anywhere(archive, wanted, entry, limit, file, error);
    for (unsigned form = 0; form < 2 && !found && entry && found_none(error); form++) {
        char *other = (char *)(form ? utf8proc_NFD : utf8proc_NFC)((const utf8proc_uint8_t *)entry);
        found = other && strcmp(other, entry) != 0 && unpack_anywhere(archive, wanted, other, limit, file, error);
        free(other);
    }
    return found;
}

bool unpack_patch(Span file, const char *entry, size_t limit, Patch *patch, Scope *scope, Error *error) {
    if (!is_archive(file) || is_patch(file)) {
        if (!entry) return patch_read(patch, file, error);
        return FAIL(error, ERROR_INVALID, "invalid_value", "The patch is no archive, so it has no entry to choose.");
    }
    Unpacked unpacked;
    Bytes *data = scope_bytes(scope, error);
    if (!data || !unpack_any_spelling(file, WANT_PATCH, entry, limit, &unpacked, error)) return false;
    bytes_free(&unpacked.path);
    *data = unpacked.data;
    return patch_read(patch, bytes_span(data), error);
}
