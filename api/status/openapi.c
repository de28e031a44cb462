#include "api/status/openapi.h"

#include <cjson/cJSON.h>
#include <string.h>

#include "api/embedded.h"
#include "core/console/profile.h"

extern const EmbeddedFile OPENAPI_PARTS[];

static cJSON *member(const cJSON *object, const char *key) {
    return cJSON_GetObjectItemCaseSensitive(object, key);
}

/* Moves what `part` has into `whole`. Objects merge and arrays join; anything else may be given only once. */
static bool merge(cJSON *whole, cJSON *part, const char *file, Error *error) {
    for (cJSON *item = part->child, *next; item; item = next) {
        next = item->next;
        cJSON *twin = cJSON_IsObject(whole) ? member(whole, item->string) : NULL;
        if (!twin)
            cJSON_AddItemToArray(whole, cJSON_DetachItemViaPointer(part, item));
        else if (twin->type != item->type || !(cJSON_IsObject(item) || cJSON_IsArray(item)))
            return FAIL(error, ERROR_INTERNAL, "internal_error", "api/%s gives \"%s\" again.", file, item->string);
        else if (!merge(twin, item, file, error))
            return false;
    }
    return true;
}

/* What the program knows better than a file could. */
static void complete(cJSON *document) {
    cJSON_AddStringToObject(member(document, "info"), "version", FAMID_VERSION);
    cJSON *profiles =
        cJSON_AddArrayToObject(member(member(member(document, "components"), "schemas"), "Profile"), "enum");
    for (const NamedProfile *row = PROFILES; profiles && row->name; row++)
        cJSON_AddItemToArray(profiles, cJSON_CreateString(row->name));
    for (const cJSON *path = member(document, "paths")->child; path; path = path->next) {
        for (const cJSON *operation = path->child; operation; operation = operation->next) {
            cJSON *fallback = cJSON_AddObjectToObject(member(operation, "responses"), "default");
            cJSON_AddStringToObject(fallback, "$ref", "#/components/responses/Problem");
        }
    }
}

static bool merge_file(cJSON *document, const EmbeddedFile *file, Error *error) {
    cJSON *part = cJSON_ParseWithLength((const char *)file->start, embedded_span(file).size);
    bool merged = part ? merge(document, part, file->name, error)
                       : FAIL(error, ERROR_INTERNAL, "internal_error", "api/%s is not JSON.", file->name);
    cJSON_Delete(part);
    return merged;
}

bool openapi_write(Bytes *out, Error *error) {
    cJSON *document = cJSON_CreateObject();
    bool sound = document || error_no_memory(error);
    for (const EmbeddedFile *file = OPENAPI_PARTS; sound && file->name; file++)
        sound = merge_file(document, file, error);
    if (sound) complete(document);
    char *text = sound ? cJSON_Print(document) : NULL;
    if (text) bytes_printf(out, "%s\n", text);
    if (sound && (!text || out->failed)) sound = error_no_memory(error);
    cJSON_free(text);
    cJSON_Delete(document);
    return sound;
}
