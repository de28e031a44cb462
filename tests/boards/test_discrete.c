/* Boards made of latches and gates. Expected values are those of each mapper's page on the NESdev wiki. */
#include "tests/support/board_rig.h"

BOARD_TEST(nrom_mirrors_16k_and_takes_its_nametables_from_the_header) {
    insert(.mapper = 0, .prg = 16, .chr = 8, .vertical = true);
    poke(0x8000, 1);
    assert_prg_16k(0, 0);
    assert_chr_8k(0);
    assert_nametables(MIRROR_VERTICAL);
    insert(.mapper = 0, .prg = 32, .chr = 8);
    assert_prg_32k(0);
    assert_nametables(MIRROR_HORIZONTAL);
    insert(.mapper = 0, .prg = 32, .chr = 8, .alternative = true);
    assert_nametables(MIRROR_FOUR_SCREEN);
}

BOARD_TEST(uxrom_switches_the_low_half) {
    insert(.mapper = 2, .prg = 512, .vertical = true);
    poke(0xFFF0, 21);
    assert_prg_16k(21, 31);
    assert_nametables(MIRROR_VERTICAL);
}

BOARD_TEST(inverted_uxrom_switches_the_high_half) {
    insert(.mapper = 180, .prg = 128);
    assert_prg_16k(0, 0);
    poke(CONFLICT, 7);
    assert_prg_16k(0, 5);
}

BOARD_TEST(cnrom_switches_chr) {
    insert(.mapper = 3, .prg = 32, .chr = 128);
    poke(0x8000, 13);
    assert_prg_32k(0);
    assert_chr_8k(13);
}

BOARD_TEST(axrom_switches_prg_and_its_one_nametable) {
    insert(.mapper = 7, .prg = 256, .vertical = true);
    poke(0x8000, 0x05);
    assert_prg_32k(5);
    assert_nametables(MIRROR_SINGLE_LOW);
    poke(0x8000, 0x12);
    assert_prg_32k(2);
    assert_nametables(MIRROR_SINGLE_HIGH);
}

BOARD_TEST(submapper_2_or_byte_10_gives_mappers_2_3_and_7_bus_conflicts) {
    for (unsigned kind = 0; kind < 4; kind++) {
        int bank = kind >= 2 ? 5 : 7;
        insert(.mapper = 2, .submapper = kind, .prg = 128, .old_header = kind == 3, .conflicts_bit = true);
        poke(CONFLICT, 7);
        assert_prg_16k(bank, 7);
        insert(.mapper = 3, .submapper = kind, .prg = 32, .chr = 64, .old_header = kind == 3, .conflicts_bit = true);
        poke(CONFLICT, 7);
        assert_chr_8k(bank);
        insert(.mapper = 7, .submapper = kind, .prg = 256, .old_header = kind == 3, .conflicts_bit = true);
        poke(CONFLICT, 7);
        assert_prg_32k(bank);
    }
}

BOARD_TEST(single_latch_boards_decode_their_address_and_bits) {
    /* PRG is the two 16 KiB halves, and CHR the 8 KiB bank. */
    static const struct {
        unsigned mapper, address, value;
        int low, high, chr;
    } cases[] = {
        {11, 0x8000, 0xB2, 4, 5, 11},    {11, CONFLICT, 0xFF, 2, 3, 5},   {34, 0x8000, 0x06, 12, 13, 0},
        {34, CONFLICT, 0x07, 10, 11, 0}, {66, 0x8000, 0x21, 4, 5, 1},     {66, CONFLICT, 0x33, 2, 3, 1},
        {70, 0xC000, 0xA3, 10, 15, 3},   {70, CONFLICT, 0xFF, 5, 15, 5},  {78, 0x8000, 0x96, 6, 15, 9},
        {78, CONFLICT, 0xF7, 5, 15, 5},  {79, 0x4100, 0x0E, 2, 3, 6},     {79, 0x5FFF, 0x03, 0, 1, 3},
        {79, 0x4200, 0x0F, 0, 1, 0},     {79, 0xC100, 0x0F, 0, 1, 0},     {81, 0x8009, 0x00, 2, 15, 1},
        {81, 0x6000, 0x0F, 0, 15, 0},    {86, 0x6000, 0x61, 4, 5, 5},     {86, 0xEFFF, 0x12, 2, 3, 2},
        {86, 0x7000, 0x33, 0, 1, 0},     {87, 0x6000, 0x01, 0, 15, 2},    {87, 0x7FFF, 0x02, 0, 15, 1},
        {87, 0x8000, 0x03, 0, 15, 0},    {113, 0x4100, 0x6B, 10, 11, 11}, {140, 0x7000, 0x2D, 4, 5, 13},
        {140, 0x8000, 0x2D, 0, 1, 0},    {152, 0x8000, 0xB9, 3, 15, 9},   {152, CONFLICT, 0x7F, 5, 15, 5},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        insert(.mapper = cases[i].mapper, .prg = 256, .chr = cases[i].mapper == 34 ? 8 : 128, .ram = 8);
        poke(cases[i].address, cases[i].value);
        assert_prg_16k(cases[i].low, cases[i].high);
        assert_chr_8k(cases[i].chr);
    }
}

