#include <cjson/cJSON.h>
#include <stdio.h>
#include <string.h>

#include "api/http/router.h"
#include "api/openapi/document.h"
#include "tests/support/support.h"

static int read_document(void **state) {
    Bytes text = {0};
    Error error;
    if (!openapi_write(&text, &error)) fail_msg("%s", error.detail);
    *state = cJSON_Parse((const char *)text.data);
    bytes_free(&text);
    return !*state;
}

static int free_document(void **state) {
    cJSON_Delete(*state);
    return 0;
}

static const cJSON *member(const cJSON *object, const char *key) {
    return cJSON_GetObjectItemCaseSensitive(object, key);
}

/* cJSON_GetObjectItem ignores case, and so takes "GET" for "get". */
static const cJSON *operation_of(const cJSON *document, const Route *route) {
    return cJSON_GetObjectItem(member(member(document, "paths"), route->path), route->method);
}

static const cJSON *follow(const cJSON *document, const cJSON *node) {
    const char *reference = cJSON_GetStringValue(member(node, "$ref"));
    if (!reference) return node;
    char path[200], *rest;
    snprintf(path, sizeof path, "%s", reference + 2);
    node = document;
    for (const char *key = strtok_r(path, "/", &rest); key; key = strtok_r(NULL, "/", &rest)) node = member(node, key);
    if (!node) fail_msg("%s leads nowhere", reference);
    return node;
}

static void the_document_has_exactly_the_routes_of_the_table(void **state) {
    size_t routes = 0, operations = 0;
    for (const Route *const *table = ROUTE_TABLES; *table; table++)
        for (const Route *route = *table; route->path; route++, routes++)
            if (!operation_of(*state, route)) fail_msg("%s %s is not documented", route->method, route->path);
    for (const cJSON *path = member(*state, "paths")->child; path; path = path->next)
        for (const cJSON *item = path->child; item; item = item->next) operations += member(item, "responses") != NULL;
    assert_int_equal(operations, routes);
}

static void a_route_reads_the_query_and_the_body_that_it_documents(void **state) {
    for (const Route *const *table = ROUTE_TABLES; *table; table++) {
        for (const Route *route = *table; route->path; route++) {
            const cJSON *operation = operation_of(*state, route), *parameter;
            bool has_query = false, has_body = member(operation, "requestBody");
            cJSON_ArrayForEach(parameter, member(operation, "parameters")) {
                has_query |= !strcmp(member(follow(*state, parameter), "in")->valuestring, "query");
            }
            if (strncmp(route->path, "/v1", 3) != 0) continue;
            if (has_query != !!(route->flags & READS_QUERY) || has_body != !!(route->flags & READS_BODY))
                fail_msg("%s %s differs from its documentation", route->method, route->path);
        }
    }
}

static void follow_all(const cJSON *document, const cJSON *node) {
    follow(document, node);
    for (const cJSON *child = node->child; child; child = child->next) follow_all(document, child);
}

static void every_reference_leads_somewhere(void **state) {
    follow_all(*state, *state);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_document_has_exactly_the_routes_of_the_table),
        cmocka_unit_test(a_route_reads_the_query_and_the_body_that_it_documents),
        cmocka_unit_test(every_reference_leads_somewhere),
    };
    return cmocka_run_group_tests(tests, read_document, free_document);
}
