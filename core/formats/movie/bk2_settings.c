/* Authors edit this file by hand, and BizHawk reads what no JSON parser would, such as [0xFF,0xFF]. Its keys are
 * unique at any depth, so each is simply searched for. */
#include "core/formats/movie/bk2_settings.h"

#include <stdio.h>
#include <string.h>

/* The key's value without its quotes or brackets. Empty if the key is absent. */
static Span value_of(Span json, const char *key) {
    char quoted[48];
    snprintf(quoted, sizeof quoted, "\"%s\"", key);
    Span rest = span_trim(span_find(json, quoted));
    if (!span_starts(rest, ":")) return (Span){0};
    rest = span_trim(span_after(rest, 1));
    const char *open = "\"[{", *kind = rest.size && rest.data[0] ? strchr(open, rest.data[0]) : NULL;
    if (kind) {
        rest = span_after(rest, 1);
        return span_trim(span_split(&rest, "\"]}"[kind - open]));
    }
    rest = span_split(&rest, ',');
    return span_trim(span_split(&rest, '}'));
}

/* How each core and version spells what is in a port. */
static const struct {
    const char *key;
    unsigned port;
    const char *empty, *pad, *four_score;
    bool has_accessories;
} PORTS[] = {
    {"NesLeftPort", 0, "UnpluggedNES", "ControllerNES", "FourScore", true},
    {"NesRightPort", 1, "UnpluggedNES", "ControllerNES", "FourScore", true},
    {"LeftPortConnected", 0, "false", "true", "", false},
    {"RightPortConnected", 1, "false", "true", "", false},
    {"Port1", 0, "0", "1", "2", false},
    {"Port2", 1, "0", "1", "3", false},
    {"LeftController", 0, "3", "0", "", false},
    {"RightController", 1, "3", "0", "", false},
};

/* NesHawk's names for each device, in a controller port and in the expansion port. */
static const char *const DEVICE_NAMES[DEVICE_KINDS][2] = {
    [DEVICE_STANDARD] = {"ControllerNES", "UnpluggedFam"}, [DEVICE_UNPLUGGED] = {"UnpluggedNES", NULL},
    [DEVICE_EXPANSION_PADS] = {NULL, "Famicom4P"},         [DEVICE_ZAPPER] = {"Zapper", "Zapper"},
    [DEVICE_PADDLE] = {"ArkanoidNES", "ArkanoidFam"},      [DEVICE_POWER_PAD] = {"PowerPad", NULL},
};

static bool read_device(Devices *devices, Socket socket, Span name) {
    if (span_is(name, "VSZapper")) name = span_of("Zapper");
    for (DeviceKind kind = 0; kind < DEVICE_KINDS; kind++) {
        const char *known = DEVICE_NAMES[kind][socket == SOCKET_EXPANSION];
        if (!known || !span_is(name, known)) continue;
        devices->in[socket] = kind;
        return true;
    }
    return false;
}

/* QuickNES sets up either paddle with its first port's setting alone, and then reads no second controller. */
static bool read_quicknes_paddle(Devices *devices, Span port1) {
    if (span_is(port1, "4")) *devices = (Devices){{DEVICE_UNPLUGGED, DEVICE_PADDLE, DEVICE_STANDARD}};
    if (span_is(port1, "5")) *devices = (Devices){{DEVICE_STANDARD, DEVICE_UNPLUGGED, DEVICE_PADDLE}};
    return span_is(port1, "4") || span_is(port1, "5");
}

static bool read_ports(Movie *movie, Span json, Error *error) {
    if (read_quicknes_paddle(&movie->start.devices, value_of(json, "Port1"))) return true;
    if (span_on(value_of(json, "Famicom"))) { /* its two pads are wired in, and the NES ports' settings are idle */
        Span device = value_of(json, "FamicomExpPort");
        if (span_on(device) && !read_device(&movie->start.devices, SOCKET_EXPANSION, device))
            movie_ignore_device(movie, "FamicomExpPort", device);
        return true;
    }
    for (size_t i = 0; i < COUNT_OF(PORTS); i++) {
        Span device = value_of(json, PORTS[i].key);
        if (!device.size || span_is(device, PORTS[i].pad)) continue;
        if (span_is(device, PORTS[i].empty)) {
            movie->start.devices.in[PORTS[i].port] = DEVICE_UNPLUGGED;
        } else if (span_is(device, PORTS[i].four_score)) {
            movie->start.four_score = true;
        } else if (!PORTS[i].has_accessories || !read_device(&movie->start.devices, PORTS[i].port, device)) {
            movie->start.devices.in[PORTS[i].port] = DEVICE_UNPLUGGED;
            movie_ignore_device(movie, PORTS[i].key, device);
        }
    }
    return devices_check(&movie->start.devices, movie->start.four_score, NULL) ||
           refuse_device(span_of("half of a Four Score beside another device"), error);
}

/* A list of numbers, or base64 in some versions. */
static bool read_ram_pattern(Movie *movie, Span list, Error *error) {
    if (!list.size || span_is(list, "null")) return true;
    Bytes pattern = {0};
    bool ok = true;
    for (Span rest = list; ok && rest.size;) {
        uint64_t byte = 0;
        ok = span_number(span_trim(span_split(&rest, ',')), &byte) && byte <= 0xFF;
        bytes_append_le(&pattern, byte, 1);
    }
    if (!ok) {
        bytes_free(&pattern);
        ok = span_base64(list, &pattern) || refuse_setting("InitialWRamStatePattern", list, error);
    }
    ok = ok && (!pattern.failed || error_no_memory(error)) && movie_set_ram_pattern(movie, bytes_span(&pattern), error);
    bytes_free(&pattern);
    return ok;
}

