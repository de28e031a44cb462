#include "api/envs/environment.h"

#include <math.h>

#include "api/console/start.h"
#include "api/status/metrics.h"
#include "api/work/clock.h"

#define RATE_WINDOW SECONDS(1)

/* A learner that stops stepping for less than this, to update its network, has not stopped. */
#define RATE_EXPIRY SECONDS(5)

const char *const OBSERVATION_KINDS[] = {[OBSERVE_RGB] = "rgb", [OBSERVE_GRAY] = "gray", [OBSERVE_RAM] = "ram", NULL};
const char *const AUTORESET_MODES[] = {
    [AUTORESET_NEXT_STEP] = "next_step", [AUTORESET_SAME_STEP] = "same_step", [AUTORESET_DISABLED] = "disabled", NULL};

Environment *environment_use(Call *call, Error *error) {
    return registry_use(call->service->envs, call, error);
}

unsigned environment_shape(const Environment *environment, size_t shape[5]) {
    const EnvSettings *settings = env_settings(environment->env);
    const ObservationSettings *seen = &settings->observation;
    unsigned axes = 0;
    shape[axes++] = settings->count;
    if (seen->stacked) shape[axes++] = seen->stack;
    shape[axes++] = seen->kind == OBSERVE_RAM ? RAM_SIZE : seen->height;
    if (seen->kind != OBSERVE_RAM) shape[axes++] = seen->width;
    if (seen->kind == OBSERVE_RGB) shape[axes++] = 3;
    return axes;
}

static void count_episodes(Totals *totals, const Env *env, const EnvResults *results) {
    const EnvSettings *settings = env_settings(env);
    totals->steps += settings->count;
    for (size_t i = 0; i < settings->count; i++) {
        if (!results->terminated[i] && !results->truncated[i]) continue;
        const Progress *progress = env_progress(env, i);
        bool played_on = progress->steps > progress->last_steps;
        if (!played_on) totals->returns[totals->episodes++ % RECENT_EPISODES] = progress->last_total;
    }
}

static void count_frames(Totals *totals, uint64_t frames) {
    uint64_t now = clock_now();
    totals->frames += frames;
    totals->window_frames += frames;
    bool resumed = now - totals->last_step > RATE_EXPIRY;
    totals->last_step = now;
    if (!resumed && now - totals->window_start < RATE_WINDOW) return;
    totals->frames_per_second = resumed ? 0 : (double)totals->window_frames * SECONDS(1) / (now - totals->window_start);
    totals->window_start = now;
    totals->window_frames = 0;
}

void environment_count(Environment *environment, uint64_t frames, const EnvResults *results) {
    metrics_frames(environment->service->metrics, frames);
    budget_recharge(&environment->service->memory, &environment->charged_movies,
                    env_movies_footprint(environment->env));
    pthread_mutex_lock(&environment->totals_mutex);
    count_frames(&environment->totals, frames);
    if (results) count_episodes(&environment->totals, environment->env, results);
    pthread_mutex_unlock(&environment->totals_mutex);
}

static void describe_totals(Json *json, Environment *environment) {
    pthread_mutex_lock(&environment->totals_mutex);
    Totals totals = environment->totals;
    pthread_mutex_unlock(&environment->totals_mutex);
    size_t recent = totals.episodes < RECENT_EPISODES ? totals.episodes : RECENT_EPISODES;
    double sum = 0;
    for (size_t i = 0; i < recent; i++) sum += totals.returns[i];
    json_uint(json, "steps", totals.steps);
    json_uint(json, "frames", totals.frames);
    json_uint(json, "episodes", totals.episodes);
    json_number(json, "mean_return", recent ? sum / recent : NAN);
    json_uint(json, "frames_per_second", clock_now() - totals.last_step > RATE_EXPIRY ? 0 : totals.frames_per_second);
}

static void describe_observation(Json *json, const ObservationSettings *seen) {
    json_object(json, "observation");
    json_text(json, "kind", OBSERVATION_KINDS[seen->kind]);
    if (seen->kind != OBSERVE_RAM) {
        json_uint(json, "width", seen->width);
        json_uint(json, "height", seen->height);
        const unsigned crop[] = {seen->crop.x, seen->crop.y, seen->crop.width, seen->crop.height};
        json_array(json, "crop");
        for (size_t i = 0; i < COUNT_OF(crop); i++) json_uint(json, NULL, crop[i]);
        json_end(json);
    }
    if (seen->stacked) json_uint(json, "stack", seen->stack);
    json_end(json);
}

static void describe_lists(Json *json, const Environment *environment) {
    (environment->actions.count ? json_array : json_null)(json, "actions");
    for (size_t i = 0; i < environment->actions.count; i++) json_uint(json, NULL, environment->actions.items[i]);
    if (environment->actions.count) json_end(json);

    size_t shape[5];
    unsigned axes = environment_shape(environment, shape);
    json_array(json, "shape");
    for (unsigned i = 0; i < axes; i++) json_uint(json, NULL, shape[i]);
    json_end(json);

    const Scenario *scenario = &env_settings(environment->env)->scenario;
    json_array(json, "variables");
    for (size_t i = 0; i < scenario->variable_count; i++) json_text(json, NULL, scenario->variables[i].name);
    json_end(json);
}

void environment_describe(Json *json, Resource *resource) {
    Environment *environment = (Environment *)resource;
    const EnvSettings *settings = env_settings(environment->env);
    json_text(json, "id", resource->id);
    json_text(json, "rom", environment->rom->id);
    json_uint(json, "count", settings->count);
    start_describe(json, &environment->start, IN_ENVIRONMENT);
    json_text(json, "profile", environment->snapshot ? NULL : profile_name(&environment->start.profile));
    json_text(json, "snapshot", environment->snapshot);
    json_uint(json, "frame_skip", settings->frame_skip);
    json_bool(json, "max_pool", settings->max_pool);
    json_number(json, "sticky", settings->sticky);
    json_uint(json, "noop_max", settings->noop_max);
    if (settings->max_steps)
        json_uint(json, "max_steps", settings->max_steps);
    else
        json_null(json, "max_steps");
    json_text(json, "autoreset", AUTORESET_MODES[settings->autoreset]);
    json_bool(json, "record", settings->record);
    json_bool(json, "draw", settings->draw || settings->observation.kind != OBSERVE_RAM);
    describe_observation(json, &settings->observation);
    describe_lists(json, environment);
    describe_totals(json, environment);
    json_time(json, "created", resource->created);
}
