/* Konami's VRC chips. Expected values are those of each chip's page on the NESdev wiki. */
#include "core/machine/console/machine.h"
#include "tests/support/board_rig.h"

static const Mirroring USUAL_ORDER[] = {MIRROR_VERTICAL, MIRROR_HORIZONTAL, MIRROR_SINGLE_LOW, MIRROR_SINGLE_HIGH};

BOARD_TEST(vrc1_takes_each_chr_banks_top_bit_from_the_mirroring_register) {
    insert(.mapper = 75, .prg = 128, .chr = 128);
    poke(0x8000, 3), poke(0xA000, 4), poke(0xC000, 5), poke(0xE000, 6), poke(0xF000, 7), poke(0x9000, 2);
    assert_prg_8k(3, 4, 5, 15);
    assert_chr_4k(22, 7);
    assert_nametables(MIRROR_VERTICAL);
    poke(0x9000, 5);
    assert_chr_4k(6, 23);
    assert_nametables(MIRROR_HORIZONTAL);
}

BOARD_TEST(each_vrc2_and_vrc4_board_answers_on_its_own_address_lines) {
    static const struct {
        unsigned mapper, submapper, second, third;
    } boards[] = {
        {21, 1, 0x02, 0x04}, {21, 2, 0x40, 0x80}, {21, 0, 0x02, 0x04}, {21, 0, 0x40, 0x80}, {23, 1, 0x01, 0x02},
        {23, 2, 0x04, 0x08}, {23, 3, 0x01, 0x02}, {23, 0, 0x01, 0x02}, {23, 0, 0x04, 0x08}, {25, 1, 0x02, 0x01},
        {25, 2, 0x08, 0x04}, {25, 3, 0x02, 0x01}, {25, 0, 0x02, 0x01}, {25, 0, 0x08, 0x04}, {22, 0, 0x02, 0x01},
    };
    for (size_t i = 0; i < COUNT_OF(boards); i++) {
        insert(.mapper = boards[i].mapper, .submapper = boards[i].submapper, .prg = 256, .chr = 512);
        bool vrc2 = boards[i].mapper == 22 || boards[i].submapper == 3;
        unsigned unused = boards[i].submapper ? 0xFF & ~(boards[i].second | boards[i].third) : 0;
        for (unsigned page = 0; page < 8; page++) {
            unsigned address = 0xB000 + page / 2 * 0x1000 + page % 2 * boards[i].third + unused;
            poke(address, page), poke(address + boards[i].second, 0x13);
        }
        for (unsigned page = 0; page < 8; page++)
            assert_int_equal(chr_label(page * 0x400), ((vrc2 ? 0x30 : 0x130) + page) >> (boards[i].mapper == 22));
        poke(0x8000, 7), poke(0xA000, 9);
        assert_prg_8k(7, 9, 30, 31);
        for (unsigned code = 0; code < 4; code++) {
            poke(0x9000, code);
            assert_nametables(USUAL_ORDER[vrc2 ? code & 1 : code]);
        }
        poke(0x9000 + boards[i].third, 2);
        assert_prg_8k(vrc2 ? 7 : 30, 9, vrc2 ? 30 : 7, 31);
    }
}

BOARD_TEST(vrc4_switches_its_ram_and_decodes_only_4k_for_a_small_one) {
    insert(.mapper = 23, .submapper = 1, .prg = 32, .ram = 2);
    assert_int_equal(ram_access(0x6000), NO_RAM);
    poke(0x9002, 1), poke(0x6000, 0x42);
    assert_int_equal(peek(0x6800), 0x42);
    assert_int_equal(ram_access(0x7000), NO_RAM);
}

BOARD_TEST(vrc2_has_one_bit_of_memory_and_no_irq) {
    insert(.mapper = 23, .submapper = 3, .prg = 32);
    poke(0x6000, 0xFF), poke(0x0000, 0x60);
    assert_int_equal(peek(0x6100), 0x61);
    assert_int_equal(ram_access(0x7000), NO_RAM);
    poke(0xF002, 6);
    assert_int_equal(cycles_until_irq(), 0);
}

BOARD_TEST(without_a_submapper_vrc2_games_still_run) {
    insert(.mapper = 23, .prg = 128, .chr = 128, .old_header = true);
    poke(0x9000, 0xFF);
    assert_nametables(MIRROR_HORIZONTAL);
    assert_int_equal(ram_access(0x6000), RAM_WRITABLE);
}

