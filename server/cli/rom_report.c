#include "server/cli/rom_report.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "api/http/message.h"
#include "api/text/charset.h"
#include "core/formats/nsf/nsf.h"
#include "core/formats/rom/database_coverage.h"
#include "core/formats/rom/explain.h"
#include "core/formats/rom/fds.h"
#include "core/formats/rom/licensees.h"
#include "core/formats/rom/text.h"
#include "core/formats/rom/unif.h"
#include "core/machine/boards/catalogue.h"
#include "server/cli/command.h"

Report report_start(ReportFlags flags) {
    return (Report){.table = !flags.json && (flags.table || isatty(STDOUT_FILENO))};
}

/* A file's name or title must not drive the terminal. */
static void put_span(FILE *out, const char *before, Span text, const char *after) {
    Bytes legible = {0};
    append_legible(&legible, text);
    fprintf(out, "%s%s%s", before, legible.size ? (char *)legible.data : "", after);
    bytes_free(&legible);
}

static void put_text(FILE *out, const char *before, const char *text, const char *after) {
    put_span(out, before, (Span){(const uint8_t *)text, strlen(text)}, after);
}

static void put_bytes(Bytes *bytes) {
    if (bytes->size) fwrite(bytes->data, 1, bytes->size, stdout);
    bytes_free(bytes);
}

static int finish(int status) {
    if (fflush(stdout) == 0 && !ferror(stdout)) return status;
    fprintf(stderr, "famid: Cannot write standard output.\n");
    return EXIT_REFUSED;
}

static void print_fields(const RomDescription *description) {
    const RomHeader *header = &description->rom.header;
    printf("\n%-24s%-32s%s\n", "FIELD", "VALUE", "FROM");
    for (RomField field = 0; field < ROM_FIELDS; field++) {
        if (!rom_field_applies(header, field)) continue;
        const char *label = field == ROM_MAPPER ? catalogue_board_name(header) : rom_field_label(header, field);
        char value[128];
        if (ROM_FIELD_INFO[field].kind == ROM_VALUE_SIZE && rom_field_get(header, field)) {
            snprintf(value, sizeof value, "%s", size_text(rom_field_get(header, field)).text);
        } else {
            snprintf(value, sizeof value, label ? "%s (%s)" : "%s", rom_field_text(header, field).text, label);
        }
        printf("%-24s%-31s %s\n", ROM_FIELD_INFO[field].name, value, description_source(description, field));
    }
}

static void print_header(const Rom *rom) {
    printf("\nBYTE  VALUE  BITS  MEANING\n");
    for (unsigned offset = 4; offset < ROM_HEADER_SIZE; offset++) {
        HeaderBits bits[8];
        printf("%4u  $%02X  ", offset, rom->file.data[offset]);
        for (unsigned i = 0, count = header_explain(rom, offset, bits); i < count; i++) {
            char range[16];
            snprintf(range, sizeof range, bits[i].high == bits[i].low ? "%u" : "%u-%u", bits[i].high, bits[i].low);
            printf("%*s%-6s%s\n", i ? 13 : 2, "", range, bits[i].meaning);
        }
    }
}

static void print_side(const Rom *rom, unsigned side) {
    DiskLabel label;
    if (!fds_read_label(fds_side(rom, side), &label)) return;
    printf("\nside %s: ", fds_side_name(side).text);
    put_span(stdout, "", label.game, "");
    printf(", version %u", label.version);
    if (licensee_name(label.maker)) printf(", by %s", licensee_name(label.maker));
    if (label.made.year) printf(", made %u-%02u-%02u", label.made.year, label.made.month, label.made.day);
    printf("\n%-4s%-10s%-11s%-8s%6s\n", "ID", "FILE", "KIND", "ADDRESS", "SIZE");
    DiskFiles files = fds_files(fds_side(rom, side));
    for (DiskFile file; fds_next_file(&files, &file);) {
        printf("%-4u", file.id);
        put_span(stdout, "", file.name, "  ");
        printf("%-11s$%04X   %6zu%s\n", fds_kind_name(file.kind), file.address, file.data.size,
               file.hidden ? "  hidden" : "");
    }
}

static void put_credit(const char *before, Span text, const char *after) {
    Bytes guessed = {0};
    append_guessed(&guessed, text);
    if (guessed.size) put_span(stdout, before, bytes_span(&guessed), after);
    bytes_free(&guessed);
}

static void put_names(const char *before, unsigned bits, const char *const *names) {
    printf("%s%s", before, bits ? "" : "none\n");
    for (; bits; bits &= bits - 1) printf("%s%s", names[__builtin_ctz(bits)], bits & (bits - 1) ? ", " : "\n");
}

