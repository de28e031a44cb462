/* The string library: each function pays for its work before Lua's own does it. */
#include <string.h>

#include "core/env/script/internal.h"

/* Lua 5.1 writes 3.0 as "3". A table or a function is written without its address, which would differ between runs. */
void script_push_text(lua_State *L, int index) {
    index = lua_absindex(L, index);
    if (luaL_callmeta(L, index, "__tostring")) {
        if (!lua_isstring(L, -1)) luaL_error(L, "'__tostring' must return a string");
        return;
    }
    if (lua_topointer(L, index) && !lua_isstring(L, index)) {
        lua_pushstring(L, luaL_typename(L, index));
        return;
    }
    size_t length;
    const char *text = luaL_tolstring(L, index, &length);
    if (lua_type(L, index) != LUA_TNUMBER || length < 2 || strcmp(text + length - 2, ".0") != 0) return;
    lua_pushlstring(L, text, length - 2);
    lua_remove(L, -2);
}

static void replace_by_text(lua_State *L, int index) {
    script_push_text(L, index);
    lua_replace(L, index);
}

static Span check_text(lua_State *L, int index) {
    if (lua_type(L, index) == LUA_TNUMBER) replace_by_text(L, index);
    Span text;
    text.data = (const uint8_t *)luaL_checklstring(L, index, &text.size);
    return text;
}

/* For a function that takes a string and then integers. */
static int text_and_integers(lua_State *L) {
    check_text(L, 1);
    for (int i = lua_gettop(L); i > 1; i--) script_truncate(L, i);
    return script_call_wrapped(L);
}

static int characters(lua_State *L) {
    for (int i = lua_gettop(L); i; i--) script_truncate(L, i);
    return script_call_wrapped(L);
}

/* Even an empty string takes time to repeat. */
static int repeat(lua_State *L) {
    script_truncate(L, 2);
    lua_Integer count = luaL_checkinteger(L, 2);
    script_spend(L, count > 0 ? count / 2 : 0);
    return text_and_integers(L);
}

static int format(lua_State *L) {
    enum { CONVERSION_STEPS = 16 };
    Span text = check_text(L, 1);
    const char *at = (const char *)text.data, *end = at + text.size;
    for (int argument = 2; argument <= lua_gettop(L) && (at = memchr(at, '%', end - at)) && ++at < end; at++) {
        if (*at == '%') continue;
        script_spend(L, CONVERSION_STEPS);
        at += strspn(at, "-+ #0123456789.");
        if (at == end) break;
        if (*at == 'p') return luaL_error(L, "invalid conversion '%%p' to 'format'");
        if (*at == 's') replace_by_text(L, argument);
        if (*at && strchr("cdiouxX", *at)) script_truncate(L, argument);
        argument++;
    }
    return script_call_wrapped(L);
}

/* The offset in the subject that argument 3 stands for. */
static size_t first_place(lua_State *L, Span subject) {
    script_truncate(L, 3);
    lua_Integer size = (lua_Integer)subject.size, first = luaL_optinteger(L, 3, 1);
    lua_Integer skipped = first > 0 ? first - 1 : first && first >= -size ? size + first : 0;
    return skipped > size ? size + 1 : skipped;
}

static bool has_specials(Span pattern) {
    for (size_t i = 0; i < pattern.size; i++)
        if (pattern.data[i] && strchr("^$*+?.([%-", pattern.data[i])) return true;
    return false;
}

static int find(lua_State *L) {
    Span subject = check_text(L, 1), pattern = check_text(L, 2);
    script_truncate(L, 3);
    if (lua_toboolean(L, 4) || !has_specials(pattern)) {
        script_spend(L, (uint64_t)subject.size * pattern.size / ((uint64_t)BYTES_PER_STEP * BYTES_PER_STEP));
    } else {
        script_spend_on_pattern(L, subject, first_place(L, subject), pattern, true, 1);
    }
    return script_call_wrapped(L);
}

static int match(lua_State *L) {
    Span subject = check_text(L, 1);
    script_spend_on_pattern(L, subject, first_place(L, subject), check_text(L, 2), true, 1);
    return script_call_wrapped(L);
}

/* Lua's iterator would search the rest of the subject again on each call after the last match. */
static int next_match(lua_State *L) {
    lua_settop(L, 0);
    if (lua_isnil(L, lua_upvalueindex(1))) return 0;
    lua_pushvalue(L, lua_upvalueindex(1));
    lua_call(L, 0, LUA_MULTRET);
    int results = lua_gettop(L);
    if (!results) {
        lua_pushnil(L);
        lua_replace(L, lua_upvalueindex(1));
    }
    return results;
}

static int match_all(lua_State *L) {
    Span subject = check_text(L, 1);
    script_spend_on_pattern(L, subject, first_place(L, subject), check_text(L, 2), false, SIZE_MAX);
    script_call_wrapped(L);
    lua_pushcclosure(L, next_match, 1);
    return 1;
}

static int substitute(lua_State *L) {
    Span subject = check_text(L, 1), pattern = check_text(L, 2);
    size_t replacement = lua_isstring(L, 3) ? check_text(L, 3).size : 0;
    script_truncate(L, 4);
    lua_Integer most = luaL_optinteger(L, 4, LUA_MAXINTEGER);
    size_t matches = script_spend_on_pattern(L, subject, 0, pattern, true, most > 0 ? (size_t)most : 0);
    script_spend(L, (uint64_t)matches * (1 + replacement / 2));
    return script_call_wrapped(L);
}

void script_adapt_strings(lua_State *L) {
    static const luaL_Reg WRAPPERS[] = {
        {"byte", text_and_integers},
        {"sub", text_and_integers},
        {"len", text_and_integers},
        {"lower", text_and_integers},
        {"upper", text_and_integers},
        {"reverse", text_and_integers},
        {"char", characters},
        {"rep", repeat},
        {"format", format},
        {"find", find},
        {"match", match},
        {"gmatch", match_all},
        {"gsub", substitute},
    };
    for (size_t i = 0; i < COUNT_OF(WRAPPERS); i++) script_wrap(L, WRAPPERS[i].name, WRAPPERS[i].func);
    /* The metatable that all strings share is not saved, so it cannot be reached. */
    lua_pushliteral(L, "");
    lua_getmetatable(L, -1);
    lua_pushboolean(L, false);
    lua_setfield(L, -2, "__metatable");
    lua_pop(L, 2);
}
