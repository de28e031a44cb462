#include "api/verifications/options.h"

#include <inttypes.h>
#include <string.h>

#include "api/scenario/scenario_json.h"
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

static bool param_type(const Param *param, const ParamValue *value, Error *error) {
    GoalCondition *condition = param->out;
    condition->type = cJSON_GetStringValue(value->json);
    return (condition->type && variable_type_parse(condition->type, &condition->variable.type)) ||
           param_expected(value, error, VARIABLE_TYPE_FORM);
}

static bool read_condition(const ParamValue *value, GoalCondition *condition, Error *error) {
    int64_t address = 0;
    int operation = OP_EQUAL;
    bool has_reference = false;
    Variable *variable = &condition->variable;
    *variable = (Variable){.type = {.kind = KIND_UNSIGNED, .width = 1}, .mask = UINT64_MAX};
    condition->type = "|u1";
    const Param params[] = {
        {PARAM_INT("address", &address, 0, UINT16_MAX), .required = true, .help = "On the CPU's bus."},
        {PARAM("type", param_type, GoalCondition, condition),
         .schema = "{\"type\":\"string\",\"default\":\"|u1\",\"pattern\":\"" VARIABLE_TYPE_PATTERN "\"}",
         .help = "As in stable-retro: a byte order, a kind (u, i, d or n) and a width, such as `<u2`."},
        {PARAM_SEED("mask", &variable->mask), .help = "Applies to the number that was read."},
        {PARAM_CHOICE("op", &operation, COMPARISON_NAMES)},
        {PARAM_INT("reference", &condition->reference, INT64_MIN, INT64_MAX), .given = &has_reference,
         .help = "Required for the comparisons."},
        {0},
    };
    if (!params_read(params, value, error)) return false;
    variable->address = address;
    condition->operation = operation;
    if (address + variable->type.width > UINT16_MAX + 1)
        return FAIL(error, ERROR_INVALID, "invalid_value", "%s reads past address 65535.", value->name);
    return has_reference || operation >= OP_NONZERO ||
           FAIL(error, ERROR_INVALID, "missing_field", "%s.reference is required where op is %s.", value->name,
                COMPARISON_NAMES[operation]);
}

static bool param_goal(const Param *param, const ParamValue *value, Error *error) {
    Expectation *expect = param->out;
    GoalCondition *goal = list_room(value, MAX_GOAL_CONDITIONS, sizeof *goal, error);
    if (!goal) return false;
    size_t count = 0;
    for (const cJSON *json = value->json->child; json; json = json->next, count++) {
        char name[PARAM_NAME_SIZE];
        ParamValue item = param_item(value, json, count, name);
        if (!read_condition(&item, &goal[count], error)) return false;
    }
    expect->goal = goal;
    expect->goal_count = count;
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
        {PARAM("goal", param_goal, Expectation, expect), .schema = SCHEMA_LIST(SCHEMA_NAMED("GoalCondition")), .min = 1,
         .max = MAX_GOAL_CONDITIONS, .help = "All must hold at the end of one frame, which may be an extra one."},
        {0},
    };
    return params_read(params, value, error);
}

bool verify_options_read(VerifyOptions *options, const ParamValue *object, Error *error) {
    const Param params[] = {
        {PARAM_TEXT("rom", &options->rom), .named = "RomId"},
        {PARAM_MOVIE_FORMAT("format", options), .named = "MovieFormat"},
        {START_PARAMS(&options->start)},
        {PARAM_EXTRA_FRAMES("extra_frames", options),
         .help = "Frames to play after the last row, with nothing pressed."},
        {PARAM_CHECKPOINT_INTERVAL("checkpoint_interval", options), .schema = "{\"default\":600}",
         .help = "It doubles as often as it takes to keep to 1,024 checkpoints."},
        {PARAM_EXPECT("expect", options), .named = "Expectation"},
        {0},
    };
    return params_read(params, object, error);
}

void verify_options_show_tables(ParamProbe *probe) {
    VerifyOptions options = {0};
    verify_options_read(&options, param_probe(probe, "VerificationOptions"), NULL);
    param_expect(&(Param){.out = &options.expect}, param_probe(probe, "Expectation"), NULL);
    read_checkpoint(param_probe(probe, "Checkpoint"), NULL, &(Checkpoint){0}, NULL);
    read_condition(param_probe(probe, "GoalCondition"), &(GoalCondition){0}, NULL);
}
