#include "api/verifications/report.h"

#include <math.h>

static const char *const VERDICTS[] = {
    [VERDICT_PLAYED] = "played", [VERDICT_VERIFIED] = "verified", [VERDICT_FAILED] = "failed"};

void report_status(Json *json, const char *status, double progress, const char *reason) {
    json_text(json, "status", status);
    json_number(json, "progress", floor(progress * 1000) / 1000);
    json_text(json, "reason", reason);
}

static void write_frame(Json *json, const char *key, uint64_t frame) {
    if (frame == NO_FRAME)
        json_null(json, key);
    else
        json_uint(json, key, frame);
}

static void write_hashes(Json *json, const Checkpoint *point) {
    if (point->has[HASH_PICTURE]) json_hex(json, HASH_NAMES[HASH_PICTURE], point->sha1[HASH_PICTURE], SHA1_SIZE);
    if (point->has[HASH_RAM]) json_hex(json, HASH_NAMES[HASH_RAM], point->sha1[HASH_RAM], SHA1_SIZE);
}

static void write_checkpoints(Json *json, const Checkpoint *points, size_t count) {
    json_array(json, "checkpoints");
    for (size_t i = 0; i < count; i++) {
        json_object(json, NULL);
        json_uint(json, "frame", points[i].frame);
        write_hashes(json, &points[i]);
        json_end(json);
    }
    json_end(json);
}

static void write_mismatch(Json *json, const Mismatch *mismatch) {
    if (mismatch->frame == NO_FRAME) {
        json_null(json, "first_mismatch");
        return;
    }
    json_object(json, "first_mismatch");
    json_uint(json, "frame", mismatch->frame);
    write_frame(json, "last_match", mismatch->last_match);
    json_text(json, "field", HASH_NAMES[mismatch->kind]);
    json_hex(json, "expected", mismatch->expected, SHA1_SIZE);
    if (mismatch->reached)
        json_hex(json, "actual", mismatch->actual, SHA1_SIZE);
    else
        json_null(json, "actual");
    json_end(json);
}

static void write_outcome(Json *json, const Outcome *outcome) {
    static const char *const MEMBERS[] = {"verdict",    "frames",     "lag_frames", "seconds",       "time",
                                          "goal_frame", "frame_sha1", "ram_sha1",   "first_mismatch"};
    if (!outcome) {
        for (size_t i = 0; i < COUNT_OF(MEMBERS); i++) json_null(json, MEMBERS[i]);
        return;
    }
    json_text(json, "verdict", VERDICTS[outcome->verdict]);
    json_uint(json, "frames", outcome->frames);
    json_uint(json, "lag_frames", outcome->lag_frames);
    movie_describe_time(json, outcome->frames, outcome->region);
    write_frame(json, "goal_frame", outcome->goal_frame);
    write_hashes(json, &outcome->checkpoints[outcome->checkpoint_count - 1]);
    write_mismatch(json, &outcome->mismatch);
}

void report_summary(Json *json, const Trial *trial, const Outcome *outcome) {
    const Movie *movie = &trial->movie;
    write_outcome(json, outcome);
    json_text(json, "rom", trial->rom);
    if (*movie->checksum)
        json_bool(json, "rom_matches", trial->rom_matches);
    else
        json_null(json, "rom_matches");
    json_object(json, "movie");
    movie_describe_file(json, trial_movie(trial));
    json_end(json);
    start_describe(json, &movie->start, IN_VERIFICATION);
    json_text(json, "ram_init", RAM_INIT_NAMES[movie->start.profile.ram_init]);
    json_int(json, "extra_frames", trial->options.extra_frames);
    json_text(json, "famid_version", FAMID_VERSION);
    json_array(json, "warnings");
    movie_describe_warnings(json, &movie->warnings);
    if (outcome) movie_describe_warnings(json, &outcome->warnings);
    json_end(json);
}

static void write_expectation(Json *json, const Expectation *expect) {
    json_object(json, "expect");
    write_hashes(json, &expect->end);
    if (expect->checkpoint_count) write_checkpoints(json, expect->checkpoints, expect->checkpoint_count);
    if (expect->goal.count) goal_write(json, "goal", &expect->goal);
    json_end(json);
}

static void write_feeding(Json *json, const Feeding *feeding) {
    if (feeding->has_latch) json_text(json, "latch", LATCH_NAMES[feeding->by_frame]);
    if (feeding->blank) json_int(json, "blank", feeding->blank);
    if (!feeding->replay.reset_count) return;
    json_array(json, "resets");
    for (size_t i = 0; i < feeding->replay.reset_count; i++) json_uint(json, NULL, feeding->replay.resets[i]);
    json_end(json);
}

static void write_options(Json *json, const Trial *trial) {
    const VerifyOptions *options = &trial->options;
    json_object(json, "options");
    json_text(json, "rom", trial->rom);
    json_text(json, "format", trial->movie.format);
    if (options->has_as_version) json_text(json, "as_version", READING_NAMES[options->as_version]);
    start_write_request(json, &options->start, &trial->movie.start);
    write_feeding(json, &options->feeding);
    json_int(json, "extra_frames", options->extra_frames);
    if (options->checkpoint_interval) json_int(json, "checkpoint_interval", options->checkpoint_interval);
    if (options->strict) json_bool(json, "strict", true);
    write_expectation(json, &options->expect);
    json_end(json);
}

void report_details(Json *json, const Trial *trial, const Outcome *outcome) {
    write_options(json, trial);
    write_checkpoints(json, outcome ? outcome->checkpoints : NULL, outcome ? outcome->checkpoint_count : 0);
}
