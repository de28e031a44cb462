/* J.Y. Company's boards. Expected values are those of each mapper's page on the NESdev wiki. */
#include "tests/support/board_rig.h"

BOARD_TEST(prg_comes_in_three_sizes_and_also_at_6000) {
    insert(.mapper = 209, .prg = 1024, .chr = 256);
    for (unsigned i = 0; i < 4; i++) poke(0x8000 + i, 4 + i);
    poke(0x8803, 0);
    assert_prg_32k(15);
    poke(0xD000, 0x84);
    assert_prg_32k(7);
    assert_int_equal(prg_label(0x6000), 31 * 2);
    poke(0xD000, 0x81), poke(0xD003, 2);
    assert_prg_16k(32 + 5, 63);
    assert_int_equal(prg_label(0x6000), (64 + 15) * 2);
    poke(0xD000, 0x07), poke(0xD003, 0);
    assert_prg_8k(0x10, 0x10, 0x30, 0x30);
    assert_int_equal(ram_access(0x6000), NO_RAM);
}

BOARD_TEST(each_board_has_its_own_outer_bank) {
    static const unsigned boards[][4] = {/* mapper, $D003, the last PRG bank, and CHR bank $1FF */
                                         {209, 0x0B, 127, 0x3FF}, {209, 0x28, 63, 0x3FF}, {209, 0x00, 63, 0xFF},
                                         {281, 0x02, 95, 0x2FF},  {282, 0x0B, 63, 0x1FF}, {282, 0x3C, 95, 0x3FF},
                                         {295, 0x05, 95, 0x2FF},  {358, 0x04, 95, 0x2FF}};
    for (size_t i = 0; i < COUNT_OF(boards); i++) {
        insert(.mapper = boards[i][0], .prg = 1024, .chr = 1024);
        poke(0xD000, 0x1A), poke(0x9000, 0xFF), poke(0xA000, 1), poke(0xD003, boards[i][1]);
        assert_int_equal(prg_label(0xE000), boards[i][2] * 2);
        assert_int_equal(chr_label(0), boards[i][3]);
    }
}

BOARD_TEST(nametables_can_be_chosen_one_by_one_and_be_rom_except_on_mapper_90) {
    for (unsigned mapper = 90; mapper <= 209; mapper += 119) {
        insert(.mapper = mapper, .prg = 128, .chr = 256);
        poke(0xB000, 0x81), poke(0xB001, 0x01), poke(0xB002, 0x80), poke(0xB003, 0x02), poke(0xD001, 0x08);
        assert_nametables(mapper == 90 ? MIRROR_VERTICAL : 0x1100);
    }
    poke(0xD000, 0x20);
    assert_nametables(0xF1F0);
    assert_int_equal(chr_label(0x2000), 0x81);
    poke(0xD002, 0x80);
    assert_nametables(0x1F0F);
    poke(0xD000, 0x60);
    assert_nametables(0xFFFF);
}

BOARD_TEST(tiles_fd_and_fe_can_switch_chr_and_chr_ram_needs_enabling) {
    insert(.mapper = 209, .prg = 128, .chr = 256);
    for (unsigned i = 0; i < 8; i++) poke(0x9000 + i, 10 + i);
    poke(0xD000, 0x08), poke(0xD003, 0x80), ppu_peek(0x1FEB);
    assert_chr_4k(10, 16);
    ppu_peek(0x0FEF), ppu_peek(0x1FD8);
    assert_chr_4k(12, 14);
    insert(.mapper = 209, .prg = 128);
    assert_false(ppu_writable(0));
    poke(0xD002, 0x40);
    assert_true(ppu_writable(0));
}

BOARD_TEST(the_chip_multiplies_adds_and_reads_its_pads) {
    insert(.mapper = 90, .prg = 128, .dip_switches = 2);
    poke(0x5800, 200), poke(0x5801, 123), poke(0x5800, 1), poke(0x5803, 9), poke(0x5802, 250), poke(0x5802, 10),
        idle(8);
    assert_int_equal(peek(0x5800) | peek(0x5801) << 8, 24600);
    assert_int_equal(peek(0x5802), 4);
    assert_int_equal(peek(0x5803), 9);
    assert_int_equal(peek(0x5C00) >> 6, 2);
}

