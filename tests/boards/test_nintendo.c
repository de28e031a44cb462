/* Nintendo's chips, apart from the MMC5. Expected values are those of each mapper's page on the NESdev wiki. */
#include "tests/support/board_rig.h"

BOARD_TEST(mmc1_has_three_prg_modes_two_chr_modes_and_four_mirrorings) {
    insert(.mapper = 1, .prg = 256, .chr = 128);
    poke_mmc1(0xE000, 5), poke_mmc1(0xA000, 19), poke_mmc1(0xC000, 8);
    assert_prg_16k(5, 15);
    assert_chr_8k(9);
    assert_nametables(MIRROR_SINGLE_LOW);
    poke_mmc1(0x8000, 0x19);
    assert_prg_16k(0, 5);
    assert_chr_4k(19, 8);
    assert_nametables(MIRROR_SINGLE_HIGH);
    poke_mmc1(0x8000, 0x02);
    assert_prg_32k(2);
    assert_nametables(MIRROR_VERTICAL);
    poke_mmc1(0x8000, 0x03);
    assert_nametables(MIRROR_HORIZONTAL);
}

BOARD_TEST(mmc1_ignores_a_bit_on_the_next_cycle_but_not_a_reset) {
    insert(.mapper = 1, .prg = 256);
    poke_mmc1(0x8000, 0x00);
    poke(0x8000, 1), poke(0x8000, 0x80), poke(0x8000, 1), idle(1);
    poke_mmc1(0xE000, 6);
    assert_prg_16k(6, 15);
}

BOARD_TEST(mmc1_boards_with_chr_ram_use_the_spare_lines) {
    insert(.mapper = 1, .prg = 256, .ram = 8); /* SNROM */
    poke_mmc1(0xA000, 0x10);
    assert_int_equal(ram_access(0x6000), NO_RAM);
    insert(.mapper = 1, .prg = 512, .ram = 32); /* SXROM */
    for (unsigned bank = 0; bank < 4; bank++) poke_mmc1(0xA000, bank << 2), poke(0x6000, bank + 1);
    poke_mmc1(0xA000, 0x18);
    assert_prg_16k(16, 31);
    assert_int_equal(peek(0x6000), 3);
    insert(.mapper = 1, .prg = 256, .ram = 16); /* SOROM */
    poke(0x6000, 1), poke_mmc1(0xA000, 0x08), poke(0x6000, 2), poke_mmc1(0xA000, 0x04);
    assert_int_equal(peek(0x6000), 1);
}

BOARD_TEST(mmc1_submappers_fix_the_prg_or_the_mirroring) {
    insert(.mapper = 1, .submapper = 5, .prg = 32, .chr = 8);
    poke_mmc1(0xE000, 1);
    assert_prg_32k(0);
    insert(.mapper = 1, .submapper = 7, .prg = 32, .chr = 8, .vertical = true);
    assert_nametables(MIRROR_VERTICAL);
}

BOARD_TEST(bit_4_disables_ram_on_the_mmc1b_and_frees_a17_on_the_mmc1a) {
    insert(.mapper = 1, .prg = 256, .ram = 8);
    poke_mmc1(0xE000, 0x12);
    assert_int_equal(ram_access(0x6000), NO_RAM);
    assert_prg_16k(2, 15);
    insert(.mapper = 155, .prg = 256, .ram = 8);
    poke_mmc1(0xE000, 0x12);
    assert_int_equal(ram_access(0x6000), RAM_WRITABLE);
    assert_prg_16k(2, 7);
}

BOARD_TEST(mmc2_and_mmc4_switch_chr_after_tiles_fd_and_fe) {
    for (unsigned mapper = 9; mapper <= 10; mapper++) {
        insert(.mapper = mapper, .prg = 128, .chr = 128);
        poke(0xA000, 3), poke(0xB000, 4), poke(0xC000, 5), poke(0xD000, 6), poke(0xE000, 7);
        if (mapper == 9)
            assert_prg_8k(3, 13, 14, 15);
        else
            assert_prg_16k(3, 7);
        ppu_peek(0x0FD8), ppu_peek(0x1FEF);
        assert_chr_4k(4, 7);
        assert_int_equal(ppu_peek(0x1FDA), 7 * 4 + 3); /* still from the old bank */
        ppu_peek(0x0FE0), ppu_peek(0x0FE9);            /* the MMC2 sees only $0FE8 itself */
        assert_chr_4k(mapper == 9 ? 4 : 5, 6);
        assert_nametables(MIRROR_VERTICAL);
        poke(0xF000, 1);
        assert_nametables(MIRROR_HORIZONTAL);
    }
}

BOARD_TEST(mmc2_switches_as_the_ppu_draws_the_tile) {
    insert(.mapper = 9, .prg = 128, .chr = 128);
    poke(0xD000, 6), poke(0xE000, 7);
    ppu_poke(0x2065, 0xFD);
    start_rendering(0x10);
    idle(10000);
    poke(0x2001, 0), idle(4);
    assert_int_equal(chr_label(0x1000), 6 * 4);
}

