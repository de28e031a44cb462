#include "api/json/params.h"

#include <assert.h>
#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const Param NO_PARAMS[] = {{0}};

enum { LIST_SIZE = 512, IS_PROBE = 1 << 16 /* in a cJSON's type, above its own flags */ };

static void list_add(char list[LIST_SIZE], const char *name) {
    size_t used = strlen(list);
    snprintf(list + used, LIST_SIZE - used, "%s%s", used ? ", " : "", name);
}

bool param_expected(const ParamValue *value, Error *error, const char *format, ...) {
    char expected[LIST_SIZE + 64], found[80];
    va_list args;
    va_start(args, format);
    vsnprintf(expected, sizeof expected, format, args);
    va_end(args);

    const cJSON *json = value->json;
    if (cJSON_IsString(json))
        snprintf(found, sizeof found, "\"%.60s\"", json->valuestring);
    else if (cJSON_IsNumber(json) && json_long_number(json))
        snprintf(found, sizeof found, "%s", json_long_number(json));
    else if (cJSON_IsNumber(json))
        snprintf(found, sizeof found, "%.15g", json->valuedouble);
    else if (cJSON_IsBool(json))
        snprintf(found, sizeof found, "%s", cJSON_IsTrue(json) ? "true" : "false");
    else if (cJSON_IsArray(json) && json->child)
        snprintf(found, sizeof found, "a list of %d", cJSON_GetArraySize(json));
    else if (cJSON_IsArray(json))
        snprintf(found, sizeof found, "an empty list");
    else
        snprintf(found, sizeof found, "%s", cJSON_IsNull(json) ? "null" : "an object");
    return FAIL(error, ERROR_INVALID, "invalid_value", "%s must be %s, not %s.",
                *value->name ? value->name : "The JSON", expected, found);
}

ParamValue param_item(const ParamValue *array, const cJSON *item, size_t index, char name[PARAM_NAME_SIZE]) {
    snprintf(name, PARAM_NAME_SIZE, "%.100s[%zu]", array->name, index);
    return (ParamValue){item, name, array->from_text, array->scope};
}

/* The string that stands for another type, or NULL. */
static const char *as_text(const ParamValue *value) {
    return value->from_text ? cJSON_GetStringValue(value->json) : NULL;
}

bool param_bool(const Param *param, const ParamValue *value, Error *error) {
    const char *text = as_text(value);
    bool yes = text ? !strcmp(text, "true") || !strcmp(text, "1") : cJSON_IsTrue(value->json);
    bool no = text ? !strcmp(text, "false") || !strcmp(text, "0") : cJSON_IsFalse(value->json);
    *(bool *)param->out = yes;
    return yes || no || param_expected(value, error, "true or false");
}

/* Decimal or, since addresses are written so, hexadecimal after 0x. JSON counts 2.0 as an integer. */
static bool parse_integer(const char *text, bool *negative, uint64_t *magnitude) {
    *negative = *text == '-';
    text += *negative;
    if (!isdigit((unsigned char)*text)) return false;
    char *end;
    errno = 0;
    *magnitude = strtoull(text, &end, text[0] == '0' && tolower((unsigned char)text[1]) == 'x' ? 16 : 10);
    if (end[0] == '.' && end[1]) end += 1 + strspn(end + 1, "0");
    return !errno && !*end;
}

static bool as_integer(const ParamValue *value, bool *negative, uint64_t *magnitude) {
    if (as_text(value)) return parse_integer(as_text(value), negative, magnitude);
    if (!cJSON_IsNumber(value->json)) return false;
    if (json_long_number(value->json)) return parse_integer(json_long_number(value->json), negative, magnitude);
    double size = fabs(value->json->valuedouble);
    if (size > 0x1p53 || size != floor(size)) return false;
    *negative = value->json->valuedouble < 0;
    *magnitude = size;
    return true;
}

bool param_int(const Param *param, const ParamValue *value, Error *error) {
    bool negative;
    uint64_t magnitude;
    if (as_integer(value, &negative, &magnitude) && magnitude <= INT64_MAX) {
        int64_t number = negative ? -(int64_t)magnitude : (int64_t)magnitude;
        if (number >= param->min && number <= param->max) return *(int64_t *)param->out = number, true;
    }
    if (param->max == INT64_MAX) return param_expected(value, error, "an integer from %" PRId64 " up", param->min);
    return param_expected(value, error, "an integer from %" PRId64 " to %" PRId64, param->min, param->max);
}

bool param_seed(const Param *param, const ParamValue *value, Error *error) {
    bool negative;
    return (as_integer(value, &negative, param->out) && !negative) ||
           param_expected(value, error, "an integer from 0 to %" PRIu64, UINT64_MAX);
}

bool param_number(const Param *param, const ParamValue *value, Error *error) {
    double number = cJSON_GetNumberValue(value->json); /* NaN for another type */
    const char *text = as_text(value);
    if (text && *text) {
        char *end;
        number = strtod(text, &end);
        if (*end) number = NAN;
    }
    if (number >= param->min && number <= param->max) return *(double *)param->out = number, true;
    return param_expected(value, error, "a number from %" PRId64 " to %" PRId64, param->min, param->max);
}

