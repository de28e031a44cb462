#include "tests/support/devices.h"

#include "tests/support/random_program.h"
#include "tests/support/support.h"

bool nth_devices(unsigned n, ConsoleOptions *options) {
    enum { KINDS = DEVICE_KINDS, COMBINATIONS = KINDS * KINDS * KINDS };
    for (unsigned i = 0; i < 2 * COMBINATIONS; i++) {
        options->devices = (Devices){{i % KINDS, i / KINDS % KINDS, i / KINDS / KINDS % KINDS}};
        options->four_score = i >= COMBINATIONS;
        if (options->four_score && i % (KINDS * KINDS)) continue;
        if (devices_check(&options->devices, options->four_score, NULL) && n-- == 0) return true;
    }
    return false;
}

static AccessoryInput random_accessory(Accessory kind, uint64_t *dice) {
    uint32_t bits = random_below(dice, 1 << 20);
    if (!random_below(dice, 6)) return 0;
    if (kind == ACCESSORY_POWER_PAD) return bits % (1 << POWER_PAD_SENSORS);
    if (kind == ACCESSORY_PADDLE) return paddle_pack((PaddleInput){bits & 0xFF, bits >> 8 & 1});
    return zapper_pack((ZapperInput){true, bits & 0xFF, bits >> 8 & 0xFF, bits >> 16 & 1});
}

Input random_input(const ConsoleOptions *options, uint64_t *dice) {
    const Devices *devices = &options->devices;
    Input input = 0;
    for (unsigned pad = 0; pad < 4; pad++) {
        bool plugged_in =
            pad < 2 ? devices->in[pad] == DEVICE_STANDARD : devices_have_four_pads(devices, options->four_score);
        if (plugged_in) input |= (Input)random_below(dice, 256) << 8 * pad;
    }
    for (Socket socket = 0; socket < SOCKETS; socket++) {
        Accessory kind = device_accessory(devices->in[socket]);
        if (kind) assert_true(input_put(&input, kind, devices_nth(devices, socket), random_accessory(kind, dice)));
    }
    return input;
}
