/* The MesenTests recordings: a test ROM, its inputs, and the hash of every frame. The last frame must be equal.
 *
 * An argument picks the recordings whose path contains it. With FAMID_PICTURES naming a folder, each one that fails
 * leaves its last raw picture there. */
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/movie/movie.h"
#include "core/rom/archive.h"
#include "tests/support/machine.h"

enum { HASHES_HEAD = 7, HASH_RECORD = 41, EXPANSION_LIMIT = 64 << 20 };

/* docs/accuracy.md gives the reasons. */
static const char *const EXCUSED[] = {"dmc_dma_implicit_stop"};

static const char *filter = "";

typedef struct {
    Bytes rom, movie, hashes;
} Recording;

static bool any_file(const char *path) {
    return *path;
}

static bool take(void *context, Unpacked *file, Error *error) {
    (void)error;
    Recording *recording = context;
    const char *name = (const char *)file->path.data;
    Bytes *part = strstr(name, ".nes")   ? &recording->rom
                  : strstr(name, ".mmo") ? &recording->movie
                  : strstr(name, ".mrt") ? &recording->hashes
                                         : NULL;
    if (part) *part = file->data, file->data = (Bytes){0};
    return true;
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

static bool replay(const Recording *recording, const char *path) {
    Movie movie;
    Error error = {0};
    if (!movie_read(&movie, &(MovieSource){.file = bytes_span(&recording->movie), .format = "mmo"}, &error))
        fail_msg("%s: %s", path, error.detail);
    unsigned frames = 0;
    const uint8_t *last = recording->hashes.data + recording->hashes.size - HASH_RECORD;
    for (const uint8_t *record = recording->hashes.data + HASHES_HEAD; record <= last; record += HASH_RECORD)
        frames += record[0];

    Region region = movie.start.region == REGION_PAL ? REGION_PAL : REGION_NTSC;
    Machine machine = machine_open(bytes_span(&recording->rom), (ConsoleOptions){.region = region});
    InputCursor inputs = input_cursor(&movie.rows);
    for (unsigned frame = 1; frame <= frames; frame++)
        console_run_frame(machine.console, input_next(&inputs), frame == frames);
    char hash[SHA1_TEXT_SIZE];
    frame_sha1_text(machine.console, hash);
    bool equal = strncasecmp(hash, (const char *)last + 1, SHA1_TEXT_SIZE - 1) == 0;
    if (!equal) keep_picture(machine.console, path);
    machine_close(&machine);
    movie_free(&movie);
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
        Recording recording = {0};
        assert_true(
            archive_each(bytes_span(&file), &(ArchiveVisitor){any_file, take, &recording}, EXPANSION_LIMIT, NULL));
        Rom rom;
        bool runs = rom_parse(&rom, bytes_span(&recording.rom), NULL) && cartridge_supported(&rom.header, NULL);
        bool equal = runs && replay(&recording, path);
        if (!equal) print_error("%s %s\n", runs ? "differs:" : "does not run:", path + strlen(corpus_root()));
        passed += equal, failed += !equal;
        bytes_free(&recording.rom), bytes_free(&recording.movie), bytes_free(&recording.hashes), bytes_free(&file);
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