bool param_text(const Param *param, const ParamValue *value, Error *error) {
    const char *text = cJSON_GetStringValue(value->json);
    size_t max = param->max ? param->max : PARAM_TEXT_MAX;
    if (!text) return param_expected(value, error, "a string");
    *(const char **)param->out = text;
    return strlen(text) <= max || param_expected(value, error, "at most %zu bytes long", max);
}

const char *param_choice_name(const Param *param, size_t index) {
    if (param->choice) return param->choice(index);
    return param->choices ? param->choices[index] : NULL;
}

bool param_choice(const Param *param, const ParamValue *value, Error *error) {
    const char *text = cJSON_GetStringValue(value->json);
    for (int i = 0; text && param_choice_name(param, i); i++)
        if (!strcmp(text, param_choice_name(param, i))) return *(int *)param->out = i, true;
    char list[LIST_SIZE] = "";
    for (int i = 0; param_choice_name(param, i); i++) list_add(list, param_choice_name(param, i));
    return param_expected(value, error, "one of %s", list);
}

bool param_flags(const Param *param, const ParamValue *value, Error *error) {
    if (!cJSON_IsArray(value->json)) return param_expected(value, error, "a list such as [\"%s\"]", param->choices[0]);
    unsigned flags = 0;
    size_t index = 0;
    for (const cJSON *node = value->json->child; node; node = node->next) {
        char name[PARAM_NAME_SIZE];
        ParamValue item = param_item(value, node, index++, name);
        int choice = 0;
        if (!param_read(&(Param){PARAM_CHOICE(name, &choice, param->choices)}, &item, error)) return false;
        flags |= 1u << choice;
    }
    *(unsigned *)param->out = flags;
    return true;
}

bool param_json(const Param *param, const ParamValue *value, Error *error) {
    (void)error;
    *(const cJSON **)param->out = value->json;
    return true;
}

bool param_object(const Param *param, const ParamValue *value, Error *error) {
    return params_read(param->params, value, error);
}

bool param_read(const Param *param, const ParamValue *value, Error *error) {
    if (param->given) *param->given = true;
    return param->read(param, value, error);
}

static const char *member_name(const ParamValue *object, const char *key, char buffer[PARAM_NAME_SIZE]) {
    if (!*object->name) return key;
    snprintf(buffer, PARAM_NAME_SIZE, "%.60s.%.60s", object->name, key);
    return buffer;
}

static bool unknown(const Param *params, const ParamValue *member, Error *error) {
    char list[LIST_SIZE] = "";
    for (; params->name; params++) list_add(list, params->name);
    return FAIL(error, ERROR_INVALID, "unknown_field", "There is no %s \"%.100s\" here. The known ones: %s.",
                member->from_text ? "query parameter" : "field", member->name, *list ? list : "none");
}

const Param *params_expand(const Param *params, Param room[PARAM_MAX_ROWS + 1]) {
    const Param *first = params;
    while (first->name && !first->rows) first++;
    if (!first->name) return params;
    size_t count = 0;
    for (; params->name && count < PARAM_MAX_ROWS; params++) {
        if (!params->rows) room[count++] = *params;
        for (size_t i = 0; params->rows && count < PARAM_MAX_ROWS && params->rows(params->out, i, &room[count]); i++)
            count++;
    }
    assert(!params->name && count < PARAM_MAX_ROWS);
    room[count] = (Param){0};
    return room;
}

const ParamValue *param_probe(ParamProbe *probe, const char *name) {
    probe->json = (cJSON){.type = cJSON_Object | IS_PROBE};
    probe->value = (ParamValue){.json = &probe->json, .name = name};
    return &probe->value;
}

bool params_read(const Param *params, const ParamValue *object, Error *error) {
    if (!cJSON_IsObject(object->json)) return param_expected(object, error, "an object");
    if (object->json->type & IS_PROBE) {
        ParamProbe *probe = (ParamProbe *)object->json;
        probe->found(probe, params);
        return false;
    }
    char name[PARAM_NAME_SIZE];
    Param room[PARAM_MAX_ROWS + 1];
    params = params_expand(params, room);
    uint64_t seen = 0;
    for (const cJSON *node = object->json->child; node; node = node->next) {
        ParamValue member = {node, member_name(object, node->string, name), object->from_text, object->scope};
        size_t i = 0;
        while (params[i].name && strcmp(params[i].name, node->string) != 0) i++;
        if (!params[i].name) return unknown(params, &member, error);
        if (seen >> i & 1 && !params[i].repeats)
            return FAIL(error, ERROR_INVALID, "duplicate_field", "%s is given twice.", member.name);
        seen |= (uint64_t)1 << i;
        if (!param_read(&params[i], &member, error)) return false;
    }
    for (size_t i = 0; params[i].name; i++)
        if (params[i].required && !(seen >> i & 1))
            return FAIL(error, ERROR_INVALID, "missing_field", "%s is required.",
                        member_name(object, params[i].name, name));
    return true;
}
