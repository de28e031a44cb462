/* POST /v1/envs: from the request's fields to an environment whose first episodes have begun. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/envs/actions.h"
#include "api/envs/answer.h"
#include "api/envs/kept.h"
#include "api/envs/lists.h"
#include "api/envs/observations.h"
#include "api/envs/starts.h"

enum { MAX_SKIP = 10000, MAX_NOOPS = 10000, MAX_ACTIONS = 65536, MAX_BUTTONS = 48 };

#define MAX_CLIP 1000000000000000

typedef struct {
    WantedGames games;
    InputList actions, buttons;
    const cJSON *observation, *observations;
    const char *lives_name;
    Terms terms;
    EnvSettings settings; /* with no games, starts or observations yet */
} Wanted;

static bool param_clip(const Param *param, const ParamValue *value, Error *error) {
    EnvSettings *settings = param->out;
    const char *text = cJSON_GetStringValue(value->json);
    settings->clip = text ? CLIP_SIGN : CLIP_RANGE;
    if (text && strcmp(text, "sign") == 0) return true;
    const cJSON *low = cJSON_IsArray(value->json) && cJSON_GetArraySize(value->json) == 2 ? value->json->child : NULL;
    const Param rows[] = {{PARAM_NUMBER("", &settings->clip_low, -MAX_CLIP, MAX_CLIP)},
                          {PARAM_NUMBER("", &settings->clip_high, -MAX_CLIP, MAX_CLIP)}};
    bool ok = low && param_read(&rows[0], &(ParamValue){low, "", false, value->scope}, NULL) &&
              param_read(&rows[1], &(ParamValue){low->next, "", false, value->scope}, NULL);
    return (ok && settings->clip_low <= settings->clip_high) ||
           param_expected(value, error, "\"sign\", or two numbers from -1e15 to 1e15 as [lowest, highest]");
}

static bool check_inputs(const char *field, InputList inputs, size_t most, unsigned players, Error *error) {
    if (inputs.items && (!inputs.count || inputs.count > most))
        return FAIL(error, ERROR_INVALID, "invalid_value", "%s must have from 1 to %zu inputs, not %zu.", field, most,
                    inputs.count);
    for (size_t i = 0; players > 1 && inputs.items && i < inputs.count; i++) {
        char name[PARAM_NAME_SIZE];
        snprintf(name, sizeof name, "%s[%zu]", field, i);
        if (!actions_check_pad(inputs.items[i], name, error)) return false;
    }
    return true;
}

static bool check_request(const Call *call, const Wanted *wanted, Error *error) {
    const EnvSettings *settings = &wanted->settings;
    if (wanted->actions.items && wanted->buttons.items)
        return FAIL(error, ERROR_INVALID, "invalid_value", "There are both actions and buttons: keep one.");
    if ((int64_t)settings->frame_skip + settings->noop_max > call->service->limits.frames)
        return FAIL(error, ERROR_INVALID, "invalid_value",
                    "frame_skip and noop_max come to more than the limit of %" PRId64 " frames (--max-frames).",
                    call->service->limits.frames);
    return check_inputs("actions", wanted->actions, MAX_ACTIONS, settings->players, error) &&
           check_inputs("buttons", wanted->buttons, MAX_BUTTONS, settings->players, error);
}

#define CLIP_BOUND "{\"type\":\"number\",\"minimum\":-1e15,\"maximum\":1e15}"
#define TWO_NUMBERS "{\"type\":\"array\",\"items\":" CLIP_BOUND ",\"minItems\":2,\"maxItems\":2}"

