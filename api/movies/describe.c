#include "api/movies/describe.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#include "core/formats/movie/subtitles.h"
#include "core/formats/rom/hashes.h"

enum { MAX_EVENTS = 1000 };

static const char *const TIMINGS[] = {[ROW_PER_FRAME] = "frame",
                                      [ROW_PER_STROBE] = "strobe",
                                      [ROW_PER_POLLED_FRAME] = "polled_frame",
                                      [ROW_PER_SUBFRAME] = "subframe"};

static void write_stated(Json *json, const char *key, const char *text) {
    json_text(json, key, *text ? text : NULL);
}

void movie_describe_file(Json *json, NamedMovie named) {
    const Movie *movie = named.movie;
    char hash[65];
    uint8_t digest[20];
    sha256_hex(named.file, hash);

    json_text(json, "name", named.name);
    json_text(json, "format", movie->format);
    json_text(json, "hash", hash);
    input_log_sha1(&movie->rows, digest);
    json_hex(json, "input_sha1", digest, sizeof digest);
    json_uint(json, "rows", movie->rows.frames);
    write_stated(json, "author", movie->author);
    if (movie->rerecords < 0)
        json_null(json, "rerecords");
    else
        json_int(json, "rerecords", movie->rerecords);
    write_stated(json, "game", movie->game);
    write_stated(json, "emulator", movie->emulator);
    write_stated(json, "rom_checksum", movie->checksum);
}

/* As TASVideos prints a run's length: 04:57.31, or 1:02:03.45. */
void movie_describe_time(Json *json, uint64_t frames, Region region) {
    double seconds = (double)frames / movie_frame_rate(region);
    uint64_t hundredths = llround(seconds * 100), minutes = hundredths / 6000;
    char text[64];
    int used = minutes >= 60 ? snprintf(text, sizeof text, "%" PRIu64 ":", minutes / 60) : 0;
    snprintf(text + used, sizeof text - used, "%02u:%02u.%02u", (unsigned)(minutes % 60),
             (unsigned)(hundredths / 100 % 60), (unsigned)(hundredths % 100));
    json_number(json, "seconds", seconds);
    json_text(json, "time", text);
}

void movie_describe_warnings(Json *json, const MovieWarnings *warnings) {
    for (size_t i = 0; i < warnings->count; i++) {
        json_object(json, NULL);
        json_text(json, "code", warnings->items[i].code);
        json_text(json, "detail", warnings->items[i].detail);
        if (warnings->items[i].feature) {
            json_uint(json, "frame", warnings->items[i].frame);
            json_text(json, "feature", warnings->items[i].feature);
        }
        json_end(json);
    }
}

static const char *start_name(const Movie *movie) {
    if (movie->state.size) return "savestate";
    return movie->battery.size ? "saveram" : "power_on";
}

static void write_length(Json *json, const Movie *movie) {
    uint64_t frames = movie->timing == ROW_PER_FRAME ? movie->rows.frames : movie->stated_frames;
    if (frames || movie->timing == ROW_PER_FRAME) {
        json_uint(json, "frames", frames);
        movie_describe_time(json, frames, movie->start.region == REGION_MULTI ? REGION_NTSC : movie->start.region);
    } else {
        json_null(json, "frames");
        json_null(json, "seconds");
        json_null(json, "time");
    }
    json_text(json, "row_timing", TIMINGS[movie->timing]);
}

/* The rows, counted from 1, in which any of the bits is set. */
static void write_events(Json *json, const char *key, const InputLog *rows, Input bits) {
    InputCursor cursor = input_cursor(rows);
    json_array(json, key);
    for (uint32_t row = 1, count = 0; row <= rows->frames && count < MAX_EVENTS; row++) {
        if (!(input_next(&cursor) & bits)) continue;
        json_uint(json, NULL, row);
        count++;
    }
    json_end(json);
}

/* A Zapper or paddle that stays where it is gives no input. */
static bool is_active(Input input, Input before) {
    Input buttons = input_buttons(input);
    for (unsigned nth = 0; nth < MAX_ACCESSORIES; nth++)
        buttons |= (input_get(input, ACCESSORY_ZAPPER, nth) & ZAPPER_TRIGGER) |
                   (input_get(input, ACCESSORY_PADDLE, nth) & PADDLE_BUTTON) |
                   input_get(input, ACCESSORY_POWER_PAD, nth);
    return buttons || input_get(input, ACCESSORY_PADDLE, 0) != input_get(before, ACCESSORY_PADDLE, 0);
}

static void write_input(Json *json, const InputLog *rows) {
    enum { PADS = 4 };
    InputCursor cursor = input_cursor(rows);
    uint32_t last = 0;
    bool used[PADS] = {0};
    Input before = 0;
    for (uint32_t row = 1; row <= rows->frames; row++) {
        Input input = input_next(&cursor);
        if (is_active(input, row == 1 ? input : before)) last = row;
        for (unsigned n = 0; n < PADS; n++) used[n] |= input_pad(input, n) != 0;
        before = input;
    }
    if (last) {
        json_uint(json, "last_input", last);
    } else {
        json_null(json, "last_input");
    }
    json_array(json, "controllers_used");
    for (unsigned n = 0; n < PADS; n++)
        if (used[n]) json_uint(json, NULL, n + 1);
    json_end(json);
    write_events(json, "resets", rows, INPUT_RESET);
    write_events(json, "power_cycles", rows, INPUT_POWER);
    write_events(json, "disk_changes", rows, INPUT_DISK);
}

static void write_start(Json *json, const Movie *movie) {
    static const char *const REGIONS[] = {[REGION_NTSC] = "ntsc", [REGION_PAL] = "pal", [REGION_DENDY] = "dendy"};
    const ConsoleOptions *start = &movie->start;
    json_text(json, "start", start_name(movie));
    json_text(json, "profile", profile_name(&start->profile));
    json_text(json, "region", REGIONS[start->region]);
    json_text(json, "ram_init", RAM_INIT_NAMES[start->profile.ram_init]);
    json_bool(json, "four_score", start->four_score);
    json_object(json, "devices");
    for (Socket socket = 0; socket < SOCKETS; socket++)
        json_text(json, SOCKET_NAMES[socket], device_name(start->devices.in[socket], socket));
    json_end(json);
}

void movie_describe(Json *json, NamedMovie named) {
    const Movie *movie = named.movie;
    movie_describe_file(json, named);
    write_length(json, movie);
    write_input(json, &movie->rows);
    write_start(json, movie);
    json_uint(json, "subtitles", subtitles_count(movie));
    json_array(json, "warnings");
    movie_describe_warnings(json, &movie->warnings);
    json_end(json);
}
