/* Making and freeing an environment and its workspaces. */
#include <stdlib.h>
#include <string.h>

#include "core/env/internal.h"

static unsigned game_of(const EnvSettings *settings, size_t index) {
    return settings->assignment ? (size_t)settings->assignment[index] : index % settings->game_count;
}

static const Console *first_start(const EnvSettings *settings, unsigned game) {
    const EnvStart *start = settings->starts;
    while (start->game != game) start++;
    return start->console;
}

static size_t finals_size(const EnvSettings *settings) {
    return settings->autoreset == AUTORESET_SAME_STEP ? observations_size(settings) : 0;
}

static size_t samples_in_a_step(const EnvSettings *settings) {
    return settings_need_audio(settings) ? observation_length(settings, OBSERVE_AUDIO) : 0;
}

size_t env_footprint(const EnvSettings *settings) {
    View views[MAX_OBSERVATIONS];
    size_t size = sizeof(Env) + settings->game_count * (sizeof(Game) + settings->observation_count * sizeof(Resize));
    size_t largest = 0;
    for (size_t i = 0; i < settings->start_count; i++) {
        size_t footprint = console_footprint(settings->starts[i].console);
        size += sizeof(EnvStart) + footprint;
        if (footprint > largest) largest = footprint;
    }
    for (size_t i = 0; i < settings->count; i++) {
        const Scripts *scripts = &settings->games[game_of(settings, i)].scenario.scripts;
        if (scripts->count) size += scripts->memory;
    }
    return size + settings->count * (sizeof(Member) + views_plan(settings, views) + finals_size(settings) + largest);
}

size_t workspace_footprint(const EnvSettings *settings) {
    size_t size = sizeof(Workspace) + samples_in_a_step(settings) * sizeof(int16_t);
    for (size_t i = 0; i < settings->observation_count; i++)
        if (observes_picture(&settings->observations[i])) size += sizeof(Canvas);
    for (unsigned game = 0; game < settings->game_count; game++) size += console_footprint(first_start(settings, game));
    return size;
}

size_t env_movies_footprint(const Env *env) {
    size_t size = 0;
    for (size_t i = 0; env->settings.record && i < env->settings.count; i++)
        size += recorder_footprint(&env->members[i].recording) + recorder_footprint(&env->members[i].last_episode);
    return size;
}

bool env_check_start(const Env *env, unsigned game, const Console *console, Error *error) {
    ConsoleOptions options = console_options(console);
    if (options.region != console_options(env->games[game].model).region)
        return FAIL(error, ERROR_CONFLICT, "other_environment", "The state was saved in another region.");
    return env->settings.players <= 2 || devices_have_four_pads(&options.devices, options.four_score) ||
           FAIL(error, ERROR_CONFLICT, "other_environment", "%u players need a console with four_score.",
                env->settings.players);
}

static bool add_starts(Env *env, Error *error) {
    EnvSettings *settings = &env->settings;
    env->starts = calloc(settings->start_count, sizeof *env->starts);
    env->games = calloc(settings->game_count, sizeof *env->games);
    if (!env->starts || !env->games) return error_no_memory(error);
    for (size_t i = 0; i < settings->start_count; i++) {
        EnvStart *start = &env->starts[i];
        *start = settings->starts[i];
        start->console = console_fork(start->console, error);
        Game *game = &env->games[start->game];
        if (!game->model) game->model = start->console;
        if (!start->console || !env_check_start(env, start->game, start->console, error)) return false;
        game->weight += start->weight;
        game->start_count++;
    }
    settings->starts = env->starts;
    return true;
}

static bool add_observers(const Env *env, Game *game, Error *error) {
    ColourTable own;
    colour_table_init(&own, cartridge_header(console_cartridge(game->model)), console_options(game->model).region);
    for (size_t i = 0; i < env->settings.observation_count; i++) {
        const ObservationSettings *seen = &env->settings.observations[i];
        if (!observes_picture(seen)) continue;
        game->observers[i] = observer_new(seen->palette ? seen->palette : &own, seen->kind == OBSERVE_RGB ? 3 : 1,
                                          seen->crop, seen->width, seen->height, kernels_best(), error);
        if (!game->observers[i]) return false;
    }
    return true;
}

/* The name's place in the info. It is added if it is new. */
static unsigned place_in_info(Env *env, const char *name) {
    unsigned place = 0;
    while (env->info_names[place] && strcmp(env->info_names[place], name) != 0) place++;
    if (place == env->info_count) env->info_names[env->info_count++] = name;
    return place;
}