static bool read_region(Movie *movie, Span value, Error *error) {
    static const struct {
        const char *number, *name;
        Region region;
    } OVERRIDES[] = {{"1", "NTSC", REGION_NTSC}, {"2", "PAL", REGION_PAL}, {"3", "Dendy", REGION_DENDY}};
    if (!span_on(value) || span_is(value, "Default")) return true;
    for (size_t i = 0; i < COUNT_OF(OVERRIDES); i++) {
        if (!span_is(value, OVERRIDES[i].number) && !span_is(value, OVERRIDES[i].name)) continue;
        movie->start.region = OVERRIDES[i].region;
        return true;
    }
    return refuse_setting("RegionOverride", value, error);
}

bool bk2_settings_read(Movie *movie, Span json, Error *error) {
    for (unsigned n = 0; n < 8; n++) {
        char key[16];
        snprintf(key, sizeof key, "Dip_Switch_%u", n + 1);
        movie->start.dip_switches |= span_on(value_of(json, key)) << n;
    }
    Span board = value_of(json, "BoardProperties");
    if (span_on(board))
        movie_warn(&movie->warnings, "board_properties",
                   "The movie sets board properties, which famid does not apply: %s", quote(board).text);
    return read_ports(movie, json, error) && read_region(movie, value_of(json, "RegionOverride"), error) &&
           read_ram_pattern(movie, value_of(json, "InitialWRamStatePattern"), error);
}

static void write_ram_pattern(const Profile *profile, Profile *native, Bytes *out) {
    bool plain = profile->ram_init == RAM_ZEROS || profile->ram_init == RAM_ONES;
    if (plain) native->ram_init = profile->ram_init;
    if (profile->ram_init == RAM_FCEUX) {
        bytes_printf(out, "null");
        return;
    }
    uint8_t ram[RAM_SIZE];
    profile_fill_ram(profile, ram);
    for (size_t i = 0; i < (plain ? 1 : sizeof ram); i++) bytes_printf(out, "%c%u", i ? ',' : '[', ram[i]);
    bytes_printf(out, "]");
}

static const char *port_name(const ConsoleOptions *start, Socket socket, bool vs_system) {
    if (start->four_score) return "FourScore";
    DeviceKind kind = start->devices.in[socket];
    return kind == DEVICE_ZAPPER && vs_system ? "VSZapper" : DEVICE_NAMES[kind][0];
}

Bk2Console bk2_console_for(const Movie *movie, const Rom *rom) {
    const ConsoleOptions *start = &movie->start;
    const uint8_t *in = start->devices.in;
    bool two_pads = in[SOCKET_PORT1] == DEVICE_STANDARD && in[SOCKET_PORT2] == DEVICE_STANDARD;
    bool wants_famicom = in[SOCKET_EXPANSION] != DEVICE_STANDARD || input_log_used(&movie->rows) & INPUT_MICROPHONE;
    Bk2Console console = {.vs_system = rom->header.system == SYSTEM_VS};
    console.famicom = wants_famicom && two_pads && !start->four_score && DEVICE_NAMES[in[SOCKET_EXPANSION]][1];
    console.quicknes = strcmp(profile_name(&start->profile), "quicknes") == 0 && two_pads && !wants_famicom;
    console.lacks_devices = wants_famicom && !console.famicom;
    return console;
}

void bk2_settings_write(const ConsoleOptions *start, Bk2Console console, Profile *native, Bytes *out) {
    bool quicknes = console.quicknes;
    bytes_printf(out, "{\"o\":{\"$type\":\"BizHawk.Emulation.Cores.%s, BizHawk.Emulation.Cores\",",
                 quicknes ? "Consoles.Nintendo.QuickNES.QuickNES+QuickNESSyncSettings"
                          : "Nintendo.NES.NES+NESSyncSettings");
    if (quicknes) {
        bytes_printf(out, "\"Port1\":%d,\"Port2\":%d}}\n", start->four_score ? 2 : 1, start->four_score ? 3 : 1);
        return;
    }
    bytes_printf(out, "\"BoardProperties\":{},\"RegionOverride\":%d,",
                 start->region == REGION_DENDY ? 3
                 : start->region == REGION_PAL ? 2
                                               : 1);
    bytes_printf(out,
                 "\"Controls\":{\"Famicom\":%s,\"NesLeftPort\":\"%s\",\"NesRightPort\":\"%s\","
                 "\"FamicomExpPort\":\"%s\"},\"InitialWRamStatePattern\":",
                 console.famicom ? "true" : "false", port_name(start, SOCKET_PORT1, console.vs_system),
                 port_name(start, SOCKET_PORT2, console.vs_system),
                 DEVICE_NAMES[console.famicom ? start->devices.in[SOCKET_EXPANSION] : DEVICE_STANDARD][1]);
    write_ram_pattern(&start->profile, native, out);
    bytes_printf(out, ",\"VSDipswitches\":");
    for (unsigned n = 0; n < 8; n++)
        bytes_printf(out, "%c\"Dip_Switch_%u\":%s", n ? ',' : '{', n + 1,
                     start->dip_switches >> n & 1 ? "true" : "false");
    bytes_printf(out, "}}}\n");
}
