/* Saving and loading the scripts' variables. docs/lua.md gives the layout.
 *
 * No code is saved. To load, the scripts run from top to bottom again, which makes the same functions; the saved values
 * then replace every variable. A function is saved as its number among those, and a built-in one as its name.
 *
 * Tables, functions and strings are "objects", numbered as they are first met, so that sharing and cycles survive. The
 * contents of each table and function follow in that order, which needs no recursion.
 */
#include <string.h>
#include <zlib.h>

#include "core/env/script/internal.h"

typedef enum {
    TAG_NIL,
    TAG_FALSE,
    TAG_TRUE,
    TAG_INTEGER,
    TAG_FLOAT,
    TAG_STRING,
    TAG_TABLE,
    TAG_FUNCTION,
    TAG_BUILTIN,
    TAG_SEEN,
} Tag;

enum { WORD = 4, LONG = 8 };

/* The lists that saving and loading keep take memory that is not the script's to pay for. */
enum { MEMORY_FACTOR = 8 };

/* A walk over all that the variables lead to. Without `out` it only finds the objects. */
typedef struct {
    Bytes *out;
    int objects; /* the stack index of a table that has each object with its number, both ways */
    lua_Integer count;
    Span rest; /* when loading */
} Walk;

static const int ROOTS[] = {LUA_RIDX_GLOBALS, SLOT_EXTRAS};

/* Enters the two values on top in the table both ways, and pops them. */
static void pair_up(lua_State *L, int table) {
    lua_pushvalue(L, -1);
    lua_pushvalue(L, -3);
    lua_rawset(L, table);
    lua_rawset(L, table);
}

/* Pushes what the table in that slot of the registry has for the value at `index`, and returns its type. */
static int look_up(lua_State *L, int slot, int index) {
    index = lua_absindex(L, index);
    lua_rawgeti(L, LUA_REGISTRYINDEX, slot);
    lua_pushvalue(L, index);
    int type = lua_rawget(L, -2);
    lua_remove(L, -2);
    return type;
}

/* Names the members of the table on top, which it pops. Of two names for one function, the later is saved. */
static void name_members(lua_State *L, int names, const char *prefix) {
    int table = lua_gettop(L);
    lua_Integer count = script_push_keys(L, table);
    for (lua_Integer i = 1; i <= count; i++, lua_settop(L, table + 1)) {
        lua_rawgeti(L, table + 1, i);
        const char *name = lua_tostring(L, -1);
        lua_pushfstring(L, "%s%s", prefix, name);
        int type = lua_getfield(L, table, name);
        if (type == LUA_TFUNCTION || type == LUA_TUSERDATA) pair_up(L, names);
    }
    lua_settop(L, table - 1);
}

void script_name_builtins(lua_State *L) {
    static const char *const TABLES[][2] = {{"_G", ""}, {"math", "math."}, {"string", "string."}, {"table", "table."}};
    lua_newtable(L);
    int names = lua_gettop(L);
    for (size_t i = 0; i < COUNT_OF(TABLES); i++) {
        lua_getglobal(L, TABLES[i][0]);
        name_members(L, names, TABLES[i][1]);
    }
    lua_rawseti(L, LUA_REGISTRYINDEX, SLOT_NAMES);
}

static void put(const Walk *walk, uint64_t number, unsigned width) {
    if (walk->out) bytes_append_le(walk->out, number, width);
}

static void put_text(lua_State *L, const Walk *walk, Tag tag) {
    put(walk, tag, 1);
    put(walk, lua_rawlen(L, -1), WORD);
    if (walk->out) bytes_append(walk->out, lua_tostring(L, -1), lua_rawlen(L, -1));
}

