/* famid movie: the list of its commands, and those that need no ROM. The others are in movie_play.c. */
#include <stdlib.h>

#include "api/movies/desync.h"
#include "server/cli/command.h"
#include "server/cli/listing.h"
#include "server/cli/movie_files.h"

extern const Command MOVIE_CONVERT_COMMAND, MOVIE_DESYNC_COMMAND, MOVIE_TRACE_COMMAND;

static int info(const Command *command, char **args, Scope *scope) {
    VerifyOptions options = {0};
    ReportFlags style = {0};
    command_parse(command, args, (Param[]){MOVIE_FORMAT_FLAG(&options), REPORT_PARAMS(&style), {0}}, scope);
    Error error;
    const Trial *trial = movie_open(args[0], &options, scope, &error);
    if (!trial) return command_fail(&error);
    Json json = {.out = &(Bytes){0}};
    json_object(&json, NULL);
    movie_describe(&json, trial_movie(trial));
    return listing_print(&json, style, &error) ? EXIT_SUCCESS : command_fail(&error);
}

static int diff(const Command *command, char **args, Scope *scope) {
    ReportFlags style = {0};
    command_parse(command, args, (Param[]){REPORT_PARAMS(&style), {0}}, scope);
    Error error;
    const Trial *first = movie_open(args[0], &(VerifyOptions){0}, scope, &error);
    const Trial *second = first ? movie_open(args[1], &(VerifyOptions){0}, scope, &error) : NULL;
    if (!second) return command_fail(&error);
    Json json = {.out = &(Bytes){0}};
    json_object(&json, NULL);
    movie_describe_difference(&json, trial_movie(first), trial_movie(second));
    return listing_print(&json, style, &error) ? EXIT_SUCCESS : command_fail(&error);
}

static int script(const Command *command, char **args, Scope *scope) {
    command_parse(command, args, NO_PARAMS, scope);
    Error error;
    Span text;
    if (desync_script(args[0], &text, &error)) return command_write_file("-", text, &error) ? 0 : command_fail(&error);
    error.kind = ERROR_INVALID;
    return command_fail(&error);
}

static const Command INFO = {"movie info", "MOVIE", "Describe a movie, with no ROM.", info, 1, 1};
static const Command DIFF = {"movie diff", "FIRST SECOND", "Show how two movies differ, with no ROM.", diff, 2, 2};
static const Command SCRIPT = {"movie script",
                               "fceux|bizhawk|mesen",
                               "Print the Lua script that dumps that emulator's RAM for movie desync.",
                               script,
                               1,
                               1};

static int movie(const Command *command, char **args, Scope *scope) {
    static const Command *const COMMANDS[] = {
        &INFO, &DIFF, &MOVIE_CONVERT_COMMAND, &MOVIE_DESYNC_COMMAND, &SCRIPT, &MOVIE_TRACE_COMMAND, NULL};
    return command_choose(command, COMMANDS, args, scope);
}

const Command MOVIE_COMMAND = {"movie", "COMMAND", "Describe, compare, convert and debug movies.", movie, 0, 0};