BOARD_TEST(mmc3_and_its_variants_swap_prg_and_chr_by_the_select_register) {
    static const uint8_t banks[] = {11, 20, 31, 32, 33, 34, 9, 4};
    for (unsigned submapper = 0; submapper <= 4; submapper++) {
        insert(.mapper = 4, .submapper = submapper, .prg = 512, .chr = 256);
        for (unsigned i = 0; i < 8; i++) poke_mmc3(i, banks[i]);
        assert_prg_8k(9, 4, 62, 63);
        assert_chr_1k(10, 11, 20, 21, 31, 32, 33, 34);
        poke(0x9FFE, 0xC0);
        assert_prg_8k(62, 4, 9, 63);
        assert_chr_1k(31, 32, 33, 34, 10, 11, 20, 21);
    }
}

BOARD_TEST(mmc3_switches_mirroring_unless_the_board_fixes_it) {
    insert(.mapper = 4, .prg = 32, .chr = 8);
    assert_nametables(MIRROR_VERTICAL);
    poke(0xA000, 1);
    assert_nametables(MIRROR_HORIZONTAL);
    insert(.mapper = 4, .prg = 32, .chr = 8, .alternative = true);
    poke(0xA000, 1);
    assert_nametables(MIRROR_FOUR_SCREEN);
    insert(.mapper = 4, .submapper = 2, .prg = 32, .chr = 8, .vertical = true);
    poke(0xA000, 1);
    assert_nametables(MIRROR_VERTICAL);
}

BOARD_TEST(mmc3_protects_its_ram_unless_it_may_be_an_mmc6) {
    insert(.mapper = 4, .prg = 32, .ram = 8);
    poke(0xA001, 0xC0);
    assert_int_equal(ram_access(0x6000), RAM_READ_ONLY);
    poke(0xA001, 0x30);
    assert_int_equal(ram_access(0x6000), NO_RAM);
    insert(.mapper = 4, .prg = 32, .old_header = true, .battery = true);
    poke(0xA001, 0x30);
    assert_int_equal(ram_access(0x7000), RAM_WRITABLE);
}

static void arm(uint8_t latch) {
    poke(0xE000, 0), poke(0xC000, latch), poke(0xC001, 0), poke(0xE001, 0);
}

/* The pre-render line reloads the counter, so a latch of n fires on line n - 1. A cycle is three dots. */
BOARD_TEST(mmc3_boards_fire_at_dot_260_and_then_every_latch_plus_one_lines) {
    static const Spec boards[] = {{4, 0, .prg = 32}, {4, 1, .prg = 32}, {4, 4, .prg = 32},
                                  {12, .prg = 32},   {118, .prg = 32},  {119, .prg = 32}};
    for (size_t i = 0; i < COUNT_OF(boards); i++) {
        rig_insert(&boards[i]);
        start_rendering(0x08);
        arm(20);
        cycles_until_irq();
        assert_in_range(ppu_position(), AT(19, 260), AT(19, 264));
        poke(0xE000, 0), poke(0xE001, 0);
        cycles_until_irq();
        assert_in_range(ppu_position(), AT(40, 260), AT(40, 264));
    }
}

BOARD_TEST(a_zero_latch_fires_on_every_line_on_sharp_chips_and_once_on_necs) {
    for (unsigned submapper = 0; submapper <= 4; submapper += 4) {
        insert(.mapper = 4, .submapper = submapper, .prg = 32);
        start_rendering(0x08);
        arm(0);
        assert_true(cycles_until_irq());
        poke(0xE000, 0), poke(0xE001, 0);
        assert_in_range(cycles_until_irq(), submapper ? 0 : 110, submapper ? 0 : 113);
    }
}

BOARD_TEST(mc_acc_fires_on_the_first_fall_of_a12_in_a_line) {
    insert(.mapper = 4, .submapper = 3, .prg = 32);
    start_rendering(0x08);
    arm(20);
    cycles_until_irq();
    assert_in_range(ppu_position(), AT(19, 265), AT(19, 269));
}

BOARD_TEST(mmc6_enables_each_half_of_its_ram_for_reading_and_writing) {
    insert(.mapper = 4, .submapper = 1, .prg = 32, .ram = 1);
    poke(0xA001, 0xF0);
    assert_int_equal(ram_access(0x7000), NO_RAM);
    poke(0x8000, 0x20), poke(0xA001, 0xF0), poke(0x7000, 1), poke(0x7200, 2);
    assert_int_equal(peek(0x7C00), 1);
    assert_int_equal(ram_access(0x6000), NO_RAM);
    poke(0xA001, 0x90), poke(0x7000, 9);
    assert_int_equal(peek(0x7000), 0);
    assert_int_equal(peek(0x7200), 2);
    assert_int_equal(ram_access(0x7200), RAM_READ_ONLY);
    poke(0xA001, 0x20);
    assert_int_equal(peek(0x7000), 1);
    poke(0x8000, 0x00), poke(0x8000, 0x20);
    assert_int_equal(ram_access(0x7000), NO_RAM);
}

