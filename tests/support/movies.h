/* Making and reading movie files in tests. */
#pragma once

#include "core/formats/movie/movie.h"
#include "tests/support/support.h"

Span text_span(const char *text);

/* A zip of up to four members, given as a name and a Span each, then NULL. */
Bytes zip_of(const char *name, ...);

Movie must_read(Span file, const char *name);
void assert_movie_rows(const Movie *movie, const Input *rows, size_t count);

/* `words` must occur in the error's detail. */
void assert_refused(Span file, const char *name, const char *code, const char *words);
