/* Expected values are those of each mapper's page on the NESdev wiki. */
#include "core/machine/console/machine.h"
#include "tests/support/board_rig.h"

static const Mirroring USUAL_ORDER[] = {MIRROR_VERTICAL, MIRROR_HORIZONTAL, MIRROR_SINGLE_LOW, MIRROR_SINGLE_HIGH};

BOARD_TEST(k1029_has_four_prg_modes_and_clears_on_reset) {
    insert(.mapper = 15, .prg = 1024);
    poke(0x8000, 0x40 | 35);
    assert_prg_16k(34, 35);
    assert_nametables(MIRROR_HORIZONTAL);
    assert_false(ppu_writable(0));
    poke(0x8001, 35);
    assert_prg_16k(35, 39);
    assert_nametables(MIRROR_VERTICAL);
    assert_true(ppu_writable(0));
    poke(0x8002, 0x80 | 35);
    assert_prg_8k(71, 71, 71, 71);
    poke(0x8003, 0x80 | 35);
    assert_prg_16k(35, 35);
    press_reset();
    assert_prg_32k(0);

    insert(.mapper = 15, .prg = 1024, .old_header = true);
    assert_true(ppu_writable(0));
    assert_int_equal(ram_access(0x6000), RAM_WRITABLE);
}

BOARD_TEST(a_byte_written_just_before_chr_ram_is_protected_is_kept) {
    insert(.mapper = 15, .prg = 32);
    poke(0x8001, 0);
    ppu_poke(0x0000, 0x41), poke(0x2007, 0x42), idle(3), poke(0x8000, 0);
    assert_int_equal(ppu_peek(0x0001), 0x42);
}

BOARD_TEST(rambo1_has_a_third_prg_bank_and_an_all_1k_chr_mode) {
    insert(.mapper = 64, .prg = 256, .chr = 256);
    for (unsigned i = 0; i < 16; i++) poke(0x8000, i), poke(0x8001, 11 + i);
    assert_prg_8k(17, 18, 26, 31);
    assert_chr_1k(10, 11, 12, 13, 13, 14, 15, 16);
    assert_nametables(MIRROR_VERTICAL);
    poke(0x8000, 0xE0), poke(0xA000, 1);
    assert_prg_8k(26, 18, 17, 31);
    assert_chr_1k(13, 14, 15, 16, 11, 19, 12, 20);
    assert_nametables(MIRROR_HORIZONTAL);
}

BOARD_TEST(rambo1_fires_two_cycles_after_an_mmc3_and_makes_a_reload_odd) {
    unsigned cycles[3];
    for (unsigned i = 0; i < 3; i++) {
        insert(.mapper = i ? 64 : 4, .prg = 32);
        start_rendering(0x08);
        poke(0xC000, i == 2 ? 20 : 21), poke(0xC001, 0), poke(0xE001, 0);
        cycles[i] = cycles_until_irq();
    }
    assert_int_equal(cycles[1], cycles[0] + 2);
    assert_int_equal(cycles[2], cycles[1]);
}

BOARD_TEST(rambo1_in_cycle_mode_takes_every_fourth_cycle_and_fires_one_later) {
    insert(.mapper = 64, .prg = 32);
    poke(0xE001, 0), poke(0xC000, 10), poke(0xC001, 1);
    assert_int_equal(cycles_until_irq(), 12 * 4 + 1);
    idle(3 * 11 * 4), poke(0xE000, 0), poke(0xE001, 0);
    assert_int_equal(cycles_until_irq(), 11 * 4 - 2);
}

BOARD_TEST(camerica_has_no_bus_conflicts_and_fire_hawks_mirroring) {
    insert(.mapper = 71, .prg = 256, .vertical = true, .old_header = true);
    poke(0xC810, 14), poke(0x8000, 0);
    assert_prg_16k(14, 15);
    assert_nametables(MIRROR_VERTICAL);
    poke(0x9000, 0x10);
    assert_nametables(MIRROR_SINGLE_HIGH);
    insert(.mapper = 71, .submapper = 1, .prg = 128);
    assert_nametables(MIRROR_SINGLE_LOW);
    poke(0x8000, 0x10);
    assert_nametables(MIRROR_SINGLE_HIGH);
}

