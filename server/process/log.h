/* The log: one line an event on standard error, as "TIME LEVEL text". Logging never waits for the reader. Lines that
 * it is not ready for are kept, up to a bound, and then dropped and counted. */
#pragma once

#include <stdbool.h>

typedef enum { LOG_OFF, LOG_ERROR, LOG_WARN, LOG_INFO, LOG_DEBUG } LogLevel;

extern const char *const LOG_LEVELS[];

/* Call before any thread starts. */
void log_set_level(LogLevel level);
bool log_wants(LogLevel level);

/* Bytes other than printable ASCII are written as \xNN, so a client's text can neither forge a line nor drive a
 * terminal. */
void log_line(LogLevel level, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Writes the lines that were kept, and waits about so long at most for the reader. Call it now and then. */
void log_flush(int milliseconds);
