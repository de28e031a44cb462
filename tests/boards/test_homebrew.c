/* Expected values are those of each mapper's page on the NESdev wiki. */
#include "core/formats/state/state.h"
#include "tests/support/board_rig.h"

static void action53(uint8_t select, uint8_t value) {
    poke(0x5000, select), poke(0x8000, value);
}

BOARD_TEST(action_53_mixes_its_outer_and_inner_banks_by_the_mode) {
    /* With the outer bank 0x15 and the inner bank 0x0C. */
    static const int modes[][3] = {
        {0x00, 0x2A, 0x2B}, {0x08, 0x2A, 0x2A}, {0x0C, 0x2A, 0x2B}, {0x14, 0x28, 0x29},
        {0x18, 0x2A, 0x28}, {0x1C, 0x28, 0x2B}, {0x20, 0x28, 0x29}, {0x28, 0x2A, 0x2C},
        {0x2C, 0x2C, 0x2B}, {0x30, 0x28, 0x29}, {0x38, 0x2A, 0x2C}, {0x3C, 0x2C, 0x2B},
    };
    insert(.mapper = 28, .prg = 1024, .chr = 32);
    assert_int_equal(prg_label(0xC000), 63 * 4);
    action53(0x81, 0x15), action53(0x01, 0x0C), action53(0x00, 2);
    for (size_t i = 0; i < COUNT_OF(modes); i++) {
        action53(0x80, modes[i][0]);
        assert_prg_16k(modes[i][1], modes[i][2]);
    }
    assert_chr_8k(2);
}

BOARD_TEST(action_53s_bank_registers_choose_the_screen_only_in_one_screen_modes) {
    insert(.mapper = 28, .prg = 32);
    action53(0x80, 0), action53(0x01, 0x10);
    assert_nametables(MIRROR_SINGLE_HIGH);
    action53(0x00, 0x00);
    assert_nametables(MIRROR_SINGLE_LOW);
    action53(0x80, 2), action53(0x01, 0x10);
    assert_nametables(MIRROR_VERTICAL);
    action53(0x80, 3);
    assert_nametables(MIRROR_HORIZONTAL);
}

BOARD_TEST(mapper_31_has_eight_4k_banks_and_starts_in_the_last) {
    insert(.mapper = 31, .prg = 1024);
    assert_int_equal(prg_label(0xF000), 255);
    for (unsigned i = 0; i < 8; i++) poke(0x5FF8 + i, 200 - i);
    press_reset();
    for (unsigned i = 0; i < 8; i++) assert_int_equal(prg_label(0x8000 + i * 0x1000), 200 - i);
}

BOARD_TEST(magic_floor_wires_vram_to_one_of_four_address_lines) {
    static const unsigned lines[] = {0x0800, 0x0400, 0x1000, 0x2000};
    for (unsigned bits = 0; bits < 4; bits++) {
        insert(.mapper = 218, .prg = 16, .old_header = true, .vertical = bits & 1, .alternative = bits & 2);
        ppu_poke(0x0000, 1), ppu_poke(lines[bits], 2);
        for (unsigned address = 0; address < 0x4000; address += 0x400)
            assert_int_equal(ppu_peek(address), address & lines[bits] ? 2 : 1);
    }
}

BOARD_TEST(unrom_512_has_bus_conflicts_only_without_flash) {
    insert(.mapper = 30, .prg = 512, .old_header = true);
    poke(CONFLICT, 0x1F);
    assert_prg_16k(0x15, 31);
    insert(.mapper = 30, .submapper = 1, .prg = 512);
    poke(CONFLICT, 0x1E);
    assert_prg_16k(0x1E, 31);
    insert(.mapper = 30, .prg = 512, .old_header = true, .battery = true);
    poke(0xC810, 0x1E), poke(0x8000, 1);
    assert_prg_16k(0x1E, 31);
    for (unsigned bank = 0; bank < 4; bank++) poke(0xC000, bank << 5), ppu_poke(0x1000, bank + 1);
    poke(0xC000, 2 << 5);
    assert_int_equal(ppu_peek(0x1000), 3);
}

BOARD_TEST(unrom_512_reads_both_nametable_bits_together) {
    static const Mirroring fixed[] = {MIRROR_HORIZONTAL, MIRROR_VERTICAL, MIRROR_SINGLE_HIGH};
    for (unsigned bits = 0; bits < 3; bits++) {
        insert(.mapper = 30, .prg = 32, .old_header = true, .vertical = bits & 1, .alternative = bits & 2);
        poke(0xC000, 0x80);
        assert_nametables(fixed[bits]);
    }
    poke(0xC000, 0x00);
    assert_nametables(MIRROR_SINGLE_LOW);

    insert(.mapper = 30, .prg = 32, .old_header = true, .vertical = true, .alternative = true);
    for (unsigned page = 0; page < 8; page++) ppu_poke(0x2000 + page * 0x400, page + 1);
    poke(0xC000, 3 << 5);
    for (unsigned page = 0; page < 8; page++) assert_int_equal(ppu_peek(page * 0x400), page + 1);
}

