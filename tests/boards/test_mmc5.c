/* Expected values are those of the NESdev wiki's MMC5 page. */
#include "core/machine/console/machine.h"
#include "tests/support/board_rig.h"

static void insert_mmc5(unsigned ram) {
    insert(.mapper = 5, .prg = 1024, .chr = 1024, .ram = ram);
    poke(0x5102, 2), poke(0x5103, 1);
}

static void run_to(unsigned position) {
    while (ppu_position() > position) idle(1);
    while (ppu_position() < position) idle(1);
}

BOARD_TEST(four_prg_modes_use_the_registers_of_the_wikis_table) {
    insert_mmc5(0);
    assert_int_equal(prg_label(0xF000), 255);
    poke(0x5114, 0x91), poke(0x5115, 0xA3), poke(0x5116, 0xC5), poke(0x5117, 0x67);
    assert_prg_8k(0x11, 0x23, 0x45, 0x67);
    poke(0x5100, 2);
    assert_prg_8k(0x22, 0x23, 0x45, 0x67);
    poke(0x5100, 1);
    assert_prg_8k(0x22, 0x23, 0x66, 0x67);
    poke(0x5100, 0);
    assert_prg_8k(0x64, 0x65, 0x66, 0x67);
}

BOARD_TEST(ram_shows_in_any_slot_but_the_last_and_needs_both_keys) {
    insert_mmc5(64);
    poke(0x5113, 5), poke(0x6000, 0x42), poke(0x5116, 5), poke(0xC001, 0x43);
    assert_int_equal(peek(0xC000), 0x42);
    assert_int_equal(peek(0x6001), 0x43);
    poke(0x5103, 0);
    assert_int_equal(ram_access(0xC000), RAM_READ_ONLY);
    poke(0x5103, 1), poke(0x5102, 3);
    assert_int_equal(ram_access(0x6000), RAM_READ_ONLY);
}

BOARD_TEST(ram_chips_answer_to_the_banks_of_their_boards) {
    /* After each bank has been given its number plus one, in order. Zero stands for open bus. */
    static const uint8_t boards[][9] = {{8, 4, 4, 4, 4, 0, 0, 0, 0},
                                        {16, 4, 4, 4, 4, 8, 8, 8, 8},
                                        {32, 1, 2, 3, 4, 0, 0, 0, 0},
                                        {64, 1, 2, 3, 4, 5, 6, 7, 8}};
    for (size_t i = 0; i < COUNT_OF(boards); i++) {
        insert_mmc5(boards[i][0]);
        for (unsigned bank = 0; bank < 8; bank++) poke(0x5113, bank), poke(0x6000, bank + 1);
        for (unsigned bank = 0; bank < 8; bank++) {
            poke(0x5113, bank);
            assert_int_equal(ram_access(0x6000) == NO_RAM ? 0 : peek(0x6000), boards[i][bank + 1]);
        }
    }
}

BOARD_TEST(chr_banks_count_in_the_modes_size_and_take_their_top_bits_when_written) {
    insert_mmc5(0);
    for (unsigned i = 0; i < 12; i++) poke(0x5120 + i, 10 + i);
    assert_chr_8k(17);
    poke(0x5101, 1);
    assert_chr_4k(13, 17);
    poke(0x5101, 2);
    assert_chr_2k(11, 13, 15, 17);
    poke(0x5101, 3), poke(0x5130, 3), poke(0x5122, 1), poke(0x5130, 0);
    assert_chr_1k(10, 11, 0x301, 13, 14, 15, 16, 17);
}

BOARD_TEST(with_tall_sprites_2007_reaches_the_set_written_last) {
    insert_mmc5(0);
    poke(0x5101, 3), poke(0x2000, 0x20);
    for (unsigned i = 0; i < 12; i++) poke(0x5120 + i, 10 + i);
    assert_chr_1k(18, 19, 20, 21, 18, 19, 20, 21);
    poke(0x5120, 9);
    assert_chr_1k(9, 11, 12, 13, 14, 15, 16, 17);
}

BOARD_TEST(each_nametable_is_vram_exram_or_the_fill_tile) {
    insert_mmc5(0);
    poke(0x5105, 0x14);
    assert_nametables(0x0110);
    poke(0x5105, 0xE0), poke(0x5106, 0x77), poke(0x5107, 2);
    assert_int_equal(ppu_peek(0x2C05), 0x77);
    assert_int_equal(ppu_peek(0x2FC5), 0xAA);
    ppu_poke(0x2805, 0x42);
    assert_int_equal(ppu_peek(0x2805), 0x42);
    poke(0x5104, 2);
    assert_int_equal(peek(0x5C05), 0x42);
    assert_int_equal(ppu_peek(0x2805), 0);
}

