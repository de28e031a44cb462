/* Why a movie is not played, in the same words whatever its format. */
#include "core/formats/movie/format.h"

bool refuse_saved_state(const char *evidence, Error *error) {
    return FAIL(error, ERROR_REFUSED, "starts_from_savestate",
                "The movie starts from another emulator's saved state (%s). famid loads only its own savestates and "
                "FCEUX's.",
                evidence);
}

bool refuse_version(const char *format, Span version, const char *known, Error *error) {
    return FAIL(error, ERROR_REFUSED, "unsupported_version",
                "The %s's format version is \"%s\", and famid reads %s. Another version may mean something else by the "
                "same rows.",
                format, quote(version).text, known);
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

bool refuse_to_write(const char *format, const char *what, Error *error) {
    return FAIL(error, ERROR_CONFLICT, "cannot_convert", "famid cannot write this run as %s, because it has %s.",
                format, what);
}
