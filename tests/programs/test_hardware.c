/* Runs the ca65 programs of this folder, each of which tests one unit of the hardware: see kit/kit.inc. */
#include "core/formats/rom/load.h"
#include "core/machine/console/memory.h"
#include "tests/support/report.h"
#include "tests/support/support.h"

#include <string.h>

enum { PIXEL_LIST = 0xFFF6 }; /* its address and its size: see expect_pixel in kit/screen.inc */

/* As kit/pads.inc expects. */
static Input held(const Console *console) {
    const AccessoryInput values[ACCESSORY_KINDS] = {
        [ACCESSORY_ZAPPER] = zapper_pack((ZapperInput){true, 200, 100, true}),
        [ACCESSORY_PADDLE] = paddle_pack((PaddleInput){0xC5, true}),
        [ACCESSORY_POWER_PAD] = 0x869,
    };
    Devices devices = console_options(console).devices;
    Input input = 0x4B963CA5 | (devices.in[SOCKET_EXPANSION] == DEVICE_EXPANSION_PADS ? INPUT_MICROPHONE : 0);
    for (Socket socket = 0; socket < SOCKETS; socket++) {
        Accessory kind = device_accessory(devices.in[socket]);
        assert_true(input_put(&input, kind, 0, values[kind]));
    }
    return input;
}

typedef struct {
    const char *name;
    bool reference, draw;
} Mode;

static const Mode MODES[] = {
#ifndef __SANITIZE_ADDRESS__ /* under which it takes half a minute; the differential tests run it there */
    {"reference", true, true},
#endif
    {"fast", false, true},
    {"fast, undrawn", false, false},
};

static unsigned peek_word(const Console *console, uint16_t address) {
    return memory_peek(console, address) | memory_peek(console, address + 1) << 8;
}

static bool program_passes(Console *console, const Mode *mode) {
    Report report = run_to_report(console, held(console), mode->draw);
    if (report.outcome == REPORT_PASSED) return true;
    print_error("%s: %s\n%s", mode->name, report.outcome == REPORT_FAILED ? "failed" : "did not finish", report.text);
    return false;
}

static bool picture_passes(Console *console, const Mode *mode) {
    for (int i = 0; i < 3; i++) console_run_frame(console, held(console), true);
    bool passes = true;
    unsigned first = peek_word(console, PIXEL_LIST), end = first + peek_word(console, PIXEL_LIST + 2);
    for (unsigned at = first; at < end; at += 4) {
        unsigned x = memory_peek(console, at), y = memory_peek(console, at + 1), wanted = peek_word(console, at + 2);
        uint16_t line[PICTURE_WIDTH];
        picture_line(console_picture(console), y, line);
        if (line[x] == wanted) continue;
        print_error("%s: pixel (%u, %u): $%03X, not $%03X\n", mode->name, x, y, line[x], wanted);
        passes = false;
    }
    return passes;
}

static void passes_in_every_mode_on_the_same_cycle(void **state) {
    Bytes file = read_file(BUILD_DIR "/tests/programs/%s.nes", (const char *)*state);
    Cartridge *cartridge = cartridge_load((Span){file.data, file.size}, NULL);
    assert_non_null(cartridge);
    ConsoleOptions options = console_defaults(cartridge);
    options.devices = devices_of_header(cartridge_header(cartridge), &options.four_score);

    bool passes = true;
    uint64_t cycles[COUNT_OF(MODES)];
    for (size_t i = 0; i < COUNT_OF(MODES); i++) {
        options.reference = MODES[i].reference;
        Console *console = console_new(cartridge, &options, NULL);
        assert_non_null(console);
        passes &= program_passes(console, &MODES[i]) && picture_passes(console, &MODES[i]);
        cycles[i] = console_status(console).cycle;
        console_free(console);
    }
    cartridge_free(cartridge);
    bytes_free(&file);
    assert_true(passes);
    for (size_t i = 1; i < COUNT_OF(MODES); i++) assert_int_equal(cycles[i], cycles[0]);
}

/* An argument such as 'ppu_*' chooses among the programs. */
int main(int argc, char **argv) {
    static const char *const NAMES[] = {PROGRAMS};
    struct CMUnitTest tests[COUNT_OF(NAMES)];
    for (size_t i = 0; i < COUNT_OF(NAMES); i++) {
        tests[i] = (struct CMUnitTest){
            .name = NAMES[i], .test_func = passes_in_every_mode_on_the_same_cycle, .initial_state = (void *)NAMES[i]};
    }
    if (argc > 1) cmocka_set_test_filter(argv[1]);
    return cmocka_run_group_tests(tests, NULL, NULL);
}
