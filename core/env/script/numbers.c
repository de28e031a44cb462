/* The math library: random numbers that are part of the saved state, and the functions that Lua 5.1 had. */
#include <math.h>

#include "core/base/random.h"
#include "core/env/script/internal.h"

void script_truncate(lua_State *L, int index) {
    if (lua_type(L, index) != LUA_TNUMBER || lua_isinteger(L, index)) return;
    lua_Number number = trunc(lua_tonumber(L, index));
    lua_Integer whole;
    if (!lua_numbertointeger(number, &whole)) return;
    lua_pushinteger(L, whole);
    lua_replace(L, index);
}

static int random_number(lua_State *L) {
    enum { FRACTION_BITS = 53 };
    uint64_t bits = random_next(&script_of(L)->random);
    int count = lua_gettop(L);
    if (!count) {
        lua_pushnumber(L, ldexp((double)(bits >> (64 - FRACTION_BITS)), -FRACTION_BITS));
        return 1;
    }
    script_truncate(L, 1);
    script_truncate(L, count);
    lua_Integer low = count > 1 ? luaL_checkinteger(L, 1) : 1, high = luaL_checkinteger(L, count);
    luaL_argcheck(L, low <= high, count, "interval is empty");
    uint64_t choices = (uint64_t)high - (uint64_t)low + 1;
    lua_pushinteger(L, (lua_Integer)(low + (choices ? bits % choices : bits)));
    return 1;
}

static int seed_random(lua_State *L) {
    script_truncate(L, 1);
    script_of(L)->random = luaL_checkinteger(L, 1);
    return 0;
}

static int power(lua_State *L) {
    lua_pushnumber(L, pow(luaL_checknumber(L, 1), luaL_checknumber(L, 2)));
    return 1;
}

static int split_exponent(lua_State *L) {
    int exponent = 0;
    lua_pushnumber(L, frexp(luaL_checknumber(L, 1), &exponent));
    lua_pushinteger(L, exponent);
    return 2;
}

static int scale_exponent(lua_State *L) {
    script_truncate(L, 2);
    lua_pushnumber(L, ldexp(luaL_checknumber(L, 1), (int)luaL_checkinteger(L, 2)));
    return 1;
}

static const struct {
    const char *name;
    double (*function)(double);
} OF_ONE_NUMBER[] = {{"log10", log10}, {"sinh", sinh}, {"cosh", cosh}, {"tanh", tanh}};

static int of_one_number(lua_State *L) {
    lua_pushnumber(L, OF_ONE_NUMBER[lua_tointeger(L, lua_upvalueindex(1))].function(luaL_checknumber(L, 1)));
    return 1;
}

void script_adapt_numbers(lua_State *L) {
    static const luaL_Reg OURS[] = {{"random", random_number}, {"randomseed", seed_random}, {"pow", power},
                                    {"frexp", split_exponent}, {"ldexp", scale_exponent},   {0}};
    static const char *const ALIASES[][2] = {{"atan2", "atan"}, {"mod", "fmod"}};
    luaL_setfuncs(L, OURS, 0);
    script_wrap(L, "max", script_call_wrapped);
    script_wrap(L, "min", script_call_wrapped);
    for (size_t i = 0; i < COUNT_OF(OF_ONE_NUMBER); i++) {
        lua_pushinteger(L, (lua_Integer)i);
        lua_pushcclosure(L, of_one_number, 1);
        lua_setfield(L, -2, OF_ONE_NUMBER[i].name);
    }
    for (size_t i = 0; i < COUNT_OF(ALIASES); i++) {
        lua_getfield(L, -1, ALIASES[i][1]);
        lua_setfield(L, -2, ALIASES[i][0]);
    }
}
