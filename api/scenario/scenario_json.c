#include "api/scenario/scenario_json.h"

#include <stdio.h>
#include <string.h>

#include "api/scenario/scripts_json.h"

/* stable-retro's picture lacks this many pixels on every side, and its crops count from there. */
enum { RETRO_MARGIN = 8, MAX_DONE_DEPTH = 32 };

/* Small enough that no sum of a step's rewards overflows a float. */
#define MAX_FACTOR 1000000000000

typedef struct {
    Bytes *variables, *rewards, *done; /* of NamedVariable, RewardTerm and DoneTerm */
    RewardTerm time[MAX_PLAYERS];
    unsigned player; /* whose reward is being read; after "rewards", how many it has */
    unsigned depth;
    Scripts scripts;
} Reader;

/* The schema of what read_members reads. */
#define MEMBERS(schema) "{\"type\":[\"object\",\"null\"],\"additionalProperties\":" schema "}"
#define NULLABLE(name) SCHEMA_OR_NULL(SCHEMA_NAMED(name))

#define ITEMS(type, bytes) ((type *)(void *)(bytes)->data)
#define LENGTH(type, bytes) ((bytes)->size / sizeof(type))

/* Reads one member of an object whose keys are the user's names. */
typedef bool MemberReader(Reader *reader, const ParamValue *member, Error *error);

static bool read_members(Reader *reader, const ParamValue *object, MemberReader *read, Error *error) {
    if (cJSON_IsNull(object->json)) return true; /* as stable-retro's editor saves an empty one */
    if (!cJSON_IsObject(object->json)) return param_expected(object, error, "an object");
    for (const cJSON *node = object->json->child; node; node = node->next) {
        char name[PARAM_NAME_SIZE];
        snprintf(name, sizeof name, "%.80s.%.46s", object->name, node->string);
        for (const cJSON *earlier = object->json->child; earlier != node; earlier = earlier->next)
            if (!strcmp(earlier->string, node->string))
                return FAIL(error, ERROR_INVALID, "duplicate_field", "%s is given twice.", name);
        if (!read(reader, &(ParamValue){node, name, false, object->scope}, error)) return false;
    }
    return true;
}

static bool append(Bytes *list, const void *item, size_t size, size_t most, const ParamValue *value, Error *error) {
    if (list->size / size == most)
        return FAIL(error, ERROR_INVALID, "invalid_value", "%s is one too many: there may be %zu.", value->name, most);
    bytes_append(list, item, size);
    return !list->failed || error_no_memory(error);
}

bool param_variable_type(const Param *param, const ParamValue *value, Error *error) {
    const char *text = cJSON_GetStringValue(value->json);
    return (text && variable_type_parse(text, param->out)) || param_expected(value, error, VARIABLE_TYPE_FORM);
}

/* One address, or a list with that of each byte. The type's width is left as the length of the list. */
static bool param_addresses(const Param *param, const ParamValue *value, Error *error) {
    Variable *variable = param->out;
    int64_t address = 0;
    const Param row = {PARAM_INT("", &address, 0, UINT16_MAX)};
    variable->scattered = cJSON_IsArray(value->json);
    if (!variable->scattered && !param_read(&row, value, error)) return false;
    variable->address = address;
    if (!variable->scattered) return true;
    if (!value->json->child || cJSON_GetArraySize(value->json) > VARIABLE_MAX_WIDTH)
        return param_expected(value, error, "an address, or a list of 1 to %d", VARIABLE_MAX_WIDTH);
    for (const cJSON *node = value->json->child; node; node = node->next) {
        char name[PARAM_NAME_SIZE];
        ParamValue item = param_item(value, node, variable->type.width, name);
        if (!param_read(&row, &item, error)) return false;
        variable->addresses[variable->type.width++] = address;
    }
    return true;
}

#define ADDRESS "{\"type\":\"integer\",\"minimum\":0,\"maximum\":65535}"
#define ADDRESSES "{\"type\":\"array\",\"minItems\":1,\"maxItems\":8,\"items\":" ADDRESS "}"

