#include "core/formats/movie/subtitles.h"

#include <inttypes.h>
#include <stdlib.h>

#include "core/formats/movie/format.h"

/* FCEUX shows each one for this many frames, or until the next. */
enum { FCEUX_LENGTH = 300 };

static Span take_word(Span *line) {
    Span word = span_split(line, ' ');
    *line = span_trim(*line);
    return word;
}

static bool take_frames(Span *line, uint32_t *frames) {
    uint64_t number = 0;
    bool ok = span_number(take_word(line), &number) && number <= MOVIE_MAX_FRAMES;
    *frames = number;
    return ok;
}

static bool parse(Span line, SubtitleStyle style, Subtitle *subtitle) {
    *subtitle = (Subtitle){.length = FCEUX_LENGTH};
    if (!span_is(take_word(&line), "subtitle") || !take_frames(&line, &subtitle->frame)) return false;
    if (style == SUBTITLES_BIZHAWK) {
        take_word(&line); /* x */
        take_word(&line); /* y */
        if (!take_frames(&line, &subtitle->length)) return false;
        take_word(&line); /* the colour */
    }
    movie_set_text(subtitle->text, line);
    return true;
}

static int by_frame(const void *a, const void *b) {
    const Subtitle *first = a, *second = b;
    return (first->frame > second->frame) - (first->frame < second->frame);
}

void subtitles_read(Movie *movie, Span text, SubtitleStyle style) {
    Lines lines = {.rest = text};
    Subtitle subtitle;
    for (Span line; lines_next(&lines, &line);) {
        if (!span_starts(line, "subtitle") || !parse(line, style, &subtitle)) continue;
        if (subtitles_count(movie) == MAX_SUBTITLES) {
            movie_warn(&movie->warnings, "ignored_text", "The subtitles after the first %d are ignored.",
                       MAX_SUBTITLES);
            break;
        }
        bytes_append(&movie->subtitles, &subtitle, sizeof subtitle);
    }
    size_t count = subtitles_count(movie);
    if (style != SUBTITLES_FCEUX || !count) return;
    Subtitle *all = (void *)movie->subtitles.data;
    qsort(all, count, sizeof *all, by_frame);
    for (size_t i = 0; i + 1 < count; i++)
        if (all[i + 1].frame - all[i].frame < all[i].length) all[i].length = all[i + 1].frame - all[i].frame;
}

void subtitles_write(const Movie *movie, SubtitleStyle style, Bytes *out) {
    for (size_t i = 0; i < subtitles_count(movie); i++) {
        const Subtitle *subtitle = subtitle_at(movie, i);
        bytes_printf(out, "subtitle %" PRIu32 " ", subtitle->frame);
        if (style == SUBTITLES_BIZHAWK) bytes_printf(out, "0 0 %" PRIu32 " FFFFFFFF ", subtitle->length);
        bytes_printf(out, "%s\n", subtitle->text);
    }
}

static void write_srt_time(uint32_t frame, double rate, Bytes *out) {
    unsigned ms = (unsigned)(frame * 1000.0 / rate);
    bytes_printf(out, "%02u:%02u:%02u,%03u", ms / 3600000, ms / 60000 % 60, ms / 1000 % 60, ms % 1000);
}

/* SubRip has no escapes. A word joiner, which is invisible, keeps players from taking text for a tag or a time. */
static void write_srt_text(const char *text, Bytes *out) {
    for (; *text; text++) {
        bytes_append(out, text, 1);
        if (*text == '<' || *text == '{' || *text == '\\' || (*text == '-' && text[1] == '>'))
            bytes_printf(out, "\xE2\x81\xA0");
    }
}

void subtitles_write_srt(const Movie *movie, double rate, Bytes *out) {
    size_t written = 0;
    for (size_t i = 0; i < subtitles_count(movie); i++) {
        const Subtitle *subtitle = subtitle_at(movie, i);
        if (!*subtitle->text || !subtitle->length) continue;
        bytes_printf(out, "%zu\n", ++written);
        write_srt_time(subtitle->frame, rate, out);
        bytes_printf(out, " --> ");
        write_srt_time(subtitle->frame + subtitle->length, rate, out);
        bytes_printf(out, "\n");
        write_srt_text(subtitle->text, out);
        bytes_printf(out, "\n\n");
    }
}
