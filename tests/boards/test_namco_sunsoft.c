/* Namco's and Sunsoft's chips. Expected values are those of each mapper's page on the NESdev wiki. */
#include "tests/support/board_rig.h"

static const Mirroring USUAL_ORDER[] = {MIRROR_VERTICAL, MIRROR_HORIZONTAL, MIRROR_SINGLE_LOW, MIRROR_SINGLE_HIGH};

static void load_namco_108(void) {
    static const uint8_t banks[] = {11, 0xD4, 31, 32, 33, 34, 0x19, 4};
    for (unsigned i = 0; i < 8; i++) poke(0x8000, 0xC0 | i), poke(0x8001, banks[i]);
    poke(0xA001, 0), poke(0xE001, 0);
}

BOARD_TEST(namco_108_has_only_the_mmc3s_bank_registers) {
    insert(.mapper = 206, .prg = 128, .chr = 64, .alternative = true);
    load_namco_108();
    assert_prg_8k(9, 4, 14, 15);
    assert_chr_1k(10, 11, 20, 21, 31, 32, 33, 34);
    assert_nametables(MIRROR_FOUR_SCREEN);
    insert(.mapper = 206, .submapper = 1, .prg = 32, .chr = 64);
    load_namco_108();
    assert_prg_32k(0);
}

BOARD_TEST(mapper_88_gives_each_pattern_table_half_of_the_chr) {
    insert(.mapper = 88, .prg = 128, .chr = 128);
    load_namco_108();
    assert_chr_1k(10, 11, 20, 21, 95, 96, 97, 98);
}

BOARD_TEST(namco_163_and_its_successors_share_their_bank_registers) {
    static const unsigned boards[][2] = {{19, 0}, {210, 1}, {210, 2}};
    for (size_t i = 0; i < COUNT_OF(boards); i++) {
        insert(.mapper = boards[i][0], .submapper = boards[i][1], .prg = 512, .chr = 256);
        poke(0xE000, 0x40 | 40), poke(0xE800, 41), poke(0xF7FF, 42);
        for (unsigned page = 0; page < 8; page++) poke(0x8000 + page * 0x800, 200 - page);
        assert_prg_8k(40, 41, 42, 63);
        assert_chr_1k(200, 199, 198, 197, 196, 195, 194, 193);
    }
}

BOARD_TEST(namco_163_puts_rom_or_vram_in_any_page) {
    insert(.mapper = 19, .prg = 32, .chr = 256);
    poke(0xC000, 0xE1), poke(0xC800, 0xFE), poke(0xD000, 0xDF), poke(0xD800, 0xE3);
    assert_int_equal(chr_label(0x2800), 0xDF);
    assert_nametables(0x10F1);
    poke(0x8000, 0xE1), poke(0xA000, 0xE1), ppu_poke(0x2010, 0x42);
    assert_int_equal(ppu_peek(0x0010), 0x42);
    poke(0xE800, 0x40);
    assert_int_equal(ppu_peek(0x0010), 0xE1);
    assert_int_equal(ppu_peek(0x1010), 0x42);
    poke(0xE800, 0x80);
    assert_int_equal(ppu_peek(0x1010), 0xE1);
}

BOARD_TEST(namco_163_protects_each_quarter_of_its_ram) {
    insert(.mapper = 19, .prg = 32, .ram = 8);
    poke(0xF800, 0x45);
    for (unsigned i = 0; i < 4; i++)
        assert_int_equal(ram_access(0x6000 + i * 0x800), i % 2 ? RAM_WRITABLE : RAM_READ_ONLY);
    poke(0xF800, 0x50);
    assert_int_equal(ram_access(0x6800), RAM_READ_ONLY);
}

BOARD_TEST(namco_163_keeps_its_sound_ram_on_a_battery) {
    insert(.mapper = 19, .prg = 32, .battery = true);
    poke(0xF800, 0xFF), poke(0x4800, 1), poke(0x4800, 2);
    cycle_power();
    poke(0xF800, 0xFF);
    assert_int_equal(peek(0x4800), 1);
    assert_int_equal(peek(0x4FFF), 2);
    poke(0xF800, 0x7F), peek(0x4800);
    assert_int_equal(peek(0x4800), 1);
}

