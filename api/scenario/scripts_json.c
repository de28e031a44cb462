#include "api/scenario/scripts_json.h"

#include <string.h>

#include "api/work/clock.h"

enum { MOST_SCRIPTS = 16, LONGEST_SOURCE = 1 << 18, LONGEST_NAME = 255 };

static bool read_source(const ParamValue *value, ScriptSource *source, Error *error) {
    if (cJSON_IsString(value->json))
        return FAIL(error, ERROR_INVALID, "lua_script",
                    "%s is the name of a Lua script, and the daemon reads no files. Give {\"name\", \"source\"} in "
                    "its place. The Python package does that for a scenario that is given as a path.",
                    value->name);
    const Param params[] = {
        {PARAM_TEXT("name", &source->name), .required = true, .max = LONGEST_NAME, .help = "For error messages."},
        {PARAM_TEXT("source", &source->text), .required = true, .max = LONGEST_SOURCE, .help = "The script's text."},
        {0},
    };
    return params_read(params, value, error);
}

void scripts_show_table(ParamProbe *probe) {
    read_source(param_probe(probe, "RetroScript"), &(ScriptSource){0}, NULL);
}

bool param_scripts(const Param *param, const ParamValue *value, Error *error) {
    Scripts *scripts = param->out;
    if (cJSON_IsNull(value->json)) return true;
    if (!cJSON_IsArray(value->json) || cJSON_GetArraySize(value->json) > MOST_SCRIPTS)
        return param_expected(value, error, "a list of up to %d Lua scripts", MOST_SCRIPTS);
    ScriptSource *sources = scope_alloc(value->scope, MOST_SCRIPTS * sizeof *sources, error);
    scripts->sources = sources;
    for (const cJSON *node = value->json->child; sources && node; node = node->next, scripts->count++) {
        char name[PARAM_NAME_SIZE];
        ParamValue item = param_item(value, node, scripts->count, name);
        if (!read_source(&item, &sources[scripts->count], error)) return false;
    }
    return sources;
}

bool param_script_function(const Param *param, const ParamValue *value, Error *error) {
    static const char PREFIX[] = "lua:";
    if (cJSON_IsNull(value->json) || (cJSON_IsArray(value->json) && !value->json->child)) return true;
    const char *name = cJSON_GetStringValue(value->json);
    if (name && strncmp(name, PREFIX, strlen(PREFIX)) == 0) name += strlen(PREFIX);
    if (!name || !*name || strchr(name, ':'))
        return param_expected(value, error, "the name of a Lua function, such as \"lua:reward\"");
    *(const char **)param->out = name;
    return true;
}

static bool keep_text(const char **text, Scope *keep, Error *error) {
    return !*text || (*text = scope_copy(keep, *text, strlen(*text), error));
}

static bool keep_function(const Scripts *scripts, const char **name, const char *field, Scope *keep, Error *error) {
    if (*name && !scripts->count)
        return FAIL(error, ERROR_INVALID, "lua_script", "scenario.%s.script needs a Lua script in scenario.scripts.",
                    field);
    return keep_text(name, keep, error);
}

bool scripts_keep(Scripts *scripts, Scope *keep, Error *error) {
    scripts->clock = clock_thread;
    for (unsigned player = 0; player < MAX_PLAYERS; player++)
        if (!keep_function(scripts, &scripts->rewards[player], "reward", keep, error)) return false;
    if (!keep_function(scripts, &scripts->done, "done", keep, error)) return false;
    ScriptSource *sources = NULL;
    if (scripts->count && !(sources = scope_copy(keep, scripts->sources, scripts->count * sizeof *sources, error)))
        return false;
    scripts->sources = sources;
    for (size_t i = 0; i < scripts->count; i++)
        if (!keep_text(&sources[i].name, keep, error) || !keep_text(&sources[i].text, keep, error)) return false;
    return true;
}
