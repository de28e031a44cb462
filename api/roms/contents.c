#include "api/roms/contents.h"

#include <stdio.h>

#include "api/text/charset.h"
#include "core/formats/nsf/nsf.h"
#include "core/formats/rom/fds.h"
#include "core/formats/rom/licensees.h"
#include "core/formats/rom/unif.h"

/* Null for an empty text. */
static void write_text(Json *json, const char *key, Span text) {
    Bytes legible = {0};
    append_guessed(&legible, text);
    while (legible.size && legible.data[legible.size - 1] == ' ') legible.data[--legible.size] = 0;
    json_text(json, key, legible.size ? (const char *)legible.data : NULL);
    bytes_free(&legible);
}

static void write_date(Json *json, const char *key, unsigned year, unsigned month, unsigned day) {
    char text[40];
    snprintf(text, sizeof text, "%04u-%02u-%02u", year, month, day);
    bool valid = year && year <= 9999 && month && month <= 12 && day && day <= 31;
    json_text(json, key, valid ? text : NULL);
}

static void write_label(Json *json, const DiskLabel *label) {
    json_object(json, "label");
    write_text(json, "game", label->game);
    json_uint(json, "version", label->version);
    json_uint(json, "maker_code", label->maker);
    json_text(json, "maker", licensee_name(label->maker));
    json_uint(json, "disk_number", label->disk);
    json_uint(json, "side_number", label->side);
    write_date(json, "made", label->made.year, label->made.month, label->made.day);
    write_date(json, "rewritten", label->rewritten.year, label->rewritten.month, label->rewritten.day);
    json_uint(json, "rewrites", label->rewrites);
    json_end(json);
}

static void write_file(Json *json, const DiskFile *file, const DiskLabel *label) {
    json_object(json, NULL);
    json_uint(json, "number", file->number);
    json_uint(json, "id", file->id);
    write_text(json, "name", file->name);
    json_text(json, "kind", fds_kind_name(file->kind));
    json_uint(json, "address", file->address);
    json_uint(json, "size", file->data.size);
    json_bool(json, "boot", !file->hidden && file->id <= label->last_boot_id);
    json_bool(json, "hidden", file->hidden);
    json_end(json);
}

static void write_side(Json *json, const Rom *rom, unsigned side) {
    json_object(json, NULL);
    json_text(json, "name", fds_side_name(side).text);
    DiskLabel label;
    bool labelled = fds_read_label(fds_side(rom, side), &label);
    if (labelled) {
        write_label(json, &label);
    } else {
        json_null(json, "label");
    }
    json_array(json, "files");
    DiskFiles files = fds_files(fds_side(rom, side));
    for (DiskFile file; labelled && fds_next_file(&files, &file);) write_file(json, &file, &label);
    json_end(json);
    json_end(json);
}

static void write_disk(Json *json, const Rom *rom) {
    json_object(json, "disk");
    json_array(json, "sides");
    for (unsigned side = 0; side < rom->header.disk_sides; side++) write_side(json, rom, side);
    json_end(json);
    json_end(json);
}

static void write_unif(Json *json, const Rom *rom) {
    UnifInfo info = unif_info(rom);
    json_object(json, "unif");
    json_uint(json, "revision", info.revision);
    write_text(json, "board", info.board);
    write_text(json, "notes", info.notes);
    write_text(json, "dumper", info.dumper);
    write_text(json, "tool", info.tool);
    write_date(json, "dumped", info.year, info.month, info.day);
    json_end(json);
}

static void write_milliseconds(Json *json, const char *key, int32_t time) {
    if (time < 0) {
        json_null(json, key);
    } else {
        json_uint(json, key, time);
    }
}

static void write_track(Json *json, const Nsf *nsf, unsigned index) {
    NsfTrack track = nsf_track(nsf, index);
    json_object(json, NULL);
    json_uint(json, "number", index + 1);
    write_text(json, "title", track.title);
    write_text(json, "artist", track.artist);
    write_milliseconds(json, "length_ms", track.length);
    write_milliseconds(json, "fade_ms", track.fade);
    json_bool(json, "sound_effect", track.is_effect);
    json_end(json);
}

static void write_names(Json *json, const char *key, unsigned bits, const char *const *names) {
    json_array(json, key);
    for (; bits; bits &= bits - 1) json_text(json, NULL, names[__builtin_ctz(bits)]);
    json_end(json);
}

static void write_nsf(Json *json, const Rom *rom) {
    Nsf nsf = nsf_of(rom);
    const NsfSettings *settings = &nsf.settings;
    json_object(json, "nsf");
    json_text(json, "kind", nsf_kind(&nsf));
    write_text(json, "title", nsf.title);
    write_text(json, "artist", nsf.artist);
    write_text(json, "copyright", nsf.copyright);
    write_text(json, "ripper", nsf.ripper);
    write_text(json, "notes", nsf.notes);
    write_names(json, "chips", settings->chips, NSF_CHIP_NAMES);
    write_names(json, "regions", settings->regions, NSF_REGION_NAMES);
    json_uint(json, "play_period", settings->periods[nsf.region]);
    json_uint(json, "load_address", nsf.load);
    json_uint(json, "init_address", settings->init);
    json_uint(json, "play_address", settings->play);
    if (settings->banked) {
        json_array(json, "banks");
        for (unsigned i = NSF_FIRST_ROM_WINDOW; i < NSF_WINDOWS; i++) json_uint(json, NULL, settings->banks[i]);
        json_end(json);
    } else {
        json_null(json, "banks");
    }
    json_uint(json, "starting_track", settings->first_track + 1);
    json_array(json, "playlist");
    for (size_t i = 0; i < nsf.playlist.size; i++) json_uint(json, NULL, nsf.playlist.data[i] + 1);
    json_end(json);
    json_array(json, "tracks");
    for (unsigned i = 0; i < nsf.tracks; i++) write_track(json, &nsf, i);
    json_end(json);
    json_end(json);
}

void contents_write(const Rom *rom, Json *json) {
    if (rom->header.format == FORMAT_FDS) write_disk(json, rom);
    if (rom->header.format == FORMAT_UNIF) write_unif(json, rom);
    if (rom->header.format == FORMAT_NSF) write_nsf(json, rom);
}