BOARD_TEST(boards_without_a_mirroring_register_follow_the_header) {
    static const unsigned mappers[] = {2,  3,  11, 13, 31, 34,  66,  70,  71,  72,  73,
                                       79, 81, 86, 87, 88, 140, 180, 184, 185, 206, 232};
    for (size_t i = 0; i < 2 * COUNT_OF(mappers); i++) {
        insert(.mapper = mappers[i / 2], .prg = 32, .chr = 8, .vertical = i % 2);
        poke(0x4100, 0xFF), poke(0x6000, 0xFF), poke(0x8000, 0xFF), poke(0xA000, 0xFF);
        assert_nametables(i % 2 ? MIRROR_VERTICAL : MIRROR_HORIZONTAL);
    }
}

static void assert_mirroring_bit(uint16_t address, uint8_t bit, Mirroring clear, Mirroring set) {
    poke(address, bit);
    assert_nametables(set);
    poke(address, ~bit);
    assert_nametables(clear);
}

BOARD_TEST(mappers_113_and_152_switch_nametables_with_bit_7) {
    insert(.mapper = 113, .prg = 32, .chr = 8);
    assert_mirroring_bit(0x4100, 0x80, MIRROR_HORIZONTAL, MIRROR_VERTICAL);
    insert(.mapper = 152, .prg = 32, .chr = 8);
    assert_mirroring_bit(0x8000, 0x80, MIRROR_SINGLE_LOW, MIRROR_SINGLE_HIGH);
}

BOARD_TEST(the_alternative_bit_makes_mapper_70_into_152) {
    insert(.mapper = 70, .prg = 128, .chr = 8, .alternative = true, .old_header = true);
    assert_mirroring_bit(0x8000, 0x80, MIRROR_SINGLE_LOW, MIRROR_SINGLE_HIGH);
}

BOARD_TEST(mapper_78_is_holy_diver_by_its_submapper_or_else_by_the_alternative_bit) {
    insert(.mapper = 78, .prg = 128, .chr = 8, .old_header = true);
    assert_mirroring_bit(0x8000, 8, MIRROR_SINGLE_LOW, MIRROR_SINGLE_HIGH);
    insert(.mapper = 78, .prg = 128, .chr = 8, .old_header = true, .alternative = true);
    assert_mirroring_bit(0x8000, 8, MIRROR_HORIZONTAL, MIRROR_VERTICAL);
    insert(.mapper = 78, .submapper = 1, .prg = 128, .chr = 8, .alternative = true);
    assert_mirroring_bit(0x8000, 8, MIRROR_SINGLE_LOW, MIRROR_SINGLE_HIGH);
    insert(.mapper = 78, .submapper = 3, .prg = 128, .chr = 8);
    assert_mirroring_bit(0x8000, 8, MIRROR_HORIZONTAL, MIRROR_VERTICAL);
}

BOARD_TEST(cprom_switches_the_second_pattern_table_among_16k_of_ram) {
    insert(.mapper = 13, .prg = 32, .old_header = true);
    for (unsigned bank = 0; bank < 4; bank++) poke(0x8000, bank), ppu_poke(0x1000, 0x40 + bank);
    assert_int_equal(ppu_peek(0x0000), 0x40);
    poke(0x8000, 2);
    assert_int_equal(ppu_peek(0x1000), 0x42);
    poke(CONFLICT, 3);
    assert_int_equal(ppu_peek(0x1000), 0x41);
}

BOARD_TEST(sunsoft_1_keeps_the_second_table_in_the_upper_four_banks) {
    insert(.mapper = 184, .prg = 32, .chr = 32);
    poke(0x6000, 0x25);
    assert_chr_4k(5, 6);
}

BOARD_TEST(nina_001_has_registers_on_top_of_its_ram) {
    insert(.mapper = 34, .prg = 64, .chr = 64, .old_header = true);
    poke(0x7FFD, 1), poke(0x7FFE, 9), poke(0x7FFF, 4), poke(0x8000, 0);
    assert_prg_32k(1);
    assert_chr_4k(9, 4);
    assert_int_equal(peek(0x7FFE), 9);
    assert_int_equal(ram_access(0x7800), RAM_WRITABLE);

    insert(.mapper = 34, .submapper = 1, .prg = 64, .ram = 8);
    poke(0x7FFD, 1);
    assert_prg_32k(1);
    insert(.mapper = 34, .submapper = 2, .prg = 64, .chr = 64, .ram = 8);
    poke(0x7FFD, 1);
    assert_prg_32k(0);
}

BOARD_TEST(jf_17_loads_a_bank_only_as_its_bit_rises) {
    insert(.mapper = 72, .prg = 128, .chr = 128);
    poke(0x8000, 0x83), poke(0x8000, 0x85);
    assert_prg_16k(3, 7);
    assert_chr_8k(0);
    poke(0x8000, 0xC9);
    assert_prg_16k(3, 7);
    assert_chr_8k(9);
    poke(0x8000, 0x00), poke(CONFLICT, 0xCF);
    assert_prg_16k(3, 7);
    assert_chr_8k(5);
}

