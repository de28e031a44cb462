/* What the probes of tests/e2e do not reach on the boards built around an MMC3. Expected values are those of each
 * mapper's page on the NESdev wiki. */
#include "tests/support/board_rig.h"

static unsigned cycles_to_line(uint16_t latch, uint16_t reload, uint16_t enable, uint8_t line) {
    start_rendering(0x08);
    poke(latch, line), poke(reload, 0), poke(enable, 0);
    return cycles_until_irq();
}

BOARD_TEST(every_clone_fires_when_an_mmc3_does) {
    static const struct {
        unsigned mapper, submapper;
        uint16_t setup;
        uint8_t value;
        uint16_t latch, reload, enable;
    } boards[] = {
        {114, 0, 0, 0, 0xA001, 0xC001, 0xE001},      {114, 1, 0, 0, 0xC001, 0xA001, 0xE001},
        {116, 0, 0x4100, 1, 0xC000, 0xC001, 0xE001}, {176, 0, 0, 0, 0xC000, 0xC001, 0xE001},
        {196, 0, 0, 0, 0xC000, 0xC008, 0xE002},      {196, 1, 0, 0, 0xC005, 0xC002, 0xE002},
        {196, 2, 0, 0, 0xC003, 0xC004, 0xE004},      {215, 0, 0x5007, 1, 0xA001, 0xC001, 0xE001},
        {215, 0, 0x5007, 3, 0xE001, 0x8000, 0xC001}, {555, 0, 0, 0, 0xC000, 0xC001, 0xE001},
    };
    insert(.mapper = 4, .prg = 32);
    idle(1); /* in place of the write that sets a clone up */
    unsigned expected = cycles_to_line(0xC000, 0xC001, 0xE001, 20);
    for (size_t i = 0; i < COUNT_OF(boards); i++) {
        insert(.mapper = boards[i].mapper, .submapper = boards[i].submapper, .prg = 32);
        poke(boards[i].setup, boards[i].value);
        assert_int_equal(cycles_to_line(boards[i].latch, boards[i].reload, boards[i].enable, 20), expected);
    }
}

BOARD_TEST(a_zero_latch_fires_again_on_mapper_115_and_not_on_114) {
    for (unsigned mapper = 114; mapper <= 115; mapper++) {
        insert(.mapper = mapper, .prg = 32);
        assert_true(cycles_to_line(mapper == 114 ? 0xA001 : 0xC000, 0xC001, 0xE001, 0));
        poke(0xE000, 0), poke(0xE001, 0);
        assert_int_equal(cycles_until_irq() != 0, mapper == 115);
    }
}

BOARD_TEST(nintendos_multicarts_take_their_game_only_while_ram_is_writable) {
    insert(.mapper = 37, .prg = 256, .chr = 256);
    poke_mmc3(2, 0x85), poke(0xA001, 0xC0), poke(0x6000, 7);
    assert_prg_8k(0, 1, 6, 7);
    assert_int_equal(chr_label(0x1000), 0x05);
    poke(0xA001, 0x80), poke(0x6000, 7);
    assert_prg_8k(24, 25, 30, 31);
    poke(0x6000, 6);
    assert_prg_8k(16, 17, 30, 31);
    assert_int_equal(chr_label(0x1000), 0x85);
    press_reset();
    assert_prg_8k(0, 1, 6, 7);
    insert(.mapper = 47, .prg = 256, .chr = 256);
    poke(0xA001, 0x00), poke(0x6000, 1);
    assert_prg_8k(0, 1, 14, 15);
}

BOARD_TEST(ga23c_locks_until_a_write_to_6001_and_shares_its_addresses_with_ram) {
    insert(.mapper = 45, .prg = 1024, .chr = 1024, .ram = 8, .dip_switches = 2);
    poke(0x6000, 0x80), poke(0x6000, 0x50), poke(0x6000, 0x1E), poke(0x6000, 0x70), poke(0x6000, 0x12);
    assert_prg_8k(0x50, 0x51, 0x5E, 0x5F);
    assert_int_equal(chr_label(0x1000), 0x184);
    assert_int_equal(peek(0x6000), 0x12);
    assert_int_equal(peek(0x5040) & 1, 1);
    assert_int_equal(peek(0x5FB0) & 1, 0);
    poke(0x6001, 0);
    assert_prg_8k(0, 1, 62, 63);
}

