/* Boards that use the MMC1's CHR lines for other things, and the competition cartridges. Expected values are those of
 * each mapper's page on the NESdev wiki. */
#include "core/machine/console/machine.h"
#include "tests/support/board_rig.h"
#include "tests/support/lockstep.h"

BOARD_TEST(in_4k_mode_the_spare_lines_follow_ppu_a12) {
    insert(.mapper = 1, .prg = 512, .ram = 32);
    poke_mmc1(0xA000, 0x08), poke(0x6000, 2), poke_mmc1(0xA000, 0x04), poke(0x6000, 1);
    poke_mmc1(0x8000, 0x1C), poke_mmc1(0xC000, 0x18), poke_mmc1(0xE000, 3);
    ppu_seek(0x0FFF);
    assert_prg_16k(3, 15);
    assert_int_equal(peek(0x6000), 1);
    poke(0x2007, 0), idle(2);
    assert_prg_16k(19, 31);
    assert_int_equal(peek(0x6000), 2);
    poke(0x6000, 7), poke_mmc1(0xA000, 0x18), ppu_seek(0x0000);
    assert_prg_16k(19, 31);
    assert_int_equal(peek(0x6000), 7);
}

BOARD_TEST(snrom_can_switch_its_ram_off_during_the_sprite_fetches) {
    insert(.mapper = 1, .prg = 128, .ram = 8);
    poke(0x6000, 0x5A), poke_mmc1(0x8000, 0x1C), poke_mmc1(0xC000, 0x10);
    start_rendering(0x08);
    while (ppu_position() < AT(10, 0) || ppu_position() > AT(11, 0)) idle(1);
    unsigned off = 0;
    while (ppu_position() < AT(11, 0)) {
        poke(0x07FF, 0);
        if (peek(0x6000) == 0x5A) continue;
        assert_in_range(ppu_position(), AT(10, 261), AT(10, 324));
        off++;
    }
    assert_in_range(off, 4, 7); /* half of 64 dots, sampled on every sixth */
}

BOARD_TEST(equal_spare_lines_leave_the_memory_mapped) {
    insert(.mapper = 1, .prg = 512, .ram = 32);
    poke_mmc1(0x8000, 0x1C), poke_mmc1(0xA000, 0x1C), poke_mmc1(0xC000, 0x1D);
    assert_true(rig->slot.cpu_write[0x6000 / CPU_PAGE] && rig->slot.cpu_read[0x8000 / CPU_PAGE]);
    assert_false(rig->slot.address_watched);
}

BOARD_TEST(nes_event_is_locked_to_its_menu_until_the_timer_has_been_started_and_stopped) {
    insert(.mapper = 105, .prg = 256, .ram = 8);
    poke_mmc1(0xA000, 0x14);
    assert_prg_32k(0);
    poke_mmc1(0xA000, 0x04);
    assert_prg_32k(0);
    poke_mmc1(0xA000, 0x14);
    assert_prg_32k(2);
    poke_mmc1(0xA000, 0x18), poke_mmc1(0xE000, 2);
    assert_prg_16k(10, 15);
    press_reset();
    assert_prg_32k(0);
}

BOARD_TEST(nes_event_fires_after_the_time_that_its_switches_give) {
    for (unsigned switches = 0; switches < 16; switches += 4) {
        insert(.mapper = 105, .prg = 256, .dip_switches = switches);
        poke_mmc1(0xA000, 0x00);
        rig->slot.board->run(rig, (0x20000000 | switches << 25) - 1001);
        console_rebuild(rig);
        assert_int_equal(cycles_until_irq(), 1000);
        poke_mmc1(0xA000, 0x10);
        assert_int_equal(cycles_until_irq(), 0);
    }
}

/* The wiki does not describe this board. These are the values of MAME's description. */
BOARD_TEST(nes_event2_has_three_games_and_a_timer_to_poll) {
    insert(.mapper = 555, .prg = 512, .chr = 256, .ram = 16, .chr_ram = 8);
    assert_prg_8k(0, 1, 6, 7);
    poke(0x5000, 1), poke(0x6000, 2), poke(0x7000, 3), poke_mmc3(2, 0x41);
    assert_int_equal(peek(0x5000), 1);
    poke(0x5800, 0x07);
    assert_prg_8k(32, 33, 62, 63);
    assert_int_equal(chr_label(0x1000), 0xC1);
    poke(0x5800, 0x0A);
    assert_prg_8k(0, 1, 22, 23);
    assert_true(ppu_writable(0x1000));
    const Board *board = rig->slot.board;
    uint64_t now = rig->cpu.cycle;
    assert_int_equal(board->peek(rig, 0x5800, 0xFF), 0);
    rig->cpu.cycle = now + 0x20000000;
    assert_int_equal(board->peek(rig, 0x5800, 0), 0x80);
}

BOARD_TEST(under_its_quirk_the_later_write_gives_the_spare_lines) {
    insert(.mapper = 1, .prg = 512, .quirks = QUIRK_BIT(QUIRK_MMC1_LAST_CHR_WRITE));
    poke_mmc1(0x8000, 0x1C), poke_mmc1(0xC000, 0x10), ppu_seek(0x0000);
    assert_prg_16k(16, 31);
    poke_mmc1(0xA000, 0x00), ppu_seek(0x1000);
    assert_prg_16k(0, 15);
}

/* Bregalad's program keeps the picture grey until PRG RAM has vanished 16 times, once in each line. */
BOARD_TEST(mmc1_a12_shows_a_grey_bar_of_16_lines) {
    need_corpus("nes-test-roms");
    Bytes rom = read_file("%s/nes-test-roms/MMC1_A12/mmc1_a12.nes", corpus_root());
    Lockstep lockstep = lockstep_open(bytes_span(&rom), (ConsoleOptions){0}, "mmc1_a12");
    for (unsigned frame = 0; frame < 32; frame++) lockstep_frame(&lockstep, 0);
    const Picture *picture = console_picture(lockstep.reference.console);
    unsigned grey = 0;
    for (unsigned line = 0; line < PICTURE_HEIGHT; line++) grey += !(picture->pixels[line][PICTURE_WIDTH / 2] & 0x0F);
    assert_int_equal(grey, 16);
    lockstep_close(&lockstep);
    bytes_free(&rom);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(in_4k_mode_the_spare_lines_follow_ppu_a12),
        cmocka_unit_test(snrom_can_switch_its_ram_off_during_the_sprite_fetches),
        cmocka_unit_test(equal_spare_lines_leave_the_memory_mapped),
        cmocka_unit_test(nes_event_is_locked_to_its_menu_until_the_timer_has_been_started_and_stopped),
        cmocka_unit_test(nes_event_fires_after_the_time_that_its_switches_give),
        cmocka_unit_test(nes_event2_has_three_games_and_a_timer_to_poll),
        cmocka_unit_test(under_its_quirk_the_later_write_gives_the_spare_lines),
        cmocka_unit_test(mmc1_a12_shows_a_grey_bar_of_16_lines),
    };
    return RUN_BOARD_TESTS(tests);
}
