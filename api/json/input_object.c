#include "api/json/input_object.h"

static bool param_zapper(const Param *param, const ParamValue *value, Error *error) {
    int64_t x = 0, y = 0;
    bool has_x = false, has_y = false, trigger = false;
    const Param params[] = {
        {PARAM_INT("x", &x, 0, PICTURE_WIDTH - 1), .given = &has_x},
        {PARAM_INT("y", &y, 0, PICTURE_HEIGHT - 1), .given = &has_y},
        {PARAM_BOOL("trigger", &trigger)},
        {0},
    };
    if (!params_read(params, value, error)) return false;
    if (has_x != has_y)
        return FAIL(error, ERROR_INVALID, "missing_field",
                    "%s needs both x and y, or neither to point away from the screen.", value->name);
    *(AccessoryInput *)param->out = zapper_pack((ZapperInput){has_x, x, y, trigger});
    return true;
}

static bool param_paddle(const Param *param, const ParamValue *value, Error *error) {
    int64_t position = PADDLE_CENTRE;
    bool button = false;
    const Param params[] = {{PARAM_INT("position", &position, 0, UINT8_MAX)}, {PARAM_BOOL("button", &button)}, {0}};
    if (!params_read(params, value, error)) return false;
    *(AccessoryInput *)param->out = paddle_pack((PaddleInput){position, button});
    return true;
}

static bool param_power_pad(const Param *param, const ParamValue *value, Error *error) {
    if (!cJSON_IsArray(value->json))
        return param_expected(value, error, "a list of the sensors that are pressed, from 1 to %d", POWER_PAD_SENSORS);
    size_t index = 0;
    for (const cJSON *node = value->json->child; node; node = node->next, index++) {
        char name[PARAM_NAME_SIZE];
        ParamValue item = param_item(value, node, index, name);
        int64_t sensor = 1;
        if (!param_read(&(Param){PARAM_INT("", &sensor, 1, POWER_PAD_SENSORS)}, &item, error)) return false;
        *(AccessoryInput *)param->out |= 1U << (sensor - 1);
    }
    return true;
}

static ParamReader *const READERS[ACCESSORY_KINDS] = {
    [ACCESSORY_ZAPPER] = param_zapper,
    [ACCESSORY_PADDLE] = param_paddle,
    [ACCESSORY_POWER_PAD] = param_power_pad,
};

bool input_object_read(ParamReader *buttons, const ParamValue *value, Input *input, Error *error) {
    AccessoryInput values[ACCESSORY_KINDS][MAX_ACCESSORIES] = {0};
    bool microphone = false;
#define ACCESSORY(kind, nth) accessory_name(kind, nth), READERS[kind], .out = &values[kind][nth]
    const Param params[] = {
        {PARAM("buttons", buttons, Input, input)},
        {ACCESSORY(ACCESSORY_ZAPPER, 0)},
        {ACCESSORY(ACCESSORY_ZAPPER, 1)},
        {ACCESSORY(ACCESSORY_PADDLE, 0)},
        {ACCESSORY(ACCESSORY_PADDLE, 1)},
        {ACCESSORY(ACCESSORY_POWER_PAD, 0)},
        {ACCESSORY(ACCESSORY_POWER_PAD, 1)},
        {PARAM_BOOL("microphone", &microphone)},
        {0},
    };
    *input = 0;
    if (!params_read(params, value, error)) return false;
    if (microphone) *input |= INPUT_MICROPHONE;
    for (Accessory kind = ACCESSORY_ZAPPER; kind < ACCESSORY_KINDS; kind++)
        for (unsigned nth = 0; nth < MAX_ACCESSORIES; nth++)
            if (!input_put(input, kind, nth, values[kind][nth]))
                return FAIL(error, ERROR_INVALID, "invalid_value",
                            "%s uses more devices than a console has room for: two Zappers, paddles or Power Pads at "
                            "most, or one together with pads 3 and 4.",
                            value->name);
    return true;
}
