/* What the probes of tests/e2e do not reach on the boards of TXC, Sachen, Subor, Nanjing and Waixing. Expected values
 * are those of each mapper's page on the NESdev wiki. */
#include "tests/support/board_rig.h"

BOARD_TEST(txcs_chips_invert_count_and_read_back) {
    static const unsigned boards[][6] = {
        /* mapper, the bit that sets a mode, input, data lines, inverted, and counted */
        {36, 0x10, 0x10, 0x30, 0x20, 0x30},
        {132, 0x01, 0x08, 0x0F, 0x07, 0x00},
        {136, 0x01, 0x10, 0x3F, 0x2F, 0x20},
        {147, 0x04, 0x48, 0xFC, 0xB4, 0xB8},
        {172, 0x20, 0x12, 0x3F, 0x2D, 0x1D}};
    for (size_t i = 0; i < COUNT_OF(boards); i++) {
        const unsigned *b = boards[i];
        insert(.mapper = b[0], .prg = 32, .chr = 32);
        poke(0x4101, b[1]), poke(0x4102, b[2]), poke(0x4103, 0), poke(0x4100, 0);
        assert_int_equal(peek(0x4100), b[4]);
        poke(0x4103, b[1]), poke(0x4100, 0xFF);
        assert_int_equal(peek(0x4100), b[5] | (0xFF & ~b[3]));
    }
}

BOARD_TEST(the_invert_bit_gives_mapper_172_its_mirroring_and_can_switch_off_173s_chr) {
    insert(.mapper = 172, .prg = 32, .chr = 32);
    poke(0x4101, 0x20), poke(0x4102, 0x20), poke(0x4100, 0);
    assert_nametables(MIRROR_HORIZONTAL);
    poke(0x8000, 0);
    assert_nametables(MIRROR_VERTICAL);
    assert_chr_8k(2);
    insert(.mapper = 173, .prg = 32, .chr = 8);
    poke(0x4101, 1);
    assert_int_equal(ppu_peek(0x0055), 0x55);
}

static void sachen(uint8_t select, uint8_t value) {
    poke(0x4100, select), poke(0x4101, value);
}

BOARD_TEST(sachens_8259b_has_2k_banks_and_chr_ram_is_not_banked) {
    insert(.mapper = 138, .prg = 128, .chr = 128);
    for (unsigned i = 0; i < 6; i++) sachen(i, 7 - i);
    assert_prg_32k(2);
    assert_chr_2k(31, 30, 29, 28);
    insert(.mapper = 141, .prg = 128);
    ppu_poke(0x1000, 0x42), sachen(2, 1), ppu_poke(0x0000, 0x24);
    assert_int_equal(ppu_peek(0x1000), 0x42);
}

BOARD_TEST(sachens_sa015_reads_back_and_has_four_mirrorings) {
    static const unsigned order[] = {0x0001, MIRROR_HORIZONTAL, MIRROR_VERTICAL, MIRROR_SINGLE_HIGH};
    insert(.mapper = 150, .prg = 64, .chr = 64);
    for (unsigned code = 0; code < 4; code++) {
        sachen(7, code << 1);
        assert_nametables(order[code]);
        assert_int_equal(peek(0x4101) & 7, code << 1);
    }
    insert(.mapper = 150, .prg = 64, .chr = 64, .dip_switches = 1);
    sachen(2, 1), poke(0x4100, 6);
    assert_int_equal(peek(0x4101) & 3, 1);
    insert(.mapper = 243, .prg = 64, .chr = 128);
    sachen(2, 1), sachen(6, 2);
    assert_chr_8k(9);
}

BOARD_TEST(subor_xors_two_bank_numbers) {
    insert(.mapper = 167, .prg = 1024, .ram = 8);
    poke(0xC000, 0x0C), poke(0xE000, 0x05);
    assert_prg_16k(9, 32);
    assert_nametables(MIRROR_VERTICAL);
    poke(0x8000, 0x11), poke(0xA000, 0x04);
    assert_prg_16k(31, 41);
    assert_nametables(MIRROR_HORIZONTAL);
    poke(0xA000, 0x18);
    assert_prg_16k(9, 8);
}

