/* The `observation` or `observations` of POST /v1/envs. */
#pragma once

#include "api/envs/environment.h"

/* Either may be NULL. Sizes that were left out stay zero. */
bool observations_read(const cJSON *only, const cJSON *named, Environment *environment, EnvSettings *settings,
                       bool has_crop[MAX_OBSERVATIONS], Error *error);

/* Fills in what was left out, once the settings have their starts. */
bool observations_settle(EnvSettings *settings, const bool has_crop[MAX_OBSERVATIONS], Crop scenario_crop,
                         Error *error);

void observations_show_table(ParamProbe *probe);
