/* famid verify: one verification, with no server. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "api/picture/screenshot.h"
#include "api/verifications/report.h"
#include "api/work/owned.h"
#include "core/formats/rom/archive.h"
#include "core/formats/rom/load.h"
#include "server/cli/command.h"
#include "server/cli/rom_files.h"
#include "server/cli/video.h"

enum { SLICE_FRAMES = 1024, BAR_WIDTH = 40 };

typedef struct {
    const char *movie, *rom, *entry, *expect, *repeat, *screenshot, *video;
    int64_t scale;
    bool has_extra_frames;
    VerifyOptions options;
    Span fds_bios;
} Arguments;

/* Draws over the last line of a terminal, which is left empty at the end. */
static void show_progress(const char *doing, double fraction) {
    static int shown = -1;
    int percent = (int)(fraction * 100), filled = percent * BAR_WIDTH / 100;
    if (percent == shown || !isatty(STDERR_FILENO)) return;
    shown = percent;
    char bar[BAR_WIDTH + 1] = "";
    memset(memset(bar, ' ', BAR_WIDTH), '#', filled);
    fprintf(stderr, "\r%s [%s] %3d%%%s", doing, bar, percent, percent == 100 ? "\r\033[K" : "");
}

static void show_encoding(double fraction) {
    show_progress("encoding", fraction);
}

static bool blame(const char *path, const Error *cause, Error *error) {
    return FAIL(error, cause->kind == ERROR_INVALID ? ERROR_REFUSED : cause->kind, cause->code, "%s: %s", path,
                cause->detail);
}

/* The value of --expect or --repeat: JSON itself, or the name of a file with it. */
static const cJSON *read_json(const char *value, Scope *scope, Error *error) {
    Span text = {(const uint8_t *)value, strlen(value)};
    if (*value != '{' && !command_read_file(value, &text, scope, error)) return NULL;
    return json_read(text, &DEFAULT_LIMITS, NULL, scope, error);
}

static bool prefer_flags(VerifyOptions *options, const Arguments *arguments, Error *error) {
    const VerifyOptions *flags = &arguments->options;
    if (arguments->has_extra_frames) options->extra_frames = flags->extra_frames;
    if (flags->checkpoint_interval) options->checkpoint_interval = flags->checkpoint_interval;
    if (flags->has_format) options->format = flags->format;
    options->has_format |= flags->has_format;
    return start_merge(&options->start, &flags->start, error);
}

/* An earlier result's options, with its checkpoints and its end as what is expected. One that failed keeps its own
 * expectations: held against itself it would pass. */
static bool read_repeat(Arguments *arguments, Scope *scope, Error *error) {
    const cJSON *result = read_json(arguments->repeat, scope, error);
    if (!result) return false;
    const cJSON *given = cJSON_GetObjectItemCaseSensitive(result, "options");
    const cJSON *checkpoints = cJSON_GetObjectItemCaseSensitive(result, "checkpoints");
    const char *verdict = cJSON_GetStringValue(cJSON_GetObjectItemCaseSensitive(result, "verdict"));
    if (!given || !cJSON_GetArraySize(checkpoints))
        return FAIL(error, ERROR_INVALID, "invalid_value", "--repeat takes the result of a verification that is done.");

    VerifyOptions options = {0};
    Expectation *expect = &options.expect;
    if (!verify_options_read(&options, &(ParamValue){given, "options", false, scope}, error)) return false;
    int64_t extra_frames = options.extra_frames;
    if (!prefer_flags(&options, arguments, error)) return false;
    if (!verdict || strcmp(verdict, "failed") != 0) {
        if (!param_read(&(Param){PARAM("", param_checkpoints, Expectation, expect)},
                        &(ParamValue){checkpoints, "checkpoints", false, scope}, error))
            return false;
        if (options.extra_frames == extra_frames) expect->end = expect->checkpoints[expect->checkpoint_count - 1];
    }
    arguments->options = options;
    return true;
}

static bool read_expectations(Arguments *arguments, Scope *scope, Error *error) {
    VerifyOptions *options = &arguments->options;
    if (arguments->repeat && !read_repeat(arguments, scope, error)) return false;
    if (!arguments->expect) return true;
    const cJSON *json = read_json(arguments->expect, scope, error);
    return json &&
           param_read(&(Param){PARAM_EXPECT("", options)}, &(ParamValue){json, "--expect", false, scope}, error);
}

static const Cartridge *open_rom(const Arguments *arguments, Trial *trial, Scope *scope, Error *error) {
    Span file;
    if (!rom_file_read(arguments->rom, arguments->entry, &file, scope, error)) return NULL;
    Error cause;
    Cartridge *cartridge =
        trial_set_rom(trial, file, &cause) ? cartridge_load_with_bios(file, arguments->fds_bios, &cause) : NULL;
    if (!cartridge) blame(arguments->rom, &cause, error);
    return scope_cartridge(scope, cartridge, error);
}

static Trial *open_movie(const Arguments *arguments, Scope *scope, Error *error) {
    Span file;
    if (!command_read_file(arguments->movie, &file, scope, error)) return NULL;
    const char *name = strcmp(arguments->movie, "-") != 0 ? path_last_component(arguments->movie) : NULL;
    Error cause;
    Trial *trial = trial_open(&arguments->options, file, name, 0, scope, &cause);
    if (!trial) blame(arguments->movie, &cause, error);
    return trial;
}

