/* The Vs. System and the PlayChoice-10, as the NESdev wiki's pages on them and on NES 2.0 have them. */
#include "core/formats/rom/load.h"
#include "core/machine/picture/colour.h"
#include "tests/rom/running.h"

/* Mapper 99 with 2 KiB of RAM. */
#define VS(ppu, hardware, device) BYTES(2, 2, 0x30, 0x69, 0, 0, 0x05, 0, 0, (hardware) << 4 | (ppu), 0, device)
#define READ_PORTS PROGRAM(POKE(0x4016, 1), POKE(0x4016, 0), COPY(0x4016, 0), COPY(0x4017, 1), AGAIN)

static Machine vs_new(const uint8_t header[12], Span program, uint8_t dip_switches) {
    return machine_new(file_with(header, KIB(48), program), dip_switches);
}

TEST(each_coin_slot_and_the_service_button_have_a_bit_of_4016) {
    static const struct {
        Input input;
        uint8_t port;
    } CASES[] = {{0, 0}, {INPUT_COIN1, 0x20}, {INPUT_COIN2, 0x40}, {INPUT_SERVICE, 0x04}, {0, 0}};
    Machine machine = vs_new(VS(0, 0, 4), READ_PORTS, 0);
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        const uint8_t *ram = run(machine, 1, CASES[i].input);
        assert_int_equal(ram[0], CASES[i].port);
        assert_int_equal(ram[1], 0);
    }
    machine_close(&machine);
}

TEST(an_old_header_is_enough_for_coins_and_a_home_console_has_none) {
    for (uint8_t vs = 0; vs < 2; vs++) {
        Machine machine = machine_new(file_with(BYTES(2, 1, 0, vs), KIB(40), READ_PORTS), 0);
        assert_int_equal(run(machine, 1, INPUT_COIN1 | INPUT_SERVICE)[0], vs ? 0x24 : 0x40);
        machine_close(&machine);
    }
}

TEST(dip_switches_1_and_2_are_in_4016_and_the_rest_in_4017) {
    static const uint8_t PORTS[8][2] = {{0x08, 0}, {0x10, 0}, {0, 0x04}, {0, 0x08},
                                        {0, 0x10}, {0, 0x20}, {0, 0x40}, {0, 0x80}};
    for (unsigned i = 0; i < 8; i++) {
        Machine machine = vs_new(VS(0, 0, 4), READ_PORTS, 1 << i);
        assert_memory_equal(run(machine, 1, 0), PORTS[i], 2);
        machine_close(&machine);
    }
}

TEST(byte_15_says_which_port_has_the_first_players_stick) {
    for (uint8_t device = 4; device <= 5; device++) {
        Machine machine = vs_new(VS(0, 0, device), READ_PORTS, 0);
        const uint8_t *ram = run(machine, 1, BUTTON_A);
        assert_int_equal(ram[0], device == 4);
        assert_int_equal(ram[1], device == 5);
        machine_close(&machine);
    }
}

TEST(every_vs_board_has_four_screens_and_the_cabinets_ram) {
    Span program = PROGRAM(PPU_POKE(0x2000, 1), PPU_POKE(0x2400, 2), PPU_POKE(0x2800, 3), PPU_POKE(0x2C00, 4),
                           PPU_COPY(0x2000, 0), PPU_COPY(0x2400, 1), PPU_COPY(0x2800, 2), PPU_COPY(0x2C00, 3),
                           POKE(0x4016, 2), POKE(0x6010, 5), COPY(0x6010, 4));
    static const uint8_t MAPPERS[] = {99, 1, 2, 67, 75, 206};
    for (size_t i = 0; i < COUNT_OF(MAPPERS); i++) {
        Machine machine = vs_new(BYTES(2, 2, MAPPERS[i] << 4 & 0xF0, (MAPPERS[i] & 0xF0) | 1), program, 0);
        if (memcmp(run(machine, 1, 0), "\1\2\3\4\5", 5) != 0) fail_msg("mapper %u", MAPPERS[i]);
        machine_close(&machine);
    }
}

TEST(a_2c05_swaps_2000_with_2001_and_signs_2002) {
    static const struct {
        uint8_t ppu, mask, signature;
    } CASES[] = {{0, 0, 0}, {2, 0, 0}, {8, 0, 0}, {9, 0x3F, 0x3D}, {10, 0x1F, 0x1C}, {11, 0x1F, 0x1B}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        Machine machine = vs_new(VS(CASES[i].ppu, 0, 4), PROGRAM(POKE(0x2001, 0x80), COPY(0x2002, 0)), 0);
        const uint8_t *ram = run(machine, 3, 0);
        assert_int_equal(ram[NMI_COUNT] > 0, CASES[i].ppu >= 8);
        assert_int_equal(ram[0] & CASES[i].mask, CASES[i].signature);
        machine_close(&machine);
    }
}

