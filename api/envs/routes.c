/* /v1/envs, and the calls that look into an environment's consoles or write to their memory. */
#include <stdio.h>

#include "api/console/inspect.h"
#include "api/envs/environment.h"
#include "api/http/form.h"
#include "api/http/page.h"
#include "api/picture/screenshot.h"
#include "api/work/owned.h"
#include "core/machine/console/memory.h"

static HeldRom *rom_of(const Environment *environment, size_t index) {
    return environment->roms[env_game(environment->env, index)];
}

static bool list(Call *call, Error *error) {
    return registry_list(call->service->envs, call, environment_describe, error);
}

static bool get(Call *call, Error *error) {
    return registry_get(call->service->envs, call, environment_describe, error);
}

static bool delete_environment(Call *call, Error *error) {
    return registry_delete(call->service->envs, call, error);
}

static void describe_console(Json *json, const Env *env, size_t index, int64_t values[]) {
    const Progress *progress = env_progress(env, index);
    const Tally *tally = env_tally(env, index);
    ConsoleStatus status = console_status(env_console(env, index));
    json_uint(json, "index", index);
    json_uint(json, "game", env_game(env, index));
    json_uint(json, "frame", status.frame);
    json_bool(json, "jammed", status.jammed);
    json_uint(json, "input", progress->input);
    json_number(json, "reward", progress->reward);
    json_bool(json, "terminated", progress->terminated);
    json_bool(json, "truncated", progress->truncated);
    json_uint(json, "steps", progress->steps);
    json_number(json, "return", progress->total);
    json_uint(json, "episodes", tally->episodes);
    (tally->episodes ? json_object : json_null)(json, "last_episode");
    if (tally->episodes) {
        json_uint(json, "steps", tally->last_steps);
        json_number(json, "return", tally->last_total);
        json_end(json);
    }
    env_read_info(env, index, values, 1);
    json_object(json, "info");
    for (size_t i = 0; i < env_info_count(env); i++) json_int(json, env_info_name(env, i), values[i]);
    json_end(json);
}

static bool list_consoles(Call *call, Error *error) {
    Page page = PAGE_DEFAULTS;
    if (!call_read_query(call, (Param[]){PAGE_PARAMS(&page), {0}}, error)) return false;
    const Environment *environment = environment_use(call, error);
    if (!environment) return false;
    int64_t *values = scope_alloc(&call->scope, env_info_count(environment->env) * sizeof *values, error);
    if (!values) return false;
    Json *json = page_begin(call);
    for (size_t i = page.after; i < env_settings(environment->env)->count && page_item(&page, json, i + 1); i++) {
        describe_console(json, environment->env, i, values);
        json_end(json);
    }
    page_end(&page, json);
    return true;
}

/* The environment is let go before the picture is encoded, so that a watcher holds up a learner for one copy only. */
static bool screenshot(Call *call, Error *error) {
    const Environment *environment = environment_use(call, error);
    if (!environment && !call->describing) return false;
    Screenshot shot = SCREENSHOT_DEFAULTS;
    int64_t index = 0;
    const Param params[] = {{PARAM_INDEX(&index, environment)}, SCREENSHOT_PARAMS(&shot), {0}};
    if (!call_read_query(call, params, error) || !environment) return false;
    const Console *preview = scope_console(&call->scope, env_preview(environment->env, index, error), error);
    registry_end_turn(call);
    return preview && screenshot_reply(call, preview, shot, error);
}

/* The most that any of the games has. */
static size_t largest_memory(const Env *env, MemorySpace space) {
    size_t most = memory_size(env_console(env, 0), space);
    for (size_t i = 0; i < env_settings(env)->start_count; i++) {
        size_t size = memory_size(env_settings(env)->starts[i].console, space);
        if (size > most) most = size;
    }
    return most;
}

static bool get_memory(Call *call, Error *error) {
    int space = 0;
    if (!inspect_read_space(call, &space, error)) return false;
    const Environment *environment = environment_use(call, error);
    if (!environment && !call->describing) return false;
    int64_t size = environment ? largest_memory(environment->env, space) : ANY_MEMORY_SIZE;
    int64_t index = 0, offset = 0, length = -1;
    const Param params[] = {
        {PARAM_INDEX(&index, environment)},
        {PARAM_OFFSET(&offset, size)},
        {PARAM_LENGTH(&length, size)},
        {0},
    };
    if (!call_read_query(call, params, error) || !environment) return false;
    size = memory_size(env_console(environment->env, index), space);
    if (length < 0) length = size > offset ? size - offset : 0;
    return inspect_reply_memory(call, env_console(environment->env, index), space, offset, length, error);
}

static bool put_memory(Call *call, Error *error) {
    int space = 0;
    if (!form_refuse(call, error) || !inspect_read_space(call, &space, error)) return false;
    const Environment *environment = environment_use(call, error);
    if (!environment && !call->describing) return false;
    int64_t index = 0, offset = 0;
    bool one = false;
    const Param params[] = {
        {PARAM_INDEX_OR_ALL(&index, &one, environment)}, {PARAM_OFFSET(&offset, ANY_MEMORY_SIZE)}, {0}};
    return call_read_query(call, params, error) && environment &&
           env_write_memory(environment->env, index, one ? 1 : env_settings(environment->env)->count, space, offset,
                            call->request->body, error);
}