BOARD_TEST(realtec_locks_and_has_two_boards_with_chr_ram) {
    insert(.mapper = 52, .submapper = 13, .prg = 512, .chr = 512, .chr_ram = 8, .ram = 8);
    assert_false(ppu_writable(0));
    poke(0x6000, 0x8B), poke(0x6000, 0);
    assert_prg_8k(48, 49, 62, 63);
    assert_true(ppu_writable(0));
    assert_int_equal(ram_access(0x6000), RAM_WRITABLE);
    insert(.mapper = 52, .submapper = 14, .prg = 1024, .chr = 1024, .chr_ram = 8);
    poke(0x6000, 0x56);
    assert_int_equal(chr_label(0), 0x380);
    poke(0x6000, 0x20);
    assert_true(ppu_writable(0));
}

BOARD_TEST(supergames_boards_unscramble_the_index_and_have_nrom_256) {
    insert(.mapper = 114, .submapper = 1, .prg = 256, .chr = 512);
    poke(0xA000, 4), poke(0x8001, 9), poke(0xA000, 1), poke(0x8001, 33), poke(0x6001, 1);
    assert_prg_8k(9, 1, 30, 31);
    assert_int_equal(chr_label(0x1000), 256 + 33);
    poke(0x6000, 0xA5);
    assert_prg_32k(2);
    insert(.mapper = 115, .prg = 512, .dip_switches = 5);
    poke(0x6000, 0xC5);
    assert_prg_16k(21, 21);
    assert_int_equal(peek(0x6002) & 7, 5);
}

BOARD_TEST(sugar_softec_starts_in_its_last_block_and_submapper_1_has_a_third_line) {
    insert(.mapper = 215, .submapper = 1, .prg = 2048, .chr = 2048);
    assert_prg_8k(224, 225, 254, 255);
    poke(0x5001, 0x39), poke(0x5000, 0x40), poke(0x5007, 3), poke(0x8001, 1), poke(0xA000, 0x13);
    assert_prg_8k(0xB3, 0xB1, 0xBE, 0xBF);
    assert_int_equal(chr_label(0), 0x480);
    press_reset();
    assert_prg_8k(0xF3, 225, 254, 255);
}

BOARD_TEST(huang_keeps_three_sets_of_registers) {
    insert(.mapper = 116, .prg = 256, .chr = 512);
    poke(0x8FFF, 5), poke(0xA000, 6), poke(0xB002, 3), poke(0xB003, 2), poke(0x9000, 1);
    poke(0x4100, 2), poke_mmc1(0xE000, 3), poke_mmc1(0xA000, 6), poke(0x8000, 1), poke(0x4100, 6);
    assert_prg_16k(3, 15);
    assert_chr_8k(32 + 3);
    poke_mmc1(0x8000, 0x01);
    assert_nametables(MIRROR_SINGLE_HIGH);
    poke(0x4100, 0);
    assert_prg_8k(5, 6, 30, 31);
    assert_chr_1k(255, 0x23, 255, 255, 255, 255, 255, 255);
    assert_nametables(MIRROR_HORIZONTAL);

    insert(.mapper = 116, .submapper = 2, .prg = 128, .chr = 128);
    poke(0x4100, 2), poke_mmc1(0xE000, 6);
    assert_prg_16k(3, 7);
}

BOARD_TEST(reset_brings_the_next_game) {
    static const unsigned boards[][5] = {/* mapper, submapper, and the last PRG bank and first CHR bank of game 1 */
                                         {313, 0, 31, 128}, {313, 1, 63, 128}, {313, 2, 31, 256},
                                         {313, 3, 63, 256}, {313, 4, 47, 128}, {116, 3, 47, 256}};
    for (size_t i = 0; i < COUNT_OF(boards); i++) {
        insert(.mapper = boards[i][0], .submapper = boards[i][1], .prg = 1024, .chr = 1024);
        press_reset();
        assert_int_equal(prg_label(0xE000), boards[i][2] * 2);
        assert_int_equal(chr_label(0), boards[i][3]);
    }
}

BOARD_TEST(t4a54a_has_nrom_and_cnrom_modes_and_a_lock_that_spares_two_bits) {
    insert(.mapper = 134, .prg = 1024, .chr = 1024, .dip_switches = 3);
    poke(0x6000, 0x40);
    assert_int_equal(peek(0x8000), 3);
    poke_mmc3(6, 7), poke(0x6001, 0xD5), poke(0x6002, 0x04), poke(0x6000, 0xB8), poke(0x6001, 0), poke(0x6002, 0x0B);
    assert_prg_8k(0x54, 0x55, 0x56, 0x57);
    assert_chr_8k(0x50 + 7);
}

