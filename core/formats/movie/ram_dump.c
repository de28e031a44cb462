#include "core/formats/movie/ram_dump.h"

#include <inttypes.h>
#include <string.h>

#include "core/formats/movie/input_log.h"

#define SIGNATURE "famid-ram-dump "
#define MALFORMED(error, ...) FAIL(error, ERROR_REFUSED, "malformed_dump", __VA_ARGS__)

enum { ADDRESS_DIGITS = 3 };

bool ram_dump_open(RamDump *dump, Span text, Error *error) {
    *dump = (RamDump){.lines = {.rest = text}};
    Span line = {0};
    if (!lines_next(&dump->lines, &line) || !span_starts(line, SIGNATURE))
        return MALFORMED(error, "The file is not a RAM dump from one of famid's Lua scripts, which begins with "
                                "\"" SIGNATURE "1\".");
    line = span_after(line, strlen(SIGNATURE));
    Span version = span_split(&line, ' ');
    return span_is(version, "1") || FAIL(error, ERROR_REFUSED, "unsupported_version",
                                         "The RAM dump's version is %s, and famid reads 1.", quote(version).text);
}

static bool read_hex(const uint8_t *digits, size_t count, unsigned *value) {
    *value = 0;
    for (size_t i = 0; i < count; i++) {
        if (digit_value(digits[i]) == NOT_A_DIGIT) return false;
        *value = *value << 4 | digit_value(digits[i]);
    }
    return true;
}

/* Adds the run's length to `total`. */
static bool read_run(Span run, uint8_t *ram, size_t *total) {
    Span digits = span_split(&run, ':');
    unsigned address, value;
    if (digits.size != ADDRESS_DIGITS || !read_hex(digits.data, ADDRESS_DIGITS, &address)) return false;
    if (!run.size || run.size % 2 || address + run.size / 2 > RAM_SIZE) return false;
    for (size_t i = 0; i < run.size / 2; i++) {
        if (!read_hex(run.data + 2 * i, 2, &value)) return false;
        ram[address + i] = value;
    }
    *total += run.size / 2;
    return true;
}

bool ram_dump_next(RamDump *dump, Error *error) {
    Span line = {0}, before = dump->lines.rest;
    dump->ended = !lines_next(&dump->lines, &line);
    if (!dump->ended && line.data + line.size == before.data + before.size) dump->ended = true;
    if (dump->ended) return true;

    size_t number = dump->lines.number, total = 0;
    uint64_t frame = 0;
    if (!span_number(span_split(&line, ' '), &frame) || frame > 2 * (uint64_t)MOVIE_MAX_FRAMES)
        return MALFORMED(error, "Line %zu of the RAM dump does not begin with a frame's number.", number);
    if (dump->started && frame <= dump->frame)
        return MALFORMED(error,
                         "Line %zu of the RAM dump goes back from frame %" PRIu64 " to frame %" PRIu64
                         ". Play the movie straight through while the script runs.",
                         number, dump->frame, frame);
    while (line.size) {
        Span run = span_split(&line, ' ');
        if (run.size && !read_run(run, dump->ram, &total))
            return MALFORMED(error, "Line %zu of the RAM dump has \"%s\" in place of ADDRESS:BYTES.", number,
                             quote(run).text);
    }
    if (!dump->started && total != RAM_SIZE)
        return MALFORMED(error, "The RAM dump's first frame has %zu bytes, and must have all %d.", total, RAM_SIZE);
    dump->started = true;
    dump->frame = frame;
    return true;
}
