/* Expected values are those of the NESdev wiki's pages for Bandai's mappers, and of the two-wire protocol. */
#include "core/machine/console/memory.h"
#include "tests/support/board_rig.h"

BOARD_TEST(each_chip_answers_at_its_own_addresses) {
    static const Mirroring order[] = {MIRROR_VERTICAL, MIRROR_HORIZONTAL, MIRROR_SINGLE_LOW, MIRROR_SINGLE_HIGH};
    static const unsigned boards[][4] = {{16, 0, 0x6000, 0x5000},
                                         {16, 0, 0x8000, 0x5000},
                                         {16, 4, 0x7FF0, 0x8000},
                                         {16, 5, 0xFFF0, 0x6000},
                                         {159, 0, 0x8000, 0x6000}};
    for (size_t i = 0; i < COUNT_OF(boards); i++) {
        unsigned base = boards[i][2];
        insert(.mapper = boards[i][0], .submapper = boards[i][1], .prg = 256, .chr = 256);
        for (unsigned page = 0; page < 8; page++) poke(base + page, 200 - page);
        poke(base + 8, 9), poke(boards[i][3] + 8, 1);
        assert_chr_1k(200, 199, 198, 197, 196, 195, 194, 193);
        assert_prg_16k(9, 15);
        for (unsigned code = 0; code < 4; code++) {
            poke(base + 9, code);
            assert_nametables(order[code]);
        }
    }
}

BOARD_TEST(the_fcg_writes_its_counter_and_the_lz93d50_a_latch) {
    insert(.mapper = 16, .submapper = 4, .prg = 32);
    poke(0x600B, 0x20), poke(0x600C, 0x01), poke(0x600A, 1), poke(0x600C, 0x02);
    assert_int_equal(cycles_until_irq(), 0x220);
    poke(0x600A, 0);
    assert_int_equal(cycles_until_irq(), 0);

    insert(.mapper = 16, .submapper = 5, .prg = 32);
    poke(0x800B, 0x20), poke(0x800C, 0x01), poke(0x800A, 1), poke(0x800C, 0x02);
    assert_int_equal(cycles_until_irq(), 0x120);
    poke(0x800B, 0), poke(0x800C, 0), poke(0x800A, 1);
    assert_int_equal(cycles_until_irq(), 1);
}

BOARD_TEST(mapper_153_has_an_outer_bank_and_switched_ram) {
    insert(.mapper = 153, .prg = 512, .ram = 8);
    poke(0x8008, 3);
    assert_prg_16k(3, 15);
    for (unsigned i = 0; i < 4; i++) poke(0x8000 + i, 1);
    assert_prg_16k(19, 31);
    assert_int_equal(ram_access(0x6000), NO_RAM);
    poke(0x800D, 0x20);
    assert_int_equal(ram_access(0x6000), RAM_WRITABLE);
}

/* Whether the clock goes to the EEPROM in a Datach game's own cartridge. */
static bool game_clock;

static void lines(bool clock, bool data) {
    poke(0x800D, (clock && !game_clock) << 5 | data << 6);
    if (game_clock) poke(0x8000, clock << 3);
}

static void start(void) {
    lines(0, 1), lines(1, 1), lines(1, 0), lines(0, 0);
}

static void stop(void) {
    lines(0, 0), lines(1, 0), lines(1, 1);
}

static void send_bit(bool bit) {
    lines(0, bit), lines(1, bit), lines(0, bit);
}

static bool receive_bit(void) {
    poke(0x800D, 0x80), poke(game_clock ? 0x8000 : 0x800D, game_clock ? 0x08 : 0xA0);
    bool bit = peek(0x6000) & 0x10;
    poke(game_clock ? 0x8000 : 0x800D, 0x80);
    return bit;
}

/* Tells whether the chip acknowledged. */
static bool send(uint8_t byte) {
    for (int bit = 7; bit >= 0; bit--) send_bit(byte >> bit & 1);
    return !receive_bit();
}

static uint8_t receive(bool more) {
    unsigned byte = 0;
    for (int bit = 0; bit < 8; bit++) byte = byte << 1 | receive_bit();
    send_bit(!more);
    return byte;
}

static uint8_t saved_byte(size_t offset) {
    uint8_t byte;
    Error error;
    assert_true(memory_read(rig, SPACE_PRG_RAM, offset, 1, &byte, &error));
    return byte;
}

