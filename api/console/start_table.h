/* One start option, as start.c needs to know it. */
#pragma once

#include "api/console/start.h"

typedef struct {
    /* The request's field, with its checks, its schema and the `help` that describes it. Its reader finds what
     * earlier values of the option left in the member, so one that `repeats` on a command line can add to it. */
    Param field;
    size_t member;                /* the offset in Start that `field` is read into */
    const char *flag, *flag_help; /* on a command line */

    /* Lays the member over a console's options. Rows are applied in the table's order. */
    void (*apply)(const Start *start, const RomHeader *header, ConsoleOptions *options);

    /* Writes what a console has, as a request would give it. Two consoles agree in the option if this is the same. */
    void (*write)(Json *json, const char *key, const ConsoleOptions *options);

    unsigned not_shown; /* the StartAnswers that leave it out */
    bool always_stored; /* in a verification's `options`, even if it was not given */
} StartOption;

/* The last has no name. */
extern const StartOption START_OPTIONS[];