static void print_nsf(const Rom *rom) {
    Nsf nsf = nsf_of(rom);
    const NsfSettings *settings = &nsf.settings;
    put_credit("artist    ", nsf.artist, "\n");
    put_credit("copyright ", nsf.copyright, "\n");
    put_credit("ripper    ", nsf.ripper, "\n");
    put_names("chips     ", settings->chips, NSF_CHIP_NAMES);
    put_names("regions   ", settings->regions, NSF_REGION_NAMES);
    printf("program   %s, %s, load $%04X, INIT $%04X, PLAY $%04X at %.3f Hz\n", nsf_kind(&nsf),
           settings->banked ? "bank-switched" : "not bank-switched", nsf.load, settings->init, settings->play,
           1e6 / settings->periods[nsf.region]);
    printf("tracks    %u, starting with %u\n", nsf.tracks, settings->first_track + 1U);
    for (unsigned i = 0; i < nsf.tracks; i++) {
        NsfTrack track = nsf_track(&nsf, i);
        if (!track.title.size && !track.artist.size && track.length < 0) continue;
        printf("%8u", i + 1);
        if (track.length >= 0) printf("  %d:%02d", track.length / 60000, track.length / 1000 % 60);
        put_credit("  ", track.title, "");
        put_credit("  (", track.artist, ")");
        printf("\n");
    }
}

static void print_digests(const char *name, const Digests *digests) {
    char crc32[9], md5[33], sha1[41];
    hex_encode(crc32, digests->crc32, sizeof digests->crc32);
    hex_encode(md5, digests->md5, sizeof digests->md5);
    hex_encode(sha1, digests->sha1, sizeof digests->sha1);
    printf("%-6s%s  %s  %s\n", name, crc32, md5, sha1);
}

static void print_sheet(const RomDescription *description) {
    const Rom *rom = &description->rom;
    put_text(stdout, "name      ", description_name(description), "\n");
    if (description->title[0]) put_text(stdout, "title     ", description->title, "\n");
    if (description->game.entry) {
        put_text(stdout, "game      ", description->game.entry->name, "");
        printf(": %s\n", DUMP_STATUS_NAMES[description->game.status]);
    }
    if (description->entry) {
        put_text(stdout, "database  ", description->entry->name, "");
        put_text(stdout, " (", description->entry->category, ")\n");
    }
    printf("id        %s\nformat    %s\nruns      %s%s\n", description->id, rom_format_name(rom->header.format),
           description->supported ? "yes" : "no: ", description->supported ? "" : description->refusal.detail);
    if (rom->header.format == FORMAT_UNIF) put_span(stdout, "board     ", unif_info(rom).board, "\n");
    if (rom->header.format == FORMAT_NSF) print_nsf(rom);
    if (!rom->header.disk_sides && rom->header.format != FORMAT_NSF) print_fields(description);
    if (!rom->container) print_header(rom);
    for (unsigned side = 0; side < rom->header.disk_sides; side++) print_side(rom, side);

    printf("\n%-8s%10s%10s\n", "PART", "OFFSET", "SIZE");
    RomPart parts[ROM_MAX_PARTS];
    for (unsigned i = 0, count = rom_parts(rom, parts); i < count; i++) {
        printf("%-8s%10zu%10zu\n", parts[i].name, parts[i].offset, parts[i].size);
    }
    printf("\n%-6s%-10s%-34s%s\n", "HASH", "CRC32", "MD5", "SHA-1");
    print_digests("file", &description->hashes.file);
    print_digests("rom", &description->hashes.rom);
    print_digests("prg", &description->hashes.prg);
    if (rom->header.chr_rom) print_digests("chr", &description->hashes.chr);
    char achievements[33];
    hex_encode(achievements, description->hashes.retroachievements, sizeof description->hashes.retroachievements);
    printf("RetroAchievements %s\n", achievements);
    if (description->patch.format) printf("\n%s patch: %s\n", description->patch.format, description->patch.detail);
    for (unsigned i = 0; i < description->warnings.count; i++) {
        const RomWarning *warning = &description->warnings.items[i];
        printf("%swarning %s: %s\n", i ? "" : "\n", warning->code, warning->detail);
    }
}

int report_one(const Report *report, const RomDescription *description) {
    if (report->table) {
        print_sheet(description);
    } else {
        Bytes out = {0};
        Json json = {.out = &out};
        json_object(&json, NULL);
        description_write(description, &json);
        json_finish(&json);
        put_bytes(&out);
    }
    return finish(EXIT_SUCCESS);
}

