#include "api/verifications/report.h"
#include "core/formats/rom/hashes.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

static const char *const VERDICTS[] = {
    [VERDICT_PLAYED] = "played", [VERDICT_VERIFIED] = "verified", [VERDICT_FAILED] = "failed"};

void report_status(Json *json, const char *status, double progress, const char *reason) {
    json_text(json, "status", status);
    json_number(json, "progress", floor(progress * 1000) / 1000);
    json_text(json, "reason", reason);
}

static void write_stated(Json *json, const char *key, const char *text) {
    json_text(json, key, *text ? text : NULL);
}

static void write_frame(Json *json, const char *key, uint64_t frame) {
    if (frame == NO_FRAME)
        json_null(json, key);
    else
        json_uint(json, key, frame);
}

static void write_movie(Json *json, const Trial *trial) {
    const Movie *movie = &trial->movie;
    char hash[65];
    uint8_t digest[SHA1_SIZE];
    sha256_hex(trial->file, hash);

    json_object(json, "movie");
    json_text(json, "name", trial->name);
    json_text(json, "format", movie->format);
    json_text(json, "hash", hash);
    input_log_sha1(&movie->rows, digest);
    json_hex(json, "input_sha1", digest, SHA1_SIZE);
    json_uint(json, "rows", movie->rows.frames);
    write_stated(json, "author", movie->author);
    if (movie->rerecords < 0)
        json_null(json, "rerecords");
    else
        json_int(json, "rerecords", movie->rerecords);
    write_stated(json, "game", movie->game);
    write_stated(json, "emulator", movie->emulator);
    write_stated(json, "rom_checksum", movie->checksum);
    json_end(json);
}

/* As TASVideos prints a run's length: 04:57.31, or 1:02:03.45. */
static void write_time(Json *json, double seconds) {
    uint64_t hundredths = llround(seconds * 100), minutes = hundredths / 6000;
    char text[64];
    int used = minutes >= 60 ? snprintf(text, sizeof text, "%" PRIu64 ":", minutes / 60) : 0;
    snprintf(text + used, sizeof text - used, "%02u:%02u.%02u", (unsigned)(minutes % 60),
             (unsigned)(hundredths / 100 % 60), (unsigned)(hundredths % 100));
    json_number(json, "seconds", seconds);
    json_text(json, "time", text);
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
    write_time(json, (double)outcome->frames / movie_frame_rate(outcome->region));
    write_frame(json, "goal_frame", outcome->goal_frame);
    write_hashes(json, &outcome->checkpoints[outcome->checkpoint_count - 1]);
    write_mismatch(json, &outcome->mismatch);
}

static void write_warnings(Json *json, const MovieWarnings *warnings) {
    for (size_t i = 0; i < warnings->count; i++) {
        json_object(json, NULL);
        json_text(json, "code", warnings->items[i].code);
        json_text(json, "detail", warnings->items[i].detail);
        json_end(json);
    }
}

void report_summary(Json *json, const Trial *trial, const Outcome *outcome) {
    const Movie *movie = &trial->movie;
    write_outcome(json, outcome);
    json_text(json, "rom", trial->rom);
    if (*movie->checksum)
        json_bool(json, "rom_matches", trial->rom_matches);
    else
        json_null(json, "rom_matches");
    write_movie(json, trial);
    start_describe(json, &movie->start, IN_VERIFICATION);
    json_text(json, "ram_init", RAM_INIT_NAMES[movie->start.profile.ram_init]);
    json_int(json, "extra_frames", trial->options.extra_frames);
    json_text(json, "famid_version", FAMID_VERSION);
    json_array(json, "warnings");
    write_warnings(json, &movie->warnings);
    if (outcome) write_warnings(json, &outcome->warnings);
    json_end(json);
}

static void write_expectation(Json *json, const Expectation *expect) {
    json_object(json, "expect");
    write_hashes(json, &expect->end);
    if (expect->checkpoint_count) write_checkpoints(json, expect->checkpoints, expect->checkpoint_count);
    if (expect->goal_count) json_array(json, "goal");
    for (size_t i = 0; i < expect->goal_count; i++) {
        const GoalCondition *condition = &expect->goal[i];
        json_object(json, NULL);
        json_uint(json, "address", condition->variable.address);
        json_text(json, "type", condition->type);
        if (condition->variable.mask != UINT64_MAX) json_uint(json, "mask", condition->variable.mask);
        json_text(json, "op", COMPARISON_NAMES[condition->operation]);
        json_int(json, "reference", condition->reference);
        json_end(json);
    }
    if (expect->goal_count) json_end(json);
    json_end(json);
}

static void write_options(Json *json, const Trial *trial) {
    const VerifyOptions *options = &trial->options;
    json_object(json, "options");
    json_text(json, "rom", trial->rom);
    json_text(json, "format", trial->movie.format);
    start_write_request(json, &options->start, &trial->movie.start);
    json_int(json, "extra_frames", options->extra_frames);
    if (options->checkpoint_interval) json_int(json, "checkpoint_interval", options->checkpoint_interval);
    write_expectation(json, &options->expect);
    json_end(json);
}

void report_details(Json *json, const Trial *trial, const Outcome *outcome) {
    write_options(json, trial);
    write_checkpoints(json, outcome ? outcome->checkpoints : NULL, outcome ? outcome->checkpoint_count : 0);
}
