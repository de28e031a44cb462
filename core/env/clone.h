/* A clone is a copy of one of an environment's consoles, with its episode, that stays in memory. Making and restoring
 * one is much quicker than saving and loading a file. A clone never changes, so many threads may restore it at once. */
#pragma once

#include "core/env/env.h"

typedef struct Clone Clone;

/* The bytes of memory that a clone of that console would take. */
size_t clone_footprint(const Env *env, size_t index);

Clone *clone_new(const Env *env, size_t index, Error *error);
void clone_free(Clone *clone);

unsigned clone_game(const Clone *clone);

/* The console must play the clone's game. It keeps its own random generator and its tally of finished episodes. */
void clone_restore(Env *env, Workspace *workspace, size_t index, Clone *clone);

/* Appends the file that env_save would have given when the clone was made. */
bool clone_save(const Env *env, Clone *clone, Bytes *out, Error *error);

/* Likewise for env_keep. */
bool clone_keep(const Env *env, Clone *clone, Bytes *values, Error *error);
