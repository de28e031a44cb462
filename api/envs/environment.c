#include "api/envs/environment.h"

#include <math.h>

#include "api/console/start.h"
#include "api/json/input_object.h"
#include "api/status/metrics.h"
#include "api/work/clock.h"

#define RATE_WINDOW SECONDS(1)

/* A learner that stops stepping for less than this, to update its network, has not stopped. */
#define RATE_EXPIRY SECONDS(5)

const char *const OBSERVATION_KINDS[] = {
    [OBSERVE_RGB] = "rgb",         [OBSERVE_GRAY] = "gray",   [OBSERVE_RAM] = "ram",
    [OBSERVE_ALL_RAM] = "all_ram", [OBSERVE_AUDIO] = "audio", NULL};
const char *const PALETTE_NAMES[] = {[PALETTE_DEFAULT] = "default", [PALETTE_FCEUMM] = "fceumm", [PALETTE_FILE] = NULL};
const char *const RAM_CHOICES[] = {"ram", "all_ram", NULL};
const ObservationKind RAM_CHOICE_KINDS[] = {OBSERVE_RAM, OBSERVE_ALL_RAM};
const char *const AUTORESET_MODES[] = {
    [AUTORESET_NEXT_STEP] = "next_step", [AUTORESET_SAME_STEP] = "same_step", [AUTORESET_DISABLED] = "disabled", NULL};

Environment *environment_use(Call *call, Error *error) {
    return registry_use(call->service->envs, call, error);
}

void environment_write_shape(Json *json, const char *key, const ObservationSettings *seen, size_t rows) {
    size_t shape[MAX_AXES];
    unsigned axes = observation_shape(seen, shape);
    json_array(json, key);
    json_uint(json, NULL, rows);
    for (unsigned i = 0; i < axes; i++) json_uint(json, NULL, shape[i]);
    json_end(json);
}

size_t environment_state_size(const Environment *environment, size_t index) {
    return console_footprint(env_console(environment->env, index)) + observations_size(env_settings(environment->env));
}

static void count_episodes(Totals *totals, const Env *env) {
    const EnvSettings *settings = env_settings(env);
    totals->steps += settings->count;
    for (size_t i = 0; i < settings->count; i++) {
        const Tally *tally = env_tally(env, i);
        if (tally->just_ended) totals->returns[totals->episodes++ % RECENT_EPISODES] = tally->last_total;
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

void environment_count(Environment *environment, uint64_t frames, bool is_step) {
    metrics_frames(environment->service->metrics, frames);
    budget_recharge(&environment->service->memory, &environment->charged_movies,
                    env_movies_footprint(environment->env));
    pthread_mutex_lock(&environment->totals_mutex);
    count_frames(&environment->totals, frames);
    if (is_step) count_episodes(&environment->totals, environment->env);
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

static void describe_observation(Json *json, const char *key, const Environment *environment, size_t index) {
    const ObservationSettings *seen = &env_settings(environment->env)->observations[index];
    json_object(json, key);
    json_text(json, "kind", OBSERVATION_KINDS[seen->kind]);
    if (observes_picture(seen)) {
        json_uint(json, "width", seen->width);
        json_uint(json, "height", seen->height);
        const unsigned crop[] = {seen->crop.x, seen->crop.y, seen->crop.width, seen->crop.height};
        json_array(json, "crop");
        for (size_t i = 0; i < COUNT_OF(crop); i++) json_uint(json, NULL, crop[i]);
        json_end(json);
    }
    if (environment->palettes[index] == PALETTE_FILE)
        json_base64(json, "palette_file", (Span){*seen->palette->rgb, sizeof seen->palette->rgb});
    else if (seen->palette)
        json_text(json, "palette", PALETTE_NAMES[environment->palettes[index]]);
    if (seen->stacked) json_uint(json, "stack", seen->stack);
    json_end(json);
}

static void describe_observations(Json *json, const Environment *environment) {
    const EnvSettings *settings = env_settings(environment->env);
    const ObservationSettings *all = settings->observations;
    describe_observation(json, "observation", environment, 0);
    environment_write_shape(json, "shape", all, settings->count);
    if (!all->name) return;
    json_object(json, "observations");
    for (size_t i = 0; i < settings->observation_count; i++) describe_observation(json, all[i].name, environment, i);
    json_end(json);
    json_object(json, "shapes");
    for (size_t i = 0; i < settings->observation_count; i++)
        environment_write_shape(json, all[i].name, &all[i], settings->count);
    json_end(json);
}

static void describe_inputs(Json *json, const char *key, InputList inputs) {
    (inputs.count ? json_array : json_null)(json, key);
    for (size_t i = 0; i < inputs.count; i++) json_input(json, NULL, inputs.items[i]);
    if (inputs.count) json_end(json);
}

static void describe_clip(Json *json, const EnvSettings *settings) {
    if (settings->clip != CLIP_RANGE) {
        json_text(json, "reward_clip", settings->clip == CLIP_SIGN ? "sign" : NULL);
        return;
    }
    json_array(json, "reward_clip");
    json_number(json, NULL, settings->clip_low);
    json_number(json, NULL, settings->clip_high);
    json_end(json);
}

static void describe_games(Json *json, const Environment *environment) {
    const EnvSettings *settings = env_settings(environment->env);
    json_array(json, "roms");
    for (size_t i = 0; i < settings->game_count; i++) json_text(json, NULL, environment->roms[i]->id);
    json_end(json);
    json_array(json, "start_games");
    for (size_t i = 0; i < settings->start_count; i++) json_uint(json, NULL, settings->starts[i].game);
    json_end(json);
    json_array(json, "variables");
    for (size_t i = 0; i < env_info_count(environment->env); i++)
        json_text(json, NULL, env_info_name(environment->env, i));
    json_end(json);
}

void environment_describe(Json *json, Resource *resource) {
    Environment *environment = (Environment *)resource;
    const EnvSettings *settings = env_settings(environment->env);
    ConsoleOptions options = console_options(settings->starts->console);
    json_text(json, "id", resource->id);
    json_text(json, "rom", environment->roms[0]->id);
    json_uint(json, "count", settings->count);
    start_describe(json, &options, IN_ENVIRONMENT);
    json_text(json, "profile", settings->starts->power_on ? profile_name(&options.profile) : NULL);
    json_text(json, "snapshot", environment->snapshot);
    json_uint(json, "players", settings->players);
    json_uint(json, "frame_skip", settings->frame_skip);
    json_bool(json, "max_pool", settings->max_pool);
    json_number(json, "sticky", settings->sticky);
    json_uint(json, "noop_max", settings->noop_max);
    if (settings->max_steps)
        json_uint(json, "max_steps", settings->max_steps);
    else
        json_null(json, "max_steps");
    json_text(json, "autoreset", AUTORESET_MODES[settings->autoreset]);
    json_text(json, "episodic_life", environment->lives_name);
    describe_clip(json, settings);
    json_bool(json, "record", settings->record);
    json_bool(json, "draw", settings_need_drawing(settings));
    describe_observations(json, environment);
    describe_inputs(json, "actions", environment->actions);
    describe_inputs(json, "buttons", environment->buttons);
    describe_games(json, environment);
    describe_totals(json, environment);
    json_uint(json, "clones", environment->clone_count);
    json_uint(json, "interrupted", environment->interrupted_count);
    resource_describe(json, resource);
}