BOARD_TEST(the_vrc_irq_counts_cycles_or_lines_of_114_114_and_113) {
    static const struct {
        unsigned mapper, latch, control, acknowledge;
    } boards[] = {{21, 0xF000, 0xF004, 0xF006}, {23, 0xF000, 0xF002, 0xF003}, {25, 0xF000, 0xF001, 0xF003},
                  {24, 0xF000, 0xF001, 0xF002}, {26, 0xF000, 0xF002, 0xF001}, {85, 0xE010, 0xF000, 0xF010}};
    for (size_t i = 0; i < COUNT_OF(boards); i++) {
        unsigned mapper = boards[i].mapper, control = boards[i].control, acknowledge = boards[i].acknowledge;
        insert(.mapper = mapper, .prg = 32);
        if (mapper == 21 || mapper == 23 || mapper == 25) poke(mapper == 23 ? 0xF001 : 0xF002, 0x0F);
        poke(boards[i].latch, 0xF0), poke(control, 7);
        assert_int_equal(cycles_until_irq(), 16);
        idle(35), poke(acknowledge, 0); /* it has gone on counting */
        assert_int_equal(cycles_until_irq(), 12);

        poke(boards[i].latch, 0xFF), poke(control, 3);
        assert_int_equal(cycles_until_irq(), 114);
        poke(acknowledge, 0);
        assert_int_equal(cycles_until_irq(), 114 - 1);
        poke(acknowledge, 0);
        assert_int_equal(cycles_until_irq(), 113 - 1);

        poke(boards[i].latch, 0xF7), poke(control, 2);
        assert_int_equal(cycles_until_irq(), 3 * 341);
        poke(acknowledge, 0);
        assert_int_equal(cycles_until_irq(), 0);
    }
}

BOARD_TEST(vrc3_counts_16_or_8_bits_up_to_an_overflow) {
    insert(.mapper = 73, .prg = 128);
    poke(0xF000, 3);
    assert_prg_16k(3, 7);
    poke(0x8000, 0x0), poke(0x9000, 0xC), poke(0xA000, 0xE), poke(0xB000, 0xF), poke(0xC000, 3);
    assert_int_equal(cycles_until_irq(), 0x140);
    poke(0xD000, 0);
    assert_int_equal(cycles_until_irq(), 0x140 - 1);
    poke(0xC000, 6);
    assert_int_equal(cycles_until_irq(), 0x40);
    poke(0xD000, 0);
    assert_int_equal(cycles_until_irq(), 0);
}

static void insert_vrc6(unsigned mapper) {
    static const unsigned SWAPPED[] = {0, 2, 1, 3};
    insert(.mapper = mapper, .prg = 256, .chr = 256, .ram = 8);
    for (unsigned i = 0; i < 8; i++)
        poke(0xD000 + i / 4 * 0x1000 + (mapper == 26 ? SWAPPED[i % 4] : i % 4), 11 + i * 11);
}

BOARD_TEST(vrc6_has_three_chr_modes_and_switches_its_ram) {
    for (unsigned mapper = 24; mapper <= 26; mapper += 2) {
        insert_vrc6(mapper);
        poke(0x8000, 3), poke(0xC000, 20), poke(0xB003, 0x20);
        assert_prg_8k(6, 7, 20, 31);
        assert_chr_1k(11, 22, 33, 44, 55, 66, 77, 88);
        assert_int_equal(ram_access(0x6000), NO_RAM);
        poke(0xB003, 0xA1);
        assert_chr_1k(10, 11, 22, 23, 32, 33, 44, 45);
        assert_int_equal(ram_access(0x6000), RAM_WRITABLE);
        poke(0xB003, 0x22);
        assert_chr_1k(11, 22, 33, 44, 54, 55, 66, 67);
        poke(0xB003, 0x03);
        assert_chr_1k(11, 22, 33, 44, 55, 55, 66, 66);
        for (unsigned code = 0; code < 4; code++) {
            poke(0xB003, 0x20 | code << 2);
            assert_nametables(USUAL_ORDER[code]);
        }
    }
}

BOARD_TEST(vrc6_rom_nametables_follow_the_wikis_tables) {
    /* R4-R7 are 55, 66, 77 and 88. */
    static const uint8_t styles[][5] = {
        {0x30, 76, 77, 88, 89}, {0x34, 76, 88, 77, 89}, {0x38, 76, 76, 88, 88}, {0x3C, 77, 89, 77, 89},
        {0x31, 55, 66, 77, 88}, {0x3D, 55, 66, 77, 88}, {0x32, 77, 88, 77, 88}, {0x3E, 77, 77, 88, 88},
        {0x33, 76, 88, 77, 89}, {0x37, 76, 77, 88, 89}, {0x3B, 77, 89, 77, 89}, {0x3F, 76, 76, 88, 88},
        {0x10, 77, 77, 88, 88}, {0x14, 77, 88, 77, 88}, {0x17, 77, 77, 88, 88},
    };
    insert_vrc6(24);
    for (size_t i = 0; i < COUNT_OF(styles); i++) {
        poke(0xB003, styles[i][0]);
        for (unsigned table = 0; table < 4; table++)
            assert_int_equal(chr_label(0x2000 + table * 0x400), styles[i][table + 1]);
    }
}

