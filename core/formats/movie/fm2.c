/* FM2, FCEUX's movie: lines of "key value", then rows as text or as bytes. An FM3 is the same, followed by the TAS
 * Editor's project. */
#include "core/formats/movie/checksum.h"
#include "core/formats/movie/fceux_drive.h"
#include "core/formats/movie/fm2_ports.h"
#include "core/formats/movie/origin.h"
#include "core/formats/movie/start_note.h"
#include "core/formats/movie/subtitles.h"

#include <inttypes.h>
#include <nettle/base64.h>
#include <stdio.h>
#include <string.h>

/* The bits of a row's first field. The two that have no Input are the disk buttons. */
static const Input COMMANDS[] = {INPUT_RESET, INPUT_POWER, 0, 0, INPUT_COIN1, INPUT_COIN2, INPUT_SERVICE};

/* FCEUX obeys these wherever they stand, so among the rows they cannot be passed over as notes. */
static const char *const SYNC_KEYS[] = {"palFlag", "NewPPU", "RAMInitOption", "RAMInitSeed", "fourscore", "microphone",
                                        "port0",   "port1",  "binary",        "savestate",   "saveram"};

enum { WORD = 4, SAVE_SLOTS = 4 /* FCEUX expects a size for each, used or not */ };

/* The values of RAMInitOption. */
static const RamInit RAM_OPTIONS[] = {RAM_FCEUX, RAM_ONES, RAM_ZEROS, RAM_FCEUX_SEEDED};

typedef struct {
    Span header;
    Lines rows;
    Fm2Ports ports;
    FceuxDrive drive;
    bool has_length;
    uint64_t length;
} Fm2;

/* No key has a bar in it, so a first row that is damaged at its start is not lost among the header's lines. */
static bool is_row(Span line) {
    return span_find(span_split(&line, ' '), "|").data;
}

static Fm2 split(Span text) {
    Fm2 fm2 = {.header = text, .rows = {.rest = text}};
    Lines lines = fm2.rows;
    for (Span line; lines_next(&lines, &line) && !is_row(line);) fm2.rows = lines;
    fm2.header.size -= fm2.rows.rest.size;
    fm2.has_length = span_number(last_setting(fm2.header, "length"), &fm2.length) && fm2.length <= INT64_MAX;
    return fm2;
}

static bool recognise_fm2(const MovieFile *file) {
    if (file->is_archive) return false;
    Fm2 fm2 = split(file->text);
    Span header = fm2.header;
    return setting(header, "emuVersion").size || setting(header, "romChecksum").size ||
           setting(header, "palFlag").size || (setting(header, "version").size && span_trim(fm2.rows.rest).size);
}

static bool recognise_fm3(const MovieFile *file) {
    if (!recognise_fm2(file)) return false;
    Fm2 fm2 = split(file->text);
    /* The project's first section is called MARKERS, or MARKERX where it was left out. */
    return movie_name_ends(file->name, "fm3") || (fm2.has_length && span_find(fm2.rows.rest, "MARKER").data);
}

/* Whether there is a battery, and then the size and bytes of each memory that it keeps. */
static bool read_saved_game(Movie *movie, Span value, Error *error) {
    Bytes block = {0};
    bool ok = span_bytes(value, &block) && block.size >= WORD;
    for (Span rest = span_after(bytes_span(&block), WORD); ok && rest.size;) {
        ok = rest.size >= WORD && read_le(rest.data, WORD) <= rest.size - WORD;
        Span memory = {rest.data + WORD, ok ? read_le(rest.data, WORD) : 0};
        if (memory.size) movie_set_battery(movie, memory);
        rest = span_after(rest, WORD + memory.size);
    }
    bytes_free(&block);
    return ok || FAIL(error, ERROR_REFUSED, "damaged_movie", "The FM2's saveram line does not hold a saved game.");
}

static bool has_bytes(Span value) {
    return span_on(value) && !span_is(value, "base64:") && !span_is(value, "0x");
}

