#include "core/replay/convert.h"

#include <stdlib.h>
#include <string.h>

#include "core/formats/movie/format.h"
#include "core/formats/movie/recorder.h"
#include "core/formats/movie/subtitles.h"
#include "core/formats/picture/raw.h"
#include "core/replay/playback.h"

const char *const CONVERSION_FORMATS[] = {"fm2", "bk2", "mmo", "r08", NULL};

/* The profiles that each format can state. A movie that comes from another gets the first. */
static const char *const NATIVE_PROFILES[][2] = {
    {"fceux", "fceux_new_ppu"}, {"neshawk", "quicknes"}, {"mesen", "mesen"}, {"console", "console"}};

/* One frame of the source. */
typedef struct {
    Input input;
    uint32_t strobes;
    uint32_t target_frame; /* where the method being tried has put it */
    bool polled;

    /* It is Reset, Power or a disk change, or the lag before one or before the end. These keep their time. */
    bool timed;
} Beat;

typedef struct {
    RunEnd run;
    uint8_t first_ram[RAM_SIZE], ram[RAM_SIZE], picture_sha1[20];
} End;

typedef struct {
    const ConversionRequest *request;
    bool to_r08, same_emulator;
    const char *profile;
    Bytes beats;
    size_t beat_count, last_lag; /* the lag frames at the source's end */
    InputLog latches;            /* what each of the source's strobes latched */
    End source;
    unsigned pass;
} Converter;

enum { PASSES = 1 + 2 * METHODS };

static bool report(const Converter *c, double progress, Error *error) {
    return pace_report(c->request->pace, (c->pass + progress) / PASSES, error);
}

static bool too_long(Error *error) {
    return FAIL(error, ERROR_TOO_LARGE, "movie_too_long", "The converted movie would have more than %d rows.",
                MOVIE_MAX_FRAMES);
}

static bool add_beat(Converter *c, const Playback *playback, Input input, Error *error) {
    Beat beat = {input, playback_strobes(playback), .polled = !console_status(playback_console(playback)).lagged};
    for (uint32_t n = 0; c->to_r08 && n < beat.strobes; n++) {
        Input latched = playback_latched(playback, n);
        if (!input_log_append(&c->latches, latched)) return too_long(error);
    }
    bytes_append(&c->beats, &beat, sizeof beat);
    c->beat_count++;
    c->last_lag = beat.strobes ? 0 : c->last_lag + 1;
    return !(c->beats.failed || c->latches.runs.failed) || error_no_memory(error);
}

/* Plays a movie to its end, then `wait` frames, the extra frames, and one that is drawn. The source leaves its beats.
 */
static bool play(Converter *c, const Movie *movie, uint64_t wait, End *end, Error *error) {
    const ConversionRequest *request = c->request;
    Playback *playback = playback_new(movie, request->cartridge, false, error);
    if (!playback) return false;
    const Console *console = playback_console(playback);
    memcpy(end->first_ram, console_ram(console), RAM_SIZE);
    end->run = (RunEnd){0};
    bool ok = true;
    for (uint64_t left = wait + request->extra_frames + 1; ok && left;) {
        bool ended = playback_ended(playback);
        left -= ended;
        end->run.frames += !ended;
        Input input = playback_step(playback, !left);
        if (request->goal && !end->run.goal_met) end->run.goal_met = request->goal(console, request->goal_context);
        ok = (ended || end != &c->source || add_beat(c, playback, input, error)) &&
             report(c, playback_progress(playback), error);
    }
    memcpy(end->ram, console_ram(console), RAM_SIZE);
    picture_sha1(console_picture(console), end->picture_sha1);
    playback_free(playback);
    c->pass++;
    return ok;
}

static Beat *beats_of(const Converter *c) {
    return (Beat *)(void *)c->beats.data;
}

static void mark_timed(Converter *c) {
    Beat *beats = beats_of(c);
    bool timed = true;
    for (size_t i = c->beat_count; i--;)
        beats[i].timed = timed =
            beats[i].input & (CONSOLE_BUTTONS | INPUT_DISK) || (timed && !beats[i].strobes && !beats[i].polled);
}

