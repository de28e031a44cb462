/* One start option, as start.c needs to know it. */
#pragma once

#include "api/console/start.h"

typedef struct {
    /* The request's field, with its checks, its schema and the `help` that describes it. Its reader finds zeros,
     * or the option's earlier value, so one that `repeats` on a command line can add to it. */
    Param field;
    size_t size;                  /* of the value that `field` reads */
    const char *flag, *flag_help; /* on a command line */

    /* Lays the value over a console's options. Rows are applied in the table's order. */
    void (*apply)(const void *value, const RomHeader *header, ConsoleOptions *options);

    /* Writes what a console has, as a request would give it. Two consoles agree in the option if this is the same. */
    void (*write)(Json *json, const char *key, const ConsoleOptions *options);

    unsigned not_shown; /* the StartAnswers that leave it out */
    bool always_stored; /* in a verification's `options`, even if it was not given */
} StartOption;

/* The last has no name. */
extern const StartOption START_OPTIONS[];
