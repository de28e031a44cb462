/* FMV, Famtasia's movie: a header of 144 bytes, then for each frame one byte for each of the controllers and the disk
 * drive that it records. The format has no version, no checksum and no region. */
#include "core/formats/movie/format.h"

#include <inttypes.h>

enum { START_AT = 4, CONTENTS_AT = 5, RERECORDS_AT = 10, EMULATOR_AT = 16, TITLE_AT = 80, TEXT_SIZE = 64 };
enum { HEADER_SIZE = 144, FROM_SAVESTATE = 0x84 /* descriptions of the format name either bit */ };
enum { HAS_DISK = 0x20, HAS_PAD_2 = 0x40, HAS_PAD_1 = 0x80 };

static const uint8_t BUTTONS[] = {BUTTON_RIGHT, BUTTON_LEFT, BUTTON_UP,     BUTTON_DOWN,
                                  BUTTON_B,     BUTTON_A,    BUTTON_SELECT, BUTTON_START}; /* from bit 0 */

static bool recognise(const MovieFile *file) {
    return span_starts(file->bytes, "FMV\x1A");
}

static Input pad(uint8_t byte) {
    Input buttons = 0;
    for (unsigned bit = 0; bit < COUNT_OF(BUTTONS); bit++) buttons |= byte >> bit & 1 ? BUTTONS[bit] : 0;
    return buttons;
}

/* The drive's byte is the side that is in it, counted from 1, or 0 for none. */
static Input disk_change(Movie *movie, uint8_t byte, uint8_t *before) {
    enum { MOST_SIDES = 8 };
    if (byte > MOST_SIDES)
        movie_warn(&movie->warnings, "ignored_input", "Frame %" PRIu32 " asks for disk side %u, which is ignored.",
                   movie->rows.frames + 1, byte);
    if (byte == *before || byte > MOST_SIDES) return 0;
    *before = byte;
    return byte ? input_insert(byte - 1) : INPUT_EJECT;
}

static void read_text(char field[MOVIE_TEXT_SIZE], const uint8_t *bytes) {
    movie_set_text(field, span_trim(span_split(&(Span){bytes, TEXT_SIZE}, 0)));
}

static bool read_fmv(Movie *movie, const MovieFile *file, Error *error) {
    Span bytes = file->bytes;
    if (!recognise(file)) return FAIL(error, ERROR_REFUSED, "unknown_movie_format", "The file is not an FMV.");
    if (bytes.size < HEADER_SIZE)
        return FAIL(error, ERROR_REFUSED, "truncated_movie", "The FMV ends inside its header, after %zu bytes.",
                    bytes.size);
    if (bytes.data[START_AT] & FROM_SAVESTATE) return refuse_saved_state("Famtasia's, by the FMV's flags", error);

    movie_set_profile(movie, "fceux");
    movie->start.region = REGION_NTSC;
    movie->rerecords = (int64_t)read_le(bytes.data + RERECORDS_AT, 4) + 1; /* as Famtasia shows it */
    read_text(movie->emulator, bytes.data + EMULATOR_AT);
    read_text(movie->game, bytes.data + TITLE_AT);
    movie_warn_old_recorder(movie, "Famtasia");

    uint8_t contents = bytes.data[CONTENTS_AT], side = 1;
    size_t width = !!(contents & HAS_PAD_1) + !!(contents & HAS_PAD_2) + !!(contents & HAS_DISK);
    Span rest = span_after(bytes, HEADER_SIZE);
    for (; width && rest.size >= width; rest = span_after(rest, width)) {
        const uint8_t *byte = rest.data;
        Input input = contents & HAS_PAD_1 ? pad(*byte++) : 0;
        if (contents & HAS_PAD_2) input |= pad(*byte++) << 8;
        if (contents & HAS_DISK) input |= disk_change(movie, *byte, &side);
        if (!movie_add_row(movie, input, error)) return false;
    }
    if (rest.size)
        movie_warn(&movie->warnings, "length_mismatch",
                   "The FMV's last %zu bytes make no whole frame, and are ignored.", rest.size);
    return true;
}

const MovieFormat FMV_FORMAT = {"fmv", recognise, read_fmv, NULL};
