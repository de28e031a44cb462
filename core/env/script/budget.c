/* Running Lua within limits, and reporting what went wrong.
 *
 * Steps are Lua's instructions, and the work of library functions counted in the same coin, so a script runs out of
 * them at the same point on any machine. A few single instructions can be made slow (a lookup among keys that were
 * chosen to collide, say), so there is also a limit on processor time, which no ordinary script comes near.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/utf8.h"
#include "core/env/script/internal.h"

enum { STEPS_PER_HOOK = 100, STEPS_PER_CLOCK_CHECK = 1000, SHORT_STRING = 128, STRING_OVERHEAD = 32 };
#define LONGEST_TIME ((uint64_t)500000000) /* nanoseconds */

/* For a new block, Lua passes the kind of object in place of the old size. */
static void *allocate(void *context, void *block, size_t old_size, size_t size) {
    Script *script = context;
    size_t held = block ? old_size : 0;
    if (!size) {
        free(block);
        script->memory -= held;
        return NULL;
    }
    if (!block && old_size == LUA_TSTRING && size > SHORT_STRING) {
        script->string_too_long = size > SCRIPT_LONGEST_STRING + STRING_OVERHEAD;
        if (script->string_too_long) return NULL;
        script->steps += size / BYTES_PER_STEP;
    }
    if (size > held && (size > script->memory_limit || script->memory - held > script->memory_limit - size))
        return NULL;
    void *moved = realloc(block, size);
    if (moved) script->memory += size - held;
    return moved;
}

/* The first check starts the clock, so that a short call never reads it. */
static void check_clock(Script *script) {
    uint64_t now = script->scenario->scripts.clock();
    script->next_clock_check = script->steps + STEPS_PER_CLOCK_CHECK;
    if (!script->deadline) script->deadline = now + LONGEST_TIME;
    if (now > script->deadline) script->overrun = PAST_TIME;
}

void script_spend(lua_State *L, uint64_t steps) {
    Script *script = script_of(L);
    script->steps += steps < SCRIPT_STEPS ? steps : SCRIPT_STEPS + 1;
    if (script->steps < script->next_clock_check) return;
    if (script->steps > SCRIPT_STEPS) script->overrun = PAST_STEPS;
    if (script->overrun == WITHIN_BUDGET) check_clock(script);
    if (script->overrun == WITHIN_BUDGET) return;
    script->next_clock_check = 0;
    lua_pushnil(L);
    lua_error(L);
}

static void count_instructions(lua_State *L, lua_Debug *event) {
    (void)event;
    script_spend(L, STEPS_PER_HOOK);
}

bool script_open(Script *script, Error *error) {
    script->memory_limit = script->scenario->scripts.memory;
    script->main = lua_newstate(allocate, script);
    if (!script->main) return error_no_memory(error);
    *(Script **)lua_getextraspace(script->main) = script;
    return true;
}

static int make_thread(lua_State *L) {
    lua_pushboolean(L, false);
    lua_rawseti(L, LUA_REGISTRYINDEX, SLOT_THREAD); /* so that the old one can be collected */
    lua_State *thread = lua_newthread(L);
    lua_rawseti(L, LUA_REGISTRYINDEX, SLOT_THREAD);
    script_of(L)->thread = thread;
    return 0;
}

/* "NAME:LINE: " for the innermost function that is written in Lua, or nothing. */
static void locate(lua_State *L, char *place, size_t size) {
    lua_Debug frame;
    *place = 0;
    for (int level = 0; !*place && lua_getstack(L, level, &frame); level++)
        if (lua_getinfo(L, "Sl", &frame) && frame.currentline > 0)
            snprintf(place, size, "%s:%d: ", frame.short_src, frame.currentline);
}

static bool begins_with_place(const char *message) {
    const char *colon = strchr(message, ':');
    size_t digits = colon ? strspn(colon + 1, "0123456789") : 0;
    return digits && colon[1 + digits] == ':';
}

/* A script's message may hold any bytes, and an error's detail is UTF-8. */
static void make_printable(char *text) {
    for (size_t left = strlen(text); left;) {
        size_t length = utf8_length((Span){(const uint8_t *)text, left});
        if (!length || (uint8_t)*text < ' ') {
            *text = '?';
            length = 1;
        }
        text += length;
        left -= length;
    }
}

static void report(const Script *script, lua_State *L, int status, Error *error) {
    char place[2 * LUA_IDSIZE], what[sizeof error->detail / 2];
    locate(L, place, sizeof place);
    if (script->overrun == PAST_STEPS) {
        snprintf(what, sizeof what, "it took more than the %d steps that one frame allows", SCRIPT_STEPS);
    } else if (script->overrun == PAST_TIME) {
        snprintf(what, sizeof what, "it took more than the half second of processor time that one frame allows");
    } else if (status == LUA_ERRMEM && script->string_too_long) {
        snprintf(what, sizeof what, "it made a string of more than %d bytes", SCRIPT_LONGEST_STRING);
    } else if (status == LUA_ERRMEM) {
        snprintf(what, sizeof what, "it needs more than the %zu bytes of memory that script_memory allows",
                 script->scenario->scripts.memory);
    } else if (lua_type(L, -1) == LUA_TSTRING) {
        snprintf(what, sizeof what, "%s", lua_tostring(L, -1));
        if (begins_with_place(what)) *place = 0;
    } else {
        snprintf(what, sizeof what, "it raised a %s as an error", luaL_typename(L, -1));
    }
    make_printable(place);
    make_printable(what);
    error_format(error, ERROR_REFUSED, "script_error", "Lua: %s%s.", place, what);
}

bool script_run(Script *script, lua_CFunction body, void *argument, Error *error) {
    script->steps = script->deadline = 0;
    script->next_clock_check = STEPS_PER_CLOCK_CHECK;
    script->overrun = WITHIN_BUDGET;
    script->string_too_long = false;
    if (!script->thread) {
        lua_pushcfunction(script->main, make_thread);
        int status = lua_pcall(script->main, 0, 0, 0);
        if (status != LUA_OK) report(script, script->main, status, error);
        lua_settop(script->main, 0);
        if (status != LUA_OK) return false;
    }
    lua_State *L = script->thread;
    lua_sethook(L, count_instructions, LUA_MASKCOUNT, STEPS_PER_HOOK);
    lua_pushcfunction(L, body);
    lua_pushlightuserdata(L, argument);
    int results = 0, status = lua_resume(L, NULL, 1, &results);
    if (status == LUA_OK) return true;
    report(script, L, status, error);
    script->thread = NULL;
    return false;
}
