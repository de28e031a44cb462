#include "core/env/settings.h"

#include "core/machine/console/memory.h"

/* A frame's samples, rounded up: NTSC has 60.1 frames a second, and the others 50. */
static unsigned samples_a_frame(const Console *console) {
    return SAMPLE_RATE / (console_options(console).region == REGION_NTSC ? 60 : 50);
}

unsigned observation_length(const EnvSettings *settings, ObservationKind kind) {
    if (kind == OBSERVE_RAM) return RAM_SIZE;
    size_t most = 0;
    for (size_t i = 0; i < settings->start_count; i++) {
        const Console *console = settings->starts[i].console;
        size_t length = kind == OBSERVE_AUDIO ? (size_t)settings->frame_skip * samples_a_frame(console)
                                              : RAM_SIZE + memory_size(console, SPACE_PRG_RAM);
        if (length > most) most = length;
    }
    return most;
}

unsigned observation_shape(const ObservationSettings *seen, size_t shape[MAX_AXES]) {
    unsigned axes = 0;
    if (seen->stacked) shape[axes++] = seen->stack;
    if (observes_picture(seen)) shape[axes++] = seen->height;
    shape[axes++] = seen->width;
    if (seen->kind == OBSERVE_RGB) shape[axes++] = 3;
    return axes;
}

size_t observation_size(const ObservationSettings *seen) {
    size_t item_size = seen->kind == OBSERVE_RGB ? 3 : seen->kind == OBSERVE_AUDIO ? sizeof(int16_t) : 1;
    return (size_t)seen->stack * seen->height * seen->width * item_size;
}

size_t observations_size(const EnvSettings *settings) {
    size_t size = 0;
    for (size_t i = 0; i < settings->observation_count; i++) size += observation_size(&settings->observations[i]);
    return size;
}

bool settings_need_audio(const EnvSettings *settings) {
    for (size_t i = 0; i < settings->observation_count; i++)
        if (settings->observations[i].kind == OBSERVE_AUDIO) return true;
    return false;
}

bool settings_need_drawing(const EnvSettings *settings) {
    for (size_t i = 0; i < settings->observation_count; i++)
        if (observes_picture(&settings->observations[i])) return true;
    return settings->draw;
}
