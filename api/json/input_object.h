/* An input as an object, which has a member for each kind of device: {"buttons": ["A"], "zapper": {"x": 9, "y": 9}}. */
#pragma once

#include "api/json/params.h"
#include "api/json/writer.h"

/* `buttons` reads the member of that name into an Input. */
bool input_object_read(ParamReader *buttons, const ParamValue *value, Input *input, Error *error);

/* Writes an integer where that can hold the input, and otherwise an object. */
void json_input(Json *json, const char *key, Input input);

/* Writes any input as a request would give it: a list of buttons, or an object if it has more than buttons. */
void input_write(Json *json, const char *key, Input input);

/* Writes the members of that object other than `buttons`. */
void input_object_write(Json *json, Input input);
