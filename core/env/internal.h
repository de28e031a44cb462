/* An environment's private structures. Only the files in this folder may include this. */
#pragma once

#include "core/env/clone.h"

/* One console and its episode. Members are aligned, so that two threads never write to the same cache line. */
typedef struct {
    _Alignas(64) Console *console;
    unsigned game;
    uint64_t random;
    Progress progress;
    Tally tally;
    bool over;          /* the episode has ended, and no other has begun */
    bool between_lives; /* it ended only because a life was lost */
    uint64_t turn;      /* modulo a stack's depth, the place of its oldest observation */
    uint8_t *stacks, *final;
    Clone *restored; /* whose picture the console has not been given yet, or NULL */
    Recorder recording, last_episode;
    Script *script;
    Bytes saved_script; /* in a clone, in place of `script` */
} Member;

/* Where one observation is kept. One that the console can show again at any time has no stack. */
typedef struct {
    size_t frame_size; /* of one step's observation */
    bool has_stack;
    size_t stack_at, final_at; /* offsets in a member's `stacks` and `final` */
} View;

/* What is derived from an EnvGame. */
typedef struct {
    const Console *model;                  /* its first start */
    Observer *observers[MAX_OBSERVATIONS]; /* NULL where the observation is not a picture */
    unsigned places[MAX_VARIABLES];        /* of its variables in the info */
    double weight;                         /* of all its starts */
    size_t start_count;
} Game;

struct Env {
    EnvSettings settings;
    EnvStart *starts;
    Game *games;
    View views[MAX_OBSERVATIONS];
    size_t stacks_size;
    bool draws, pools;
    size_t sample_count; /* in a step; 0 if no observation is sound */
    const char **info_names;
    size_t info_count;
    bool info_has_start;   /* as its last variable */
    uint64_t sticky_below; /* `sticky` as a threshold for a random 32-bit number */
    Member *members;
};

struct Workspace {
    _Alignas(64) Canvas *canvases[MAX_OBSERVATIONS];
    int16_t *samples; /* the step's sound so far */
    size_t samples_used;
    Error fault;
    size_t spare_count;
    Console *spares[]; /* one for each game */
};

static inline const Scenario *member_scenario(const Env *env, const Member *member) {
    return &env->settings.games[member->game].scenario;
}

/* Fails if an episode of the game cannot begin from this console. */
bool env_check_start(const Env *env, unsigned game, const Console *console, Error *error);

void member_seed(Member *member, uint64_t seed);

/* Begins an episode from the member's console as it is. The stacks are still to be filled. */
void member_begin(const Env *env, Member *member, int64_t start, bool power_on);

/* Copying a picture would be most of the cost of a restore, and the next step usually draws over it. So call the first
 * of these before using a member's picture, and the second before replacing it. */
void member_fetch_picture(Member *member);
void member_drop_picture(Member *member);

bool members_save(const Env *env, Member members[], size_t count, Bytes *out, Error *error);
bool member_keep(const Env *env, Member *member, Bytes *values, Error *error);

/* These four are in scripting.c, and also serve a game that has no scripts. */
bool member_start_script(const Env *env, Member *member, Error *error);
bool member_judge(const Env *env, Member *member, int64_t values[], float rewards[MAX_PLAYERS], bool *done,
                  Error *error);
bool member_save_script(const Member *member, Bytes *out, Error *error);

/* Starts the scripts afresh if `saved` is empty or comes from other scripts. */
bool member_load_script(const Env *env, Member *member, Span saved, Error *error);

/* The rest is in observation.c. */

/* Lays out the views, and returns the size of a member's stacks. */
size_t views_plan(const EnvSettings *settings, View views[MAX_OBSERVATIONS]);

/* Call these before a step's first frame, and after each frame. `hold` keeps the picture for max-pooling. */
void observations_begin(const Env *env, Workspace *workspace);
void observations_frame(const Env *env, Workspace *workspace, const Member *member, bool hold);

/* Call this after the step. It replaces the oldest observation in each stack. */
void observations_push(const Env *env, Workspace *workspace, Member *member);

/* Fills one stack with what the console shows now, or with silence. */
void observation_fill(const Env *env, Workspace *workspace, Member *member, size_t observation);

/* Writes one observation, with its stack oldest first. The workspace may be NULL if it has a stack. */
void observation_write(const Env *env, Workspace *workspace, Member *member, size_t observation, uint8_t *out);
