/* The RAM adapter's registers and the drive, cycle by cycle. The expected values are from the NESdev wiki. */
#include "tests/disk/disks.h"
#include "tests/support/board_rig.h"

enum { STOPPED = 0x2E, SCANNING = 0x2D, CRC_NEXT = 0x10, IN_BLOCK = 0x40, BYTE_IRQ = 0x80, CYCLES_A_SECOND = 1789773 };

static Machine machine;

static int insert_game(void **state) {
    (void)state;
    machine = machine_open_file(BUILD_DIR "/tests/disk/game.fds", (ConsoleOptions){.reference = rig_reference});
    rig = machine.console;
    poke(0x4017, 0x40);
    return 0;
}

static int remove_game(void **state) {
    (void)state;
    machine_close(&machine);
    rig = NULL;
    return 0;
}

/* Returns about how many cycles it took. */
static unsigned wait_for(uint16_t address, uint8_t mask, uint8_t value) {
    enum { STRIDE = 10 };
    unsigned cycles = 0;
    for (; (peek(address) & mask) != value; cycles += STRIDE) {
        assert_true(cycles < 10 * CYCLES_A_SECOND);
        idle(STRIDE - 1);
    }
    return cycles;
}

static uint8_t next_byte(void) {
    wait_for(0x4030, 0x02, 0x02);
    return peek(0x4031);
}

static void start_scan(void) {
    poke(0x4025, STOPPED);
    poke(0x4025, SCANNING);
    wait_for(0x4032, 0x02, 0);
}

/* Reads a block of that size and its CRC, and tells whether the adapter finds the CRC right. */
static bool block_is_sound(unsigned size) {
    poke(0x4025, SCANNING | IN_BLOCK);
    for (unsigned i = 0; i < size + 1; i++) next_byte();
    poke(0x4025, SCANNING | IN_BLOCK | CRC_NEXT);
    next_byte();
    bool ok = !(peek(0x4030) & 0x10);
    poke(0x4025, SCANNING);
    return ok;
}

TEST(it_has_ram_up_to_the_bios_and_switches_the_mirroring) {
    assert_int_equal(ram_access(0x6000), RAM_WRITABLE);
    assert_int_equal(ram_access(0xDFF0), RAM_WRITABLE);
    uint8_t vector = peek(0xFFFD);
    poke(0xFFFD, 0);
    assert_true(vector >= 0xE0 && peek(0xFFFD) == vector);
    poke(0x4025, 0x2E);
    assert_nametables(MIRROR_HORIZONTAL);
    assert_int_equal(peek(0x4030) & 0x08, 0x08);
    poke(0x4025, 0x26);
    assert_nametables(MIRROR_VERTICAL);
    poke(0x4023, 0);
    poke(0x4025, 0x2E);
    assert_nametables(MIRROR_VERTICAL);
}

TEST(the_timer_counts_through_zero_and_repeats_only_if_told_to) {
    poke(0x4020, 0x2C);
    poke(0x4021, 0x01);
    poke(0x4022, 3);
    assert_int_equal(cycles_until_irq(), 301);
    assert_int_equal(peek(0x4030) & 1, 1);
    assert_int_equal(cycles_until_irq(), 300);
    poke(0x4022, 0);
    assert_false(irq());
    poke(0x4022, 2);
    assert_int_equal(cycles_until_irq(), 301);
    peek(0x4030);
    assert_int_equal(cycles_until_irq(), 0);
}

TEST(the_battery_is_good_only_while_the_motor_runs) {
    poke(0x4026, 0xD5);
    poke(0x4025, STOPPED);
    assert_int_equal(peek(0x4033), 0x55);
    poke(0x4025, SCANNING);
    assert_int_equal(peek(0x4033), 0xD5);
}

TEST(blocks_come_after_gaps_of_the_typical_length_with_an_irq_for_each_byte) {
    assert_int_equal(peek(0x4032) & 7, 2);
    start_scan();
    poke(0x4025, SCANNING | IN_BLOCK | BYTE_IRQ);
    unsigned first_gap = wait_for(0x4030, 0x02, 0x02);
    assert_int_equal(peek(0x4031), 1);
    assert_true(cycles_until_irq());
    assert_int_equal(peek(0x4031), '*');
    unsigned byte_cycles = 1 + cycles_until_irq();
    assert_in_range(CYCLES_A_SECOND * 8 / byte_cycles, 95000, 97000);
    assert_in_range(first_gap * 8 / byte_cycles, 28300, 28320);

    for (unsigned i = 2; i < 56 + 2; i++) next_byte();
    poke(0x4025, SCANNING);
    poke(0x4025, SCANNING | IN_BLOCK);
    assert_in_range(wait_for(0x4030, 0x02, 0x02) * 8 / byte_cycles, 976, 996);
    assert_false(irq());
    assert_int_equal(peek(0x4031), 2);
}

TEST(the_head_reaches_the_end_in_about_seven_seconds_and_starts_again) {
    if (rig_reference) return; /* which would take too long */
    start_scan();
    idle(CYCLES_A_SECOND * 13 / 2);
    assert_in_range(wait_for(0x4032, 0x02, 0x02), 1, CYCLES_A_SECOND);
    assert_int_equal(peek(0x4030) & 0x40, 0x40);
    wait_for(0x4032, 0x02, 0);
    assert_int_equal(peek(0x4030) & 0x40, 0);
    assert_true(block_is_sound(56));
}

TEST(a_block_that_is_partly_erased_fails_its_crc) {
    start_scan();
    assert_true(block_is_sound(56));
    assert_true(block_is_sound(2));
    poke(0x4025, SCANNING | IN_BLOCK);
    for (unsigned i = 0; i < 5; i++) next_byte();
    poke(0x4025, SCANNING & ~0x04);
    idle(200);
    start_scan();
    assert_true(block_is_sound(56));
    assert_true(block_is_sound(2));
    assert_false(block_is_sound(16));
}

TEST(the_sound_channel_answers_once_it_is_enabled) {
    poke(0x4023, 0x83);
    poke(0x4089, 0x80);
    poke(0x4045, 0x2A);
    poke(0x4080, 0x80 | 17);
    assert_int_equal(peek(0x4045) & 0x3F, 0x2A);
    assert_int_equal(peek(0x4090) & 0x3F, 17);
}

#define DISK_TEST(name) cmocka_unit_test_setup_teardown(name, insert_game, remove_game)

int main(void) {
    const struct CMUnitTest tests[] = {
        DISK_TEST(it_has_ram_up_to_the_bios_and_switches_the_mirroring),
        DISK_TEST(the_timer_counts_through_zero_and_repeats_only_if_told_to),
        DISK_TEST(the_battery_is_good_only_while_the_motor_runs),
        DISK_TEST(blocks_come_after_gaps_of_the_typical_length_with_an_irq_for_each_byte),
        DISK_TEST(the_head_reaches_the_end_in_about_seven_seconds_and_starts_again),
        DISK_TEST(a_block_that_is_partly_erased_fails_its_crc),
        DISK_TEST(the_sound_channel_answers_once_it_is_enabled),
    };
    return RUN_BOARD_TESTS(tests);
}
