/* The MesenTests recordings: a test ROM, its inputs, and the hash of every frame. The last frame must be equal.
 *
 * An argument picks the recordings whose path contains it. With FAMID_PICTURES naming a folder, each one that fails
 * leaves its last raw picture there. */
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/formats/picture/raw.h"
#include "core/formats/rom/archive.h"
#include "core/formats/rom/rom.h"
#include "tests/support/machine.h"

enum { HASHES_HEAD = 7, HASH_RECORD = 41, EXPANSION_LIMIT = 64 << 20 };

/* docs/accuracy.md gives the reasons. */
static const char *const EXCUSED[] = {"dmc_dma_implicit_stop"};

static const char *filter = "";

/* A recording is a zip, and its movie another zip inside it. */
enum { ROM, MOVIE, HASHES, SETTINGS, ROWS, PARTS };
static const char *const PART_NAMES[PARTS] = {"TestRom.nes", "TestMovie.mmo", "TestData.mrt", "GameSettings.txt",
                                              "Input.txt"};

static bool any_file(const char *path) {
    return *path;
}

static bool take(void *context, Unpacked *file, Error *error) {
    (void)error;
    Bytes *parts = context;
    for (unsigned i = 0; i < PARTS; i++)
        if (strcmp((const char *)file->path.data, PART_NAMES[i]) == 0) parts[i] = file->data, file->data = (Bytes){0};
    return true;
}

static void unpack(const Bytes *zip, Bytes *parts) {
    assert_true(archive_each(bytes_span(zip), &(ArchiveVisitor){any_file, take, parts}, EXPANSION_LIMIT, NULL));
}

/* Takes a row of the form |RP|UDLRSsBA|UDLRSsBA off the text. */
static Input next_row(const char **text) {
    static const Input COLUMNS[] = {0, INPUT_RESET, INPUT_POWER, 0,      0x10,   0x20,   0x40,  0x80,  8,     4,    2,
                                    1, 0,           0x1000,      0x2000, 0x4000, 0x8000, 0x800, 0x400, 0x200, 0x100};
    Input input = 0;
    size_t length = *text ? strcspn(*text, "\r\n") : 0;
    for (size_t i = 0; i < length && i < COUNT_OF(COLUMNS); i++) input |= (*text)[i] == '.' ? 0 : COLUMNS[i];
    if (*text) *text += length + strspn(*text + length, "\r\n");
    return input;
}

static void keep_picture(const Console *console, const char *path) {
    const char *folder = getenv("FAMID_PICTURES");
    if (!folder) return;
    static uint8_t raw[PICTURE_RAW_SIZE];
    picture_raw(console_picture(console), raw);
    char name[PATH_MAX];
    snprintf(name, sizeof name, "%s/%s.raw", folder, path_last_component(path));
    FILE *file = fopen(name, "wb");
    assert_non_null(file);
    fwrite(raw, 1, sizeof raw, file);
    fclose(file);
}

static bool replay(const Bytes *parts, const char *path) {
    unsigned frames = 0;
    const uint8_t *last = parts[HASHES].data + parts[HASHES].size - HASH_RECORD;
    for (const uint8_t *record = parts[HASHES].data + HASHES_HEAD; record <= last; record += HASH_RECORD)
        frames += record[0];

    Region region = strstr((const char *)parts[SETTINGS].data, "nes.region Pal") ? REGION_PAL : REGION_NTSC;
    Machine machine = machine_open(bytes_span(&parts[ROM]), (ConsoleOptions){.region = region});
    /* The first frame has no row, and a row's Reset acts after its frame. */
    const char *rows = (const char *)parts[ROWS].data;
    const Input buttons = INPUT_RESET | INPUT_POWER;
    Input row = 0, previous = 0;
    for (unsigned frame = 1; frame <= frames; frame++, previous = row, row = next_row(&rows))
        console_run_frame(machine.console, (row & ~buttons) | (previous & buttons), frame == frames);
    char hash[SHA1_TEXT_SIZE];
    frame_sha1_text(machine.console, hash);
    bool equal = strncasecmp(hash, (const char *)last + 1, SHA1_TEXT_SIZE - 1) == 0;
    if (!equal) keep_picture(machine.console, path);
    machine_close(&machine);
    return equal;
}

static bool is_excused(const char *path) {
    for (size_t i = 0; i < COUNT_OF(EXCUSED); i++)
        if (strstr(path, EXCUSED[i])) return true;
    return false;
}

static void each_ends_on_the_recorded_picture(void **state) {
    (void)state;
    need_corpus("MesenTests");
    FileList files = corpus_files("MesenTests", ".mtp");
    unsigned passed = 0, failed = 0;
    for (size_t i = 0; i < files.count; i++) {
        const char *path = files.paths[i];
        if (!strstr(path, filter) || is_excused(path)) continue;
        Bytes file = read_file("%s", path);
        Bytes parts[PARTS] = {0};
        unpack(&file, parts);
        unpack(&parts[MOVIE], parts);
        Rom rom;
        bool runs = rom_parse(&rom, bytes_span(&parts[ROM]), NULL) && cartridge_supported(&rom.header, NULL);
        bool equal = runs && replay(parts, path);
        if (!equal) print_error("%s %s\n", runs ? "differs:" : "does not run:", path + strlen(corpus_root()));
        passed += equal, failed += !equal;
        for (unsigned part = 0; part < PARTS; part++) bytes_free(&parts[part]);
        bytes_free(&file);
    }
    file_list_free(&files);
    print_message("%u of %u\n", passed, passed + failed);
    assert_true(passed > 0);
    assert_int_equal(failed, 0);
}

int main(int argc, char **argv) {
    if (argc > 1) filter = argv[1];
    const struct CMUnitTest tests[] = {cmocka_unit_test(each_ends_on_the_recorded_picture)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
