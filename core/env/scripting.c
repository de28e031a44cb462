/* An environment's side of Lua scripts: when they start, and what a console does when they fail. */
#include "core/base/random.h"
#include "core/env/internal.h"

static bool has_scripts(const Env *env, const Member *member) {
    return member_scenario(env, member)->scripts.count;
}

/* Keeps the old one if the new one could not be made. */
static bool replace_script(Member *member, Script *script) {
    if (!script) return false;
    script_free(member->script);
    member->script = script;
    return true;
}

static void note_writes(const Env *env, Member *member) {
    if (env->settings.record && script_has_written(member->script))
        recorder_spoil(&member->recording, "a script wrote to its memory");
}

static bool restart_script(const Env *env, Member *member, Error *error) {
    if (!has_scripts(env, member)) return true;
    Script *script = script_new(member_scenario(env, member), member->console, random_next(&member->random), error);
    if (!replace_script(member, script)) return false;
    note_writes(env, member);
    return true;
}

bool member_judge(const Env *env, Member *member, int64_t values[], float rewards[MAX_PLAYERS], bool *done,
                  Error *error) {
    scenario_judge(member_scenario(env, member), member->console, values, rewards, done);
    if (!member->script) return true;
    bool ok = script_judge(member->script, member->console, rewards, done, error);
    note_writes(env, member);
    return ok;
}

/* stable-retro calls the functions once as an episode begins, and drops the results. Scripts that remember the last
 * score rely on that. */
bool member_start_script(const Env *env, Member *member, Error *error) {
    if (!has_scripts(env, member)) return true;
    int64_t values[MAX_VARIABLES] = {0};
    float rewards[MAX_PLAYERS];
    bool done;
    return restart_script(env, member, error) && member_judge(env, member, values, rewards, &done, error);
}

bool member_load_script(const Env *env, Member *member, Span saved, Error *error) {
    const Scenario *scenario = member_scenario(env, member);
    if (!has_scripts(env, member) || !script_fits(scenario, saved)) return member_start_script(env, member, error);
    return replace_script(member, script_load(scenario, saved, error));
}

bool member_save_script(const Member *member, Bytes *out, Error *error) {
    if (member->script) return script_save(member->script, out, error);
    if (member->saved_script.size) bytes_append(out, member->saved_script.data, member->saved_script.size);
    return !out->failed || error_no_memory(error);
}

const Error *workspace_fault(const Workspace *workspace) {
    return workspace->fault.kind == ERROR_NONE ? NULL : &workspace->fault;
}

void workspace_clear_fault(Workspace *workspace) {
    workspace->fault.kind = ERROR_NONE;
}

bool env_restart_script(Env *env, size_t index, Error *error) {
    return restart_script(env, &env->members[index], error);
}

bool env_judge(Env *env, size_t index, int64_t values[], float rewards[MAX_PLAYERS], bool *done, Error *error) {
    Member *member = &env->members[index];
    if (member->script) script_forget_writes(member->script);
    return member_judge(env, member, values, rewards, done, error);
}

Script *env_script(Env *env, size_t index) {
    return env->members[index].script;
}
