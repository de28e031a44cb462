/* Holds the demo game to docs/demo.md. */
#include "core/formats/rom/load.h"
#include "core/machine/console/console.h"
#include "tests/support/support.h"

#include <string.h>

enum {
    SCORE = 0x10,
    LIVES = 0x12,
    GAME_OVER,
    PLAYING,
    LEVEL,
    OWL_X,
    OWL_Y,
    STAR_DX,
    STAR_DY,
    HOOTS = 0x1C,
    BEST = 0x1E
};
enum { BOOT_FRAMES = 10, LONGEST_GAME = 20000 };

static Cartridge *cartridge;

static int open_demo(void **state) {
    (void)state;
    Bytes file = read_file(BUILD_DIR "/demo.nes");
    cartridge = cartridge_load((Span){file.data, file.size}, NULL);
    bytes_free(&file);
    return !cartridge;
}

static int close_demo(void **state) {
    (void)state;
    cartridge_free(cartridge);
    return 0;
}

static void hold(Console *console, Input input, unsigned frames) {
    while (frames--) console_run_frame(console, input, false);
}

static Console *boot(ConsoleOptions options) {
    Console *console = console_new(cartridge, &options, NULL);
    assert_non_null(console);
    hold(console, 0, BOOT_FRAMES);
    return console;
}

static unsigned word_at(const Console *console, unsigned address) {
    return console_ram(console)[address] | console_ram(console)[address + 1] << 8;
}

static Input follow_stars(const Console *console) {
    unsigned height = console_ram(console)[STAR_DY];
    return height < 124 ? BUTTON_UP : height > 132 ? BUTTON_DOWN : 0;
}

static void the_title_gives_way_to_a_button_or_to_time(void **state) {
    (void)state;
    Console *pressed = boot(console_defaults(cartridge)), *waiting = boot(console_defaults(cartridge));
    assert_int_equal(console_ram(pressed)[PLAYING], 0);
    hold(pressed, BUTTON_SELECT, 1);
    assert_int_equal(console_ram(pressed)[PLAYING], 1);
    hold(waiting, 0, 120 - BOOT_FRAMES);
    assert_int_equal(console_ram(waiting)[PLAYING], 0);
    hold(waiting, 0, BOOT_FRAMES);
    assert_int_equal(console_ram(waiting)[PLAYING], 1);
    console_free(pressed);
    console_free(waiting);
}

static void the_owl_flies_to_its_bounds_and_hoots_once(void **state) {
    (void)state;
    Console *console = boot(console_defaults(cartridge));
    const uint8_t *ram = console_ram(console);
    hold(console, BUTTON_UP | BUTTON_LEFT, 40);
    assert_int_equal(ram[OWL_X], 24);
    assert_int_equal(ram[OWL_Y], 40);
    hold(console, BUTTON_DOWN | BUTTON_RIGHT, 70);
    assert_int_equal(ram[OWL_X], 160);
    assert_int_equal(ram[OWL_Y], 166);
    assert_int_equal(ram[HOOTS], 1);
    hold(console, BUTTON_A, 1);
    assert_int_equal(ram[HOOTS], 0);
    console_free(console);
}

/* Plays to the game over, and returns the score. */
static unsigned play(Console *console, bool well) {
    const uint8_t *ram = console_ram(console);
    hold(console, BUTTON_START, 1);
    assert_true(ram[PLAYING] && ram[LIVES] == 3 && ram[LEVEL] == 1 && word_at(console, SCORE) == 0);
    uint64_t lag_frames = console_status(console).lag_frames;
    for (unsigned frame = 0; frame < LONGEST_GAME && !ram[GAME_OVER]; frame++)
        hold(console, well ? follow_stars(console) : BUTTON_UP, 1);
    assert_true(ram[GAME_OVER] == 1 && ram[LIVES] == 0 && !ram[PLAYING]);
    assert_int_equal(console_status(console).lag_frames, lag_frames);
    return word_at(console, SCORE);
}

static void following_the_stars_beats_hiding_in_every_region(void **state) {
    (void)state;
    static const Region REGIONS[] = {REGION_NTSC, REGION_PAL, REGION_DENDY};
    for (size_t i = 0; i < COUNT_OF(REGIONS); i++) {
        ConsoleOptions options = console_defaults(cartridge);
        options.region = REGIONS[i];
        Console *console = boot(options);
        unsigned good = play(console, true), poor = play(console, false);
        assert_true(good >= 64 && good > 5 * poor);
        assert_int_equal(word_at(console, BEST), good);
        console_free(console);
    }
}

static void the_game_does_not_depend_on_the_ram_at_power_on(void **state) {
    (void)state;
    ConsoleOptions seeded = console_defaults(cartridge);
    seeded.profile.ram_init = RAM_SEEDED;
    Console *a = boot(console_defaults(cartridge)), *b = boot(seeded);
    assert_int_equal(play(a, false), play(b, false));
    assert_memory_equal(console_ram(a), console_ram(b), RAM_SIZE);
    console_free(a);
    console_free(b);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_title_gives_way_to_a_button_or_to_time),
        cmocka_unit_test(the_owl_flies_to_its_bounds_and_hoots_once),
        cmocka_unit_test(following_the_stars_beats_hiding_in_every_region),
        cmocka_unit_test(the_game_does_not_depend_on_the_ram_at_power_on),
    };
    return cmocka_run_group_tests(tests, open_demo, close_demo);
}
