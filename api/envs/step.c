/* The calls that move an environment's consoles. Each checks its whole request before the first one moves. */
#include <math.h>

#include "api/envs/answer.h"

typedef struct {
    bool reset, seeded;
    uint64_t seed;
} Restart;

/* What the consoles are to do. With neither array, they only report. */
typedef struct {
    const Input *inputs;
    const Restart *restarts;
    const EnvResults *results;
} TaskArguments;

static unsigned run_task(Env *env, Workspace *workspace, size_t index, const void *context) {
    const TaskArguments *arguments = context;
    if (arguments->inputs) return env_step(env, workspace, index, arguments->inputs[index], arguments->results);
    unsigned frames = 0;
    if (arguments->restarts && arguments->restarts[index].reset) {
        if (arguments->restarts[index].seeded) env_seed(env, index, arguments->restarts[index].seed);
        frames = env_reset(env, workspace, index);
    }
    env_report(env, index, arguments->results);
    return frames;
}

static bool run_batch(Call *call, Environment *environment, TaskArguments arguments, Answer *answer, Error *error) {
    uint64_t frames = 0;
    arguments.results = &answer->results;
    bool done = environment_run(call, environment, run_task, &arguments, &frames, error);
    environment_count(environment, frames, done && arguments.inputs ? arguments.results : NULL);
    if (done) answer_finish(answer);
    return done;
}

static bool one_for_each(const ParamValue *list, size_t count, Error *error) {
    if (!cJSON_IsArray(list->json)) return param_expected(list, error, "a list with an item for each console");
    size_t given = cJSON_GetArraySize(list->json);
    return given == count ||
           FAIL(error, ERROR_INVALID, "invalid_value", "%s must have %zu item%s, one for each console, not %zu.",
                list->name, count, count == 1 ? "" : "s", given);
}

static bool read_action(const Environment *environment, const ParamValue *list, const cJSON *node, size_t index,
                        Input *input, Error *error) {
    const InputList *actions = &environment->actions;
    int64_t action = 0, most = actions->count ? (int64_t)actions->count - 1 : (int64_t)INPUT_MAX;
    /* To name an item takes longer than to read it, so a plainly right one goes without. */
    double number = cJSON_IsNumber(node) && !json_long_number(node) ? node->valuedouble : NAN;
    if (number >= 0 && number <= most && number == floor(number)) {
        action = (int64_t)number;
    } else {
        char name[PARAM_NAME_SIZE];
        ParamValue item = param_item(list, node, index, name);
        if (!actions->count) return param_read(&(Param){PARAM_INPUT("", input)}, &item, error);
        if (!param_read(&(Param){PARAM_INT("", &action, 0, most)}, &item, error)) return false;
    }
    *input = actions->count ? actions->items[action] : (Input)action;
    return true;
}

bool environment_step(Call *call, Error *error) {
    ParamValue list = {.name = "actions", .scope = &call->scope};
    const Param params[] = {
        {PARAM_JSON("actions", &list.json), .required = true, .schema = SCHEMA_LIST(SCHEMA_NAMED("Input")), .min = 1,
         .help = "One for each console: an index into the environment's `actions`, or an input where it has none."},
        {0},
    };
    if (!call_read_body(call, params, error)) return false;
    Environment *environment = environment_use(call, error);
    if (!environment) return false;
    size_t count = env_settings(environment->env)->count, index = 0;
    Input *inputs = one_for_each(&list, count, error) ? scope_alloc(&call->scope, count * sizeof *inputs, error) : NULL;
    if (!inputs) return false;
    for (const cJSON *node = list.json->child; node; node = node->next, index++)
        if (!read_action(environment, &list, node, index, &inputs[index], error)) return false;
    if (env_settings(environment->env)->record &&
        !budget_has_room(&call->service->memory, count * INPUT_RUN_MAX, error))
        return false;
    Answer answer;
    return answer_begin(&answer, call, environment, true, error) &&
           run_batch(call, environment, (TaskArguments){.inputs = inputs}, &answer, error);
}

