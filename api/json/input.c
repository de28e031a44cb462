/* The readers of PARAM_INPUT and PARAM_INPUTS. */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "api/json/input_object.h"

static const char *const PAD_BUTTONS[] = {"A", "B", "Select", "Start", "Up", "Down", "Left", "Right"};
static const char *const CONSOLE_BUTTONS[] = {"Reset", "Power", "Coin1", "Coin2", "Service"};

/* Zero for a name that is unknown. */
static Input button(const char *name) {
    bool has_pad = (name[0] == 'P' || name[0] == 'p') && name[1] >= '1' && name[1] <= '4' && name[2] == '.';
    unsigned pad = has_pad ? name[1] - '1' : 0;
    for (unsigned i = 0; i < COUNT_OF(PAD_BUTTONS); i++)
        if (!strcasecmp(name + 3 * has_pad, PAD_BUTTONS[i])) return (Input)1 << (8 * pad + i);
    for (unsigned i = 0; i < COUNT_OF(CONSOLE_BUTTONS); i++)
        if (!strcasecmp(name, CONSOLE_BUTTONS[i])) return INPUT_RESET << i;
    return 0;
}

static bool param_buttons(const Param *param, const ParamValue *value, Error *error) {
    Input *input = param->out;
    if (!cJSON_IsArray(value->json)) {
        int64_t bits = 0;
        if (!param_read(&(Param){PARAM_INT("", &bits, 0, INPUT_MAX)}, value, NULL))
            return param_expected(value, error, "a list of buttons such as [\"A\"] or an integer from 0 to %" PRIu64,
                                  INPUT_MAX);
        *input = bits;
        return true;
    }
    *input = 0;
    size_t index = 0;
    for (const cJSON *node = value->json->child; node; node = node->next, index++) {
        Input bit = cJSON_IsString(node) ? button(node->valuestring) : 0;
        *input |= bit;
        if (bit || (cJSON_IsString(node) && !strcasecmp(node->valuestring, "NOOP"))) continue;
        char name[PARAM_NAME_SIZE];
        ParamValue item = param_item(value, node, index, name);
        return param_expected(&item, error,
                              "A, B, Select, Start, Up, Down, Left or Right (with P2. to P4. before it for another "
                              "pad), Reset, Power, Coin1, Coin2 or Service");
    }
    return true;
}

bool param_input(const Param *param, const ParamValue *value, Error *error) {
    if (cJSON_IsObject(value->json)) return input_object_read(param_buttons, value, param->out, error);
    return param_buttons(param, value, error);
}

bool param_inputs(const Param *param, const ParamValue *value, Error *error) {
    if (!cJSON_IsArray(value->json)) return param_expected(value, error, "a list of inputs");
    size_t count = cJSON_GetArraySize(value->json), index = 0;
    Input *inputs = scope_alloc(value->scope, count * sizeof *inputs, error);
    if (!inputs) return false;
    for (const cJSON *node = value->json->child; node; node = node->next, index++) {
        /* Naming an item costs more than reading it, so only the one that fails is read again with its name. */
        Param row = {PARAM_INPUT("", &inputs[index])};
        if (param_input(&row, &(ParamValue){node, "", false, value->scope}, NULL)) continue;
        char name[PARAM_NAME_SIZE];
        ParamValue item = param_item(value, node, index, name);
        return param_input(&row, &item, error);
    }
    *(InputList *)param->out = (InputList){inputs, count};
    return true;
}

void input_write(Json *json, const char *key, Input input) {
    enum { PADS = 4 };
    bool is_object = input > INPUT_MAX;
    if (is_object) json_object(json, key);
    json_array(json, is_object ? "buttons" : key);
    for (unsigned pad = 0; pad < PADS; pad++) {
        for (unsigned i = 0; i < COUNT_OF(PAD_BUTTONS); i++) {
            char name[16];
            snprintf(name, sizeof name, "P%u.%s", pad + 1, PAD_BUTTONS[i]);
            if (input_pad(input, pad) >> i & 1) json_text(json, NULL, pad ? name : PAD_BUTTONS[i]);
        }
    }
    for (unsigned i = 0; i < COUNT_OF(CONSOLE_BUTTONS); i++)
        if (input & INPUT_RESET << i) json_text(json, NULL, CONSOLE_BUTTONS[i]);
    json_end(json);
    if (!is_object) return;
    input_object_write(json, input);
    json_end(json);
}
