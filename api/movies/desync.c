#include "api/movies/desync.h"

#include <string.h>

#include "api/service/embedded.h"
#include "core/formats/movie/file.h"
#include "core/formats/movie/lines.h"

extern const EmbeddedFile RAM_DUMP_SCRIPTS[];

bool param_ignore(const Param *param, const ParamValue *value, Error *error) {
    DesyncSearch *search = param->out;
    const char *text = NULL;
    if (!param_read(&(Param){PARAM_TEXT("", &text)}, value, error)) return false;
    for (Span rest = span_of(text); rest.size;) {
        Span last = span_split(&rest, ','), first = span_split(&last, '-');
        uint64_t from = 0, to = 0;
        if (!span_number(span_trim(first), &from) || !span_number(span_trim(last.size ? last : first), &to) ||
            from > to || to >= RAM_SIZE)
            return param_expected(value, error, "addresses or ranges below 0x800, such as 0x10,0x200-0x2ff");
        memset(search->ignored + from, true, to - from + 1);
    }
    return true;
}

static bool keep_only_file(void *context, Unpacked *file, Error *error) {
    Bytes *kept = context;
    if (kept->data) return FAIL(error, ERROR_REFUSED, "malformed_dump", "The archive holds more than one file.");
    *kept = file->data;
    file->data = (Bytes){0};
    return true;
}

bool desync_open_dump(DesyncSearch *search, Span file, size_t limit, Scope *scope, Error *error) {
    Bytes *unpacked = scope_bytes(scope, error), *decoded = scope_bytes(scope, error);
    if (!unpacked || !decoded) return false;
    if (is_archive(file)) {
        if (!archive_each(file, &(ArchiveVisitor){NULL, keep_only_file, unpacked}, limit, error)) return false;
        file = bytes_span(unpacked);
    }
    search->dump = movie_decode_text(file, decoded);
    return !decoded->failed || error_no_memory(error);
}

void desync_describe_ram(Json *json, const char *key, const RamDifference *ram, const char *expected,
                         const char *actual) {
    json_array(json, key);
    for (const ByteDifference *byte = ram->bytes; byte < ram->bytes + ram->count; byte++) {
        json_object(json, NULL);
        json_uint(json, "address", byte->address);
        json_uint(json, expected, byte->expected);
        json_uint(json, actual, byte->actual);
        json_end(json);
    }
    json_end(json);
}

static void write_departure(Json *json, const char *key, const Departure *departure) {
    if (!departure->ram.count) {
        json_null(json, key);
        return;
    }
    json_object(json, key);
    json_uint(json, "frame", departure->frame);
    desync_describe_ram(json, "addresses", &departure->ram, "dump", "famid");
    json_end(json);
}

void desync_describe(Json *json, const Desync *desync) {
    json_uint(json, "frames_compared", desync->frames_compared);
    json_uint(json, "frames_differing", desync->frames_differing);
    json_uint(json, "last_frame", desync->last_compared);
    write_departure(json, "first_difference", &desync->first);
    write_departure(json, "lasting_difference", &desync->lasting);
}

bool desync_script(const char *emulator, Span *script, Error *error) {
    for (const EmbeddedFile *file = RAM_DUMP_SCRIPTS; file->name; file++) {
        Span name = span_of(file->name);
        if (!span_is(span_split(&name, '.'), emulator)) continue;
        *script = embedded_span(file);
        return true;
    }
    return FAIL(error, ERROR_NOT_FOUND, "not_found",
                "There are scripts for fceux, bizhawk and mesen, not for \"%.64s\".", emulator);
}