static bool read_request(Call *call, Wanted *wanted, Error *error) {
    EnvSettings *settings = &wanted->settings;
    WantedGames *games = &wanted->games;
    int64_t count = 1, players = 1, frame_skip = 1, noop_max = 0, max_steps = 0;
    int autoreset = AUTORESET_NEXT_STEP;
    const Param params[] = {
        {PARAM_TEXT("rom", &games->rom), .named = "RomId"},
        {PARAM_JSON("games", &games->games), .schema = SCHEMA_LIST(SCHEMA_NAMED("EnvGame")), .min = 1, .max = MAX_GAMES,
         .help = "In place of `rom`, several. The info has the variables of all, and one that a game lacks is 0."},
        {PARAM_JSON("assignment", &games->assignment), .schema = SCHEMA_INDEXES,
         .help = "Which of `games` each console plays. By default they are dealt out in turn."},
        {PARAM_INT("count", &count, 1, MAX_CONSOLES), .help = "The number of consoles."},
        {START_PARAMS(&games->options)},
        {PARAM_TEXT("snapshot", &games->only.snapshot),
         .help = "Episodes begin from this snapshot and not from power-on. It may be deleted afterwards."},
        {PARAM_BASE64("state", &games->only.state),
         .help = "Likewise, from the state of an instance or of one console of an environment."},
        {PARAM_JSON("starts", &games->starts), .schema = SCHEMA_LIST(SCHEMA_NAMED("EnvStart")), .min = 1,
         .max = MAX_STARTS,
         .help = "Each episode draws one of these; one with no state is power-on. The info's `start` has its index, "
                 "unless a variable has that name."},
        {PARAM_INT("players", &players, 1, MAX_PLAYERS),
         .help = "Each has a pad, an action and a reward. More than two plug in the Four Score, unless the expansion "
                 "port has pads."},
        {PARAM_INPUTS("actions", &wanted->actions), .min = 1, .max = MAX_ACTIONS,
         .help = "The inputs that a step's actions are indexes into. Without it, they are inputs themselves."},
        {PARAM_INPUTS("buttons", &wanted->buttons), .min = 1, .max = MAX_BUTTONS,
         .help = "In place of `actions`: an action presses any of these inputs together."},
        {PARAM_INT("frame_skip", &frame_skip, 1, MAX_SKIP), .help = "The frames in a step. Their rewards are summed."},
        {PARAM_BOOL("max_pool", &settings->max_pool),
         .help = "Observe the brighter of a step's last two frames, pixel by pixel."},
        {PARAM_NUMBER("sticky", &settings->sticky, 0, 1),
         .help = "The chance, for each frame and player, that the input of the frame before stays."},
        {PARAM_INT("noop_max", &noop_max, 0, MAX_NOOPS),
         .help = "An episode begins with from 1 to this many frames of no input, which earn nothing and end nothing."},
        {PARAM_INT("max_steps", &max_steps, 1, INT64_MAX), .help = "An episode is truncated at this many steps."},
        {PARAM_CHOICE("autoreset", &autoreset, AUTORESET_MODES),
         .help = "As in Gymnasium: after an ending, the next step is a reset; or the same step resets and also gives "
                 "the final observation and info; or the console plays on until it is reset."},
        {PARAM_TEXT("episodic_life", &wanted->lives_name),
         .help = "The variable that counts lives. A step in which it falls is `terminated`, and the reset after it "
                 "plays on, unless it has a seed or a start."},
        {PARAM("reward_clip", param_clip, EnvSettings, settings),
         .schema = SCHEMA_EITHER("{\"type\":\"string\",\"enum\":[\"sign\"]}", TWO_NUMBERS),
         .help = "Each step's reward becomes its sign, or is kept within [lowest, highest]."},
        {PARAM_JSON("observation", &wanted->observation), .named = "EnvObservation"},
        {PARAM_JSON("observations", &wanted->observations), .min = 1, .max = MAX_OBSERVATIONS,
         .schema = "{\"type\":\"object\",\"additionalProperties\":" SCHEMA_NAMED("EnvObservation") "}",
         .help = "In place of `observation`, several by name."},
        {PARAM_JSON("data", &games->data), .named = "RetroData"},
        {PARAM_JSON("scenario", &games->scenario), .named = "RetroScenario"},
        {PARAM_BOOL("record", &settings->record), .help = "Keep each console's last finished episode as a movie."},
        {PARAM_BOOL("draw", &settings->draw), .help = "Draw each step's last frame even if no observation is a "
                                                      "picture, so that screenshots show that very frame."},
        TERMS_PARAMS(&wanted->terms),
        {0},
    };
    if (!call_read_body(call, params, error)) return false;
    settings->count = wanted->terms.consoles = count;
    settings->players = players;
    settings->frame_skip = frame_skip;
    settings->noop_max = noop_max;
    settings->max_steps = max_steps;
    settings->autoreset = autoreset;
    settings->episodic_life = wanted->lives_name;
    return check_request(call, wanted, error);
}

void environment_show_tables(ParamProbe *probe) {
    observations_show_table(probe);
    starts_show_tables(probe);
}

static void release_env(void *env) {
    env_free(env);
}

static void release_workspace(void *workspace) {
    workspace_free(workspace);
}

static bool keep_text(Environment *environment, const char *text, const char **kept, Error *error) {
    return !text || (*kept = scope_copy(&environment->owned, text, strlen(text), error));
}

static bool keep_inputs(Environment *environment, InputList inputs, InputList *kept, Error *error) {
    kept->count = inputs.count;
    return !inputs.count ||
           (kept->items = scope_copy(&environment->owned, inputs.items, inputs.count * sizeof(Input), error));
}

static bool keep_request(Environment *environment, const Wanted *wanted, Error *error) {
    return keep_text(environment, wanted->games.only.snapshot, &environment->snapshot, error) &&
           keep_text(environment, wanted->lives_name, &environment->lives_name, error) &&
           keep_inputs(environment, wanted->actions, &environment->actions, error) &&
           keep_inputs(environment, wanted->buttons, &environment->buttons, error);
}

