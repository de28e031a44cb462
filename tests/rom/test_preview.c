/* The title screen and the tile sheet. */
#include "core/preview/tiles.h"
#include "core/preview/title_screen.h"
#include "tests/rom/running.h"

TEST(a_tile_is_two_planes_and_a_bank_two_tables_side_by_side) {
    static uint8_t chr[2 * 8192], gray[TILES_HEIGHT * TILES_WIDTH];
    uint8_t *tile = chr + 8192 + 4096 + 17 * 16; /* bank 1, right table, second row, second column */
    tile[2] = 0xA0;
    tile[8 + 2] = 0x60;
    tiles_draw((Span){chr, sizeof chr}, 1, gray);
    assert_memory_equal(gray + (8 + 2) * TILES_WIDTH + 128 + 8, ((uint8_t[]){85, 170, 255, 0}), 4);
    size_t lit = 0;
    for (size_t i = 0; i < sizeof gray; i++) lit += gray[i] != 0;
    assert_int_equal(lit, 3);
}

static bool go_on(void *context, Error *error) {
    unsigned *left = context;
    return !left || (*left)-- || FAIL(error, ERROR_UNAVAILABLE, "stopped", "Stopped.");
}

/* The score of the title screen that is found. */
static unsigned detail_found(Bytes file) {
    Machine machine = machine_new(file, 0);
    Console *title = title_screen_new(machine.cartridge, go_on, NULL, NULL);
    assert_non_null(title);
    unsigned detail = picture_detail(console_picture(title));
    console_free(title);
    machine_close(&machine);
    return detail;
}

/* Fills the palette and the first nametable with a count, and turns the picture on. */
#define SHOW                                                                                                           \
    PPU_ADDRESS(0x3F00), 0xA2, 0, 0x8E, 0x07, 0x20, 0xE8, 0xE0, 32, 0xD0, 0xF8, PPU_ADDRESS(0x2000), 0x8E, 0x07, 0x20, \
        0xE8, 0xD0, 0xFA, PPU_ADDRESS(0), POKE(0x2001, 0x0A)

TEST(the_search_outlasts_a_long_blank_start) {
    /* Four seconds of counting NMIs, three times over. */
    Span program = PROGRAM(POKE(0x2000, 0x80), 0xA0, 3, POKE(NMI_COUNT, 0), 0xA5, NMI_COUNT, 0xC9, 240, 0xD0, 0xFA,
                           0x88, 0xD0, 0xF2, SHOW);
    assert_true(detail_found(file_with(BYTES(1, 1), KIB(24), program)) > 1000);
}

TEST(a_plainer_picture_that_stays_wins_over_a_logo) {
    /* After four seconds, grayscale. */
    Span logo = PROGRAM(SHOW);
    Span title = PROGRAM(SHOW, POKE(0x2000, 0x80), 0xA5, NMI_COUNT, 0xC9, 240, 0xD0, 0xFA, POKE(0x2001, 0x0B));
    assert_in_range(detail_found(file_with(BYTES(1, 1), KIB(24), title)), 1,
                    detail_found(file_with(BYTES(1, 1), KIB(24), logo)) - 1);
}

TEST(the_search_presses_start_for_a_game_that_waits_in_the_dark) {
    Span program = PROGRAM(POKE(0x4016, 1), POKE(0x4016, 0), LDA(0x4016), LDA(0x4016), LDA(0x4016), LDA(0x4016), 0x4A,
                           0x90, 0xE7, SHOW);
    assert_true(detail_found(file_with(BYTES(1, 1), KIB(24), program)) > 1000);
}

TEST(a_game_that_shows_nothing_still_gives_a_picture) {
    assert_int_equal(detail_found(file_with(BYTES(1, 1), KIB(24), PROGRAM(0x02))), 0);
}

TEST(the_search_stops_when_it_is_told_to) {
    Machine machine = machine_new(file_with(BYTES(1, 1), KIB(24), PROGRAM(0xEA)), 0);
    Error error;
    assert_null(title_screen_new(machine.cartridge, go_on, &(unsigned){5}, &error));
    assert_string_equal(error.code, "stopped");
    machine_close(&machine);
}

TEST(every_game_in_the_corpus_shows_a_picture) {
    need_corpus("nes-games");
    FileList games = corpus_files("nes-games", ".nes");
    assert_int_equal(games.count, 82);
    for (size_t i = 0; i < effort(games.count, games.count); i++) {
        if (!detail_found(read_file("%s", games.paths[i]))) fail_msg("%s is blank", games.paths[i]);
    }
    file_list_free(&games);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_tile_is_two_planes_and_a_bank_two_tables_side_by_side),
        cmocka_unit_test(the_search_outlasts_a_long_blank_start),
        cmocka_unit_test(a_plainer_picture_that_stays_wins_over_a_logo),
        cmocka_unit_test(the_search_presses_start_for_a_game_that_waits_in_the_dark),
        cmocka_unit_test(a_game_that_shows_nothing_still_gives_a_picture),
        cmocka_unit_test(the_search_stops_when_it_is_told_to),
        cmocka_unit_test(every_game_in_the_corpus_shows_a_picture),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