BOARD_TEST(the_cpu_reaches_exram_as_its_mode_allows) {
    insert_mmc5(0);
    assert_int_equal(ram_access(0x5C00), NO_RAM);
    poke(0x5C00, 1);
    start_rendering(0);
    run_to(AT(10, 0));
    poke(0x5C01, 2), poke(0x5104, 3);
    assert_int_not_equal(peek(0x5C00), 1);
    assert_int_equal(peek(0x5C01), 2);
    assert_int_equal(ram_access(0x5FFF), RAM_READ_ONLY);
    poke(0x5104, 2);
    assert_int_equal(ram_access(0x5FFF), RAM_WRITABLE);
}

BOARD_TEST(the_multiplier_is_unsigned_and_starts_at_ff_times_ff) {
    insert_mmc5(0);
    assert_int_equal(peek(0x5206), 0xFE);
    poke(0x5205, 200), poke(0x5206, 123);
    assert_int_equal(peek(0x5205), 24600 % 256);
    assert_int_equal(peek(0x5206), 24600 / 256);
}

BOARD_TEST(the_irq_comes_at_dot_4_of_its_line_and_a_read_acknowledges_it) {
    insert_mmc5(0);
    start_rendering(0);
    poke(0x5204, 0x80);
    for (unsigned line = 1; line < 240; line += 119) {
        poke(0x5203, line);
        cycles_until_irq();
        assert_in_range(ppu_position(), AT(line, 4), AT(line, 7));
        assert_int_equal(peek(0x5204), 0xC0);
        assert_false(irq());
    }
    poke(0x5203, 0);
    assert_int_equal(cycles_until_irq(), 0);
}

BOARD_TEST(a_pending_irq_waits_for_its_enable_and_ends_with_the_frame) {
    insert_mmc5(0);
    start_rendering(0);
    poke(0x5203, 50);
    run_to(AT(60, 0));
    assert_false(irq());
    poke(0x5204, 0x80);
    assert_true(irq());
    idle(200 * 113);
    assert_true(irq());
    idle(10 * 113);
    assert_false(irq());
}

BOARD_TEST(the_nmi_vector_acknowledges_the_irq_and_reset_disables_it) {
    insert_mmc5(0);
    start_rendering(0x80);
    poke(0x5203, 239), poke(0x5204, 0x80);
    cycles_until_irq();
    idle(400);
    assert_true(irq());
    cpu_step(rig); /* takes the NMI */
    assert_false(irq());
    press_reset();
    start_rendering(0);
    assert_int_equal(cycles_until_irq(), 0);
}

BOARD_TEST(a_programs_own_read_of_the_nmi_vector_acknowledges_the_irq) {
    insert_mmc5(0);
    start_rendering(0);
    poke(0x5203, 20), poke(0x5204, 0x80);
    for (unsigned address = 0xFFFA; address <= 0xFFFB; address++) {
        cycles_until_irq();
        peek(0xFFF9), peek(0xFFFC);
        assert_true(irq());
        peek(address);
        assert_false(irq());
    }
}

BOARD_TEST(small_sprites_make_the_chip_forget_the_set_written_last) {
    insert_mmc5(0);
    poke(0x5101, 3), poke(0x2000, 0x20);
    for (unsigned i = 0; i < 12; i++) poke(0x5120 + i, 10 + i);
    poke(0x2000, 0), poke(0x2000, 0x20);
    assert_chr_1k(10, 11, 12, 13, 14, 15, 16, 17);
    poke(0x2000, 0), poke(0x5128, 30), poke(0x2000, 0x20);
    assert_chr_1k(10, 11, 12, 13, 14, 15, 16, 17);
}

BOARD_TEST(in_frame_lasts_from_line_0_until_the_ppu_stops_reading) {
    insert_mmc5(0);
    start_rendering(0);
    run_to(AT(261, 200));
    assert_int_equal(peek(0x5204), 0x00);
    run_to(AT(0, 10));
    assert_int_equal(peek(0x5204), 0x40);
    run_to(AT(240, 15));
    assert_int_equal(peek(0x5204), 0x00);
    run_to(AT(100, 0));
    poke(0x2001, 0);
    assert_int_equal(peek(0x5204), 0x00);
}

BOARD_TEST(the_mmc5a_timer_fires_as_it_reaches_zero) {
    insert_mmc5(0);
    poke(0x520A, 1), idle(500), poke(0x5209, 2);
    assert_int_equal(cycles_until_irq(), 0x102);
    assert_int_equal(peek(0x5209), 0x80);
    assert_int_equal(cycles_until_irq(), 0);
}

