/* The table of devices, and the rules for combining them. */
#include "core/machine/ports/devices.h"

#include "core/machine/ports/device.h"

const char *const SOCKET_NAMES[SOCKETS] = {"port1", "port2", "expansion"};

typedef struct {
    const char *name;
    const Device *device;
} Model;

/* Nothing drives the data lines of an empty socket, so they read as 0. */
static const Device NO_DEVICE = {0};

static const struct {
    Model in_port, in_expansion;
    Accessory accessory;
    const Device *on_vs_system; /* in a controller port, if it differs */
} DEVICES[DEVICE_KINDS] = {
    [DEVICE_STANDARD] = {{"pad", &device_pad}, .in_expansion = {"none", &NO_DEVICE}},
    [DEVICE_UNPLUGGED] = {.in_port = {"none", &NO_DEVICE}},
    [DEVICE_EXPANSION_PADS] = {.in_expansion = {"pad", &device_expansion_pads}},
    [DEVICE_ZAPPER] = {{"zapper", &device_zapper}, {"zapper", &device_zapper}, ACCESSORY_ZAPPER, &device_vs_zapper},
    [DEVICE_PADDLE] = {{"paddle", &device_paddle}, {"paddle", &device_famicom_paddle}, .accessory = ACCESSORY_PADDLE},
    [DEVICE_POWER_PAD] = {{"power_pad", &device_power_pad},
                          {"power_pad", &device_family_trainer},
                          .accessory = ACCESSORY_POWER_PAD},
};

static const Model *model(DeviceKind kind, Socket socket) {
    return socket == SOCKET_EXPANSION ? &DEVICES[kind].in_expansion : &DEVICES[kind].in_port;
}

const char *device_name(DeviceKind kind, Socket socket) {
    return kind < DEVICE_KINDS ? model(kind, socket)->name : NULL;
}

const Device *device_find(DeviceKind kind, Socket socket, bool vs_system) {
    bool differs = vs_system && socket != SOCKET_EXPANSION && DEVICES[kind].on_vs_system;
    return differs ? DEVICES[kind].on_vs_system : model(kind, socket)->device;
}

const char *accessory_name(Accessory kind, unsigned nth) {
    static const char *const NAMES[ACCESSORY_KINDS][MAX_ACCESSORIES] = {
        [ACCESSORY_ZAPPER] = {"zapper", "zapper2"},
        [ACCESSORY_PADDLE] = {"paddle", "paddle2"},
        [ACCESSORY_POWER_PAD] = {"power_pad", "power_pad2"},
    };
    return NAMES[kind][nth];
}

Accessory device_accessory(DeviceKind kind) {
    return DEVICES[kind].accessory;
}

unsigned devices_nth(const Devices *devices, Socket socket) {
    if (socket == SOCKET_EXPANSION) return 0;
    const uint8_t *in = devices->in;
    return (in[SOCKET_EXPANSION] == in[socket]) + (socket == SOCKET_PORT2 && in[SOCKET_PORT1] == in[socket]);
}

Input devices_missing_pads(const Devices *devices, bool four_score) {
    Input missing = devices_have_four_pads(devices, four_score) ? 0 : PADS_3_AND_4;
    for (unsigned port = 0; port < 2 && !four_score; port++)
        if (devices->in[port] != DEVICE_STANDARD) missing |= (Input)UINT8_MAX << 8 * port;
    return missing;
}

Devices devices_of_header(const RomHeader *header, bool *four_score) {
    enum { FOUR_SCORE = 0x02 };
    *four_score = header->expansion_device == FOUR_SCORE;
    switch (header->expansion_device) {
    case 0x00: /* unspecified */
    case 0x01:
    case FOUR_SCORE:
    case 0x04: /* the Vs. System's two ways to wire its controllers */
    case 0x05:
    case 0x1C: /* one player holds both controllers */
    case 0x1F: /* R.O.B., which only presses buttons */
    case 0x2E:
    case 0x2A: /* a multicart */ return (Devices){0};
    case 0x03: return (Devices){.in[SOCKET_EXPANSION] = DEVICE_EXPANSION_PADS};
    case 0x07: return (Devices){.in[SOCKET_PORT1] = DEVICE_ZAPPER};
    case 0x08: return (Devices){.in[SOCKET_PORT2] = DEVICE_ZAPPER};
    case 0x09: return (Devices){{DEVICE_ZAPPER, DEVICE_ZAPPER}};
    case 0x0B:
    case 0x0C: return (Devices){.in[SOCKET_PORT2] = DEVICE_POWER_PAD};
    case 0x0D:
    case 0x0E: return (Devices){.in[SOCKET_EXPANSION] = DEVICE_POWER_PAD};
    case 0x0F: return (Devices){.in[SOCKET_PORT2] = DEVICE_PADDLE};
    case 0x10: return (Devices){.in[SOCKET_EXPANSION] = DEVICE_PADDLE};
    /* Arkanoid II's paddle passes a second one through to the lines that a paddle in port 2 has. */
    case 0x11: return (Devices){{DEVICE_STANDARD, DEVICE_PADDLE, DEVICE_PADDLE}};
    default: return (Devices){.in[SOCKET_EXPANSION] = DEVICE_KINDS};
    }
}

bool devices_check(const Devices *devices, bool four_score, Error *error) {
    const uint8_t *in = devices->in;
    unsigned accessories = 0;
    for (Socket socket = 0; socket < SOCKETS; socket++) {
        if (!device_name(in[socket], socket))
            return FAIL(error, ERROR_INVALID, "invalid_value",
                        "famid does not have the input device that the ROM's header names as its expansion_device. "
                        "Name the devices yourself, or leave devices out for two pads.");
        if (!device_accessory(in[socket])) continue;
        accessories++;
        if (four_score && socket != SOCKET_EXPANSION)
            return FAIL(error, ERROR_INVALID, "invalid_value",
                        "The Four Score takes both controller ports, so four_score cannot go together with a %s in %s.",
                        device_name(in[socket], socket), SOCKET_NAMES[socket]);
    }
    return accessories + (in[SOCKET_EXPANSION] == DEVICE_EXPANSION_PADS) <= MAX_ACCESSORIES ||
           FAIL(error, ERROR_INVALID, "invalid_value",
                "devices can have a zapper, a paddle or a power_pad in both controller ports only if expansion is "
                "none.");
}

static bool check_accessories(const Devices *devices, Input input, Error *error) {
    unsigned plugged_in[ACCESSORY_KINDS] = {0};
    for (Socket socket = 0; socket < SOCKETS; socket++) plugged_in[device_accessory(devices->in[socket])]++;
    for (Accessory kind = ACCESSORY_ZAPPER; kind < ACCESSORY_KINDS; kind++)
        for (unsigned nth = plugged_in[kind]; nth < MAX_ACCESSORIES; nth++)
            if (input_get(input, kind, nth))
                return FAIL(
                    error, ERROR_INVALID, "invalid_value",
                    "An input has %s, but the console has no %s%s. Plug one in with devices when you create it.",
                    accessory_name(kind, nth), nth ? "second " : "", accessory_name(kind, 0));
    return true;
}

bool devices_check_inputs(const Devices *devices, const Input *inputs, size_t count, Error *error) {
    for (size_t i = 0; i < count; i++)
        if (inputs[i] & INPUT_ACCESSORIES && !check_accessories(devices, inputs[i], error)) return false;
    return true;
}
