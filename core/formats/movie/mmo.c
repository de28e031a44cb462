/* MMO, Mesen's movie: a zip of GameSettings.txt and Input.txt. Mesen 2 renamed the settings of the first Mesen. */
#include "core/formats/movie/columns.h"
#include "core/formats/movie/mmo_write.h"

#include <stdio.h>
#include <string.h>

#define PAD_COLUMNS "UDLRSsBA"

/* Settings under which Mesen is no longer the console that famid is, by their names in Mesen 2 and in the first. */
static const char *const MUST_BE_OFF[] = {
    "nes.ppuExtraScanlinesBeforeNmi",
    "ExtraScanlinesBeforeNmi",
    "nes.ppuExtraScanlinesAfterNmi",
    "ExtraScanlinesAfterNmi",
    "nes.disablePpu2004Reads",
    "DisablePpu2004Reads",
    "nes.disablePaletteRead",
    "DisablePaletteRead",
    "nes.randomizeMapperPowerOnState",
    "nes.randomizeCpuPpuAlignment",
    "Cheat",
};

static bool recognise(const MovieFile *file) {
    return movie_member(file, "GameSettings").data;
}

static Span either(Span settings, const char *key, const char *old_key) {
    Span value = last_setting(settings, key);
    return value.size ? value : last_setting(settings, old_key);
}

static bool is_pad(Span device) {
    return !device.size || span_is(device, "NesController") || span_starts(device, "FamicomController") ||
           span_is(device, "StandardController");
}

/* Mesen 2 keeps the place of an empty socket in a Four Score's columns, and the first Mesen leaves it out. */
static bool add_four_score(Span settings, bool keeps_places, Columns *columns, Error *error) {
    for (unsigned n = 0; n < 4; n++) {
        char key[32], old_key[32];
        snprintf(key, sizeof key, "nes.port1SubPorts[%u].type", n);
        snprintf(old_key, sizeof old_key, "Controller%u", n + 1);
        Span device = either(settings, key, old_key);
        if (!is_pad(device) && !span_is(device, "None")) return refuse_device(device, error);
        if (is_pad(device) || keeps_places) columns_add(columns, is_pad(device) ? PAD_COLUMNS : "", n);
    }
    return true;
}

static DeviceKind accessory_of(Span device) {
    if (span_is(span_find(device, "Zappe"), "r") && !span_starts(device, "Bandai")) return DEVICE_ZAPPER;
    return span_find(device, "ArkanoidController").data ? DEVICE_PADDLE : DEVICE_STANDARD;
}

static void add_other_device(Movie *movie, Socket socket, Span device, Columns *columns) {
    Devices *devices = &movie->start.devices;
    if (accessory_of(device)) {
        columns_add_accessory(columns, devices, socket);
        return;
    }
    if (socket != SOCKET_EXPANSION) devices->in[socket] = DEVICE_UNPLUGGED;
    if (!device.size || span_is(device, "None")) return;
    columns_add_foreign(columns, device);
    movie_ignore_device(movie, SOCKET_NAMES[socket], device);
}

static Span device_in(Span settings, Socket socket) {
    static const char *const KEYS[SOCKETS][2] = {
        {"nes.port1.type", "Controller1"}, {"nes.port2.type", "Controller2"}, {"nes.expPort.type", "ExpansionDevice"}};
    return either(settings, KEYS[socket][0], KEYS[socket][1]);
}

static bool read_ports(Movie *movie, Span settings, Columns *columns, Error *error) {
    /* All that shows the first Mesen's Four Score is that it names a third and a fourth pad. */
    bool famicom = span_is(last_setting(settings, "ConsoleType"), "Famicom");
    movie->start.four_score = !famicom && last_setting(settings, "Controller3").size;
    if (movie->start.four_score) return add_four_score(settings, false, columns, error);

    for (unsigned n = 0; n < 2; n++) {
        Span device = device_in(settings, n);
        if (span_is(device, "FourScore")) { /* set up from a ROM's header, it is in both ports and is logged twice */
            movie->start.four_score = true;
            if (!add_four_score(settings, true, columns, error)) return false;
        } else if (movie->start.four_score) {
            return is_pad(device) || span_is(device, "None") || refuse_device(device, error);
        } else if (is_pad(device)) {
            bool microphone = n && (famicom || span_is(device, "FamicomControllerP2"));
            columns_add(columns, microphone ? PAD_COLUMNS "M" : PAD_COLUMNS, n);
        } else {
            add_other_device(movie, n, device, columns);
        }
    }
    return true;
}

