/* The table library: each function pays for its work before Lua's own does it. */
#include "core/env/script/internal.h"

enum { COMPARISON_STEPS = 2 };

/* A __len metamethod could give one length here and another to Lua. Lua 5.1 has none for tables. */
static lua_Integer list_length(lua_State *L) {
    luaL_checktype(L, 1, LUA_TTABLE);
    if (luaL_getmetafield(L, 1, "__len") != LUA_TNIL) luaL_argerror(L, 1, "its metatable has __len");
    return (lua_Integer)lua_rawlen(L, 1);
}

static void spend_on_range(lua_State *L, lua_Integer first, lua_Integer last) {
    if (first < last) script_spend(L, (uint64_t)last - (uint64_t)first);
}

static lua_Integer position(lua_State *L, int argument, lua_Integer absent) {
    script_truncate(L, argument);
    return luaL_optinteger(L, argument, absent);
}

/* Lua 5.1 takes a position past the end too. */
static int insert_item(lua_State *L) {
    lua_Integer length = list_length(L), at = lua_gettop(L) == 3 ? position(L, 2, 0) : length;
    if (at > length) {
        lua_seti(L, 1, at);
        return 0;
    }
    spend_on_range(L, at, length);
    return script_call_wrapped(L);
}

/* Lua 5.1 removes nothing at a position outside the list. */
static int remove_item(lua_State *L) {
    lua_Integer length = list_length(L), at = position(L, 2, length);
    if (at < 1 || at > length) return 0;
    spend_on_range(L, at, length);
    return script_call_wrapped(L);
}

static int join(lua_State *L) {
    spend_on_range(L, position(L, 3, 1), position(L, 4, list_length(L)));
    return script_call_wrapped(L);
}

static int unpack(lua_State *L) {
    spend_on_range(L, position(L, 2, 1), position(L, 3, list_length(L)));
    return script_call_wrapped(L);
}

/* The upvalue is the script's own function, or nil. */
static int compare(lua_State *L) {
    script_spend(L, COMPARISON_STEPS + (lua_type(L, 1) == LUA_TSTRING ? lua_rawlen(L, 1) / BYTES_PER_STEP : 0));
    if (lua_isnil(L, lua_upvalueindex(1))) {
        lua_pushboolean(L, lua_compare(L, 1, 2, LUA_OPLT));
        return 1;
    }
    lua_pushvalue(L, lua_upvalueindex(1));
    lua_insert(L, 1);
    lua_call(L, 2, 1);
    return 1;
}

static int sort(lua_State *L) {
    list_length(L);
    lua_settop(L, 2);
    if (!lua_isnil(L, 2)) luaL_checktype(L, 2, LUA_TFUNCTION);
    lua_pushcclosure(L, compare, 1);
    return script_call_wrapped(L);
}

static int get_length(lua_State *L) {
    lua_pushinteger(L, list_length(L));
    return 1;
}

static int largest_index(lua_State *L) {
    luaL_checktype(L, 1, LUA_TTABLE);
    lua_settop(L, 1);
    lua_pushinteger(L, 0);
    for (lua_pushnil(L); lua_next(L, 1); lua_pop(L, 1)) {
        script_spend(L, 1);
        if (lua_type(L, 3) == LUA_TNUMBER && lua_compare(L, 2, 3, LUA_OPLT)) lua_copy(L, 3, 2);
    }
    return 1;
}

void script_adapt_tables(lua_State *L) {
    static const luaL_Reg WRAPPERS[] = {
        {"insert", insert_item}, {"remove", remove_item}, {"concat", join}, {"unpack", unpack}, {"sort", sort}};
    for (size_t i = 0; i < COUNT_OF(WRAPPERS); i++) script_wrap(L, WRAPPERS[i].name, WRAPPERS[i].func);
    luaL_setfuncs(L, (const luaL_Reg[]){{"getn", get_length}, {"maxn", largest_index}, {0}}, 0);
    lua_getfield(L, -1, "unpack");
    lua_setglobal(L, "unpack");
}
