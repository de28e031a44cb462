/* The calls that move an environment's consoles. Each checks its whole request before the first one moves. */
#include <string.h>

#include "api/envs/actions.h"
#include "api/envs/answer.h"
#include "api/envs/lists.h"
#include "api/envs/starts.h"

/* What the consoles are to do. With neither inputs nor restarts, they only report. */
typedef struct {
    const Input *inputs;
    bool judge;
    const EnvRestart *restarts;
    const bool *mask; /* of the restarts */
    const EnvResults *results;
} TaskArguments;

static unsigned run_task(Env *env, Workspace *workspace, size_t index, const void *context) {
    const TaskArguments *arguments = context;
    if (arguments->inputs)
        return (arguments->judge ? env_step : env_advance)(env, workspace, index, arguments->inputs[index],
                                                           arguments->results);
    unsigned frames = 0;
    if (arguments->restarts && arguments->mask[index])
        frames = env_reset(env, workspace, index, &arguments->restarts[index]);
    env_report(env, workspace, index, arguments->results);
    return frames;
}

static bool run_batch(Call *call, Environment *environment, TaskArguments arguments, Answer *answer, Error *error) {
    uint64_t frames = 0;
    arguments.results = &answer->results;
    bool moves = arguments.inputs || arguments.restarts;
    bool done = environment_run(call, environment, run_task, &arguments, moves, &frames, error);
    environment_count(environment, frames, done && arguments.inputs);
    if (done) answer_finish(answer);
    return done;
}

static bool check_ready(Call *call, const Environment *environment, Error *error) {
    const EnvSettings *settings = env_settings(environment->env);
    if (environment->interrupted_count)
        return FAIL(error, ERROR_CONFLICT, "interrupted",
                    "An earlier call was abandoned halfway or a script failed, so some consoles moved and others did "
                    "not. Reset the "
                    "consoles, or load or restore their states: %zu remain.",
                    (size_t)environment->interrupted_count);
    return !settings->record || budget_has_room(&call->service->memory, settings->count * INPUT_RUN_MAX, error);
}

/* One player's: an index or an input, or with `buttons` a 0 or 1 for each. */
#define ACTION SCHEMA_EITHER(SCHEMA_NAMED("Input"), SCHEMA_LIST("{\"type\":[\"integer\",\"boolean\"]}"))

bool environment_step(Call *call, Error *error) {
    int ram = 0;
    int64_t slot = 0;
    bool has_ram = false, has_slot = false, judge = true;
    const Param query[] = {
        {PARAM_CHOICE("ram", &ram, RAM_CHOICES), .given = &has_ram,
         .help = "Add each console's RAM to the answer, as `GET /ram` would give it after the step."},
        {PARAM_INT("slot", &slot, 0, INT64_MAX), .given = &has_slot,
         .help = "Put the answer, as safetensors, into this slot of the shared memory, and send no body."},
        {PARAM_BOOL("judge", &judge), .help = "With false, only run the frames: the scenario gives no reward and no "
                                              "ending, and the episode counts no step."},
        {0},
    };
    const cJSON *actions = NULL;
    const Param body[] = {
        {PARAM_JSON("actions", &actions), .required = true, .min = 1,
         .schema = SCHEMA_LIST(SCHEMA_EITHER(ACTION, SCHEMA_LIST(ACTION))),
         .help = "One for each console: an index into the environment's `actions`; or a 0 or 1 for each of its "
                 "`buttons`, as a list or as the bits of an integer; or else an input. With several `players`, a list "
                 "with one such action for each."},
        {0},
    };
    const char *type = request_header(call->request, "Content-Type");
    bool binary = type && strcmp(type, TYPE_ACTIONS) == 0;
    if (!call_read_query(call, query, error) || (!binary && !call_read_body(call, body, error))) return false;
    Environment *environment = environment_use(call, error);
    if (!environment) return false;

    const Input *inputs = binary ? actions_from_bytes(call, environment, call->request->body, error)
                                 : actions_from_json(call, environment, actions, error);
    if (!inputs || !check_ready(call, environment, error)) return false;
    AnswerOptions options = {.is_step = true};
    if (has_ram) options.ram_size = observation_length(env_settings(environment->env), RAM_CHOICE_KINDS[ram]);
    if (has_slot && !(options.slot = shared_slot(&environment->shared, slot, error))) return false;
    Answer answer;
    return answer_begin(&answer, call, environment, options, error) &&
           run_batch(call, environment, (TaskArguments){.inputs = inputs, .judge = judge}, &answer, error);
}

