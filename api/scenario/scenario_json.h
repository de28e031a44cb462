/* Reads stable-retro's data.json and scenario.json.
 *
 * What stable-retro reads means the same here. What it passes over in silence, such as a misspelt key or operation,
 * is refused by name.
 */
#pragma once

#include "api/json/params.h"
#include "core/env/resize.h"
#include "core/env/scenario.h"

/* Either document may be NULL. The scenario's arrays last as long as `keep`, and the documents need not. `crop` is
 * the scenario's own, in famid's coordinates, or all zeros where it has none. */
bool scenario_from_json(const cJSON *data, const cJSON *rules, Scope *keep, Scenario *scenario, Crop *crop,
                        Error *error);

/* Shows the tables of both documents, for the OpenAPI document. */
void scenario_show_tables(ParamProbe *probe);

#define VARIABLE_TYPE_PATTERN "^([<>=|]|><|<>|>=|<=)[uidn][1-8]$"

/* A VariableType, from text such as "<u2". */
ParamReader param_variable_type;

/* A Crop from [x, y, width, height] or an object of those, unchecked against the picture's size. */
ParamReader param_crop;
