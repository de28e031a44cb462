#include "core/formats/movie/input_log.h"

#include <nettle/sha1.h>

enum { MORE = 0x80, DIGIT = 0x7F };

static void put_number(Bytes *bytes, uint64_t value) {
    for (; value > DIGIT; value >>= 7) bytes_append_le(bytes, (value & DIGIT) | MORE, 1);
    bytes_append_le(bytes, value, 1);
}

static uint64_t get_number(const uint8_t *data, size_t *offset) {
    uint64_t value = 0;
    for (unsigned shift = 0;; shift += 7) {
        uint8_t byte = data[(*offset)++];
        value |= (uint64_t)(byte & DIGIT) << shift;
        if (!(byte & MORE)) return value;
    }
}

bool input_log_repeat(InputLog *log, Input input, uint64_t frames) {
    if (frames > MOVIE_MAX_FRAMES - log->frames) return false;
    if (input != log->last && log->held) {
        put_number(&log->runs, log->last);
        put_number(&log->runs, log->held);
        log->held = 0;
    }
    log->last = input;
    log->held += frames;
    log->frames += frames;
    return true;
}

bool input_log_append(InputLog *log, Input input) {
    return input_log_repeat(log, input, 1);
}

void input_log_copy(InputLog *to, const InputLog *from) {
    input_log_free(to);
    *to = *from;
    to->runs = (Bytes){.failed = from->runs.failed};
    if (from->runs.size) bytes_append(&to->runs, from->runs.data, from->runs.size);
}

void input_log_free(InputLog *log) {
    bytes_free(&log->runs);
    *log = (InputLog){0};
}

Input input_log_used(const InputLog *log) {
    InputCursor cursor = input_cursor(log);
    Input used = 0;
    for (uint32_t i = 0; i < log->frames; i++) used |= input_buttons(input_next(&cursor));
    return used;
}

void input_log_sha1(const InputLog *log, uint8_t digest[20]) {
    struct sha1_ctx sha1;
    sha1_init(&sha1);
    InputCursor cursor = input_cursor(log);
    for (uint32_t i = 0; i < log->frames; i++) {
        uint8_t bytes[8];
        write_le(bytes, input_next(&cursor), sizeof bytes);
        sha1_update(&sha1, sizeof bytes, bytes);
    }
    sha1_digest(&sha1, SHA1_DIGEST_SIZE, digest);
}

InputCursor input_cursor(const InputLog *log) {
    return (InputCursor){.log = log};
}

Input input_next(InputCursor *cursor) {
    const InputLog *log = cursor->log;
    if (!cursor->left && cursor->offset < log->runs.size) {
        cursor->input = get_number(log->runs.data, &cursor->offset);
        cursor->left = get_number(log->runs.data, &cursor->offset);
    } else if (!cursor->left && cursor->offset == log->runs.size) {
        cursor->offset++;
        cursor->input = log->last;
        cursor->left = log->held;
    }
    if (!cursor->left) return 0;
    cursor->left--;
    return cursor->input;
}
