/* An environment's private structures. Only the files in this folder may include this. */
#pragma once

#include "core/env/env.h"

/* One console and its episode. Members are aligned, so that two threads never write to the same cache line. */
typedef struct {
    _Alignas(64) Console *console;
    uint64_t random;
    Progress progress;
    bool over;       /* the episode has ended, and no other has begun */
    unsigned oldest; /* the place in `history` of the stack's first observation */
    uint8_t *history, *final;
    Recorder recording, last_episode;
} Member;

struct Env {
    EnvSettings settings;
    Console *start;
    Observer *observer;    /* NULL for RAM */
    size_t frame_size;     /* of one observation in a stack */
    uint64_t sticky_below; /* `sticky` as a threshold for a random 32-bit number */
    Member *members;
};

struct Workspace {
    Canvas canvas;
    Console *spare;
};

static inline bool env_draws(const Env *env) {
    return env->observer || env->settings.draw;
}

/* Writes the member's stack, oldest first. */
void member_observation(const Env *env, const Member *member, uint8_t *out);