int report_failure(const Report *report, const Error *error) {
    Bytes out = {0};
    if (!report->table) problem_write(&out, error);
    put_bytes(&out);
    return command_fail(error);
}

int report_coverage(const Report *report, const RomDatabase *database) {
    RomCoverage coverage = rom_database_coverage(database);
    const struct {
        const char *key, *label;
        RomShare share;
    } rows[] = {{"all", "All entries", coverage.all}, {"licensed", "Licensed games", coverage.licensed}};
    Bytes out = {0};
    Json json = {.out = &out};
    if (!report->table) json_object(&json, NULL);
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        RomShare share = rows[i].share;
        if (report->table) {
            /* Rounded down, so that 100% means every one. */
            size_t tenths = share.total ? 1000 * share.supported / share.total : 0;
            bytes_printf(&out, "%-16s%zu of %zu run (%zu.%zu%%)\n", rows[i].label, share.supported, share.total,
                         tenths / 10, tenths % 10);
        } else {
            json_object(&json, rows[i].key);
            json_uint(&json, "total", share.total);
            json_uint(&json, "supported", share.supported);
            json_end(&json);
        }
    }
    if (!report->table) json_finish(&json);
    put_bytes(&out);
    return finish(EXIT_SUCCESS);
}

static void put_place(FILE *out, const char *before, const char *path, const char *entry) {
    put_text(out, before, path, "");
    if (entry) put_text(out, ": ", entry, "");
}

#define ROW "%-13s%-7s%-15.14s%9s%9s  %-12s%-8s%-7s%-5s"

static void print_row(const char *path, const char *entry, const RomDescription *description) {
    const RomHeader *header = &description->rom.header;
    const char *board = catalogue_board_name(header);
    char mapper[16];
    snprintf(mapper, sizeof mapper, header->submapper ? "%u.%u" : "%u", header->mapper, header->submapper);
    SizeText prg = size_text(header->prg_rom);
    if (header->disk_sides)
        snprintf(prg.text, sizeof prg.text, "%u side%s", header->disk_sides, header->disk_sides == 1 ? "" : "s");
    printf(ROW, rom_format_name(header->format), mapper, board ? board : "-", prg.text,
           header->chr_rom ? size_text(header->chr_rom).text : "RAM", rom_field_text(header, ROM_MIRRORING).text,
           header->battery ? "yes" : "no", rom_field_text(header, ROM_REGION).text,
           description->supported ? "yes" : "no");
    put_place(stdout, "", path, entry);
    const char *title = description->game.entry ? description->game.entry->name : description->title;
    if (title[0]) put_text(stdout, "  \"", title, "\"");
    for (unsigned i = 0; i < description->warnings.count; i++) printf("  [%s]", description->warnings.items[i].code);
    printf("\n");
}

void report_item(Report *report, const char *path, const char *entry, const RomDescription *description) {
    if (report->table) {
        if (!report->roms) {
            printf(ROW "FILE\n", "FORMAT", "MAPPER", "BOARD", "PRG", "CHR", "MIRRORING", "BATTERY", "REGION", "RUNS");
        }
        print_row(path, entry, description);
    } else {
        Bytes out = {0};
        Json json = {.out = &out};
        json_object(&json, NULL);
        json_text(&json, "path", path);
        json_text(&json, "entry", entry);
        description_write(description, &json);
        json_end(&json);
        printf("%s", report->roms ? ",\n" : "{\"items\":[\n");
        put_bytes(&out);
    }
    report->roms++;
    report->warned += description->warnings.count > 0;
    report->unsupported += !description->supported;
}

void report_refusal(Report *report, const char *path, const char *entry, const Error *error) {
    if (report->table) fflush(stdout);
    put_place(stderr, "famid: ", path, entry);
    put_text(stderr, ": ", error->detail, "\n");
    Json json = {.out = &report->errors};
    if (report->refused++) bytes_printf(json.out, ",\n");
    json_object(&json, NULL);
    json_text(&json, "path", path);
    json_text(&json, "entry", entry);
    json_text(&json, "code", error->code);
    json_text(&json, "detail", error->detail);
    json_end(&json);
}

int report_end(Report *report) {
    if (report->table) {
        printf("%s%zu ROM%s, %zu with warnings, %zu that famid cannot run; %zu refused\n", report->roms ? "\n" : "",
               report->roms, report->roms == 1 ? "" : "s", report->warned, report->unsupported, report->refused);
        bytes_free(&report->errors);
    } else {
        printf("%s],\"next\":null,\"errors\":[", report->roms ? "\n" : "{\"items\":[");
        put_bytes(&report->errors);
        printf("]}\n");
    }
    return finish(report->refused ? EXIT_REFUSED : EXIT_SUCCESS);
}