static void print_warnings(const MovieWarnings *warnings) {
    for (size_t i = 0; i < warnings->count; i++) fprintf(stderr, "famid: warning: %s\n", warnings->items[i].detail);
}

static bool print_result(const Arguments *arguments, const Trial *trial, const Outcome *outcome, Error *error) {
    print_warnings(&trial->movie.warnings);
    print_warnings(&outcome->warnings);
    if (outcome->verdict == VERDICT_FAILED) fprintf(stderr, "famid: failed: %s\n", outcome->reason);
    if (is_standard_output(arguments->screenshot)) return true;
    Bytes text = {0};
    Json json = {.out = &text};
    json_object(&json, NULL);
    report_status(&json, "done", 1, outcome->reason);
    report_summary(&json, trial, outcome);
    report_details(&json, trial, outcome);
    json_finish(&json);
    return command_write_bytes("-", &text, error);
}

static bool write_screenshot(const Arguments *arguments, const Console *console, Scope *scope, Error *error) {
    Bytes *png = scope_bytes(scope, error);
    Screenshot shot = {SCREENSHOT_PNG, arguments->scale ? arguments->scale : 1};
    return png && screenshot_write(console, shot, png, error) && command_write_bytes(arguments->screenshot, png, error);
}

static bool refuse_overwrites(const Arguments *arguments, Error *error) {
    const char *inputs[] = {arguments->movie, arguments->rom, arguments->expect, arguments->repeat};
    for (size_t i = 0; i < COUNT_OF(inputs); i++)
        if (!command_refuse_overwrite(inputs[i], arguments->screenshot, error) ||
            !command_refuse_overwrite(inputs[i], arguments->video, error))
            return false;
    return true;
}

static const Outcome *judge(Arguments *arguments, Scope *scope, Error *error) {
    if (!refuse_overwrites(arguments, error)) return NULL;
    if (!read_expectations(arguments, scope, error) || (arguments->video && !video_available(error))) return NULL;
    Trial *trial = open_movie(arguments, scope, error);
    const Cartridge *cartridge = trial ? open_rom(arguments, trial, scope, error) : NULL;
    Verifier *verifier = cartridge ? trial_verifier(trial, cartridge, scope, error) : NULL;
    if (!verifier) return NULL;
    while (!verifier_outcome(verifier)) {
        if (!verifier_run(verifier, SLICE_FRAMES, error)) return NULL;
        show_progress("playing", verifier_progress(verifier));
    }
    const Console *console = verifier_console(verifier);
    Video video = {arguments->video, console_status(console).frame, arguments->scale ? arguments->scale : 2,
                   show_encoding};
    bool written = print_result(arguments, trial, verifier_outcome(verifier), error) &&
                   (!arguments->screenshot || write_screenshot(arguments, console, scope, error)) &&
                   (!arguments->video || video_write(&video, &trial->movie, cartridge, error));
    return written ? verifier_outcome(verifier) : NULL;
}

static int verify(const Command *command, char **args, Scope *scope) {
    Arguments arguments = {0};
    VerifyOptions *options = &arguments.options;
    const Param flags[] = {
        {PARAM_TEXT("rom", &arguments.rom), .required = true, .placeholder = "ROM", .help = "The game to play it on."},
        {PARAM_TEXT("entry", &arguments.entry), .placeholder = "NAME", .help = "Which ROM to take from an archive."},
        {PARAM_FDS_BIOS(&arguments.fds_bios)},
        {PARAM_TEXT("expect", &arguments.expect), .placeholder = "JSON|F.json",
         .help = "What must hold: any of frame_sha1, ram_sha1, checkpoints and goal."},
        {PARAM_TEXT("repeat", &arguments.repeat), .placeholder = "RESULT.json",
         .help = "Run with an earlier result's options, and expect its checkpoints and its end."},
        {PARAM_EXTRA_FRAMES("extra-frames", options), .given = &arguments.has_extra_frames, .placeholder = "N",
         .help = "Frames to play after the last row."},
        {PARAM_CHECKPOINT_INTERVAL("checkpoint-interval", options), .placeholder = "N",
         .help = "Frames between the result's checkpoints. Default: 600."},
        {PARAM_MOVIE_FORMAT("format", options), .placeholder = "NAME", .help = "Default: what the file looks like."},
        {START_FLAGS(&options->start)},
        {PARAM_TEXT("screenshot", &arguments.screenshot), .placeholder = "F.png", .help = "Write the last frame."},
        {PARAM_TEXT("video", &arguments.video), .placeholder = "F.mp4",
         .help = "Encode the run, with sound. Needs ffmpeg."},
        {PARAM_INT("scale", &arguments.scale, 1, 8), .placeholder = "N",
         .help = "Enlarge the pictures. Default: 1 for the screenshot, 2 for the video."},
        {0},
    };
    command_parse(command, args, flags, scope);
    arguments.movie = args[0];
    Error error;
    const Outcome *outcome = judge(&arguments, scope, &error);
    return !outcome ? command_fail(&error) : outcome->verdict == VERDICT_FAILED ? EXIT_REFUSED : EXIT_SUCCESS;
}

const Command VERIFY_COMMAND = {"verify", "MOVIE --rom ROM", "Replay a movie, and judge the run.", verify, 1, 1};
