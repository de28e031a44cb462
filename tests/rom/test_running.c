/* What a header's odd corners do to the running machine. */
#include "tests/rom/running.h"

static void assert_trainer_in_place(Machine machine, const uint8_t *trainer) {
    for (unsigned i = 0; i < 512; i++) assert_int_equal(memory_peek(machine.console, 0x7000 + i), trainer[i]);
}

TEST(a_trainer_is_at_7000_before_the_first_instruction_and_after_a_power_cycle) {
    static const uint8_t HEADERS[][12] = {
        {2, 1, 0x04},                /* NROM */
        {2, 1, 0x06},                /* with a battery */
        {2, 1, 0x14},                /* MMC1 */
        {2, 1, 0x24},                /* UxROM, which has no RAM of its own */
        {2, 1, 0x44},                /* MMC3 */
        {2, 1, 0x04, 0x08},          /* NES 2.0 that declares no RAM */
        {2, 1, 0x04, 0, 0, 0, 0x10}, /* and iNES */
    };
    for (size_t i = 0; i < COUNT_OF(HEADERS); i++) {
        Bytes file = file_with(HEADERS[i], KIB(40) + 512, PROGRAM(COPY(0x7000, 0), COPY(0x71FF, 1), 0xEE, 0x00, 0x70));
        uint8_t trainer[512];
        memcpy(trainer, file.data + 16, sizeof trainer);
        Machine machine = machine_new(file, 0);
        for (unsigned cycle = 0; cycle < 2; cycle++) {
            assert_trainer_in_place(machine, trainer);
            const uint8_t *ram = run(machine, 1, 0);
            assert_int_equal(ram[0], trainer[0]);
            assert_int_equal(ram[1], trainer[511]);
            assert_int_equal(memory_peek(machine.console, 0x7000), (uint8_t)(trainer[0] + 1));
            console_reset(machine.console);
            assert_int_equal(memory_peek(machine.console, 0x7000), (uint8_t)(trainer[0] + 1));
            console_power(machine.console);
        }
        machine_close(&machine);
    }
}

TEST(only_battery_backed_ram_outlasts_a_power_cycle) {
    for (uint8_t battery = 0; battery <= 2; battery += 2) {
        Machine machine = machine_new(file_with(BYTES(2, 1, 0x10 | battery), KIB(40), PROGRAM(POKE(0x6123, 0x5A))), 0);
        run(machine, 1, 0);
        console_power(machine.console);
        assert_int_equal(memory_peek(machine.console, 0x6123), battery ? 0x5A : 0);
        machine_close(&machine);
    }
}

TEST(byte_10_leaves_open_bus_where_it_takes_the_ram_away) {
    for (uint8_t absent = 0; absent <= 0x10; absent += 0x10) {
        Span program = PROGRAM(POKE(0x6100, 0x5A), COPY(0x6100, 0));
        Machine machine = machine_new(file_with(BYTES(2, 1, 0, 0, 0, 0, absent), KIB(40), program), 0);
        assert_int_equal(run(machine, 1, 0)[0], absent ? 0x61 : 0x5A);
        machine_close(&machine);
    }
}

TEST(byte_10_gives_a_board_bus_conflicts) {
    Span program = PROGRAM(POKE(0xFE01, 3), COPY(0x8000, 0));
    Machine machine = machine_new(file_with(BYTES(4, 0, 0x20, 0, 0, 0, 0x20), KIB(64), program), 0);
    assert_int_equal(run(machine, 1, 0)[0], 3 & 1);
    machine_close(&machine);
}

TEST(byte_9_chooses_pal_timing) {
    Machine machine = machine_new(file_with(BYTES(1, 1, 0, 0, 0, 1), KIB(24), PROGRAM(0xEA)), 0);
    assert_int_equal(console_options(machine.console).region, REGION_PAL);
    machine_close(&machine);
}

TEST(the_nametable_bits_wire_ciram_a10) {
    static const struct {
        uint8_t flags, seen[4];
    } CASES[] = {{0, {2, 2, 4, 4}}, {1, {3, 4, 3, 4}}, {8, {1, 2, 3, 4}}, {0x48, {1, 2, 3, 4}}};
    Span program =
        PROGRAM(POKE(0xA000, 1), PPU_POKE(0x2000, 1), PPU_POKE(0x2400, 2), PPU_POKE(0x2800, 3), PPU_POKE(0x2C00, 4),
                PPU_COPY(0x2000, 0), PPU_COPY(0x2400, 1), PPU_COPY(0x2800, 2), PPU_COPY(0x2C00, 3));
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        Machine machine = machine_new(file_with(BYTES(2, 1, CASES[i].flags), KIB(40), program), 0);
        assert_memory_equal(run(machine, 1, 0), CASES[i].seen, 4);
        machine_close(&machine);
    }
}