BOARD_TEST(fk23c_has_nrom_unrom_and_cnrom_modes) {
    insert(.mapper = 176, .submapper = 1, .prg = 2048, .chr = 1024);
    assert_prg_8k(0, 1, 254, 255);
    poke(0x5011, 0x2B), poke(0x5012, 0x17), poke(0x5010, 0x63), poke(0x5001, 0);
    assert_prg_16k(0x2B, 0x2B);
    assert_chr_8k(0x17);
    poke(0x5010, 0x44), poke(0xFFFF, 1);
    assert_prg_16k(0x2A, 0x2B);
    assert_chr_8k(0x15);
    poke(0x5010, 0x55), poke(0xFFFF, 4);
    assert_prg_16k(0x2C, 0x2F);
    assert_chr_8k(0x16);
}

BOARD_TEST(fk23c_has_four_more_banks_and_decodes_a1) {
    insert(.mapper = 176, .submapper = 1, .prg = 2048, .chr = 256);
    poke(0x5013, 2);
    for (unsigned i = 0; i < 12; i++) poke_mmc3(i, 101 + i);
    poke(0x9FFF, 0);
    assert_prg_8k(107, 108, 109, 110);
    assert_chr_1k(101, 111, 102, 112, 103, 104, 105, 106);
    poke(0x8000, 0xC0);
    assert_prg_8k(109, 108, 107, 110);
    assert_chr_1k(103, 104, 105, 106, 101, 111, 102, 112);
}

BOARD_TEST(fs005_hides_its_registers_under_ram_as_waixings_protection_expects) {
    insert(.mapper = 176, .submapper = 2, .prg = 4096, .chr = 256, .chr_ram = 8, .ram = 32);
    poke(0xA001, 0xA1), poke(0x5010, 0x4B), poke(0xA001, 0xE6), poke(0xA000, 3), poke_mmc3(0x46, 9), poke_mmc3(0x42, 8);
    assert_int_equal(peek(0x7010), 0x4B);
    assert_prg_8k(62, 9, 0, 63);
    assert_nametables(MIRROR_SINGLE_HIGH);
    assert_true(ppu_writable(0x0000));
    assert_false(ppu_writable(0x1000));
    poke(0x5010, 0x0C);
    assert_prg_16k(128, 129);
}

BOARD_TEST(fk23c_boards_take_their_high_lines_from_different_registers) {
    static const unsigned boards[][3] = {{3, 0x5015, 1}, {4, 0x5012, 0x80}, {5, 0x4800, 4}};
    for (size_t i = 0; i < COUNT_OF(boards); i++) {
        insert(.mapper = 176, .submapper = boards[i][0], .prg = 4096);
        poke(0x5010, 3), poke(boards[i][1], boards[i][2]);
        assert_prg_16k(128, 128);
    }
}

BOARD_TEST(mrcm_takes_up_its_32k_latch_when_that_is_written) {
    insert(.mapper = 196, .prg = 256);
    poke(0x8000, 6), poke(0x8004, 9);
    assert_prg_8k(9, 1, 30, 31);
    poke(0x6000, 0x30);
    assert_prg_32k(3);
}

BOARD_TEST(t9552_shuffles_the_lines_of_every_bank_number) {
    insert(.mapper = 249, .prg = 256, .chr = 256);
    poke_mmc3(6, 0x02), poke_mmc3(7, 0x24), poke_mmc3(2, 0x04), poke_mmc3(3, 0x81);
    assert_prg_8k(2, 4, 30, 31);
    poke(0x5000, 2);
    assert_prg_8k(8, 16, 30, 31);
    assert_int_equal(chr_label(0x1000), 0x20);
    assert_int_equal(chr_label(0x1400), 0x09);
    poke(0x5000, 5);
    assert_prg_8k(4, 2, 30, 31);
    assert_int_equal(chr_label(0x1000), 0x04);
    assert_int_equal(chr_label(0x1400), 0x11);
}

BOARD_TEST(hpxx_has_nrom_and_cnrom_modes_and_a_lock) {
    insert(.mapper = 260, .prg = 512, .chr = 512, .dip_switches = 2);
    assert_int_equal(peek(0x5000) & 3, 2);
    poke(0x5001, 13), poke(0x5002, 21), poke(0x5000, 4), poke(0x8000, 6);
    assert_prg_16k(13, 13);
    assert_chr_8k(21);
    assert_nametables(MIRROR_HORIZONTAL);
    poke(0x5000, 0x87), poke(0x5001, 0), poke(0xA000, 3);
    assert_prg_16k(12, 13);
    assert_chr_8k(23);
    assert_nametables(MIRROR_VERTICAL);
}