static bool get_ram(Call *call, Error *error) {
    int choice = 0;
    const Param params[] = {
        {PARAM_CHOICE("kind", &choice, RAM_CHOICES),
         .help = "With `all_ram`, the cartridge's RAM follows the console's."},
        {0},
    };
    if (!call_read_query(call, params, error)) return false;
    const Environment *environment = environment_use(call, error);
    if (!environment) return false;
    const EnvSettings *settings = env_settings(environment->env);
    size_t size = observation_length(settings, RAM_CHOICE_KINDS[choice]);
    if (!call_reserve(call, settings->count * size, error)) return false;
    uint8_t *rows = bytes_extend(call_reply_bytes(call, TYPE_BYTES), settings->count * size);
    if (!rows) return error_no_memory(error);
    for (size_t i = 0; i < settings->count; i++) env_read_ram(environment->env, i, rows + i * size, size);
    return true;
}

static bool get_state(Call *call, Error *error) {
    const Environment *environment = environment_use(call, error);
    int64_t index = 0;
    bool one = false;
    if ((!environment && !call->describing) ||
        !call_read_query(call, (Param[]){{PARAM_INDEX_OR_ALL(&index, &one, environment)}, {0}}, error) || !environment)
        return false;
    const EnvSettings *settings = env_settings(environment->env);
    size_t count = one ? 1 : settings->count;
    return call_reserve(call, count * environment_state_size(environment, index), error) &&
           env_save(environment->env, index, count, call_reply_bytes(call, TYPE_BYTES), error);
}

static const Recorder *find_episode(const Environment *environment, size_t index, Error *error) {
    const Recorder *episode = env_last_episode(environment->env, index);
    if (!env_settings(environment->env)->record)
        error_format(error, ERROR_CONFLICT, "not_recording",
                     "This environment keeps no inputs. Create it with \"record\": true.");
    else if (!episode)
        error_format(error, ERROR_CONFLICT, "no_episode", "Console %zu has not finished an episode yet.", index);
    else
        return episode;
    return NULL;
}

/* A recording from a savestate brings its own options, and ignores these. */
static ConsoleOptions power_on_options(const Env *env, size_t index) {
    const EnvSettings *settings = env_settings(env);
    for (const EnvStart *start = settings->starts; start < settings->starts + settings->start_count; start++)
        if (start->power_on && start->game == env_game(env, index)) return console_options(start->console);
    return console_options(env_console(env, index));
}

static bool get_movie(Call *call, Error *error) {
    static const char *const FORMATS[] = {"fm2", "bk2", NULL};
    enum { ROW_SIZE = 48 };
    const Environment *environment = environment_use(call, error);
    if (!environment && !call->describing) return false;
    int64_t index = 0;
    int format = 0;
    const Param params[] = {{PARAM_INDEX(&index, environment)},
                            {PARAM_CHOICE("format", &format, FORMATS), .help = "The movie's format."},
                            {0}};
    const Recorder *episode =
        call_read_query(call, params, error) && environment ? find_episode(environment, index, error) : NULL;
    if (!episode) return false;

    ConsoleOptions start = power_on_options(environment->env, index);
    Span file;
    const char *game;
    Rom rom;
    char name[RESOURCE_ID_SIZE + 32];
    snprintf(name, sizeof name, "%s-%zu.%s", environment->resource.id, (size_t)index, FORMATS[format]);
    call_reply_filename(call, name);
    return call_reserve(call, (size_t)episode->log.frames * ROW_SIZE + 2 * episode->state.size, error) &&
           rom_cache_file(call->service->rom_cache, rom_of(environment, index)->id, &file, &game, &call->scope,
                          error) &&
           rom_parse(&rom, file, error) &&
           recorder_write(episode, FORMATS[format], &start, &rom, game, call_reply_bytes(call, TYPE_BYTES), error);
}

const Route ENV_ROUTES[] = {
    {"POST", "/v1/envs/{id}/step", environment_step, READS_QUERY | READS_BODY},
    {"POST", "/v1/envs/{id}/reset", environment_reset, READS_BODY},
    {"POST", "/v1/envs", environment_create, READS_BODY},
    {"GET", "/v1/envs", list, READS_QUERY},
    {"GET", "/v1/envs/{id}", get, 0},
    {"DELETE", "/v1/envs/{id}", delete_environment, 0},
    {"GET", "/v1/envs/{id}/consoles", list_consoles, READS_QUERY},
    {"GET", "/v1/envs/{id}/screenshot", screenshot, READS_QUERY},
    {"GET", "/v1/envs/{id}/memory/{space}", get_memory, READS_QUERY},
    {"PUT", "/v1/envs/{id}/memory/{space}", put_memory, READS_QUERY | READS_BODY},
    {"GET", "/v1/envs/{id}/ram", get_ram, READS_QUERY},
    {"POST", "/v1/envs/{id}/scenario", environment_run_scenario, READS_BODY},
    {"POST", "/v1/envs/{id}/clones", environment_clone, READS_BODY},
    {"GET", "/v1/envs/{id}/clones/{handle}", environment_save_clone, 0},
    {"POST", "/v1/envs/{id}/restore", environment_restore, READS_BODY},
    {"POST", "/v1/envs/{id}/release", environment_release, READS_BODY},
    {"POST", "/v1/envs/{id}/shared-memory", environment_share_memory, READS_BODY},
    {"GET", "/v1/envs/{id}/state", get_state, READS_QUERY},
    {"PUT", "/v1/envs/{id}/state", environment_load, READS_QUERY | READS_BODY | READS_STATE},
    {"GET", "/v1/envs/{id}/movie", get_movie, READS_QUERY},
    {0},
};
