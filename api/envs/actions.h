/* From the actions in a step's request to each console's input. */
#pragma once

#include "api/envs/environment.h"

/* A body of little-endian 64-bit integers, one for each player of each console. It is quicker to read than JSON. */
#define TYPE_ACTIONS "application/vnd.famid.actions"

/* The inputs last until the handler returns. */
Input *actions_from_json(Call *call, const Environment *environment, const cJSON *json, Error *error);
Input *actions_from_bytes(Call *call, const Environment *environment, Span body, Error *error);

/* With several players, an action is written for the first pad and goes to that player's. This refuses other pads. */
bool actions_check_pad(Input input, const char *name, Error *error);
