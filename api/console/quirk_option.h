/* The `quirks` start option, for its row of start_table.c. */
#pragma once

#include "api/console/start.h"

typedef struct {
    QuirkSet named, on; /* those that the request names, and which of them it switches on */
} QuirkSwitches;

/* An object of names and booleans; on a command line, NAME=on or NAME=off. */
ParamReader param_quirks;

/* A quirk's name, or NULL after the last. */
const char *quirk_choice(size_t index);

void apply_quirks(const void *value, const RomHeader *header, ConsoleOptions *options);

/* Writes each quirk that is on, and each of the profile's own that is off. */
void write_quirks(Json *json, const char *key, const ConsoleOptions *options);
