/* MMO, Mesen's movie: a zip of GameSettings.txt and Input.txt. Mesen 2 renamed the settings of the first Mesen. */
#include "core/movie/columns.h"

#include <stdio.h>

/* Settings under which Mesen is no longer the console that famid is. */
static const char *const MUST_BE_OFF[] = {
    "nes.ppuExtraScanlinesBeforeNmi", "nes.ppuExtraScanlinesAfterNmi",   "ExtraScanlinesBeforeNmi",
    "ExtraScanlinesAfterNmi",         "nes.randomizeMapperPowerOnState", "nes.randomizeCpuPpuAlignment",
    "nes.disablePpu2004Reads",        "nes.disablePaletteRead",          "Cheat",
};

static bool recognise(const MovieFile *file) {
    return movie_member(file, "GameSettings").data;
}

static Span either(Span settings, const char *key, const char *old_key) {
    Span value = setting(settings, key);
    return value.size ? value : setting(settings, old_key);
}

static bool read_ports(Movie *movie, Span settings, Columns *columns, Error *error) {
    Span expansion = either(settings, "nes.expPort.type", "ExpansionDevice");
    if (expansion.size && !span_is(expansion, "None")) return refuse_device(expansion, error);
    Span first = either(settings, "nes.port1.type", "Controller1");
    columns_add(columns, "rP", 0);
    if (span_is(first, "FourScore") || span_on(setting(settings, "HasFourScore"))) {
        movie->start.four_score = true;
        for (unsigned n = 0; n < 4; n++) columns_add(columns, "UDLRSsBA", n);
        return true;
    }
    for (unsigned n = 0; n < 2; n++) {
        Span device = n ? either(settings, "nes.port2.type", "Controller2") : first;
        if (span_is(device, "None")) {
            movie->start.profile.empty_ports |= 1 << n;
        } else if (!device.size || span_is(device, "NesController") || span_is(device, "FamicomController") ||
                   span_is(device, "StandardController")) {
            columns_add(columns, "UDLRSsBA", n);
        } else {
            return refuse_device(device, error);
        }
    }
    return true;
}

static bool read_start(Movie *movie, Span settings, Error *error) {
    Span console = setting(settings, "emu.consoleType");
    if (console.size && !span_is(console, "Nes")) return refuse_console(console, error);
    if (span_is(span_find(setting(settings, "GameFile"), ".fd"), "s")) return refuse_disk_system("an .fds game", error);
    for (size_t i = 0; i < COUNT_OF(MUST_BE_OFF); i++)
        if (span_on(setting(settings, MUST_BE_OFF[i])))
            return refuse_setting(MUST_BE_OFF[i], setting(settings, MUST_BE_OFF[i]), error);

    if (span_on(setting(settings, "nes.enableCpuTestMode")))
        movie_warn(&movie->warnings, "cpu_test_mode",
                   "The movie was recorded with the CPU's test mode on, which famid lacks as a retail console does. A "
                   "program that reads $4018-$401A will run differently.");

    movie_set_profile(movie, "mesen");
    Span ram = either(settings, "nes.ramPowerOnState", "RamPowerOnState");
    movie->states_ram = span_is(ram, "AllOnes") || span_is(ram, "1");
    if (movie->states_ram)
        movie->start.profile.ram_init = RAM_ONES;
    else if (span_on(ram) && !span_is(ram, "AllZeros"))
        return refuse_setting("nes.ramPowerOnState", ram, error);
    movie->start.profile.ppu_warm_up = span_on(setting(settings, "nes.restrictPpuAccessOnFirstFrame"));

    Span region = either(settings, "nes.region", "Region");
    movie->start.region = span_starts(region, "Ntsc") ? REGION_NTSC
                          : span_is(region, "Pal")    ? REGION_PAL
                          : span_is(region, "Dendy")  ? REGION_DENDY
                                                      : REGION_MULTI;
    uint64_t switches;
    if (span_number(setting(settings, "game.dipSwitches"), &switches)) movie->start.dip_switches = switches;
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

static bool read_rows(Movie *movie, const Columns *columns, Span log, Error *error) {
    Lines lines = {.rest = log};
    for (Span row; lines_next(&lines, &row);) {
        /* Mesen 2 parts the pads of a Four Score with colons. */
        uint8_t text[64];
        if (movie->start.four_score && row.size <= sizeof text) {
            for (size_t i = 0; i < row.size; i++) text[i] = row.data[i] == ':' ? '|' : row.data[i];
            row.data = text;
        }
        Input input;
        if (!columns_read(columns, &lines, row, &input, error) || !movie_add_row(movie, input, error)) return false;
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
        movie_set_checksum(movie, setting(settings, "SHA1"));
        movie_set_text(movie->game, setting(settings, "GameFile"));
        movie_set_text(movie->author, setting(movie_member_text(file, "MovieInfo", &buffers[2]), "Author"));
        snprintf(movie->emulator, sizeof movie->emulator, "Mesen %s", quote(setting(settings, "MesenVersion")).text);
    }
    for (size_t i = 0; i < COUNT_OF(buffers); i++) bytes_free(&buffers[i]);
    return ok;
}

const MovieFormat MMO_FORMAT = {"mmo", recognise, read_mmo, NULL};