static void put_function(lua_State *L, const Walk *walk) {
    if (!walk->out) return;
    lua_Debug function;
    bool known = look_up(L, SLOT_FUNCTIONS, -1) == LUA_TNUMBER;
    lua_Integer number = lua_tointeger(L, -1);
    lua_copy(L, -2, -1);
    lua_getinfo(L, ">S", &function);
    if (function.linedefined < 0) luaL_error(L, "a variable holds an iterator, which cannot be saved");
    if (!known)
        luaL_error(L, "%s:%d: a variable holds this function, which was made during the episode and cannot be saved",
                   function.short_src, function.linedefined);
    put(walk, TAG_FUNCTION, 1);
    put(walk, number, WORD);
    put(walk, function.linedefined, WORD);
}

static void put_object(lua_State *L, Walk *walk) {
    int top = lua_gettop(L);
    lua_pushvalue(L, top);
    if (lua_rawget(L, walk->objects) != LUA_TNIL) {
        put(walk, TAG_SEEN, 1);
        put(walk, lua_tointeger(L, -1), WORD);
        return;
    }
    if (lua_type(L, top) != LUA_TSTRING && look_up(L, SLOT_NAMES, top) != LUA_TNIL) {
        put_text(L, walk, TAG_BUILTIN);
        return;
    }
    lua_settop(L, top);
    if (lua_istable(L, top)) {
        put(walk, TAG_TABLE, 1);
    } else if (lua_isstring(L, top)) {
        put_text(L, walk, TAG_STRING);
    } else {
        put_function(L, walk);
    }
    lua_pushinteger(L, ++walk->count);
    pair_up(L, walk->objects);
}

/* Writes the value on top, and pops it. */
static void put_value(lua_State *L, Walk *walk) {
    int below = lua_gettop(L) - 1;
    if (lua_isnil(L, -1)) {
        put(walk, TAG_NIL, 1);
    } else if (lua_isboolean(L, -1)) {
        put(walk, lua_toboolean(L, -1) ? TAG_TRUE : TAG_FALSE, 1);
    } else if (lua_isinteger(L, -1)) {
        put(walk, TAG_INTEGER, 1);
        put(walk, lua_tointeger(L, -1), LONG);
    } else if (lua_type(L, -1) == LUA_TNUMBER) {
        double number = lua_tonumber(L, -1);
        uint64_t bits;
        memcpy(&bits, &number, sizeof bits);
        put(walk, TAG_FLOAT, 1);
        put(walk, bits, LONG);
    } else {
        put_object(L, walk);
    }
    lua_settop(L, below);
}

static bool is_script_function(lua_State *L, int index) {
    return lua_isfunction(L, index) && !lua_iscfunction(L, index);
}

/* A table's keys and values, nil, and its metatable. */
static void put_table(lua_State *L, Walk *walk, int table) {
    lua_Integer count = script_push_keys(L, table);
    for (lua_Integer i = 1; i <= count; i++) {
        lua_rawgeti(L, table + 1, i);
        lua_pushvalue(L, -1);
        put_value(L, walk);
        lua_rawget(L, table);
        put_value(L, walk);
    }
    put(walk, TAG_NIL, 1);
    if (!lua_getmetatable(L, table)) lua_pushnil(L);
    put_value(L, walk);
}

/* Leaves the table of objects on top. */
static void put_all(lua_State *L, Walk *walk) {
    lua_newtable(L);
    walk->objects = lua_gettop(L);
    for (size_t i = 0; i < COUNT_OF(ROOTS); i++) {
        lua_rawgeti(L, LUA_REGISTRYINDEX, ROOTS[i]);
        put_value(L, walk);
    }
    for (lua_Integer number = 1; number <= walk->count; number++, lua_settop(L, walk->objects)) {
        int object = walk->objects + 1;
        if (lua_rawgeti(L, walk->objects, number) == LUA_TTABLE) put_table(L, walk, object);
        for (int i = 1; is_script_function(L, object) && lua_getupvalue(L, object, i); i++) put_value(L, walk);
    }
}