BOARD_TEST(quattro_blocks_swap_their_bits_on_the_aladdin) {
    for (unsigned aladdin = 0; aladdin < 2; aladdin++) {
        insert(.mapper = 232, .submapper = aladdin, .prg = 256);
        poke(0xBFFF, 0x08), poke(0xC000, 6);
        assert_prg_16k(aladdin ? 10 : 6, aladdin ? 11 : 7);
    }
}

BOARD_TEST(maxi_15_locks_its_outer_bank_until_a_reset) {
    insert(.mapper = 234, .prg = 512, .chr = 512);
    poke(0xFF80, 0x85), poke(0xFFE8, 0x61), poke(0xFF9F, 0x02);
    assert_prg_32k(5);
    assert_chr_8k(5 * 4 + 2);
    assert_nametables(MIRROR_HORIZONTAL);
    press_reset();
    assert_prg_32k(0);
    poke(0xFF80, 0x45), poke(0xFFF7, 0x60);
    assert_prg_32k(4);
    assert_chr_8k(2 * 8 + 6);
    assert_nametables(MIRROR_VERTICAL);
    assert_int_equal(peek(0xFFE8), 0xFF); /* a read latches the ROM's byte */
    assert_prg_32k(5);
    assert_chr_8k(2 * 8 + 7);
}

BOARD_TEST(cony_has_three_prg_modes_and_rom_at_6000) {
    insert(.mapper = 83, .prg = 256, .chr = 256);
    for (unsigned i = 0; i < 4; i++) poke(0x8300 + i, 20 + i);
    for (unsigned i = 0; i < 16; i++) poke(0x8310 + i, 200 - i);
    poke(0x8000, 5);
    assert_prg_16k(5, 15);
    assert_chr_1k(200, 199, 198, 197, 196, 195, 194, 193);
    assert_int_equal(ram_access(0x6000), NO_RAM);
    poke(0x8100, 0x08);
    assert_prg_32k(2);
    for (unsigned code = 0; code < 4; code++) {
        poke(0x8100, 0x30 | code);
        assert_nametables(USUAL_ORDER[code]);
    }
    assert_prg_8k(20, 21, 22, 31);
    assert_int_equal(prg_label(0x6000), 23 * 2);
    poke(0x5102, 0x42), poke(0x5103, 0);
    assert_int_equal(peek(0x5102), 0x42);
}

BOARD_TEST(conys_larger_boards_are_known_by_their_chr_size) {
    insert(.mapper = 83, .prg = 256, .chr = 512, .old_header = true);
    for (unsigned i = 0; i < 8; i++) poke(0x8310 + i, 200 - i);
    assert_chr_2k(200, 199, 194, 193);
    insert(.mapper = 83, .prg = 1024, .chr = 1024, .old_header = true);
    poke(0x6000, 1), poke(0x8000, 0x63), poke(0x6000, 2), poke(0x8310, 9);
    assert_prg_16k(35, 47);
    assert_int_equal(chr_label(0), 512 + 9);
    poke(0x8000, 0);
    assert_int_equal(peek(0x6000), 1);
}

BOARD_TEST(cony_counts_either_way_to_zero_and_stops) {
    insert(.mapper = 83, .prg = 32);
    poke(0x8100, 0xC0), poke(0x8200, 0x20), poke(0x8201, 0x01);
    assert_int_equal(cycles_until_irq(), 0x120);
    poke(0x8200, 0x20);
    assert_int_equal(cycles_until_irq(), 0);
    poke(0x8100, 0x80), poke(0x8201, 0xFE);
    assert_int_equal(cycles_until_irq(), 0x1E0);
}

BOARD_TEST(mapper_111_with_chr_rom_is_an_mmc1_that_takes_whole_bytes) {
    insert(.mapper = 111, .prg = 128, .chr = 256, .old_header = true);
    poke(0x8000, 0x1E), poke(0xA000, 50), poke(0xC000, 33), poke(0xE000, 3);
    assert_prg_16k(3, 7);
    assert_chr_4k(50, 33);
    assert_nametables(MIRROR_VERTICAL);
}