/* The first Mesen adds the coin slots and Service to Reset and Power, and Mesen 2 gives them the next group. */
static bool has_coin_slots(Span row) {
    span_split(&row, '|');
    size_t first = span_split(&row, '|').size, second = span_split(&row, '|').size;
    return first == strlen("RP12S") || (first == strlen("RP") && second == strlen("12S"));
}

/* A disk game's buttons, Eject and one for each side, follow Reset and Power. Mesen 2 gives them a group. */
static void add_console_buttons(Span settings, Span first_row, Columns *columns) {
    columns_add(columns, "rP", 0);
    if (!span_is(span_find(last_setting(settings, "GameFile"), ".fd"), "s")) return;
    span_split(&first_row, '|');
    size_t first = span_split(&first_row, '|').size, second = span_split(&first_row, '|').size;
    if (first <= strlen("RP")) columns->required = ++columns->count;
    ColumnGroup *group = &columns->groups[columns->count - 1];
    size_t width = first <= strlen("RP") ? second : first;
    for (int side = -1; group->count < width && group->count < MAX_GROUP_COLUMNS; side++)
        columns_add_disk_button(group, side);
}

static bool read_devices(Movie *movie, Span settings, Span log, Columns *columns, Error *error) {
    Span first_row = {0};
    for (Lines lines = {.rest = log}; lines_next(&lines, &first_row) && *first_row.data != '|';) continue;
    add_console_buttons(settings, first_row, columns);
    if (columns->count == 1 && columns->groups->count == strlen("RP") && has_coin_slots(first_row))
        return refuse_device(span_of("Mesen's Vs. System panel, whose buttons it rearranges"), error);
    Devices *devices = &movie->start.devices;
    for (Socket socket = 0; socket < SOCKETS; socket++) devices->in[socket] = accessory_of(device_in(settings, socket));
    if (!read_ports(movie, settings, columns, error)) return false;
    add_other_device(movie, SOCKET_EXPANSION, device_in(settings, SOCKET_EXPANSION), columns);
    return devices_check(devices, movie->start.four_score, NULL) ||
           refuse_device(span_of("more devices than famid can plug in together"), error);
}

static bool read_start(Movie *movie, Span settings, Error *error) {
    Span console = last_setting(settings, "emu.consoleType");
    if (console.size && !span_is(console, "Nes")) return refuse_console(console, error);
    Span version = last_setting(settings, "MovieFormatVersion");
    bool known = !version.size || span_is(version, "1") || span_is(version, "2") || span_is(version, "3");
    if (!known && movie->reading != READING_0_1_0) return refuse_version("MMO", version, "1 to 3", error);
    for (size_t i = 0; i < COUNT_OF(MUST_BE_OFF); i++)
        if (span_on(last_setting(settings, MUST_BE_OFF[i])))
            return refuse_setting(MUST_BE_OFF[i], last_setting(settings, MUST_BE_OFF[i]), error);
    Span clock = last_setting(settings, "CpuClockRate"), poll = last_setting(settings, "InputPollScanline");
    if (clock.size && !span_is(clock, "100")) return refuse_setting("CpuClockRate", clock, error);
    if (poll.size && !span_is(poll, "240") && !span_is(poll, "241"))
        return refuse_setting("InputPollScanline", poll, error);

    if (span_on(last_setting(settings, "nes.enableCpuTestMode")))
        movie_warn(&movie->warnings, "cpu_test_mode",
                   "The movie was recorded with the CPU's test mode on, which famid lacks as a retail console does. A "
                   "program that reads $4018-$401A will run differently.");

    movie_set_profile(movie, "mesen");
    Span ram = either(settings, "nes.ramPowerOnState", "RamPowerOnState");
    movie->states_ram = span_is(ram, "AllOnes") || span_is(ram, "255");
    if (movie->states_ram) {
        movie->start.profile.ram_init = RAM_ONES;
        movie->start.profile.prg_ram_fill = 0xFF;
    } else if (span_on(ram) && !span_is(ram, "AllZeros")) {
        return refuse_setting("nes.ramPowerOnState", ram, error);
    }
    movie->start.profile.ppu_warm_up = span_on(last_setting(settings, "nes.restrictPpuAccessOnFirstFrame"));

    Span region = either(settings, "nes.region", "Region");
    movie->start.region = span_starts(region, "Ntsc") ? REGION_NTSC
                          : span_is(region, "Pal")    ? REGION_PAL
                          : span_is(region, "Dendy")  ? REGION_DENDY
                                                      : REGION_MULTI;
    uint64_t switches;
    if (span_number(last_setting(settings, "game.dipSwitches"), &switches)) movie->start.dip_switches = switches;
    return true;
}

