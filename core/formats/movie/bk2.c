/* BK2, BizHawk's movie for every console: a zip of a header, sync settings and an input log whose LogKey names the
 * columns. A tasproj is the same with TAStudio's files added. */
#include "core/formats/movie/bk2_accessories.h"
#include "core/formats/movie/bk2_header.h"
#include "core/formats/movie/bk2_settings.h"
#include "core/formats/movie/checksum.h"
#include "core/formats/movie/origin.h"
#include "core/formats/movie/start_note.h"
#include "core/formats/movie/subtitles.h"
#include "core/formats/movie/zip.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    const char *name;
    char letter;
    Input button;
} Button;

static const Button PAD[] = {
    {"Up", 'U', BUTTON_UP},       {"Down", 'D', BUTTON_DOWN},   {"Left", 'L', BUTTON_LEFT},
    {"Right", 'R', BUTTON_RIGHT}, {"Start", 'S', BUTTON_START}, {"Select", 's', BUTTON_SELECT},
    {"B", 'B', BUTTON_B},         {"A", 'A', BUTTON_A},
};
static const Button OTHERS[] = {
    {"Power", 'P', INPUT_POWER},
    {"Reset", 'r', INPUT_RESET},
    {"Insert Coin P1", 'c', INPUT_COIN1},
    {"Insert Coin P2", 'C', INPUT_COIN2},
    {"Service Switch", 'w', INPUT_SERVICE},
    {"P2 Microphone", 'M', INPUT_MICROPHONE},
};
enum { NES_BUTTONS = 2, VS_BUTTONS = 5 }; /* how many of OTHERS each console has */
enum { LARGEST_SAVE = 16 << 20 };
enum { MICROPHONE = COUNT_OF(OTHERS) - 1 };

static bool recognise_bk2(const MovieFile *file) {
    return movie_member(file, "Header").data || movie_member(file, "Input Log").data;
}

static bool recognise_tasproj(const MovieFile *file) {
    return recognise_bk2(file) && (movie_member(file, "Markers").data || movie_member(file, "LagLog").data ||
                                   movie_name_ends(file->name, "tasproj"));
}

static bool is_quicknes(const Movie *movie) {
    return strcmp(profile_name(&movie->start.profile), "quicknes") == 0;
}

/* NesHawk numbers a Four Score's players by port, and QuickNES as games do. */
static bool numbers_by_port(const Movie *movie) {
    return movie->start.four_score && !is_quicknes(movie);
}

static bool has_only_second_pad(const Movie *movie) {
    const uint8_t *in = movie->start.devices.in;
    return in[SOCKET_PORT1] == DEVICE_UNPLUGGED && in[SOCKET_PORT2] == DEVICE_STANDARD;
}

static unsigned pad_of(unsigned player, bool by_port) {
    return by_port ? columns_four_score_pad(player) : player;
}

static Button find_button(Span name, bool by_port) {
    if (span_is(name, "P2 M")) return OTHERS[MICROPHONE]; /* as QuickNES calls it */
    for (size_t i = 0; i < COUNT_OF(OTHERS); i++)
        if (span_is(name, OTHERS[i].name)) return OTHERS[i];
    unsigned player = name.size > 3 && name.data[0] == 'P' && name.data[2] == ' ' ? name.data[1] - '1' : 4;
    for (size_t i = 0; i < COUNT_OF(PAD) && player < 4; i++) {
        if (!span_is(span_after(name, 3), PAD[i].name)) continue;
        return (Button){PAD[i].name, PAD[i].letter, PAD[i].button << 8 * pad_of(player, by_port)};
    }
    return (Button){0};
}

