#include <stdlib.h>
#include <string.h>

#include "core/env/internal.h"

static unsigned channels_of(const ObservationSettings *settings) {
    return settings->kind == OBSERVE_RGB ? 3 : 1;
}

size_t observation_size(const ObservationSettings *settings) {
    if (settings->kind == OBSERVE_RAM) return (size_t)settings->stack * RAM_SIZE;
    return (size_t)settings->stack * settings->height * settings->width * channels_of(settings);
}

static size_t stacks_kept(const EnvSettings *settings) {
    return settings->autoreset == AUTORESET_SAME_STEP ? 2 : 1;
}

size_t env_footprint(const EnvSettings *settings, const Console *start) {
    size_t member = sizeof(Member) + stacks_kept(settings) * observation_size(&settings->observation);
    return sizeof(Env) + sizeof(Resize) + console_footprint(start) +
           settings->count * (member + console_footprint(start));
}

size_t workspace_footprint(const Console *start) {
    return sizeof(Workspace) + console_footprint(start);
}

size_t env_movies_footprint(const Env *env) {
    size_t size = 0;
    for (size_t i = 0; env->settings.record && i < env->settings.count; i++)
        size += env->members[i].recording.log.runs.size + env->members[i].last_episode.log.runs.size;
    return size;
}

static bool add_observer(Env *env, Error *error) {
    const ObservationSettings *wanted = &env->settings.observation;
    if (wanted->kind == OBSERVE_RAM) return true;
    ColourTable colours;
    colour_table_init(&colours, cartridge_header(console_cartridge(env->start)), console_options(env->start).region);
    env->observer =
        observer_new(&colours, channels_of(wanted), wanted->crop, wanted->width, wanted->height, kernels_best(), error);
    return env->observer;
}

static bool add_players(Env *env, Error *error) {
    size_t count = env->settings.count, stack = observation_size(&env->settings.observation);
    env->members = aligned_alloc(_Alignof(Member), count * sizeof(Member));
    if (!env->members) return error_no_memory(error);
    memset(env->members, 0, count * sizeof(Member));
    for (size_t i = 0; i < count; i++) {
        Member *member = &env->members[i];
        member->history = calloc(stacks_kept(&env->settings), stack);
        if (!member->history) return error_no_memory(error);
        member->final = member->history + stack;
        member->console = console_fork(env->start, error);
        if (!member->console) return false;
        env_seed(env, i, i);
    }
    return true;
}

Env *env_new(const EnvSettings *settings, const Console *start, Error *error) {
    Env *env = malloc(sizeof *env);
    if (!env) return error_no_memory(error), NULL;
    *env = (Env){
        .settings = *settings,
        .start = console_fork(start, error),
        .frame_size = observation_size(&settings->observation) / settings->observation.stack,
        .sticky_below = (uint64_t)(settings->sticky * 0x1p32),
    };
    if (env->start && add_observer(env, error) && add_players(env, error)) return env;
    env_free(env);
    return NULL;
}

void env_free(Env *env) {
    if (!env) return;
    for (size_t i = 0; env->members && i < env->settings.count; i++) {
        Member *member = &env->members[i];
        console_free(member->console);
        free(member->history);
        recorder_free(&member->recording);
        recorder_free(&member->last_episode);
    }
    free(env->members);
    observer_free(env->observer);
    console_free(env->start);
    free(env);
}

Workspace *workspace_new(const Env *env, Error *error) {
    Workspace *workspace = aligned_alloc(_Alignof(Workspace), sizeof *workspace);
    if (!workspace) return error_no_memory(error), NULL;
    memset(workspace, 0, sizeof *workspace);
    workspace->spare = console_fork(env->start, error);
    if (workspace->spare) return workspace;
    free(workspace);
    return NULL;
}

void workspace_free(Workspace *workspace) {
    if (workspace) console_free(workspace->spare);
    free(workspace);
}

const EnvSettings *env_settings(const Env *env) {
    return &env->settings;
}

const Console *env_console(const Env *env, size_t index) {
    return env->members[index].console;
}

const Progress *env_progress(const Env *env, size_t index) {
    return &env->members[index].progress;
}

const uint8_t *env_final_observation(const Env *env, size_t index) {
    return env->members[index].final;
}

Console *env_preview(const Env *env, size_t index, Error *error) {
    const Member *member = &env->members[index];
    Console *copy = console_fork(member->console, error);
    if (copy && !env_draws(env)) console_run_frame(copy, member->progress.input & ~(INPUT_RESET | INPUT_POWER), true);
    return copy;
}

const Recorder *env_last_episode(const Env *env, size_t index) {
    const Recorder *episode = &env->members[index].last_episode;
    return episode->log.frames || episode->spoiled ? episode : NULL;
}
