/* Small movies for the readers' tests. */
#pragma once

#include "tests/support/movies.h"

#define FM2_HEAD "version 3\nemuVersion 22020\npalFlag 0\nport0 1\nport1 1\nport2 0\n"
#define NES_HEAD "Platform NES\r\nCore NesHawk\r\n"
#define PAD(n) "#P" #n " Up|P" #n " Down|P" #n " Left|P" #n " Right|P" #n " Start|P" #n " Select|P" #n " B|P" #n " A|"
#define ONE_PAD "[Input]\r\nLogKey:#Power|Reset|" PAD(1) "\r\n"
#define LITERAL(text) ((Span){(const uint8_t *)(text), sizeof(text) - 1})

static inline Bytes bk2(const char *header, const char *settings, const char *log) {
    return zip_of("Header.txt", text_span(header), "SyncSettings.json", text_span(settings), "Input Log.txt",
                  text_span(log), NULL);
}

static inline Bytes mmo(const char *settings, const char *log) {
    return zip_of("GameSettings.txt", text_span(settings), "Input.txt", text_span(log), NULL);
}

static inline Movie read_zip(Bytes zip) {
    Movie movie = must_read(bytes_span(&zip), NULL);
    bytes_free(&zip);
    return movie;
}

static inline void zip_refused(Bytes zip, const char *code, const char *words) {
    assert_refused(bytes_span(&zip), NULL, code, words);
    bytes_free(&zip);
}

#define assert_rows(movie, ...)                              \
    do {                                                     \
        const Input rows_[] = {__VA_ARGS__};                 \
        assert_movie_rows(&(movie), rows_, COUNT_OF(rows_)); \
        movie_free(&(movie));                                \
    } while (0)

#define assert_ports(movie, port1, port2) \
    assert_memory_equal(&(movie).start.devices, &((Devices){{port1, port2}}), sizeof(Devices))
