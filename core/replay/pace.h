/* How a long job reports its progress, and learns that it is no longer wanted. */
#pragma once

#include "core/base/error.h"

typedef struct {
    /* Called after each frame, with a fraction from 0 to 1. It stops the job by failing. */
    bool (*report)(void *context, double progress, Error *error);
    void *context;
} Pace;

static inline bool pace_report(Pace pace, double progress, Error *error) {
    return !pace.report || pace.report(pace.context, progress, error);
}
