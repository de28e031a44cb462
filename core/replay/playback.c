#include "core/replay/playback.h"

#include "core/formats/state/state.h"
#include "core/machine/console/memory.h"

#include <stdlib.h>
#include <string.h>

struct Playback {
    const Movie *movie;
    Console *console;
    uint16_t *strobe_rows;
    InputCursor cursor;
    Input late; /* Reset and Power from the row before, under a profile that delays them */
};

static bool feed_strobes(Playback *playback, Error *error) {
    const InputLog *rows = &playback->movie->rows;
    playback->strobe_rows = calloc(rows->frames + 1, sizeof *playback->strobe_rows);
    if (!playback->strobe_rows) return error_no_memory(error);
    InputCursor cursor = input_cursor(rows);
    for (uint32_t i = 0; i < rows->frames; i++) playback->strobe_rows[i] = input_next(&cursor);
    console_feed_strobes(playback->console, playback->strobe_rows, rows->frames);
    return true;
}

static void fill_ram(Playback *playback) {
    const Movie *movie = playback->movie;
    if (movie->start.profile.ram_init == RAM_PATTERN)
        memory_write(playback->console, SPACE_RAM, 0, (Span){movie->ram, RAM_SIZE}, NULL);
}

/* A state brings its own options, so any others that were asked for cannot be honoured. */
static bool load_start(Playback *playback, const ConsoleOptions *wanted, Error *error) {
    const Bytes *state = &playback->movie->state;
    if (!state->size) return true;
    if (!state_load(playback->console, bytes_span(state), error)) return false;
    console_restart_counts(playback->console);
    ConsoleOptions has = console_options(playback->console);
    return (has.region == wanted->region && strcmp(profile_name(&has.profile), profile_name(&wanted->profile)) == 0) ||
           FAIL(error, ERROR_CONFLICT, "snapshot_differs",
                "The movie starts from a savestate that was made with another region or profile.");
}

Playback *playback_new(const Movie *movie, const Cartridge *cartridge, bool audio, Error *error) {
    Playback *playback = calloc(1, sizeof *playback);
    if (!playback) {
        error_no_memory(error);
        return NULL;
    }
    ConsoleOptions options = movie->start;
    if (options.region == REGION_MULTI) options.region = console_defaults(cartridge).region;
    options.audio = audio;
    *playback = (Playback){movie, console_new(cartridge, &options, error), .cursor = input_cursor(&movie->rows)};
    if (playback->console) fill_ram(playback);
    if (playback->console && load_start(playback, &options, error) &&
        (!movie->by_strobe || feed_strobes(playback, error)))
        return playback;
    playback_free(playback);
    return NULL;
}

void playback_free(Playback *playback) {
    if (!playback) return;
    console_free(playback->console);
    free(playback->strobe_rows);
    free(playback);
}

static Input next_input(Playback *playback) {
    if (playback->movie->by_strobe) return 0;
    Input row = input_next(&playback->cursor);
    if (!profile_has(&playback->movie->start.profile, QUIRK_LATE_RESET)) return row;
    Input input = (row & ~CONSOLE_BUTTONS) | playback->late;
    playback->late = row & CONSOLE_BUTTONS;
    return input;
}

void playback_step(Playback *playback, bool draw) {
    Input input = next_input(playback);
    if (input & INPUT_POWER) {
        console_power(playback->console);
        fill_ram(playback);
        input &= ~CONSOLE_BUTTONS;
    }
    console_run_frame(playback->console, input, draw);
}

bool playback_load(Playback *playback, Span state, Error *error) {
    if (!state_load(playback->console, state, error)) return false;
    if (playback->strobe_rows)
        console_feed_strobes(playback->console, playback->strobe_rows, playback->movie->rows.frames);
    playback->cursor = input_cursor(&playback->movie->rows);
    playback->late = 0;
    for (uint64_t left = console_status(playback->console).frame; left; left--) next_input(playback);
    return true;
}

const Console *playback_console(const Playback *playback) {
    return playback->console;
}