static bool add_games(Env *env, Error *error) {
    const EnvSettings *settings = &env->settings;
    /* There is room for "start", and for a NULL to end the list. */
    env->info_names = calloc(settings->game_count * MAX_VARIABLES + 2, sizeof *env->info_names);
    if (!env->info_names) return error_no_memory(error);
    for (size_t game = 0; game < settings->game_count; game++) {
        const Scenario *scenario = &settings->games[game].scenario;
        for (size_t i = 0; i < scenario->variable_count; i++)
            env->games[game].places[i] = place_in_info(env, scenario->variables[i].name);
        if (!add_observers(env, &env->games[game], error)) return false;
    }
    size_t variables = env->info_count;
    env->info_has_start = settings->reports_start && place_in_info(env, "start") == variables;
    return true;
}

static bool add_members(Env *env, Error *error) {
    EnvSettings *settings = &env->settings;
    env->members = aligned_alloc(_Alignof(Member), settings->count * sizeof(Member));
    if (!env->members) return error_no_memory(error);
    memset(env->members, 0, settings->count * sizeof(Member));
    for (size_t i = 0; i < settings->count; i++) {
        Member *member = &env->members[i];
        member->game = game_of(settings, i);
        member->stacks = calloc(1, env->stacks_size + finals_size(settings) + 1);
        if (!member->stacks) return error_no_memory(error);
        member->final = member->stacks + env->stacks_size;
        member->console = console_fork(env->games[member->game].model, error);
        if (!member->console) return false;
        member_seed(member, i);
    }
    settings->assignment = NULL;
    return true;
}

Env *env_new(const EnvSettings *settings, Error *error) {
    Env *env = malloc(sizeof *env);
    if (!env) {
        error_no_memory(error);
        return NULL;
    }
    *env = (Env){
        .settings = *settings,
        .draws = settings_need_drawing(settings),
        .sample_count = samples_in_a_step(settings),
        .sticky_below = (uint64_t)(settings->sticky * 0x1p32),
    };
    env->stacks_size = views_plan(settings, env->views);
    for (size_t i = 0; i < settings->observation_count; i++)
        env->pools |= settings->max_pool && observes_picture(&settings->observations[i]);
    if (add_starts(env, error) && add_games(env, error) && add_members(env, error)) return env;
    env_free(env);
    return NULL;
}

void env_free(Env *env) {
    if (!env) return;
    for (size_t i = 0; env->members && i < env->settings.count; i++) {
        Member *member = &env->members[i];
        member_drop_picture(member);
        console_free(member->console);
        script_free(member->script);
        free(member->stacks);
        recorder_free(&member->recording);
        recorder_free(&member->last_episode);
    }
    for (size_t game = 0; env->games && game < env->settings.game_count; game++)
        for (size_t i = 0; i < MAX_OBSERVATIONS; i++) observer_free(env->games[game].observers[i]);
    for (size_t i = 0; env->starts && i < env->settings.start_count; i++)
        console_free((Console *)env->starts[i].console);
    free(env->members);
    free(env->info_names);
    free(env->games);
    free(env->starts);
    free(env);
}

static bool fill_workspace(const Env *env, Workspace *workspace, Error *error) {
    for (size_t i = 0; i < env->settings.observation_count; i++) {
        if (!observes_picture(&env->settings.observations[i])) continue;
        workspace->canvases[i] = aligned_alloc(_Alignof(Canvas), sizeof(Canvas));
        if (!workspace->canvases[i]) return error_no_memory(error);
        memset(workspace->canvases[i], 0, sizeof(Canvas));
    }
    workspace->samples = calloc(env->sample_count + 1, sizeof *workspace->samples);
    if (!workspace->samples) return error_no_memory(error);
    for (size_t *game = &workspace->spare_count; *game < env->settings.game_count; ++*game) {
        workspace->spares[*game] = console_fork(env->games[*game].model, error);
        if (!workspace->spares[*game]) return false;
    }
    return true;
}

Workspace *workspace_new(const Env *env, Error *error) {
    size_t size = sizeof(Workspace) + env->settings.game_count * sizeof(Console *);
    size += -size % _Alignof(Workspace);
    Workspace *workspace = aligned_alloc(_Alignof(Workspace), size);
    if (!workspace) {
        error_no_memory(error);
        return NULL;
    }
    memset(workspace, 0, size);
    if (fill_workspace(env, workspace, error)) return workspace;
    workspace_free(workspace);
    return NULL;
}

void workspace_free(Workspace *workspace) {
    if (!workspace) return;
    for (size_t i = 0; i < MAX_OBSERVATIONS; i++) free(workspace->canvases[i]);
    for (size_t i = 0; i < workspace->spare_count; i++) console_free(workspace->spares[i]);
    free(workspace->samples);
    free(workspace);
}
