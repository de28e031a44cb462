#include "api/openapi/requests.h"

#include <string.h>

#include "api/console/start_table.h"
#include "api/envs/environment.h"
#include "api/http/router.h"
#include "api/json/schema.h"
#include "api/scenario/scenario_json.h"
#include "api/verifications/options.h"

/* These show the tables that a reader keeps to itself, each under the name of its schema. */
static void (*const NAMED_TABLES[])(ParamProbe *probe) = {scenario_show_tables, environment_show_tables,
                                                          verify_options_show_tables};

typedef struct {
    ParamProbe probe;
    cJSON *components, *target;
} Finder;

static cJSON *member(const cJSON *object, const char *key) {
    return cJSON_GetObjectItemCaseSensitive(object, key);
}

static void found_named(ParamProbe *probe, const Param *params) {
    cJSON *components = ((Finder *)probe)->components;
    schema_fill_object(schema_member(components, probe->value.name), params, components);
}

static void found_query(ParamProbe *probe, const Param *params) {
    const Finder *finder = (Finder *)probe;
    cJSON *parameters = member(finder->target, "parameters");
    if (!parameters) parameters = cJSON_AddArrayToObject(finder->target, "parameters");
    schema_add_query(parameters, params, finder->components);
}

static void found_body(ParamProbe *probe, const Param *params) {
    const Finder *finder = (Finder *)probe;
    cJSON *schema = schema_member(finder->target, "schema");
    const char *reference = cJSON_GetStringValue(member(schema, "$ref"));
    if (reference) schema = schema_member(finder->components, strrchr(reference, '/') + 1);
    schema_fill_object(schema, params, finder->components);
}

/* Runs the handler as far as the reading of its request: see call.h. */
static bool describe_route(const Route *route, cJSON *operation, cJSON *components, Error *error) {
    Finder query = {{.found = found_query}, components, operation};
    Finder body = {
        {.found = found_body}, components, member(member(member(operation, "requestBody"), "content"), TYPE_JSON)};
    Service no_service = {0};
    Call call = {
        .service = &no_service,
        .request = &(Request){.method = route->method, .target = route->path},
        .describing = true,
        .query_probe = route->flags & READS_QUERY ? &query.probe : NULL,
        .body_probe = body.target ? &body.probe : NULL,
    };
    if (call.query_probe || call.body_probe) route->handler(&call, &(Error){0});
    scope_close(&call.scope);
    return !(call.query_probe || call.body_probe) ||
           FAIL(error, ERROR_INTERNAL, "internal_error", "%s %s does not begin by reading its request.", route->method,
                route->path);
}

static void describe_start_answer(cJSON *components, const char *name, StartAnswer answer) {
    for (const StartOption *option = START_OPTIONS; option->field.name; option++)
        if (!(option->not_shown & answer)) schema_add_property(member(components, name), &option->field, components);
}

bool requests_describe(cJSON *document, Error *error) {
    cJSON *components = member(member(document, "components"), "schemas");
    for (const Route *const *table = ROUTE_TABLES; *table; table++) {
        for (const Route *route = *table; route->path; route++) {
            if (strncmp(route->path, "/v1", 3) != 0) continue; /* a page's query is its own business */
            cJSON *operation = cJSON_GetObjectItem(member(member(document, "paths"), route->path), route->method);
            if (!describe_route(route, operation, components, error)) return false;
        }
    }
    Finder named = {{.found = found_named}, components, NULL};
    for (size_t i = 0; i < COUNT_OF(NAMED_TABLES); i++) NAMED_TABLES[i](&named.probe);

    describe_start_answer(components, "Instance", IN_INSTANCE);
    describe_start_answer(components, "Env", IN_ENVIRONMENT);
    describe_start_answer(components, "VerificationSummary", IN_VERIFICATION);
    return true;
}