BOARD_TEST(napoleon_senki_has_2k_of_rom_and_10k_of_ram) {
    for (int alternative = 0; alternative < 2; alternative++) {
        insert(.mapper = 77, .prg = 128, .chr = 32, .old_header = true, .alternative = alternative);
        poke(0x8000, 0xB2);
        assert_prg_32k(2);
        assert_int_equal(chr_label(0x0400), 23);
        assert_false(ppu_writable(0x0000));
        for (unsigned page = 2; page < 12; page++) ppu_poke(page * 0x400, page);
        for (unsigned page = 2; page < 12; page++) assert_int_equal(ppu_peek(page * 0x400), page);
    }
}

BOARD_TEST(protected_cnrom_shows_chr_only_for_the_submappers_value) {
    for (unsigned key = 0; key < 4; key++) {
        insert(.mapper = 185, .submapper = 4 + key, .prg = 32, .chr = 8);
        for (unsigned value = 0; value < 4; value++) {
            poke(0x8000, 0x20 | value);
            assert_int_equal(ppu_peek(0x1820), value == key ? 6 : 0x21);
        }
    }
}

BOARD_TEST(protected_cnrom_without_a_submapper_fails_two_reads_after_each_reset) {
    insert(.mapper = 185, .prg = 32, .chr = 8, .old_header = true);
    for (int round = 0; round < 2; round++) {
        assert_int_equal(ppu_peek(0x1800), 0xFF);
        assert_int_equal(ppu_peek(0x1800), 0xFF);
        assert_int_equal(ppu_peek(0x1800), 6);
        press_reset();
    }
}

BOARD_TEST(banks_past_an_odd_sized_rom_repeat_its_last_part) {
    /* The wiki's doubling rule: 12 banks are ABCC, and 10 are ABCDEEEE. */
    insert(.mapper = 2, .prg = 192);
    poke(0x8000, 13);
    assert_prg_16k(9, 11);
    poke(0x8000, 16 + 3);
    assert_prg_16k(3, 11);
    insert(.mapper = 3, .prg = 32, .chr = 80);
    poke(0x8000, 14);
    assert_chr_8k(8);
}

BOARD_TEST(the_later_latch_boards_have_their_bus_conflicts) {
    insert(.mapper = 94, .prg = 128);
    poke(CONFLICT, 0xFF);
    assert_prg_16k(5, 7);
    insert(.mapper = 148, .prg = 64, .chr = 64);
    poke(CONFLICT, 0xFF);
    assert_chr_8k(5);
    insert(.mapper = 144, .prg = 128, .chr = 128);
    poke(CONFLICT, 0xF2);
    assert_prg_32k(1);
    insert(.mapper = 241, .prg = 1024);
    poke(CONFLICT, 0x1A);
    assert_prg_32k(26);
}

BOARD_TEST(sunsoft2_can_switch_its_chr_ram_off) {
    insert(.mapper = 93, .prg = 128);
    ppu_poke(0x0033, 0x42), poke(0x8000, 0x20);
    assert_int_equal(ppu_peek(0x0033), 0x33);
    poke(0x8000, 0x21);
    assert_int_equal(ppu_peek(0x0033), 0x42);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(nrom_mirrors_16k_and_takes_its_nametables_from_the_header),
        cmocka_unit_test(uxrom_switches_the_low_half),
        cmocka_unit_test(inverted_uxrom_switches_the_high_half),
        cmocka_unit_test(cnrom_switches_chr),
        cmocka_unit_test(axrom_switches_prg_and_its_one_nametable),
        cmocka_unit_test(submapper_2_or_byte_10_gives_mappers_2_3_and_7_bus_conflicts),
        cmocka_unit_test(single_latch_boards_decode_their_address_and_bits),
        cmocka_unit_test(boards_without_a_mirroring_register_follow_the_header),
        cmocka_unit_test(mappers_113_and_152_switch_nametables_with_bit_7),
        cmocka_unit_test(the_alternative_bit_makes_mapper_70_into_152),
        cmocka_unit_test(mapper_78_is_holy_diver_by_its_submapper_or_else_by_the_alternative_bit),
        cmocka_unit_test(cprom_switches_the_second_pattern_table_among_16k_of_ram),
        cmocka_unit_test(sunsoft_1_keeps_the_second_table_in_the_upper_four_banks),
        cmocka_unit_test(nina_001_has_registers_on_top_of_its_ram),
        cmocka_unit_test(jf_17_loads_a_bank_only_as_its_bit_rises),
        cmocka_unit_test(napoleon_senki_has_2k_of_rom_and_10k_of_ram),
        cmocka_unit_test(protected_cnrom_shows_chr_only_for_the_submappers_value),
        cmocka_unit_test(protected_cnrom_without_a_submapper_fails_two_reads_after_each_reset),
        cmocka_unit_test(banks_past_an_odd_sized_rom_repeat_its_last_part),
        cmocka_unit_test(the_later_latch_boards_have_their_bus_conflicts),
        cmocka_unit_test(sunsoft2_can_switch_its_chr_ram_off),
    };
    return RUN_BOARD_TESTS(tests);
}