static bool read_column(Span name, bool by_port, ColumnGroup *group) {
    uint64_t side = 0;
    Button found = find_button(name, by_port);
    if (found.name) {
        group->letter[group->count] = found.letter;
        group->button[group->count++] = found.button;
    } else if (span_is(name, "Reset Cycle") && !group->count) {
        group->has_reset_cycle = true;
    } else if (span_is(name, "FDS Eject")) {
        columns_add_disk_button(group, -1);
    } else if (span_number(span_find(name, "FDS Insert "), &side) && side < MAX_GROUP_COLUMNS) {
        columns_add_disk_button(group, (int)side);
    } else {
        return false;
    }
    return true;
}

/* "#Power|Reset|#P1 Up|P1 Down|...": a hash starts each group. */
static bool read_log_key(Movie *movie, Span key, Columns *columns, Error *error) {
    bool by_port = numbers_by_port(movie);
    const uint8_t *in = movie->start.devices.in;
    while (key.size) {
        Span names = span_split(&key, '#');
        if (!names.size) continue;
        ColumnGroup group = {0};
        Input buttons = 0;
        Accessory accessory = bk2_accessory_of(names);
        if (accessory && columns->count < MAX_GROUPS) {
            if (!bk2_accessory_read(movie, accessory, names, columns, &group, error)) return false;
            columns->groups[columns->count++] = group;
            columns->required = columns->count;
            continue;
        }
        while (names.size && !group.foreign) {
            Span name = span_split(&names, '|');
            if (group.count == MAX_GROUP_COLUMNS || columns->count == MAX_GROUPS)
                return FAIL(error, ERROR_REFUSED, "damaged_movie",
                            "The LogKey has more columns than an NES has buttons.");
            if (read_column(name, by_port, &group)) continue;
            if (!columns->count) return refuse_device(name, error);
            group = (ColumnGroup){.foreign = true, .device = quote(name)};
        }
        for (size_t i = 0; i < group.count; i++) buttons |= group.button[i];
        if (group.has_reset_cycle) movie->timing = ROW_PER_SUBFRAME;
        columns->groups[columns->count++] = group;
        if (buttons & PADS_3_AND_4 && in[SOCKET_EXPANSION] != DEVICE_EXPANSION_PADS) movie->start.four_score = true;
        /* Converted movies name a second pad that is not plugged in, and then leave its columns out. */
        if (in[SOCKET_PORT2] != DEVICE_UNPLUGGED || buttons & ~(Input)0xFF00) columns->required = columns->count;
    }
    return true;
}

/* With no LogKey, the first row shows how many pads there are. */
static void guess_columns(Movie *movie, Span row, Columns *columns) {
    unsigned pads = columns_count_pads(row), first = has_only_second_pad(movie) && pads == 1;
    if (pads > 2) movie->start.four_score = true;
    columns->by_letter = true;
    columns_add(columns, "Pr", 0);
    for (unsigned n = 0; n < pads; n++)
        columns_add(columns, "UDLRSsBA", movie->start.four_score ? pad_of(n, numbers_by_port(movie)) : first + n);
}

/* BizHawk numbers players from the first port that has a pad. */
static void move_to_second_port(Columns *columns) {
    for (ColumnGroup *group = columns->groups; group < columns->groups + columns->count; group++)
        for (size_t i = 0; i < group->count; i++)
            if (group->button[i] <= 0xFF) group->button[i] <<= 8;
}

static bool read_log(Movie *movie, Span log, Error *error) {
    Lines lines = {.rest = log};
    Columns columns = {0};
    for (Span line; lines_next(&lines, &line) && !span_is(line, "[/Input]");) {
        if (span_is(line, "[Input]")) continue;
        if (span_starts(line, "LogKey:") && !columns.count) {
            if (!read_log_key(movie, span_after(line, strlen("LogKey:")), &columns, error)) return false;
            if (has_only_second_pad(movie) && columns.count == 2) move_to_second_port(&columns);
            continue;
        }
        if (*line.data != '|') {
            movie_ignore_text(movie, &lines, line);
            continue;
        }
        if (!columns.count) guess_columns(movie, line, &columns);
        if (!columns_read(&columns, &lines, line, movie, error)) return false;
    }
    return true;
}