TEST(a_dirty_header_plays_as_the_clean_one) {
    Span program = PROGRAM(LATCH(2), COPY(0x8000, 0));
    const uint8_t *dirty = BYTES(4, 0, 0x21, 'D', 'i', 's', 'k', 'D', 'u', 'd', 'e', '!');
    Machine a = machine_new(file_with(dirty, KIB(64), program), 0);
    Machine b = machine_new(file_with(BYTES(4, 0, 0x21), KIB(64), program), 0);
    assert_int_equal(run(a, 3, 0)[0], 2);
    assert_memory_equal(console_ram(a.console), run(b, 3, 0), RAM_SIZE);
    assert_int_equal(console_status(a.console).cycle, console_status(b.console).cycle);
    machine_close(&a);
    machine_close(&b);
}

TEST(eight_kib_of_prg_shows_four_times) {
    Span program = PROGRAM(COPY(0x9E42, 0), COPY(0xBE42, 1), COPY(0xDE42, 2), COPY(0xFE42, 3));
    Machine machine = machine_new(file_with(BYTES(0x34, 1, 0, 0x08, 0, 0x0F), KIB(16), program), 0);
    assert_memory_equal(run(machine, 1, 0), "\x42\x42\x42\x42", 4);
    machine_close(&machine);
}

TEST(tiny_or_absent_chr_ram_still_runs) {
    Span program = PROGRAM(PPU_POKE(0x1FFF, 0x77), PPU_COPY(0x1FFF, 0), POKE(0x2001, 0x1E), POKE(0x2000, 0x98));
    for (uint8_t shift = 0; shift < 7; shift++) {
        Machine machine = machine_new(file_with(BYTES(1, 0, 0, 0x08, 0, 0, 0, shift), KIB(16), program), 0);
        const uint8_t *ram = run(machine, 4, 0);
        assert_int_equal(ram[NMI_COUNT], 3);
        if (shift) assert_int_equal(ram[0], 0x77);
        machine_close(&machine);
    }
}

/* The wiki's rule: while the size is no power of two, double up the smallest chip at the end. */
static unsigned doubled_up(unsigned count, uint8_t banks[64]) {
    for (unsigned i = 0; i < count; i++) banks[i] = i;
    for (unsigned chip; (chip = count & -count) != count; count += chip)
        memcpy(banks + count, banks + count - chip, chip);
    return count;
}

TEST(chr_that_is_no_power_of_two_doubles_up_its_smallest_chip) {
    static const uint8_t PAGES[] = {12, 13, 14, 15, 23, 26};
    for (size_t i = 0; i < COUNT_OF(PAGES); i++) {
        uint8_t banks[64];
        unsigned count = doubled_up(PAGES[i], banks);
        /* An MMC3's first CHR register, for each page in turn. */
        Bytes program = {0};
        for (uint8_t page = 0; page < 32; page++) {
            Span step = PROGRAM(POKE(0x8000, 0), POKE(0x8001, page * 8), PPU_COPY(0, page));
            bytes_append(&program, step.data, step.size);
        }
        Machine machine =
            machine_new(file_with(BYTES(2, PAGES[i], 0x40), KIB(32 + 8 * PAGES[i]), bytes_span(&program)), 0);
        const uint8_t *ram = run(machine, 1, 0);
        for (unsigned page = 0; page < 32; page++) assert_int_equal(ram[page], banks[page % count]);
        machine_close(&machine);
        bytes_free(&program);
    }
}

TEST(prg_that_is_no_power_of_two_does_too_and_keeps_its_last_bank) {
    Span program = PROGRAM(LATCH(3), COPY(0x8000, 0), LATCH(5), COPY(0x8000, 1), LATCH(6), COPY(0x8000, 2), LATCH(7),
                           COPY(0x8000, 3), COPY(0xC000, 4));
    Machine machine = machine_new(file_with(BYTES(6, 0, 0x20), KIB(96), program), 0);
    assert_memory_equal(run(machine, 1, 0), "\3\5\4\5\5", 5);
    machine_close(&machine);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_trainer_is_at_7000_before_the_first_instruction_and_after_a_power_cycle),
        cmocka_unit_test(only_battery_backed_ram_outlasts_a_power_cycle),
        cmocka_unit_test(byte_10_leaves_open_bus_where_it_takes_the_ram_away),
        cmocka_unit_test(byte_10_gives_a_board_bus_conflicts),
        cmocka_unit_test(byte_9_chooses_pal_timing),
        cmocka_unit_test(the_nametable_bits_wire_ciram_a10),
        cmocka_unit_test(a_dirty_header_plays_as_the_clean_one),
        cmocka_unit_test(eight_kib_of_prg_shows_four_times),
        cmocka_unit_test(tiny_or_absent_chr_ram_still_runs),
        cmocka_unit_test(chr_that_is_no_power_of_two_doubles_up_its_smallest_chip),
        cmocka_unit_test(prg_that_is_no_power_of_two_does_too_and_keeps_its_last_bank),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
