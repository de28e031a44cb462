/* Finds the movie in a file, and the format that reads it. */
#include <stdio.h>
#include <string.h>

#include "core/formats/movie/origin.h"
#include "core/formats/rom/header.h"
#include "core/formats/rom/identify.h"

/* The first that recognises a file reads it, so a project comes before the movie that it extends. */
static const MovieFormat *const FORMATS[] = {
    &FCM_FORMAT, &FMV_FORMAT, &BKM_FORMAT, &FM3_FORMAT, &FM2_FORMAT, &TASPROJ_FORMAT,
    &BK2_FORMAT, &MMO_FORMAT, &SOL_FORMAT, &R08_FORMAT, NULL,
};

const char *const MOVIE_FORMAT_NAMES[] = {"fm2", "fm3", "bk2", "tasproj", "mmo", "sol",
                                          "r08", "fcm", "fmv", "bkm",     NULL};

const char *const READING_NAMES[] = {"0.1.0", "0.2.0", NULL};

/* Other emulators' movies, to be refused by name. */
static const char *const OTHERS[][2] = {
    {"VirtuaNES MV", "a VirtuaNES (VMV) movie"},
    {"NSS\x1A", "a Nintendulator (NMV) movie"},
    {"SMV\x1A", "a Snes9x movie, for another console"},
    {"VBM\x1A", "a VisualBoyAdvance movie, for another console"},
    {"M64\x1A", "a Mupen64 movie, for another console"},
    {"Gens Movie", "a Gens movie, for another console"},
    {"FCSX", "an FCEUX saved state"},
};

/* A BK2 in a zip in a gzip is as deep as people go. */
enum { MAX_WRAPPERS = 2 };

const MovieFormat *movie_format_find(const char *name) {
    for (size_t i = 0; FORMATS[i]; i++)
        if (strcmp(FORMATS[i]->name, name) == 0) return FORMATS[i];
    return NULL;
}

static const MovieFormat *format_of_name(const char *path) {
    for (size_t i = 0; FORMATS[i]; i++)
        if (movie_name_ends(path, FORMATS[i]->name)) return FORMATS[i];
    return NULL;
}

static const MovieFormat *recognise(const MovieFile *file) {
    for (size_t i = 0; FORMATS[i]; i++)
        if (FORMATS[i]->recognise(file)) return FORMATS[i];
    return NULL;
}

static const char *identify_other(Span bytes) {
    for (size_t i = 0; i < COUNT_OF(OTHERS); i++)
        if (span_starts(bytes, OTHERS[i][0])) return OTHERS[i][1];
    return header_has_magic(bytes) ? "a ROM" : identify_foreign(bytes);
}

static bool refuse_unknown(const MovieFile *file, Error *error) {
    const char *what = identify_other(file->bytes);
    const MovieFormat *named = format_of_name(file->name);
    char claim[64] = "";
    if (named) snprintf(claim, sizeof claim, ", though its name ends in .%s", named->name);
    return FAIL(error, ERROR_REFUSED, "unknown_movie_format",
                "The file is %s%s. famid reads FM2, FM3, BK2, tasproj, MMO, SOL, R08, FCM, FMV and BKM movies.",
                what ? what : "not a movie that famid knows", claim);
}

/* An archive is searched for its one movie in this order. An old movie often lies beside its conversion. */
typedef enum { BY_NAME, BY_CONTENT, FOR_OLD_FORMATS, SEARCHES } SearchKind;

typedef struct {
    SearchKind kind;
    Unpacked found;
    Bytes passed; /* the names of the other files */
} Search;

static bool is_old(const MovieFormat *format) {
    return format == &FCM_FORMAT || format == &FMV_FORMAT || format == &BKM_FORMAT;
}

bool is_named_as_movie(const char *path) {
    return format_of_name(path) != NULL;
}

static bool named_as_new_movie(const char *path) {
    return is_named_as_movie(path) && !is_old(format_of_name(path));
}

static bool any_file(const char *path) {
    (void)path;
    return true;
}

static bool looks_like_movie(const Unpacked *inner, SearchKind kind) {
    Span bytes = bytes_span(&inner->data);
    if (!inner->path.size || is_archive(bytes)) return true; /* a gzip holds one file, often with no name */
    MovieFile file;
    const MovieFormat *format = movie_file_open(&file, bytes, NULL, 0, NULL) ? recognise(&file) : NULL;
    movie_file_close(&file);
    return format && format != &R08_FORMAT && is_old(format) == (kind == FOR_OLD_FORMATS);
}

