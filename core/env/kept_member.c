#include "core/env/kept_member.h"

#include "core/env/internal.h"
#include "core/formats/movie/kept_recorder.h"

bool member_keep(const Env *env, Member *member, Bytes *values, Error *error) {
    Bytes state = {0};
    bool ok = members_save(env, member, 1, &state, error);
    kept_put(values, "state", bytes_span(&state));
    bytes_free(&state);
    if (env->settings.record) {
        kept_put_recorder(values, "recording", &member->recording);
        kept_put_recorder(values, "last_episode", &member->last_episode);
    }
    return ok && (!values->failed || error_no_memory(error));
}

bool env_keep(const Env *env, size_t index, Bytes *values, Error *error) {
    return member_keep(env, &env->members[index], values, error);
}

bool env_revive(Env *env, Workspace *workspace, size_t index, Span values, Error *error) {
    Member *member = &env->members[index];
    if (!env_load(env, workspace, index, 1, kept_get(values, "state"), false, error)) return false;
    return !env->settings.record || (kept_recorder(values, "recording", &member->recording, error) &&
                                     kept_recorder(values, "last_episode", &member->last_episode, error));
}