void script_number_functions(lua_State *L) {
    Script *script = script_of(L);
    size_t limit = script->memory_limit;
    script->memory_limit = MEMORY_FACTOR * script->scenario->scripts.memory;
    Walk walk = {0};
    lua_newtable(L);
    int functions = lua_gettop(L);
    put_all(L, &walk);
    for (lua_Integer number = 1, found = 0; number <= walk.count; number++, lua_settop(L, walk.objects)) {
        lua_rawgeti(L, walk.objects, number);
        if (!is_script_function(L, -1)) continue;
        lua_pushinteger(L, ++found);
        pair_up(L, functions);
    }
    lua_pop(L, 1);
    lua_rawseti(L, LUA_REGISTRYINDEX, SLOT_FUNCTIONS);
    script->memory_limit = limit;
}

static int save_variables(lua_State *L) {
    put_all(L, lua_touserdata(L, 1));
    return 0;
}

static uint32_t sources_checksum(const Scripts *scripts) {
    uint32_t sum = 0;
    for (size_t i = 0; i < scripts->count; i++)
        sum = crc32_z(sum, (const uint8_t *)scripts->sources[i].text, strlen(scripts->sources[i].text) + 1);
    return sum;
}

static bool run_with_room(Script *script, lua_CFunction body, Walk *walk, Error *error) {
    script->memory_limit *= MEMORY_FACTOR;
    bool ok = script_run(script, body, walk, error);
    script->memory_limit = script->scenario->scripts.memory;
    if (script->memory > script->memory_limit / 2) lua_gc(script->main, LUA_GCCOLLECT);
    return ok;
}

bool script_save(Script *script, Bytes *out, Error *error) {
    bytes_append_le(out, sources_checksum(&script->scenario->scripts), WORD);
    bytes_append_le(out, script->seed, LONG);
    bytes_append_le(out, script->random, LONG);
    bytes_append_le(out, script->frame, LONG);
    bytes_append_le(out, script->first_reads.size, WORD);
    bytes_append(out, script->first_reads.data, script->first_reads.size);
    return run_with_room(script, save_variables, &(Walk){.out = out}, error) &&
           (!out->failed || error_no_memory(error));
}

static const uint8_t *take(lua_State *L, Walk *walk, size_t size) {
    if (size > walk->rest.size) luaL_error(L, "they end too soon");
    walk->rest = (Span){walk->rest.data + size, walk->rest.size - size};
    return walk->rest.data - size;
}

static uint64_t take_number(lua_State *L, Walk *walk, unsigned width) {
    return read_le(take(L, walk, width), width);
}

static void take_text(lua_State *L, Walk *walk) {
    size_t size = take_number(L, walk, WORD);
    lua_pushlstring(L, (const char *)take(L, walk, size), size);
}

static void take_function(lua_State *L, Walk *walk) {
    lua_Debug function;
    lua_pushinteger(L, (lua_Integer)take_number(L, walk, WORD));
    if (look_up(L, SLOT_FUNCTIONS, -1) != LUA_TFUNCTION) luaL_error(L, "they name a function that no script has");
    lua_copy(L, -1, -2);
    lua_getinfo(L, ">S", &function);
    if ((uint64_t)function.linedefined != take_number(L, walk, WORD)) luaL_error(L, "they name another function");
}

