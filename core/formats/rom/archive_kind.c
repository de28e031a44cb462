#include "core/formats/rom/archive_kind.h"

#include <string.h>
#include <strings.h>

#include "core/formats/rom/archive.h"
#include "core/formats/rom/container.h"

bool is_gzip(Span file) {
    return span_has_prefix(file, "\x1F\x8B\x08");
}

bool is_7z(Span file) {
    return span_has_prefix(file, "7z\xBC\xAF\x27\x1C");
}

bool is_rar(Span file) {
    return span_has_prefix(file, "Rar!\x1A\x07");
}

bool is_tar(Span file) {
    return file.size >= TAR_BLOCK && !has_rom_signature(file) && memcmp(file.data + 257, "ustar", 5) == 0;
}

bool is_archive(Span file) {
    bool zip = span_has_prefix(file, "PK\x03\x04") || span_has_prefix(file, "PK\x05\x06");
    return zip || is_tar(file) || is_7z(file) || is_rar(file) || is_gzip(file);
}

bool has_archive_ending(const char *path) {
    static const char *const ENDINGS[] = {".zip", ".7z", ".rar", ".tar", ".tgz", ".gz"};
    for (size_t i = 0; i < COUNT_OF(ENDINGS); i++) {
        if (path_has_ending(path, ENDINGS[i])) return true;
    }
    return false;
}

const char *path_last_component(const char *path) {
    const char *last = path;
    for (; *path; path++) {
        if (*path == '/' || *path == '\\') last = path + 1;
    }
    return last;
}

bool path_has_ending(const char *path, const char *ending) {
    size_t length = strlen(path), size = strlen(ending);
    return length >= size && strcasecmp(path + length - size, ending) == 0;
}
