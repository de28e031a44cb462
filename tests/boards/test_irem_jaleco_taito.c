/* Expected values are those of each mapper's page on the NESdev wiki. */
#include "tests/support/board_rig.h"

BOARD_TEST(irem_chips_swap_their_first_prg_bank) {
    for (unsigned mapper = 32; mapper <= 65; mapper += 33) {
        insert(.mapper = mapper, .prg = 256, .chr = 256);
        if (mapper == 65) assert_prg_8k(0, 1, 30, 31);
        for (unsigned page = 0; page < 8; page++) poke(0xB000 + page, 200 - page);
        poke(0x8000, 7), poke(0xA000, 9);
        assert_chr_1k(200, 199, 198, 197, 196, 195, 194, 193);
        assert_prg_8k(7, 9, 30, 31);
        assert_nametables(MIRROR_VERTICAL);
        poke(0x9000, mapper == 32 ? 0x03 : 0x80);
        if (mapper == 65) poke(0x9001, 0x80);
        assert_prg_8k(30, 9, 7, 31);
        assert_nametables(MIRROR_HORIZONTAL);
    }
    poke(0x9001, 0xC0);
    assert_nametables(MIRROR_SINGLE_LOW);
}

BOARD_TEST(major_leagues_g101_ignores_its_control_register) {
    insert(.mapper = 32, .submapper = 1, .prg = 128, .chr = 8);
    poke(0x8000, 7), poke(0x9000, 3);
    assert_prg_8k(7, 0, 14, 15);
    assert_nametables(MIRROR_SINGLE_HIGH);
}

BOARD_TEST(h3001_fires_at_zero_and_stops_there) {
    insert(.mapper = 65, .prg = 32);
    poke(0x9005, 0x01), poke(0x9006, 0x20), poke(0x9004, 0), idle(50), poke(0x9003, 0x80);
    assert_int_equal(cycles_until_irq(), 0x120);
    poke(0x9003, 0x80);
    assert_int_equal(cycles_until_irq(), 0);
    poke(0x9004, 0);
    assert_int_equal(cycles_until_irq(), 0x120);
}

static void nibbles(uint16_t address, uint8_t value) {
    poke(address, value | 0xF0), poke(address + 1, value >> 4);
}

BOARD_TEST(ss88006_takes_its_banks_a_nibble_at_a_time) {
    static const Mirroring order[] = {MIRROR_HORIZONTAL, MIRROR_VERTICAL, MIRROR_SINGLE_LOW, MIRROR_SINGLE_HIGH};
    static const RamAccess ram[] = {NO_RAM, RAM_READ_ONLY, NO_RAM, RAM_WRITABLE};
    insert(.mapper = 18, .prg = 512, .chr = 256, .ram = 8);
    nibbles(0x8000, 40), nibbles(0x8002, 41), nibbles(0x9000, 42);
    for (unsigned page = 0; page < 8; page++) nibbles(0xA000 + page / 2 * 0x1000 + page % 2 * 2, 200 - page);
    assert_prg_8k(40, 41, 42, 63);
    assert_chr_1k(200, 199, 198, 197, 196, 195, 194, 193);
    for (unsigned code = 0; code < 4; code++) {
        poke(0xF002, code), poke(0x9002, code);
        assert_nametables(order[code]);
        assert_int_equal(ram_access(0x6000), ram[code]);
    }
}

BOARD_TEST(ss88006_fires_as_its_4_8_12_or_16_bits_wrap) {
    static const unsigned sizes[][3] = {{1, 0x1233, 0x10000}, {3, 0x233, 0x1000}, {7, 0x33, 0x100}, {15, 0x3, 0x10}};
    insert(.mapper = 18, .prg = 32);
    nibbles(0xE000, 0x32), nibbles(0xE002, 0x12);
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        poke(0xF001, 0), poke(0xF000, 0), poke(0xF001, sizes[i][0]);
        assert_int_equal(cycles_until_irq(), sizes[i][1]);
        poke(0xF001, sizes[i][0]);
        assert_int_equal(cycles_until_irq(), sizes[i][2] - 1);
    }
}

BOARD_TEST(taito_tc_chips_count_2k_banks_in_2k_and_differ_in_the_mirroring_bit) {
    for (unsigned mapper = 33; mapper <= 48; mapper += 15) {
        insert(.mapper = mapper, .prg = 512, .chr = 512);
        poke(0x8000, 0x40 | 40), poke(0x8001, 41), poke(0x8002, 201), poke(0x8003, 7);
        for (unsigned i = 0; i < 4; i++) poke(0xA000 + i, 100 - i);
        assert_prg_8k(40, 41, 62, 63);
        assert_chr_1k(402, 403, 14, 15, 100, 99, 98, 97);
        assert_nametables(mapper == 33 ? MIRROR_HORIZONTAL : MIRROR_VERTICAL);
        poke(0x8000, 0), poke(0xE000, 0x40);
        assert_nametables(mapper == 33 ? MIRROR_VERTICAL : MIRROR_HORIZONTAL);
    }
}

