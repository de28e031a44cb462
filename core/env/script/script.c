/* A Script's life: loading the sources, and calling the scenario's functions. */
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/env/script/internal.h"

typedef struct {
    float *rewards;
    bool *done;
} Verdict;

Script *script_allocate(const Scenario *scenario, uint64_t seed, Error *error) {
    Script *script = malloc(sizeof *script);
    if (!script) {
        error_no_memory(error);
        return NULL;
    }
    *script = (Script){.scenario = scenario, .seed = seed, .random = seed};
    if (script_open(script, error)) return script;
    free(script);
    return NULL;
}

void script_free(Script *script) {
    if (!script) return;
    lua_close(script->main);
    bytes_free(&script->first_reads);
    bytes_free(&script->writes);
    free(script);
}

size_t script_footprint(const Script *script) {
    return sizeof *script + script->memory + script->first_reads.size;
}

/* Leaves out a byte order mark, and a first line that begins with #, as Lua does for a file. */
static const char *program_text(const char *text) {
    static const char MARK[] = "\xEF\xBB\xBF";
    if (strncmp(text, MARK, strlen(MARK)) == 0) text += strlen(MARK);
    return *text == '#' ? text + strcspn(text, "\n") : text;
}

int script_run_sources(lua_State *L) {
    Script *script = script_of(L);
    const Scripts *scripts = &script->scenario->scripts;
    script_open_library(L);
    script_open_data(L);
    script_name_builtins(L);
    for (size_t i = 0; i < scripts->count; i++) {
        const char *text = program_text(scripts->sources[i].text);
        const char *name = lua_pushfstring(L, "@%s", scripts->sources[i].name);
        if (luaL_loadbufferx(L, text, strlen(text), name, "t") != LUA_OK) return lua_error(L);
        lua_call(L, 0, 0);
        lua_pop(L, 1);
    }
    script_number_functions(L);
    script->phase = PLAYING;
    return 0;
}

/* As in stable-retro, true is 1, and whatever else is not a number is 0. */
static double call_for_number(lua_State *L, const char *name) {
    if (lua_getglobal(L, name) != LUA_TFUNCTION)
        luaL_error(L, "the scenario calls %s, and no script has a global function of that name", name);
    lua_pushvalue(L, -1);
    lua_call(L, 0, 1);
    double number = lua_type(L, -1) == LUA_TNUMBER ? lua_tonumber(L, -1) : lua_isboolean(L, -1) && lua_toboolean(L, -1);
    if (!(fabs(number) <= FLT_MAX)) {
        lua_Debug function;
        lua_pop(L, 1);
        lua_getinfo(L, ">S", &function);
        luaL_error(L, "%s:%d: %s returned %f, and must return a finite number", function.short_src,
                   function.linedefined, name, number);
    }
    lua_pop(L, 2);
    return number;
}

/* The order is stable-retro's, and scripts that share variables rely on it. */
static int judge(lua_State *L) {
    const Verdict *verdict = lua_touserdata(L, 1);
    const Scripts *scripts = &script_of(L)->scenario->scripts;
    if (scripts->done) *verdict->done = call_for_number(L, scripts->done) != 0;
    for (unsigned player = 0; player < MAX_PLAYERS; player++)
        if (scripts->rewards[player]) verdict->rewards[player] = (float)call_for_number(L, scripts->rewards[player]);
    return 0;
}

bool script_judge(Script *script, Console *console, float rewards[MAX_PLAYERS], bool *done, Error *error) {
    script->console = console;
    bool ok = script_run(script, judge, &(Verdict){rewards, done}, error);
    for (unsigned player = 1; !script->scenario->players && player < MAX_PLAYERS; player++)
        rewards[player] = rewards[0];
    script->frame++;
    script->call++;
    return ok;
}

Script *script_new(const Scenario *scenario, Console *console, uint64_t seed, Error *error) {
    Script *script = script_allocate(scenario, seed, error);
    if (!script) return NULL;
    script->console = console;
    script->phase = LOADING;
    if (script_run(script, script_run_sources, NULL, error)) return script;
    script_free(script);
    return NULL;
}
