/* What a state file holds of the console, field by field. */
#pragma once

#include "core/base/field.h"
#include "core/machine/console/console.h"

/* Offsets count from the start of the Console. */
extern const Field CONSOLE_FIELDS[];

/* NULL if the fields, each within its own range, also agree with one another; else the name of one that does not. */
const char *state_contradiction(const Console *c);
