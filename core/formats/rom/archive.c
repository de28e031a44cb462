#include "core/formats/rom/archive.h"

#include <archive.h>
#include <archive_entry.h>
#include <locale.h>
#include <string.h>
#include <strings.h>
#define ZLIB_CONST
#include <zlib.h>

#include "core/formats/nsf/nsf.h"
#include "core/formats/patch/patch.h"
#include "core/formats/rom/archive_kind.h"
#include "core/formats/rom/identify.h"
#include "core/formats/rom/rar_crc.h"
#include "core/formats/rom/shift_jis.h"
#include "core/formats/rom/text.h"

enum { MAX_ENTRIES = 65536, LISTING_SIZE = 700 };

typedef struct {
    Bytes text;
    size_t count, shown;
} Listing;

/* Unless an entry is named, a file gives way to any of a higher rank. */
typedef enum { RANK_MUSIC, RANK_OTHER_FORMAT, RANK_NES } Rank;

typedef struct {
    struct archive *archive;
    Wanted wanted;
    const char *entry;
    ArchiveMeter *meter;
    Listing all, matches;
    Unpacked found;
    bool exact;     /* `found` has `entry` as its whole path */
    Rank rank;      /* of all the matches */
    bool indexed;   /* a zip that is read by its directory */
    RarHeaders rar; /* its archive is empty unless this is a RAR */
    bool has_crc;   /* the current file has one that libarchive may not check */
    uint32_t crc;
    const char *foreign;
    const ArchiveVisitor *visitor; /* takes the place of the search, if there is one */
} Search;

void unpacked_free(Unpacked *unpacked) {
    bytes_free(&unpacked->data);
    bytes_free(&unpacked->path);
}

bool unpacked_is_rom(const Unpacked *unpacked) {
    const char *path = (const char *)unpacked->path.data;
    return has_rom_signature(bytes_span(&unpacked->data)) || rom_stem_length(path) < strlen(path);
}

static Rank rank_of(const char *path, Span data) {
    const RomContainer *container = container_by_signature(data);
    if (!container && !has_rom_signature(data)) container = container_by_name(path);
    return !container ? RANK_NES : container == &NSF_CONTAINER ? RANK_MUSIC : RANK_OTHER_FORMAT;
}

static void list(Listing *listing, const char *path) {
    listing->count++;
    if (listing->text.size + strlen(path) > LISTING_SIZE) return;
    bytes_printf(&listing->text, "%s\"%s\"", listing->shown++ ? ", " : "", path);
}

static const char *finish(Listing *listing) {
    size_t hidden = listing->count - listing->shown;
    if (hidden) bytes_printf(&listing->text, listing->shown ? " and %zu more" : "%zu files", hidden);
    return listing->text.data ? (char *)listing->text.data : "nothing";
}

static bool refuse_damaged(Search *search, Error *error) {
    const char *why = archive_error_string(search->archive);
    Bytes legible = {0};
    if (why) append_legible(&legible, (Span){(const uint8_t *)why, strnlen(why, 200)});
    while (legible.size && legible.data[legible.size - 1] == '.') legible.data[--legible.size] = 0;
    const char *reason = legible.size ? (char *)legible.data : "it cannot be read";
    /* libarchive has only its words to tell a sound archive that it cannot read from a damaged one. */
    bool beyond =
        strstr(reason, "compression method") || strstr(reason, "support unavailable") || strstr(reason, "codec");
    if (strstr(reason, "ncrypt") || strstr(reason, "Passphrase")) {
        error_format(error, ERROR_REFUSED, "bad_archive",
                     "The archive is encrypted. Unpack it with its password first.");
    } else if (beyond) {
        error_format(error, ERROR_REFUSED, "bad_archive",
                     "The archive is packed in a way that famid does not read (%s). Unpack it with another program.",
                     strstr(reason, "deflation-64") ? "Deflate64" : reason);
    } else {
        error_format(error, ERROR_REFUSED, "bad_archive", "The archive is damaged%s or cut short: %s.",
                     search->rar.archive.size ? ", encrypted" : "", reason);
    }
    bytes_free(&legible);
    return false;
}

