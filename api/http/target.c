#include "api/http/target.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/utf8.h"

bool target_match(const char *target, const char *pattern, Span args[TARGET_ARGS]) {
    for (size_t count = 0; *pattern;) {
        if (*pattern != '{') {
            if (*pattern++ != *target++) return false;
            continue;
        }
        size_t length = strcspn(target, "/?");
        if (!length) return false;
        args[count++] = (Span){(const uint8_t *)target, length};
        target += length;
        pattern = strchr(pattern, '}') + 1;
    }
    return !*target || *target == '?';
}

/* A % without two digits after it stands for itself, as it does for a browser. */
const char *target_decode(Span text, bool plus_is_space, Scope *scope, Error *error) {
    uint8_t *decoded = scope_alloc(scope, text.size + 1, error);
    if (!decoded) return NULL;
    size_t size = 0;
    for (size_t i = 0; i < text.size; i++) {
        uint8_t byte = plus_is_space && text.data[i] == '+' ? ' ' : text.data[i];
        if (byte == '%' && i + 2 < text.size && isxdigit(text.data[i + 1]) && isxdigit(text.data[i + 2])) {
            byte = strtoul((char[]){text.data[i + 1], text.data[i + 2], 0}, NULL, 16);
            i += 2;
        }
        decoded[size++] = byte;
    }
    for (size_t i = 0, length; i < size; i += length) {
        length = utf8_length((Span){decoded + i, size - i});
        if (length && decoded[i]) continue;
        error_format(error, ERROR_INVALID, "invalid_url", "\"%.*s\" in the URL must be UTF-8 text without %%00.",
                     (int)(text.size < 100 ? text.size : 100), text.data);
        return NULL;
    }
    return (const char *)decoded;
}

static void release_tree(void *tree) {
    cJSON_Delete(tree);
}

const cJSON *target_query(const char *target, Scope *scope, Error *error) {
    cJSON *query = cJSON_CreateObject();
    if (!query) return error_no_memory(error), NULL;
    if (!scope_own(scope, query, release_tree, error)) return NULL;
    for (const char *at = target + strcspn(target, "?"); *at;) {
        const uint8_t *pair = (const uint8_t *)++at;
        size_t length = strcspn(at, "&"), key_length = strcspn(at, "=&"), skip = key_length + (key_length < length);
        at += length;
        if (!length) continue;
        const char *key = target_decode((Span){pair, key_length}, true, scope, error);
        const char *value = key ? target_decode((Span){pair + skip, length - skip}, true, scope, error) : NULL;
        if (!value) return NULL;
        if (!cJSON_AddStringToObject(query, key, value)) return error_no_memory(error), NULL;
    }
    return query;
}