static bool consider(void *context, Unpacked *inner, Error *error) {
    Search *search = context;
    Quoted name = quote(bytes_span(&inner->path));
    if (search->kind != BY_NAME && !looks_like_movie(inner, search->kind)) {
        if (search->kind == BY_CONTENT && search->passed.size < 400)
            bytes_printf(&search->passed, "%s%s", search->passed.size ? ", " : "", name.text);
        return true;
    }
    if (search->found.path.data)
        return FAIL(error, ERROR_REFUSED, "several_movies",
                    "The archive holds more than one movie: %s and %s. Send one.",
                    quote(bytes_span(&search->found.path)).text, name.text);
    search->found = *inner;
    *inner = (Unpacked){0};
    return true;
}

static bool read_file(Movie *movie, const MovieSource *source, unsigned depth, Error *error);

static bool read_wrapped(Movie *movie, const MovieSource *outer, unsigned depth, Error *error) {
    if (depth == MAX_WRAPPERS)
        return FAIL(error, ERROR_REFUSED, "no_movie_in_archive", "The archives lie too deep inside one another.");
    Search search = {0};
    bool ok = true;
    for (; ok && !search.found.path.data && search.kind < SEARCHES; search.kind++) {
        ArchiveVisitor visitor = {search.kind == BY_NAME ? named_as_new_movie : any_file, consider, &search};
        ok = archive_each(outer->file, &visitor, outer->limit, error);
    }
    if (ok && !search.found.path.data)
        ok = FAIL(error, ERROR_REFUSED, "no_movie_in_archive", "The archive has no movie. It holds %s.",
                  search.passed.size ? (const char *)search.passed.data : "nothing");
    if (ok) {
        MovieSource inner = *outer;
        inner.file = bytes_span(&search.found.data);
        if (search.found.path.size) inner.name = (const char *)search.found.path.data;
        ok = read_file(movie, &inner, depth + 1, error);
    }
    unpacked_free(&search.found);
    bytes_free(&search.passed);
    return ok;
}

static bool read_as(Movie *movie, const MovieFormat *format, const MovieFile *file, Error *error) {
    movie->format = format->name;
    if (!format->read(movie, file, error)) return false;
    return !(movie->battery.failed || movie->subtitles.failed) || error_no_memory(error);
}

static bool read_opened(Movie *movie, const MovieSource *source, const MovieFile *file, unsigned depth, Error *error) {
    const MovieFormat *format = recognise(file);
    if (!format && file->is_archive) return read_wrapped(movie, source, depth, error);
    const MovieFormat *asked = source->format ? movie_format_find(source->format) : NULL;
    if (asked && file->is_archive && asked->read != format->read)
        return FAIL(error, ERROR_REFUSED, "unknown_movie_format", "The movie's format is %s, not %s.", format->name,
                    asked->name);
    if (asked) return read_as(movie, asked, file, error);
    if (format != &R08_FORMAT) return format ? read_as(movie, format, file, error) : refuse_unknown(file, error);

    /* Any bytes at all are an R08, so everything that speaks against it counts. */
    const MovieFormat *named = format_of_name(file->name);
    const char *other = identify_other(file->bytes);
    if ((named && named != format) || (other && (!named || strcmp(other, "text") != 0)))
        return refuse_unknown(file, error);
    if (!named)
        movie_warn(&movie->warnings, "format_guessed",
                   "Nothing marks an R08 but its name. This file was taken for one by its look.");
    return read_as(movie, format, file, error);
}

static bool read_file(Movie *movie, const MovieSource *source, unsigned depth, Error *error) {
    if (!source->file.size) return FAIL(error, ERROR_REFUSED, "empty_movie", "The movie's file is empty.");
    MovieFile file;
    bool ok = movie_file_open(&file, source->file, source->name, source->limit, error) &&
              read_opened(movie, source, &file, depth, error);
    movie_file_close(&file);
    return ok;
}

bool movie_read(Movie *movie, const MovieSource *source, Error *error) {
    if (source->format && !movie_format_find(source->format))
        return FAIL(error, ERROR_INVALID, "invalid_value", "There is no movie format called %s.", source->format);
    MovieSource bounded = *source;
    if (!bounded.limit) bounded.limit = MOVIE_EXPANSION_LIMIT;
    *movie = (Movie){.rerecords = -1, .start = {.region = REGION_MULTI}};
    movie->reading = source->reading ? source->reading : READING_LATEST;
    if (!read_file(movie, &bounded, 0, error)) {
        movie_free(movie);
        return false;
    }
    if (movie->is_from_0_1_0 && source->reading <= READING_0_1_0) origin_use_old_profile(movie);
    return true;
}

bool movie_write(const Movie *movie, const char *format, const Rom *rom, Bytes *out, Error *error) {
    const MovieFormat *writer = movie_format_find(format);
    if (!writer || !writer->write)
        return FAIL(error, ERROR_INVALID, "invalid_value", "Movies are written as fm2, bk2, mmo or r08, not as %s.",
                    format);
    if (movie->rows.runs.failed || movie->state.failed || movie->subtitles.failed) return error_no_memory(error);
    return writer->write(movie, rom, out, error) && (!out->failed || error_no_memory(error));
}
