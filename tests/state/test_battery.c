/* Saves as .sav files. */
#include "core/formats/battery/battery.h"
#include "tests/disk/disks.h"
#include "tests/support/board_rig.h"

static Error error;
static RomWarnings warnings;

static bool load(Span file) {
    warnings.count = 0;
    return battery_load(rig, file, &warnings, &error);
}

static void assert_saves(const uint8_t *data, size_t size) {
    Bytes file = {0};
    assert_true(battery_save(rig, &file, &error));
    assert_same_bytes(file, ((Span){data, size}));
    bytes_free(&file);
}

static Bytes noise(size_t size) {
    Bytes bytes = {0};
    append_noise(&bytes, size, size);
    return bytes;
}

TEST(only_the_ram_with_a_battery_is_in_the_file) {
    insert(.mapper = 1, .prg = 128, .ram = 8, .battery = true);
    Bytes file = noise(KIB(8));
    assert_true(load(bytes_span(&file)));
    cycle_power();
    assert_int_equal(peek(0x7FFF), file.data[0x1FFF]);
    poke(0x6001, ++file.data[1]);
    assert_saves(file.data, file.size);

    insert(.mapper = 1, .prg = 128, .ram = 8);
    assert_false(load(bytes_span(&file)));
    assert_string_equal(error.code, "no_battery");
    assert_false(battery_save(rig, &file, &error));
    bytes_free(&file);
}

TEST(a_padded_or_mirrored_file_loads_and_other_data_gets_a_warning) {
    Bytes file = noise(KIB(32));
    for (unsigned form = 0; form < 4; form++) {
        insert(.mapper = 4, .prg = 128, .ram = 8, .battery = true);
        for (size_t i = KIB(8); form && i < file.size; i++)
            file.data[i] = form == 1 ? 0 : form == 2 ? 0xFF : file.data[i % KIB(8)];
        assert_true(load(bytes_span(&file)));
        assert_int_equal(warnings.count, form == 0);
        assert_saves(file.data, KIB(8));
    }
    bytes_free(&file);
}

TEST(a_file_of_the_wrong_size_is_refused_and_changes_nothing) {
    insert(.mapper = 4, .prg = 128, .ram = 8, .battery = true);
    Bytes good = noise(KIB(8)), bad = noise(KIB(16)), rom = make_file(BYTES(1), KIB(16));
    assert_true(load(bytes_span(&good)));
    static const size_t SIZES[] = {0, 100, 4096, 8191, 9000};
    for (size_t i = 0; i < COUNT_OF(SIZES); i++) {
        assert_false(load((Span){bad.data, SIZES[i]}));
        assert_contains(error.detail, "8192");
    }
    assert_false(load(bytes_span(&rom)));
    assert_contains(error.detail, "a ROM");
    assert_saves(good.data, good.size);
    bytes_free(&good);
    bytes_free(&bad);
    bytes_free(&rom);
}

TEST(an_eeprom_and_the_namco_163s_own_ram_are_saved) {
    Bytes file = noise(KIB(8) + 128);
    insert(.mapper = 16, .submapper = 5, .prg = 128, .chr = 128, .ram_bytes = 256, .battery = true);
    assert_true(load((Span){file.data, 256}));
    assert_saves(file.data, 256);

    insert(.mapper = 157, .prg = 256);
    assert_true(load((Span){file.data, 256}));
    cycle_power();
    assert_saves(file.data, 256);

    insert(.mapper = 19, .prg = 128, .chr = 128, .ram = 8, .battery = true);
    assert_true(load(bytes_span(&file)));
    poke(0xF800, 5);
    assert_int_equal(peek(0x4800), file.data[KIB(8) + 5]);
    assert_saves(file.data, file.size);
    assert_true(load((Span){file.data, KIB(8)}));
    assert_string_equal(warnings.items[0].code, "missing_data");
    bytes_free(&file);
}

TEST(a_small_ram_is_found_in_a_dump_of_the_whole_window) {
    Bytes file = noise(KIB(8) + 128);
    memset(file.data, 0, 0x1000);
    insert(.mapper = 4, .submapper = 1, .prg = 128, .chr = 128, .ram = 1, .battery = true);
    assert_true(load((Span){file.data, KIB(8)}));
    assert_saves(file.data + 0x1000, KIB(1));
    memset(file.data, 0, KIB(8));
    insert(.mapper = 19, .prg = 128, .chr = 128, .battery = true);
    assert_true(load(bytes_span(&file)));
    assert_saves(file.data + KIB(8), 128);
    bytes_free(&file);
}

TEST(flash_is_saved_as_the_whole_prg_rom_and_loads_with_a_header_too) {
    const Spec spec = {.mapper = 30, .prg = 128, .chr_ram = 32, .battery = true};
    rig_insert(&spec);
    Bytes rom = labelled_rom(&spec);
    uint8_t *prg = rom.data + ROM_HEADER_SIZE;
    prg[KIB(128) - 0x100] = 0x42;
    assert_true(load(bytes_span(&rom)));
    cycle_power();
    assert_int_equal(peek(0xFF00), 0x42);
    assert_saves(prg, KIB(128));
    prg[KIB(128) - 0x100] = 0xFF;
    assert_true(load((Span){prg, KIB(128)}));
    assert_int_equal(peek(0xFF00), 0xFF);
    assert_false(load((Span){prg, KIB(64)}));
    bytes_free(&rom);
}

TEST(a_disks_save_must_be_a_disk_of_the_same_game) {
    Bytes file = game_file();
    Machine machine = machine_open(bytes_span(&file), (ConsoleOptions){0});
    assert_true(battery_load(machine.console, bytes_span(&file), &warnings, &error));
    assert_false(battery_load(machine.console, (Span){file.data + FDS_HEADER, FDS_SIDE_SIZE}, &warnings, &error));
    assert_contains(error.detail, "this game has 2");
    assert_false(battery_load(machine.console, (Span){file.data, 70000}, &warnings, &error));
    assert_string_equal(error.code, "bad_save");
    file.data[offset_of(&file, "TST")] = 'X';
    assert_false(battery_load(machine.console, bytes_span(&file), &warnings, &error));
    assert_string_equal(error.code, "wrong_rom");
    machine_close(&machine);
    bytes_free(&file);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_the_ram_with_a_battery_is_in_the_file),
        cmocka_unit_test(a_padded_or_mirrored_file_loads_and_other_data_gets_a_warning),
        cmocka_unit_test(a_file_of_the_wrong_size_is_refused_and_changes_nothing),
        cmocka_unit_test(an_eeprom_and_the_namco_163s_own_ram_are_saved),
        cmocka_unit_test(a_small_ram_is_found_in_a_dump_of_the_whole_window),
        cmocka_unit_test(flash_is_saved_as_the_whole_prg_rom_and_loads_with_a_header_too),
        cmocka_unit_test(a_disks_save_must_be_a_disk_of_the_same_game),
    };
    return cmocka_run_group_tests(tests, NULL, rig_remove);
}
