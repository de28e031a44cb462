/* An environment's rewards and the conditions that end an episode: the parsed form of stable-retro's data.json and
 * scenario.json.
 *
 *     scenario_watch(scenario, console, values);                          before the first frame
 *     console_run_frame(console, input, draw);
 *     scenario_judge(scenario, console, values, rewards, &done);          after each frame
 */
#pragma once

#include "core/env/variable.h"

enum { MAX_VARIABLES = 256, MAX_VARIABLE_NAME = 127, MAX_DONE_TERMS = 1024, MAX_PLAYERS = 4 };

typedef struct {
    char name[MAX_VARIABLE_NAME + 1];
    Variable variable;
    bool watched; /* a reward or a done condition uses it, so it is read after every frame */
} NamedVariable;

/* An operation on a variable's value, or on its change over one frame. */
typedef struct {
    unsigned variable;
    bool delta;
    Comparison operation;
    int64_t reference;
} Measure;

/* A positive measure is multiplied by `reward`, and a negative one by `penalty`. */
typedef struct {
    Measure measure;
    float reward, penalty;
    unsigned player;
} RewardTerm;

/* The done condition is a tree, stored as an array with each node before its children. A DONE_TEST is true if its
 * measure is above zero. */
typedef struct {
    enum { DONE_ANY, DONE_ALL, DONE_TEST } kind;
    unsigned descendants;
    Measure measure;
} DoneTerm;

typedef struct {
    const char *name, *text;
} ScriptSource;

/* Lua scripts, which script/script.h runs. A function that is named takes the place of the terms above. */
typedef struct {
    const ScriptSource *sources;
    size_t count;
    const char *rewards[MAX_PLAYERS], *done; /* the names of global functions, or NULL */
    size_t memory;                           /* the most bytes that they may take for one console */
    uint64_t (*clock)(void);                 /* the calling thread's processor time, in nanoseconds */
} Scripts;

/* A scenario of {0} gives no reward and never ends an episode. The arrays are borrowed. */
typedef struct {
    const NamedVariable *variables;
    const RewardTerm *rewards;
    const DoneTerm *done;
    size_t variable_count, reward_count, done_count;
    RewardTerm time[MAX_PLAYERS]; /* the reward for time: its measure is 1 on every frame */
    unsigned players;             /* how many have a reward of their own; 0 if all share the first */
    Scripts scripts;
} Scenario;

/* Reads every variable. */
void scenario_read(const Scenario *scenario, const Console *console, int64_t values[]);

/* Reads the watched variables, and leaves the other values alone. */
void scenario_watch(const Scenario *scenario, const Console *console, int64_t values[]);

/* Gives each player's reward for the frame that has just run. `values` must hold the variables from before that frame,
 * and is updated to their new values. */
void scenario_judge(const Scenario *scenario, const Console *console, int64_t values[], float rewards[MAX_PLAYERS],
                    bool *done);

static inline bool scenario_can_end(const Scenario *scenario) {
    return scenario->scripts.done || scenario->done_count > 1 ||
           (scenario->done_count && scenario->done->kind == DONE_ALL);
}
