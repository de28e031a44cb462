/* The globals that a script starts with: those of Lua 5.1, which stable-retro has, less all that could reach outside
 * the script or past its budget. Lua's own functions are taken from a list, so a newer Lua adds none. */
#include <lualib.h>
#include <string.h>

#include "core/env/script/internal.h"

enum { CALL_STEPS = 4 };

void script_wrap(lua_State *L, const char *name, lua_CFunction wrapper) {
    lua_getfield(L, -1, name);
    lua_pushcclosure(L, wrapper, 1);
    lua_setfield(L, -2, name);
}

/* The function runs in the wrapper's own frame, so that its errors have the script's line and the function's name.
 * None of those that are wrapped has upvalues. */
int script_call_wrapped(lua_State *L) {
    uint64_t steps = CALL_STEPS;
    for (int i = lua_gettop(L); i; i--)
        steps += 1 + (lua_type(L, i) == LUA_TSTRING ? lua_rawlen(L, i) / BYTES_PER_STEP : 0);
    script_spend(L, steps);
    int results = lua_tocfunction(L, lua_upvalueindex(1))(L);
    script_spend(L, results);
    return results;
}

/* Lua runs a finalizer with its count of instructions off, and weak tables would show when the collector has run. */
void script_set_metatable(lua_State *L, int index) {
    static const char *const REFUSED[] = {"__gc", "__mode"};
    index = lua_absindex(L, index);
    for (size_t i = 0; i < COUNT_OF(REFUSED) && lua_istable(L, -1); i++) {
        lua_pushstring(L, REFUSED[i]);
        if (lua_rawget(L, -2) != LUA_TNIL) luaL_error(L, "a metatable may not have %s", REFUSED[i]);
        lua_pop(L, 1);
    }
    lua_setmetatable(L, index);
}

static int set_metatable(lua_State *L) {
    luaL_checktype(L, 1, LUA_TTABLE);
    luaL_argexpected(L, lua_istable(L, 2) || lua_isnil(L, 2), 2, "nil or table");
    if (luaL_getmetafield(L, 1, "__metatable") != LUA_TNIL) return luaL_error(L, "cannot change a protected metatable");
    lua_settop(L, 2);
    script_set_metatable(L, 1);
    return 1;
}

/* Calls the function at that index with the values above it. A spent budget cannot be caught. */
static bool try_call(lua_State *L, int function) {
    script_spend(L, CALL_STEPS);
    int status = lua_pcall(L, lua_gettop(L) - function, LUA_MULTRET, 0);
    if (status == LUA_ERRMEM || (status != LUA_OK && script_of(L)->overrun != WITHIN_BUDGET)) lua_error(L);
    luaL_checkstack(L, 2, NULL);
    return status == LUA_OK;
}

static int protected_call(lua_State *L) {
    luaL_checkany(L, 1);
    lua_pushboolean(L, try_call(L, 1));
    lua_insert(L, 1);
    return lua_gettop(L);
}

/* The handler runs after the stack is unwound. Lua's own would run it with the count of instructions off. */
static int protected_call_with_handler(lua_State *L) {
    luaL_checktype(L, 2, LUA_TFUNCTION);
    lua_pushvalue(L, 2);
    lua_remove(L, 2);
    lua_insert(L, 1);
    bool ok = try_call(L, 2);
    if (ok) {
        lua_remove(L, 1);
    } else {
        lua_call(L, 1, 1);
    }
    lua_pushboolean(L, ok);
    lua_insert(L, 1);
    return lua_gettop(L);
}

static int to_string(lua_State *L) {
    luaL_checkany(L, 1);
    script_push_text(L, 1);
    return 1;
}

/* Scripts that were written for stable-retro call print and collectgarbage, and need neither. */
static int do_nothing(lua_State *L) {
    lua_pushinteger(L, 0);
    return 1;
}

static void keep_only(lua_State *L, const char *names) {
    for (lua_pushnil(L); lua_next(L, -2); lua_pop(L, 1)) {
        const char *name = lua_tostring(L, -2), *found = strstr(names, name);
        while (found && !(found[-1] == ' ' && found[strlen(name)] == ' ')) found = strstr(found + 1, name);
        if (found) continue;
        lua_pushvalue(L, -2);
        lua_pushnil(L);
        lua_rawset(L, -5);
    }
}

static void open_base(lua_State *L) {
    static const luaL_Reg OURS[] = {
        {"setmetatable", set_metatable}, {"pcall", protected_call},      {"xpcall", protected_call_with_handler},
        {"tostring", to_string},         {"pairs", script_pairs},        {"next", script_next},
        {"print", do_nothing},           {"collectgarbage", do_nothing}, {0},
    };
    lua_pushcfunction(L, luaopen_base);
    lua_call(L, 0, 1);
    keep_only(L, " _G _VERSION assert error getmetatable ipairs rawequal rawget rawset select tonumber type ");
    script_wrap(L, "tonumber", script_call_wrapped);
    script_wrap(L, "select", script_call_wrapped);
    luaL_setfuncs(L, OURS, 0);
    lua_pop(L, 1);
}

void script_open_library(lua_State *L) {
    static const struct {
        const char *name;
        lua_CFunction open;
        const char *kept;
        void (*adapt)(lua_State *L);
    } LIBRARIES[] = {
        {"string", luaopen_string, " byte char find format gmatch gsub len lower match rep reverse sub upper ",
         script_adapt_strings},
        {"table", luaopen_table, " concat insert remove sort unpack ", script_adapt_tables},
        {"math", luaopen_math,
         " abs acos asin atan ceil cos deg exp floor fmod huge log max min modf pi rad sin sqrt tan ",
         script_adapt_numbers},
    };
    open_base(L);
    for (size_t i = 0; i < COUNT_OF(LIBRARIES); i++) {
        lua_pushcfunction(L, LIBRARIES[i].open);
        lua_call(L, 0, 1);
        keep_only(L, LIBRARIES[i].kept);
        LIBRARIES[i].adapt(L);
        lua_setglobal(L, LIBRARIES[i].name);
    }
}
