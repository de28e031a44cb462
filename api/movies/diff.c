/* The difference between two movies. */
#include <string.h>

#include "api/json/input_object.h"
#include "api/movies/describe.h"

enum { MAX_RANGES = 1000 };

static bool bytes_equal(const Bytes *a, const Bytes *b) {
    return a->size == b->size && (!a->size || memcmp(a->data, b->data, a->size) == 0);
}

static void fill_ram(const Movie *movie, uint8_t *ram) {
    profile_fill_ram(&movie->start.profile, ram);
    if (movie->start.profile.ram_init == RAM_PATTERN) memcpy(ram, movie->ram, RAM_SIZE);
}

static bool same_ram(const Movie *a, const Movie *b) {
    uint8_t first[RAM_SIZE], second[RAM_SIZE];
    fill_ram(a, first);
    fill_ram(b, second);
    return memcmp(first, second, RAM_SIZE) == 0;
}

/* Returns whether there is none. */
static bool write_settings(Json *json, const Movie *a, const Movie *b) {
    const ConsoleOptions *x = &a->start, *y = &b->start;
    bool same_recorder = strcmp(profile_name(&x->profile), profile_name(&y->profile)) == 0;
    const struct {
        const char *name;
        bool same;
    } settings[] = {
        {"rom_checksum", strlen(a->checksum) != strlen(b->checksum) || strcmp(a->checksum, b->checksum) == 0},
        {"profile", same_recorder && (!same_ram(a, b) || profile_equal(&x->profile, &y->profile))},
        {"region", x->region == y->region},
        {"ram_init", same_ram(a, b)},
        {"devices", memcmp(&x->devices, &y->devices, sizeof x->devices) == 0 && x->four_score == y->four_score},
        {"dip_switches", x->dip_switches == y->dip_switches},
        {"start", bytes_equal(&a->state, &b->state) && bytes_equal(&a->battery, &b->battery)},
        {"row_timing", a->timing == b->timing},
    };
    bool same = true;
    json_array(json, "settings");
    for (size_t i = 0; i < COUNT_OF(settings); i++) {
        if (!settings[i].same) json_text(json, NULL, settings[i].name);
        same &= settings[i].same;
    }
    json_end(json);
    return same;
}

/* Rows from `from` to `to`, counted from 1, in which each movie holds one input. */
typedef struct {
    uint32_t from, to;
    Input first, second;
} Range;

static void write_range(Json *json, const Range *range) {
    json_object(json, NULL);
    json_uint(json, "from", range->from);
    json_uint(json, "to", range->to);
    input_write(json, "first", range->first);
    input_write(json, "second", range->second);
    json_end(json);
}

/* The shorter movie counts as pressing nothing after its end. Returns the number of rows that differ. */
static uint32_t write_rows(Json *json, const InputLog *a, const InputLog *b) {
    InputCursor x = input_cursor(a), y = input_cursor(b);
    uint32_t rows = a->frames > b->frames ? a->frames : b->frames, differing = 0, first = 0, ranges = 0;
    Range range = {0};
    json_array(json, "ranges");
    for (uint32_t row = 1; row <= rows + 1; row++) {
        Range now = {row, row, input_next(&x), input_next(&y)};
        bool differs = now.first != now.second;
        if (differs && !differing++) first = row;
        if (now.first == range.first && now.second == range.second) {
            range.to = row;
            continue;
        }
        if (range.first != range.second && ranges++ < MAX_RANGES) write_range(json, &range);
        range = now;
    }
    json_end(json);
    json_bool(json, "ranges_truncated", ranges > MAX_RANGES);
    json_uint(json, "differing_rows", differing);
    if (first) {
        json_uint(json, "first_difference", first);
    } else {
        json_null(json, "first_difference");
    }
    return differing;
}

/* An improvement often saves frames early on, and then goes on as the old movie did. */
static uint32_t common_ending(const InputLog *longer, const InputLog *shorter) {
    InputCursor x = input_cursor(longer), y = input_cursor(shorter);
    for (uint32_t row = shorter->frames; row < longer->frames; row++) input_next(&x);
    uint32_t common = 0;
    for (uint32_t row = 0; row < shorter->frames; row++) common = input_next(&x) == input_next(&y) ? common + 1 : 0;
    return common;
}

void movie_describe_difference(Json *json, NamedMovie first, NamedMovie second) {
    const InputLog *a = &first.movie->rows, *b = &second.movie->rows;
    json_object(json, "first");
    movie_describe(json, first);
    json_end(json);
    json_object(json, "second");
    movie_describe(json, second);
    json_end(json);
    bool same_settings = write_settings(json, first.movie, second.movie);
    bool same_input = !write_rows(json, a, b) && a->frames == b->frames;
    json_int(json, "row_change", (int64_t)b->frames - a->frames);
    json_uint(json, "common_ending", a->frames > b->frames ? common_ending(a, b) : common_ending(b, a));
    json_bool(json, "same_input", same_input);
    json_bool(json, "same", same_input && same_settings);
}
