/* FCM, the movie of FCE Ultra 0.98: a binary header, a savestate, and a list of the moments at which a button changes.
 * It is played as FCEUX plays it after converting it to an FM2. */
#include "core/formats/movie/fceux_drive.h"
#include "core/formats/movie/format.h"

#include <inttypes.h>
#include <stdio.h>

enum { VERSION_AT = 4, FLAGS_AT = 8, FRAMES_AT = 12, RERECORDS_AT = 16, DATA_SIZE_AT = 20, DATA_AT = 28 };
enum { MD5_AT = 32, MD5_SIZE = 16, EMULATOR_AT = 48, NAMES_AT = 52, WORD = 4 };
enum { FROM_RESET = 0x02, PAL = 0x04, FROM_POWER_ON = 0x08 };

/* An event is one byte, followed by up to three that count the frames since the event before it. */
enum { IS_COMMAND = 0x80, DELAY_SIZE_SHIFT = 5, EVENT_CODE = 0x1F };
enum { COMMAND_NONE, COMMAND_RESET, COMMAND_POWER, COMMAND_COIN = 7 };
enum { COMMAND_INSERT_DISK = 0x18, COMMAND_SELECT_SIDE = 0x1A };

typedef struct {
    Span rest;
    uint8_t code;
    uint64_t frame; /* UINT64_MAX after the last */
} Events;

static bool recognise(const MovieFile *file) {
    return span_starts(file->bytes, "FCM\x1A");
}

static void next_event(Events *events) {
    Span rest = events->rest;
    size_t size = rest.size ? *rest.data >> DELAY_SIZE_SHIFT & 3 : 0;
    /* Versions up to 0.98.10 counted one byte too few where the delay's low bytes were zero. */
    if (size && size < 3 && size < rest.size && !read_le(rest.data + 1, size)) size++;
    if (size >= rest.size) {
        events->frame = UINT64_MAX;
        return;
    }
    *events = (Events){span_after(rest, 1 + size), *rest.data, events->frame + read_le(rest.data + 1, size)};
}

static Input command(Movie *movie, unsigned code, unsigned *disk_buttons) {
    switch (code) {
    case COMMAND_RESET: return INPUT_RESET;
    case COMMAND_POWER: return INPUT_POWER;
    case COMMAND_COIN: return INPUT_COIN1;
    case COMMAND_INSERT_DISK: *disk_buttons |= DRIVE_TOGGLE; break;
    case COMMAND_SELECT_SIDE: *disk_buttons |= DRIVE_SELECT; break;
    case COMMAND_NONE: break;
    default:
        movie_warn(&movie->warnings, "ignored_input",
                   "Frame %" PRIu32
                   " has the command %u, which FCEUX ignores too. Those from 8 to 15 flip DIP switches.",
                   movie->rows.frames + 1, code);
    }
    return 0;
}

static bool read_events(Movie *movie, Span data, uint32_t frames, Input first, Error *error) {
    Events events = {.rest = data};
    FceuxDrive drive = {0};
    Input held = 0;
    next_event(&events);
    for (uint64_t frame = 0; frame < frames; frame = events.frame) {
        Input pressed = frame ? 0 : first;
        unsigned disk_buttons = 0;
        for (; events.frame == frame; next_event(&events)) {
            unsigned code = events.code & EVENT_CODE;
            if (events.code & IS_COMMAND) {
                pressed |= command(movie, code, &disk_buttons);
            } else {
                held ^= (Input)1 << code;
            }
        }
        if (pressed & INPUT_POWER) pressed &= ~INPUT_RESET;
        if (held & PADS_3_AND_4) movie->start.four_score = true;
        if (!movie_add_row(movie, fceux_drive_read(&drive, movie, disk_buttons, held | pressed), error)) return false;
        uint64_t unchanged = (events.frame < frames ? events.frame : frames) - frame - 1;
        if (unchanged && !movie_add_rows(movie, held, unchanged, error)) return false;
    }
    return true;
}

static void read_credits(Movie *movie, Span file) {
    Span names = span_after(file, NAMES_AT);
    movie_set_text(movie->game, span_split(&names, 0));
    movie_set_text(movie->author, span_split(&names, 0));
    movie->rerecords = (int64_t)read_le(file.data + RERECORDS_AT, WORD);
    char md5[2 * MD5_SIZE + 1];
    hex_encode(md5, file.data + MD5_AT, MD5_SIZE);
    movie_set_checksum(movie, span_of(md5));
    unsigned version = read_le(file.data + EMULATOR_AT, WORD);
    snprintf(movie->emulator, sizeof movie->emulator, "FCE Ultra %u.%u.%u", version / 10000, version / 100 % 100,
             version % 100);
}

static bool read_fcm(Movie *movie, const MovieFile *file, Error *error) {
    Span bytes = file->bytes;
    if (!recognise(file)) return FAIL(error, ERROR_REFUSED, "unknown_movie_format", "The file is not an FCM.");
    if (bytes.size < NAMES_AT)
        return FAIL(error, ERROR_REFUSED, "truncated_movie", "The FCM ends inside its header, after %zu bytes.",
                    bytes.size);
    char version[16];
    snprintf(version, sizeof version, "%u", (unsigned)read_le(bytes.data + VERSION_AT, WORD));
    if (!span_is(span_of(version), "2")) return refuse_version("FCM", span_of(version), "2", error);
    uint8_t flags = bytes.data[FLAGS_AT];
    if (!(flags & (FROM_RESET | FROM_POWER_ON))) return refuse_saved_state("FCE Ultra's, by the FCM's flags", error);
    uint64_t start = read_le(bytes.data + DATA_AT, WORD), size = read_le(bytes.data + DATA_SIZE_AT, WORD);
    if (start > bytes.size)
        return FAIL(error, ERROR_REFUSED, "truncated_movie",
                    "The FCM's input should begin at offset %" PRIu64 ", but the file has %zu bytes.", start,
                    bytes.size);
    if (start + size > bytes.size) {
        movie_warn(&movie->warnings, "length_mismatch",
                   "The FCM's input should end at offset %" PRIu64 ", but the file has %zu bytes.", start + size,
                   bytes.size);
        size = bytes.size - start;
    }

    movie_set_profile(movie, "fceux");
    movie->start.region = flags & PAL ? REGION_PAL : REGION_NTSC;
    read_credits(movie, bytes);
    movie_warn_old_recorder(movie, "FCE Ultra");
    return read_events(movie, (Span){bytes.data + start, size}, read_le(bytes.data + FRAMES_AT, WORD),
                       flags & FROM_POWER_ON ? 0 : INPUT_RESET, error);
}

const MovieFormat FCM_FORMAT = {"fcm", recognise, read_fcm, NULL};