static bool refuse_size(const Search *search, Error *error) {
    return FAIL(error, ERROR_TOO_LARGE, "archive_too_large", "The archive expands to more than the limit of %zu bytes.",
                search->meter->limit);
}

static bool report_progress(const Search *search, size_t file_size, Error *error) {
    return !search->meter->progress || search->meter->progress(search->visitor->context, file_size, error);
}

/* Expands the current file into `file`, or to nowhere. It counts the bytes, since a stated size may be a lie. */
static bool expand(Search *search, Unpacked *file, Error *error) {
    ArchiveMeter *meter = search->meter;
    uint8_t block[16384];
    la_ssize_t size;
    while ((size = archive_read_data(search->archive, block, sizeof block)) > 0) {
        meter->expanded += size;
        if (meter->expanded > meter->limit) return refuse_size(search, error);
        if (file && file->data.size + size > meter->file_limit) {
            bytes_free(&file->data);
            file->oversized = true;
            if (search->indexed) return true;
            file = NULL;
        }
        if (!report_progress(search, file ? file->data.size + size : 0, error)) return false;
        if (file) bytes_append(&file->data, block, size);
    }
    if (size < 0) return refuse_damaged(search, error);
    if (!file) return true;
    if (file->data.failed) return error_no_memory(error);
    return !search->has_crc || crc32_z(0, file->data.data, file->data.size) == search->crc ||
           FAIL(error, ERROR_REFUSED, "bad_archive", "The archive is damaged: \"%.200s\" does not match its CRC.",
                (const char *)file->path.data);
}

/* Without a directory, the only way past a file may be to expand it, and so it counts towards the bound. */
static bool pass_over(Search *search, Error *error) {
    return search->indexed || expand(search, NULL, error);
}

static bool is_clutter(const char *path) {
    return strstr(path, "__MACOSX") || strncmp(path_last_component(path), "._", 2) == 0;
}

static bool named_as_wanted(const Search *search, const char *path) {
    static const char *const ENDINGS[] = {NULL, NULL, ".prg", ".chr", ".xml", ".rom", NULL};
    /* A CHR file's name is not the user's, but is made from its PRG file's. */
    int (*compare)(const char *, const char *) = search->wanted == WANT_CHR ? strcasecmp : strcmp;
    if (search->entry) return !compare(path, search->entry) || !compare(path_last_component(path), search->entry);
    if (archive_format(search->archive) == ARCHIVE_FORMAT_RAW && search->wanted != WANT_CHR) return true;
    if (search->wanted == WANT_NES) return has_rom_ending(path);
    return ENDINGS[search->wanted] && path_has_ending(path, ENDINGS[search->wanted]);
}

static bool consider(Search *search, Unpacked *file, Error *error) {
    const char *path = (const char *)file->path.data;
    const ArchiveVisitor *visitor = search->visitor;
    if (is_clutter(path) || (visitor && visitor->wants && !visitor->wants(path))) return pass_over(search, error);
    if (visitor) return expand(search, file, error) && visitor->take(visitor->context, file, error);
    list(&search->all, path);
    if (search->wanted == WANT_PRG && path_has_ending(path, ".dka"))
        search->foreign = "a disk image, which has no cartridge form";

    bool match = named_as_wanted(search, path);
    bool exact = search->entry && strcmp(path, search->entry) == 0;
    bool by_content = !match && !search->entry &&
                      (search->wanted == WANT_NES || search->wanted == WANT_IMAGE || search->wanted == WANT_PATCH);
    bool keep = by_content || (match && (exact || !search->matches.count || search->rank < RANK_NES));
    if (!(keep ? expand(search, file, error) : pass_over(search, error))) return false;
    if (by_content) {
        Span data = bytes_span(&file->data);
        const char *foreign = identify_foreign(data);
        match = search->wanted == WANT_NES     ? has_rom_signature(data)
                : search->wanted == WANT_PATCH ? is_patch(data)
                                               : identify_headerless(data) && !foreign;
        if (foreign && data.size && strcmp(foreign, "text") != 0) search->foreign = foreign;
    }
    if (!match) return true;
    Rank rank = search->entry ? RANK_NES : rank_of(path, bytes_span(&file->data));
    if (rank < search->rank) return true;
    if (rank > search->rank) {
        bytes_free(&search->matches.text);
        search->matches = (Listing){0};
    }
    search->rank = rank;
    list(&search->matches, path);
    if (search->matches.count == 1 || exact) {
        unpacked_free(&search->found);
        search->found = *file;
        search->exact = exact;
        *file = (Unpacked){0};
    }
    return true;
}

