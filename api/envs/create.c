/* POST /v1/envs: from the request's fields to an environment whose first episodes have begun. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "api/console/start.h"
#include "api/envs/environment.h"
#include "api/scenario/scenario_json.h"
#include "api/snapshots/snapshot.h"
#include "api/work/owned.h"
#include "core/formats/state/state.h"

enum { MAX_SKIP = 10000, MAX_NOOPS = 10000, MAX_STACK = 256, MAX_ACTIONS = 65536 };

typedef struct {
    const char *rom, *snapshot;
    Start start;
    InputList actions;
    const cJSON *data, *scenario;
    bool has_crop;
    EnvSettings settings; /* with no scenario yet, and zeros for the sizes that were left out */
} Wanted;

static bool read_request(Call *call, Wanted *wanted, Error *error) {
    EnvSettings *settings = &wanted->settings;
    ObservationSettings *seen = &settings->observation;
    int64_t count = 1, frame_skip = 1, noop_max = 0, max_steps = 0, width = 0, height = 0, stack = 1;
    int autoreset = AUTORESET_NEXT_STEP, kind = OBSERVE_RGB;
    const Param observation[] = {
        {PARAM_CHOICE("kind", &kind, OBSERVATION_KINDS)},
        {PARAM_INT("width", &width, 1, RESIZE_MAX), .help = "By default the crop's. Not for ram."},
        {PARAM_INT("height", &height, 1, RESIZE_MAX), .help = "By default the crop's. Not for ram."},
        {PARAM("crop", param_crop, Crop, &seen->crop), .given = &wanted->has_crop, .named = "Crop"},
        {PARAM_INT("stack", &stack, 1, MAX_STACK), .given = &seen->stacked,
         .help = "Show so many steps' observations, oldest first, on an axis after `count`."},
        {0},
    };
    const Param params[] = {
        {PARAM_TEXT("rom", &wanted->rom), .named = "RomId"},
        {PARAM_INT("count", &count, 1, MAX_CONSOLES), .help = "The number of consoles."},
        {START_PARAMS(&wanted->start)},
        {PARAM_TEXT("snapshot", &wanted->snapshot),
         .help = "Episodes begin from this snapshot and not from power-on. It may be deleted afterwards."},
        {PARAM_INPUTS("actions", &wanted->actions), .min = 1, .max = MAX_ACTIONS,
         .help = "The inputs that a step's actions are indexes into. Without it, they are inputs themselves."},
        {PARAM_INT("frame_skip", &frame_skip, 1, MAX_SKIP), .help = "The frames in a step. Their rewards are summed."},
        {PARAM_BOOL("max_pool", &settings->max_pool),
         .help = "Observe the brighter of a step's last two frames, pixel by pixel."},
        {PARAM_NUMBER("sticky", &settings->sticky, 0, 1),
         .help = "The chance, for each frame, that the input of the frame before stays."},
        {PARAM_INT("noop_max", &noop_max, 0, MAX_NOOPS),
         .help = "An episode begins with from 1 to this many frames of no input, which earn nothing and end nothing."},
        {PARAM_INT("max_steps", &max_steps, 1, INT64_MAX), .help = "An episode is truncated at this many steps."},
        {PARAM_CHOICE("autoreset", &autoreset, AUTORESET_MODES),
         .help = "As in Gymnasium: after an ending, the next step is a reset; or the same step resets and also gives "
                 "the final observation and info; or the console plays on until it is reset."},
        {PARAM_OBJECT("observation", observation), .named = "EnvObservation"},
        {PARAM_JSON("data", &wanted->data), .named = "RetroData"},
        {PARAM_JSON("scenario", &wanted->scenario), .named = "RetroScenario"},
        {PARAM_BOOL("record", &settings->record), .help = "Keep each console's last finished episode as a movie."},
        {PARAM_BOOL("draw", &settings->draw),
         .help =
             "Draw each step's last frame even for an observation of RAM, so that screenshots show that very frame."},
        {0},
    };
    if (!call_read_body(call, params, error)) return false;
    settings->count = count;
    settings->frame_skip = frame_skip;
    settings->noop_max = noop_max;
    settings->max_steps = max_steps;
    settings->autoreset = autoreset;
    seen->kind = kind;
    seen->width = width;
    seen->height = height;
    seen->stack = stack;

    if (!wanted->rom && !wanted->snapshot)
        return FAIL(error, ERROR_INVALID, "missing_field", "rom is required, or else snapshot.");
    if (wanted->actions.items && (!wanted->actions.count || wanted->actions.count > MAX_ACTIONS))
        return FAIL(error, ERROR_INVALID, "invalid_value", "actions must have from 1 to %d inputs, not %zu.",
                    MAX_ACTIONS, wanted->actions.count);
    if (frame_skip + noop_max > call->service->limits.frames)
        return FAIL(error, ERROR_INVALID, "invalid_value",
                    "frame_skip and noop_max come to more than the limit of %" PRId64 " frames (--max-frames).",
                    call->service->limits.frames);
    return true;
}

