/* A progress bar on standard error, if that is a terminal. One thread at a time may use it. */
#pragma once

#include "core/replay/pace.h"

/* Draws over the last line. */
void progress_show(const char *doing, double fraction);

/* Leaves that line empty. */
void progress_end(void);

/* Shows a job's progress. `doing` must outlive it. */
Pace progress_pace(const char *doing);
