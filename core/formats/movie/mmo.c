/* MMO, Mesen's movie: a zip of GameSettings.txt and Input.txt. Mesen 2 renamed the settings of the first Mesen. */
#include "core/formats/movie/columns.h"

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

static bool read_ports(Movie *movie, Span settings, Columns *columns, Error *error) {
    Span expansion = either(settings, "nes.expPort.type", "ExpansionDevice");
    if (expansion.size && !span_is(expansion, "None")) return refuse_device(expansion, error);
    columns_add(columns, "rP", 0);

    /* All that shows the first Mesen's Four Score is that it names a third and a fourth pad. */
    bool famicom = span_is(last_setting(settings, "ConsoleType"), "Famicom");
    movie->start.four_score = !famicom && last_setting(settings, "Controller3").size;
    if (movie->start.four_score) return add_four_score(settings, false, columns, error);

    for (unsigned n = 0; n < 2; n++) {
        Span device = either(settings, n ? "nes.port2.type" : "nes.port1.type", n ? "Controller2" : "Controller1");
        if (span_is(device, "FourScore")) { /* set up from a ROM's header, it is in both ports and is logged twice */
            movie->start.four_score = true;
            if (!add_four_score(settings, true, columns, error)) return false;
        } else if (!is_pad(device) && !span_is(device, "None")) {
            return refuse_device(device, error);
        } else if (movie->start.four_score) {
            break;
        } else if (is_pad(device)) {
            bool microphone = n && (famicom || span_is(device, "FamicomControllerP2"));
            columns_add(columns, microphone ? PAD_COLUMNS "M" : PAD_COLUMNS, n);
        } else {
            movie->start.devices.in[n] = DEVICE_UNPLUGGED;
        }
    }
    return true;
}

static bool read_start(Movie *movie, Span settings, Error *error) {
    Span console = last_setting(settings, "emu.consoleType");
    if (console.size && !span_is(console, "Nes")) return refuse_console(console, error);
    if (span_is(span_find(last_setting(settings, "GameFile"), ".fd"), "s"))
        return refuse_disk_system("an .fds game", error);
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

static bool starts_clean(const MovieFile *file, Error *error) {
    if (movie_member(file, "SaveState").data) return refuse_saved_state("SaveState.mss", error);
    if (movie_member(file, "PatchData").data) return refuse_setting("a ROM patch", span_of("PatchData.dat"), error);
    Span battery = movie_member(file, "Battery");
    for (size_t i = 0; i < battery.size; i++)
        if (battery.data[i]) return refuse_saved_game("Battery.sav", error);
    return true;
}

/* The first Mesen adds the coin slots and Service to Reset and Power, and Mesen 2 gives them the next group. */
static bool has_coin_slots(Span row) {
    span_split(&row, '|');
    size_t first = span_split(&row, '|').size, second = span_split(&row, '|').size;
    return first == strlen("RP12S") || (first == strlen("RP") && second == strlen("12S"));
}

static bool read_rows(Movie *movie, const Columns *columns, Span log, Error *error) {
    Lines lines = {.rest = log};
    for (Span row; lines_next(&lines, &row);) {
        if (!movie->rows.frames && has_coin_slots(row))
            return refuse_device(span_of("Mesen's Vs. System panel, whose buttons it rearranges"), error);
        /* Mesen 2 parts the pads of a Four Score with colons. */
        uint8_t text[96];
        if (movie->start.four_score && row.size <= sizeof text) {
            for (size_t i = 0; i < row.size; i++) text[i] = row.data[i] == ':' ? '|' : row.data[i];
            row.data = text;
        }
        if (!columns_read(columns, &lines, row, movie, error)) return false;
    }
    return true;
}

static bool read_mmo(Movie *movie, const MovieFile *file, Error *error) {
    Bytes buffers[3] = {0};
    Span settings = movie_member_text(file, "GameSettings", &buffers[0]);
    Span log = movie_member_text(file, "Input", &buffers[1]);
    Columns columns = {.open_ended = true};
    bool ok = (settings.data && log.data) || FAIL(error, ERROR_REFUSED, "damaged_movie", "The MMO has no %s.txt.",
                                                  settings.data ? "Input" : "GameSettings");
    ok = ok && read_start(movie, settings, error) && starts_clean(file, error) &&
         read_ports(movie, settings, &columns, error) && read_rows(movie, &columns, log, error);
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

const MovieFormat MMO_FORMAT = {"mmo", recognise, read_mmo, NULL};
