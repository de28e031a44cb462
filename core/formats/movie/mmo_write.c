#include "core/formats/movie/mmo_write.h"

#include "core/formats/movie/checksum.h"
#include "core/formats/movie/columns.h"
#include "core/formats/movie/zip.h"

#define PAD_COLUMNS "UDLRSsBA"

static bool check(const Movie *movie, const Rom *rom, Error *error) {
    if (movie->state.size) return refuse_to_write("MMO", "a start from a savestate", error);
    if (rom->header.system == SYSTEM_VS) return refuse_to_write("MMO", "a Vs. System game", error);
    for (Socket socket = 0; socket < SOCKETS; socket++) {
        DeviceKind kind = movie->start.devices.in[socket];
        if (kind != DEVICE_STANDARD && kind != DEVICE_UNPLUGGED && kind != DEVICE_ZAPPER)
            return refuse_to_write("MMO", "a device other than controllers and the Zapper", error);
    }
    return !(input_log_used(&movie->rows) & INPUT_MICROPHONE) || refuse_to_write("MMO", "microphone input", error);
}

static void write_ports(const ConsoleOptions *start, Columns *columns, Bytes *out) {
    static const char *const KEYS[SOCKETS] = {"port1", "port2", "expPort"};
    for (unsigned n = 0; start->four_score && n < 4; n++) {
        bytes_printf(out, "nes.port1SubPorts[%u].type NesController\n", n);
        columns_add(columns, PAD_COLUMNS, n);
    }
    for (Socket socket = 0; socket < SOCKETS; socket++) {
        DeviceKind kind = start->devices.in[socket];
        const char *type = "None";
        if (kind == DEVICE_ZAPPER) {
            type = socket == SOCKET_EXPANSION ? "FamicomZapper" : "NesZapper";
            columns_add_accessory(columns, &start->devices, socket);
        } else if (start->four_score) {
            if (socket == SOCKET_PORT1) type = "FourScore";
        } else if (kind == DEVICE_STANDARD && socket != SOCKET_EXPANSION) {
            type = "NesController";
            columns_add(columns, PAD_COLUMNS, socket);
        }
        bytes_printf(out, "nes.%s.type %s\n", KEYS[socket], type);
    }
}

static void write_settings(const Movie *movie, const Rom *rom, Columns *columns, Bytes *out) {
    static const char *const REGIONS[] = {[REGION_NTSC] = "Ntsc", "Pal", "Auto", "Dendy"};
    const Profile *profile = &movie->start.profile;
    unsigned sides = rom->header.disk_sides;
    const char *extension = sides ? "fds" : "nes";
    bool has_extension = movie_name_ends(movie->game, extension);
    bytes_printf(out, "MesenVersion 2.1.1\nMovieFormatVersion 2\nGameFile %s%s%s\nSHA1 %s\nemu.consoleType Nes\n",
                 *movie->game ? movie->game : "game", has_extension ? "" : ".", has_extension ? "" : extension,
                 checksum_of_file(rom).text);
    bytes_printf(out, "nes.region %s\nnes.ramPowerOnState %s\nnes.restrictPpuAccessOnFirstFrame %s\n",
                 REGIONS[movie->start.region], profile->ram_init == RAM_ONES ? "AllOnes" : "AllZeros",
                 profile->ppu_warm_up ? "true" : "false");
    bytes_printf(out, "nes.autoConfigureInput false\n");
    columns_add(columns, "RP", 0);
    columns->groups->button[0] = INPUT_RESET; /* R is Right in any other group */
    if (sides) columns->count++;
    for (int side = -1; sides && side < (int)sides && side + 1 < MAX_GROUP_COLUMNS; side++)
        columns_add_disk_button(&columns->groups[1], side);
    write_ports(&movie->start, columns, out);
}

/* A Four Score is one device, with colons between its controllers. */
static void join_four_score(uint8_t *row, size_t first_pad) {
    for (size_t group = 0; group < first_pad + 4; row++) {
        if (*row != '|') continue;
        if (group++ > first_pad) *row = ':';
    }
}

bool mmo_write(const Movie *movie, const Rom *rom, Bytes *out, Error *error) {
    if (!check(movie, rom, error)) return false;
    ZipMember members[] = {{.name = "GameSettings.txt"},
                           {.name = "Input.txt"},
                           {.name = "MovieInfo.txt", .optional = true},
                           {.name = "Battery.sav", .optional = true}};
    Columns columns = {.open_ended = true, .mesen_axes = true};
    write_settings(movie, rom, &columns, &members[0].content);
    Bytes *log = &members[1].content;
    InputCursor cursor = input_cursor(&movie->rows);
    for (uint32_t row = 0; row < movie->rows.frames; row++) {
        size_t start = log->size;
        columns_write(&columns, input_next(&cursor), log);
        if (movie->start.four_score && !log->failed) join_four_score(log->data + start, rom->header.disk_sides ? 2 : 1);
    }
    if (*movie->author) bytes_printf(&members[2].content, "Author %s\nDescription\n", movie->author);
    if (movie->battery.size) bytes_append(&members[3].content, movie->battery.data, movie->battery.size);
    bool ok = zip_write(members, COUNT_OF(members), out, error);
    for (size_t i = 0; i < COUNT_OF(members); i++) bytes_free(&members[i].content);
    return ok;
}