BOARD_TEST(fs304_and_fc001_start_in_banks_2_and_3_and_route_their_low_lines) {
    insert(.mapper = 162, .prg = 1024);
    assert_prg_32k(2);
    poke(0x5000, 4), poke(0x5300, 1);
    assert_prg_32k(7);
    insert(.mapper = 163, .prg = 2048);
    assert_prg_32k(3);
    poke(0x5300, 5), poke(0x5000, 9), poke(0x5200, 1);
    assert_prg_32k(32 + 10);
    press_reset();
    assert_prg_32k(3);
}

BOARD_TEST(fc001_gives_its_feedback_bit_back_inverted) {
    insert(.mapper = 163, .prg = 1024);
    poke(0x5100, 4);
    assert_int_equal(peek(0x5500) & 4, 0);
    poke(0x5101, 0);
    assert_int_equal(peek(0x5500) & 4, 0);
    poke(0x5101, 1);
    assert_int_equal(peek(0x5501) & 4, 4);
}

BOARD_TEST(nanjings_boards_can_change_pattern_table_halfway_down_the_screen) {
    insert(.mapper = 163, .prg = 128, .chr = 8);
    poke(0x5000, 0x80);
    for (unsigned line = 126; line <= 128; line += 2) {
        ppu_seek(0x0000), start_rendering(0x00);
        while (ppu_position() < AT(line, 100) || ppu_position() > AT(line, 200)) idle(1);
        assert_int_equal(mapped_chr_label(0x0000), line < 128 ? 0 : 4);
        assert_int_equal(mapped_chr_label(0x1000), line < 128 ? 0 : 4);
        poke(0x2001, 0), idle(2);
    }
    poke(0x5000, 0);
    assert_chr_8k(0);
}

BOARD_TEST(fs305_has_four_prg_modes_and_banks_of_ram) {
    insert(.mapper = 178, .prg = 1024, .ram = 32);
    poke(0x4801, 3), poke(0x4802, 2), poke(0x6000, 1), poke(0x4803, 3), poke(0x6000, 2), poke(0x4803, 0);
    assert_int_equal(peek(0x6000), 1);
    assert_prg_16k(18, 19);
    poke(0x4801, 2), poke(0x4800, 2);
    assert_prg_16k(18, 23);
    poke(0x4800, 6);
    assert_prg_16k(18, 22);
    poke(0x4801, 3);
    assert_prg_16k(19, 23);
}

BOARD_TEST(mapper_246_reads_its_vectors_with_a17_high_and_has_ram_at_6800) {
    insert(.mapper = 246, .prg = 512, .chr = 512, .ram = 2);
    assert_int_equal(prg_label(0xF000), 127);
    board_ram(rig, CHIP_PRG_ROM)[19 * KIB(8) + 0x1FFC] = board_ram(rig, CHIP_PRG_ROM)[19 * KIB(8) + 0x1FFA] = 0x19;
    poke(0x6003, 3);
    assert_int_equal(prg_label(0xF000), 7);
    assert_int_equal(peek(0xFFFC), 0x19);
    assert_int_equal(peek(0xFFFA), 0xFF);
    assert_int_equal(ram_access(0x6800), RAM_WRITABLE);
    assert_int_equal(ram_access(0x7000), NO_RAM);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(txcs_chips_invert_count_and_read_back),
        cmocka_unit_test(the_invert_bit_gives_mapper_172_its_mirroring_and_can_switch_off_173s_chr),
        cmocka_unit_test(sachens_8259b_has_2k_banks_and_chr_ram_is_not_banked),
        cmocka_unit_test(sachens_sa015_reads_back_and_has_four_mirrorings),
        cmocka_unit_test(subor_xors_two_bank_numbers),
        cmocka_unit_test(fs304_and_fc001_start_in_banks_2_and_3_and_route_their_low_lines),
        cmocka_unit_test(fc001_gives_its_feedback_bit_back_inverted),
        cmocka_unit_test(nanjings_boards_can_change_pattern_table_halfway_down_the_screen),
        cmocka_unit_test(fs305_has_four_prg_modes_and_banks_of_ram),
        cmocka_unit_test(mapper_246_reads_its_vectors_with_a17_high_and_has_ram_at_6800),
    };
    return RUN_BOARD_TESTS(tests);
}
