#include "api/movies/conversion.h"

#include "api/movies/desync.h"

const char *const ENDING_NAMES[] = {
    [ENDING_DIFFERENT] = "different", [ENDING_SIMILAR] = "similar", [ENDING_SAME] = "same"};

static const char *const METHOD_NAMES[METHODS] = {"frames", "polled_frames", "strobes"};

static void release(void *conversion) {
    bytes_free(&((Conversion *)conversion)->file);
}

const Conversion *conversion_run(const Trial *trial, const Cartridge *cartridge, const char *format, Pace pace,
                                 Scope *scope, Error *error) {
    const Goal *goal = &trial->options.expect.goal;
    Rom rom;
    ConversionRequest request = {
        .movie = &trial->movie,
        .rom = &rom,
        .cartridge = cartridge,
        .format = format,
        .extra_frames = trial->options.extra_frames,
        .goal = goal->count ? goal_holds : NULL,
        .goal_context = goal,
        .pace = pace,
    };
    Conversion *conversion = scope_alloc(scope, sizeof *conversion, error);
    if (!conversion || !rom_parse(&rom, trial->rom_file, error) || !convert_movie(&request, conversion, error))
        return NULL;
    return scope_own(scope, conversion, release, error);
}

static void write_run(Json *json, const char *key, const char *profile, RunEnd run, bool has_goal) {
    json_object(json, key);
    json_text(json, "profile", profile);
    json_uint(json, "frames", run.frames);
    if (has_goal) {
        json_bool(json, "goal_met", run.goal_met);
    } else {
        json_null(json, "goal_met");
    }
    json_end(json);
}

void conversion_describe(Json *json, const Trial *trial, const char *format, const Conversion *conversion) {
    bool has_goal = trial->options.expect.goal.count;
    json_text(json, "format", format);
    json_uint(json, "rows", conversion->rows);
    json_text(json, "method", METHOD_NAMES[conversion->method]);
    json_text(json, "ending", ENDING_NAMES[conversion->ending]);
    json_bool(json, "same_picture", conversion->same_picture);
    write_run(json, "source", profile_name(&trial->movie.start.profile), conversion->source, has_goal);
    write_run(json, "target", conversion->profile, conversion->target, has_goal);
    json_array(json, "resets");
    for (size_t i = 0; i < conversion->replay.reset_count; i++) json_uint(json, NULL, conversion->replay.resets[i]);
    json_end(json);
    desync_describe_ram(json, "ram_differences", &conversion->ram, "source", "target");
}