static bool read_saves(Movie *movie, const MovieFile *file, Error *error) {
    if (movie_member(file, "SaveState").data) return refuse_saved_state("SaveState.mss", error);
    if (movie_member(file, "PatchData").data) return refuse_setting("a ROM patch", span_of("PatchData.dat"), error);
    Span battery = movie_member(file, "Battery");
    for (size_t i = 0; i < battery.size && !movie->battery.size; i++)
        if (battery.data[i]) movie_set_battery(movie, battery);
    return true;
}

/* From format 3 on, the first row is for the frame that the mesen profile runs by itself, with nothing pressed. */
static void take_first_row(Movie *movie) {
    if (movie->rows.last & INPUT_MAX) {
        movie->start.profile.quirks &= ~QUIRK_BIT(QUIRK_BLANK_FIRST_FRAME);
    } else {
        input_log_free(&movie->rows);
    }
}

static bool read_rows(Movie *movie, const Columns *columns, Span log, bool has_first_frame, Error *error) {
    Lines lines = {.rest = log};
    for (Span row; lines_next(&lines, &row);) {
        if (*row.data != '|') {
            movie_ignore_text(movie, &lines, row);
            continue;
        }
        /* Mesen 2 parts the pads of a Four Score with colons. */
        uint8_t text[96];
        if (movie->start.four_score && row.size <= sizeof text) {
            for (size_t i = 0; i < row.size; i++) text[i] = row.data[i] == ':' ? '|' : row.data[i];
            row.data = text;
        }
        if (!columns_read(columns, &lines, row, movie, error)) return false;
        if (has_first_frame) take_first_row(movie);
        has_first_frame = false;
    }
    return true;
}

static bool read_mmo(Movie *movie, const MovieFile *file, Error *error) {
    Bytes buffers[3] = {0};
    Span settings = movie_member_text(file, "GameSettings", &buffers[0]);
    Span log = movie_member_text(file, "Input", &buffers[1]);
    Columns columns = {.open_ended = true, .mesen_axes = true};
    bool has_first_frame =
        span_is(last_setting(settings, "MovieFormatVersion"), "3") && movie->reading != READING_0_1_0;
    bool ok = (settings.data && log.data) || FAIL(error, ERROR_REFUSED, "damaged_movie", "The MMO has no %s.txt.",
                                                  settings.data ? "Input" : "GameSettings");
    ok = ok && read_start(movie, settings, error) && read_saves(movie, file, error) &&
         read_devices(movie, settings, log, &columns, error) && read_rows(movie, &columns, log, has_first_frame, error);
    if (ok) {
        movie_set_checksum(movie, last_setting(settings, "SHA1"));
        movie_set_text(movie->game, last_setting(settings, "GameFile"));
        movie_set_text(movie->author, setting(movie_member_text(file, "MovieInfo", &buffers[2]), "Author"));
        snprintf(movie->emulator, sizeof movie->emulator, "Mesen %s",
                 quote(last_setting(settings, "MesenVersion")).text);
    }
    for (size_t i = 0; i < COUNT_OF(buffers); i++) bytes_free(&buffers[i]);
    return ok;
}

const MovieFormat MMO_FORMAT = {"mmo", recognise, read_mmo, mmo_write};
