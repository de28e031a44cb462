#include "tests/bench/peer/libretro.h"

#include <dlfcn.h>
#include <libretro-common/libretro.h>
#include <string.h>

static void *library_handle;
static void (*run)(void);
static Input pressed;

#define CALL(name, ...) ((__typeof__(name) *)dlsym(library_handle, #name))(__VA_ARGS__)

static bool environment(unsigned command, void *data) {
    enum { VIDEO = 1, NEVER_AUDIO = 8 };
    struct retro_variable *variable = data;
    switch (command) {
    case RETRO_ENVIRONMENT_GET_AUDIO_VIDEO_ENABLE: *(int *)data = VIDEO | NEVER_AUDIO; return true;
    case RETRO_ENVIRONMENT_GET_SYSTEM_DIRECTORY:
    case RETRO_ENVIRONMENT_GET_SAVE_DIRECTORY: *(const char **)data = "."; return true;
    case RETRO_ENVIRONMENT_SET_PIXEL_FORMAT: return true;
    case RETRO_ENVIRONMENT_GET_VARIABLE:
        variable->value = strcmp(variable->key, "nestopia_favored_system") == 0 ? "ntsc" : NULL;
        return variable->value;
    default: return false;
    }
}

static void take_picture(const void *pixels, unsigned width, unsigned height, size_t pitch) {
    (void)pixels, (void)width, (void)height, (void)pitch;
}

static void take_sample(int16_t left, int16_t right) {
    (void)left, (void)right;
}

static size_t take_samples(const int16_t *samples, size_t count) {
    (void)samples;
    return count;
}

static void poll_pads(void) {}

static int16_t read_pad(unsigned port, unsigned device, unsigned index, unsigned id) {
    (void)index;
    if (device != RETRO_DEVICE_JOYPAD || port > 1) return 0;
    unsigned pad = pressed >> 8 * port & 0xFF;
    /* libretro numbers Select to Right as the pad does. */
    unsigned buttons = (pad & 0xFC) | (pad & BUTTON_A) << RETRO_DEVICE_ID_JOYPAD_A | (pad & BUTTON_B) >> 1;
    return (int16_t)(id == RETRO_DEVICE_ID_JOYPAD_MASK ? buttons : buttons >> id & 1);
}

bool peer_open(const char *library, const char *rom_path, Span rom) {
    library_handle = dlopen(library, RTLD_NOW);
    if (!library_handle) return false;
    CALL(retro_set_environment, environment);
    CALL(retro_set_video_refresh, take_picture);
    CALL(retro_set_audio_sample, take_sample);
    CALL(retro_set_audio_sample_batch, take_samples);
    CALL(retro_set_input_poll, poll_pads);
    CALL(retro_set_input_state, read_pad);
    CALL(retro_init, );
    if (!CALL(retro_load_game, &(struct retro_game_info){rom_path, rom.data, rom.size, NULL})) return false;
    for (unsigned port = 0; port < 2; port++) CALL(retro_set_controller_port_device, port, RETRO_DEVICE_JOYPAD);
    run = (void (*)(void))dlsym(library_handle, "retro_run");
    return true;
}

void peer_run_frame(Input input) {
    pressed = input;
    run();
}

void peer_close(void) {
    CALL(retro_unload_game, );
    CALL(retro_deinit, );
    dlclose(library_handle);
}
