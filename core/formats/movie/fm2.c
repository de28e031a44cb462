/* FM2, FCEUX's movie: lines of "key value", then rows as text or as bytes. An FM3 is the same, followed by the TAS
 * Editor's project. */
#include "core/formats/movie/checksum.h"
#include "core/formats/movie/fm2_ports.h"
#include "core/formats/movie/start_note.h"

#include <inttypes.h>
#include <nettle/base64.h>
#include <stdio.h>
#include <string.h>

/* The bits of a row's first field. The two that have no Input change disks. */
static const Input COMMANDS[] = {INPUT_RESET, INPUT_POWER, 0, 0, INPUT_COIN1, INPUT_COIN2, INPUT_SERVICE};
enum { DISK_COMMANDS = 0x0C };

/* The values of RAMInitOption. */
static const RamInit RAM_OPTIONS[] = {RAM_FCEUX, RAM_ONES, RAM_ZEROS, RAM_FCEUX_SEEDED};

typedef struct {
    Span header;
    Lines rows;
    Fm2Ports ports;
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

static bool read_start(Movie *movie, Fm2 *fm2, Error *error) {
    Span header = fm2->header, version = last_setting(header, "version"), ram = last_setting(header, "RAMInitOption");
    if (version.size && !span_is(version, "3"))
        return FAIL(error, ERROR_REFUSED, "unsupported_version", "The FM2's version is %s; FCEUX writes only 3.",
                    quote(version).text);
    if (span_on(last_setting(header, "FDS"))) return refuse_disk_system("FDS 1", error);
    Span state = last_setting(header, "savestate");
    if (span_on(state) && !start_state_read(movie, state)) return refuse_saved_state("the savestate line", error);
    if (span_on(last_setting(header, "saveram"))) return refuse_saved_game("the saveram line", error);

    movie_set_profile(movie, span_on(last_setting(header, "NewPPU")) ? "fceux_new_ppu" : "fceux");
    movie->start.region = span_on(last_setting(header, "palFlag")) ? REGION_PAL : REGION_NTSC;
    uint64_t option = 0, seed = 0;
    if (ram.size && (!span_number(ram, &option) || option >= COUNT_OF(RAM_OPTIONS)))
        return refuse_setting("RAMInitOption", ram, error);
    movie->states_ram = option != 0;
    movie->start.profile.ram_init = RAM_OPTIONS[option];
    if (RAM_OPTIONS[option] == RAM_FCEUX_SEEDED && span_number(last_setting(header, "RAMInitSeed"), &seed))
        movie->start.profile.ram_seed = (uint32_t)seed;
    return fm2_ports_read(&fm2->ports, movie, header, error) &&
           start_note_read(movie, setting(header, "comment famid_start"), error);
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

static bool add_row(Movie *movie, uint64_t commands, Input pads, Error *error) {
    if (commands & DISK_COMMANDS) {
        char evidence[64];
        snprintf(evidence, sizeof evidence, "row %" PRIu32 " changes the disk", movie->rows.frames);
        return refuse_disk_system(evidence, error);
    }
    for (size_t bit = 0; bit < COUNT_OF(COMMANDS); bit++) pads |= commands >> bit & 1 ? COMMANDS[bit] : 0;
    return movie_add_row(movie, pads, error);
}

static bool parse_row(const Fm2 *fm2, Span row, uint64_t *commands, Input *pads) {
    if (row.data[0] != '|' || row.data[row.size - 1] != '|') return false;
    row = span_after(row, 1);
    if (!span_number(span_trim(span_split(&row, '|')), commands) || *commands >> COUNT_OF(COMMANDS)) return false;
    return fm2_fields_read(&fm2->ports, row, pads);
}

static bool refuse_text_row(const Fm2 *fm2, Span row, Error *error) {
    Bytes expected = {0};
    bytes_printf(&expected, "a command from 0 to 127 and the pads, as in |0|");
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
        if (!parse_row(fm2, row, &commands, &pads)) return refuse_text_row(fm2, row, error);
        if (!add_row(movie, commands, pads, error)) return false;
    }
    if (fm2->has_length && movie->rows.frames < fm2->length)
        movie_warn(&movie->warnings, "length_mismatch",
                   "The header's length is %" PRIu64 ", but the file ends after %" PRIu32 " rows.", fm2->length,
                   movie->rows.frames);
    return true;
}

/* One bar, and then for each row a byte of commands and the bytes of what is plugged in. */
static bool read_binary_rows(Movie *movie, const Fm2 *fm2, Error *error) {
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
        uint8_t commands = *byte++;
        if (commands >> COUNT_OF(COMMANDS))
            return FAIL(error, ERROR_REFUSED, "malformed_row",
                        "Binary row %" PRIu64 " is malformed: its command is %u, and the highest is 127.", row,
                        commands);
        if (!add_row(movie, commands, fm2_binary_read(&fm2->ports, byte), error)) return false;
    }
    return true;
}

static bool read_fm2(Movie *movie, const MovieFile *file, Error *error) {
    Fm2 fm2 = split(file->text);
    if (!span_trim(fm2.rows.rest).size && !recognise_fm2(file))
        return FAIL(error, ERROR_REFUSED, "unknown_movie_format", "The file has neither an FM2's header nor its rows.");
    if (!read_start(movie, &fm2, error)) return false;
    read_credits(movie, fm2.header);
    return span_on(last_setting(fm2.header, "binary")) ? read_binary_rows(movie, &fm2, error)
                                                       : read_text_rows(movie, &fm2, error);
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

    bytes_printf(out, "version 3\nemuVersion 20605\nrerecordCount 0\npalFlag %d\nromFilename %s\n",
                 start->region == REGION_PAL, *movie->game ? movie->game : "game");
    bytes_printf(out, "romChecksum base64:%s\nguid %.8s-%.4s-%.4s-%.4s-%.12s\n", checksum, guid, guid + 8, guid + 12,
                 guid + 16, guid + 20);
    fm2_ports_write(ports, out);
    bytes_printf(out, "FDS 0\nNewPPU %d\n", new_ppu);
    bytes_printf(out, "RAMInitOption %zu\nRAMInitSeed %" PRId32 "\n", ram_option, (int32_t)native.ram_seed);
    start_state_write(movie, "savestate", out);
    if (!start_note_needed(start, &native) && !ports->by_famid) return;
    bytes_printf(out, "comment famid_start ");
    start_note_write(start, out);
    bytes_printf(out, "\n");
}

static bool write_fm2(const Movie *movie, const Rom *rom, Bytes *out, Error *error) {
    Fm2Ports ports = fm2_ports_for(movie);
    write_header(movie, rom, &ports, out);
    InputCursor cursor = input_cursor(&movie->rows);
    for (uint32_t row = 0; row < movie->rows.frames; row++) {
        Input input = input_next(&cursor);
        unsigned commands = 0;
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