static void append_name(Bytes *out, Span name, bool zip) {
    Bytes utf8 = {0};
    if (shift_jis_file_name(&utf8, name)) name = bytes_span(&utf8);
    (zip ? append_legible_dos : append_legible)(out, name);
    bytes_append(out, "", 0);
    bytes_free(&utf8);
}

static bool walk(Search *search, Error *error) {
    while (!search->exact) {
        struct archive_entry *header;
        int status = archive_read_next_header(search->archive, &header);
        if (status == ARCHIVE_EOF) break;
        if (status != ARCHIVE_OK && status != ARCHIVE_WARN) return refuse_damaged(search, error);
        if (search->meter->files++ >= MAX_ENTRIES) {
            return FAIL(error, ERROR_TOO_LARGE, "too_many_files", "The archive has more than %d files.", MAX_ENTRIES);
        }
        search->has_crc = search->rar.archive.size && rar_next_crc(&search->rar, &search->crc);
        if (archive_entry_filetype(header) != AE_IFREG) {
            /* libarchive takes reading a RAR's folder for an error. */
            bool rar_folder = search->rar.archive.size && archive_entry_filetype(header) == AE_IFDIR;
            if (!rar_folder && !pass_over(search, error)) return false;
            continue;
        }
        const char *path = archive_entry_pathname(header);
        /* libarchive calls the contents of a nameless gzip "data". */
        if (!path || (archive_format(search->archive) == ARCHIVE_FORMAT_RAW && strcmp(path, "data") == 0)) path = "";
        Unpacked file = {0};
        bool zip = archive_format(search->archive) == ARCHIVE_FORMAT_ZIP;
        append_name(&file.path, (Span){(const uint8_t *)path, strnlen(path, 1024)}, zip);
        bool going = file.path.failed ? error_no_memory(error) : consider(search, &file, error);
        unpacked_free(&file);
        if (!going) return false;
    }
    return true;
}

static bool conclude(Search *search, Error *error) {
    static const char *const KINDS[] = {
        ".nes file or other ROM", "headerless image", ".prg file", ".chr file", ".xml file", ".rom file",
        "IPS, BPS or UPS patch"};
    if (search->matches.count == 1 || search->exact) return true;
    if (search->matches.count) {
        return FAIL(error, ERROR_REFUSED, "several_roms",
                    "The archive holds %zu files that fit: %s. Choose one with `entry`.", search->matches.count,
                    finish(&search->matches));
    }
    return FAIL(error, ERROR_REFUSED, "no_rom_in_archive", "The archive has no %s. It holds %s%s%s.",
                search->entry ? "file with the name given as `entry`" : KINDS[search->wanted], finish(&search->all),
                search->foreign ? "; there appears to be " : "", search->foreign ? search->foreign : "");
}

