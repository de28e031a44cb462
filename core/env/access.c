/* Looking at an environment's consoles, and writing to their memory. */
#include <stdlib.h>

#include "core/env/internal.h"

const EnvSettings *env_settings(const Env *env) {
    return &env->settings;
}

const Console *env_console(const Env *env, size_t index) {
    return env->members[index].console;
}

unsigned env_game(const Env *env, size_t index) {
    return env->members[index].game;
}

const Progress *env_progress(const Env *env, size_t index) {
    return &env->members[index].progress;
}

const Tally *env_tally(const Env *env, size_t index) {
    return &env->members[index].tally;
}

size_t env_info_count(const Env *env) {
    return env->info_count;
}

const char *env_info_name(const Env *env, size_t variable) {
    return env->info_names[variable];
}

void env_read_info(const Env *env, size_t index, int64_t *values, size_t stride) {
    const Member *member = &env->members[index];
    const Scenario *scenario = member_scenario(env, member);
    int64_t own[MAX_VARIABLES];
    scenario_read(scenario, member->console, own);
    for (size_t i = 0; env->settings.game_count > 1 && i < env->info_count; i++) values[i * stride] = 0;
    for (size_t i = 0; i < scenario->variable_count; i++) values[env->games[member->game].places[i] * stride] = own[i];
    if (env->info_has_start) values[(env->info_count - 1) * stride] = member->progress.start;
}

/* What can be written depends on each console's banks. Writing back what is there finds that out harmlessly. */
static bool all_writable(Env *env, size_t first, size_t count, MemorySpace space, size_t offset, size_t size,
                         Error *error) {
    uint8_t *old = malloc(size + 1);
    bool ok = old || error_no_memory(error);
    for (Member *member = env->members + first; ok && member < env->members + first + count; member++)
        ok = memory_read(member->console, space, offset, size, old, error) &&
             memory_write(member->console, space, offset, (Span){old, size}, error);
    free(old);
    return ok;
}

bool env_write_memory(Env *env, size_t first, size_t count, MemorySpace space, size_t offset, Span data, Error *error) {
    if (count > 1 && !all_writable(env, first, count, space, offset, data.size, error)) return false;
    for (Member *member = env->members + first; member < env->members + first + count; member++) {
        if (!memory_write(member->console, space, offset, data, error)) return false;
        if (env->settings.record && data.size) recorder_spoil(&member->recording, "its memory was written to");
    }
    return true;
}

Console *env_preview(const Env *env, size_t index, Error *error) {
    Member *member = &env->members[index];
    member_fetch_picture(member);
    Console *copy = console_fork(member->console, error);
    if (copy && !env->draws) console_run_frame(copy, member->progress.input & ~(INPUT_RESET | INPUT_POWER), true);
    return copy;
}

const Recorder *env_last_episode(const Env *env, size_t index) {
    const Recorder *episode = &env->members[index].last_episode;
    return episode->log.frames || episode->spoiled ? episode : NULL;
}
