/* Times the core for core.py, in the thread's own processor time.
 *
 * usage: stopwatch ROM INPUTS FRAMES WHAT...
 * INPUTS is a file with one number a frame, or "-" for aimless play. For each WHAT it prints the microseconds that one
 * frame or operation takes. WHAT is a name from JOBS, "live", "zapper", or the path of a libretro core. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "api/picture/png.h"
#include "core/formats/picture/raw.h"
#include "core/formats/state/state.h"
#include "core/machine/cart/image.h"
#include "core/machine/picture/colour.h"
#include "tests/bench/peer/libretro.h"
#include "tests/support/machine.h"
#include "tests/support/play.h"

enum { MOST_FRAMES = 3600, CROWD = 64, REPEATS = 500 };

static Input inputs[MOST_FRAMES];
static unsigned frames;
static Devices devices;
static Machine machine;

static double microseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec * 1e6 + (double)now.tv_nsec / 1e3;
}

/* The consoles take turns, a frame at a time. Each is at another place in the game, so that none runs in the branch
 * predictor's memory of the one before. */
static double play(unsigned count, bool draw, bool audio) {
    Console *consoles[CROWD];
    for (unsigned i = 0; i < count; i++)
        consoles[i] = console_new(machine.cartridge, &(ConsoleOptions){.audio = audio, .devices = devices}, NULL);
    for (unsigned i = 0; i < count; i++)
        for (unsigned frame = 0; frame < i * frames / count; frame++)
            console_run_frame(consoles[i], inputs[frame], false);
    double start = microseconds();
    for (unsigned turn = 0; turn < frames; turn++) {
        for (unsigned i = 0; i < count; i++) {
            unsigned frame = (turn + i * frames / count) % frames;
            console_run_frame(consoles[i], inputs[frame] | (frame ? 0 : INPUT_POWER), draw);
        }
    }
    double each = (microseconds() - start) / frames / count;
    for (unsigned i = 0; i < count; i++) console_free(consoles[i]);
    return each;
}

static Console *other;
static Bytes state;

static void fork_once(void) {
    console_free(console_fork(machine.console, NULL));
}

static void restore(void) {
    console_copy(other, machine.console);
}

static void save(void) {
    state.size = 0;
    state_save(machine.console, true, &state, NULL);
}

static void load(void) {
    state_load(other, bytes_span(&state), NULL);
}

static void hash(void) {
    uint8_t digest[20];
    picture_sha1(console_picture(machine.console), digest);
}

static void encode(void) {
    static ColourTable colours;
    if (!colours.gray[0x30]) colour_table_init(&colours, cartridge_header(machine.cartridge), REGION_NTSC);
    Bytes png = {0};
    png_from_picture(console_picture(machine.console), &colours, 1, &png, NULL);
    bytes_free(&png);
}

/* On the game as it stands half way through. */
static double repeat(void (*operation)(void)) {
    if (!other) {
        for (unsigned frame = 0; frame < frames / 2; frame++) console_run_frame(machine.console, inputs[frame], true);
        other = console_fork(machine.console, NULL);
        save();
    }
    double start = microseconds();
    for (unsigned i = 0; i < REPEATS; i++) operation();
    return (microseconds() - start) / REPEATS;
}

static const struct {
    const char *name;
    void (*operation)(void);
    unsigned consoles;
    bool draw, audio;
} JOBS[] = {
    {"drawn", .consoles = 1, .draw = true},
    {"undrawn", .consoles = 1},
    {"sound", .consoles = 1, .draw = true, .audio = true},
    {"crowd_drawn", .consoles = CROWD, .draw = true},
    {"crowd_undrawn", .consoles = CROWD},
    {"fork", .operation = fork_once},
    {"restore", .operation = restore},
    {"save", .operation = save},
    {"load", .operation = load},
    {"hash", .operation = hash},
    {"png", .operation = encode},
};

/* With no ROM decoded ahead, a whole game runs as code in RAM does. */
static double play_live(void) {
    size_t decoded = machine.cartridge->op_count;
    machine.cartridge->op_count = 0;
    double each = play(1, true, false);
    machine.cartridge->op_count = decoded;
    return each;
}

/* A Zapper on port 2 sweeps down the screen, and its trigger is pulled wherever the script presses controller 2's A. */
static double play_with_zapper(void) {
    for (unsigned frame = 0; frame < frames; frame++) {
        ZapperInput zapper = {
            .x = 128, .y = 60 + frame % 120, .on_screen = true, .trigger = inputs[frame] >> 8 & BUTTON_A};
        input_put(&inputs[frame], ACCESSORY_ZAPPER, 0, zapper_pack(zapper));
    }
    devices.in[SOCKET_PORT2] = DEVICE_ZAPPER;
    return play(1, true, false);
}

static double measure(const char *what, const char *path, Span rom) {
    if (strcmp(what, "live") == 0) return play_live();
    if (strcmp(what, "zapper") == 0) return play_with_zapper();
    for (size_t i = 0; i < COUNT_OF(JOBS); i++)
        if (strcmp(what, JOBS[i].name) == 0)
            return JOBS[i].operation ? repeat(JOBS[i].operation) : play(JOBS[i].consoles, JOBS[i].draw, JOBS[i].audio);
    if (!peer_open(what, path, rom)) return 0;
    double start = microseconds();
    for (unsigned frame = 0; frame < frames; frame++) peer_run_frame(inputs[frame]);
    double each = (microseconds() - start) / frames;
    peer_close();
    return each;
}

int main(int argc, char **argv) {
    frames = argc > 4 ? strtoul(argv[3], NULL, 10) : 0;
    if (!frames || frames > MOST_FRAMES) return 2;
    Bytes rom = read_file("%s", argv[1]), script = strcmp(argv[2], "-") != 0 ? read_file("%s", argv[2]) : (Bytes){0};
    char *next = (char *)script.data;
    for (unsigned frame = 0; frame < frames; frame++)
        inputs[frame] = next ? strtoull(next, &next, 10) : aimless_input(frame);
    machine = machine_open(bytes_span(&rom), (ConsoleOptions){0});
    for (int i = 4; i < argc; i++) printf("%.3f\n", measure(argv[i], argv[1], bytes_span(&rom)));
    return 0;
}