BOARD_TEST(txsrom_takes_its_nametables_from_the_first_pattern_tables_banks) {
    insert(.mapper = 118, .prg = 128, .chr = 128);
    poke_mmc3(0, 0x84), poke_mmc3(1, 0x06), poke_mmc3(2, 0), poke_mmc3(3, 0x80), poke_mmc3(4, 0x80), poke_mmc3(5, 0),
        poke(0xA000, 0);
    assert_nametables(0x1100);
    assert_chr_1k(4, 5, 6, 7, 0, 0, 0, 0);
    poke(0x8000, 0x80);
    assert_nametables(0x0110);
}

BOARD_TEST(tqrom_chooses_chr_ram_with_bit_6) {
    insert(.mapper = 119, .prg = 128, .chr = 64, .old_header = true);
    poke_mmc3(2, 0x43), poke_mmc3(3, 0x03), poke_mmc3(4, 0x43), poke(0xA000, 1);
    ppu_poke(0x1000, 0x77);
    assert_int_equal(ppu_peek(0x1800), 0x77);
    assert_int_equal(chr_label(0x1400), 3);
    assert_nametables(MIRROR_HORIZONTAL);
}

BOARD_TEST(sl_5020b_adds_a_chr_line_for_each_pattern_table) {
    insert(.mapper = 12, .prg = 256, .chr = 512);
    poke(0x4132, 0x10);
    assert_chr_4k(0, 65);
    poke(0x8000, 0x80), poke(0xA000, 1);
    assert_chr_4k(1, 64);
    assert_nametables(MIRROR_HORIZONTAL);
}

BOARD_TEST(the_vs_system_switches_with_bit_2_of_4016) {
    insert(.mapper = 99, .prg = 40, .chr = 16, .ram = 2, .vs = true);
    assert_prg_32k(0);
    poke(0x4016, 4);
    assert_prg_8k(4, 1, 2, 3);
    assert_chr_8k(1);
    assert_nametables(MIRROR_FOUR_SCREEN);
    poke(0x6000, 0x42);
    assert_int_equal(peek(0x7800), 0x42);
}

BOARD_TEST(empty_vs_system_sockets_give_open_bus) {
    insert(.mapper = 99, .prg = 24, .chr = 8, .vs = true);
    poke(0x4016, 4);
    assert_prg_8k(OPEN_BUS, 0, 1, 2);
    assert_int_equal(ppu_peek(0x0034), 0x34);
}

BOARD_TEST(every_vs_system_daughterboard_has_four_screens) {
    static const unsigned mappers[] = {1, 2, 4, 67, 75, 206};
    for (size_t i = 0; i < COUNT_OF(mappers); i++) {
        insert(.mapper = mappers[i], .prg = 128, .chr = 32, .vs = true, .old_header = true);
        poke(0x9000, 1), poke(0xA000, 1), poke(0xE800, 1);
        assert_nametables(MIRROR_FOUR_SCREEN);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(mmc1_has_three_prg_modes_two_chr_modes_and_four_mirrorings),
        cmocka_unit_test(mmc1_ignores_a_bit_on_the_next_cycle_but_not_a_reset),
        cmocka_unit_test(mmc1_boards_with_chr_ram_use_the_spare_lines),
        cmocka_unit_test(mmc1_submappers_fix_the_prg_or_the_mirroring),
        cmocka_unit_test(bit_4_disables_ram_on_the_mmc1b_and_frees_a17_on_the_mmc1a),
        cmocka_unit_test(mmc2_and_mmc4_switch_chr_after_tiles_fd_and_fe),
        cmocka_unit_test(mmc2_switches_as_the_ppu_draws_the_tile),
        cmocka_unit_test(mmc3_and_its_variants_swap_prg_and_chr_by_the_select_register),
        cmocka_unit_test(mmc3_switches_mirroring_unless_the_board_fixes_it),
        cmocka_unit_test(mmc3_protects_its_ram_unless_it_may_be_an_mmc6),
        cmocka_unit_test(mmc3_boards_fire_at_dot_260_and_then_every_latch_plus_one_lines),
        cmocka_unit_test(a_zero_latch_fires_on_every_line_on_sharp_chips_and_once_on_necs),
        cmocka_unit_test(mc_acc_fires_on_the_first_fall_of_a12_in_a_line),
        cmocka_unit_test(mmc6_enables_each_half_of_its_ram_for_reading_and_writing),
        cmocka_unit_test(txsrom_takes_its_nametables_from_the_first_pattern_tables_banks),
        cmocka_unit_test(tqrom_chooses_chr_ram_with_bit_6),
        cmocka_unit_test(sl_5020b_adds_a_chr_line_for_each_pattern_table),
        cmocka_unit_test(the_vs_system_switches_with_bit_2_of_4016),
        cmocka_unit_test(empty_vs_system_sockets_give_open_bus),
        cmocka_unit_test(every_vs_system_daughterboard_has_four_screens),
    };
    return RUN_BOARD_TESTS(tests);
}
