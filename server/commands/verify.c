/* famid verify: a verification with no server. Several movies at once are in verify_many.c. */
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/movies/video.h"
#include "api/picture/screenshot.h"
#include "server/cli/command.h"
#include "server/cli/progress.h"
#include "server/cli/verify_many.h"
#include "server/process/host.h"

typedef struct {
    MovieArguments run;
    const char *repeat, *screenshot;
    int64_t scale, threads;
    Video video;
    ReportFlags style;
} Arguments;

static bool prefer_flags(VerifyOptions *options, const Arguments *arguments, Error *error) {
    const VerifyOptions *flags = &arguments->run.options;
    if (arguments->run.has_extra_frames) options->extra_frames = flags->extra_frames;
    if (flags->checkpoint_interval) options->checkpoint_interval = flags->checkpoint_interval;
    if (flags->has_format) options->format = flags->format;
    options->has_format |= flags->has_format;
    if (flags->has_as_version) options->as_version = flags->as_version;
    options->has_as_version |= flags->has_as_version;
    options->strict |= flags->strict;
    if (flags->feeding.has_latch) options->feeding.by_frame = flags->feeding.by_frame;
    options->feeding.has_latch |= flags->feeding.has_latch;
    if (flags->feeding.blank) options->feeding.blank = flags->feeding.blank;
    if (flags->feeding.replay.reset_count) options->feeding.replay = flags->feeding.replay;
    return start_merge(&options->start, &flags->start, error);
}

/* An earlier result's options, with its checkpoints and its end as what is expected. One that failed keeps its own
 * expectations: held against itself it would pass. One from an earlier release is played by that release's rules. */
static bool read_repeat(Arguments *arguments, Scope *scope, Error *error) {
    const cJSON *result = command_read_json(arguments->repeat, scope, error);
    if (!result) return false;
    const cJSON *given = cJSON_GetObjectItemCaseSensitive(result, "options");
    const cJSON *checkpoints = cJSON_GetObjectItemCaseSensitive(result, "checkpoints");
    const char *verdict = cJSON_GetStringValue(cJSON_GetObjectItemCaseSensitive(result, "verdict"));
    if (!given || !cJSON_GetArraySize(checkpoints))
        return FAIL(error, ERROR_INVALID, "invalid_value", "--repeat takes the result of a verification that is done.");

    VerifyOptions options = {0};
    Expectation *expect = &options.expect;
    if (!verify_options_read(&options, &(ParamValue){given, "options", false, scope}, error)) return false;
    const char *version = cJSON_GetStringValue(cJSON_GetObjectItemCaseSensitive(result, "famid_version"));
    for (int i = 0; version && !options.has_as_version && i < READING_LATEST - READING_0_1_0; i++) {
        options.as_version = i;
        options.has_as_version = strcmp(version, READING_NAMES[i]) == 0;
    }
    int64_t extra_frames = options.extra_frames;
    if (!prefer_flags(&options, arguments, error)) return false;
    if (!verdict || strcmp(verdict, "failed") != 0) {
        if (!param_read(&(Param){PARAM("", param_checkpoints, Expectation, expect)},
                        &(ParamValue){checkpoints, "checkpoints", false, scope}, error))
            return false;
        if (options.extra_frames == extra_frames) expect->end = expect->checkpoints[expect->checkpoint_count - 1];
    }
    arguments->run.options = options;
    return true;
}

static bool print_result(const Arguments *arguments, const Trial *trial, const Outcome *outcome, Error *error) {
    movie_print_warnings(&trial->movie.warnings);
    movie_print_warnings(&outcome->warnings);
    if (is_standard_output(arguments->screenshot)) return true;
    Bytes text = {0};
    Json json = {.out = &text};
    json_object(&json, NULL);
    movie_write_result(&json, trial, outcome);
    json_finish(&json);
    return command_write_bytes("-", &text, error);
}

/* Comes after the result, so that it is the last thing in a terminal. */
static void print_objection(const Trial *trial, const Outcome *outcome) {
    fflush(stdout);
    if (outcome->verdict == VERDICT_FAILED) {
        fprintf(stderr, "famid: failed: %s\n", outcome->reason);
    } else if (trial_has_wrong_rom(trial)) {
        fprintf(stderr, "famid: WRONG ROM: %s With --strict, such a run fails.\n", outcome->reason);
    }
}

static bool write_screenshot(const Arguments *arguments, const Console *console, Scope *scope, Error *error) {
    Bytes *png = scope_bytes(scope, error);
    Screenshot shot = {SCREENSHOT_PNG, arguments->scale ? arguments->scale : 1};
    return png && screenshot_write(console, shot, png, error) && command_write_bytes(arguments->screenshot, png, error);
}

static bool refuse_overwrites(const Arguments *arguments, Error *error) {
    const char *inputs[] = {arguments->run.movie, arguments->run.rom, arguments->run.patch, arguments->run.expect,
                            arguments->repeat};
    for (size_t i = 0; i < COUNT_OF(inputs); i++)
        if (!command_refuse_overwrite(inputs[i], arguments->screenshot, error) ||
            !command_refuse_overwrite(inputs[i], arguments->video.path, error))
            return false;
    return true;
}