static bool read_saved_game(Movie *movie, const MovieFile *file, Span header, Error *error) {
    if (!span_on(setting(header, "StartsFromSaveRam")) || movie->state.size) return true;
    Bytes save = {0};
    Span member = movie_member(file, "MovieSaveRam");
    bool ok = member.size && zip_expand_member(member, LARGEST_SAVE, &save) && save.size;
    if (ok) movie_set_battery(movie, bytes_span(&save));
    bytes_free(&save);
    return ok || FAIL(error, ERROR_REFUSED, "damaged_movie",
                      "The BK2 starts from a saved game, and its MovieSaveRam.bin is missing or damaged.");
}

static bool read_bk2(Movie *movie, const MovieFile *file, Error *error) {
    Bytes buffers[4] = {0};
    Span header = movie_member_text(file, "Header", &buffers[0]),
         log = movie_member_text(file, "Input Log", &buffers[1]);
    Span settings = movie_member_text(file, "SyncSettings", &buffers[2]);
    bool ok = (header.data && log.data) || FAIL(error, ERROR_REFUSED, "damaged_movie", "The BK2 has no %s.txt.",
                                                header.data ? "Input Log" : "Header");
    ok = ok && bk2_header_read(movie, header, settings, error) && bk2_settings_read(movie, settings, error) &&
         read_saved_game(movie, file, header, error) && start_note_read(movie, setting(header, "famid_start"), error) &&
         read_log(movie, log, error);
    movie->is_from_0_1_0 = is_bk2_of_0_1_0(header);
    if (ok) subtitles_read(movie, movie_member_text(file, "Subtitles", &buffers[3]), SUBTITLES_BIZHAWK);
    for (size_t i = 0; i < COUNT_OF(buffers); i++) bytes_free(&buffers[i]);
    return ok;
}

static void write_header(const Movie *movie, const Rom *rom, Bk2Console console, const Profile *native, Bytes *out) {
    bytes_printf(out, "MovieVersion BizHawk v2.0.0\nPlatform NES\nGameName %s\nSHA1 %s\nCore %s\n", movie->game,
                 checksum_of_file(rom).text, console.quicknes ? "QuickNes" : "NesHawk");
    bytes_printf(out, "rerecordCount %" PRId64 "\n", movie->rerecords < 0 ? 0 : movie->rerecords);
    if (*movie->author) bytes_printf(out, "Author %s\n", movie->author);
    if (rom->header.disk_sides) bytes_printf(out, "BoardName FDS\n");
    if (movie->battery.size) bytes_printf(out, "StartsFromSaveRam True\n");
    if (movie->start.region == REGION_PAL) bytes_printf(out, "PAL 1\n");
    if (console.vs_system) bytes_printf(out, "IsVS 1\n");
    if (movie->state.size) bytes_printf(out, "StartsFromSavestate True\n");
    origin_write("", out);
    start_bytes_write("famid_state", bytes_span(&movie->state), out);
    if (!start_note_needed(&movie->start, native) && !console.lacks_devices) return;
    bytes_printf(out, "famid_start ");
    start_note_write(&movie->start, out);
    bytes_printf(out, "\n");
}

static void write_other(size_t index, ColumnGroup *group, Bytes *out) {
    group->letter[group->count] = OTHERS[index].letter;
    group->button[group->count++] = OTHERS[index].button;
    bytes_printf(out, "%s|", OTHERS[index].name);
}

static void write_pad(unsigned player, unsigned pad, Columns *columns, Bytes *out) {
    columns_add(columns, "UDLRSsBA", pad);
    for (size_t i = 0; i < COUNT_OF(PAD); i++) bytes_printf(out, "%sP%u %s|", i ? "" : "#", player, PAD[i].name);
}