/* One seed counts up from console to console, as in Gymnasium. In a list, null keeps a console's random numbers. */
static bool read_seeds(const ParamValue *seeds, Restart restarts[], size_t count, Error *error) {
    if (!cJSON_IsArray(seeds->json)) {
        uint64_t seed = 0;
        if (!param_read(&(Param){PARAM_SEED("", &seed)}, seeds, error)) return false;
        for (size_t i = 0; i < count; i++) restarts[i] = (Restart){.reset = true, .seeded = true, .seed = seed + i};
        return true;
    }
    if (!one_for_each(seeds, count, error)) return false;
    size_t index = 0;
    for (const cJSON *node = seeds->json->child; node; node = node->next, index++) {
        char name[PARAM_NAME_SIZE];
        ParamValue item = param_item(seeds, node, index, name);
        const Param seed = {PARAM_SEED("", &restarts[index].seed), .given = &restarts[index].seeded};
        if (!cJSON_IsNull(node) && !param_read(&seed, &item, error)) return false;
    }
    return true;
}

static bool read_mask(const ParamValue *mask, Restart restarts[], size_t count, Error *error) {
    if (!one_for_each(mask, count, error)) return false;
    size_t index = 0;
    for (const cJSON *node = mask->json->child; node; node = node->next, index++) {
        char name[PARAM_NAME_SIZE];
        ParamValue item = param_item(mask, node, index, name);
        if (!param_read(&(Param){PARAM_BOOL("", &restarts[index].reset)}, &item, error)) return false;
    }
    return true;
}

#define SEED_OR_NULL "{\"type\":[\"integer\",\"null\"]," SCHEMA_SEED_RANGE "}"

bool environment_reset(Call *call, Error *error) {
    ParamValue seeds = {.name = "seed", .scope = &call->scope}, mask = {.name = "mask", .scope = &call->scope};
    const Param params[] = {
        {PARAM_JSON("seed", &seeds.json), .schema = SCHEMA_EITHER(SEED_OR_NULL, SCHEMA_LIST(SEED_OR_NULL)),
         .help = "Console i gets this seed plus i, or its own from a list. With null, its random numbers run on."},
        {PARAM_JSON("mask", &mask.json), .schema = SCHEMA_LIST("{\"type\":\"boolean\"}"),
         .help = "Which consoles to reset. By default, all."},
        {0},
    };
    if (!call_read_body(call, params, error)) return false;
    Environment *environment = environment_use(call, error);
    if (!environment) return false;
    size_t count = env_settings(environment->env)->count;
    Restart *restarts = scope_alloc(&call->scope, count * sizeof *restarts, error);
    if (!restarts) return false;
    for (size_t i = 0; i < count; i++) restarts[i].reset = true;
    if (seeds.json && !cJSON_IsNull(seeds.json) && !read_seeds(&seeds, restarts, count, error)) return false;
    if (mask.json && !read_mask(&mask, restarts, count, error)) return false;
    Answer answer;
    return answer_begin(&answer, call, environment, false, error) &&
           run_batch(call, environment, (TaskArguments){.restarts = restarts}, &answer, error);
}

bool environment_load(Call *call, Error *error) {
    Environment *environment = environment_use(call, error);
    if (!environment && !call->describing) return false;
    int64_t index = 0;
    bool one = false;
    if (!call_read_query(call, (Param[]){{PARAM_INDEX_OR_ALL(&index, &one, environment)}, {0}}, error) || !environment)
        return false;
    size_t count = env_settings(environment->env)->count;
    Answer answer;
    return answer_begin(&answer, call, environment, false, error) &&
           env_load(environment->env, environment->workspaces[0], index, one ? 1 : count, call->request->body, error) &&
           run_batch(call, environment, (TaskArguments){0}, &answer, error);
}
