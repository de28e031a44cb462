/* The subtitles that authors put in their movies. */
#pragma once

#include "core/formats/movie/movie.h"

enum { MAX_SUBTITLES = 10000 };

typedef struct {
    uint32_t frame, length;
    char text[MOVIE_TEXT_SIZE]; /* UTF-8 */
} Subtitle;

typedef enum {
    SUBTITLES_FCEUX,   /* subtitle FRAME TEXT */
    SUBTITLES_BIZHAWK, /* subtitle FRAME X Y LENGTH COLOUR TEXT */
} SubtitleStyle;

/* Adds the subtitle lines that are among the text's, up to MAX_SUBTITLES. */
void subtitles_read(Movie *movie, Span text, SubtitleStyle style);
void subtitles_write(const Movie *movie, SubtitleStyle style, Bytes *out);

/* Appends them as a SubRip (.srt) file, at that many frames a second. */
void subtitles_write_srt(const Movie *movie, double rate, Bytes *out);

static inline size_t subtitles_count(const Movie *movie) {
    return movie->subtitles.size / sizeof(Subtitle);
}

static inline const Subtitle *subtitle_at(const Movie *movie, size_t index) {
    return (const Subtitle *)(const void *)movie->subtitles.data + index;
}