static bool read_variable(Reader *reader, const ParamValue *member, Error *error) {
    NamedVariable named = {.variable.mask = UINT64_MAX};
    VariableType type = {0};
    const Param params[] = {
        {PARAM("address", param_addresses, Variable, &named.variable), .required = true,
         .schema = SCHEMA_EITHER(ADDRESS, ADDRESSES),
         .help = "On the CPU's bus. For bytes that are not adjacent, a list with the address of each."},
        {PARAM("type", param_variable_type, VariableType, &type), .required = true,
         .schema = SCHEMA_PATTERN(VARIABLE_TYPE_PATTERN),
         .help = "Byte order, kind (unsigned, signed, packed BCD, one digit a byte) and width."},
        {PARAM_SEED("mask", &named.variable.mask), .help = "Applies to the decoded number."},
        {0},
    };
    if (!params_read(params, member, error)) return false;
    if (named.variable.scattered && named.variable.type.width != type.width)
        return FAIL(error, ERROR_INVALID, "invalid_value", "%s has %u addresses, and a type of %u bytes.", member->name,
                    named.variable.type.width, type.width);
    if (named.variable.address + type.width > UINT16_MAX + 1)
        return FAIL(error, ERROR_INVALID, "invalid_value", "%s runs past the last address, 65535.", member->name);
    if (snprintf(named.name, sizeof named.name, "%s", member->json->string) > MAX_VARIABLE_NAME)
        return FAIL(error, ERROR_INVALID, "invalid_value", "The name of %s is longer than %d bytes.", member->name,
                    MAX_VARIABLE_NAME);
    named.variable.type = type;
    return append(reader->variables, &named, sizeof named, MAX_VARIABLES, member, error);
}

static bool param_variables(const Param *param, const ParamValue *value, Error *error) {
    return read_members(param->out, value, read_variable, error);
}

/* Finds the variable that a member is named after. */
static bool watch(Reader *reader, const ParamValue *member, Measure *measure, Error *error) {
    NamedVariable *variables = ITEMS(NamedVariable, reader->variables);
    for (unsigned i = 0; i < LENGTH(NamedVariable, reader->variables); i++) {
        if (strcmp(variables[i].name, member->json->string) != 0) continue;
        measure->variable = i;
        variables[i].watched = true;
        return true;
    }
    return FAIL(error, ERROR_INVALID, "unknown_variable", "%s names a variable that data.info does not have.",
                member->name);
}

/* A term of the ending is a reward's without the factors, and measures the value unless it says otherwise. */
static bool read_term(const ParamValue *value, bool pays, RewardTerm *term, Error *error) {
    static const char *const MEASUREMENTS[] = {"absolute", "delta", NULL};
    int delta = pays, operation = OP_NONE;
    int64_t reference = 0;
    double reward = 0, penalty = 0;
    const Param params[] = {
        {PARAM_NUMBER("reward", &reward, -MAX_FACTOR, MAX_FACTOR), .help = "Multiplies a measure above zero."},
        {PARAM_NUMBER("penalty", &penalty, -MAX_FACTOR, MAX_FACTOR), .help = "Multiplies a measure below zero."},
        {PARAM_CHOICE("measurement", &delta, MEASUREMENTS),
         .help = "The value, or its change over one frame. By default delta for a reward, and absolute for an ending."},
        {PARAM_CHOICE("op", &operation, COMPARISON_NAMES),
         .help = "A comparison gives 1 or 0, and sign gives -1, 0 or 1. Without one, the measurement stands as it is."},
        {PARAM_INT("reference", &reference, -INT64_MAX, INT64_MAX), .help = "What `op` compares with."},
        {0},
    };
    if (!cJSON_IsNull(value->json) && !params_read(pays ? params : params + 2, value, error)) return false;
    *term = (RewardTerm){{.delta = delta, .operation = operation, .reference = reference}, reward, penalty, 0};
    return true;
}

#define PARAM_SCRIPT(out)                                                                                              \
    PARAM("script", param_script_function, const char *, out),                                                         \
        .schema = "{\"type\":[\"string\",\"array\",\"null\"],\"maxItems\":0,\"items\":{\"type\":\"string\"},"          \
                  "\"pattern\":\"^(lua:)?[^:]+$\"}",                                                                   \
        .help = "A global function of `scripts`, as `lua:NAME`. It is called after each frame, in place of the other " \
                "fields."