/* libarchive does not check a gzip's CRC, and would peel any number of gzips inside one another without a bound. */
static bool check_gzip(const Search *search, Span file, bool *tar, Error *error) {
    z_stream stream = {.next_in = file.data, .avail_in = file.size};
    if (inflateInit2(&stream, 16 + MAX_WBITS) != Z_OK) return error_no_memory(error);
    uint8_t block[16384], start[TAR_BLOCK] = {0};
    ArchiveMeter *meter = search->meter;
    size_t total = 0, room = meter->limit - meter->expanded;
    int status = Z_OK;
    bool going = true;
    while (status == Z_OK && total <= room && (going = report_progress(search, 0, error))) {
        stream.next_out = block;
        stream.avail_out = sizeof block;
        status = inflate(&stream, Z_NO_FLUSH);
        size_t size = sizeof block - stream.avail_out;
        for (size_t i = 0; i < size && total + i < sizeof start; i++) start[total + i] = block[i];
        total += size;
        if (status == Z_STREAM_END && is_gzip((Span){stream.next_in, stream.avail_in})) status = inflateReset(&stream);
    }
    const char *why = stream.msg ? stream.msg : "it ends early";
    inflateEnd(&stream);
    /* A sound one is counted when it is read. */
    if (status != Z_STREAM_END || total > room || is_gzip((Span){start, sizeof start})) meter->expanded += total;
    if (!going) return false;
    if (total > room) return refuse_size(search, error);
    if (status != Z_STREAM_END) return FAIL(error, ERROR_REFUSED, "bad_archive", "The gzip file is damaged: %s.", why);
    *tar = is_tar((Span){start, sizeof start});
    return !is_gzip((Span){start, sizeof start}) ||
           FAIL(error, ERROR_REFUSED, "bad_archive", "This is a gzip file inside a gzip file. Unpack one of them.");
}

static bool has_directory(Span zip) {
    struct archive *archive = archive_read_new();
    bool found = archive && archive_read_support_format_zip_seekable(archive) == ARCHIVE_OK &&
                 archive_read_open_memory(archive, zip.data, zip.size) == ARCHIVE_OK;
    archive_read_free(archive);
    return found;
}

/* Only what the signature calls for is switched on, so that libarchive's other readers never see a user's file. */
static bool open_archive(Search *search, Span file, Error *error) {
    struct archive *archive = search->archive;
    if (is_gzip(file)) {
        bool tar = false;
        if (!check_gzip(search, file, &tar, error)) return false;
        archive_read_support_filter_gzip(archive);
        (tar ? archive_read_support_format_tar : archive_read_support_format_raw)(archive);
    } else if (is_7z(file)) {
        archive_read_support_format_7zip(archive);
    } else if (is_rar(file)) {
        search->rar.archive = file;
        archive_read_support_format_rar(archive);
        archive_read_support_format_rar5(archive);
    } else if (is_tar(file)) {
        archive_read_support_format_tar(archive);
    } else {
        search->indexed = has_directory(file);
        (search->indexed ? archive_read_support_format_zip_seekable
                         : archive_read_support_format_zip_streamable)(archive);
    }
    return archive_read_open_memory(archive, file.data, file.size) == ARCHIVE_OK || refuse_damaged(search, error);
}

static bool scan(Search *search, Span file, Error *error) {
    /* libarchive turns names into the thread's locale, and loses any that are not ASCII in "C". */
    locale_t utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
    locale_t before = uselocale(utf8);
    search->archive = archive_read_new();
    bool ok = search->archive ? open_archive(search, file, error) && walk(search, error) : error_no_memory(error);
    archive_read_free(search->archive);
    uselocale(before);
    if (utf8) freelocale(utf8);
    return ok;
}

bool archive_each_metered(Span file, const ArchiveVisitor *visitor, ArchiveMeter *meter, Error *error) {
    return scan(&(Search){.visitor = visitor, .meter = meter}, file, error);
}

bool archive_each(Span file, const ArchiveVisitor *visitor, size_t limit, Error *error) {
    return archive_each_metered(file, visitor, &(ArchiveMeter){.limit = limit, .file_limit = limit}, error);
}

bool archive_unpack(Span file, Wanted wanted, const char *entry, size_t limit, Unpacked *out, Error *error) {
    Search search = {.wanted = wanted, .entry = entry, .meter = &(ArchiveMeter){.limit = limit, .file_limit = limit}};
    bool found = scan(&search, file, error) && conclude(&search, error);
    bytes_free(&search.all.text);
    bytes_free(&search.matches.text);
    if (found) {
        *out = search.found;
    } else {
        unpacked_free(&search.found);
    }
    return found;
}
