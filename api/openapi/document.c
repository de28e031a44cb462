#include "api/openapi/document.h"

#include <cjson/cJSON.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "api/http/router.h"
#include "api/openapi/requests.h"
#include "api/service/embedded.h"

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

/* Gives the operation a shared response, unless it has its own for that status. */
static void add_response(const cJSON *operation, const char *status, const char *name) {
    cJSON *responses = member(operation, "responses");
    if (member(responses, status)) return;
    char reference[64];
    snprintf(reference, sizeof reference, "#/components/responses/%s%s", name ? name : "Problem", name ? "" : status);
    cJSON_AddStringToObject(cJSON_AddObjectToObject(responses, status), "$ref", reference);
}

/* The answers that come from the router and the server, so that a subject's file lists only those of its handlers. */
static void add_common_responses(const cJSON *paths, const Route *route) {
    static const char *const ANYWHERE[] = {"400", "403", "413", "500", "503"};
    const cJSON *operation = cJSON_GetObjectItem(member(paths, route->path), route->method); /* ignores case */
    for (size_t i = 0; i < COUNT_OF(ANYWHERE); i++) add_response(operation, ANYWHERE[i], NULL);
    if (!strncmp(route->path, "/v1", 3)) add_response(operation, "401", NULL);
    if (strchr(route->path, '{')) add_response(operation, "404", NULL);
    if (route->flags & READS_BODY) add_response(operation, "415", NULL);
    if (route->flags & CACHEABLE) add_response(operation, "304", "NotModified");
}

/* Viewers show no x- member, so the codes also go into the description, as a table. */
static void describe_codes(cJSON *document) {
    cJSON *description = member(member(document, "info"), "description");
    Bytes text = {0};
    bytes_printf(&text, "%s\n\n| Status | Error code | Means |\n|---|---|---|\n", description->valuestring);
    for (const cJSON *status = member(document, "x-error-codes")->child; status; status = status->next)
        for (const cJSON *code = status->child; code; code = code->next)
            bytes_printf(&text, "| %s | `%s` | %s |\n", status->string, code->string, code->valuestring);
    if (!text.failed) cJSON_SetValuestring(description, (const char *)text.data);
    bytes_free(&text);
}

/* cJSON would print a bound such as 2^64 in 17 digits, and so as another number. */
static void keep_digits(cJSON *parent) {
    for (cJSON *item = parent->child, *next; item; item = next) {
        next = item->next;
        keep_digits(item);
        if (!cJSON_IsNumber(item) || !item->string || fabs(item->valuedouble) < 1e15) continue;
        char digits[32];
        snprintf(digits, sizeof digits, "%.0f", item->valuedouble);
        cJSON *exact = cJSON_CreateRaw(digits);
        if (!cJSON_ReplaceItemInObjectCaseSensitive(parent, item->string, exact)) cJSON_Delete(exact);
    }
}

/* What the program knows better than a file could. */
static void complete(cJSON *document) {
    cJSON_AddStringToObject(member(document, "info"), "version", FAMID_VERSION);
    for (const Route *const *table = ROUTE_TABLES; *table; table++)
        for (const Route *route = *table; route->path; route++) add_common_responses(member(document, "paths"), route);
    describe_codes(document);
    keep_digits(document);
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
    bool ok = document || error_no_memory(error);
    for (const EmbeddedFile *file = OPENAPI_PARTS; ok && file->name; file++) ok = merge_file(document, file, error);
    ok = ok && requests_describe(document, error);
    if (ok) complete(document);
    char *text = ok ? cJSON_Print(document) : NULL;
    if (text) bytes_printf(out, "%s\n", text);
    if (ok && (!text || out->failed)) ok = error_no_memory(error);
    cJSON_free(text);
    cJSON_Delete(document);
    return ok;
}

bool openapi_has_member(const char *name) {
    char key[128];
    snprintf(key, sizeof key, "\"%s\": {", name);
    for (const EmbeddedFile *file = OPENAPI_PARTS; file->name; file++) {
        if (memmem(file->start, file->end - file->start, key, strlen(key))) return true;
    }
    return false;
}
