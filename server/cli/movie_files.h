/* A movie and its ROM, as a command line names them. */
#pragma once

#include "api/verifications/trial.h"
#include "core/replay/pace.h"
#include "server/cli/rom_files.h"

/* Starts as {0}. */
typedef struct {
    const char *movie, *rom, *entry, *patch, *expect;
    Span fds_bios;
    bool has_extra_frames;
    VerifyOptions options;
} MovieArguments;

// clang-format off
#define MOVIE_FORMAT_FLAG(options) \
    {PARAM_MOVIE_FORMAT("format", options), .placeholder = "NAME", \
     .help = "The movie's format. Default: what the file looks like."}

/* The flags of every command that plays a movie, apart from --rom. */
#define MOVIE_FLAGS(arguments) \
    {PARAM_TEXT("entry", &(arguments)->entry), .placeholder = "NAME", .help = "Which ROM to take from an archive."}, \
    {PARAM_TEXT("patch", &(arguments)->patch), .placeholder = "F", \
     .help = "An IPS, BPS or UPS patch that the movie needs, to apply to the ROM."}, \
    {PARAM_FDS_BIOS(&(arguments)->fds_bios)}, \
    {PARAM_EXTRA_FRAMES("extra-frames", &(arguments)->options), .given = &(arguments)->has_extra_frames, \
     .placeholder = "N", .help = "Frames to play after the last row."}, \
    MOVIE_FORMAT_FLAG(&(arguments)->options), \
    {PARAM_AS_VERSION("as-version", &(arguments)->options)}, \
    R08_PARAMS(&(arguments)->options, "reset"), \
    {START_FLAGS(&(arguments)->options.start)}
// clang-format on

/* Reads --expect into the options, if it was given. */
bool movie_read_expect(MovieArguments *arguments, Scope *scope, Error *error);

/* What these return lasts until the scope closes, and their errors name the file. */
Trial *movie_open(const char *path, const VerifyOptions *options, Scope *scope, Error *error);
const Cartridge *movie_open_rom(const MovieArguments *arguments, Trial *trial, Scope *scope, Error *error);

/* Runs the verification to its end. */
const Verifier *movie_verify(const Trial *trial, const Cartridge *cartridge, Pace pace, Scope *scope, Error *error);

/* The members of its result, as the routes give them. */
void movie_write_result(Json *json, const Trial *trial, const Outcome *outcome);

void movie_print_warnings(const MovieWarnings *warnings);
