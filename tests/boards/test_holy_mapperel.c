/* Damian Yerrick's Holy Mapperel finds out which board it runs on, tests it, and writes the result on the screen. */
#include <stdio.h>
#include <string.h>

#include "core/formats/rom/load.h"
#include "core/machine/console/memory.h"
#include "tests/support/support.h"

enum { BUILDS = 40, PATIENCE = 3000, SCREEN = 960 };

/* Its font has the 64 characters from space to underscore, each at its code modulo 64. */
static bool read_result(const Console *console, char text[2 * SCREEN + 1]) {
    uint8_t tiles[KIB(2)];
    Error error;
    assert_true(memory_read(console, SPACE_VRAM, 0, sizeof tiles, tiles, &error));
    for (unsigned i = 0; i < 2 * SCREEN; i++) {
        unsigned tile = tiles[i / SCREEN * KIB(1) + i % SCREEN] & 0x3F;
        text[i] = tile == 0 ? ' ' : tile < 0x20 ? tile + 0x40 : tile;
    }
    text[2 * SCREEN] = '\0';
    return strstr(text, "DETAILED TEST RESULT");
}

__attribute__((format(printf, 3, 4))) static void expect(const char *text, const char *path, const char *format, ...) {
    char wanted[64];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(wanted, sizeof wanted, format, arguments);
    va_end(arguments);
    if (!strstr(text, wanted)) fail_msg("%s does not show \"%s\": %s", path, wanted, text);
}

static void check_build(const char *path) {
    Error error;
    Bytes file = read_file("%s", path);
    Cartridge *cartridge = cartridge_load(bytes_span(&file), &error);
    assert_non_null(cartridge);
    ConsoleOptions options = console_defaults(cartridge);
    Console *console = console_new(cartridge, &options, &error);
    assert_non_null(console);

    char text[2 * SCREEN + 1];
    for (unsigned frame = 0; frame < PATIENCE && !read_result(console, text); frame++)
        console_run_frame(console, 0, false);
    for (unsigned frame = 0; frame < 5; frame++) console_run_frame(console, 0, false);
    read_result(console, text);

    /* NROM cannot switch CHR, so the build that has 32 KiB of it sees 8. */
    const RomHeader *header = cartridge_header(cartridge);
    size_t ram = header->prg_ram + header->prg_nvram, chr = header->mapper ? header->chr_rom + header->chr_ram : KIB(8);
    expect(text, path, " %03u ", header->mapper);
    expect(text, path, " %zuK PRG ROM", header->prg_rom / KIB(1));
    if (ram)
        expect(text, path, " %zuK PRG RAM OK", ram / KIB(1));
    else
        expect(text, path, "PRG RAM MISSING");
    expect(text, path, " %zuK CHR %s OK", chr / KIB(1), header->chr_rom ? "ROM" : "RAM");
    expect(text, path, "DETAILED TEST RESULT: 0000");

    console_free(console);
    cartridge_free(cartridge);
    bytes_free(&file);
}

static void every_build_finds_its_board_and_reports_detail_0000(void **state) {
    (void)state;
    need_corpus("RustyNES");
    FileList builds = corpus_files("RustyNES", ".nes");
    assert_int_equal(builds.count, BUILDS);
    for (size_t i = 0; i < builds.count; i++) check_build(builds.paths[i]);
    file_list_free(&builds);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_build_finds_its_board_and_reports_detail_0000)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
