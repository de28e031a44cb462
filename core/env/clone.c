#include "core/env/clone.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "core/env/internal.h"

struct Clone {
    Member member;
    atomic_size_t holders; /* its owner, and each member that still needs its picture */
    uint8_t stacks[];
};

size_t clone_footprint(const Env *env, size_t index) {
    const Member *member = &env->members[index];
    return sizeof(Clone) + env->stacks_size + recorder_footprint(&member->recording) +
           (member->script ? script_footprint(member->script) : 0) + console_footprint(member->console) -
           (env->draws ? 0 : sizeof(Picture));
}

static void copy_episode(const Env *env, Member *to, const Member *from) {
    to->progress = from->progress;
    to->over = from->over;
    to->between_lives = from->between_lives;
    to->turn = from->turn;
    memcpy(to->stacks, from->stacks, env->stacks_size);
    if (env->settings.record) recorder_copy(&to->recording, &from->recording);
}

Clone *clone_new(const Env *env, size_t index, Error *error) {
    Member *member = &env->members[index];
    member_fetch_picture(member);
    size_t size = sizeof(Clone) + env->stacks_size;
    Clone *clone = aligned_alloc(_Alignof(Clone), size + -size % _Alignof(Clone));
    if (!clone) {
        error_no_memory(error);
        return NULL;
    }
    atomic_init(&clone->holders, 1);
    clone->member = (Member){
        .console = (env->draws ? console_fork : console_fork_state)(member->console, error),
        .game = member->game,
        .random = member->random,
        .tally = member->tally,
        .stacks = clone->stacks,
    };
    copy_episode(env, &clone->member, member);
    if (clone->member.console && member_save_script(member, &clone->member.saved_script, error)) return clone;
    clone_free(clone);
    return NULL;
}

void clone_free(Clone *clone) {
    if (!clone || --clone->holders) return;
    console_free(clone->member.console);
    recorder_free(&clone->member.recording);
    bytes_free(&clone->member.saved_script);
    free(clone);
}

unsigned clone_game(const Clone *clone) {
    return clone->member.game;
}

void member_drop_picture(Member *member) {
    clone_free(member->restored);
    member->restored = NULL;
}

void member_fetch_picture(Member *member) {
    if (!member->restored) return;
    picture_copy((Picture *)console_picture(member->console), console_picture(member->restored->member.console));
    member_drop_picture(member);
}

void clone_restore(Env *env, Workspace *workspace, size_t index, Clone *clone) {
    Member *member = &env->members[index];
    console_copy_state(member->console, clone->member.console);
    copy_episode(env, member, &clone->member);
    member_load_script(env, member, bytes_span(&clone->member.saved_script), &workspace->fault);
    if (!env->draws) return;
    clone->holders++;
    member_drop_picture(member);
    member->restored = clone;
}

bool clone_save(const Env *env, Clone *clone, Bytes *out, Error *error) {
    return members_save(env, &clone->member, 1, out, error);
}

bool clone_keep(const Env *env, Clone *clone, Bytes *values, Error *error) {
    return member_keep(env, &clone->member, values, error);
}