/* What the PPU has fetched for one column of one line. On an even line the pattern byte is the CHR page's label. */
static const Ppu *fetched(unsigned line, unsigned column) {
    unsigned position = column < 2 ? AT(line - 1, 321 + column * 8) : AT(line, 1 + (column - 2) * 8);
    run_to(position + 6);
    assert_true(ppu_position() <= position + 9);
    return &rig->ppu;
}

BOARD_TEST(tall_sprites_and_the_background_have_their_own_banks) {
    for (unsigned tall = 0; tall < 2; tall++) {
        for (unsigned last = 0; last < 2; last++) {
            insert_mmc5(0);
            poke(0x5101, 3), poke(0x5128, 0x30), poke(0x5120, 0x18), poke(last ? 0x512B : 0x5127, 0);
            start_rendering(tall ? 0x20 : 0);
            assert_int_equal(fetched(2, 0)->tile_low, tall ? 0x30 : 0x18);
            run_to(AT(2, 330)); /* OAM is zero, so row 2 of tile 0 has been fetched for the sprites */
            assert_int_equal(rig->ppu.units.low[0], 0x18);
            assert_int_equal(fetched(4, 31)->tile_low, tall ? 0x30 : 0x18);
        }
    }
}

BOARD_TEST(extended_attributes_give_each_tile_a_bank_and_a_palette) {
    insert_mmc5(0);
    poke(0x5104, 2), poke(0x5C00 + 3 * 32 + 5, 0x80 | 9), poke(0x5104, 1);
    start_rendering(0);
    const Ppu *ppu = fetched(24, 5);
    assert_int_equal(ppu->tile_palette, 2);
    assert_int_equal(ppu->tile_low, 9 * 4);
    assert_int_equal(fetched(24, 6)->tile_palette, 0);
    poke(0x5130, 1);
    assert_int_equal(fetched(25, 5)->tile_low, 1); /* the high byte of the label */
}

BOARD_TEST(the_split_takes_one_side_from_exram_with_its_own_scroll_and_bank) {
    for (unsigned right = 0; right < 2; right++) {
        insert_mmc5(0);
        poke(0x5104, 2);
        for (unsigned column = 0; column < 32; column++) poke(0x5C00 + 2 * 32 + column, 0x40 + column);
        for (unsigned i = 0; i < 8; i++) poke(0x5FC0 + i, 0x70);
        poke(0x5104, 0), poke(0x5200, 0x80 | right << 6 | 10), poke(0x5201, 232), poke(0x5202, 7);
        start_rendering(0);
        /* Line 24 is row 2 of the split, after wrapping at 240. */
        for (unsigned column = 0; column < 32; column++) {
            bool split = (column >= 10) == right;
            const Ppu *ppu = fetched(24, column);
            assert_int_equal(ppu->tile_low, split ? 7 * 4 + 1 : 0);
            assert_int_equal(ppu->tile_palette, !split ? 0 : column & 2 ? 1 : 3);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(four_prg_modes_use_the_registers_of_the_wikis_table),
        cmocka_unit_test(ram_shows_in_any_slot_but_the_last_and_needs_both_keys),
        cmocka_unit_test(ram_chips_answer_to_the_banks_of_their_boards),
        cmocka_unit_test(chr_banks_count_in_the_modes_size_and_take_their_top_bits_when_written),
        cmocka_unit_test(with_tall_sprites_2007_reaches_the_set_written_last),
        cmocka_unit_test(each_nametable_is_vram_exram_or_the_fill_tile),
        cmocka_unit_test(the_cpu_reaches_exram_as_its_mode_allows),
        cmocka_unit_test(the_multiplier_is_unsigned_and_starts_at_ff_times_ff),
        cmocka_unit_test(the_irq_comes_at_dot_4_of_its_line_and_a_read_acknowledges_it),
        cmocka_unit_test(a_pending_irq_waits_for_its_enable_and_ends_with_the_frame),
        cmocka_unit_test(the_nmi_vector_acknowledges_the_irq_and_reset_disables_it),
        cmocka_unit_test(a_programs_own_read_of_the_nmi_vector_acknowledges_the_irq),
        cmocka_unit_test(small_sprites_make_the_chip_forget_the_set_written_last),
        cmocka_unit_test(in_frame_lasts_from_line_0_until_the_ppu_stops_reading),
        cmocka_unit_test(the_mmc5a_timer_fires_as_it_reaches_zero),
        cmocka_unit_test(tall_sprites_and_the_background_have_their_own_banks),
        cmocka_unit_test(extended_attributes_give_each_tile_a_bank_and_a_palette),
        cmocka_unit_test(the_split_takes_one_side_from_exram_with_its_own_scroll_and_bank),
    };
    return RUN_BOARD_TESTS(tests);
}