/* Pushes the next value. */
static void take_value(lua_State *L, Walk *walk) {
    Tag tag = take_number(L, walk, 1);
    uint64_t bits = tag == TAG_INTEGER || tag == TAG_FLOAT ? take_number(L, walk, LONG) : 0;
    double number;
    memcpy(&number, &bits, sizeof number);
    switch (tag) {
    case TAG_NIL: lua_pushnil(L); return;
    case TAG_FALSE:
    case TAG_TRUE: lua_pushboolean(L, tag == TAG_TRUE); return;
    case TAG_INTEGER: lua_pushinteger(L, (lua_Integer)bits); return;
    case TAG_FLOAT: lua_pushnumber(L, number); return;
    case TAG_SEEN: lua_rawgeti(L, walk->objects, (lua_Integer)take_number(L, walk, WORD)); return;
    case TAG_BUILTIN:
        take_text(L, walk);
        if (look_up(L, SLOT_NAMES, -1) == LUA_TNIL) luaL_error(L, "they name a function that famid lacks");
        lua_remove(L, -2);
        return;
    case TAG_STRING: take_text(L, walk); break;
    case TAG_TABLE: lua_newtable(L); break;
    case TAG_FUNCTION: take_function(L, walk); break;
    default: luaL_error(L, "they have a value of an unknown kind");
    }
    lua_pushvalue(L, -1);
    lua_rawseti(L, walk->objects, ++walk->count);
}

static void take_table(lua_State *L, Walk *walk, int table) {
    for (take_value(L, walk); !lua_isnil(L, -1); take_value(L, walk)) {
        script_spend(L, 1); /* keys can be chosen to collide */
        take_value(L, walk);
        lua_rawset(L, table);
    }
    take_value(L, walk);
    if (!lua_isnil(L, -1) && !lua_istable(L, -1)) luaL_error(L, "they have a metatable that is not a table");
    script_set_metatable(L, table);
}

static int load_variables(lua_State *L) {
    Walk *walk = lua_touserdata(L, 1);
    lua_newtable(L);
    walk->objects = lua_gettop(L);
    for (size_t i = 0; i < COUNT_OF(ROOTS); i++) {
        take_value(L, walk);
        if (!lua_istable(L, -1)) return luaL_error(L, "they do not begin with a table");
        lua_rawseti(L, LUA_REGISTRYINDEX, ROOTS[i]);
    }
    for (lua_Integer number = 1; number <= walk->count; number++, lua_settop(L, walk->objects)) {
        int object = walk->objects + 1;
        if (lua_rawgeti(L, walk->objects, number) == LUA_TTABLE) take_table(L, walk, object);
        for (int i = 1; is_script_function(L, object) && lua_getupvalue(L, object, i); i++) {
            lua_pop(L, 1);
            take_value(L, walk);
            lua_setupvalue(L, object, i);
        }
    }
    return walk->rest.size ? luaL_error(L, "more follows their end") : 0;
}

bool script_fits(const Scenario *scenario, Span saved) {
    return saved.size >= WORD && read_le(saved.data, WORD) == sources_checksum(&scenario->scripts);
}

Script *script_load(const Scenario *scenario, Span saved, Error *error) {
    enum { SEED_AT = WORD, RANDOM_AT = SEED_AT + LONG, FRAME_AT = RANDOM_AT + LONG, READS_AT = FRAME_AT + LONG };
    enum { HEAD_SIZE = READS_AT + WORD };
    size_t reads = saved.size >= HEAD_SIZE ? read_le(saved.data + READS_AT, WORD) : 0;
    Error cause = {.detail = "they end too soon."};
    if (saved.size >= HEAD_SIZE && reads <= saved.size - HEAD_SIZE) {
        Script *script = script_allocate(scenario, read_le(saved.data + SEED_AT, LONG), error);
        if (!script) return NULL;
        script->phase = RELOADING;
        bytes_append(&script->first_reads, saved.data + HEAD_SIZE, reads);
        Walk walk = {.rest = {saved.data + HEAD_SIZE + reads, saved.size - HEAD_SIZE - reads}};
        if (script_run(script, script_run_sources, NULL, &cause) &&
            run_with_room(script, load_variables, &walk, &cause)) {
            script->random = read_le(saved.data + RANDOM_AT, LONG);
            script->frame = read_le(saved.data + FRAME_AT, LONG);
            return script;
        }
        script_free(script);
    }
    error_format(error, ERROR_REFUSED, "damaged_state", "The state's Lua variables are damaged: %.900s", cause.detail);
    return NULL;
}