BOARD_TEST(the_magic_cards_submapper_is_its_latch_mode) {
    static const int modes[8][3] = {{7, 7, 0}, {11, 7, 3}, {15, 15, 0}, {15, 15, 2},
                                    {4, 5, 3}, {6, 7, 3},  {6, 7, 1},   {6, 7, 0}};
    for (unsigned mode = 0; mode < 8; mode++) {
        insert(.mapper = 6, .submapper = mode, .prg = 256, .chr = 32, .vertical = true);
        poke(CONFLICT, 0x2F);
        assert_prg_16k(modes[mode][0], modes[mode][1]);
        assert_chr_8k(modes[mode][2]);
        assert_nametables(MIRROR_VERTICAL);
    }
    insert(.mapper = 8, .prg = 128, .chr = 32, .old_header = true);
    poke(0x8000, 0x21);
    assert_prg_32k(2);
    assert_chr_8k(1);
    insert(.mapper = 6, .prg = 256, .old_header = true);
    poke(0x8000, 9 << 2);
    assert_prg_16k(9, 7);
    assert_nametables(MIRROR_HORIZONTAL);
}

BOARD_TEST(the_magic_cards_mode_registers_switch_banking_mirroring_and_protection) {
    insert(.mapper = 6, .submapper = 1, .prg = 256, .chr_ram = 32);
    for (unsigned slot = 0; slot < 4; slot++) poke(0x8000 + slot * 0x2000, (20 + slot) << 2);
    poke(0x43FE, 0);
    assert_prg_8k(20, 21, 22, 23);
    assert_true(ppu_writable(0));
    poke(0x42FE, 0x90);
    assert_nametables(MIRROR_SINGLE_HIGH);
    assert_false(ppu_writable(0));
    assert_int_equal(peek(0x4500), 0x40 | 4 << 3 | 0x04 | 0x02);
    poke(0x42FC, 0x00);
    assert_nametables(MIRROR_SINGLE_LOW);
    assert_int_equal(ram_access(0xA000), RAM_WRITABLE);
    poke(0xA000, 0x42);
    cycle_power();
    poke(0x8000, 10 << 2);
    assert_int_equal(peek(0xA000), 0xFF); /* the game is loaded afresh */
}

BOARD_TEST(the_super_magic_card_has_1k_banks_rom_nametables_and_an_mmc4_mode) {
    insert(.mapper = 17, .prg = 256, .chr = 256, .ram = 32);
    assert_prg_8k(28, 29, 30, 31);
    for (unsigned i = 0; i < 4; i++) poke(0x4504 + i, 9 + i);
    for (unsigned i = 0; i < 12; i++) poke(0x4510 + i, 100 + i / 2 * 8);
    poke(0x8000, 0);
    assert_prg_8k(9, 10, 11, 12);
    assert_chr_1k(100, 100, 108, 108, 116, 116, 124, 124);
    poke(0x6000, 1), poke(0x4500, 0x51);
    assert_int_equal(peek(0x6000), 0);
    assert_int_equal(chr_label(0x2800), 140);
    ppu_peek(0x0FE8), ppu_peek(0x1FD8);
    assert_chr_4k(108 / 4, 116 / 4);
}

BOARD_TEST(the_magic_card_4m_keeps_its_chr_in_prg_memory) {
    insert(.mapper = 12, .submapper = 1, .prg = 128, .chr = 256, .chr_ram = 32);
    assert_prg_8k(12, 13, 14, 15);
    poke(0x4504, 32 + 3);
    assert_int_equal(peek(0x8400), 3 * 8 + 1);
    assert_true(ppu_writable(0));
}

BOARD_TEST(the_magic_card_counts_up_cycles_or_rises_of_a12_and_has_the_disk_timer) {
    insert(.mapper = 17, .prg = 32);
    poke(0x4502, 0xE0), poke(0x4503, 0xFE);
    assert_int_equal(cycles_until_irq(), 0x120);
    poke(0x4501, 0), poke(0x4025, 0x80);
    assert_int_equal(cycles_until_irq(), 150);
    poke(0x4024, 0);
    assert_int_equal(cycles_until_irq(), 149 - 1);
    poke(0x4025, 0), poke(0x4500, 0x4F);
    start_rendering(0x08);
    poke(0x4502, 0x100 - 8 * 10 - 1), poke(0x4503, 0xFF);
    cycles_until_irq();
    assert_in_range(ppu_position(), AT(9, 260), AT(9, 265));
}