BOARD_TEST(the_24c02_keeps_what_is_written_over_a_power_cycle) {
    insert(.mapper = 16, .prg = 32, .chr = 8, .battery = true, .old_header = true);
    start();
    assert_true(send(0xA0) && send(0xC6) && send(0x12) && send(0xEF) && send(0x56));
    stop();
    assert_int_equal(saved_byte(0xC0), 0x56); /* a write wraps within its page of 8 */
    cycle_power();
    start();
    assert_true(send(0xA0) && send(0xC6));
    start();
    assert_true(send(0xA1));
    assert_int_equal(receive(true), 0x12);
    assert_int_equal(receive(true), 0xEF);
    assert_int_equal(receive(false), 0x00);
    assert_true(receive_bit()); /* it has let go of the line */
}

BOARD_TEST(the_24c02_ignores_other_devices_and_may_be_absent) {
    insert(.mapper = 16, .submapper = 5, .prg = 32, .ram_bytes = 256);
    start();
    assert_false(send(0xB0));
    insert(.mapper = 16, .submapper = 5, .prg = 32);
    assert_int_equal(ram_access(0x6000), NO_RAM);
}

BOARD_TEST(the_x24c01_takes_its_address_in_the_first_byte) {
    insert(.mapper = 159, .prg = 32, .chr = 8, .ram_bytes = 128, .battery = true);
    start();
    assert_true(send(0x7F << 1) && send(0x9A) && send(0x34));
    stop();
    assert_int_equal(saved_byte(0x7C), 0x34); /* pages of 4 */
    start();
    assert_true(send(0x00 << 1) && send(0x21));
    stop();
    start();
    assert_true(send(0x7F << 1 | 1));
    assert_int_equal(receive(true), 0x9A);
    assert_int_equal(receive(false), 0x21);
}

BOARD_TEST(the_datach_has_its_own_eeprom_and_the_games_on_two_clocks) {
    insert(.mapper = 157, .prg = 256, .ram_bytes = 128);
    start();
    assert_true(send(0xA0) && send(0xF0) && send(0x12));
    stop();
    lines(0, 1);
    game_clock = true;
    start();
    assert_true(send(0x70 << 1) && send(0x34));
    stop();
    game_clock = false;
    assert_int_equal(saved_byte(0x70), 0x34);
    cycle_power();
    start();
    assert_true(send(0xA0) && send(0xF0));
    start();
    assert_true(send(0xA1));
    assert_int_equal(receive(false), 0x12);
    assert_int_equal(peek(0x6000) & 0x08, 0);
}

BOARD_TEST(karaoke_studio_without_songs_has_open_bus_in_their_place) {
    insert(.mapper = 188, .prg = 128);
    poke(0xC000, 0x12);
    assert_prg_16k(2, 7);
    poke(0xC000, 0x02);
    assert_prg_16k(OPEN_BUS, 7);
    assert_int_equal(peek(0x6000) & 7, 3);
}

BOARD_TEST(oeka_kids_gives_each_quarter_of_the_screen_its_own_patterns) {
    insert(.mapper = 96, .prg = 128, .chr = 32, .vertical = true);
    poke(0x8000, 4), ppu_seek(0x2200), ppu_seek(0x2100);
    assert_int_equal(mapped_chr_label(0x0000), 6 * 4);
    assert_int_equal(mapped_chr_label(0x1000), 7 * 4);
    ppu_seek(0x0000), start_rendering(0x00);
    for (unsigned line = 10; line < 240; line += 64) {
        while (ppu_position() < AT(line, 100) || ppu_position() > AT(line, 200)) idle(1);
        assert_int_equal(mapped_chr_label(0x0000), (4 + line / 64) * 4);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_chip_answers_at_its_own_addresses),
        cmocka_unit_test(the_fcg_writes_its_counter_and_the_lz93d50_a_latch),
        cmocka_unit_test(mapper_153_has_an_outer_bank_and_switched_ram),
        cmocka_unit_test(the_24c02_keeps_what_is_written_over_a_power_cycle),
        cmocka_unit_test(the_24c02_ignores_other_devices_and_may_be_absent),
        cmocka_unit_test(the_x24c01_takes_its_address_in_the_first_byte),
        cmocka_unit_test(the_datach_has_its_own_eeprom_and_the_games_on_two_clocks),
        cmocka_unit_test(karaoke_studio_without_songs_has_open_bus_in_their_place),
        cmocka_unit_test(oeka_kids_gives_each_quarter_of_the_screen_its_own_patterns),
    };
    return RUN_BOARD_TESTS(tests);
}
