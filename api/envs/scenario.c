/* POST /v1/envs/{id}/scenario: one console's scenario, apart from any step. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "api/envs/environment.h"

#define OBJECT_OF(types) "{\"type\":\"object\",\"additionalProperties\":{\"type\":" types "}}"

static int find_variable(const Scenario *scenario, const char *name) {
    for (size_t i = 0; i < scenario->variable_count; i++)
        if (strcmp(scenario->variables[i].name, name) == 0) return (int)i;
    return -1;
}

static bool check_object(const ParamValue *value, Error *error) {
    return !value->json || cJSON_IsObject(value->json) || param_expected(value, error, "an object");
}

static ParamValue member_of(const ParamValue *object, const cJSON *node, char name[PARAM_NAME_SIZE]) {
    snprintf(name, PARAM_NAME_SIZE, "%.20s.%.100s", object->name, node->string);
    return (ParamValue){node, name, false, object->scope};
}

static bool read_since(const ParamValue *since, const Scenario *scenario, int64_t values[], Error *error) {
    for (const cJSON *node = since->json ? since->json->child : NULL; node; node = node->next) {
        char name[PARAM_NAME_SIZE];
        ParamValue value = member_of(since, node, name);
        int variable = find_variable(scenario, node->string);
        if (variable < 0)
            return FAIL(error, ERROR_INVALID, "unknown_variable", "%s names a variable that data.info does not have.",
                        name);
        if (!param_read(&(Param){PARAM_INT("", &values[variable], -INT64_MAX, INT64_MAX)}, &value, error)) return false;
    }
    return true;
}

static bool check_extras(const ParamValue *extras, const Scenario *scenario, Error *error) {
    for (const cJSON *node = extras->json ? extras->json->child : NULL; node; node = node->next) {
        char name[PARAM_NAME_SIZE];
        ParamValue value = member_of(extras, node, name);
        if (!scenario->scripts.count || find_variable(scenario, node->string) >= 0)
            return FAIL(error, ERROR_INVALID, "invalid_value",
                        "%s cannot be set: an extra needs a Lua script, and a name that data.info does not have.",
                        name);
        if (!cJSON_IsNull(node) && !cJSON_IsBool(node) && !(cJSON_IsNumber(node) && isfinite(node->valuedouble)))
            return param_expected(&value, error, "a number, a boolean or null");
    }
    return true;
}

static Extra extra_of(const cJSON *node) {
    if (cJSON_IsBool(node)) return (Extra){EXTRA_BOOLEAN, .integer = cJSON_IsTrue(node)};
    if (!cJSON_IsNumber(node)) return (Extra){.kind = EXTRA_NOTHING};
    double number = node->valuedouble;
    if (number == trunc(number) && fabs(number) < 0x1p53) return (Extra){EXTRA_INTEGER, .integer = (int64_t)number};
    return (Extra){EXTRA_NUMBER, .number = number};
}

static void write_extra(void *json, const char *name, Extra value) {
    switch (value.kind) {
    case EXTRA_BOOLEAN: json_bool(json, name, value.integer); break;
    case EXTRA_INTEGER: json_int(json, name, value.integer); break;
    case EXTRA_NUMBER: json_number(json, name, value.number); break;
    default: json_null(json, name);
    }
}

static bool write_verdict(Json *json, Env *env, size_t index, int64_t values[], Error *error) {
    float rewards[MAX_PLAYERS];
    bool done;
    if (!env_judge(env, index, values, rewards, &done, error)) return false;
    json_array(json, "rewards");
    for (unsigned player = 0; player < env_settings(env)->players; player++) json_number(json, NULL, rewards[player]);
    json_end(json);
    json_bool(json, "done", done);
    return true;
}

bool environment_run_scenario(Call *call, Error *error) {
    Environment *environment = environment_use(call, error);
    if (!environment && !call->describing) return false;
    ParamValue extras = {.name = "extras", .scope = &call->scope}, since = {.name = "since", .scope = &call->scope};
    int64_t index = 0;
    bool restart = false, judge = false;
    const Param params[] = {
        {PARAM_INDEX(&index, environment)},
        {PARAM_BOOL("restart", &restart), .help = "First run the Lua scripts afresh, which forgets their variables."},
        {PARAM_JSON("extras", &extras.json), .schema = OBJECT_OF("[\"number\",\"boolean\",\"null\"]"),
         .help = "Then set these names in the scripts' `data`."},
        {PARAM_BOOL("judge", &judge), .help = "Then work out the rewards and the ending, as after a frame."},
        {PARAM_JSON("since", &since.json), .schema = OBJECT_OF("\"integer\""),
         .help = "The values from which `judge` measures the variables' changes. By default there is no change."},
        {0},
    };
    if (!call_read_body(call, params, error) || !environment) return false;
    Env *env = environment->env;
    const Scenario *scenario = &env_settings(env)->games[env_game(env, index)].scenario;
    int64_t values[MAX_VARIABLES];
    scenario_read(scenario, env_console(env, index), values);
    if (!check_object(&extras, error) || !check_object(&since, error) || !check_extras(&extras, scenario, error) ||
        !read_since(&since, scenario, values, error) || (restart && !env_restart_script(env, index, error)))
        return false;

    Script *script = env_script(env, index);
    for (const cJSON *node = extras.json ? extras.json->child : NULL; node; node = node->next)
        if (!script_set_extra(script, node->string, extra_of(node), error)) return false;
    Json *json = call_reply_object(call, 200);
    if (judge && !write_verdict(json, env, index, values, error)) return false;
    json_object(json, "extras");
    return !script || script_visit_extras(script, write_extra, json, error);
}
