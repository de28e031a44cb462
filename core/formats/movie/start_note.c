#include "core/formats/movie/start_note.h"

#include <inttypes.h>
#include <nettle/base64.h>
#include <string.h>

#include "core/formats/state/legacy.h"
#include "core/formats/state/state.h"

static const char *const REGIONS[] = {[REGION_NTSC] = "ntsc", "pal", "multi", "dendy"};

bool start_note_needed(const ConsoleOptions *start, const Profile *native) {
    return !profile_equal(&start->profile, native) || start->region == REGION_DENDY || start->dip_switches;
}

void start_note_write(const ConsoleOptions *start, Bytes *out) {
    const Profile *profile = &start->profile;
    bytes_printf(out, "profile=%s region=%s ram=%s seed=%" PRIu64 " pattern=", profile_name(profile),
                 REGIONS[start->region], RAM_INIT_NAMES[profile->ram_init], profile->ram_seed);
    for (size_t i = 0; i < profile->ram_pattern_size; i++) bytes_printf(out, "%02x", profile->ram_pattern[i]);
    for (Socket socket = 0; socket < SOCKETS; socket++)
        bytes_printf(out, " %s=%s", SOCKET_NAMES[socket], device_name(start->devices.in[socket], socket));
    bytes_printf(out, " dip=%u warm_up=%d prg_ram_fill=%u line=%u dot=%u quirks=", start->dip_switches,
                 profile->ppu_warm_up, profile->prg_ram_fill, profile->start_line, profile->start_dot);
    const char *comma = "";
    for (Quirk quirk = 0; quirk < QUIRK_COUNT; quirk++) {
        if (!profile_has(profile, quirk)) continue;
        bytes_printf(out, "%s%s", comma, QUIRKS[quirk].name);
        comma = ",";
    }
}

static bool choose(Span value, const char *const *names, size_t count, uint64_t *index) {
    for (*index = 0; *index < count; ++*index)
        if (span_is(value, names[*index])) return true;
    return false;
}

static bool read_pattern(Movie *movie, Span digits) {
    Bytes pattern = {0};
    bool ok = span_hex(digits, &pattern) && movie_set_ram_pattern(movie, bytes_span(&pattern), NULL);
    bytes_free(&pattern);
    return ok;
}

static bool read_quirks(Profile *profile, Span names) {
    profile->quirks = 0;
    while (names.size) {
        Span name = span_split(&names, ',');
        Quirk quirk = 0;
        while (quirk < QUIRK_COUNT && !span_is(name, QUIRKS[quirk].name)) quirk++;
        if (quirk == QUIRK_COUNT) return false;
        profile->quirks |= QUIRK_BIT(quirk);
    }
    return true;
}

/* A line that famid 0.1.0 wrote lists no quirks and no first dot, so those start as they were in that release. */
static bool read_profile(Profile *profile, const char *name) {
    if (legacy_profile(name, profile)) return true;
    const Profile *named = profile_find(name);
    if (named) *profile = *named;
    return named;
}

static bool read_device(Devices *devices, Socket socket, Span name) {
    for (DeviceKind kind = 0; kind < DEVICE_KINDS; kind++) {
        if (!device_name(kind, socket) || !span_is(name, device_name(kind, socket))) continue;
        devices->in[socket] = kind;
        return true;
    }
    return false;
}

static bool read_item(Movie *movie, Span key, Span value) {
    Profile *profile = &movie->start.profile;
    uint64_t n;
    if (span_is(key, "profile")) return read_profile(profile, quote(value).text);
    if (span_is(key, "quirks")) return read_quirks(profile, value);
    if (choose(key, SOCKET_NAMES, SOCKETS, &n)) return read_device(&movie->start.devices, n, value);
    if (span_is(key, "pattern")) return profile->ram_init != RAM_PATTERN || read_pattern(movie, value);

    if (span_is(key, "region") && choose(value, REGIONS, COUNT_OF(REGIONS), &n))
        movie->start.region = n;
    else if (span_is(key, "ram") && choose(value, RAM_INIT_NAMES, RAM_INITS, &n))
        profile->ram_init = n;
    else if (span_is(key, "seed") && span_number(value, &n))
        profile->ram_seed = n;
    else if (span_is(key, "dip") && span_number(value, &n) && n <= 0xFF)
        movie->start.dip_switches = n;
    else if (span_is(key, "prg_ram_fill") && span_number(value, &n) && n <= 0xFF)
        profile->prg_ram_fill = n;
    else if (span_is(key, "empty_ports") && span_number(value, &n) && n <= 3)
        movie->start.devices = legacy_devices(n);
    else if (span_is(key, "warm_up") && span_number(value, &n) && n <= 1)
        profile->ppu_warm_up = n;
    else if (span_is(key, "late_reset") && span_number(value, &n) && n <= 1)
        profile->quirks = quirks_with(profile->quirks, QUIRK_LATE_RESET, n);
    else if (span_is(key, "line") && span_number(value, &n) && n <= LAST_START_LINE)
        profile->start_line = n;
    else if (span_is(key, "dot") && span_number(value, &n) && n <= LAST_START_DOT)
        profile->start_dot = n;
    else
        return false;
    return true;
}

bool start_note_read(Movie *movie, Span note, Error *error) {
    if (!note.size) return true;
    for (Span rest = note; rest.size;) {
        Span item = span_split(&rest, ' '), value = item, key = span_split(&value, '=');
        if (item.size && !read_item(movie, key, value)) return refuse_setting("famid_start", item, error);
    }
    if (movie->start.profile.ram_init == RAM_PATTERN && !movie->start.profile.ram_pattern_size)
        return refuse_setting("famid_start", note, error);
    if (!devices_check(&movie->start.devices, movie->start.four_score, NULL))
        return refuse_setting("famid_start", note, error);
    movie->states_ram = movie->custom_start = true;
    movie_warn(&movie->warnings, "custom_start",
               "The movie's famid_start line chooses how the console starts (under the profile %s). Its format's own "
               "emulator ignores that line, and would start in another way.",
               profile_name(&movie->start.profile));
    return true;
}

#define BASE64_PREFIX "base64:"

void start_bytes_write(const char *key, Span bytes, Bytes *out) {
    if (!bytes.size) return;
    bytes_printf(out, "%s " BASE64_PREFIX, key);
    char *digits = (char *)bytes_extend(out, BASE64_ENCODE_RAW_LENGTH(bytes.size));
    if (digits) base64_encode_raw(digits, bytes.size, bytes.data);
    bytes_printf(out, "\n");
}

bool start_state_read(Movie *movie, Span value) {
    if (!span_bytes(value, &movie->state)) return false;
    bool own = span_starts(bytes_span(&movie->state), STATE_MAGIC);
    if (!own && !span_starts(bytes_span(&movie->state), "FCS")) return false;
    if (own)
        movie_warn(&movie->warnings, "custom_start",
                   "The movie starts from a famid savestate that it carries, and not from power-on.");
    else
        movie_warn(&movie->warnings, "starts_from_savestate",
                   "The movie starts from an FCEUX savestate that it carries, and not from power-on.");
    return true;
}
