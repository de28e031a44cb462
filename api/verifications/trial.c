#include "api/verifications/trial.h"

#include <inttypes.h>
#include <string.h>

#include "core/formats/movie/checksum.h"
#include "core/formats/rom/hashes.h"
#include "core/formats/state/state.h"

static void release_movie(void *movie) {
    movie_free(movie);
}

static void release_verifier(void *verifier) {
    verifier_free(verifier);
}

static void release_playback(void *playback) {
    playback_free(playback);
}

static bool set_feeding(Movie *movie, const Feeding *feeding, Error *error) {
    if (!feeding->has_latch && !feeding->blank && !feeding->replay.reset_count) return true;
    if (movie->timing != ROW_PER_STROBE)
        return FAIL(error, ERROR_INVALID, "invalid_value",
                    "latch, blank and resets say how an R08 is fed, and this movie's format is %s.", movie->format);
    for (size_t i = 0; i < feeding->replay.reset_count; i++)
        if (feeding->replay.resets[i] > movie->rows.frames)
            return FAIL(error, ERROR_INVALID, "invalid_value",
                        "There is a reset after row %" PRIu32 ", but the R08 has only %" PRIu32 " rows.",
                        feeding->replay.resets[i], movie->rows.frames);
    if (feeding->by_frame) movie->timing = ROW_PER_POLLED_FRAME;
    movie->replay = feeding->replay;
    movie->replay.blank = feeding->blank;
    return true;
}

Trial *trial_open(const VerifyOptions *options, Span file, const char *name, size_t limit, Scope *scope, Error *error) {
    Trial *trial = scope_alloc(scope, sizeof *trial, error);
    if (!trial) return NULL;
    *trial = (Trial){.options = *options, .name = name, .file = file};
    MovieSource source = {.file = file, .name = name, .limit = limit, .reading = options->reading};
    if (options->has_as_version) source.reading = READING_0_1_0 + options->as_version;
    if (options->has_format) source.format = MOVIE_FORMAT_NAMES[options->format];
    if (!movie_read(&trial->movie, &source, error) || !scope_own(scope, &trial->movie, release_movie, error))
        return NULL;
    if (!set_feeding(&trial->movie, &options->feeding, error)) return NULL;
    if (!trial->movie.rows.frames) movie_warn(&trial->movie.warnings, "no_input", "The movie has no rows of input.");
    return trial;
}

/* One of famid's own savestates replaces the console that these options would start. */
static bool check_state_start(const Movie *movie, const ConsoleOptions *own, Error *error) {
    const ConsoleOptions *asked = &movie->start;
    bool same = profile_equal(&asked->profile, &own->profile) && asked->four_score == own->four_score &&
                asked->dip_switches == own->dip_switches &&
                memcmp(&asked->devices, &own->devices, sizeof own->devices) == 0;
    return same || !span_has_prefix(bytes_span(&movie->state), STATE_MAGIC) ||
           FAIL(error, ERROR_CONFLICT, "snapshot_differs",
                "The movie starts from a savestate, which has its own profile, quirks, RAM and devices. Leave those "
                "options out.");
}

bool trial_set_rom(Trial *trial, Span file, Error *error) {
    Rom rom;
    if (!rom_parse(&rom, file, error)) return false;
    trial->rom_file = file;
    sha256_hex(file, trial->rom);

    Movie *movie = &trial->movie;
    const ConsoleOptions own = movie->start;
    /* Under another profile, a movie keeps what it states itself about its RAM and its ports. */
    const char *profile = start_profile(&trial->options.start);
    if (profile && strcmp(profile, profile_name(&movie->start.profile)) != 0) movie_set_profile(movie, profile);
    start_apply(&trial->options.start, &rom.header, &movie->start);
    if (!check_state_start(movie, &own, error)) return false;
    trial->rom_matches = *movie->checksum && checksum_compare(movie, &rom);
    if (movie->start.region == REGION_MULTI)
        movie->start.region = rom.header.region == REGION_MULTI ? REGION_NTSC : rom.header.region;
    return true;
}

bool trial_has_wrong_rom(const Trial *trial) {
    return *trial->movie.checksum && !trial->rom_matches;
}

/* Why a strict judge refuses the run, or NULL. */
static const char *strict_refusal(const Trial *trial) {
    const Movie *movie = &trial->movie;
    if (!trial->options.strict) return NULL;
    if (trial_has_wrong_rom(trial)) return "Strict: this is not the ROM that the movie was made for.";
    if (movie->state.size) return "Strict: the movie starts from a savestate, and not from power-on.";
    if (movie->battery.size) return "Strict: the movie starts with a saved game, and not from a clean power-on.";
    if (!movie->custom_start) return NULL;
    return movie->is_from_0_1_0
               ? "Strict: famid 0.1.0 exported the movie, and it does not start as in its format's emulator."
               : "Strict: the movie's famid_start line chooses a start that its recorder would not use.";
}

Verifier *trial_verifier(const Trial *trial, const Cartridge *cartridge, Scope *scope, Error *error) {
    const Expectation *expect = &trial->options.expect;
    Plan plan = {
        .extra_frames = trial->options.extra_frames,
        .checkpoint_interval = trial->options.checkpoint_interval,
        .end = expect->end,
        .checkpoints = expect->checkpoints,
        .checkpoint_count = expect->checkpoint_count,
        .goal = expect->goal.count ? goal_holds : NULL,
        .goal_context = &expect->goal,
        .wrong_rom = trial_has_wrong_rom(trial),
        .refusal = strict_refusal(trial),
    };
    return scope_own(scope, verifier_new(&trial->movie, cartridge, &plan, error), release_verifier, error);
}

Playback *trial_playback(const Trial *trial, const Cartridge *cartridge, Scope *scope, Error *error) {
    return scope_own(scope, playback_new(&trial->movie, cartridge, false, error), release_playback, error);
}