static bool read_start(Movie *movie, Fm2 *fm2, Error *error) {
    Span header = fm2->header, version = last_setting(header, "version");
    if (version.size && !span_is(version, "3")) return refuse_version("FM2", version, "3", error);
    Span state = last_setting(header, "savestate"), save = last_setting(header, "saveram");
    if (has_bytes(state) && !start_state_read(movie, state)) return refuse_saved_state("the savestate line", error);
    if (!has_bytes(state) && has_bytes(save) && !read_saved_game(movie, save, error)) return false;

    movie_set_profile(movie, fm2_flag(movie, header, "NewPPU") ? "fceux_new_ppu" : "fceux");
    movie->start.region = fm2_flag(movie, header, "palFlag") ? REGION_PAL : REGION_NTSC;
    uint64_t option = fm2_number(header, "RAMInitOption"), seed = 0;
    if (movie->reading == READING_0_1_0) span_number(last_setting(header, "RAMInitOption"), &option);
    if (option >= COUNT_OF(RAM_OPTIONS)) {
        movie_warn(&movie->warnings, "ignored_setting", "RAMInitOption is %s, which FCEUX takes for 0.",
                   quote(last_setting(header, "RAMInitOption")).text);
        option = 0;
    }
    movie->states_ram = option != 0;
    movie->start.profile.ram_init = RAM_OPTIONS[option];
    if (RAM_OPTIONS[option] == RAM_FCEUX_SEEDED && span_number(last_setting(header, "RAMInitSeed"), &seed))
        movie->start.profile.ram_seed = (uint32_t)seed;
    fm2_ports_read(&fm2->ports, movie, header);
    return start_note_read(movie, setting(header, "comment famid_start"), error);
}

static void read_credits(Movie *movie, Span header) {
    Span author = setting(header, "comment author");
    movie_set_text(movie->author, author.size ? author : setting(header, "comment authors"));
    movie_set_text(movie->game, last_setting(header, "romFilename"));
    movie_set_rerecords(movie, last_setting(header, "rerecordCount"));
    movie_set_checksum(movie, last_setting(header, "romChecksum"));
    uint64_t version;
    if (span_number(last_setting(header, "emuVersion"), &version))
        snprintf(movie->emulator, sizeof movie->emulator, "FCEUX %" PRIu64, version);
}

static bool add_row(Movie *movie, Fm2 *fm2, uint64_t commands, Input pads, Error *error) {
    if (commands >> COUNT_OF(COMMANDS))
        movie_warn(&movie->warnings, "ignored_input",
                   "Frame %" PRIu32 " has the command %" PRIu64 ". FCEUX ignores the bits above 127.",
                   movie->rows.frames + 1, commands);
    for (size_t bit = 0; bit < COUNT_OF(COMMANDS); bit++) pads |= commands >> bit & 1 ? COMMANDS[bit] : 0;
    return movie_add_row(movie, fceux_drive_read(&fm2->drive, movie, commands, pads), error);
}

static bool parse_row(const Fm2 *fm2, Span row, uint64_t *commands, Input *pads, Span *ignored) {
    row = span_after(row, 1);
    Span number = span_trim(span_split(&row, '|'));
    return span_number(number, commands) && *commands <= UINT32_MAX && fm2_fields_read(&fm2->ports, row, pads, ignored);
}

static bool pass_over(Movie *movie, const Fm2 *fm2, Span text, Error *error) {
    for (size_t i = 0; i < COUNT_OF(SYNC_KEYS); i++)
        if (setting(text, SYNC_KEYS[i]).size)
            return refuse_row(&fm2->rows, text, "a row, because a setting belongs before the rows", error);
    movie_ignore_text(movie, &fm2->rows, text);
    return true;
}

static bool refuse_text_row(const Fm2 *fm2, Span row, Error *error) {
    Bytes expected = {0};
    bytes_printf(&expected, "a command and the pads, as in |0|");
    fm2_fields_write(&fm2->ports, fm2->ports.count == 4 ? UINT32_MAX : UINT16_MAX, &expected);
    bytes_append(&expected, "", 1);
    refuse_row(&fm2->rows, row, expected.failed ? "other fields" : (const char *)expected.data, error);
    bytes_free(&expected);
    return false;
}