BOARD_TEST(gtrom_has_two_banks_of_patterns_and_two_of_8k_nametables) {
    for (unsigned size = 16; size <= 32; size += 16) {
        insert(.mapper = 111, .prg = 512, .chr_ram = size);
        for (unsigned page = 0; page < 32; page++)
            poke(0x5000, page / 16 * 0x30), ppu_poke(page % 16 * 0x400, page + 1);
        poke(0x7FFF, 0x19);
        assert_prg_32k(9);
        for (unsigned page = 0; page < 16; page++) assert_int_equal(ppu_peek(page * 0x400), page + (page < 8 ? 17 : 1));
        poke(0x6000, 4);
        assert_prg_32k(9);
        poke(0x0000, 5), peek(0x5000); /* a read latches the open bus */
        assert_prg_32k(5);
    }
}

BOARD_TEST(a_byte_written_above_3000_just_before_a_bank_switch_is_kept) {
    insert(.mapper = 111, .prg = 32, .chr_ram = 8);
    ppu_poke(0x3000, 0x41), poke(0x2007, 0x42), idle(3), poke(0x5000, 0x10);
    assert_int_equal(ppu_peek(0x3001), 0x42);
}

static bool gtrom;

/* Puts an address of the flash chip in the CPU's reach. */
static uint16_t reach(unsigned offset) {
    poke(gtrom ? 0x5000 : 0xC000, offset >> (gtrom ? 15 : 14));
    return 0x8000 + offset % (gtrom ? 0x8000 : 0x4000);
}

static void command(unsigned offset, uint8_t value) {
    poke(reach(0x5555), 0xAA), poke(reach(0x2AAA), 0x55), poke(reach(offset), value);
}

static void program(unsigned offset, uint8_t value) {
    command(0x5555, 0xA0), poke(reach(offset), value);
}

static void insert_flash(unsigned mapper) {
    gtrom = mapper == 111;
    insert(.mapper = mapper, .prg = 512, .old_header = true, .battery = true);
}

BOARD_TEST(flash_is_programmed_by_the_byte_and_erased_by_the_sector) {
    for (unsigned mapper = 30; mapper <= 111; mapper += 81) {
        insert_flash(mapper);
        poke(reach(0x31234), 0x00);
        assert_int_equal(peek(reach(0x31234)), 0xFF);
        program(0x31234, 0xF0), program(0x31234, 0x3C), program(0x32000, 0x42);
        assert_int_equal(peek(reach(0x31234)), 0x30);
        command(0x5555, 0x80), command(0x31000, 0x30);
        assert_int_equal(peek(reach(0x31234)), 0xFF);
        assert_int_equal(peek(reach(0x31800)), 0xFF);
        assert_int_equal(peek(reach(0x32000)), 0x42);
        command(0x5555, 0x80), command(0x5555, 0x10);
        assert_int_equal(peek(reach(0x32000)), 0xFF);
    }
}

BOARD_TEST(flash_gives_its_id_until_told_to_stop) {
    for (unsigned mapper = 30; mapper <= 111; mapper += 81) {
        insert_flash(mapper);
        command(0x5555, 0x90);
        assert_int_equal(peek(reach(0)), 0xBF);
        assert_int_equal(peek(reach(1)), 0xB7);
        poke(reach(0), 0xF0);
        assert_int_equal(peek(reach(0)), 0xFF);
    }
}

BOARD_TEST(a_flash_save_outlasts_the_power_travels_in_a_state_and_stays_out_of_other_consoles) {
    for (unsigned mapper = 30; mapper <= 111; mapper += 81) {
        insert_flash(mapper);
        Error error;
        Bytes blank = {0}, saved = {0};
        assert_true(state_save(rig, false, &blank, &error));
        Console *other = console_fork(rig, &error), *own = rig;
        program(0x31234, 0x42);
        cycle_power();
        assert_int_equal(peek(reach(0x31234)), 0x42);
        assert_true(state_save(rig, false, &saved, &error));

        rig = other;
        assert_int_equal(peek(reach(0x31234)), 0xFF);
        assert_true(state_load(rig, bytes_span(&saved), &error));
        assert_int_equal(peek(reach(0x31234)), 0x42);
        assert_true(state_load(rig, bytes_span(&blank), &error));
        assert_int_equal(peek(reach(0x31234)), 0xFF);
        console_free(own);
        bytes_free(&blank), bytes_free(&saved);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(action_53_mixes_its_outer_and_inner_banks_by_the_mode),
        cmocka_unit_test(action_53s_bank_registers_choose_the_screen_only_in_one_screen_modes),
        cmocka_unit_test(mapper_31_has_eight_4k_banks_and_starts_in_the_last),
        cmocka_unit_test(magic_floor_wires_vram_to_one_of_four_address_lines),
        cmocka_unit_test(unrom_512_has_bus_conflicts_only_without_flash),
        cmocka_unit_test(unrom_512_reads_both_nametable_bits_together),
        cmocka_unit_test(gtrom_has_two_banks_of_patterns_and_two_of_8k_nametables),
        cmocka_unit_test(a_byte_written_above_3000_just_before_a_bank_switch_is_kept),
        cmocka_unit_test(flash_is_programmed_by_the_byte_and_erased_by_the_sector),
        cmocka_unit_test(flash_gives_its_id_until_told_to_stop),
        cmocka_unit_test(a_flash_save_outlasts_the_power_travels_in_a_state_and_stays_out_of_other_consoles),
    };
    return RUN_BOARD_TESTS(tests);
}
