/* One of an environment's consoles with nothing left out, for a daemon that restarts. Unlike a state file, this has its
 * recordings. The form is that of core/formats/state/kept.h. */
#pragma once

#include "core/env/env.h"

bool env_keep(const Env *env, size_t index, Bytes *values, Error *error);

/* Takes what env_keep or clone_keep gave, into a console of the same game. */
bool env_revive(Env *env, Workspace *workspace, size_t index, Span values, Error *error);