BOARD_TEST(namco_163_counts_up_to_7fff_and_stops) {
    insert(.mapper = 19, .prg = 32);
    poke(0x5000, 0x00), poke(0x5800, 0xFE), idle(9);
    assert_int_equal(peek(0x5000), 10);
    assert_int_equal(cycles_until_irq(), 0x1FF - 10);
    idle(100);
    assert_int_equal(peek(0x5000), 0xFF);
    poke(0x5800, 0x7E);
    assert_int_equal(cycles_until_irq(), 0);
}

BOARD_TEST(namco_175_has_mirrored_ram_and_namco_340_a_mirroring_register) {
    insert(.mapper = 210, .submapper = 1, .prg = 32, .ram = 2, .vertical = true);
    assert_int_equal(ram_access(0x6000), NO_RAM);
    poke(0xC000, 1), poke(0x6000, 0x42), poke(0xE000, 0xC0);
    assert_int_equal(peek(0x7800), 0x42);
    assert_nametables(MIRROR_VERTICAL);

    static const Mirroring order[] = {MIRROR_SINGLE_LOW, MIRROR_VERTICAL, MIRROR_SINGLE_HIGH, MIRROR_HORIZONTAL};
    insert(.mapper = 210, .submapper = 2, .prg = 32);
    for (unsigned code = 0; code < 4; code++) {
        poke(0xE000, code << 6);
        assert_nametables(order[code]);
    }
}

BOARD_TEST(mapper_210_without_a_submapper_becomes_a_340_when_used_as_one) {
    insert(.mapper = 210, .prg = 32, .old_header = true);
    poke(0xE000, 1);
    assert_nametables(MIRROR_HORIZONTAL);
    poke(0xE000, 0x40), poke(0xE000, 0);
    assert_nametables(MIRROR_SINGLE_LOW);
}

BOARD_TEST(sunsoft_3_and_4_switch_2k_chr_banks) {
    for (unsigned mapper = 67; mapper <= 68; mapper++) {
        insert(.mapper = mapper, .prg = 256, .chr = 128);
        for (unsigned i = 0; i < 4; i++) poke(0x8800 + i * 0x1000, 50 - i);
        poke(0xF800, 9);
        assert_chr_2k(50, 49, 48, 47);
        assert_prg_16k(9, 15);
        for (unsigned code = 0; code < 4; code++) {
            poke(0xE800, code);
            assert_nametables(USUAL_ORDER[code]);
        }
    }
}

BOARD_TEST(sunsoft_3_fires_once_as_it_wraps_and_only_8000_acknowledges) {
    insert(.mapper = 67, .prg = 32);
    poke(0xC800, 0x77), poke(0xD800, 0), poke(0xC800, 0x01), poke(0xC800, 0x20), poke(0xD800, 0x10);
    assert_int_equal(cycles_until_irq(), 0x121);
    poke(0x8000, 0);
    assert_int_equal(cycles_until_irq(), 0);
    poke(0xD800, 0x10);
    assert_int_equal(cycles_until_irq(), 0x10000);
    poke(0xD800, 0);
    assert_true(irq());
}

BOARD_TEST(sunsoft_4_takes_nametables_from_the_top_of_chr_rom) {
    insert(.mapper = 68, .prg = 128, .chr = 256, .ram = 8);
    poke(0xC000, 5), poke(0xD000, 0x86), poke(0xE000, 0x11);
    assert_int_equal(chr_label(0x2400), 0x85);
    assert_int_equal(chr_label(0x2800), 0x86);
    assert_int_equal(ram_access(0x6000), NO_RAM);
    poke(0xF000, 0x10);
    assert_int_equal(ram_access(0x6000), RAM_WRITABLE);
}

BOARD_TEST(sunsoft_4s_second_cartridge_answers_for_107520_cycles) {
    insert(.mapper = 68, .submapper = 1, .prg = 144, .chr = 128, .ram = 8);
    poke(0xF000, 0x0A);
    assert_prg_16k(2, 7);
    poke(0xF000, 0x02);
    assert_prg_16k(OPEN_BUS, 7);
    poke(0x6000, 0), idle(107500);
    assert_int_equal(prg_label(0x8000), 32);
    idle(20);
    assert_prg_16k(OPEN_BUS, 7);
}

static void fme7(uint8_t command, uint8_t value) {
    poke(0x8000, command), poke(0xA000, value);
}

