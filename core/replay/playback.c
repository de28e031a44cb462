#include "core/replay/playback.h"

#include "core/formats/battery/battery.h"
#include "core/formats/movie/fceux_drive.h"
#include "core/formats/state/state.h"
#include "core/machine/console/memory.h"
#include "core/replay/feed.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* Reads the rows of a movie that has one for each frame. */
typedef struct {
    InputCursor cursor;
    Input late; /* Reset and Power from the row before, under a profile that delays them */
} FrameRows;

struct Playback {
    const Movie *movie;
    const Cartridge *cartridge;
    Console *console;
    FrameRows rows;
    Feed feed; /* in its place, where rows are not frames */
    uint64_t last_take;
    RomWarnings battery_warnings;

    /* Of the last frame. */
    Input input;
    uint32_t strobes;
    uint64_t first_row;

    Input pressed; /* Reset or Power, which the feed has pressed since */
};

static bool is_fed(const Playback *playback) {
    return playback->movie->timing != ROW_PER_FRAME;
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

/* The recorder may know of a battery that the ROM's header leaves out, so any cartridge RAM takes the save. */
static bool load_battery(Playback *playback, Error *error) {
    Span save = bytes_span(&playback->movie->battery);
    Error cause;
    if (!save.size || battery_load(playback->console, save, &playback->battery_warnings, &cause)) return true;
    if (strcmp(cause.code, "no_battery") != 0) return FAIL(error, cause.kind, cause.code, "%s", cause.detail);
    size_t size = memory_size(playback->console, SPACE_PRG_RAM);
    if (size < save.size) save.size = size;
    if (!size)
        rom_warn(&playback->battery_warnings, "no_battery", "This game has no memory for the movie's saved game.");
    return memory_write(playback->console, SPACE_PRG_RAM, 0, save, error);
}

static void press(Playback *playback, Input buttons) {
    if (buttons & INPUT_POWER) {
        console_power(playback->console);
        fill_ram(playback);
    } else if (buttons & INPUT_RESET) {
        console_reset(playback->console);
    }
}

static bool open_feed(Playback *playback, Error *error) {
    if (!feed_open(&playback->feed, playback->movie, error)) return false;
    feed_attach(&playback->feed, playback->console);
    playback->pressed = playback->feed.rows[0] & CONSOLE_BUTTONS;
    press(playback, playback->pressed);
    return true;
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
    playback->movie = movie;
    playback->cartridge = cartridge;
    playback->rows.cursor = input_cursor(&movie->rows);
    playback->console = console_new(cartridge, &options, error);
    if (playback->console) fill_ram(playback);
    if (playback->console && load_battery(playback, error) && load_start(playback, &options, error) &&
        (!is_fed(playback) || open_feed(playback, error)))
        return playback;
    playback_free(playback);
    return NULL;
}

void playback_free(Playback *playback) {
    if (!playback) return;
    console_free(playback->console);
    feed_close(&playback->feed);
    free(playback);
}

static Input next_row(const Playback *playback, FrameRows *rows) {
    const Movie *movie = playback->movie;
    Input row = input_next(&rows->cursor);
    if (movie->sides_wrap) row = fceux_drive_wrap(row, cartridge_header(playback->cartridge)->disk_sides);
    if (!profile_has(&movie->start.profile, QUIRK_LATE_RESET)) return row;
    Input input = (row & ~CONSOLE_BUTTONS) | rows->late;
    rows->late = row & CONSOLE_BUTTONS;
    return input;
}

void playback_run(Playback *playback, Input input, bool draw) {
    press(playback, input);
    uint64_t strobes = console_status(playback->console).strobes;
    playback->input = input & ~CONSOLE_BUTTONS;
    console_run_frame(playback->console, playback->input, draw);
    playback->strobes = console_status(playback->console).strobes - strobes;
}

Input playback_step(Playback *playback, bool draw) {
    if (!is_fed(playback)) {
        Input input = next_row(playback, &playback->rows);
        playback_run(playback, input, draw);
        return input;
    }
    Feed *feed = &playback->feed;
    Input input = feed_input(feed), pressed = playback->pressed;
    playback->first_row = feed->taken;
    playback_run(playback, input, draw);
    playback->pressed = feed_advance(feed, playback->console, playback->strobes);
    press(playback, playback->pressed);
    if (feed->taken != playback->first_row) playback->last_take = console_status(playback->console).frame;
    return input | pressed;
}

bool playback_load(Playback *playback, Span state, Error *error) {
    if (!state_load(playback->console, state, error)) return false;
    playback->last_take = console_status(playback->console).frame;
    if (is_fed(playback)) feed_attach(&playback->feed, playback->console);
    playback->rows = (FrameRows){.cursor = input_cursor(&playback->movie->rows)};
    for (uint64_t left = playback->last_take; left; left--) next_row(playback, &playback->rows);
    return true;
}

void playback_trace(Playback *playback, Trace *trace) {
    console_trace(playback->console, trace);
}

const Console *playback_console(const Playback *playback) {
    return playback->console;
}

bool playback_ended(const Playback *playback) {
    uint64_t frame = console_status(playback->console).frame;
    if (!is_fed(playback)) return frame >= playback->movie->rows.frames;
    return playback->feed.taken >= playback->feed.count || frame - playback->last_take >= SILENCE_FRAMES ||
           frame >= MOVIE_MAX_FRAMES;
}

uint64_t playback_last_take(const Playback *playback) {
    return playback->last_take;
}

double playback_progress(const Playback *playback) {
    uint64_t done = is_fed(playback) ? playback->feed.taken : console_status(playback->console).frame;
    uint64_t rows = is_fed(playback) ? playback->feed.count : playback->movie->rows.frames;
    return done < rows ? (double)done / (double)rows : 1;
}

uint32_t playback_strobes(const Playback *playback) {
    return playback->strobes;
}

Input playback_latched(const Playback *playback, uint32_t n) {
    RowTiming timing = playback->movie->timing;
    bool by_strobe = timing == ROW_PER_STROBE || timing == ROW_PER_SUBFRAME;
    return by_strobe ? feed_row(&playback->feed, playback->first_row + n) : playback->input;
}

void playback_warn(const Playback *playback, MovieWarnings *warnings) {
    const RomWarnings *battery = &playback->battery_warnings;
    for (unsigned i = 0; i < battery->count; i++)
        movie_warn(warnings, battery->items[i].code, "%s", battery->items[i].detail);
    const Feed *feed = &playback->feed;
    if (!is_fed(playback)) return;
    if (feed->taken < feed->count)
        movie_warn(warnings, "unread_rows",
                   "The game last read the pads in frame %" PRIu64 ", with %" PRIu64
                   " rows still to come. It has ended, crashed or lost sync.",
                   playback->last_take, feed->count - feed->taken);
    if (feed->inexact_frame) {
        movie_warn(warnings, "sync_uncertain",
                   "From frame %" PRIu64 " on, the recorder may have done something else: the movie presses Reset or "
                   "Power in the middle of a frame, and famid presses it between two.",
                   feed->inexact_frame);
        movie_place_warning(warnings, "sync_uncertain", feed->inexact_frame, "reset");
    }
    feed_check_latch(feed, warnings);
}

/* A start that no ConsoleOptions describe goes into the recording as a state. */
static bool record_start(const Playback *playback, Recorder *recorder, Error *error) {
    const Movie *movie = playback->movie;
    uint8_t ram[RAM_SIZE];
    profile_fill_ram(&movie->start.profile, ram);
    bool long_pattern = movie->start.profile.ram_init == RAM_PATTERN && memcmp(ram, movie->ram, RAM_SIZE) != 0;
    if (!movie->state.size && !movie->battery.size && !long_pattern) return true;
    Playback *start = playback_new(movie, playback->cartridge, false, error);
    if (start) recorder_start_from(recorder, start->console);
    playback_free(start);
    return start;
}

bool playback_recording(const Playback *playback, Recorder *recorder, Error *error) {
    if (is_fed(playback)) {
        recorder_spoil(recorder, "the rows of its movie are not frames");
        return true;
    }
    if (!record_start(playback, recorder, error)) return false;
    if (playback->movie->rerecords > 0) recorder->rerecords = playback->movie->rerecords;
    FrameRows rows = {.cursor = input_cursor(&playback->movie->rows)};
    for (uint64_t left = console_status(playback->console).frame; left; left--)
        recorder_frame(recorder, next_row(playback, &rows));
    return true;
}
