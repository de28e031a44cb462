#include "api/verifications/options.h"

#include <inttypes.h>
#include <string.h>

#include "core/formats/movie/lines.h"

/* Reads a hash into a Checkpoint, as the HashKind that `min` holds. */
static bool param_hash(const Param *param, const ParamValue *value, Error *error) {
    Checkpoint *point = param->out;
    const char *text = cJSON_GetStringValue(value->json);
    Bytes digest = {0};
    bool ok = text && strlen(text) == 2 * SHA1_SIZE && span_hex(span_of(text), &digest) && digest.size == SHA1_SIZE;
    if (ok) memcpy(point->sha1[param->min], digest.data, SHA1_SIZE);
    point->has[param->min] = ok;
    bytes_free(&digest);
    return ok || param_expected(value, error, "a SHA-1 of 40 hex digits");
}

#define PARAM_HASH(kind, point) PARAM(HASH_NAMES[kind], param_hash, Checkpoint, point), .min = (kind)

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
        {PARAM_INT("address", &address, 0, UINT16_MAX), .required = true},
        {PARAM("type", param_type, GoalCondition, condition)},
        {PARAM_SEED("mask", &variable->mask)},
        {PARAM_CHOICE("op", &operation, COMPARISON_NAMES)},
        {PARAM_INT("reference", &condition->reference, INT64_MIN, INT64_MAX), .given = &has_reference},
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
        {PARAM_HASH(HASH_PICTURE, &expect->end)},
        {PARAM_HASH(HASH_RAM, &expect->end)},
        {PARAM("checkpoints", param_checkpoints, Expectation, expect)},
        {PARAM("goal", param_goal, Expectation, expect)},
        {0},
    };
    return params_read(params, value, error);
}

bool verify_options_read(VerifyOptions *options, const ParamValue *object, Error *error) {
    const Param params[] = {
        {PARAM_TEXT("rom", &options->rom)},
        {PARAM_MOVIE_FORMAT("format", options)},
        {START_PARAMS(&options->start)},
        {PARAM_EXTRA_FRAMES("extra_frames", options)},
        {PARAM_CHECKPOINT_INTERVAL("checkpoint_interval", options)},
        {PARAM_EXPECT("expect", options)},
        {0},
    };
    return params_read(params, object, error);
}
