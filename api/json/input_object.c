#include "api/json/input_object.h"

#include <strings.h>

#include "core/formats/rom/fds.h"
#include "core/machine/boards/nintendo/fds.h"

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

static bool param_disk(const Param *param, const ParamValue *value, Error *error) {
    const char *name = cJSON_GetStringValue(value->json);
    Input *input = param->out;
    if (name && strcasecmp(name, "eject") == 0) *input = INPUT_EJECT;
    for (unsigned side = 0; name && side < FDS_MAX_SIDES; side++) {
        if (strcasecmp(name, fds_side_name(side).text) == 0) *input = input_insert(side);
    }
    return *input || param_expected(value, error, "\"eject\", or the side to put in: \"1A\", \"1B\", \"2A\" and so on");
}

static void write_zapper(Json *json, const char *key, AccessoryInput value) {
    ZapperInput zapper = zapper_unpack(value);
    json_object(json, key);
    if (zapper.on_screen) {
        json_uint(json, "x", zapper.x);
        json_uint(json, "y", zapper.y);
    }
    json_bool(json, "trigger", zapper.trigger);
    json_end(json);
}

static void write_paddle(Json *json, const char *key, AccessoryInput value) {
    PaddleInput paddle = paddle_unpack(value);
    json_object(json, key);
    json_uint(json, "position", paddle.position);
    json_bool(json, "button", paddle.button);
    json_end(json);
}

static void write_power_pad(Json *json, const char *key, AccessoryInput value) {
    json_array(json, key);
    for (unsigned i = 0; i < POWER_PAD_SENSORS; i++)
        if (value >> i & 1) json_uint(json, NULL, i + 1);
    json_end(json);
}

static const struct {
    ParamReader *read;
    void (*write)(Json *json, const char *key, AccessoryInput value);
} MEMBERS[ACCESSORY_KINDS] = {
    [ACCESSORY_ZAPPER] = {param_zapper, write_zapper},
    [ACCESSORY_PADDLE] = {param_paddle, write_paddle},
    [ACCESSORY_POWER_PAD] = {param_power_pad, write_power_pad},
};

bool input_object_read(ParamReader *buttons, const ParamValue *value, Input *input, Error *error) {
    AccessoryInput values[ACCESSORY_KINDS][MAX_ACCESSORIES] = {0};
    bool microphone = false;
    Input disk = 0;
#define ACCESSORY(kind, nth) accessory_name(kind, nth), MEMBERS[kind].read, .out = &values[kind][nth]
    const Param params[] = {
        {PARAM("buttons", buttons, Input, input)}, {ACCESSORY(ACCESSORY_ZAPPER, 0)},
        {ACCESSORY(ACCESSORY_ZAPPER, 1)},          {ACCESSORY(ACCESSORY_PADDLE, 0)},
        {ACCESSORY(ACCESSORY_PADDLE, 1)},          {ACCESSORY(ACCESSORY_POWER_PAD, 0)},
        {ACCESSORY(ACCESSORY_POWER_PAD, 1)},       {PARAM_BOOL("microphone", &microphone)},
        {PARAM("disk", param_disk, Input, &disk)}, {0},
    };
    *input = 0;
    if (!params_read(params, value, error)) return false;
    *input |= disk;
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

void json_input(Json *json, const char *key, Input input) {
    if (input <= INPUT_MAX) {
        json_uint(json, key, input);
        return;
    }
    json_object(json, key);
    json_uint(json, "buttons", input_buttons(input) & INPUT_MAX);
    for (Accessory kind = ACCESSORY_ZAPPER; kind < ACCESSORY_KINDS; kind++)
        for (unsigned nth = 0; nth < MAX_ACCESSORIES; nth++)
            if (input_get(input, kind, nth))
                MEMBERS[kind].write(json, accessory_name(kind, nth), input_get(input, kind, nth));
    if (input & INPUT_MICROPHONE) json_bool(json, "microphone", true);
    if (input & INPUT_DISK) {
        int side = input_disk_side(input);
        json_text(json, "disk", side == NO_DISK ? "eject" : fds_side_name(side).text);
    }
    json_end(json);
}

static void write_accessory(Json *json, const char *key, Accessory kind, AccessoryInput value) {
    (kind == ACCESSORY_POWER_PAD ? json_array : json_object)(json, key);
    if (kind == ACCESSORY_ZAPPER) {
        ZapperInput zapper = zapper_unpack(value);
        if (zapper.on_screen) json_uint(json, "x", zapper.x);
        if (zapper.on_screen) json_uint(json, "y", zapper.y);
        json_bool(json, "trigger", zapper.trigger);
    } else if (kind == ACCESSORY_PADDLE) {
        json_uint(json, "position", paddle_unpack(value).position);
        json_bool(json, "button", paddle_unpack(value).button);
    }
    for (unsigned sensor = 1; kind == ACCESSORY_POWER_PAD && sensor <= POWER_PAD_SENSORS; sensor++)
        if (value >> (sensor - 1) & 1) json_uint(json, NULL, sensor);
    json_end(json);
}

void input_object_write(Json *json, Input input) {
    for (Accessory kind = ACCESSORY_ZAPPER; kind < ACCESSORY_KINDS; kind++) {
        for (unsigned nth = 0; nth < MAX_ACCESSORIES; nth++) {
            AccessoryInput value = input_get(input, kind, nth);
            if (value) write_accessory(json, accessory_name(kind, nth), kind, value);
        }
    }
    if (input & INPUT_MICROPHONE) json_bool(json, "microphone", true);
    if ((input & INPUT_DISK) == INPUT_EJECT) json_text(json, "disk", "eject");
    if ((input & INPUT_DISK) > INPUT_EJECT) json_text(json, "disk", fds_side_name(input_disk_side(input)).text);
}