static bool read_text_rows(Movie *movie, Fm2 *fm2, Error *error) {
    Span row;
    while (lines_next(&fm2->rows, &row)) {
        if (span_starts(row, "comment") || span_starts(row, "subtitle")) continue;
        if (fm2->has_length && movie->rows.frames == fm2->length) {
            if (row.data[0] == '|')
                movie_warn(&movie->warnings, "length_mismatch",
                           "The header's length is %" PRIu64 ", so the rows from line %zu on are not played.",
                           fm2->length, fm2->rows.number);
            return true;
        }
        uint64_t commands = 0;
        Input pads = 0;
        bool is_note = row.data[0] != '|';
        if (is_note && is_row(row) && row.data[row.size - 1] == '|') return refuse_text_row(fm2, row, error);
        Span ignored = is_note ? row : (Span){0};
        if (!is_note && !parse_row(fm2, row, &commands, &pads, &ignored)) return refuse_text_row(fm2, row, error);
        if (ignored.size && !pass_over(movie, fm2, ignored, error)) return false;
        if (!is_note && !add_row(movie, fm2, commands, pads, error)) return false;
    }
    if (fm2->has_length && movie->rows.frames < fm2->length)
        movie_warn(&movie->warnings, "length_mismatch",
                   "The header's length is %" PRIu64 ", but the file ends after %" PRIu32 " rows.", fm2->length,
                   movie->rows.frames);
    return true;
}

/* One bar, and then for each row a byte of commands and the bytes of what is plugged in. */
static bool read_binary_rows(Movie *movie, Fm2 *fm2, Error *error) {
    Span bytes = fm2->rows.rest;
    span_split(&bytes, '|');
    size_t width = 1 + fm2_binary_size(&fm2->ports);
    if (!fm2->has_length && span_find(bytes, "MARKER").data)
        return FAIL(
            error, ERROR_REFUSED, "damaged_movie",
            "The binary input is followed by a TAS Editor project, and has no length line to say where it ends.");
    uint64_t count = fm2->has_length ? fm2->length : bytes.size / width;
    if (count > bytes.size / width || (!fm2->has_length && span_trim(span_after(bytes, count * width)).size))
        return FAIL(error, ERROR_REFUSED, "truncated_movie",
                    "The binary input is cut short: its %zu bytes hold %zu rows of %zu bytes, not %" PRIu64 ".",
                    bytes.size, bytes.size / width, width, count + !fm2->has_length);
    /* Without a length, the line ends that an editor has added would be read as a row that changes disks. */
    while (!fm2->has_length && count && span_trim(span_after(bytes, (count - 1) * width)).size == 0 &&
           bytes.data[(count - 1) * width] != ' ')
        count--;
    for (uint64_t row = 0; row < count; row++) {
        const uint8_t *byte = bytes.data + row * width;
        if (!add_row(movie, fm2, *byte, fm2_binary_read(&fm2->ports, byte + 1), error)) return false;
    }
    return true;
}

static bool read_fm2(Movie *movie, const MovieFile *file, Error *error) {
    Fm2 fm2 = split(file->text);
    if (!span_trim(fm2.rows.rest).size && !recognise_fm2(file))
        return FAIL(error, ERROR_REFUSED, "unknown_movie_format", "The file has neither an FM2's header nor its rows.");
    if (!read_start(movie, &fm2, error)) return false;
    read_credits(movie, fm2.header);
    bool binary = fm2_flag(movie, fm2.header, "binary");
    subtitles_read(movie, binary ? fm2.header : file->text, SUBTITLES_FCEUX);
    if (!(binary ? read_binary_rows(movie, &fm2, error) : read_text_rows(movie, &fm2, error))) return false;
    movie->is_from_0_1_0 = is_fm2_of_0_1_0(movie, fm2.header);
    return true;
}

