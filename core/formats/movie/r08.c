/* R08, which replay devices feed to a real console: two bytes for each strobe of the pads, and no header. */
#include "core/formats/movie/format.h"

#include <string.h>

/* Nothing marks an R08 but its name. Failing that, it is mostly zeros, as no text is once it has been decoded. */
static bool recognise(const MovieFile *file) {
    if (file->is_archive) return false;
    if (movie_name_ends(file->name, "r08")) return true;
    if (file->bytes.size % 2) return false;
    size_t zeros = 0, letters = 0;
    for (size_t i = 0; i < file->bytes.size; i++) zeros += file->bytes.data[i] == 0;
    for (size_t i = 0; i < file->text.size; i++) letters += file->text.data[i] >= ' ' && file->text.data[i] <= '~';
    return zeros < file->bytes.size && zeros * 4 >= file->bytes.size && letters * 10 < file->text.size * 8;
}

/* The first button out of the shift register, A, is the file's top bit. This also converts back. */
static Input pad(uint8_t byte) {
    Input buttons = 0;
    for (unsigned bit = 0; bit < 8; bit++) buttons |= (Input)(byte >> (7 - bit) & 1) << bit;
    return buttons;
}

static bool read_r08(Movie *movie, const MovieFile *file, Error *error) {
    Span bytes = file->bytes;
    if (bytes.size % 2)
        return FAIL(error, ERROR_REFUSED, "truncated_movie",
                    "An R08 has two bytes for each row, but this one ends with a single byte at offset %zu.",
                    bytes.size - 1);
    movie_set_profile(movie, "console");
    movie->timing = ROW_PER_STROBE;
    for (size_t i = 0; i < bytes.size; i += 2)
        if (!movie_add_row(movie, pad(bytes.data[i]) | pad(bytes.data[i + 1]) << 8, error)) return false;
    return true;
}

/* Leaves out Reset, which is for whoever plays the file to press. */
static bool write_r08(const Movie *movie, const Rom *rom, Bytes *out, Error *error) {
    (void)rom;
    if (movie->state.size || movie->battery.size) return refuse_to_write("R08", "a start from a save", error);
    if (input_log_used(&movie->rows) & ~(INPUT_RESET | UINT16_MAX))
        return refuse_to_write("R08", "input other than two controllers and Reset", error);
    if (!movie->rows.frames) return refuse_to_write("R08", "no read of the controllers", error);
    InputCursor cursor = input_cursor(&movie->rows);
    for (uint32_t row = 0; row < movie->rows.frames; row++) {
        Input input = input_next(&cursor);
        bytes_append_le(out, pad(input_pad(input, 0)) | pad(input_pad(input, 1)) << 8, 2);
    }
    return true;
}

const MovieFormat R08_FORMAT = {"r08", recognise, read_r08, write_r08};