static bool add_consoles(Environment *environment, const EnvSettings *settings, Error *error) {
    Service *service = environment->service;
    Scope *owned = &environment->owned;
    environment->lanes = settings->count < service->threads ? settings->count : service->threads;
    size_t size = sizeof *environment + environment->actions.count * sizeof(Input) + env_footprint(settings) +
                  environment->lanes * workspace_footprint(settings);
    if (!budget_take(&service->consoles, settings->count, error)) return false;
    environment->charged_consoles = settings->count;
    if (!budget_borrow(&service->memory, size, owned, error) ||
        !(environment->env = scope_own(owned, env_new(settings, error), release_env, error)) ||
        !(environment->interrupted = scope_alloc(owned, settings->count, error)) ||
        !(environment->workspaces = scope_alloc(owned, environment->lanes * sizeof(Workspace *), error)))
        return false;
    for (unsigned i = 0; i < environment->lanes; i++) {
        environment->workspaces[i] = scope_own(owned, workspace_new(environment->env, error), release_workspace, error);
        if (!environment->workspaces[i]) return false;
    }
    return true;
}

static void release_reserve(void *reserve) {
    reserve_release(reserve);
}

/* Takes what a step needs, so that no other client can leave it without. Where an answer in JSON could never fit, the
 * environment is still of use with safetensors. */
static bool set_aside(Environment *environment, Terms *terms, Error *error) {
    enum { JSON_VALUE = 128, RESET_VALUES = 2 }; /* a value as text and parsed; a seed and a mask */
    const EnvSettings *settings = env_settings(environment->env);
    Budget *memory = &environment->service->memory;
    terms->memory = environment->owned.borrowed;
    for (size_t i = 0; i < settings->game_count; i++) {
        size_t first = 0;
        while (environment->roms[first] != environment->roms[i]) first++;
        if (first == i) terms->memory += cartridge_footprint(environment->roms[i]->cartridge);
    }
    size_t values = RESET_VALUES + settings->players * (1 + environment->buttons.count);
    size_t request = settings->count * values * JSON_VALUE;
    bool binary = !budget_could_hold(memory, terms->memory + request + answer_memory(environment, false), NULL);
    size_t size = request + answer_memory(environment, binary);
    if (!budget_could_hold(memory, terms->memory + size, error)) return false;
    terms->reserve = scope_own(&environment->owned, reserve_new(memory, size, error), release_reserve, error);
    if (!terms->reserve) return false;
    for (size_t i = 0; i < settings->count; i++) terms->reserve->state_size += environment_state_size(environment, i);
    return true;
}

static unsigned begin(Env *env, Workspace *workspace, size_t index, const void *context) {
    (void)context;
    return env_reset(env, workspace, index, &(EnvRestart){0});
}

static bool check_devices(const Wanted *wanted, Error *error) {
    const EnvSettings *settings = &wanted->settings;
    InputList inputs = wanted->actions.items ? wanted->actions : wanted->buttons;
    for (size_t i = 0; i < settings->start_count; i++) {
        if (!console_check_inputs(settings->starts[i].console, inputs.items, inputs.count, error)) return false;
    }
    return true;
}

static bool build(Call *call, Wanted *wanted, Environment *environment, Error *error) {
    EnvSettings *settings = &wanted->settings;
    bool has_crop[MAX_OBSERVATIONS], needs_crop = false;
    if (!keep_request(environment, wanted, error) ||
        !observations_read(wanted->observation, wanted->observations, environment, settings, has_crop, error))
        return false;
    for (size_t i = 0; i < settings->observation_count; i++)
        needs_crop |= observes_picture(&settings->observations[i]) && !has_crop[i];
    Crop crop = {0};
    uint64_t frames;
    if (!starts_build(call, &wanted->games, environment, settings, needs_crop ? &crop : NULL, error) ||
        !check_devices(wanted, error) || !observations_settle(settings, has_crop, crop, error) ||
        !add_consoles(environment, settings, error) || !set_aside(environment, &wanted->terms, error) ||
        !environment_run(call, environment, begin, NULL, true, &frames, error))
        return false;
    environment_count(environment, frames, false);
    return true;
}

static void destroy(Resource *resource) {
    Environment *environment = (Environment *)resource;
    budget_return(&environment->service->memory, environment->charged_movies);
    budget_return(&environment->service->consoles, environment->charged_consoles);
    environment_free_clones(environment);
    bytes_free(&environment->slot_header);
    shared_free(&environment->shared);
    scope_close(&environment->owned);
    pthread_mutex_destroy(&environment->totals_mutex);
    free(environment);
}

bool environment_make(Call *call, const KeptEnvironment *kept, Error *error) {
    Wanted wanted = {0};
    if (!read_request(call, &wanted, error) || !registry_check_quota(call, wanted.terms.consoles, error)) return false;
    Environment *environment = calloc(1, sizeof *environment);
    if (!environment) return error_no_memory(error);
    environment->service = call->service;
    pthread_mutex_init(&environment->totals_mutex, NULL);
    Resource *resource = &environment->resource;
    if (!kept_set_origin(call, environment, kept, error) || !build(call, &wanted, environment, error) ||
        (kept && !kept_load(environment, kept, error))) {
        destroy(resource);
        return false;
    }
    if (!registry_add(call->service->envs, call, resource, &wanted.terms, destroy, error)) return false;
    environment_describe(call_reply_located(call, 201, "/v1/envs", resource->id), resource);
    return true;
}

bool environment_create(Call *call, Error *error) {
    return environment_make(call, NULL, error);
}