BOARD_TEST(fme7_switches_everything_through_its_command_port) {
    insert(.mapper = 69, .prg = 512, .chr = 256, .ram = 32);
    for (unsigned i = 0; i < 12; i++) fme7(i, 50 - i);
    poke(0xC000, 0), poke(0xE000, 0);
    assert_chr_1k(50, 49, 48, 47, 46, 45, 44, 43);
    assert_prg_8k(41, 40, 39, 63);
    assert_int_equal(prg_label(0x6000), 42 * 2);
    fme7(8, 0x40);
    assert_int_equal(ram_access(0x6000), NO_RAM);
    fme7(8, 0xC1), poke(0x6000, 1), fme7(8, 0xC2), poke(0x6000, 2), fme7(8, 0xC1);
    assert_int_equal(peek(0x6000), 1);
    for (unsigned code = 0; code < 4; code++) {
        fme7(12, code);
        assert_nametables(USUAL_ORDER[code]);
    }
}

BOARD_TEST(fme7_fires_as_it_wraps_and_can_count_with_the_irq_off) {
    insert(.mapper = 69, .prg = 32);
    fme7(14, 0x20), fme7(15, 0x01), fme7(13, 0x81);
    assert_int_equal(cycles_until_irq(), 0x121);
    poke(0xA000, 0x80), idle(0x10000), poke(0xA000, 0x81);
    assert_int_equal(cycles_until_irq(), 0x10000 - 2);
    poke(0xA000, 0x01);
    assert_int_equal(cycles_until_irq(), 0);
}

/* The expected answers are those that MAME records. */
BOARD_TEST(the_vs_protection_chips_answer_in_sequence) {
    insert(.mapper = 206, .prg = 64, .chr = 32, .vs = true, .vs_hardware = 1);
    for (unsigned round = 0; round < 2; round++) {
        uint8_t answers[15];
        peek(0x5E00);
        for (unsigned i = 0; i < sizeof answers; i++) answers[i] = peek(round ? 0x5601 : 0x5E01);
        assert_true(answers[4] == 0xB4 && answers[9] == 0x6F && answers[14] == 0x94);
    }
    insert(.mapper = 206, .prg = 64, .chr = 64, .vs = true, .vs_hardware = 2);
    peek(0x5E01), peek(0x5E00);
    for (unsigned i = 0; i < 4; i++) assert_int_equal(peek(0x5E01), ((uint8_t[]){0xFF, 0xBF, 0xB7, 0x97})[i]);
    poke_mmc3(6, 3);
    assert_prg_8k(3, 1, 6, 7);

    static const uint16_t addresses[] = {0x54FF, 0x5678, 0x578F, 0x5567};
    static const uint8_t xevious[] = {0x05, 0x01, 0x89, 0x37, 0x05, 0x00, 0xD1, 0x3E};
    insert(.mapper = 206, .prg = 128, .chr = 32, .vs = true, .vs_hardware = 3);
    for (unsigned i = 0; i < sizeof xevious; i++) assert_int_equal(peek(addresses[i % 4]), xevious[i]);
    insert(.mapper = 206, .prg = 128, .chr = 32, .vs = true);
    assert_int_equal(ram_access(0x5E01), NO_RAM);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(namco_108_has_only_the_mmc3s_bank_registers),
        cmocka_unit_test(mapper_88_gives_each_pattern_table_half_of_the_chr),
        cmocka_unit_test(namco_163_and_its_successors_share_their_bank_registers),
        cmocka_unit_test(namco_163_puts_rom_or_vram_in_any_page),
        cmocka_unit_test(namco_163_protects_each_quarter_of_its_ram),
        cmocka_unit_test(namco_163_keeps_its_sound_ram_on_a_battery),
        cmocka_unit_test(namco_163_counts_up_to_7fff_and_stops),
        cmocka_unit_test(namco_175_has_mirrored_ram_and_namco_340_a_mirroring_register),
        cmocka_unit_test(mapper_210_without_a_submapper_becomes_a_340_when_used_as_one),
        cmocka_unit_test(sunsoft_3_and_4_switch_2k_chr_banks),
        cmocka_unit_test(sunsoft_3_fires_once_as_it_wraps_and_only_8000_acknowledges),
        cmocka_unit_test(sunsoft_4_takes_nametables_from_the_top_of_chr_rom),
        cmocka_unit_test(sunsoft_4s_second_cartridge_answers_for_107520_cycles),
        cmocka_unit_test(fme7_switches_everything_through_its_command_port),
        cmocka_unit_test(fme7_fires_as_it_wraps_and_can_count_with_the_irq_off),
        cmocka_unit_test(the_vs_protection_chips_answer_in_sequence),
    };
    return RUN_BOARD_TESTS(tests);
}