static bool read_reward(Reader *reader, const ParamValue *member, Error *error) {
    RewardTerm term;
    if (!read_term(member, true, &term, error) || !watch(reader, member, &term.measure, error)) return false;
    term.player = reader->player;
    return term.player >= MAX_PLAYERS ||
           append(reader->rewards, &term, sizeof term, (size_t)MAX_PLAYERS * MAX_VARIABLES, member, error);
}

static bool param_reward_variables(const Param *param, const ParamValue *value, Error *error) {
    return read_members(param->out, value, read_reward, error);
}

static bool param_time(const Param *param, const ParamValue *value, Error *error) {
    return read_term(value, true, param->out, error);
}

static bool param_reward(const Param *param, const ParamValue *value, Error *error) {
    Reader *reader = param->out;
    RewardTerm unused, *time = reader->player < MAX_PLAYERS ? &reader->time[reader->player] : &unused;
    const char *unused_name, **function = time == &unused ? &unused_name : &reader->scripts.rewards[reader->player];
    const Param params[] = {
        {PARAM("variables", param_reward_variables, Reader, reader), .schema = MEMBERS(NULLABLE("RetroRewardTerm"))},
        {PARAM("time", param_time, RewardTerm, time), .schema = NULLABLE("RetroRewardTerm"),
         .help = "Measures 1 for each frame, so its `reward` is paid every frame."},
        {PARAM_SCRIPT(function)},
        {0},
    };
    return cJSON_IsNull(value->json) || params_read(params, value, error);
}

/* One item of "rewards". Those past MAX_PLAYERS are only checked. */
static bool param_next_reward(const Param *param, const ParamValue *value, Error *error) {
    bool ok = param_reward(param, value, error);
    ((Reader *)param->out)->player++;
    return ok;
}

/* "rewards" and "crops" have an item for each player. The first is read by the first of two rows, and the others by the
 * second. */
static bool param_players(const Param *param, const ParamValue *value, Error *error) {
    if (!cJSON_IsArray(value->json)) return param_expected(value, error, "a list with an item for each player");
    size_t index = 0;
    for (const cJSON *node = value->json->child; node; node = node->next, index++) {
        char name[PARAM_NAME_SIZE];
        ParamValue item = param_item(value, node, index, name);
        if (!param_read(&param->params[index > 0], &item, error)) return false;
    }
    return true;
}

static bool read_test(Reader *reader, const ParamValue *member, Error *error) {
    RewardTerm term;
    return read_term(member, false, &term, error) && watch(reader, member, &term.measure, error) &&
           append(reader->done, &(DoneTerm){DONE_TEST, 0, term.measure}, sizeof(DoneTerm), MAX_DONE_TERMS, member,
                  error);
}

static bool param_tests(const Param *param, const ParamValue *value, Error *error) {
    return read_members(param->out, value, read_test, error);
}

static MemberReader read_node;

static bool param_nodes(const Param *param, const ParamValue *value, Error *error) {
    return read_members(param->out, value, read_node, error);
}

static bool read_node(Reader *reader, const ParamValue *node, Error *error) {
    static const char *const CONDITIONS[] = {[DONE_ANY] = "any", [DONE_ALL] = "all", NULL};
    int condition = DONE_ANY;
    const char *function = NULL;
    const Param params[] = {
        {PARAM("variables", param_tests, Reader, reader), .schema = MEMBERS(NULLABLE("RetroDoneTerm")),
         .help = "Each holds if its measure is above zero."},
        {PARAM("nodes", param_nodes, Reader, reader), .schema = MEMBERS(NULLABLE("RetroDone"))},
        {PARAM_CHOICE("condition", &condition, CONDITIONS)},
        {PARAM_SCRIPT(&function)},
        {0},
    };
    if (++reader->depth > MAX_DONE_DEPTH)
        return FAIL(error, ERROR_INVALID, "invalid_value", "scenario.done has nodes more than %d deep.",
                    MAX_DONE_DEPTH);
    size_t place = LENGTH(DoneTerm, reader->done);
    if (!append(reader->done, &(DoneTerm){0}, sizeof(DoneTerm), MAX_DONE_TERMS, node, error)) return false;
    if (!cJSON_IsNull(node->json) && !params_read(params, node, error)) return false;
    if (function && reader->depth > 1)
        return FAIL(error, ERROR_INVALID, "invalid_value", "%s has a Lua script, and only scenario.done itself can.",
                    node->name);
    reader->scripts.done = function;
    ITEMS(DoneTerm, reader->done)
    [place] = (DoneTerm){.kind = condition, .descendants = LENGTH(DoneTerm, reader->done) - place - 1};
    reader->depth--;
    return true;
}

