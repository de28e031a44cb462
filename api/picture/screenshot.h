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
#define PARAM_PICTURE_FORMAT(format)                                                                                 \
    PARAM_CHOICE("format", format, SCREENSHOT_FORMATS),                                                              \
        .help = "rgb and gray are bare rows of 8-bit values. raw is little-endian 16-bit values: the palette index " \
                "in bits 0-5 and the emphasis in bits 6-8."
#define PARAM_SCALE(scale) PARAM_INT("scale", scale, 1, 8), .help = "Each pixel becomes a square of this size."
// clang-format off
#define SCREENSHOT_PARAMS(shot) {PARAM_PICTURE_FORMAT(&(shot)->format)}, {PARAM_SCALE(&(shot)->scale)}
// clang-format on

/* Appends the file to `out`. */
bool screenshot_write(const Console *console, Screenshot shot, Bytes *out, Error *error);

/* Makes it the call's answer. */
bool screenshot_reply(Call *call, const Console *console, Screenshot shot, Error *error);
