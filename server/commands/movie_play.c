/* The commands of famid movie that play a movie on its ROM. */
#include <stdio.h>
#include <stdlib.h>

#include "api/console/instructions.h"
#include "api/movies/conversion.h"
#include "api/movies/desync.h"
#include "core/formats/movie/file.h"
#include "server/cli/command.h"
#include "server/cli/listing.h"
#include "server/cli/movie_files.h"
#include "server/cli/progress.h"

#define PARAM_GAME(arguments) \
    PARAM_TEXT("rom", &(arguments)->rom), .required = true, .placeholder = "ROM", .help = "The game to play it on."

typedef struct {
    Trial *trial;
    const Cartridge *cartridge;
} Opened;

static bool open_both(MovieArguments *arguments, Opened *opened, Scope *scope, Error *error) {
    if (!movie_read_expect(arguments, scope, error)) return false;
    opened->trial = movie_open(arguments->movie, &arguments->options, scope, error);
    opened->cartridge = opened->trial ? movie_open_rom(arguments, opened->trial, scope, error) : NULL;
    if (opened->cartridge) movie_print_warnings(&opened->trial->movie.warnings);
    return opened->cartridge;
}

static const char *format_of(const char *path, Error *error) {
    for (size_t i = 0; CONVERSION_FORMATS[i]; i++)
        if (path_has_ending(path, CONVERSION_FORMATS[i]) && movie_name_ends(path, CONVERSION_FORMATS[i]))
            return CONVERSION_FORMATS[i];
    error_format(error, ERROR_INVALID, "invalid_value", "The new movie's name must end in .fm2, .bk2, .mmo or .r08.");
    return NULL;
}

/* Hashes are of one emulator's timing, so they cannot say whether a conversion ends alike. */
static bool check_goal_alone(const Expectation *expect, Error *error) {
    return !(expect->checkpoint_count || expect->end.has[HASH_RAM] || expect->end.has[HASH_PICTURE]) ||
           FAIL(error, ERROR_INVALID, "invalid_value", "For a conversion, --expect takes only a goal, and no hashes.");
}

static int convert(const Command *command, char **args, Scope *scope) {
    MovieArguments arguments = {0};
    ReportFlags style = {0};
    const Param flags[] = {
        {PARAM_GAME(&arguments)},
        {PARAM_TEXT("expect", &arguments.expect), .placeholder = "JSON|F.json",
         .help = "A goal, as for verify. It decides whether the two runs end alike."},
        MOVIE_FLAGS(&arguments),
        REPORT_PARAMS(&style),
        {0},
    };
    command_parse(command, args, flags, scope);
    arguments.movie = args[0];
    Error error;
    Opened opened;
    const char *format = format_of(args[1], &error);
    if (!format || !command_refuse_overwrite(args[0], args[1], &error) ||
        !command_refuse_overwrite(arguments.rom, args[1], &error) || !open_both(&arguments, &opened, scope, &error) ||
        !check_goal_alone(&arguments.options.expect, &error))
        return command_fail(&error);
    const Conversion *conversion =
        conversion_run(opened.trial, opened.cartridge, format, progress_pace("converting"), scope, &error);
    progress_end();
    if (!conversion || !command_write_file(args[1], bytes_span(&conversion->file), &error)) return command_fail(&error);
    Json json = {.out = &(Bytes){0}};
    json_object(&json, NULL);
    conversion_describe(&json, opened.trial, format, conversion);
    if (!listing_print(&json, style, &error)) return command_fail(&error);
    if (conversion->replay.reset_count)
        fprintf(stderr, "famid: warning: An R08 cannot hold Reset. Play it with --reset for each of `resets`.\n");
    if (conversion->ending != ENDING_DIFFERENT) return EXIT_SUCCESS;
    fprintf(stderr, "famid: failed: The new movie was written, but it does not end as the source does.\n");
    return EXIT_REFUSED;
}

/* Where rows are not frames, the run's length is not known before it has been played. */
static uint64_t last_frame(const Trial *trial) {
    const Movie *movie = &trial->movie;
    return trial->options.extra_frames + (movie->timing == ROW_PER_FRAME ? movie->rows.frames : MOVIE_MAX_FRAMES);
}

