#include "core/formats/movie/file.h"

#include <string.h>

#include "core/base/utf8.h"
#include "core/formats/movie/lines.h"

/* A tasproj's other members, its saved states above all, can be a thousand times the size of these. */
static const char *const MEMBERS[] = {
    "Header",       "Input Log", "SyncSettings", "Markers",   "LagLog",    "Subtitles", "MovieSaveRam", /* BizHawk */
    "GameSettings", "Input",     "MovieInfo",    "SaveState", "PatchData", "Battery",                   /* Mesen */
};
_Static_assert(COUNT_OF(MEMBERS) <= MOVIE_MAX_MEMBERS, "a file holds one member of each name");

typedef enum { NOT_UTF16, UTF16_LITTLE, UTF16_BIG } Utf16;

/* With no mark, UTF-16 shows as ASCII with a zero beside each character. */
static Utf16 unmarked_utf16(Span bytes) {
    enum { SAMPLE = 16 };
    if (bytes.size < SAMPLE || bytes.size % 2) return NOT_UTF16;
    unsigned low = bytes.data[0] == 0;
    for (size_t i = 0; i < SAMPLE; i += 2) {
        uint8_t c = bytes.data[i + low];
        if (bytes.data[i + !low] || c < '\t' || c > '~') return NOT_UTF16;
    }
    return low ? UTF16_BIG : UTF16_LITTLE;
}

Span movie_decode_text(Span bytes, Bytes *buffer) {
    while (span_starts(bytes, "\xEF\xBB\xBF")) bytes = span_after(bytes, 3);
    Utf16 marked = span_starts(bytes, "\xFF\xFE")   ? UTF16_LITTLE
                   : span_starts(bytes, "\xFE\xFF") ? UTF16_BIG
                                                    : NOT_UTF16;
    Utf16 order = marked ? marked : unmarked_utf16(bytes);
    if (!order) return bytes;
    bytes_append(buffer, "", 0);
    Span units = span_after(bytes, marked ? 2 : 0);
    if (units.size % 2 && !span_trim(span_after(units, units.size - 1)).size) units.size--; /* an added line end */
    if (!utf8_from_utf16(buffer, units, order == UTF16_BIG)) return bytes;
    return buffer->failed ? (Span){0} : bytes_span(buffer);
}

static Span stem_of(const char *path) {
    Span name = span_of(path_last_component(path));
    return span_split(&name, '.');
}

static const char *member_name(const char *path) {
    for (size_t i = 0; i < COUNT_OF(MEMBERS); i++)
        if (span_is(stem_of(path), MEMBERS[i])) return MEMBERS[i];
    return NULL;
}

static bool is_member(const char *path) {
    return member_name(path) != NULL;
}

static bool keep_member(void *context, Unpacked *member, Error *error) {
    MovieFile *file = context;
    const char *name = member_name((const char *)member->path.data);
    if (strcmp(name, "Subtitles") == 0 && movie_member(file, name).data) return true;
    /* Which of two input logs an emulator would play is anyone's guess, so a judge must not be shown either. */
    if (movie_member(file, name).data)
        return FAIL(error, ERROR_REFUSED, "damaged_movie", "The archive holds more than one file called %s.", name);
    bytes_append(&member->data, "", 0);
    if (member->data.failed) return error_no_memory(error);
    file->members[file->member_count++] = *member;
    *member = (Unpacked){0};
    return true;
}

bool movie_file_open(MovieFile *file, Span bytes, const char *name, size_t limit, Error *error) {
    *file = (MovieFile){.name = name ? name : "", .bytes = bytes, .is_archive = is_archive(bytes)};
    if (file->is_archive) return archive_each(bytes, &(ArchiveVisitor){is_member, keep_member, file}, limit, error);
    file->text = movie_decode_text(bytes, &file->decoded);
    return !file->decoded.failed || error_no_memory(error);
}

void movie_file_close(MovieFile *file) {
    bytes_free(&file->decoded);
    while (file->member_count) unpacked_free(&file->members[--file->member_count]);
}

static bool take_ending(Span *name, const char *extension) {
    size_t size = strlen(extension) + 1;
    if (name->size < size || name->data[name->size - size] != '.') return false;
    if (!span_is(span_after(*name, name->size - size + 1), extension)) return false;
    name->size -= size;
    return true;
}

bool movie_name_ends(const char *name, const char *extension) {
    Span rest = span_of(name);
    take_ending(&rest, "gz");
    return take_ending(&rest, extension);
}

Span movie_member(const MovieFile *file, const char *stem) {
    for (size_t i = 0; i < file->member_count; i++)
        if (span_is(stem_of((const char *)file->members[i].path.data), stem)) return bytes_span(&file->members[i].data);
    return (Span){0};
}

Span movie_member_text(const MovieFile *file, const char *stem, Bytes *buffer) {
    return movie_decode_text(movie_member(file, stem), buffer);
}
