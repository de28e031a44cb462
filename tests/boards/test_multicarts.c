/* What the probes of tests/e2e do not reach on the multicarts without an MMC3. Expected values are those of each
 * mapper's page on the NESdev wiki. */
#include "tests/support/board_rig.h"

BOARD_TEST(reset_returns_to_the_menu) {
    static const unsigned mappers[] = {57, 58, 59, 63, 201, 203, 212, 225, 226, 227, 228, 235, 236, 242};
    for (size_t i = 0; i < COUNT_OF(mappers); i++) {
        insert(.mapper = mappers[i], .prg = 512, .chr = 64);
        poke(0xC8E6, 0x66);
        assert_int_not_equal(prg_label(0x8000), 0);
        press_reset();
        assert_int_equal(prg_label(0x8000), 0);
    }
}

BOARD_TEST(gk_takes_the_low_chr_bits_from_one_register_or_the_other) {
    insert(.mapper = 57, .prg = 128, .chr = 128);
    poke(0x8800, 0xA5), poke(0x8000, 0x46);
    assert_prg_16k(5, 5);
    assert_chr_8k(14);
    assert_nametables(MIRROR_VERTICAL);
    poke(0x8800, 0xB9), poke(0x8000, 0x86);
    assert_prg_16k(4, 5);
    assert_chr_8k(1);
    assert_nametables(MIRROR_HORIZONTAL);
}

BOARD_TEST(t3h53_locks_and_reads_its_pads) {
    insert(.mapper = 59, .prg = 128, .chr = 64, .dip_switches = 2);
    poke(0x8100, 0xFF);
    assert_int_equal(peek(0x8000), 0xFE);
    poke(0x82B0, 0), poke(0x8000, 0);
    assert_prg_16k(3, 3);
}

BOARD_TEST(missing_roms_give_open_bus) {
    insert(.mapper = 63, .prg = 3072);
    poke(0x8000 | 191 << 2, 0);
    assert_prg_16k(191, 191);
    poke(0x8000 | 192 << 2, 0);
    assert_prg_32k(OPEN_BUS);
    insert(.mapper = 228, .prg = 1536, .chr = 512);
    poke(0x9860, 0);
    assert_prg_16k(65, 65);
    poke(0x9000, 0);
    assert_prg_32k(OPEN_BUS);
    insert(.mapper = 235, .prg = 2048);
    poke(0x8203, 0);
    assert_prg_32k(35);
    poke(0x8100, 0);
    assert_prg_32k(OPEN_BUS);
}

BOARD_TEST(menus_can_protect_chr_ram) {
    static const unsigned boards[][5] = {/* mapper, submapper, KiB of PRG RAM, address, whether that protects */
                                         {63, 0, 0, 0x8400, 1},  {63, 0, 0, 0x8200, 0},  {63, 1, 0, 0x8200, 1},
                                         {226, 0, 0, 0x8001, 1}, {227, 0, 0, 0x8080, 0}, {227, 1, 0, 0x8080, 1},
                                         {227, 1, 0, 0x8000, 0}, {242, 0, 0, 0x8080, 1}, {242, 0, 8, 0x8080, 0}};
    for (size_t i = 0; i < COUNT_OF(boards); i++) {
        insert(.mapper = boards[i][0], .submapper = boards[i][1], .prg = 512, .ram = boards[i][2]);
        poke(boards[i][3], 2);
        assert_int_equal(!ppu_writable(0), boards[i][4]);
    }
}

BOARD_TEST(solder_pads_replace_the_low_address_lines) {
    static const unsigned boards[][3] = {{227, 1, 0x840C}, {236, 0, 0xC013}, {242, 0, 0x810C}};
    for (size_t i = 0; i < COUNT_OF(boards); i++) {
        for (unsigned pads = 0; pads < 3; pads += 2) {
            insert(.mapper = boards[i][0], .submapper = boards[i][1], .prg = 512, .dip_switches = pads);
            poke(boards[i][2], 0);
            assert_int_equal(peek(0x880F), pads ? 0xFF : 12);
        }
    }
}

BOARD_TEST(et4310_keeps_four_nibbles_over_a_reset) {
    insert(.mapper = 225, .prg = 2048, .chr = 1024);
    poke(0x5802, 0xAB), poke(0xD0C5, 0);
    assert_prg_16k(67, 67);
    assert_chr_8k(69);
    press_reset();
    assert_int_equal(peek(0x5FFE) & 15, 0x0B);
}

BOARD_TEST(mappers_227_and_242_have_unrom_modes_and_variants) {
    insert(.mapper = 227, .submapper = 2, .prg = 1024);
    poke(0x8128, 0);
    assert_prg_16k(42, 0);
    insert(.mapper = 242, .prg = 640);
    assert_prg_16k(32, 32);
    poke(0x862A, 0);
    assert_prg_16k(10, 15);
    assert_nametables(MIRROR_HORIZONTAL);
    poke(0x8428, 0);
    assert_prg_16k(10, 8);
    insert(.mapper = 242, .prg = 512, .ram = 8, .battery = true);
    poke(0x8029, 0);
    assert_prg_32k(5);
    assert_nametables(MIRROR_VERTICAL);
}

BOARD_TEST(realtec_8106_takes_its_outer_bank_from_the_first_latch) {
    insert(.mapper = 236, .prg = 512);
    poke(0x8002, 0), poke(0xC033, 0);
    assert_prg_16k(19, 19);
    poke(0xC003, 0);
    assert_prg_16k(19, 23);
}

BOARD_TEST(mapper_212_drives_one_bit_at_6000) {
    insert(.mapper = 212, .prg = 128, .chr = 64);
    poke(0x07FF, 0x01);
    assert_int_equal(peek(0x6010), 0x01);
    assert_int_equal(peek(0x6000), 0x81);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reset_returns_to_the_menu),
        cmocka_unit_test(gk_takes_the_low_chr_bits_from_one_register_or_the_other),
        cmocka_unit_test(t3h53_locks_and_reads_its_pads),
        cmocka_unit_test(missing_roms_give_open_bus),
        cmocka_unit_test(menus_can_protect_chr_ram),
        cmocka_unit_test(solder_pads_replace_the_low_address_lines),
        cmocka_unit_test(et4310_keeps_four_nibbles_over_a_reset),
        cmocka_unit_test(mappers_227_and_242_have_unrom_modes_and_variants),
        cmocka_unit_test(realtec_8106_takes_its_outer_bank_from_the_first_latch),
        cmocka_unit_test(mapper_212_drives_one_bit_at_6000),
    };
    return RUN_BOARD_TESTS(tests);
}
