#include "api/envs/actions.h"

#include <inttypes.h>
#include <stdio.h>

#include "api/envs/lists.h"

#define FIRST_PAD ((Input)UINT8_MAX)
#define OTHER_PADS ((Input)UINT32_MAX & ~FIRST_PAD)

bool actions_check_pad(Input input, const char *name, Error *error) {
    return !(input_buttons(input) & OTHER_PADS) ||
           FAIL(error, ERROR_INVALID, "invalid_value",
                "%s presses a button of pads 2 to 4. With several players, write each action for the first pad.", name);
}

static int64_t largest_action(const Environment *environment) {
    if (environment->actions.count) return (int64_t)environment->actions.count - 1;
    if (environment->buttons.count) return ((int64_t)1 << environment->buttons.count) - 1;
    return env_settings(environment->env)->players > 1 ? (int64_t)FIRST_PAD : (int64_t)INPUT_MAX;
}

static Input input_of(const Environment *environment, int64_t action) {
    if (environment->actions.count) return environment->actions.items[action];
    if (!environment->buttons.count) return action;
    Input input = 0;
    for (size_t i = 0; i < environment->buttons.count; i++)
        if (action >> i & 1) input_merge(&input, environment->buttons.items[i]);
    return input;
}

/* With two accessories of a kind in the two ports, the second player's is the second. */
static Input own_accessories(const Devices *devices, Input input, unsigned player) {
    Accessory kind = device_accessory(devices->in[SOCKET_PORT2]);
    if (player != 1 || !kind || devices->in[SOCKET_PORT1] != devices->in[SOCKET_PORT2]) return input;
    Input moved = input_buttons(input);
    input_put(&moved, kind, 1, input_get(input, kind, 0) | input_get(input, kind, 1));
    return moved;
}

/* Adds a player's action, which is written for the first pad, to the input of that console. */
static bool add_action(const Environment *environment, size_t console, unsigned player, Input action, Input *input,
                       Error *error) {
    action = (action & ~FIRST_PAD) | (action & FIRST_PAD) << 8 * player;
    if (!(action & (INPUT_ACCESSORIES | INPUT_DISK))) {
        *input |= action;
        return true;
    }
    const Console *target = env_console(environment->env, console);
    if (!console_check_inputs(target, &action, 1, error)) return false;
    Devices devices = console_options(target).devices;
    input_merge(input, own_accessories(&devices, action, player));
    return true;
}

Input *actions_from_bytes(Call *call, const Environment *environment, Span body, Error *error) {
    const EnvSettings *settings = env_settings(environment->env);
    size_t count = settings->count * settings->players;
    if (body.size != count * sizeof(int64_t)) {
        error_format(error, ERROR_INVALID, "invalid_value",
                     "actions must be %zu integers of 8 bytes, one for each player of each console, not %zu bytes.",
                     count, body.size);
        return NULL;
    }
    Input *inputs = scope_alloc(&call->scope, settings->count * sizeof *inputs, error);
    int64_t most = largest_action(environment);
    for (size_t i = 0; inputs && i < count; i++) {
        int64_t action = (int64_t)read_le(body.data + i * sizeof action, sizeof action);
        size_t console = i / settings->players, player = i % settings->players;
        if (action < 0 || action > most) {
            char inner[24] = "";
            if (settings->players > 1) snprintf(inner, sizeof inner, "[%zu]", player);
            error_format(error, ERROR_INVALID, "invalid_value",
                         "actions[%zu]%s must be an integer from 0 to %" PRId64 ", not %" PRId64 ".", console, inner,
                         most, action);
            return NULL;
        }
        if (!add_action(environment, console, player, input_of(environment, action), &inputs[console], error))
            return NULL;
    }
    return inputs;
}

/* A 0 or 1, or a boolean, for each of the environment's buttons. */
static bool read_presses(const ParamValue *list, size_t count, int64_t *action, Error *error) {
    if (!list_has_one_for(list, count, "button", error)) return false;
    size_t index = 0;
    for (const cJSON *node = list->json->child; node; node = node->next, index++) {
        int64_t pressed = cJSON_IsTrue(node);
        if (!cJSON_IsBool(node) && !list_read_integer(list, node, index, 1, &pressed, error)) return false;
        *action |= pressed << index;
    }
    return true;
}

/* One player's action, which is item `index` of the list. */
static bool read_action(const Environment *environment, const ParamValue *list, const cJSON *node, size_t index,
                        Input *input, Error *error) {
    int64_t action = 0;
    if (environment->actions.count || cJSON_IsNumber(node)) {
        if (!list_read_integer(list, node, index, largest_action(environment), &action, error)) return false;
    } else {
        char name[PARAM_NAME_SIZE];
        ParamValue item = param_item(list, node, index, name);
        if (!environment->buttons.count)
            return param_read(&(Param){PARAM_INPUT("", input)}, &item, error) &&
                   (env_settings(environment->env)->players == 1 || actions_check_pad(*input, name, error));
        if (!read_presses(&item, environment->buttons.count, &action, error)) return false;
    }
    *input = input_of(environment, action);
    return true;
}

static bool read_players(const Environment *environment, const ParamValue *list, size_t console, Input *input,
                         Error *error) {
    if (!list_has_one_for(list, env_settings(environment->env)->players, "player", error)) return false;
    unsigned player = 0;
    for (const cJSON *node = list->json->child; node; node = node->next, player++) {
        Input own = 0;
        if (!read_action(environment, list, node, player, &own, error) ||
            !add_action(environment, console, player, own, input, error))
            return false;
    }
    return true;
}

static bool read_console(const Environment *environment, const ParamValue *list, const cJSON *node, size_t index,
                         Input *input, Error *error) {
    Input own = 0;
    if (env_settings(environment->env)->players == 1)
        return read_action(environment, list, node, index, &own, error) &&
               add_action(environment, index, 0, own, input, error);
    char name[PARAM_NAME_SIZE];
    ParamValue item = param_item(list, node, index, name);
    return read_players(environment, &item, index, input, error);
}

Input *actions_from_json(Call *call, const Environment *environment, const cJSON *json, Error *error) {
    const ParamValue list = {json, "actions", false, &call->scope};
    size_t count = env_settings(environment->env)->count, index = 0;
    if (!list_has_one_for(&list, count, "console", error)) return NULL;
    Input *inputs = scope_alloc(&call->scope, count * sizeof *inputs, error);
    for (const cJSON *node = json->child; inputs && node; node = node->next, index++)
        if (!read_console(environment, &list, node, index, &inputs[index], error)) return NULL;
    return inputs;
}
