#include "server/process/log.h"

#include <limits.h>
#include <poll.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "api/work/clock.h"

enum { TEXT_MAX = 900 }; /* so that a line fits one atomic write to a pipe, even if every byte is escaped */

const char *const LOG_LEVELS[] = {"off", "error", "warn", "info", "debug", NULL};

enum { LINE_MAX_SIZE = 4 * TEXT_MAX + 64, BACKLOG_SIZE = 1 << 20 };

static LogLevel threshold = LOG_WARN;

/* The lines that the log's reader has not been ready for. */
static struct {
    pthread_mutex_t mutex;
    size_t start, end, dropped;
} backlog = {.mutex = PTHREAD_MUTEX_INITIALIZER};
static char backlog_text[BACKLOG_SIZE];

void log_set_level(LogLevel level) {
    threshold = level;
}

bool log_wants(LogLevel level) {
    return level <= threshold;
}

static size_t format_line(char line[LINE_MAX_SIZE], LogLevel level, const char *text) {
    struct timespec now;
    struct tm parts;
    clock_gettime(CLOCK_REALTIME, &now);
    size_t size = strftime(line, LINE_MAX_SIZE, "%FT%T", gmtime_r(&now.tv_sec, &parts));
    size += snprintf(line + size, LINE_MAX_SIZE - size, ".%03ldZ %s ", now.tv_nsec / 1000000, LOG_LEVELS[level]);
    for (const char *at = text; *at; at++) {
        if (*at >= ' ' && *at <= '~')
            line[size++] = *at;
        else
            size += snprintf(line + size, LINE_MAX_SIZE - size, "\\x%02x", (unsigned char)*at);
    }
    line[size++] = '\n';
    return size;
}

static bool is_writable(int milliseconds) {
    return poll(&(struct pollfd){STDERR_FILENO, POLLOUT, 0}, 1, milliseconds) > 0;
}

/* A pipe that poll calls writable takes PIPE_BUF bytes without blocking. O_NONBLOCK would be simpler, but would also
 * affect every other program that shares standard error. */
static void write_backlog(void) {
    while (backlog.start < backlog.end && is_writable(0)) {
        const char *text = backlog_text + backlog.start;
        size_t size = backlog.end - backlog.start;
        const char *last = size > PIPE_BUF ? memrchr(text, '\n', PIPE_BUF) : NULL;
        if (last) size = last + 1 - text;
        ssize_t written = write(STDERR_FILENO, text, size);
        backlog.start += written > 0 ? (size_t)written : size;
        if (backlog.start < backlog.end) continue;
        backlog.start = backlog.end = 0;
        if (!backlog.dropped) continue;
        char note[TEXT_MAX];
        snprintf(note, sizeof note, "%zu lines were dropped, because the log was not being read.", backlog.dropped);
        backlog.end = format_line(backlog_text, LOG_ERROR, note);
        backlog.dropped = 0;
    }
}

void log_flush(int milliseconds) {
    uint64_t end = clock_now() + MILLISECONDS(milliseconds);
    pthread_mutex_lock(&backlog.mutex);
    do write_backlog();
    while (backlog.end && clock_now() < end && is_writable(milliseconds));
    pthread_mutex_unlock(&backlog.mutex);
}

void log_line(LogLevel level, const char *format, ...) {
    if (!log_wants(level)) return;
    char text[TEXT_MAX];
    va_list args;
    va_start(args, format);
    vsnprintf(text, sizeof text, format, args);
    va_end(args);

    pthread_mutex_lock(&backlog.mutex);
    if (backlog.end + LINE_MAX_SIZE <= BACKLOG_SIZE)
        backlog.end += format_line(backlog_text + backlog.end, level, text);
    else
        backlog.dropped++;
    write_backlog();
    pthread_mutex_unlock(&backlog.mutex);
}
