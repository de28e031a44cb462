/* What a movie's file says, as members of a JSON object. None of this needs the ROM. */
#pragma once

#include "api/json/writer.h"
#include "core/formats/movie/movie.h"

typedef struct {
    const char *name; /* of the file; may be NULL */
    Span file;
    const Movie *movie;
} NamedMovie;

/* Its name, hashes, author and so on, which a verification shows too. */
void movie_describe_file(Json *json, NamedMovie named);

/* All that, and its length, start, devices, resets and warnings. */
void movie_describe(Json *json, NamedMovie named);

/* How two movies differ, in their start and row by row. */
void movie_describe_difference(Json *json, NamedMovie first, NamedMovie second);

/* `seconds` and `time`, as TASVideos gives a run's length. */
void movie_describe_time(Json *json, uint64_t frames, Region region);

/* Items of an array. */
void movie_describe_warnings(Json *json, const MovieWarnings *warnings);
