/* JSON Schemas made from Param tables.
 *
 * A row gives its type, range and choices, its `help` as the description, and as the default what its variable holds.
 * There is no default if the row is `required`, has a `given`, or the variable holds what a request could not give.
 */
#pragma once

#include "api/json/params.h"

/* The member of that name, which is added as an empty object if it is missing. */
cJSON *schema_member(cJSON *object, const char *key);

/* Gives `schema` the table's fields. `components` are the document's named schemas, which `named` rows add to. */
void schema_fill_object(cJSON *schema, const Param *params, cJSON *components);

/* Adds one row to an object's schema. */
void schema_add_property(cJSON *schema, const Param *row, cJSON *components);

/* Adds the table's fields to a list of OpenAPI parameters, as those of a query. */
void schema_add_query(cJSON *parameters, const Param *params, cJSON *components);
