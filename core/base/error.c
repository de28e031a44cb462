#include "core/base/error.h"

#include <stdarg.h>
#include <stdio.h>

void error_format(Error *error, ErrorKind kind, const char *code, const char *format, ...) {
    if (!error) return;
    error->kind = kind;
    error->code = code;
    va_list args;
    va_start(args, format);
    vsnprintf(error->detail, sizeof error->detail, format, args);
    va_end(args);
}
