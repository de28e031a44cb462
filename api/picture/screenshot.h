/* A console's picture as a file, for every route and command that gives one. */
#pragma once

#include "api/http/call.h"

typedef enum { SCREENSHOT_PNG, SCREENSHOT_RGB, SCREENSHOT_GRAY, SCREENSHOT_RAW } ScreenshotFormat;

typedef struct {
    int format; /* a ScreenshotFormat */
    int64_t scale;
} Screenshot;

extern const char *const SCREENSHOT_FORMATS[];

#define SCREENSHOT_DEFAULTS ((Screenshot){SCREENSHOT_PNG, 1})
// clang-format off
#define SCREENSHOT_PARAMS(shot) \
    {PARAM_CHOICE("format", &(shot)->format, SCREENSHOT_FORMATS)}, {PARAM_INT("scale", &(shot)->scale, 1, 8)}
// clang-format on

/* Appends the file to `out`. */
bool screenshot_write(const Console *console, Screenshot shot, Bytes *out, Error *error);

/* Makes it the call's answer. */
bool screenshot_reply(Call *call, const Console *console, Screenshot shot, Error *error);
