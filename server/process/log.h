/* The log: one line an event on standard error, as "TIME LEVEL text". */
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