/* 60 frames are 1,786,840 CPU cycles, less 10 where every other one skips a dot. A frame ends within 3 of its time. */
static void assert_sixty_frames_take(Machine machine, uint64_t cycles) {
    run(machine, 2, 0);
    uint64_t start = console_status(machine.console).cycle;
    run(machine, 60, 0);
    assert_in_range(console_status(machine.console).cycle - start, cycles - 3, cycles + 3);
    machine_close(&machine);
}

TEST(a_vs_ppu_never_skips_a_dot_and_a_playchoice_keeps_the_timing_of_the_nes) {
    Span program = PROGRAM(POKE(0x2001, 0x18));
    assert_sixty_frames_take(vs_new(VS(0, 0, 4), program, 0), 1786840);
    assert_sixty_frames_take(vs_new(VS(3, 0, 4), program, 0), 1786840);
    assert_sixty_frames_take(machine_new(file_with(BYTES(2, 1, 0, 2), KIB(48), program), 0), 1786830);
}

/* `octal` is the wiki's notation: a digit from 0 to 7 for each of red, green and blue. */
static void assert_backdrop(const uint8_t header[12], uint8_t index, uint8_t mask, unsigned octal) {
    Machine machine = vs_new(header, PROGRAM(PPU_POKE(0x3F00, index), PPU_ADDRESS(0), POKE(0x2001, mask)), 0);
    run(machine, 2, 0);
    ColourTable table;
    uint8_t rgb[PICTURE_WIDTH * 3];
    colour_table_init(&table, cartridge_header(machine.cartridge), REGION_NTSC);
    colour_line_rgb(&table, console_picture(machine.console), 100, rgb);
    for (unsigned gun = 0; gun < 3; gun++) {
        unsigned level = (octal >> (6 - 3 * gun) & 7) * 255 / 7;
        assert_in_range(rgb[300 + gun], level, level + 1);
    }
    machine_close(&machine);
}

TEST(the_picture_has_the_colours_of_the_headers_ppu) {
    assert_backdrop(VS(0, 0, 4), 0x01, 0, 0014);
    assert_backdrop(VS(2, 0, 4), 0x01, 0, 0637);
    assert_backdrop(VS(3, 0, 4), 0x01, 0, 0750);
    assert_backdrop(VS(4, 0, 4), 0x01, 0, 0737);
    assert_backdrop(VS(5, 0, 4), 0x01, 0, 0326);
    assert_backdrop(BYTES(2, 1, 0, 2), 0x01, 0, 0014);
}

TEST(emphasis_on_an_rgb_ppu_turns_its_gun_full_on) {
    assert_backdrop(VS(0, 0, 4), 0x01, 0x20, 0714);
    assert_backdrop(BYTES(2, 1, 0, 2), 0x01, 0xC0, 0077);
}

TEST(a_dual_system_game_is_read_but_refused_with_the_reason) {
    for (uint8_t hardware = 5; hardware <= 6; hardware++) {
        Bytes file = file_with(VS(0, hardware, 4), KIB(48), READ_PORTS);
        assert_contains(rom_field_label(&(RomHeader[]){parsed(&file).header}[0], ROM_VS_HARDWARE), "DualSystem");
        Error error;
        assert_null(cartridge_load(bytes_span(&file), &error));
        assert_int_equal(error.kind, ERROR_REFUSED);
        assert_contains(error.detail, "Dual");
        bytes_free(&file);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_coin_slot_and_the_service_button_have_a_bit_of_4016),
        cmocka_unit_test(an_old_header_is_enough_for_coins_and_a_home_console_has_none),
        cmocka_unit_test(dip_switches_1_and_2_are_in_4016_and_the_rest_in_4017),
        cmocka_unit_test(byte_15_says_which_port_has_the_first_players_stick),
        cmocka_unit_test(every_vs_board_has_four_screens_and_the_cabinets_ram),
        cmocka_unit_test(a_2c05_swaps_2000_with_2001_and_signs_2002),
        cmocka_unit_test(a_vs_ppu_never_skips_a_dot_and_a_playchoice_keeps_the_timing_of_the_nes),
        cmocka_unit_test(the_picture_has_the_colours_of_the_headers_ppu),
        cmocka_unit_test(emphasis_on_an_rgb_ppu_turns_its_gun_full_on),
        cmocka_unit_test(a_dual_system_game_is_read_but_refused_with_the_reason),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
