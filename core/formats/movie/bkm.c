/* BKM, the movie of BizHawk before version 1.8: a BK2's header and its rows in one text file. The first column of a row
 * is a letter for whichever of the console's buttons is pressed. */
#include "core/formats/movie/bk2_header.h"
#include "core/formats/movie/bk2_settings.h"
#include "core/formats/movie/columns.h"
#include "core/formats/movie/subtitles.h"

static Span header_of(Span text) {
    Lines lines = {.rest = text};
    Span rest = text;
    for (Span line; lines_next(&lines, &line) && *line.data != '|';) rest = lines.rest;
    return (Span){text.data, text.size - rest.size};
}

static bool recognise(const MovieFile *file) {
    Span header = header_of(file->text);
    return span_starts(setting(header, "MovieVersion"), "BizHawk") && setting(header, "Platform").size;
}

static Input command(uint8_t letter) {
    if (letter >= '0' && letter <= '3') return input_insert(letter - '0');
    switch (letter) {
    case '.': return 0;
    case 'P': return INPUT_POWER;
    case 'E': return INPUT_EJECT;
    case 'c': return INPUT_COIN1;
    case 'C': return INPUT_COIN2;
    default: return INPUT_RESET;
    }
}

static bool read_rows(Movie *movie, Lines lines, Error *error) {
    Columns columns = {0};
    columns_add(&columns, "r", 0);
    for (unsigned n = 0; n < (movie->start.four_score ? 4 : 2); n++) columns_add(&columns, "UDLRSsBA", n);
    columns.required = 2;
    for (Span row; lines_next(&lines, &row);) {
        if (*row.data != '|') {
            if (movie->rows.frames) movie_ignore_text(movie, &lines, row);
            continue;
        }
        columns.groups->button[0] = row.size > 1 ? command(row.data[1]) : 0;
        if (!columns_read(&columns, &lines, row, movie, error)) return false;
    }
    return true;
}

static bool read_bkm(Movie *movie, const MovieFile *file, Error *error) {
    Span header = header_of(file->text), settings = setting(header, "SyncSettings");
    if (!recognise(file)) return FAIL(error, ERROR_REFUSED, "unknown_movie_format", "The file has no BKM's header.");
    Span version = setting(header, "MovieVersion");
    if (!span_is(version, "BizHawk v0.0.1")) return refuse_version("BKM", version, "BizHawk v0.0.1", error);
    if (!bk2_header_read(movie, header, settings, error) || !bk2_settings_read(movie, settings, error)) return false;
    movie->start.four_score |= span_on(setting(header, "FourScore"));
    if (!devices_check(&movie->start.devices, movie->start.four_score, NULL)) movie->start.four_score = false;
    movie_warn_old_recorder(movie, "BizHawk before 1.8");
    subtitles_read(movie, header, SUBTITLES_BIZHAWK);
    return read_rows(movie, (Lines){.rest = file->text}, error);
}

const MovieFormat BKM_FORMAT = {"bkm", recognise, read_bkm, NULL};
