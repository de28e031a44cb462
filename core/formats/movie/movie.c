#include "core/formats/movie/format.h"

#include "core/formats/rom/text.h"
#include "core/formats/state/legacy.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void movie_free(Movie *movie) {
    input_log_free(&movie->rows);
    bytes_free(&movie->state);
    bytes_free(&movie->battery);
    bytes_free(&movie->subtitles);
}

void movie_set_profile(Movie *movie, const char *name) {
    Profile *profile = &movie->start.profile, before = *profile;
    if (movie->reading != READING_0_1_0 || !legacy_profile(name, profile)) *profile = *profile_find(name);
    if (!movie->states_ram) return;
    profile->ram_init = before.ram_init;
    profile->ram_seed = before.ram_seed;
    profile->ram_pattern_size = before.ram_pattern_size;
    memcpy(profile->ram_pattern, before.ram_pattern, sizeof profile->ram_pattern);
}

void movie_warn(MovieWarnings *warnings, const char *code, const char *format, ...) {
    for (size_t i = 0; i < warnings->count; i++)
        if (strcmp(warnings->items[i].code, code) == 0) return;
    if (warnings->count == MOVIE_MAX_WARNINGS) return;
    warnings->items[warnings->count].code = code;
    warnings->items[warnings->count].feature = NULL;
    va_list args;
    va_start(args, format);
    vsnprintf(warnings->items[warnings->count++].detail, sizeof warnings->items->detail, format, args);
    va_end(args);
}

void movie_place_warning(MovieWarnings *warnings, const char *code, uint64_t frame, const char *feature) {
    for (size_t i = 0; i < warnings->count; i++) {
        if (strcmp(warnings->items[i].code, code) != 0 || warnings->items[i].feature) continue;
        warnings->items[i].frame = frame;
        warnings->items[i].feature = feature;
    }
}

void movie_ignore_text(Movie *movie, const Lines *lines, Span text) {
    movie_warn(&movie->warnings, "ignored_text",
               "Line %zu has \"%s\" among the rows. It is not input, so it and any more like it are ignored.",
               lines->number, quote(text).text);
}

void movie_ignore_device(Movie *movie, const char *key, Span value) {
    movie_warn(&movie->warnings, "ignored_device",
               "The movie sets %s to %s, and has no input for such a device. It is played with that port empty.", key,
               quote(value).text);
}

void movie_warn_old_recorder(Movie *movie, const char *recorder) {
    movie_warn(&movie->warnings, "unknown_recorder",
               "famid has no profile for %s, and plays the movie under %s. Its timing may differ.", recorder,
               profile_name(&movie->start.profile));
}

void movie_set_battery(Movie *movie, Span save) {
    bytes_append(&movie->battery, save.data, save.size);
    movie_warn(&movie->warnings, "starts_from_saveram",
               "The movie starts with a saved game that it carries, and not from a clean power-on.");
}

double movie_frame_rate(Region region) {
    return region == REGION_NTSC ? 60.0988138974405 : 50.00697796826829;
}

void movie_set_text(char field[MOVIE_TEXT_SIZE], Span text) {
    Bytes legible = {0};
    append_legible(&legible, (Span){text.data, text.size < 2 * MOVIE_TEXT_SIZE ? text.size : 2 * MOVIE_TEXT_SIZE});
    size_t size = legible.size < MOVIE_TEXT_SIZE ? legible.size : MOVIE_TEXT_SIZE - 1;
    while (size && (legible.data[size] & 0xC0) == 0x80) size--; /* not in the middle of a character */
    if (size) memcpy(field, legible.data, size);
    field[size] = 0;
    for (char *end = field; (end = strpbrk(end, "\r\n"));) *end = ' '; /* it is written back as one line */
    bytes_free(&legible);
}

void movie_set_rerecords(Movie *movie, Span number) {
    uint64_t count;
    if (span_number(number, &count) && count <= INT64_MAX) movie->rerecords = (int64_t)count;
}

void movie_set_checksum(Movie *movie, Span text) {
    if (!text.size) return;
    Bytes digest = {0};
    if (span_bytes(text, &digest) && (digest.size == 4 || digest.size == 16 || digest.size == 20)) {
        hex_encode(movie->checksum, digest.data, digest.size);
        if (!movie->checksum[strspn(movie->checksum, "0")]) *movie->checksum = 0; /* FCEUX's way to state none */
    } else {
        movie_warn(&movie->warnings, "bad_checksum",
                   "The movie's ROM checksum, \"%s\", is not an MD5, a SHA-1 or a CRC-32.", quote(text).text);
    }
    bytes_free(&digest);
}

bool movie_set_ram_pattern(Movie *movie, Span pattern, Error *error) {
    Profile *profile = &movie->start.profile;
    if (!pattern.size) return FAIL(error, ERROR_REFUSED, "unsupported_setting", "The movie's RAM pattern is empty.");
    profile->ram_pattern_size = pattern.size < sizeof profile->ram_pattern ? pattern.size : sizeof profile->ram_pattern;
    memcpy(profile->ram_pattern, pattern.data, profile->ram_pattern_size);
    for (size_t at = 0; at < RAM_SIZE; at++) movie->ram[at] = pattern.data[at % pattern.size];
    profile->ram_init = RAM_PATTERN;
    movie->states_ram = true;
    return true;
}

/* An FM2's last field can hold any bits, and not only those that input_put would give. */
static bool fits_devices(const Movie *movie, Input input) {
    for (unsigned nth = 0; nth < MAX_ACCESSORIES; nth++) {
        AccessoryInput zapper = input_get(input, ACCESSORY_ZAPPER, nth);
        if (zapper_pack(zapper_unpack(zapper)) != zapper) return false;
    }
    Input packed = 0;
    return input_merge(&packed, input) && packed == input &&
           devices_check_inputs(&movie->start.devices, &input, 1, NULL);
}

bool movie_add_rows(Movie *movie, Input input, uint64_t count, Error *error) {
    if (input & INPUT_ACCESSORIES && !fits_devices(movie, input))
        return FAIL(error, ERROR_REFUSED, "malformed_row", "Row %u has input for a device that is not plugged in.",
                    movie->rows.frames);
    if (!input_log_repeat(&movie->rows, input, count))
        return FAIL(error, ERROR_TOO_LARGE, "movie_too_long", "The movie has more than %d rows.", MOVIE_MAX_FRAMES);
    return !movie->rows.runs.failed || error_no_memory(error);
}
