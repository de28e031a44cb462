/* pairs and next, in an order that depends on the keys alone: booleans, then numbers, then strings, each ascending.
 * Lua's own order changes from process to process, and with a table's history, so rewards would too. Keys that are
 * tables or functions come last, by their addresses. */
#include <stdlib.h>
#include <string.h>

#include "core/env/script/internal.h"

enum { SORTING_STEPS = 8 /* for each key */, COMPARED_BYTES_PER_STEP = 4 * BYTES_PER_STEP };

typedef struct {
    union {
        lua_Number number;
        lua_Integer integer; /* also a boolean */
        const void *address; /* also a string's bytes */
    };
    uint32_t length;
    unsigned place : 26, type : 5, is_integer : 1;
} Key;

static Key key_at(lua_State *L, int index) {
    Key key = {.type = lua_type(L, index), .is_integer = lua_isinteger(L, index) || lua_isboolean(L, index)};
    if (key.is_integer) {
        key.integer = key.type == LUA_TBOOLEAN ? lua_toboolean(L, index) : lua_tointeger(L, index);
    } else if (key.type == LUA_TNUMBER) {
        key.number = lua_tonumber(L, index);
    } else if (key.type == LUA_TSTRING) {
        key.address = lua_tostring(L, index);
        key.length = lua_rawlen(L, index);
    } else {
        key.address = lua_topointer(L, index);
    }
    return key;
}

#define ORDER(a, b) (((a) > (b)) - ((a) < (b)))

static long double number_of(const Key *key) {
    return key->is_integer ? (long double)key->integer : key->number;
}

static int compare_keys(const void *first, const void *second) {
    const Key *a = first, *b = second;
    if (a->type != b->type) return ORDER(a->type, b->type);
    if (a->type == LUA_TNUMBER || a->type == LUA_TBOOLEAN) return ORDER(number_of(a), number_of(b));
    if (a->type != LUA_TSTRING) return ORDER((uintptr_t)a->address, (uintptr_t)b->address);
    int order = memcmp(a->address, b->address, a->length < b->length ? a->length : b->length);
    return order ? order : ORDER(a->length, b->length);
}

lua_Integer script_push_keys(lua_State *L, int index) {
    index = lua_absindex(L, index);
    int count = 0;
    for (lua_pushnil(L); lua_next(L, index); lua_pop(L, 1)) count++;
    lua_createtable(L, count, 0);
    int list = lua_gettop(L);
    Key *keys = lua_newuserdatauv(L, count * sizeof *keys, 0);
    int found = 0;
    for (lua_pushnil(L); found < count && lua_next(L, index); found++) {
        keys[found] = key_at(L, -2);
        keys[found].place = found;
        lua_copy(L, -2, -1);
        lua_rawseti(L, list, found + 1);
    }
    lua_settop(L, list + 1);
    qsort(keys, found, sizeof *keys, compare_keys);
    /* Each cycle of the permutation is followed once, with its first key waiting on the stack. */
    for (int start = 0; start < found; start++) {
        lua_rawgeti(L, list, start + 1);
        int to = start;
        for (int from; (from = keys[to].place) != start; to = from) {
            lua_rawgeti(L, list, from + 1);
            lua_rawseti(L, list, to + 1);
            keys[to].place = to;
        }
        lua_rawseti(L, list, to + 1);
        keys[to].place = to;
    }
    lua_pop(L, 1);
    return found;
}

/* Its upvalues are the table, its keys, and how many of those have been given. */
static int next_pair(lua_State *L) {
    lua_Integer given = lua_tointeger(L, lua_upvalueindex(3));
    do {
        lua_settop(L, 0);
        lua_pushinteger(L, ++given);
        lua_replace(L, lua_upvalueindex(3));
        if (lua_rawgeti(L, lua_upvalueindex(2), given) == LUA_TNIL) return 1;
        lua_pushvalue(L, 1);
    } while (lua_rawget(L, lua_upvalueindex(1)) == LUA_TNIL);
    return 2;
}

int script_pairs(lua_State *L) {
    luaL_checktype(L, 1, LUA_TTABLE);
    lua_settop(L, 1);
    for (lua_pushnil(L); lua_next(L, 1); lua_pop(L, 1))
        script_spend(L, SORTING_STEPS + key_at(L, -2).length / COMPARED_BYTES_PER_STEP);
    script_push_keys(L, 1);
    lua_pushinteger(L, 0);
    lua_pushcclosure(L, next_pair, 3);
    return 1;
}

int script_next(lua_State *L) {
    enum { TABLE = 1, LAST, BEST, CANDIDATE };
    luaL_checktype(L, TABLE, LUA_TTABLE);
    lua_settop(L, LAST);
    lua_pushnil(L);
    Key last = key_at(L, LAST), best = {0};
    for (lua_pushnil(L); lua_next(L, TABLE); lua_pop(L, 1)) {
        Key key = key_at(L, CANDIDATE);
        script_spend(L, 1 + key.length / COMPARED_BYTES_PER_STEP);
        if (compare_keys(&key, &last) <= 0 || (best.type != LUA_TNIL && compare_keys(&key, &best) >= 0)) continue;
        best = key;
        lua_copy(L, CANDIDATE, BEST);
    }
    if (best.type == LUA_TNIL) return 1;
    lua_pushvalue(L, BEST);
    lua_rawget(L, TABLE);
    return 2;
}
