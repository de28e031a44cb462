/* What an environment is made of. Whatever these structures point to must outlive the environment, except where a
 * comment says otherwise. docs/agents.md explains each setting. */
#pragma once

#include "core/env/observer.h"
#include "core/env/scenario.h"

enum { MAX_OBSERVATIONS = 8, MAX_OBSERVATION_NAME = 63, MAX_AXES = 4 };

typedef enum { OBSERVE_RGB, OBSERVE_GRAY, OBSERVE_RAM, OBSERVE_ALL_RAM, OBSERVE_AUDIO } ObservationKind;
typedef enum { AUTORESET_NEXT_STEP, AUTORESET_SAME_STEP, AUTORESET_DISABLED } Autoreset;

typedef struct {
    const char *name; /* NULL for an environment's only observation */
    ObservationKind kind;
    Crop crop;                  /* pictures only */
    const ColourTable *palette; /* pictures only; NULL for the console's own colours */
    unsigned width, height;     /* other kinds have a height of 1, and a width from observation_length */
    unsigned stack;             /* the observations shown together, oldest first; at least 1 */
    bool stacked;               /* the stack is an axis of the shape, even if it is 1 */
} ObservationSettings;

/* One of the ROMs in a batch, with its rules. */
typedef struct {
    Scenario scenario;
    unsigned lives; /* the variable for `episodic_life` */
} EnvGame;

/* A place where episodes can begin. */
typedef struct {
    const Console *console; /* env_new copies it. It has the `audio` option if settings_need_audio says so. */
    unsigned game;
    double weight;
    bool power_on; /* it is fresh from console_new, so a movie needs no savestate */
} EnvStart;

typedef struct {
    size_t count;
    unsigned players;    /* from 1 to MAX_PLAYERS */
    unsigned frame_skip; /* the frames in a step; at least 1 */
    bool max_pool;       /* take each pixel's maximum over a step's last two frames */
    double sticky;       /* the probability, on each frame, that a player repeats the previous frame's input */
    unsigned noop_max;   /* an episode begins with 1 to this many frames of no input */
    uint64_t max_steps;  /* 0 for no limit */
    Autoreset autoreset;
    bool episodic_life; /* a lost life is reported as an ending, and the next reset plays on */
    enum { CLIP_NONE, CLIP_RANGE, CLIP_SIGN } clip;
    double clip_low, clip_high;
    bool record; /* keep each console's last finished episode as a movie */
    bool draw;   /* draw each step's last frame even if no observation is a picture */

    ObservationSettings observations[MAX_OBSERVATIONS];
    size_t observation_count;

    const EnvGame *games;
    size_t game_count;
    const int64_t *assignment; /* each console's game, read by env_new alone; NULL deals them out in turn */

    const EnvStart *starts; /* read by env_new alone; every game has one with a weight above zero */
    size_t start_count;
    bool reports_start; /* the info has "start", unless a variable has that name */
} EnvSettings;

static inline bool observes_picture(const ObservationSettings *seen) {
    return seen->kind == OBSERVE_RGB || seen->kind == OBSERVE_GRAY;
}

/* For a kind that is not a picture: the bytes of RAM, or the samples of sound in a step. It fits every game. */
unsigned observation_length(const EnvSettings *settings, ObservationKind kind);

/* One console's [stack, height, width, 3], without the axes that it lacks. Returns how many there are. */
unsigned observation_shape(const ObservationSettings *seen, size_t shape[MAX_AXES]);

/* The bytes of one console's observation, with its whole stack. */
size_t observation_size(const ObservationSettings *seen);

/* The same for all of its observations together. */
size_t observations_size(const EnvSettings *settings);

bool settings_need_audio(const EnvSettings *settings);
bool settings_need_drawing(const EnvSettings *settings);
