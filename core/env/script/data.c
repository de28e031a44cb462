/* The two objects through which a script meets the game: `data` and `scenario`. */
#include <string.h>

#include "core/base/utf8.h"
#include "core/env/script/internal.h"

enum { WRITE_STEPS = 64, FIRST_READ_STEPS = 16, FRAMES_PER_TIMESTEP = 4 };

typedef struct {
    unsigned call;
    uint16_t address;
    uint8_t value;
} Write;

/* The variable that the key names, or the byte that it addresses. The upvalue has each name's index. */
static bool find_variable(lua_State *L, Variable *variable) {
    if (lua_type(L, 2) == LUA_TNUMBER) {
        lua_Number address = lua_tonumber(L, 2);
        if (!(address >= 0 && address <= UINT16_MAX)) luaL_error(L, "data[%f] is not an address", address);
        *variable = (Variable){.address = (uint16_t)address, .type.width = 1, .mask = UINT64_MAX};
        return true;
    }
    if (lua_type(L, 2) != LUA_TSTRING) luaL_error(L, "data takes a name or an address, not a %s", luaL_typename(L, 2));
    lua_pushvalue(L, 2);
    if (lua_rawget(L, lua_upvalueindex(1)) == LUA_TNIL) return false;
    *variable = script_of(L)->scenario->variables[lua_tointeger(L, -1)].variable;
    return true;
}

static int64_t read_variable(lua_State *L, const Variable *variable) {
    Script *script = script_of(L);
    if (script->phase == PLAYING) return variable_read(variable, script->console);
    script_spend(L, FIRST_READ_STEPS);
    Bytes *log = &script->first_reads;
    if (script->phase == LOADING) bytes_append_le(log, variable_read(variable, script->console), sizeof(int64_t));
    if (log->size - script->first_reads_used < sizeof(int64_t)) luaL_error(L, "a number that it read was not kept");
    script->first_reads_used += sizeof(int64_t);
    return (int64_t)read_le(log->data + script->first_reads_used - sizeof(int64_t), sizeof(int64_t));
}

static void write_variable(lua_State *L, const Variable *variable, int64_t value) {
    Script *script = script_of(L);
    script_spend(L, (uint64_t)WRITE_STEPS * variable->type.width);
    if (script->phase == RELOADING) return;
    if (script->writes.size > script->memory_limit) luaL_error(L, "it wrote to memory too often in one step");
    uint8_t bytes[VARIABLE_MAX_WIDTH];
    variable_encode(&variable->type, value, bytes);
    for (unsigned i = 0; i < variable->type.width; i++) {
        Write write = {script->call, variable_address(variable, i), bytes[i]};
        if (!variable_poke(script->console, write.address, write.value))
            luaL_error(L, "address %d is not RAM, and cannot be written", write.address);
        bytes_append(&script->writes, &write, sizeof write);
    }
}

void script_forget_writes(Script *script) {
    script->writes.size = 0;
    script->call = 0;
}

bool script_has_written(const Script *script) {
    return script->writes.size;
}

void script_repeat_writes(const Script *script, Console *console, unsigned call) {
    for (size_t at = 0; at < script->writes.size; at += sizeof(Write)) {
        Write write;
        memcpy(&write, script->writes.data + at, sizeof write);
        if (write.call == call) variable_poke(console, write.address, write.value);
    }
}

/* An extra's name ends up in JSON. */
static bool is_name(lua_State *L, int index) {
    if (lua_type(L, index) != LUA_TSTRING) return false;
    Span rest = {(const uint8_t *)lua_tostring(L, index), lua_rawlen(L, index)};
    if (rest.size > MAX_VARIABLE_NAME) return false;
    for (size_t length; rest.size && *rest.data && (length = utf8_length(rest));)
        rest = (Span){rest.data + length, rest.size - length};
    return !rest.size;
}

/* An extra that is nil is kept as an empty string, since a table cannot hold nil. */
static void set_extra(lua_State *L, int name, int value) {
    if (!is_name(L, name)) luaL_error(L, "a name in data must be UTF-8, of up to %d bytes", MAX_VARIABLE_NAME);
    lua_rawgeti(L, LUA_REGISTRYINDEX, SLOT_EXTRAS);
    lua_pushvalue(L, name);
    if (lua_isnil(L, value)) {
        lua_pushliteral(L, "");
    } else {
        lua_pushvalue(L, value);
    }
    lua_rawset(L, -3);
}

static int get_data(lua_State *L) {
    Variable variable;
    if (find_variable(L, &variable)) {
        lua_pushinteger(L, read_variable(L, &variable));
        return 1;
    }
    lua_rawgeti(L, LUA_REGISTRYINDEX, SLOT_EXTRAS);
    lua_pushvalue(L, 2);
    int type = lua_rawget(L, -2);
    if (type == LUA_TNIL) return luaL_error(L, "data.json has no variable named %s", lua_tostring(L, 2));
    return type != LUA_TSTRING;
}