static void write_saved_game(const Movie *movie, Bytes *out) {
    if (!movie->battery.size) return;
    Bytes block = {0};
    bytes_append_le(&block, true, WORD);
    bytes_append_le(&block, movie->battery.size, WORD);
    bytes_append(&block, movie->battery.data, movie->battery.size);
    for (unsigned slot = 1; slot < SAVE_SLOTS; slot++) bytes_append_le(&block, 0, WORD);
    start_bytes_write("saveram", bytes_span(&block), out);
    out->failed |= block.failed;
    bytes_free(&block);
}

static void write_header(const Movie *movie, const Rom *rom, const Fm2Ports *ports, Bytes *out) {
    const ConsoleOptions *start = &movie->start;
    bool new_ppu = strcmp(profile_name(&start->profile), "fceux_new_ppu") == 0;
    Profile native = *profile_find(new_ppu ? "fceux_new_ppu" : "fceux");
    size_t ram_option = COUNT_OF(RAM_OPTIONS) - 1;
    while (ram_option && RAM_OPTIONS[ram_option] != start->profile.ram_init) ram_option--;
    native.ram_init = RAM_OPTIONS[ram_option];
    native.ram_seed = native.ram_init == RAM_FCEUX_SEEDED ? (uint32_t)start->profile.ram_seed : 0;

    uint8_t md5[16], id[20];
    char checksum[BASE64_ENCODE_RAW_LENGTH(sizeof md5) + 1] = "", guid[2 * sizeof id + 1];
    checksum_fceux(rom, md5);
    base64_encode_raw(checksum, sizeof md5, md5);
    input_log_sha1(&movie->rows, id); /* the same recording always gives the same file */
    hex_encode(guid, id, sizeof id);

    bytes_printf(out, "version 3\nemuVersion 20605\nrerecordCount %" PRId64 "\npalFlag %d\nromFilename %s\n",
                 movie->rerecords < 0 ? 0 : movie->rerecords, start->region == REGION_PAL,
                 *movie->game ? movie->game : "game");
    bytes_printf(out, "romChecksum base64:%s\nguid %.8s-%.4s-%.4s-%.4s-%.12s\n", checksum, guid, guid + 8, guid + 12,
                 guid + 16, guid + 20);
    fm2_ports_write(ports, out);
    bytes_printf(out, "FDS %d\nNewPPU %d\n", rom->header.disk_sides > 0, new_ppu);
    bytes_printf(out, "RAMInitOption %zu\nRAMInitSeed %" PRId32 "\n", ram_option, (int32_t)native.ram_seed);
    if (*movie->author) bytes_printf(out, "comment author %s\n", movie->author);
    origin_write("comment ", out);
    subtitles_write(movie, SUBTITLES_FCEUX, out);
    start_bytes_write("savestate", bytes_span(&movie->state), out);
    write_saved_game(movie, out);
    if (!start_note_needed(start, &native) && !ports->by_famid) return;
    bytes_printf(out, "comment famid_start ");
    start_note_write(start, out);
    bytes_printf(out, "\n");
}

static bool write_fm2(const Movie *movie, const Rom *rom, Bytes *out, Error *error) {
    Fm2Ports ports = fm2_ports_for(movie);
    write_header(movie, rom, &ports, out);
    InputCursor cursor = input_cursor(&movie->rows);
    FceuxDriveWriter drive = {.sides = rom->header.disk_sides};
    for (uint32_t row = 0; row < movie->rows.frames; row++) {
        Input input = input_next(&cursor);
        unsigned commands = fceux_drive_write(&drive, input, cursor);
        input &= ~INPUT_DISK;
        for (size_t bit = 0; bit < COUNT_OF(COMMANDS); bit++) {
            if (input & COMMANDS[bit]) commands |= 1 << bit;
            input &= ~COMMANDS[bit];
        }
        bytes_printf(out, "|%u|", commands);
        fm2_fields_write(&ports, input, out);
        bytes_append(out, "\n", 1);
    }
    return !out->failed || error_no_memory(error);
}

const MovieFormat FM2_FORMAT = {"fm2", recognise_fm2, read_fm2, write_fm2};
const MovieFormat FM3_FORMAT = {"fm3", recognise_fm3, read_fm2, NULL};