BOARD_TEST(tc0690_fires_four_cycles_after_an_mmc3_with_the_inverse_latch) {
    insert(.mapper = 4, .prg = 32);
    start_rendering(0x08);
    poke(0xC000, 20), poke(0xC001, 0), poke(0xE001, 0);
    unsigned mmc3 = cycles_until_irq();
    insert(.mapper = 48, .prg = 32);
    start_rendering(0x08);
    poke(0xC000, 0xFF - 20), poke(0xC001, 0), poke(0xC002, 0);
    assert_int_equal(cycles_until_irq(), mmc3 + 4);
    poke(0xC003, 0);
    assert_int_equal(cycles_until_irq(), 0);

    insert(.mapper = 48, .prg = 32, .quirks = QUIRK_BIT(QUIRK_TC0690_LATE_IRQ));
    start_rendering(0x08);
    poke(0xC000, 0xFF - 20), poke(0xC001, 0), poke(0xC002, 0);
    assert_int_equal(cycles_until_irq(), mmc3 + 22);
}

BOARD_TEST(x1_005_has_128_bytes_behind_a_key) {
    insert(.mapper = 80, .prg = 256, .chr = 256, .old_header = true);
    for (unsigned i = 0; i < 6; i++) poke(0x7EF0 + i, 11 + 10 * i);
    poke(0x7EFA, 3), poke(0x7EFD, 4), poke(0x7E7E, 5);
    assert_chr_1k(10, 11, 20, 21, 31, 41, 51, 61);
    assert_prg_8k(3, 4, 5, 31);
    assert_nametables(MIRROR_HORIZONTAL);
    poke(0x7EF6, 1);
    assert_nametables(MIRROR_VERTICAL);
    assert_int_equal(ram_access(0x7F00), NO_RAM);
    poke(0x7EF8, 0xA3), poke(0x7F05, 0x42);
    assert_int_equal(peek(0x7F85), 0x42);
    assert_int_equal(ram_access(0x6000), NO_RAM);
}

BOARD_TEST(x1_017_swaps_its_pattern_tables_and_shifts_its_prg_banks) {
    insert(.mapper = 82, .prg = 128, .chr = 256);
    for (unsigned i = 0; i < 6; i++) poke(0x7EF0 + i, 11 + 10 * i);
    poke(0x7EFA, 3 << 2), poke(0x7EFB, 4 << 2), poke(0x7EFC, 5 << 2);
    assert_prg_8k(3, 4, 5, 15);
    assert_chr_1k(10, 11, 20, 21, 31, 41, 51, 61);
    assert_nametables(MIRROR_HORIZONTAL);
    poke(0x7EF6, 3);
    assert_chr_1k(31, 41, 51, 61, 10, 11, 20, 21);
    assert_nametables(MIRROR_VERTICAL);
}

BOARD_TEST(x1_017_has_a_key_for_each_part_of_its_ram_and_reads_zero_elsewhere) {
    static const uint8_t keys[] = {0xCA, 0x69, 0x84};
    insert(.mapper = 82, .prg = 128, .ram = 8);
    for (unsigned i = 0; i < 3; i++) {
        poke(0x7EF7 + i, keys[i]), poke(0x6000 + i * 0x800, 0x42);
        assert_int_equal(peek(0x6000 + i * 0x800), 0x42);
        poke(0x7400, 0x42);
        assert_int_equal(peek(0x7400), 0);
        poke(0x7EF7 + i, keys[i] + 1);
        assert_int_equal(peek(0x6000 + i * 0x800), 0);
    }
}

BOARD_TEST(x1_017_counts_sixteens_of_cycles) {
    insert(.mapper = 82, .prg = 128);
    poke(0x7EFD, 10), poke(0x7EFE, 0), poke(0x7EFE, 3);
    assert_int_equal(cycles_until_irq(), 12 * 16);
    poke(0x7EFE, 1);
    assert_false(irq());
    poke(0x7EFE, 3);
    assert_true(irq());
    poke(0x7EFF, 0);
    assert_int_equal(cycles_until_irq(), 11 * 16);
}

BOARD_TEST(mapper_207_takes_its_nametables_from_the_2k_banks) {
    insert(.mapper = 207, .prg = 256, .chr = 128);
    poke(0x7EF0, 0x84), poke(0x7EF6, 1);
    assert_nametables(0x1100);
    assert_int_equal(chr_label(0), 4);
    poke(0x7EF1, 0x80);
    assert_nametables(MIRROR_SINGLE_HIGH);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(irem_chips_swap_their_first_prg_bank),
        cmocka_unit_test(major_leagues_g101_ignores_its_control_register),
        cmocka_unit_test(h3001_fires_at_zero_and_stops_there),
        cmocka_unit_test(ss88006_takes_its_banks_a_nibble_at_a_time),
        cmocka_unit_test(ss88006_fires_as_its_4_8_12_or_16_bits_wrap),
        cmocka_unit_test(taito_tc_chips_count_2k_banks_in_2k_and_differ_in_the_mirroring_bit),
        cmocka_unit_test(tc0690_fires_four_cycles_after_an_mmc3_with_the_inverse_latch),
        cmocka_unit_test(x1_005_has_128_bytes_behind_a_key),
        cmocka_unit_test(x1_017_swaps_its_pattern_tables_and_shifts_its_prg_banks),
        cmocka_unit_test(x1_017_has_a_key_for_each_part_of_its_ram_and_reads_zero_elsewhere),
        cmocka_unit_test(x1_017_counts_sixteens_of_cycles),
        cmocka_unit_test(mapper_207_takes_its_nametables_from_the_2k_banks),
    };
    return RUN_BOARD_TESTS(tests);
}
