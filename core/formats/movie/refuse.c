/* Why a movie is not played, in the same words whatever its format. */
#include "core/formats/movie/format.h"

bool refuse_saved_state(const char *evidence, Error *error) {
    return FAIL(error, ERROR_REFUSED, "starts_from_savestate",
                "The movie starts from another emulator's saved state (%s), and famid cannot load such a savestate. "
                "Only a movie from power-on can be replayed.",
                evidence);
}

bool refuse_saved_game(const char *evidence, Error *error) {
    return FAIL(error, ERROR_REFUSED, "starts_from_saveram",
                "The movie starts from a saved game in the cartridge's SRAM (%s). Only a movie from a clean power-on "
                "can be replayed.",
                evidence);
}

bool refuse_disk_system(const char *evidence, Error *error) {
    return FAIL(error, ERROR_REFUSED, "disk_system",
                "The movie is for the Famicom Disk System (%s). famid runs cartridges only.", evidence);
}

bool refuse_subframe(const char *evidence, Error *error) {
    return FAIL(error, ERROR_REFUSED, "subframe_input",
                "The movie holds sub-frame input (%s), so its rows are not frames. Send the R08 dump of the run, "
                "which has a row for each read of the pads.",
                evidence);
}

bool refuse_console(Span console, Error *error) {
    return FAIL(error, ERROR_REFUSED, "other_console",
                "The movie is for another console: its platform is %s, and famid plays the NES.", quote(console).text);
}

bool refuse_device(Span device, Error *error) {
    return FAIL(error, ERROR_REFUSED, "unsupported_device",
                "The movie uses an input device that famid cannot replay from this format: %s.", quote(device).text);
}

bool refuse_setting(const char *key, Span value, Error *error) {
    return FAIL(error, ERROR_REFUSED, "unsupported_setting",
                "The movie was recorded with %s set to \"%s\", which famid cannot reproduce.", key, quote(value).text);
}

bool refuse_row(const Lines *lines, Span row, const char *expected, Error *error) {
    return FAIL(error, ERROR_REFUSED, "malformed_row", "The input row on line %zu is malformed: \"%s\". Expected %s.",
                lines->number, quote(row).text, expected);
}