static bool settle_observation(ObservationSettings *seen, bool has_crop, Crop scenario_crop, Error *error) {
    Crop *crop = &seen->crop;
    if (seen->kind == OBSERVE_RAM)
        return (!has_crop && !seen->width && !seen->height) ||
               FAIL(error, ERROR_INVALID, "invalid_value", "observation.%s is for pictures, and the kind is ram.",
                    has_crop      ? "crop"
                    : seen->width ? "width"
                                  : "height");
    if (!has_crop) *crop = scenario_crop;
    if (!crop->width) crop->width = PICTURE_WIDTH - crop->x;
    if (!crop->height) crop->height = PICTURE_HEIGHT - crop->y;
    if (crop->x + crop->width > PICTURE_WIDTH || crop->y + crop->height > PICTURE_HEIGHT)
        return FAIL(
            error, ERROR_INVALID, "invalid_value",
            "observation.crop, as [x, y, width, height], must lie within 256x240, and [%u, %u, %u, %u] does not.",
            crop->x, crop->y, crop->width, crop->height);
    if (!seen->width) seen->width = crop->width;
    if (!seen->height) seen->height = crop->height;
    return true;
}

static void release_env(void *env) {
    env_free(env);
}

static void release_workspace(void *workspace) {
    workspace_free(workspace);
}

/* Holds the ROM, and gives the console that episodes begin as. That lasts until the handler returns. */
static const Console *make_start(Call *call, const Wanted *wanted, Environment *environment, Error *error) {
    Snapshot snapshot = {0};
    if (wanted->snapshot && !snapshot_read(call, wanted->snapshot, &snapshot, error)) return NULL;
    HeldRom *rom = rom_cache_hold(call->service->rom_cache, wanted->rom ? wanted->rom : snapshot.rom, error);
    if (!scope_own(&call->scope, rom, rom_cache_release, error)) return NULL;
    if (!(environment->rom = scope_own(&environment->owned, rom_cache_hold_again(rom), rom_cache_release, error)))
        return NULL;

    ConsoleOptions options = start_options(&wanted->start, rom->cartridge);
    Console *start = scope_console(&call->scope, console_new(rom->cartridge, &options, error), error);
    if (!start) return NULL;
    if (wanted->snapshot && !(state_load(start, snapshot.state, error) && start_agrees(&wanted->start, start, error)))
        return NULL;
    environment->start = console_options(start);
    return start;
}

static const void *keep_copy(Environment *environment, const void *data, size_t size, Error *error) {
    void *copy = scope_alloc(&environment->owned, size, error);
    return copy ? memcpy(copy, data, size) : NULL;
}

static bool keep_request(Environment *environment, const Wanted *wanted, Error *error) {
    if (wanted->snapshot &&
        !(environment->snapshot = keep_copy(environment, wanted->snapshot, strlen(wanted->snapshot) + 1, error)))
        return false;
    if (!wanted->actions.count) return true;
    environment->actions.count = wanted->actions.count;
    environment->actions.items =
        keep_copy(environment, wanted->actions.items, wanted->actions.count * sizeof(Input), error);
    return environment->actions.items;
}

static bool add_consoles(Environment *environment, const EnvSettings *settings, const Console *start, Error *error) {
    Service *service = environment->service;
    Scope *owned = &environment->owned;
    environment->lanes = settings->count < service->threads ? settings->count : service->threads;
    size_t size = sizeof *environment + environment->actions.count * sizeof(Input) + env_footprint(settings, start) +
                  environment->lanes * workspace_footprint(start);
    if (!budget_take(&service->consoles, settings->count, error)) return false;
    environment->charged_consoles = settings->count;
    if (!budget_borrow(&service->memory, size, owned, error) ||
        !(environment->env = scope_own(owned, env_new(settings, start, error), release_env, error)) ||
        !(environment->workspaces = scope_alloc(owned, environment->lanes * sizeof(Workspace *), error)))
        return false;
    for (unsigned i = 0; i < environment->lanes; i++) {
        environment->workspaces[i] = scope_own(owned, workspace_new(environment->env, error), release_workspace, error);
        if (!environment->workspaces[i]) return false;
    }
    return true;
}

static unsigned begin(Env *env, Workspace *workspace, size_t index, const void *context) {
    (void)context;
    return env_reset(env, workspace, index);
}

static bool build(Call *call, Wanted *wanted, Environment *environment, Error *error) {
    EnvSettings *settings = &wanted->settings;
    Crop crop;
    if (!scenario_from_json(wanted->data, wanted->scenario, &environment->owned, &settings->scenario, &crop, error) ||
        !settle_observation(&settings->observation, wanted->has_crop, crop, error))
        return false;
    const Console *start = make_start(call, wanted, environment, error);
    uint64_t frames;
    if (!start || !keep_request(environment, wanted, error) || !add_consoles(environment, settings, start, error) ||
        !environment_run(call, environment, begin, NULL, &frames, error))
        return false;
    environment_count(environment, frames, NULL);
    return true;
}

static void destroy(Resource *resource) {
    Environment *environment = (Environment *)resource;
    budget_return(&environment->service->memory, environment->charged_movies);
    budget_return(&environment->service->consoles, environment->charged_consoles);
    scope_close(&environment->owned);
    pthread_mutex_destroy(&environment->totals_mutex);
    free(environment);
}

bool environment_create(Call *call, Error *error) {
    Wanted wanted = {0};
    if (!read_request(call, &wanted, error)) return false;
    Environment *environment = calloc(1, sizeof *environment);
    if (!environment) return error_no_memory(error);
    environment->service = call->service;
    pthread_mutex_init(&environment->totals_mutex, NULL);
    Resource *resource = &environment->resource;
    if (!build(call, &wanted, environment, error)) return destroy(resource), false;
    if (!registry_add(call->service->envs, call, resource, destroy, error)) return false;
    environment_describe(call_reply_located(call, 201, "/v1/envs", resource->id), resource);
    return true;
}
