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

/* The NES's paddle comes alone. The Famicom's follows its two controllers, of which the core reads only the first. */
static void add_paddle(Movie *movie, Span row, Columns *columns) {
    Devices *devices = &movie->start.devices;
    Span groups = span_after(row, strlen("|..|"));
    bool famicom = !span_find(span_split(&groups, '|'), ",").data;
    Socket socket = famicom ? SOCKET_EXPANSION : SOCKET_PORT2;
    devices->in[famicom ? SOCKET_PORT2 : SOCKET_PORT1] = DEVICE_UNPLUGGED;
    devices->in[socket] = DEVICE_PADDLE;
    if (famicom) {
        columns_add(columns, "UDLRSsBA", 0);
        columns_add(columns, "UDLRBAM", 1);
    }
    columns_add_accessory(columns, devices, socket);
}

static void add_pads(Movie *movie, Span row, Columns *columns) {
    unsigned pads = columns_count_pads(row);
    for (unsigned n = 0; n < pads; n++) columns_add(columns, "UDLRSsBA", pads == 4 ? columns_four_score_pad(n) : n);
    movie->start.four_score = pads == 4;
    if (pads == 1) movie->start.devices.in[SOCKET_PORT2] = DEVICE_UNPLUGGED; /* an empty port has no columns */
}

static bool read_sol(Movie *movie, const MovieFile *file, Error *error) {
    Lines lines = {.rest = file->text}, first = lines;
    Span row = {0};
    lines_next(&first, &row);
    Columns columns = {.by_letter = true};
    columns_add(&columns, "Pr", 0);
    (span_find(row, ",").data ? add_paddle : add_pads)(movie, row, &columns);
    movie_set_profile(movie, "quicknes");
    movie->start.region = REGION_NTSC; /* QuickNES has no other, whatever the ROM's header says */
    while (lines_next(&lines, &row))
        if (!columns_read(&columns, &lines, row, movie, error)) return false;
    return true;
}

const MovieFormat SOL_FORMAT = {"sol", recognise, read_sol, NULL};
