/* Eight games' scripted play against the hashes that MesenCE gives, with each painter that this processor can run.
 * FAMID_GAMES names another folder of such files. */
#include <cjson/cJSON.h>
#include <glob.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tests/support/machine.h"

static void assert_hash(const cJSON *recorded, void (*hash)(const Console *, char *), const Console *console,
                        const char *game) {
    if (!cJSON_IsString(recorded)) return;
    char text[SHA1_TEXT_SIZE];
    hash(console, text);
    if (strncmp(text, recorded->valuestring, strlen(recorded->valuestring)) != 0)
        fail_msg("%s: frame %u has %s, not %s", game, (unsigned)console_status(console).frame, text,
                 recorded->valuestring);
}

static void play(const char *file, VectorPath vector) {
    Bytes text = read_file("%s", file);
    cJSON *game = cJSON_Parse((const char *)text.data), *input;
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/nes-games/%s", corpus_root(), cJSON_GetObjectItem(game, "rom")->valuestring);
    ConsoleOptions options = {.profile.quirks = QUIRK_BIT(QUIRK_BRANCH_POLLS_NMI), .vector = vector};
    Machine machine = machine_open_file(path, options);
    const cJSON *picture = cJSON_GetObjectItem(game, "frame_sha1")->child,
                *ram = cJSON_GetObjectItem(game, "ram_sha1")->child;
    cJSON_ArrayForEach(input, cJSON_GetObjectItem(game, "inputs")) {
        console_run_frame(machine.console, (Input)input->valuedouble, cJSON_IsString(picture));
        assert_hash(picture, frame_sha1_text, machine.console, file);
        assert_hash(ram, ram_sha1_text, machine.console, file);
        picture = picture->next, ram = ram->next;
    }
    machine_close(&machine);
    cJSON_Delete(game);
    bytes_free(&text);
}

static void play_all(VectorPath vector) {
    need_corpus("nes-games");
    char pattern[PATH_MAX];
    const char *folder = getenv("FAMID_GAMES");
    snprintf(pattern, sizeof pattern, "%s/*.json", folder ? folder : SOURCE_DIR "/tests/games");
    glob_t files;
    assert_int_equal(glob(pattern, 0, NULL, &files), 0);
    for (size_t i = 0; i < files.gl_pathc; i++) play(files.gl_pathv[i], vector);
    globfree(&files);
}

static void the_vector_painter_gives_them(void **state) {
    (void)state;
#ifdef __aarch64__
    play_all(VECTOR_NEON);
#else
    play_all(VECTOR_BEST);
#endif
}

static void the_portable_painter_gives_them(void **state) {
    (void)state;
    play_all(VECTOR_PORTABLE);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_vector_painter_gives_them),
                                       cmocka_unit_test(the_portable_painter_gives_them)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
