#include "api/verifications/options.h"

#include <inttypes.h>
#include <string.h>

#include "core/formats/movie/lines.h"

/* Reads a hash into a Checkpoint, as the HashKind that `tag` holds. */
static bool param_hash(const Param *param, const ParamValue *value, Error *error) {
    Checkpoint *point = param->out;
    const char *text = cJSON_GetStringValue(value->json);
    Bytes digest = {0};
    bool ok = text && strlen(text) == 2 * SHA1_SIZE && span_hex(span_of(text), &digest) && digest.size == SHA1_SIZE;
    if (ok) memcpy(point->sha1[param->tag], digest.data, SHA1_SIZE);
    point->has[param->tag] = ok;
    bytes_free(&digest);
    return ok || param_expected(value, error, "a SHA-1 of 40 hex digits");
}

#define PARAM_HASH(kind, point) \
    PARAM(HASH_NAMES[kind], param_hash, Checkpoint, point), .tag = (kind), .schema = SCHEMA_PATTERN("^[0-9a-fA-F]{40}$")

/* Room for the items of a list that may not be empty: an expectation that asks nothing must not give `verified`. */
static void *list_room(const ParamValue *list, size_t max, size_t item_size, Error *error) {
    size_t count = cJSON_IsArray(list->json) ? cJSON_GetArraySize(list->json) : 0;
    if (count && count <= max) return scope_alloc(list->scope, count * item_size, error);
    param_expected(list, error, "a list of 1 to %zu objects", max);
    return NULL;
}

static bool read_checkpoint(const ParamValue *value, const Checkpoint *before, Checkpoint *point, Error *error) {
    int64_t frame = 0;
    const Param params[] = {
        {PARAM_INT("frame", &frame, 0, MOVIE_MAX_FRAMES + MAX_EXTRA_FRAMES), .required = true},
        {PARAM_HASH(HASH_PICTURE, point)},
        {PARAM_HASH(HASH_RAM, point)},
        {0},
    };
    if (!params_read(params, value, error)) return false;
    point->frame = frame;
    if (!point->has[HASH_PICTURE] && !point->has[HASH_RAM])
        return FAIL(error, ERROR_INVALID, "missing_field", "%s needs frame_sha1, ram_sha1 or both.", value->name);
    return !before || before->frame < point->frame ||
           FAIL(error, ERROR_INVALID, "invalid_value",
                "%s.frame is %" PRId64 ", and must be above the %" PRIu64 " of the checkpoint before it.", value->name,
                frame, before->frame);
}

bool param_checkpoints(const Param *param, const ParamValue *value, Error *error) {
    Expectation *expect = param->out;
    Checkpoint *points = list_room(value, MAX_EXPECTED_CHECKPOINTS, sizeof *points, error);
    if (!points) return false;
    size_t count = 0;
    for (const cJSON *json = value->json->child; json; json = json->next, count++) {
        char name[PARAM_NAME_SIZE];
        ParamValue item = param_item(value, json, count, name);
        if (!read_checkpoint(&item, count ? &points[count - 1] : NULL, &points[count], error)) return false;
    }
    expect->checkpoints = points;
    expect->checkpoint_count = count;
    return true;
}

const char *const LATCH_NAMES[] = {"strobe", "frame", NULL};

static bool add_reset(Replay *replay, const ParamValue *value, Error *error) {
    int64_t row = 0;
    if (!param_read(&(Param){PARAM_INT("", &row, 0, MOVIE_MAX_FRAMES)}, value, error)) return false;
    if (replay->reset_count == MAX_REPLAY_RESETS)
        return FAIL(error, ERROR_INVALID, "invalid_value", "%s is one more than the %d resets that an R08 can have.",
                    value->name, MAX_REPLAY_RESETS);
    replay->resets[replay->reset_count++] = row;
    return true;
}

bool param_resets(const Param *param, const ParamValue *value, Error *error) {
    if (value->from_text) return add_reset(param->out, value, error);
    if (!cJSON_IsArray(value->json)) return param_expected(value, error, "a list of row numbers");
    size_t index = 0;
    for (const cJSON *json = value->json->child; json; json = json->next, index++) {
        char name[PARAM_NAME_SIZE];
        ParamValue item = param_item(value, json, index, name);
        if (!add_reset(param->out, &item, error)) return false;
    }
    return true;
}

bool param_expect(const Param *param, const ParamValue *value, Error *error) {
    Expectation *expect = param->out;
    const Param params[] = {
        {PARAM_HASH(HASH_PICTURE, &expect->end), .help = "Of the last picture, after the extra frames."},
        {PARAM_HASH(HASH_RAM, &expect->end), .help = "Of the RAM at the same moment."},
        {PARAM("checkpoints", param_checkpoints, Expectation, expect),
         .schema = SCHEMA_LIST(SCHEMA_NAMED("Checkpoint")), .min = 1, .max = MAX_EXPECTED_CHECKPOINTS,
         .help = "In rising order of frame."},
        {PARAM_GOAL("goal", &expect->goal),
         .help = "All must hold at the end of one frame, which may be an extra one."},
        {0},
    };
    return params_read(params, value, error);
}

bool verify_options_read(VerifyOptions *options, const ParamValue *object, Error *error) {
    const Param params[] = {
        {PARAM_TEXT("rom", &options->rom), .named = "RomId"},
        {PARAM_MOVIE_FORMAT("format", options), .named = "MovieFormat"},
        {PARAM_AS_VERSION("as_version", options)},
        {START_PARAMS(&options->start)},
        R08_PARAMS(options, "resets"),
        {PARAM_EXTRA_FRAMES("extra_frames", options),
         .help = "Frames to play after the last row, with nothing pressed."},
        {PARAM_CHECKPOINT_INTERVAL("checkpoint_interval", options), .schema = "{\"default\":600}",
         .help = "It doubles as often as it takes to keep to 1,024 checkpoints."},
        {PARAM_EXPECT("expect", options), .named = "Expectation"},
        {PARAM_STRICT(options)},
        {0},
    };
    return params_read(params, object, error);
}

void verify_options_show_tables(ParamProbe *probe) {
    VerifyOptions options = {0};
    verify_options_read(&options, param_probe(probe, "VerificationOptions"), NULL);
    param_expect(&(Param){.out = &options.expect}, param_probe(probe, "Expectation"), NULL);
    read_checkpoint(param_probe(probe, "Checkpoint"), NULL, &(Checkpoint){0}, NULL);
    goal_show_table(probe);
}
