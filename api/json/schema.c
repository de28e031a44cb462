#include "api/json/schema.h"

#include <stdio.h>

static cJSON *member(const cJSON *object, const char *key) {
    return cJSON_GetObjectItemCaseSensitive(object, key);
}

static void put(cJSON *object, const char *key, cJSON *value) {
    cJSON_DeleteItemFromObjectCaseSensitive(object, key);
    if (!cJSON_AddItemToObject(object, key, value)) cJSON_Delete(value);
}

static void append(cJSON *array, cJSON *value) {
    if (!cJSON_AddItemToArray(array, value)) cJSON_Delete(value);
}

cJSON *schema_member(cJSON *object, const char *key) {
    return member(object, key) ? member(object, key) : cJSON_AddObjectToObject(object, key);
}

/* Sets the members that a JSON text has. */
static void overlay(cJSON *schema, const char *text) {
    cJSON *members = cJSON_Parse(text);
    for (const cJSON *item = members ? members->child : NULL; item; item = item->next)
        put(schema, item->string, cJSON_Duplicate(item, true));
    cJSON_Delete(members);
}

/* A double cannot hold 2^63 - 1, but it can hold the next number. */
static void add_range(cJSON *schema, const char *type, const Param *row) {
    cJSON_AddStringToObject(schema, "type", type);
    cJSON_AddNumberToObject(schema, row->min <= -INT64_MAX ? "exclusiveMinimum" : "minimum", row->min);
    cJSON_AddNumberToObject(schema, row->max == INT64_MAX ? "exclusiveMaximum" : "maximum", row->max);
    if (row->max == INT64_MAX) cJSON_AddStringToObject(schema, "format", "int64");
}

static void add_choices(cJSON *schema, const Param *row) {
    cJSON_AddStringToObject(schema, "type", "string");
    cJSON *names = cJSON_AddArrayToObject(schema, "enum");
    for (size_t i = 0; param_choice_name(row, i); i++) append(names, cJSON_CreateString(param_choice_name(row, i)));
}

static void add_type(cJSON *schema, const Param *row, cJSON *components) {
    ParamReader *read = row->like ? row->like : row->read;
    if (read == param_bool) cJSON_AddStringToObject(schema, "type", "boolean");
    if (read == param_text) cJSON_AddStringToObject(schema, "type", "string");
    if (read == param_int) add_range(schema, "integer", row);
    if (read == param_number) add_range(schema, "number", row);
    if (read == param_seed) overlay(schema, "{\"type\":\"integer\"," SCHEMA_SEED_RANGE "}");
    if (read == param_choice) add_choices(schema, row);
    if (read == param_inputs) overlay(schema, SCHEMA_LIST(SCHEMA_NAMED("Input")));
    if (read == param_object) schema_fill_object(schema, row->params, components);
    if (read == param_flags) {
        cJSON_AddStringToObject(schema, "type", "array");
        add_choices(schema_member(schema, "items"), row);
    }
    if (row->schema) overlay(schema, row->schema);
    /* An object's choices are the names that its members may have. */
    if (row->choice && member(schema, "additionalProperties")) add_choices(schema_member(schema, "propertyNames"), row);

    bool is_list = member(schema, "items"), is_map = member(schema, "additionalProperties");
    if (is_map && row->min) cJSON_AddNumberToObject(schema, "minProperties", row->min);
    if (is_list && row->min) cJSON_AddNumberToObject(schema, "minItems", row->min);
    if (!row->max) return;
    if (is_list) cJSON_AddNumberToObject(schema, "maxItems", row->max);
    if (read == param_text) cJSON_AddNumberToObject(schema, "maxLength", row->max);
    if (is_map) cJSON_AddNumberToObject(schema, "maxProperties", row->max);
}

static cJSON *default_of(const Param *row) {
    if (!row->out || row->required || row->given) return NULL;
    if (row->read == param_bool) return cJSON_CreateBool(*(const bool *)row->out);
    if (row->read == param_int || row->read == param_number) {
        double number = row->read == param_int ? (double)*(const int64_t *)row->out : *(const double *)row->out;
        return number >= row->min && number <= row->max ? cJSON_CreateNumber(number) : NULL;
    }
    for (int i = 0; row->read == param_choice && param_choice_name(row, i); i++)
        if (i == *(const int *)row->out) return cJSON_CreateString(param_choice_name(row, i));
    return NULL;
}

/* The first row that names a schema gives it its type and description, unless an openapi.json has. */
static cJSON *value_schema(const Param *row, cJSON *components) {
    cJSON *schema = cJSON_CreateObject();
    if (row->named) {
        cJSON *named = schema_member(components, row->named);
        if (!member(named, "type") && !member(named, "anyOf")) {
            add_type(named, row, components);
            if (row->help && !member(named, "description")) cJSON_AddStringToObject(named, "description", row->help);
        }
        char reference[PARAM_NAME_SIZE];
        snprintf(reference, sizeof reference, "#/components/schemas/%s", row->named);
        cJSON_AddStringToObject(schema, "$ref", reference);
    } else {
        add_type(schema, row, components);
    }
    if (!member(schema, "default")) put(schema, "default", default_of(row));
    return schema;
}

/* openapi-typescript takes a property that has a `default` to be required, so here it is `x-default`, and in words. */
static void describe_property(cJSON *property, const char *help) {
    cJSON *usual = cJSON_DetachItemFromObjectCaseSensitive(property, "default");
    char *spelled = usual ? cJSON_PrintUnformatted(usual) : NULL;
    Bytes text = {0};
    if (help) bytes_printf(&text, "%s", help);
    if (spelled) bytes_printf(&text, "%sDefault: `%s`.", help ? " " : "", spelled);
    if (text.size && !text.failed) put(property, "description", cJSON_CreateString((const char *)text.data));
    put(property, "x-default", usual);
    bytes_free(&text);
    cJSON_free(spelled);
}

void schema_add_property(cJSON *schema, const Param *row, cJSON *components) {
    cJSON *property = value_schema(row, components);
    describe_property(property, row->help);
    put(schema_member(schema, "properties"), row->name, property);
}

void schema_fill_object(cJSON *schema, const Param *params, cJSON *components) {
    Param room[PARAM_MAX_ROWS + 1];
    cJSON *required = NULL;
    put(schema, "type", cJSON_CreateString("object"));
    cJSON_DeleteItemFromObjectCaseSensitive(schema, "required");
    for (const Param *row = params_expand(params, room); row->name; row++) {
        if (!row->unlisted) schema_add_property(schema, row, components);
        if (row->required && !required) required = cJSON_AddArrayToObject(schema, "required");
        if (row->required) append(required, cJSON_CreateString(row->name));
    }
    put(schema, "additionalProperties", cJSON_CreateFalse());
}

void schema_add_query(cJSON *parameters, const Param *params, cJSON *components) {
    Param room[PARAM_MAX_ROWS + 1];
    for (const Param *row = params_expand(params, room); row->name; row++) {
        if (row->unlisted) continue;
        cJSON *parameter = cJSON_CreateObject();
        cJSON_AddStringToObject(parameter, "name", row->name);
        cJSON_AddStringToObject(parameter, "in", "query");
        if (row->required) cJSON_AddTrueToObject(parameter, "required");
        if (row->help) cJSON_AddStringToObject(parameter, "description", row->help);
        put(parameter, "schema", value_schema(row, components));
        append(parameters, parameter);
    }
}