static bool param_done(const Param *param, const ParamValue *value, Error *error) {
    return read_node(param->out, value, error);
}

/* Groups of choices of buttons. They shape a client's action space, and nothing that the daemon computes. */
static bool param_button_groups(const Param *param, const ParamValue *value, Error *error) {
    if (!cJSON_IsArray(value->json)) return param_expected(value, error, "a list of groups of buttons");
    size_t index = 0;
    for (const cJSON *node = value->json->child; node; node = node->next) {
        char name[PARAM_NAME_SIZE];
        InputList choices;
        ParamValue group = param_item(value, node, index++, name);
        if (!param_read(&(Param){PARAM_INPUTS(param->name, &choices)}, &group, error)) return false;
    }
    return true;
}

bool param_crop(const Param *param, const ParamValue *value, Error *error) {
    int64_t x = 0, y = 0, width = 0, height = 0;
    const Param params[] = {
        {PARAM_INT("x", &x, 0, PICTURE_WIDTH - 1)},
        {PARAM_INT("y", &y, 0, PICTURE_HEIGHT - 1)},
        {PARAM_INT("width", &width, 0, PICTURE_WIDTH)},
        {PARAM_INT("height", &height, 0, PICTURE_HEIGHT)},
        {0},
    };
    if (cJSON_IsObject(value->json)) {
        if (!params_read(params, value, error)) return false;
    } else {
        if (!cJSON_IsArray(value->json) || cJSON_GetArraySize(value->json) != 4)
            return param_expected(value, error, "four integers, [x, y, width, height]");
        size_t index = 0;
        for (const cJSON *node = value->json->child; node; node = node->next, index++) {
            char name[PARAM_NAME_SIZE];
            ParamValue item = param_item(value, node, index, name);
            if (!param_read(&params[index], &item, error)) return false;
        }
    }
    *(Crop *)param->out = (Crop){x, y, width, height};
    return true;
}

/* stable-retro takes a size of zero, or one that does not fit, to mean all that is left. */
static bool place_span(unsigned *start, unsigned *size, unsigned whole) {
    unsigned shown = whole - 2 * RETRO_MARGIN;
    if (*start >= shown) return false;
    if (!*size || *start + *size > shown) *size = shown - *start;
    *start += RETRO_MARGIN;
    return true;
}

static bool place_crop(Crop *crop, Error *error) {
    if (!crop->x && !crop->y && !crop->width && !crop->height) return true;
    return (place_span(&crop->x, &crop->width, PICTURE_WIDTH) && place_span(&crop->y, &crop->height, PICTURE_HEIGHT)) ||
           FAIL(error, ERROR_INVALID, "invalid_value", "scenario.crop begins outside stable-retro's 240x224 picture.");
}

static bool read_data(Reader *reader, const ParamValue *data, Error *error) {
    const Param params[] = {
        {PARAM("info", param_variables, Reader, reader), .required = true,
         .schema = MEMBERS(SCHEMA_NAMED("RetroVariable")), .max = MAX_VARIABLES,
         .help = "The variables by name, of up to 127 bytes."},
        {0},
    };
    return params_read(params, data, error);
}