static void arm(uint8_t mode, uint8_t prescaler, uint8_t count) {
    poke(0xC002, 0), poke(0xC001, mode), poke(0xC004, prescaler), poke(0xC005, count), poke(0xC003, 0);
}

BOARD_TEST(the_irq_counts_cycles_up_or_down) {
    insert(.mapper = 90, .prg = 128);
    arm(0x80, 9, 2);
    assert_int_equal(cycles_until_irq(), 2 * 256 + 10);
    arm(0x44, 5, 0xFD);
    assert_int_equal(cycles_until_irq(), 2 * 8 + 3);
    poke(0xC806, 0xFF), arm(0x40, 9, 2);
    assert_int_equal(cycles_until_irq(), 2 * 256 + 10);
    poke(0xC000, 0);
    assert_int_equal(cycles_until_irq(), 0);
    arm(0xC0, 0, 0);
    assert_int_equal(cycles_until_irq(), 0);
}

BOARD_TEST(the_irq_counts_eight_rises_and_170_reads_in_a_line) {
    insert(.mapper = 90, .prg = 128);
    start_rendering(0x08), arm(0x85, 7, 20);
    cycles_until_irq();
    assert_in_range(ppu_position(), AT(19, 317), AT(19, 322));
    insert(.mapper = 90, .prg = 128);
    start_rendering(0x08), arm(0x82, (10 * 170 + 49) % 256, (10 * 170 + 49) / 256);
    cycles_until_irq();
    assert_in_range(ppu_position(), AT(9, 100), AT(9, 104));
}

BOARD_TEST(the_irq_counts_rises_that_the_program_makes) {
    insert(.mapper = 90, .prg = 128);
    arm(0x85, 2, 0);
    for (unsigned i = 0; i < 3; i++) {
        assert_false(irq());
        ppu_seek(0x0000), ppu_seek(0x1000);
    }
    assert_true(irq());
}

BOARD_TEST(mapper_91_fires_after_64_rises_and_has_an_outer_bank) {
    insert(.mapper = 91, .prg = 512, .chr = 1024);
    poke(0x7000, 3), poke(0x6000, 5), poke(0x8005, 0);
    assert_prg_8k(35, 32, 46, 47);
    assert_chr_2k(261, 256, 256, 256);
    start_rendering(0x08), poke(0x7007, 0);
    cycles_until_irq();
    assert_in_range(ppu_position(), AT(6, 317), AT(6, 322));
    poke(0x7006, 0);
    assert_int_equal(cycles_until_irq(), 0);
}

BOARD_TEST(ej006_counts_five_for_every_four_cycles_and_switches_the_mirroring) {
    insert(.mapper = 91, .submapper = 1, .prg = 128, .chr = 512);
    poke(0x6005, 0);
    assert_nametables(MIRROR_VERTICAL);
    poke(0x6004, 0);
    assert_nametables(MIRROR_HORIZONTAL);
    poke(0x6006, 1000 % 256), poke(0x6007, 1000 / 256), poke(0x7007, 0);
    assert_int_equal(cycles_until_irq(), 800);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(prg_comes_in_three_sizes_and_also_at_6000),
        cmocka_unit_test(each_board_has_its_own_outer_bank),
        cmocka_unit_test(nametables_can_be_chosen_one_by_one_and_be_rom_except_on_mapper_90),
        cmocka_unit_test(tiles_fd_and_fe_can_switch_chr_and_chr_ram_needs_enabling),
        cmocka_unit_test(the_chip_multiplies_adds_and_reads_its_pads),
        cmocka_unit_test(the_irq_counts_cycles_up_or_down),
        cmocka_unit_test(the_irq_counts_eight_rises_and_170_reads_in_a_line),
        cmocka_unit_test(the_irq_counts_rises_that_the_program_makes),
        cmocka_unit_test(mapper_91_fires_after_64_rises_and_has_an_outer_bank),
        cmocka_unit_test(ej006_counts_five_for_every_four_cycles_and_switches_the_mirroring),
    };
    return RUN_BOARD_TESTS(tests);
}