/* The target movie without rows. It borrows the source's state and battery. */
static void start_target(const Converter *c, Movie *target) {
    const Movie *source = c->request->movie;
    *target = *source;
    target->reading = READING_LATEST;
    target->rows = (InputLog){0};
    target->subtitles = (Bytes){0};
    target->timing = ROW_PER_FRAME;
    target->replay = (Replay){0};
    target->sides_wrap = false;
    target->states_ram &= c->same_emulator;
    if (!source->state.size) movie_set_profile(target, c->profile);
    if (c->to_r08) target->start.devices = (Devices){0};
}

static uint32_t weight(const Beat *beat, ConversionMethod method) {
    return method == METHOD_STROBES ? beat->strobes : beat->polled;
}

static bool add_reset(Replay *replay, uint32_t row, Error *error) {
    if (replay->reset_count && replay->resets[replay->reset_count - 1] == row) return true;
    if (replay->reset_count == MAX_REPLAY_RESETS)
        return FAIL(error, ERROR_CONFLICT, "cannot_convert", "An R08 can be played with at most %d resets.",
                    MAX_REPLAY_RESETS);
    replay->resets[replay->reset_count++] = row;
    return true;
}

static bool log_frame(const Converter *c, Input input, uint32_t strobes, Movie *target, Error *error) {
    if (c->to_r08 && input & INPUT_RESET && !add_reset(&target->replay, target->rows.frames, error)) return false;
    for (uint32_t rows = c->to_r08 ? strobes : 1; rows; rows--)
        if (!input_log_append(&target->rows, input)) return too_long(error);
    return true;
}

/* Runs the target's console, giving it each of the source's inputs until the game has read it. */
static bool drive(Converter *c, ConversionMethod method, Playback *playback, Movie *target, Error *error) {
    Beat *beats = beats_of(c);
    uint64_t owed = 0, idle = 0; /* reads that the target has made of the beats from `at` on; frames with none */
    size_t at = 0;
    for (uint32_t frame = 0; at < c->beat_count && idle < SILENCE_FRAMES;) {
        Beat *beat = &beats[at];
        bool timed = beat->timed || method == METHOD_FRAMES;
        beat->target_frame = frame;
        if (!timed && owed >= weight(beat, method)) {
            owed -= weight(beat, method);
            at++;
            continue;
        }
        playback_run(playback, beat->input, false);
        Beat played = {0, playback_strobes(playback), .polled = !console_status(playback_console(playback)).lagged};
        if (!log_frame(c, beat->input, played.strobes, target, error) ||
            !report(c, (double)at / (double)c->beat_count, error))
            return false;
        frame++;
        at += timed;
        owed = timed ? 0 : owed + weight(&played, method);
        idle = timed || weight(&played, method) ? 0 : idle + 1;
    }
    return true;
}

/* An R08 by strobes needs no console, and keeps input that changes within a frame. */
static bool copy_latches(const Converter *c, Movie *target, Error *error) {
    uint32_t row = 0;
    for (const Beat *beat = beats_of(c); beat < beats_of(c) + c->beat_count; row += beat++->strobes)
        if (beat->input & INPUT_RESET && !add_reset(&target->replay, row, error)) return false;
    input_log_copy(&target->rows, &c->latches);
    return true;
}

static void move_subtitles(const Converter *c, Movie *target) {
    const Movie *source = c->request->movie;
    for (size_t i = 0; i < subtitles_count(source) && c->beat_count; i++) {
        Subtitle subtitle = *subtitle_at(source, i);
        size_t at = subtitle.frame < c->beat_count ? subtitle.frame : c->beat_count - 1;
        subtitle.frame = subtitle.frame - at + beats_of(c)[at].target_frame;
        bytes_append(&target->subtitles, &subtitle, sizeof subtitle);
    }
}