/* One seed counts up from console to console, as in Gymnasium. In a list, null keeps a console's random numbers. */
static bool read_seeds(const ParamValue *seeds, EnvRestart restarts[], size_t count, Error *error) {
    if (!seeds->json || cJSON_IsNull(seeds->json)) return true;
    if (!cJSON_IsArray(seeds->json)) {
        uint64_t seed = 0;
        if (!param_read(&(Param){PARAM_SEED("", &seed)}, seeds, error)) return false;
        for (size_t i = 0; i < count; i++) restarts[i] = (EnvRestart){.seeded = true, .seed = seed + i};
        return true;
    }
    if (!list_has_one_for(seeds, count, "console", error)) return false;
    size_t index = 0;
    for (const cJSON *node = seeds->json->child; node; node = node->next, index++) {
        if (cJSON_IsNull(node)) continue;
        char name[PARAM_NAME_SIZE];
        ParamValue item = param_item(seeds, node, index, name);
        const Param seed = {PARAM_SEED("", &restarts[index].seed), .given = &restarts[index].seeded};
        if (!param_read(&seed, &item, error)) return false;
    }
    return true;
}

static bool read_mask(const ParamValue *list, bool mask[], size_t count, Error *error) {
    memset(mask, true, count);
    if (!list->json) return true;
    if (!list_has_one_for(list, count, "console", error)) return false;
    size_t index = 0;
    for (const cJSON *node = list->json->child; node; node = node->next, index++) {
        char name[PARAM_NAME_SIZE];
        ParamValue item = param_item(list, node, index, name);
        if (!param_read(&(Param){PARAM_BOOL("", &mask[index])}, &item, error)) return false;
    }
    return true;
}

#define SEED_OR_NULL "{\"type\":[\"integer\",\"null\"]," SCHEMA_SEED_RANGE "}"
#define START_CHOICE SCHEMA_EITHER("{\"type\":[\"integer\",\"null\"],\"minimum\":0}", SCHEMA_NAMED("EnvSavedStart"))

bool environment_reset(Call *call, Error *error) {
    ParamValue seeds = {.name = "seed", .scope = &call->scope}, masks = {.name = "mask", .scope = &call->scope};
    ParamValue starts = {.name = "start", .scope = &call->scope};
    const Param params[] = {
        {PARAM_JSON("seed", &seeds.json), .schema = SCHEMA_EITHER(SEED_OR_NULL, SCHEMA_LIST(SEED_OR_NULL)),
         .help = "Console i gets this seed plus i, or its own from a list. With null, its random numbers run on."},
        {PARAM_JSON("mask", &masks.json), .schema = SCHEMA_LIST("{\"type\":\"boolean\"}"),
         .help = "Which consoles to reset. By default, all."},
        {PARAM_JSON("start", &starts.json), .schema = SCHEMA_EITHER(START_CHOICE, SCHEMA_LIST(START_CHOICE)),
         .help = "Where this one episode begins: an index into the environment's `starts`, or any state. A list has "
                 "one for each console. With null, a start is drawn as usual."},
        {0},
    };
    if (!call_read_body(call, params, error)) return false;
    Environment *environment = environment_use(call, error);
    if (!environment) return false;
    size_t count = env_settings(environment->env)->count;
    EnvRestart *restarts = scope_alloc(&call->scope, count * sizeof *restarts, error);
    bool *mask = restarts ? scope_alloc(&call->scope, count, error) : NULL;
    Answer answer;
    if (!mask || !read_seeds(&seeds, restarts, count, error) || !read_mask(&masks, mask, count, error) ||
        !starts_choose(call, environment->env, &starts, mask, restarts, error) ||
        !answer_begin(&answer, call, environment, (AnswerOptions){0}, error) ||
        !run_batch(call, environment, (TaskArguments){.restarts = restarts, .mask = mask}, &answer, error))
        return false;
    for (size_t i = 0; i < count; i++)
        if (mask[i]) environment_settle(environment, i);
    return true;
}

bool environment_load(Call *call, Error *error) {
    Environment *environment = environment_use(call, error);
    if (!environment && !call->describing) return false;
    int64_t index = 0;
    bool one = false, keep_random = false;
    const Param params[] = {
        {PARAM_INDEX_OR_ALL(&index, &one, environment)},
        {PARAM_BOOL("keep_random", &keep_random), .help = "The consoles keep their own random numbers."},
        {0},
    };
    if (!call_read_query(call, params, error) || !environment) return false;
    size_t count = one ? 1 : env_settings(environment->env)->count;
    Answer answer;
    if (!answer_begin(&answer, call, environment, (AnswerOptions){0}, error) ||
        !env_load(environment->env, environment->workspaces[0], index, count, call->request->body, keep_random, error))
        return false;
    for (size_t i = 0; i < count; i++) environment_settle(environment, index + i);
    return run_batch(call, environment, (TaskArguments){0}, &answer, error);
}
