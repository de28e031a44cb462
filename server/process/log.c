#include "server/process/log.h"

#include <stdarg.h>
#include <stdio.h>
#include <time.h>

enum { TEXT_MAX = 900 }; /* so that a line fits one atomic write to a pipe, even if every byte is escaped */

const char *const LOG_LEVELS[] = {"off", "error", "warn", "info", "debug", NULL};

static LogLevel threshold = LOG_WARN;

void log_set_level(LogLevel level) {
    threshold = level;
}

bool log_wants(LogLevel level) {
    return level <= threshold;
}

void log_line(LogLevel level, const char *format, ...) {
    if (!log_wants(level)) return;
    char text[TEXT_MAX], line[4 * TEXT_MAX + 64];
    va_list args;
    va_start(args, format);
    vsnprintf(text, sizeof text, format, args);
    va_end(args);

    struct timespec now;
    struct tm parts;
    clock_gettime(CLOCK_REALTIME, &now);
    size_t size = strftime(line, sizeof line, "%FT%T", gmtime_r(&now.tv_sec, &parts));
    size += snprintf(line + size, sizeof line - size, ".%03ldZ %s ", now.tv_nsec / 1000000, LOG_LEVELS[level]);
    for (const char *at = text; *at; at++) {
        if (*at >= ' ' && *at <= '~')
            line[size++] = *at;
        else
            size += snprintf(line + size, sizeof line - size, "\\x%02x", (unsigned char)*at);
    }
    line[size++] = '\n';
    fwrite(line, 1, size, stderr);
}