static bool read_rules(Reader *reader, const ParamValue *rules, Crop *crop, Error *error) {
    bool reward = false, rewards = false;
    int64_t script_memory = SCRIPT_MEMORY_USUAL;
    Crop other_crop;
    const Param reward_rows[] = {{PARAM("", param_next_reward, Reader, reader)},
                                 {PARAM("", param_next_reward, Reader, reader)}};
    const Param crop_rows[] = {{PARAM("", param_crop, Crop, crop)}, {PARAM("", param_crop, Crop, &other_crop)}};
    const Param params[] = {
        {PARAM("reward", param_reward, Reader, reader), .given = &reward, .schema = NULLABLE("RetroReward")},
        {.name = "rewards",
         .read = param_players,
         .params = reward_rows,
         .given = &rewards,
         .schema = SCHEMA_LIST(NULLABLE("RetroReward")),
         .help = "In place of `reward`, one for each player. With `reward`, all players get the same."},
        {PARAM("done", param_done, Reader, reader), .schema = NULLABLE("RetroDone")},
        {PARAM("crop", param_crop, Crop, crop), .named = "Crop",
         .help =
             "The observation's crop unless it has its own, within stable-retro's 240×224 picture. All zeros is none."},
        {.name = "crops",
         .read = param_players,
         .params = crop_rows,
         .schema = SCHEMA_LIST(SCHEMA_NAMED("Crop")),
         .help = "One for each player. The first counts."},
        {.name = "actions",
         .read = param_button_groups,
         .schema = SCHEMA_LIST(SCHEMA_LIST(SCHEMA_NAMED("Input"))),
         .help = "Groups of buttons, from which a client may build the environment's `actions`."},
        {PARAM("scripts", param_scripts, Scripts, &reader->scripts),
         .schema = SCHEMA_OR_NULL(SCHEMA_LIST(SCHEMA_NAMED("RetroScript"))),
         .help = "Lua scripts. For each console they run in order as an episode begins, and share their globals."},
        {PARAM_INT("script_memory", &script_memory, SCRIPT_MEMORY_LEAST, SCRIPT_MEMORY_MOST),
         .help = "The bytes that the scripts may take for each console. They count against `--max-memory`."},
        {0},
    };
    if (!params_read(params, rules, error)) return false;
    reader->scripts.memory = script_memory;
    if (reward && rewards)
        return FAIL(error, ERROR_INVALID, "invalid_value", "scenario has both reward and rewards: keep one.");
    return place_crop(crop, error);
}

bool scenario_from_json(const cJSON *data, const cJSON *rules, Scope *keep, Scenario *scenario, Crop *crop,
                        Error *error) {
    Reader reader = {
        .variables = scope_bytes(keep, error), .rewards = scope_bytes(keep, error), .done = scope_bytes(keep, error)};
    if (!reader.variables || !reader.rewards || !reader.done) return false;
    Scope scratch = {0};
    *crop = (Crop){0};
    bool read = (!data || read_data(&reader, &(ParamValue){data, "data", false, &scratch}, error)) &&
                (!rules || read_rules(&reader, &(ParamValue){rules, "scenario", false, &scratch}, crop, error)) &&
                scripts_keep(&reader.scripts, keep, error);
    scope_close(&scratch);
    if (!read) return false;
    *scenario = (Scenario){
        .variables = ITEMS(NamedVariable, reader.variables),
        .variable_count = LENGTH(NamedVariable, reader.variables),
        .rewards = ITEMS(RewardTerm, reader.rewards),
        .reward_count = LENGTH(RewardTerm, reader.rewards),
        .done = ITEMS(DoneTerm, reader.done),
        .done_count = LENGTH(DoneTerm, reader.done),
        .players = reader.player,
        .scripts = reader.scripts,
    };
    memcpy(scenario->time, reader.time, sizeof reader.time);
    return true;
}

void scenario_show_tables(ParamProbe *probe) {
    Bytes done = {0};
    Reader reader = {.done = &done};
    Crop crop = {0};
    read_data(&reader, param_probe(probe, "RetroData"), NULL);
    read_variable(&reader, param_probe(probe, "RetroVariable"), NULL);
    read_rules(&reader, param_probe(probe, "RetroScenario"), &crop, NULL);
    param_reward(&(Param){.out = &reader}, param_probe(probe, "RetroReward"), NULL);
    read_term(param_probe(probe, "RetroRewardTerm"), true, reader.time, NULL);
    read_node(&reader, param_probe(probe, "RetroDone"), NULL);
    read_term(param_probe(probe, "RetroDoneTerm"), false, reader.time, NULL);
    param_crop(&(Param){.out = &crop}, param_probe(probe, "CropFields"), NULL);
    scripts_show_table(probe);
    bytes_free(&done);
}
