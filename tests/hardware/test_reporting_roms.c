/* Every ROM in nes-test-roms that reports through $6000. */
#include <string.h>

#include "core/formats/rom/load.h"
#include "core/machine/console/console.h"
#include "tests/support/report.h"
#include "tests/support/support.h"

/* These test the MMC3's other revision, and contradict their neighbours. An iNES header cannot ask for that chip, so
 * they get the NES 2.0 header that does. */
static const char *const FOR_MMC3A[] = {"6-MMC6.nes", "6-MMC3_alt.nes"};

static void ask_for_mmc3a(uint8_t *header) {
    header[7] |= 0x08;
    header[8] = 4 << 4;
    header[10] = 7; /* 8 KiB of PRG RAM */
}

static void each_one_passes(void **state) {
    (void)state;
    need_corpus("nes-test-roms");
    FileList files = corpus_files("nes-test-roms", ".nes");
    unsigned passed = 0, failed = 0;
    for (size_t i = 0; i < files.count; i++) {
        Bytes rom = read_file("%s", files.paths[i]);
        for (size_t n = 0; n < COUNT_OF(FOR_MMC3A); n++)
            if (strstr(files.paths[i], FOR_MMC3A[n])) ask_for_mmc3a(rom.data);
        Cartridge *cartridge = cartridge_load(bytes_span(&rom), NULL);
        assert_non_null(cartridge);
        ConsoleOptions options = console_defaults(cartridge);
        Console *console = console_new(cartridge, &options, NULL);
        Report report = run_to_report(console, 0, false);
        passed += report.outcome == REPORT_PASSED;
        if (report.outcome == REPORT_FAILED || report.outcome == REPORT_UNFINISHED)
            failed++, print_error("%s\n%s\n", files.paths[i], report.text);
        console_free(console);
        cartridge_free(cartridge);
        bytes_free(&rom);
    }
    file_list_free(&files);
    print_message("%u of %u\n", passed, passed + failed);
    assert_true(passed > 100);
    assert_int_equal(failed, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(each_one_passes)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