static bool write_video(Arguments *arguments, const Trial *trial, const Console *console, Error *error) {
    Video *video = &arguments->video;
    if (arguments->scale) video->scale = arguments->scale;
    video->frames = console_status(console).frame;
    video->pace = progress_pace("encoding");
    if (video->subtitles != SUBTITLES_NONE && !trial->movie.subtitles.size)
        fprintf(stderr, "famid: warning: The movie has no subtitles.\n");
    bool written = video_write(video, &trial->movie, console_cartridge(console), error);
    progress_end();
    return written;
}

static bool check_video(const Video *video, Error *error) {
    if (video->path) return video_check(video, error);
    return (!video->lossless && video->subtitles == SUBTITLES_NONE) ||
           FAIL(error, ERROR_INVALID, "invalid_value", "--lossless and --subtitles go with --video.");
}

static const Outcome *judge(Arguments *arguments, Scope *scope, Error *error) {
    MovieArguments *run = &arguments->run;
    if (!refuse_overwrites(arguments, error) || (arguments->repeat && !read_repeat(arguments, scope, error)) ||
        !movie_read_expect(run, scope, error) || !check_video(&arguments->video, error))
        return NULL;
    Trial *trial = movie_open(run->movie, &run->options, scope, error);
    const Cartridge *cartridge = trial ? movie_open_rom(run, trial, scope, error) : NULL;
    const Verifier *verifier =
        cartridge ? movie_verify(trial, cartridge, progress_pace("playing"), scope, error) : NULL;
    progress_end();
    if (!verifier) return NULL;
    const Console *console = verifier_console(verifier);
    bool written = print_result(arguments, trial, verifier_outcome(verifier), error) &&
                   (!arguments->screenshot || write_screenshot(arguments, console, scope, error)) &&
                   (!arguments->video.path || write_video(arguments, trial, console, error));
    if (written) print_objection(trial, verifier_outcome(verifier));
    return written ? verifier_outcome(verifier) : NULL;
}

static bool prepare_many(Arguments *arguments, char **paths, Scope *scope, Error *error) {
    for (; *paths; paths++)
        if (!strcmp(*paths, "-"))
            return FAIL(error, ERROR_INVALID, "invalid_value", "Standard input goes with one movie and one ROM.");
    if (arguments->repeat || arguments->screenshot || arguments->video.path)
        return FAIL(error, ERROR_INVALID, "invalid_value",
                    "--repeat, --screenshot and --video go with one movie and one ROM, not with a list or a folder.");
    if (arguments->run.entry && is_folder(arguments->run.rom))
        return FAIL(error, ERROR_INVALID, "invalid_value", "--entry goes with an archive, not with a folder.");
    return check_video(&arguments->video, error) && movie_read_expect(&arguments->run, scope, error);
}

static int verify(const Command *command, char **args, Scope *scope) {
    Arguments arguments = {.threads = host_processors(), .video = VIDEO_DEFAULTS};
    MovieArguments *run = &arguments.run;
    const Param flags[] = {
        {PARAM_TEXT("rom", &run->rom), .required = true, .placeholder = "ROM",
         .help = "The game to play it on, or a folder in which to find each movie's."},
        {PARAM_TEXT("expect", &run->expect), .placeholder = "JSON|F.json",
         .help = "What must hold: any of frame_sha1, ram_sha1, checkpoints and goal."},
        {PARAM_TEXT("repeat", &arguments.repeat), .placeholder = "RESULT.json",
         .help = "Run with an earlier result's options, and expect its checkpoints and its end."},
        {PARAM_CHECKPOINT_INTERVAL("checkpoint-interval", &run->options), .placeholder = "N",
         .help = "Frames between the result's checkpoints. Default: 600."},
        {PARAM_STRICT(&run->options)},
        MOVIE_FLAGS(run),
        {PARAM_TEXT("screenshot", &arguments.screenshot), .placeholder = "F.png", .help = "Write the last frame."},
        {PARAM_TEXT("video", &arguments.video.path), .placeholder = "F.mp4",
         .help = "Encode the run, with sound. Needs ffmpeg."},
        VIDEO_PARAMS(&arguments.video),
        {PARAM_INT("scale", &arguments.scale, 1, 8), .placeholder = "N",
         .help = "Enlarge the pictures. Default: 1 for the screenshot, 2 for the video."},
        {PARAM_INT("threads", &arguments.threads, 1, 1024), .placeholder = "N",
         .help = "How many movies to play at once. Default: one for each processor."},
        REPORT_PARAMS(&arguments.style),
        {0},
    };
    int count = command_parse(command, args, flags, scope);
    run->movie = args[0];
    Error error;
    if (count > 1 || is_folder(args[0]) || is_folder(run->rom) || arguments.style.table)
        return prepare_many(&arguments, args, scope, &error)
                   ? verify_many(args, run, arguments.threads, arguments.style, scope)
                   : command_fail(&error);
    const Outcome *outcome = judge(&arguments, scope, &error);
    return !outcome ? command_fail(&error) : outcome->verdict == VERDICT_FAILED ? EXIT_REFUSED : EXIT_SUCCESS;
}

const Command VERIFY_COMMAND = {
    "verify", "MOVIE... --rom ROM", "Replay movies, or a folder of them, and judge the runs.", verify, 1, INT_MAX};
