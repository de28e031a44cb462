/* An input as an object, which has a member for each kind of device: {"buttons": ["A"], "zapper": {"x": 9, "y": 9}}. */
#pragma once

#include "api/json/params.h"
#include "api/json/writer.h"

/* `buttons` reads the member of that name into an Input. */
bool input_object_read(ParamReader *buttons, const ParamValue *value, Input *input, Error *error);

/* Writes an integer where that can hold the input, and otherwise an object. */
void json_input(Json *json, const char *key, Input input);
