#include "core/formats/state/fceu/chunks.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "core/formats/state/fceu/import.h"
#include "core/formats/state/inflate.h"
#include "core/formats/state/record.h"

enum { WORD = 4, SIZE_AT = 4, VERSION_AT = 8, PACKED_SIZE_AT = 12, HEADER_SIZE = 16 };
enum { SECTION_HEAD = 1 + WORD, CHUNK_HEAD = CHUNK_NAME_SIZE + WORD };
enum { FIRST_FCEUX_VERSION = 20000 };

static Span skip(Span span, size_t size) {
    return (Span){span.data + size, span.size - size};
}

bool fceu_recognise(Span file) {
    return span_has_prefix(file, "FCS");
}

static bool read_section(Chunks *chunks, Section section, Span rest, Error *error) {
    while (rest.size) {
        if (rest.size < CHUNK_HEAD) return DAMAGED(error, "section %u ends inside a chunk's head.", section);
        if (chunks->count == MOST_CHUNKS) return DAMAGED(error, "it has more than %d chunks.", MOST_CHUNKS);
        Chunk *chunk = &chunks->list[chunks->count++];
        *chunk = (Chunk){.section = section};
        for (size_t i = 0; i < CHUNK_NAME_SIZE && rest.data[i]; i++) {
            if (rest.data[i] < ' ' || rest.data[i] > '~') return DAMAGED(error, "a chunk's name is not text.");
            chunk->name[i] = (char)rest.data[i];
        }
        size_t size = read_le(rest.data + CHUNK_NAME_SIZE, WORD);
        rest = skip(rest, CHUNK_HEAD);
        if (size > rest.size) return DAMAGED(error, "it ends inside the chunk %s.", chunk->name);
        chunk->bytes = (Span){rest.data, size};
        rest = skip(rest, size);
    }
    return true;
}

static bool read_sections(Chunks *chunks, Span rest, Error *error) {
    while (rest.size) {
        if (rest.size < SECTION_HEAD) return DAMAGED(error, "it ends inside a section's head.");
        Section section = rest.data[0];
        size_t size = read_le(rest.data + 1, WORD);
        rest = skip(rest, SECTION_HEAD);
        if (size > rest.size) return DAMAGED(error, "it ends inside section %u.", section);
        Span body = {rest.data, size};
        rest = skip(rest, size);
        if (section == SECTION_PICTURE) {
            chunks->picture = body;
        } else if (section != SECTION_MOVIE && !read_section(chunks, section, body, error)) {
            return false;
        }
    }
    return true;
}

bool chunks_read(Chunks *chunks, Span file, Error *error) {
    bool fcsx = span_has_prefix(file, "FCSX");
    if (!fcsx && !span_has_prefix(file, "FCS\xFF"))
        return FAIL(error, ERROR_REFUSED, "foreign_state",
                    "This state is from an old FCE Ultra. famid loads those of stable-retro and FCEUX.");
    if (file.size < HEADER_SIZE) return DAMAGED(error, "it ends after %zu bytes.", file.size);
    chunks->fceux = fcsx || read_le(file.data + VERSION_AT, WORD) >= FIRST_FCEUX_VERSION;
    Span body = skip(file, HEADER_SIZE);
    if (fcsx && read_le(file.data + PACKED_SIZE_AT, WORD) != UINT32_MAX) {
        if (!state_inflate(body, PACKED_ZLIB, &chunks->inflated, error)) return false;
        body = bytes_span(&chunks->inflated);
    }
    size_t size = read_le(file.data + SIZE_AT, WORD);
    if (size > body.size) return DAMAGED(error, "it has %zu of its %zu bytes.", body.size, size);
    return read_sections(chunks, (Span){body.data, size}, error);
}

void chunks_free(Chunks *chunks) {
    bytes_free(&chunks->inflated);
}

static bool is_named(const Chunks *chunks, const Chunk *chunk, const char *name) {
    return chunk->section == chunks->section && strcmp(chunk->name, name) == 0;
}

bool chunk_present(const Chunks *chunks, const char *name) {
    for (size_t i = 0; i < chunks->count; i++)
        if (is_named(chunks, &chunks->list[i], name)) return true;
    return false;
}

/* Some boards write a chunk twice, and the last one counts. */
Span chunk_optional(Chunks *chunks, const char *name) {
    Span found = {0};
    for (Chunk *chunk = chunks->list; chunk < chunks->list + chunks->count; chunk++) {
        if (!is_named(chunks, chunk, name)) continue;
        chunk->taken = true;
        found = chunk->bytes;
    }
    return found;
}

const uint8_t *chunk_bytes(Chunks *chunks, const char *name, size_t size) {
    static const uint8_t ZEROS[KIB(2)];
    Span found = chunk_optional(chunks, name);
    if (found.size == size) return found.data;
    if (found.data) {
        chunk_refuse(chunks, name, "it has %zu bytes, and should have %zu.", found.size, size);
    } else if (chunks->section == SECTION_CARTRIDGE) {
        chunk_refuse(chunks, name, "it is missing. The state may be of a game with another mapper.");
    } else {
        chunk_refuse(chunks, name, "it is missing.");
    }
    return ZEROS;
}

uint64_t chunk_number(Chunks *chunks, const char *name, unsigned size) {
    return read_le(chunk_bytes(chunks, name, size), size);
}

uint64_t chunk_number_or(Chunks *chunks, const char *name, unsigned size, uint64_t absent) {
    return chunk_present(chunks, name) ? chunk_number(chunks, name, size) : absent;
}

void chunks_drop(Chunks *chunks, const char *names) {
    while (*names) {
        char name[CHUNK_NAME_SIZE + 1] = "";
        size_t length = strcspn(names, " ");
        memcpy(name, names, length);
        chunk_optional(chunks, name);
        names += length + (names[length] == ' ');
    }
}

void chunks_drop_section(Chunks *chunks, Section section) {
    for (size_t i = 0; i < chunks->count; i++) chunks->list[i].taken |= chunks->list[i].section == section;
}

void chunk_refuse(Chunks *chunks, const char *name, const char *format, ...) {
    if (chunks->fault.kind != ERROR_NONE) return;
    char reason[sizeof chunks->fault.detail / 2];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(reason, sizeof reason, format, arguments);
    va_end(arguments);
    error_format(&chunks->fault, ERROR_REFUSED, "foreign_state", "The chunk %s of this %s state cannot be imported: %s",
                 name, chunks->fceux ? "FCEUX" : "stable-retro", reason);
}

bool chunks_finish(Chunks *chunks, Error *error) {
    for (const Chunk *chunk = chunks->list; chunk < chunks->list + chunks->count; chunk++) {
        if (chunk->taken) continue;
        if (chunk->section == SECTION_CARTRIDGE) {
            chunk_refuse(chunks, chunk->name, "this ROM's mapper has no such part. The state may be of another game.");
        } else {
            chunk_refuse(chunks, chunk->name, "famid knows no chunk of that name in section %u.", chunk->section);
        }
    }
    if (chunks->fault.kind != ERROR_NONE && error) *error = chunks->fault;
    return chunks->fault.kind == ERROR_NONE;
}
