/* SOL, the solutions of JaffarPlus and quickerNES: BizHawk's rows with no header, played on the QuickNES core. */
#include "core/formats/movie/columns.h"

#include <string.h>

static bool recognise(const MovieFile *file) {
    Lines lines = {.rest = file->text};
    Span row;
    /* An FM2 that has lost its header starts with a number instead. */
    return lines_next(&lines, &row) && row.size >= 4 && row.data[0] == '|' && row.data[3] == '|' &&
           (row.data[1] < '0' || row.data[1] > '9');
}

static bool read_sol(Movie *movie, const MovieFile *file, Error *error) {
    Lines lines = {.rest = file->text}, first = lines;
    Span row = {0};
    lines_next(&first, &row);
    if (span_find(row, ",").data)
        return refuse_device(span_of("a paddle, which the numbers in its rows belong to"), error);

    unsigned pads = columns_count_pads(row);
    Columns columns = {.by_letter = true};
    columns_add(&columns, "Pr", 0);
    for (unsigned n = 0; n < pads; n++) columns_add(&columns, "UDLRSsBA", pads == 4 ? columns_four_score_pad(n) : n);

    movie_set_profile(movie, "quicknes");
    movie->start.region = REGION_NTSC; /* QuickNES has no other, whatever the ROM's header says */
    movie->start.four_score = pads == 4;
    if (pads == 1)
        movie->start.devices.in[SOCKET_PORT2] = DEVICE_UNPLUGGED; /* only a port with nothing in it has no columns */
    while (lines_next(&lines, &row))
        if (!columns_read(&columns, &lines, row, movie, error)) return false;
    return true;
}

const MovieFormat SOL_FORMAT = {"sol", recognise, read_sol, NULL};