/* BizHawk gives an empty port no player. Here it keeps one if that would give a later pad's number to another pad. */
static void write_players(const Movie *movie, Columns *columns, Bytes *out) {
    const Devices *devices = &movie->start.devices;
    /* A movie from elsewhere may press a pad that it has not plugged in. */
    Input stray = input_log_used(&movie->rows) & devices_missing_pads(devices, movie->start.four_score);
    bool keeps_places = stray || devices->in[SOCKET_EXPANSION] != DEVICE_STANDARD;
    unsigned player = 1;
    for (; movie->start.four_score && player <= 4; player++)
        write_pad(player, pad_of(player - 1, numbers_by_port(movie)), columns, out);
    for (Socket socket = movie->start.four_score ? SOCKET_EXPANSION : SOCKET_PORT1; socket < SOCKETS; socket++) {
        DeviceKind kind = devices->in[socket];
        if (device_accessory(kind)) {
            bk2_accessory_write(devices, socket, player++, columns, out);
        } else if (kind == DEVICE_EXPANSION_PADS) {
            for (; player <= 4; player++) write_pad(player, player - 1, columns, out);
        } else if (socket != SOCKET_EXPANSION && (kind == DEVICE_STANDARD || keeps_places)) {
            write_pad(player++, socket, columns, out);
        }
    }
    for (unsigned pad = 0; pad < 4; pad++)
        if (input_pad(stray, pad) && (pad >= 2 || device_accessory(devices->in[pad])))
            write_pad(pad + 1, pad, columns, out);
}

static void write_log(const Movie *movie, Bk2Console console, int sides, Bytes *out) {
    Input used = input_log_used(&movie->rows);
    bool coins = console.vs_system || used & (INPUT_COIN1 | INPUT_COIN2 | INPUT_SERVICE);
    Columns columns = {.count = 1};
    bytes_printf(out, "[Input]\nLogKey:#");
    for (size_t i = 0; i < (coins ? VS_BUTTONS : NES_BUTTONS); i++) write_other(i, columns.groups, out);
    if (console.famicom || used & INPUT_MICROPHONE) write_other(MICROPHONE, columns.groups, out);
    for (int side = -1; sides && side < sides && columns.groups->count < MAX_GROUP_COLUMNS; side++) {
        columns_add_disk_button(columns.groups, side);
        if (side < 0) {
            bytes_printf(out, "FDS Eject|");
        } else {
            bytes_printf(out, "FDS Insert %d|", side);
        }
    }
    write_players(movie, &columns, out);
    bytes_printf(out, "\n");
    InputCursor cursor = input_cursor(&movie->rows);
    for (uint32_t row = 0; row < movie->rows.frames; row++) columns_write(&columns, input_next(&cursor), out);
    bytes_printf(out, "[/Input]\n");
}

static bool write_bk2(const Movie *movie, const Rom *rom, Bytes *out, Error *error) {
    Bk2Console console = bk2_console_for(movie, rom);
    Profile native = *profile_find(console.quicknes ? "quicknes" : "neshawk");
    ZipMember members[] = {{.name = "Header.txt"},
                           {.name = "SyncSettings.json"},
                           {.name = "Input Log.txt"},
                           {.name = "Subtitles.txt", .optional = true},
                           {.name = "MovieSaveRam.bin", .optional = true}};
    bk2_settings_write(&movie->start, console, &native, &members[1].content);
    write_header(movie, rom, console, &native, &members[0].content);
    write_log(movie, console, rom->header.disk_sides, &members[2].content);
    subtitles_write(movie, SUBTITLES_BIZHAWK, &members[3].content);
    if (movie->battery.size) bytes_append(&members[4].content, movie->battery.data, movie->battery.size);
    bool ok = zip_write(members, COUNT_OF(members), out, error);
    for (size_t i = 0; i < COUNT_OF(members); i++) bytes_free(&members[i].content);
    return ok;
}

const MovieFormat BK2_FORMAT = {"bk2", recognise_bk2, read_bk2, write_bk2};
const MovieFormat TASPROJ_FORMAT = {"tasproj", recognise_tasproj, read_bk2, NULL};
