#include "api/envs/lists.h"

#include <math.h>

#include "core/formats/movie/lines.h"

bool list_has_one_for(const ParamValue *list, size_t count, const char *each, Error *error) {
    if (!cJSON_IsArray(list->json)) return param_expected(list, error, "a list with an item for each %s", each);
    size_t given = cJSON_GetArraySize(list->json);
    return given == count ||
           FAIL(error, ERROR_INVALID, "invalid_value", "%s must have %zu item%s, one for each %s, not %zu.", list->name,
                count, count == 1 ? "" : "s", each, given);
}

bool list_read_integer(const ParamValue *list, const cJSON *node, size_t index, int64_t most, int64_t *out,
                       Error *error) {
    double number = cJSON_IsNumber(node) && !json_long_number(node) ? node->valuedouble : NAN;
    if (number >= 0 && number <= (double)most && number == floor(number)) {
        *out = (int64_t)number;
        return true;
    }
    char name[PARAM_NAME_SIZE];
    ParamValue item = param_item(list, node, index, name);
    return param_read(&(Param){PARAM_INT("", out, 0, most)}, &item, error);
}

int64_t *list_read_integers(const ParamValue *list, int64_t most, size_t *count, Error *error) {
    if (!cJSON_IsArray(list->json)) {
        param_expected(list, error, "a list of integers");
        return NULL;
    }
    *count = cJSON_GetArraySize(list->json);
    int64_t *items = scope_alloc(list->scope, *count * sizeof *items, error);
    size_t index = 0;
    for (const cJSON *node = list->json->child; items && node; node = node->next, index++)
        if (!list_read_integer(list, node, index, most, &items[index], error)) return NULL;
    return items;
}

bool param_base64(const Param *param, const ParamValue *value, Error *error) {
    const char *text = cJSON_GetStringValue(value->json);
    Bytes *file = scope_bytes(value->scope, error);
    if (!file) return false;
    if (!text || !span_base64(span_of(text), file) || !file->size)
        return param_expected(value, error, "a file in base64");
    *(Span *)param->out = bytes_span(file);
    return true;
}