BOARD_TEST(vrc7_pairs_its_registers_on_a3_or_a4) {
    static const unsigned boards[][3] = {{1, 0x08, 0x10}, {2, 0x10, 0x08}, {0, 0x08, 0}, {0, 0x10, 0}};
    for (size_t i = 0; i < COUNT_OF(boards); i++) {
        unsigned second = boards[i][1], unused = boards[i][2];
        insert(.mapper = 85, .submapper = boards[i][0], .prg = 512, .chr = 256, .ram = 8);
        poke(0x8000 + unused, 40), poke(0x8000 + second, 41), poke(0x9000, 42), poke(0x9000 + second, 1);
        for (unsigned page = 0; page < 8; page++) poke(0xA000 + page / 2 * 0x1000 + page % 2 * second, 200 - page);
        assert_prg_8k(40, 41, 42, 63);
        assert_chr_1k(200, 199, 198, 197, 196, 195, 194, 193);
        assert_int_not_equal(ram_access(0x6000), RAM_WRITABLE);
        for (unsigned code = 0; code < 4; code++) {
            poke(0xE000, 0x80 | code);
            assert_nametables(USUAL_ORDER[code]);
        }
        assert_int_equal(ram_access(0x6000), RAM_WRITABLE);
    }
}

BOARD_TEST(vrc5_switches_two_roms_and_two_rams) {
    insert(.mapper = 547, .prg = 640, .chr = 128, .ram = 16, .chr_ram = 8);
    poke(0xD200, 0x13), poke(0xD300, 0x40), poke(0xD400, 0x7E);
    assert_prg_8k(3, 16, 78, 79);
    poke(0xD000, 0x09), poke(0x6000, 0x42), poke(0xD100, 0x01), poke(0x7000, 0x24), poke(0xD100, 0x09);
    assert_int_equal(peek(0x7000), 0x42);
    ppu_poke(0x1005, 0x77), poke(0xD500, 1);
    assert_int_equal(ppu_peek(0x0005), 0x77);
}

BOARD_TEST(vrc5_counts_cycles_up_from_its_latch) {
    insert(.mapper = 547, .prg = 640);
    poke(0xD600, 0x00), poke(0xD700, 0xFE), poke(0xD900, 3);
    assert_int_equal(cycles_until_irq(), 512);
    poke(0xD800, 0);
    assert_int_equal(cycles_until_irq(), 511);
    poke(0xD900, 2), poke(0xD800, 0);
    assert_int_equal(cycles_until_irq(), 0);
}

/* JIS $3021, the first kanji, is glyph 1 of page 4. */
BOARD_TEST(vrc5_translates_a_character_and_draws_it_from_the_kanji_rom) {
    insert(.mapper = 547, .prg = 640, .chr = 128, .chr_ram = 8);
    poke(0xDB00, 0x07), poke(0xDC00, 0x21), poke(0xDD00, 0x30);
    assert_int_equal(peek(0xDC00), 1 * 4 + 3);
    assert_int_equal(peek(0xDD00), 0xC0 | 4 * 4);
    poke(0xDA00, 0), ppu_poke(0x2005, 0x06), poke(0xDA00, 1), ppu_poke(0x2005, 0xD0);
    assert_int_equal(ppu_peek(0x2005), 0x06);
    const Board *board = rig->slot.board;
    static const uint16_t fetches[] = {0x2005, 0x23C1, 0x1062, 0x106A, 0x2005, 0x2005, 0x1062};
    static const uint8_t expected[] = {0x06, 0x00, 32, 0xFF, 0x06, 0x06, 0x99};
    for (size_t i = 0; i < COUNT_OF(fetches); i++)
        assert_int_equal(board->ppu_read(rig, fetches[i], 0x99), expected[i]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(vrc1_takes_each_chr_banks_top_bit_from_the_mirroring_register),
        cmocka_unit_test(each_vrc2_and_vrc4_board_answers_on_its_own_address_lines),
        cmocka_unit_test(vrc4_switches_its_ram_and_decodes_only_4k_for_a_small_one),
        cmocka_unit_test(vrc2_has_one_bit_of_memory_and_no_irq),
        cmocka_unit_test(without_a_submapper_vrc2_games_still_run),
        cmocka_unit_test(the_vrc_irq_counts_cycles_or_lines_of_114_114_and_113),
        cmocka_unit_test(vrc3_counts_16_or_8_bits_up_to_an_overflow),
        cmocka_unit_test(vrc6_has_three_chr_modes_and_switches_its_ram),
        cmocka_unit_test(vrc6_rom_nametables_follow_the_wikis_tables),
        cmocka_unit_test(vrc7_pairs_its_registers_on_a3_or_a4),
        cmocka_unit_test(vrc5_switches_two_roms_and_two_rams),
        cmocka_unit_test(vrc5_counts_cycles_up_from_its_latch),
        cmocka_unit_test(vrc5_translates_a_character_and_draws_it_from_the_kanji_rom),
    };
    return RUN_BOARD_TESTS(tests);
}