static int desync(const Command *command, char **args, Scope *scope) {
    MovieArguments arguments = {0};
    DesyncSearch search = {0};
    ReportFlags style = {0};
    const Param flags[] = {
        {PARAM_GAME(&arguments)}, DESYNC_PARAMS(&search), MOVIE_FLAGS(&arguments), REPORT_PARAMS(&style), {0}};
    command_parse(command, args, flags, scope);
    arguments.movie = args[0];
    Error error;
    Opened opened;
    Span file;
    if (!open_both(&arguments, &opened, scope, &error) || !command_read_file(args[1], &file, scope, &error) ||
        !desync_open_dump(&search, file, ROM_FILE_LIMIT, scope, &error))
        return command_fail(&error);
    search.last_frame = last_frame(opened.trial);
    Playback *playback = trial_playback(opened.trial, opened.cartridge, scope, &error);
    Desync found;
    bool ok = playback && desync_find(playback, &search, progress_pace("comparing"), &found, &error);
    progress_end();
    if (!ok) return command_fail(&error);
    Json json = {.out = &(Bytes){0}};
    json_object(&json, NULL);
    desync_describe(&json, &found);
    if (!listing_print(&json, style, &error)) return command_fail(&error);
    return found.frames_differing ? EXIT_REFUSED : EXIT_SUCCESS;
}

static void print_trace(const Trace *trace) {
    for (size_t i = 0; i < trace_count(trace); i++) {
        const Instruction *instruction = trace_at(trace, i);
        Registers r = instruction->registers;
        char bytes[2 * sizeof instruction->bytes + 1];
        hex_encode(bytes, instruction->bytes, instruction->length);
        printf("%04X  %-6s  %-12s  A:%02X X:%02X Y:%02X P:%02X SP:%02X PPU:%3u,%3u CYC:%llu\n", r.pc, bytes,
               disassemble(instruction).text, r.a, r.x, r.y, r.p, r.s, r.scanline, r.dot, (unsigned long long)r.cycle);
    }
    if (trace->seen > trace->limit) fprintf(stderr, "famid: The frame has more instructions than --limit.\n");
}

static int trace(const Command *command, char **args, Scope *scope) {
    MovieArguments arguments = {0};
    TraceOptions options = TRACE_DEFAULTS;
    ReportFlags style = {0};
    int64_t frame = 0;
    const Param flags[] = {
        {PARAM_GAME(&arguments)},
        {PARAM_INT("frame", &frame, 1, MOVIE_MAX_FRAMES + MAX_EXTRA_FRAMES), .required = true, .placeholder = "N",
         .help = "The frame to trace, from 1."},
        TRACE_PARAMS(&options),
        MOVIE_FLAGS(&arguments),
        REPORT_PARAMS(&style),
        {0},
    };
    command_parse(command, args, flags, scope);
    arguments.movie = args[0];
    Error error;
    Opened opened;
    Trace *list = instructions_prepare(&options, scope, &error);
    if (!list || !open_both(&arguments, &opened, scope, &error)) return command_fail(&error);
    Playback *playback = trial_playback(opened.trial, opened.cartridge, scope, &error);
    if (!playback) return command_fail(&error);
    for (int64_t next = 1; next <= frame; next++) {
        if (next == frame) playback_trace(playback, list);
        playback_step(playback, false);
    }
    if (report_start(style).table) {
        print_trace(list);
        return EXIT_SUCCESS;
    }
    Json json = {.out = &(Bytes){0}};
    json_object(&json, NULL);
    instructions_write(&json, list);
    return listing_print(&json, style, &error) ? EXIT_SUCCESS : command_fail(&error);
}

const Command MOVIE_CONVERT_COMMAND = {
    "movie convert",
    "IN OUT --rom ROM",
    "Convert a movie to the format of OUT's extension, and check that it ends the same.",
    convert,
    2,
    2};
const Command MOVIE_DESYNC_COMMAND = {"movie desync",
                                      "MOVIE DUMP --rom ROM",
                                      "Find the first frame whose RAM differs from another emulator's dump.",
                                      desync,
                                      2,
                                      2};
const Command MOVIE_TRACE_COMMAND = {"movie trace",
                                     "MOVIE --rom ROM --frame N",
                                     "List the instructions that the CPU runs in one frame of a movie.",
                                     trace,
                                     1,
                                     1};