BOARD_TEST(the_magic_card_enters_its_trainer_at_power_on_only) {
    static const uint8_t trainer[ROM_TRAINER_SIZE] = {[3] = 0x60 /* RTS */, [0x1FF] = 0x42};
    static const unsigned entries[] = {0x7000, 0x5D00, 0x5E00, 0x5F00};
    for (unsigned submapper = 0; submapper < 4; submapper++) {
        insert(.mapper = 17, .submapper = submapper, .prg = 32, .ram = 8, .trainer = trainer);
        assert_int_equal(rig->cpu.pc, entries[submapper]);
        assert_int_equal(peek(entries[submapper] + 0x1FF), 0x42);
    }
    press_reset();
    assert_int_equal(rig->cpu.pc, 0xFFFF);

    insert(.mapper = 6, .prg = 256, .old_header = true, .trainer = trainer);
    cpu_step(rig);
    assert_int_equal(rig->cpu.pc, 0x7003);
    cpu_step(rig), cpu_step(rig);
    assert_int_equal(rig->cpu.pc, 0xFFFF);
}

BOARD_TEST(ntdec_2722_has_rom_at_6000_and_an_irq_that_ends_by_itself) {
    insert(.mapper = 40, .prg = 64, .chr = 8, .vertical = true);
    poke(0xE000, 2), poke(0xC0FF, 0);
    assert_int_equal(prg_label(0x6000), 12);
    assert_prg_8k(4, 5, 2, 7);
    assert_nametables(MIRROR_VERTICAL);
    poke(0xA000, 0);
    assert_int_equal(cycles_until_irq(), 4096);
    idle(4095);
    assert_true(irq());
    idle(1);
    assert_int_equal(cycles_until_irq(), 4096);
    poke(0x8000, 0);
    assert_int_equal(cycles_until_irq(), 0);
}

BOARD_TEST(ntdec_2752_adds_nrom_games) {
    insert(.mapper = 40, .submapper = 1, .prg = 128, .chr = 32);
    poke(0xC02D, 0);
    assert_prg_16k(5, 5);
    assert_chr_8k(2);
    assert_nametables(MIRROR_HORIZONTAL);
    poke(0xC058, 0);
    assert_prg_32k(3);
}

BOARD_TEST(daou_shows_one_screen_until_it_is_told_otherwise) {
    insert(.mapper = 156, .prg = 128, .chr = 128);
    assert_nametables(MIRROR_SINGLE_LOW);
    poke(0xC014, 0);
    assert_nametables(MIRROR_VERTICAL);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(k1029_has_four_prg_modes_and_clears_on_reset),
        cmocka_unit_test(a_byte_written_just_before_chr_ram_is_protected_is_kept),
        cmocka_unit_test(rambo1_has_a_third_prg_bank_and_an_all_1k_chr_mode),
        cmocka_unit_test(rambo1_fires_two_cycles_after_an_mmc3_and_makes_a_reload_odd),
        cmocka_unit_test(rambo1_in_cycle_mode_takes_every_fourth_cycle_and_fires_one_later),
        cmocka_unit_test(camerica_has_no_bus_conflicts_and_fire_hawks_mirroring),
        cmocka_unit_test(quattro_blocks_swap_their_bits_on_the_aladdin),
        cmocka_unit_test(maxi_15_locks_its_outer_bank_until_a_reset),
        cmocka_unit_test(cony_has_three_prg_modes_and_rom_at_6000),
        cmocka_unit_test(conys_larger_boards_are_known_by_their_chr_size),
        cmocka_unit_test(cony_counts_either_way_to_zero_and_stops),
        cmocka_unit_test(mapper_111_with_chr_rom_is_an_mmc1_that_takes_whole_bytes),
        cmocka_unit_test(the_magic_cards_submapper_is_its_latch_mode),
        cmocka_unit_test(the_magic_cards_mode_registers_switch_banking_mirroring_and_protection),
        cmocka_unit_test(the_super_magic_card_has_1k_banks_rom_nametables_and_an_mmc4_mode),
        cmocka_unit_test(the_magic_card_4m_keeps_its_chr_in_prg_memory),
        cmocka_unit_test(the_magic_card_counts_up_cycles_or_rises_of_a12_and_has_the_disk_timer),
        cmocka_unit_test(the_magic_card_enters_its_trainer_at_power_on_only),
        cmocka_unit_test(ntdec_2722_has_rom_at_6000_and_an_irq_that_ends_by_itself),
        cmocka_unit_test(ntdec_2752_adds_nrom_games),
        cmocka_unit_test(daou_shows_one_screen_until_it_is_told_otherwise),
    };
    return RUN_BOARD_TESTS(tests);
}