static int set_data(lua_State *L) {
    int type = lua_type(L, 3);
    if (type != LUA_TNUMBER && type != LUA_TBOOLEAN && type != LUA_TNIL)
        return luaL_error(L, "data holds numbers and booleans, not a %s", lua_typename(L, type));
    Variable variable;
    if (!find_variable(L, &variable)) {
        set_extra(L, 2, 3);
        return 0;
    }
    script_truncate(L, 3);
    if (type == LUA_TNUMBER && !lua_isinteger(L, 3))
        return luaL_error(L, "%f cannot be written to memory", lua_tonumber(L, 3));
    write_variable(L, &variable, type == LUA_TNUMBER ? lua_tointeger(L, 3) : lua_toboolean(L, 3));
    return 0;
}

static int get_scenario(lua_State *L) {
    const char *name = luaL_checkstring(L, 2);
    uint64_t frame = script_of(L)->frame;
    bool timestep = strcmp(name, "timestep") == 0;
    if (!timestep && strcmp(name, "frame") != 0) return luaL_error(L, "scenario has only frame and timestep");
    lua_pushinteger(L, (lua_Integer)(timestep ? frame / FRAMES_PER_TIMESTEP : frame));
    return 1;
}

/* stable-retro ignores these writes. */
static int set_scenario(lua_State *L) {
    (void)L;
    return 0;
}

/* The value on top, which it leaves there, is the upvalue of both functions. */
static void make_object(lua_State *L, const char *name, lua_CFunction get, lua_CFunction set) {
    lua_newuserdatauv(L, 0, 0);
    lua_createtable(L, 0, 3);
    lua_pushvalue(L, -3);
    luaL_setfuncs(L, (const luaL_Reg[]){{"__index", get}, {"__newindex", set}, {0}}, 1);
    lua_pushboolean(L, false);
    lua_setfield(L, -2, "__metatable");
    lua_setmetatable(L, -2);
    lua_setglobal(L, name);
}

void script_open_data(lua_State *L) {
    const Scenario *scenario = script_of(L)->scenario;
    lua_newtable(L);
    lua_rawseti(L, LUA_REGISTRYINDEX, SLOT_EXTRAS);
    lua_createtable(L, 0, (int)scenario->variable_count);
    for (size_t i = 0; i < scenario->variable_count; i++) {
        lua_pushinteger(L, (lua_Integer)i);
        lua_setfield(L, -2, scenario->variables[i].name);
    }
    make_object(L, "data", get_data, set_data);
    make_object(L, "scenario", get_scenario, set_scenario);
    lua_pop(L, 1);
}

typedef struct {
    ExtraVisitor *visit;
    void *context;
} Visit;

static Extra extra_on_top(lua_State *L) {
    if (lua_isboolean(L, -1)) return (Extra){EXTRA_BOOLEAN, .integer = lua_toboolean(L, -1)};
    if (lua_isinteger(L, -1)) return (Extra){EXTRA_INTEGER, .integer = lua_tointeger(L, -1)};
    if (lua_type(L, -1) == LUA_TNUMBER) return (Extra){EXTRA_NUMBER, .number = lua_tonumber(L, -1)};
    return (Extra){.kind = EXTRA_NOTHING};
}

static int visit_extras(lua_State *L) {
    enum { EXTRAS = 2, KEYS };
    const Visit *visit = lua_touserdata(L, 1);
    lua_rawgeti(L, LUA_REGISTRYINDEX, SLOT_EXTRAS);
    lua_Integer count = script_push_keys(L, EXTRAS);
    for (lua_Integer i = 1; i <= count; i++, lua_settop(L, KEYS)) {
        lua_rawgeti(L, KEYS, i);
        if (!is_name(L, -1)) continue;
        lua_pushvalue(L, -1);
        lua_rawget(L, EXTRAS);
        visit->visit(visit->context, lua_tostring(L, -2), extra_on_top(L));
    }
    return 0;
}

bool script_visit_extras(Script *script, ExtraVisitor *visit, void *context, Error *error) {
    return script_run(script, visit_extras, &(Visit){visit, context}, error);
}

typedef struct {
    const char *name;
    Extra value;
} NamedExtra;

static int put_extra(lua_State *L) {
    const NamedExtra *extra = lua_touserdata(L, 1);
    lua_pushstring(L, extra->name);
    switch (extra->value.kind) {
    case EXTRA_BOOLEAN: lua_pushboolean(L, extra->value.integer != 0); break;
    case EXTRA_INTEGER: lua_pushinteger(L, extra->value.integer); break;
    case EXTRA_NUMBER: lua_pushnumber(L, extra->value.number); break;
    default: lua_pushnil(L);
    }
    set_extra(L, 2, 3);
    return 0;
}

bool script_set_extra(Script *script, const char *name, Extra value, Error *error) {
    return script_run(script, put_extra, &(NamedExtra){name, value}, error);
}