BOARD_TEST(aa6023_locks_only_in_its_mmc3_mode) {
    insert(.mapper = 268, .prg = 2048, .chr_ram = 256, .ram = 8);
    poke(0x6000, 0xC3), poke(0x6001, 0x90), poke(0x6003, 0x9A);
    assert_prg_16k(0x5D, 0x5D);
    poke(0x6001, 0x92);
    assert_prg_16k(0x5C, 0x5D);
    poke(0x6003, 0x80), poke(0x6000, 0x12);
    assert_prg_8k(0xB0, 0xB1, 0xBE, 0xBF);
    assert_int_equal(peek(0x6000), 0x12);
}

BOARD_TEST(aa6023_boards_wire_a20_and_their_registers_differently) {
    static const unsigned boards[][4] = {{1, 0x5001, 0x10, 128},
                                         {2, 0x7001, 0x08, 128},
                                         {4, 0x6000, 0x10, 128},
                                         {7, 0x5000, 0x88, 128},
                                         {8, 0x6001, 0x10, 0}};
    for (size_t i = 0; i < COUNT_OF(boards); i++) {
        insert(.mapper = 268, .submapper = boards[i][0], .prg = 2048);
        poke(boards[i][1], boards[i][2]);
        assert_int_equal(prg_label(0x8000), boards[i][3] * 2);
    }
}

BOARD_TEST(aa6023_can_protect_chr_ram_mix_it_with_rom_and_show_one_screen) {
    insert(.mapper = 268, .submapper = 8, .prg = 128);
    poke(0x6000, 0x10);
    assert_false(ppu_writable(0));
    insert(.mapper = 268, .submapper = 10, .prg = 128);
    poke(0x6000, 0x10);
    assert_nametables(MIRROR_SINGLE_HIGH);
    insert(.mapper = 224, .prg = 128, .chr = 256, .chr_ram = 2, .ram = 8);
    poke(0x5004, 0x03), poke(0x5003, 0x20), poke(0x5807, 0x77);
    assert_true(ppu_writable(0x0800));
    assert_false(ppu_writable(0x0000));
    assert_int_equal(peek(0x7807), 0x77);
    poke(0x5003, 0x40), poke_mmc3(0, 9);
    assert_prg_8k(0, 1, 0, 0);
    assert_int_equal(chr_label(0x0000), 9);
    assert_int_equal(chr_label(0x0400), 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_clone_fires_when_an_mmc3_does),
        cmocka_unit_test(a_zero_latch_fires_again_on_mapper_115_and_not_on_114),
        cmocka_unit_test(nintendos_multicarts_take_their_game_only_while_ram_is_writable),
        cmocka_unit_test(ga23c_locks_until_a_write_to_6001_and_shares_its_addresses_with_ram),
        cmocka_unit_test(realtec_locks_and_has_two_boards_with_chr_ram),
        cmocka_unit_test(supergames_boards_unscramble_the_index_and_have_nrom_256),
        cmocka_unit_test(sugar_softec_starts_in_its_last_block_and_submapper_1_has_a_third_line),
        cmocka_unit_test(huang_keeps_three_sets_of_registers),
        cmocka_unit_test(reset_brings_the_next_game),
        cmocka_unit_test(t4a54a_has_nrom_and_cnrom_modes_and_a_lock_that_spares_two_bits),
        cmocka_unit_test(fk23c_has_nrom_unrom_and_cnrom_modes),
        cmocka_unit_test(fk23c_has_four_more_banks_and_decodes_a1),
        cmocka_unit_test(fs005_hides_its_registers_under_ram_as_waixings_protection_expects),
        cmocka_unit_test(fk23c_boards_take_their_high_lines_from_different_registers),
        cmocka_unit_test(mrcm_takes_up_its_32k_latch_when_that_is_written),
        cmocka_unit_test(t9552_shuffles_the_lines_of_every_bank_number),
        cmocka_unit_test(hpxx_has_nrom_and_cnrom_modes_and_a_lock),
        cmocka_unit_test(aa6023_locks_only_in_its_mmc3_mode),
        cmocka_unit_test(aa6023_boards_wire_a20_and_their_registers_differently),
        cmocka_unit_test(aa6023_can_protect_chr_ram_mix_it_with_rom_and_show_one_screen),
    };
    return RUN_BOARD_TESTS(tests);
}
