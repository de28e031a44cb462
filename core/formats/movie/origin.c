#include "core/formats/movie/origin.h"

#include <string.h>

void origin_write(const char *prefix, Bytes *out) {
    bytes_printf(out, "%sfamid_version " FAMID_VERSION "\n", prefix);
}

/* Whether the header's lines begin with these texts, in this order. Those from `required` on may be missing. */
static bool has_only_lines(Span header, const char *const *starts, size_t count, size_t required) {
    Lines lines = {.rest = header};
    Span line;
    bool has_line = lines_next(&lines, &line);
    for (size_t i = 0; i < count; i++) {
        if (has_line && span_starts(line, starts[i])) {
            has_line = lines_next(&lines, &line);
        } else if (i < required) {
            return false;
        }
    }
    return !has_line;
}

/* The guid is a hash of the rows, in lower case. FCEUX makes up its own, and saves any guid in upper case. */
bool is_fm2_of_0_1_0(const Movie *movie, Span header) {
    enum { FIRST_DIGITS = 8 };
    static const char *const LINES[] = {"version 3",
                                        "emuVersion 20605",
                                        "rerecordCount 0",
                                        "palFlag",
                                        "romFilename",
                                        "romChecksum",
                                        "guid",
                                        "fourscore",
                                        "microphone 0",
                                        "port0 1",
                                        "port1 1",
                                        "port2 0",
                                        "FDS 0",
                                        "NewPPU",
                                        "RAMInitOption",
                                        "RAMInitSeed",
                                        "comment famid_start"};
    Span guid = setting(header, "guid");
    if (guid.size < FIRST_DIGITS || !has_only_lines(header, LINES, COUNT_OF(LINES), COUNT_OF(LINES) - 1)) return false;
    uint8_t hash[20];
    char digits[FIRST_DIGITS + 1];
    input_log_sha1(&movie->rows, hash);
    hex_encode(digits, hash, FIRST_DIGITS / 2);
    return memcmp(guid.data, digits, FIRST_DIGITS) == 0;
}

/* BizHawk always adds its own version, an author and more. */
bool is_bk2_of_0_1_0(Span header) {
    enum { OPTIONAL = 3 };
    static const char *const LINES[] = {"MovieVersion BizHawk v2.0.0",
                                        "Platform NES",
                                        "GameName",
                                        "SHA1",
                                        "Core",
                                        "rerecordCount 0",
                                        "PAL 1",
                                        "IsVS 1",
                                        "famid_start"};
    return has_only_lines(header, LINES, COUNT_OF(LINES), COUNT_OF(LINES) - OPTIONAL);
}

void origin_use_old_profile(Movie *movie) {
    movie->reading = READING_0_1_0;
    if (movie->custom_start) return; /* its famid_start line has done the rest */
    Profile named = movie->start.profile;
    movie_set_profile(movie, profile_name(&named));
    movie->custom_start = true;
    movie_warn(&movie->warnings, "custom_start",
               "famid 0.1.0 exported this movie, so it is played under that release's profile %s, which follows the "
               "format's own emulator less closely. To play it as that emulator would, set as_version to 0.2.0.",
               profile_name(&named));
}
