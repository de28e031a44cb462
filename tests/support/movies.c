#include "tests/support/movies.h"

#include "core/formats/movie/zip.h"

#include <string.h>

Span text_span(const char *text) {
    return (Span){(const uint8_t *)text, strlen(text)};
}

Bytes zip_of(const char *name, ...) {
    ZipMember members[4] = {0};
    size_t count = 0;
    va_list args;
    va_start(args, name);
    for (; name && count < COUNT_OF(members); name = va_arg(args, const char *), count++) {
        Span content = va_arg(args, Span);
        members[count].name = name;
        bytes_append(&members[count].content, content.data, content.size);
    }
    va_end(args);
    Bytes zip = {0};
    assert_true(zip_write(members, count, &zip, NULL));
    while (count) bytes_free(&members[--count].content);
    return zip;
}

Movie must_read(Span file, const char *name) {
    Movie movie = {0};
    Error error;
    if (!movie_read(&movie, &(MovieSource){.file = file, .name = name}, &error))
        fail_msg("%s: %s", name ? name : "movie", error.detail);
    return movie;
}

void assert_movie_rows(const Movie *movie, const Input *rows, size_t count) {
    assert_int_equal(movie->rows.frames, count);
    InputCursor cursor = input_cursor(&movie->rows);
    for (size_t i = 0; i < count; i++) assert_int_equal(input_next(&cursor), rows[i]);
}

void assert_refused(Span file, const char *name, const char *code, const char *words) {
    Movie movie;
    Error error = {0};
    if (movie_read(&movie, &(MovieSource){.file = file, .name = name}, &error))
        fail_msg("a movie that should be refused as %s was read", code);
    assert_string_equal(error.code, code);
    if (!strstr(error.detail, words)) fail_msg("\"%s\" is not in: %s", words, error.detail);
}
