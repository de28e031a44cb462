/* The conversion of a movie, as the daemon and `famid movie convert` both offer it. */
#pragma once

#include "api/verifications/trial.h"
#include "core/replay/convert.h"

/* Compares the runs after the trial's extra frames, and by its goal. The result lasts until the scope closes. */
const Conversion *conversion_run(const Trial *trial, const Cartridge *cartridge, const char *format, Pace pace,
                                 Scope *scope, Error *error);

/* Writes the members of an object. */
void conversion_describe(Json *json, const Trial *trial, const char *format, const Conversion *conversion);

extern const char *const ENDING_NAMES[];
