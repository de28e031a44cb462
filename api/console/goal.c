#include "api/console/goal.h"

#include "api/scenario/scenario_json.h"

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

bool param_goal(const Param *param, const ParamValue *value, Error *error) {
    size_t count = cJSON_IsArray(value->json) ? cJSON_GetArraySize(value->json) : 0, index = 0;
    if (!count || count > MAX_GOAL_CONDITIONS)
        return param_expected(value, error, "a list of 1 to %d objects", MAX_GOAL_CONDITIONS);
    GoalCondition *conditions = scope_alloc(value->scope, count * sizeof *conditions, error);
    if (!conditions) return false;
    for (const cJSON *json = value->json->child; json; json = json->next, index++) {
        char name[PARAM_NAME_SIZE];
        ParamValue item = param_item(value, json, index, name);
        if (!read_condition(&item, &conditions[index], error)) return false;
    }
    *(Goal *)param->out = (Goal){conditions, count};
    return true;
}

bool goal_holds(const Console *console, const void *goal) {
    const Goal *all = goal;
    for (const GoalCondition *c = all->conditions; c < all->conditions + all->count; c++)
        if (!comparison_apply(c->operation, variable_read(&c->variable, console), c->reference)) return false;
    return true;
}

void goal_write(Json *json, const char *key, const Goal *goal) {
    json_array(json, key);
    for (size_t i = 0; i < goal->count; i++) {
        const GoalCondition *condition = &goal->conditions[i];
        json_object(json, NULL);
        json_uint(json, "address", condition->variable.address);
        json_text(json, "type", condition->type);
        if (condition->variable.mask != UINT64_MAX) json_uint(json, "mask", condition->variable.mask);
        json_text(json, "op", COMPARISON_NAMES[condition->operation]);
        json_int(json, "reference", condition->reference);
        json_end(json);
    }
    json_end(json);
}

void goal_show_table(ParamProbe *probe) {
    read_condition(param_probe(probe, "GoalCondition"), &(GoalCondition){0}, NULL);
}