static bool write_target(Converter *c, ConversionMethod method, Conversion *result, Error *error) {
    const ConversionRequest *request = c->request;
    Movie target;
    start_target(c, &target);
    Playback *playback = playback_new(&target, request->cartridge, false, error);
    bool ok = playback && (c->to_r08 && method == METHOD_STROBES ? copy_latches(c, &target, error)
                                                                 : drive(c, method, playback, &target, error));
    playback_free(playback);
    c->pass++;
    if (ok) {
        InputLog played = target.rows;
        target.rows = (InputLog){0};
        recorder_make_rows(&target, &played);
        input_log_free(&played);
        move_subtitles(c, &target);
        result->replay = target.replay;
        ok = movie_write(&target, request->format, request->rom, &result->file, error);
    }
    input_log_free(&target.rows);
    bytes_free(&target.subtitles);
    return ok;
}

static void compare(const Converter *c, const End *end, Conversion *result) {
    const End *source = &c->source;
    bool unchanged[RAM_SIZE];
    for (size_t i = 0; i < RAM_SIZE; i++)
        unchanged[i] = source->ram[i] == source->first_ram[i] && end->ram[i] == end->first_ram[i];
    ram_compare(source->ram, end->ram, unchanged, &result->ram);
    result->same_picture = memcmp(source->picture_sha1, end->picture_sha1, sizeof end->picture_sha1) == 0;
    result->source = source->run;
    result->target = end->run;
    bool similar =
        source->run.goal_met ? end->run.goal_met : result->same_picture || result->ram.count <= SIMILAR_BYTES;
    result->ending = !similar ? ENDING_DIFFERENT : result->ram.count ? ENDING_SIMILAR : ENDING_SAME;
}

/* Plays the file itself, as anyone who is given it would. */
static bool check_target(Converter *c, Conversion *result, Error *error) {
    const ConversionRequest *request = c->request;
    Movie movie;
    MovieSource source = {.file = bytes_span(&result->file), .format = request->format, .limit = SIZE_MAX};
    if (!movie_read(&movie, &source, error)) return false;
    movie.replay = result->replay;
    if (movie.start.region == REGION_MULTI) movie.start.region = request->movie->start.region;
    result->rows = movie.rows.frames;
    memcpy(result->profile, movie.start.profile.name, sizeof result->profile);
    End end;
    bool ok = play(c, &movie, c->to_r08 ? c->last_lag : 0, &end, error);
    if (ok) compare(c, &end, result);
    movie_free(&movie);
    return ok;
}

static bool is_better(const Conversion *a, const Conversion *b) {
    return a->ending != b->ending ? a->ending > b->ending : a->ram.count < b->ram.count;
}

static bool try_methods(Converter *c, Conversion *best, Error *error) {
    for (ConversionMethod method = 0; method < METHODS && best->ending != ENDING_SAME; method++) {
        if (method == METHOD_FRAMES && !c->same_emulator) continue;
        Conversion result = {.method = method};
        bool ok = write_target(c, method, &result, error) && check_target(c, &result, error);
        if (ok && (!best->file.size || is_better(&result, best))) {
            bytes_free(&best->file);
            *best = result;
        } else {
            bytes_free(&result.file);
        }
        if (!ok) return false;
    }
    return true;
}

bool convert_movie(const ConversionRequest *request, Conversion *conversion, Error *error) {
    const Movie *movie = request->movie;
    size_t format = 0;
    while (strcmp(CONVERSION_FORMATS[format], request->format) != 0) format++;
    const char *const *native = NATIVE_PROFILES[format], *own = profile_name(&movie->start.profile);
    Converter c = {.request = request, .to_r08 = strcmp(request->format, "r08") == 0};
    c.profile = native[strcmp(own, native[1]) == 0];
    c.same_emulator = !c.to_r08 && (strcmp(own, c.profile) == 0 || movie->state.size);
    *conversion = (Conversion){0};
    bool ok = play(&c, movie, 0, &c.source, error);
    if (ok) mark_timed(&c);
    ok = ok && try_methods(&c, conversion, error);
    if (!ok) bytes_free(&conversion->file);
    bytes_free(&c.beats);
    input_log_free(&c.latches);
    return ok;
}

size_t conversion_footprint(uint64_t frames) {
    enum { ROW_TEXT = 48, COPIES_OF_TEXT = 3 };
    return frames * (2 * sizeof(Beat) + ROW_TEXT * COPIES_OF_TEXT);
}
