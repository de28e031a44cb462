#include "core/formats/state/kept.h"

#include <string.h>

enum { WORD = sizeof(uint64_t) };

void kept_put(Bytes *out, const char *name, Span value) {
    uint8_t *room = record_begin(out, "", name, 1, value.size);
    if (room && value.size) memcpy(room, value.data, value.size);
}

void kept_put_text(Bytes *out, const char *name, const char *text) {
    kept_put(out, name, (Span){(const uint8_t *)text, strlen(text)});
}

void kept_put_numbers(Bytes *out, const char *name, const void *numbers, size_t size) {
    record_write_fields(out, "", (Field[]){{.key = name, .width = WORD, .count = size / WORD}, {0}}, numbers);
}

void kept_put_number(Bytes *out, const char *name, uint64_t value) {
    kept_put_numbers(out, name, &value, sizeof value);
}

Span kept_get(Span values, const char *name) {
    for (Record record; values.size && record_read(&values, &record, NULL);)
        if (strcmp(record.name, name) == 0) return (Span){record.data, record.width * record.count};
    return (Span){0};
}

void kept_numbers(Span values, const char *name, void *numbers, size_t size) {
    Span value = kept_get(values, name);
    for (size_t at = 0; at + WORD <= size && at + WORD <= value.size; at += WORD)
        memcpy((uint8_t *)numbers + at, &(uint64_t){read_le(value.data + at, WORD)}, WORD);
}

uint64_t kept_number(Span values, const char *name) {
    uint64_t number = 0;
    kept_numbers(values, name, &number, sizeof number);
    return number;
}

void kept_text(Span values, const char *name, char *text, size_t size) {
    Span value = kept_get(values, name);
    size_t length = value.size < size ? value.size : size - 1;
    if (value.data) memcpy(text, value.data, length);
    text[length] = 0;
}
