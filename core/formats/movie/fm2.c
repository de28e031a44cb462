/* FM2, FCEUX's movie: lines of "key value", then rows as text or as bytes. An FM3 is the same, followed by the TAS
 * Editor's project. */
#include "core/formats/movie/checksum.h"
#include "core/formats/movie/start_note.h"

#include <inttypes.h>
#include <nettle/base64.h>
#include <stdio.h>
#include <string.h>

static const char PAD_LETTERS[] = "RLDUTSBA"; /* from bit 7 */

/* The bits of a row's first field. The two that have no Input change disks. */
static const Input COMMANDS[] = {INPUT_RESET, INPUT_POWER, 0, 0, INPUT_COIN1, INPUT_COIN2, INPUT_SERVICE};
enum { DISK_COMMANDS = 0x0C };

/* The values of RAMInitOption. */
static const RamInit RAM_OPTIONS[] = {RAM_FCEUX, RAM_ONES, RAM_ZEROS, RAM_FCEUX_SEEDED};

/* The values of port2, from 1. */
static const char *const EXPANSIONS[] = {
    "Arkanoid paddle", "Space Shadow gun", "four-player adapter", "keyboard",
    "Subor keyboard",  "PEC-586 keyboard", "Hyper Shot",          "mahjong controller",
    "quiz buzzers",    "Family Trainer",   "Family Trainer",      "Oeka Kids tablet",
    "Barcode World",   "Top Rider",        "network controller",  "Hori four-player adapter",
};

typedef enum { PORT_UNSTATED, PORT_EMPTY, PORT_PAD } Port;

typedef struct {
    Span header;
    Lines rows;
    Port ports[4];
    unsigned port_count;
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

static bool read_ports(Movie *movie, Fm2 *fm2, Error *error) {
    Span expansion = last_setting(fm2->header, "port2");
    char device[64];
    if (span_on(expansion) && !span_is(expansion, "-1")) {
        uint64_t number = 0;
        bool known = span_number(expansion, &number) && number - 1 < COUNT_OF(EXPANSIONS);
        snprintf(device, sizeof device, "the expansion port's %s (port2 %.4s)",
                 known ? EXPANSIONS[number - 1] : "device", quote(expansion).text);
        return refuse_device(span_of(device), error);
    }
    if (span_on(last_setting(fm2->header, "microphone")))
        return refuse_device(span_of("the Famicom's microphone"), error);

    movie->start.four_score = span_on(last_setting(fm2->header, "fourscore"));
    fm2->port_count = movie->start.four_score ? 4 : 2;
    for (unsigned n = 0; n < fm2->port_count; n++) {
        Span kind = movie->start.four_score ? span_of("1") : last_setting(fm2->header, n ? "port1" : "port0");
        fm2->ports[n] = !kind.size ? PORT_UNSTATED : span_is(kind, "1") ? PORT_PAD : PORT_EMPTY;
        if (fm2->ports[n] != PORT_EMPTY) continue;
        movie->start.profile.empty_ports |= 1 << n;
        if (span_is(kind, "0") || span_is(kind, "-1")) continue;
        snprintf(device, sizeof device, "%s (port%u %.8s)", span_is(kind, "2") ? "the Zapper" : "not a pad", n,
                 quote(kind).text);
        return refuse_device(span_of(device), error);
    }
    return true;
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
    return read_ports(movie, fm2, error) && start_note_read(movie, setting(header, "comment famid_start"), error);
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
    for (unsigned n = 0; n < fm2->port_count; n++) {
        Span field = span_split(&row, '|');
        if (field.size != 8 && (field.size || fm2->ports[n] == PORT_PAD)) return false;
        for (size_t i = 0; i < field.size; i++) {
            if (field.data[i] == '.' || field.data[i] == ' ') continue;
            if (fm2->ports[n] == PORT_EMPTY || field.data[i] < ' ' || field.data[i] > '~') return false;
            *pads |= (Input)0x80 >> i << 8 * n;
        }
    }
    return row.size <= 1; /* the expansion port's field is empty */
}

static bool refuse_text_row(const Fm2 *fm2, Span row, Error *error) {
    char expected[96] = "a command from 0 to 127 and the pads, as in |0|";
    size_t size = strlen(expected);
    for (unsigned n = 0; n < fm2->port_count; n++)
        size +=
            snprintf(expected + size, sizeof expected - size, "%s|", fm2->ports[n] == PORT_EMPTY ? "" : PAD_LETTERS);
    expected[size] = '|';
    return refuse_row(&fm2->rows, row, expected, error);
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

/* One bar, and then for each row a byte of commands and a byte for each pad that is plugged in. */
static bool read_binary_rows(Movie *movie, const Fm2 *fm2, Error *error) {
    Span bytes = fm2->rows.rest;
    span_split(&bytes, '|');
    size_t width = 1;
    for (unsigned n = 0; n < fm2->port_count; n++) width += fm2->ports[n] != PORT_EMPTY;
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
        Input pads = 0;
        for (unsigned n = 0; n < fm2->port_count; n++)
            if (fm2->ports[n] != PORT_EMPTY) pads |= (Input)*byte++ << 8 * n;
        if (!add_row(movie, commands, pads, error)) return false;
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

static void write_header(const Movie *movie, const Rom *rom, Bytes *out) {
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
    bytes_printf(out, "fourscore %d\nmicrophone 0\nport0 1\nport1 1\nport2 0\nFDS 0\nNewPPU %d\n", start->four_score,
                 new_ppu);
    bytes_printf(out, "RAMInitOption %zu\nRAMInitSeed %" PRId32 "\n", ram_option, (int32_t)native.ram_seed);
    start_state_write(movie, "savestate", out);
    if (!start_note_needed(start, &native)) return;
    bytes_printf(out, "comment famid_start ");
    start_note_write(start, out);
    bytes_printf(out, "\n");
}

static bool write_fm2(const Movie *movie, const Rom *rom, Bytes *out, Error *error) {
    write_header(movie, rom, out);
    InputCursor cursor = input_cursor(&movie->rows);
    for (uint32_t row = 0; row < movie->rows.frames; row++) {
        Input input = input_next(&cursor);
        unsigned commands = 0;
        for (size_t bit = 0; bit < COUNT_OF(COMMANDS); bit++) commands |= (input & COMMANDS[bit]) ? 1 << bit : 0;
        char text[48];
        size_t size = snprintf(text, sizeof text, "|%u|", commands);
        for (unsigned n = 0; n < (movie->start.four_score ? 4 : 2); n++, input >>= 8) {
            for (unsigned i = 0; i < 8; i++) text[size++] = input & 0x80 >> i ? PAD_LETTERS[i] : '.';
            text[size++] = '|';
        }
        bytes_append(out, text, size);
        bytes_append(out, "|\n", 2);
    }
    return !out->failed || error_no_memory(error);
}

const MovieFormat FM2_FORMAT = {"fm2", recognise_fm2, read_fm2, write_fm2};
const MovieFormat FM3_FORMAT = {"fm3", recognise_fm3, read_fm2, NULL};
