/* The header, as the NESdev wiki's iNES and NES 2.0 pages, rvu's table and the 1998 guide give it. */
#include "core/formats/rom/explain.h"
#include "core/machine/boards/catalogue.h"
#include "tests/rom/images.h"

TEST(detection_follows_the_four_steps) {
    assert_int_equal(header_of(BYTES(1, 1, 0, 0x08)).format, FORMAT_NES2);
    assert_int_equal(header_of(BYTES(1, 1, 0, 0x08, 0, 0, 0, 0, 1, 0, 0, 1)).format, FORMAT_NES2);
    assert_int_equal(header_of(BYTES(1, 1, 0, 0x08, 0, 0x01)).format, FORMAT_ARCHAIC_INES);
    assert_int_equal(header_of(BYTES(1, 1, 0, 0x04)).format, FORMAT_ARCHAIC_INES);
    assert_int_equal(header_of(BYTES(1, 1, 0, 0x0C)).format, FORMAT_ARCHAIC_INES);
    assert_int_equal(header_of(BYTES(1, 1, 0, 0x40, 1, 1, 2)).format, FORMAT_INES);
    for (unsigned offset = 12; offset < 16; offset++) {
        uint8_t bytes[12] = {1, 1};
        bytes[offset - 4] = 1;
        assert_int_equal(header_of(bytes).format, FORMAT_INES_07);
        bytes[3] = 0x40;
        assert_int_equal(header_of(bytes).format, FORMAT_ARCHAIC_INES);
    }
}

TEST(each_byte_of_the_signature_is_needed) {
    for (unsigned i = 0; i < 4; i++) {
        Bytes file = make_file(BYTES(1, 1), KIB(24));
        file.data[i] ^= 0x20;
        Rom rom;
        Error error;
        assert_false(rom_parse(&rom, bytes_span(&file), &error));
        assert_contains(error.detail, "4E 45 53 1A");
        bytes_free(&file);
    }
}

TEST(archaic_has_16_mappers_ines_256_and_nes2_4096) {
    assert_int_equal(header_of(BYTES(1, 0, 0xF0, 0xF4, 0x0F)).mapper, 15);
    assert_int_equal(header_of(BYTES(1, 0, 0xF0, 0xF0, 0x0F)).mapper, 255);
    assert_int_equal(header_of(BYTES(1, 0, 0xF0, 0xF8, 0x0F)).mapper, 4095);
    RomHeader header = header_of(BYTES(1, 0, 0x30, 0x28, 0x51));
    assert_int_equal(header.mapper, 0x123);
    assert_int_equal(header.submapper, 5);
}

TEST(the_guides_examples_read_as_their_bytes_say) {
    RomHeader header = header_of(BYTES(0x10, 0x20, 0xE1, 0x40));
    assert_int_equal(header.mapper, 78); /* the guide calls $4E 69 */
    assert_int_equal(header.prg_rom, 262144);
    assert_int_equal(header.chr_rom, 262144);
    assert_true(header.vertical);
    header = header_of(BYTES(16, 32, 0x59));
    assert_int_equal(header.mapper, 5);
    assert_true(header.vertical && header.alternative_nametables);
}

TEST(the_low_nibble_of_byte_6_is_the_guides_table) {
    static const char *const TABLE[] = {"H",  "V",  "HB",  "VB",  "HT",  "VT",  "HBT",  "VBT",
                                        "H4", "V4", "HB4", "VB4", "H4T", "V4T", "HB4T", "VB4T"};
    for (uint8_t nibble = 0; nibble < 16; nibble++) {
        RomHeader header = header_of(BYTES(1, 1, nibble));
        assert_int_equal(header.vertical, strchr(TABLE[nibble], 'V') != NULL);
        assert_int_equal(header.battery, strchr(TABLE[nibble], 'B') != NULL);
        assert_int_equal(header.trainer, strchr(TABLE[nibble], 'T') != NULL);
        assert_int_equal(header.alternative_nametables, strchr(TABLE[nibble], '4') != NULL);
    }
}

TEST(bytes_4_and_5_count_pages_of_16_and_8_kib) {
    for (uint8_t pages = 1; pages <= 64; pages++) {
        RomHeader header = header_of(BYTES(pages, 64 - pages));
        assert_int_equal(header.prg_rom, pages * 16384);
        assert_int_equal(header.chr_rom, (64 - pages) * 8192);
        assert_int_equal(header.chr_ram, pages == 64 ? 8192 : 0);
    }
}

TEST(the_nametable_bits_mean_what_each_board_makes_of_them) {
    static const struct {
        uint8_t mapper, bits;
        const char *layout;
    } CASES[] = {
        {0, 0, "horizontal"},    {0, 1, "vertical"},      {0, 8, "four_screen"},   {1, 0, "mapper"},
        {1, 1, "mapper"},        {4, 1, "mapper"},        {4, 8, "four_screen"},   {206, 1, "vertical"},
        {206, 8, "four_screen"}, {30, 0, "horizontal"},   {30, 1, "vertical"},     {30, 8, "single"},
        {30, 9, "four_screen"},  {218, 0, "horizontal"},  {218, 1, "vertical"},    {218, 8, "single"},
        {218, 9, "single"},      {77, 0, "four_screen"},  {77, 8, "four_screen"},  {99, 0, "four_screen"},
        {99, 8, "four_screen"},  {111, 0, "four_screen"}, {111, 8, "four_screen"}, {78, 0, "single"},
        {78, 8, "mapper"},       {70, 1, "vertical"},     {70, 8, "single"},       {152, 0, "single"},
        {1, 8, "mapper"},        {5, 9, "mapper"},        {7, 1, "single"},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        uint8_t mapper = CASES[i].mapper;
        RomHeader header =
            header_of(BYTES(2, mapper == 111 ? 0 : 1, (mapper << 4 & 0xF0) | CASES[i].bits, mapper & 0xF0));
        const char *layout = catalogue_mirroring(&header);
        if (strcmp(layout, CASES[i].layout) != 0) fail_msg("mapper %u with %u: %s", mapper, CASES[i].bits, layout);
    }
    RomHeader vs = header_of(BYTES(2, 1, 0x10, 0x01));
    assert_string_equal(catalogue_mirroring(&vs), "four_screen");
}

TEST(byte_7_names_the_console) {
    assert_int_equal(header_of(BYTES(1, 1, 0, 0)).system, SYSTEM_NES);
    assert_int_equal(header_of(BYTES(1, 1, 0, 1)).system, SYSTEM_VS);
    assert_int_equal(header_of(BYTES(1, 1, 0, 2)).system, SYSTEM_PLAYCHOICE_10);
    assert_int_equal(header_of(BYTES(1, 1, 0, 0x0B)).system, SYSTEM_EXTENDED);
    assert_int_equal(header_of(BYTES(1, 1, 0, 0x05)).system, SYSTEM_NES);
}

TEST(byte_8_counts_prg_ram_and_zero_infers_8_kib) {
    RomHeader header = header_of(BYTES(2, 1, 0x10));
    assert_int_equal(header.prg_ram, 8192);
    assert_false(header.stated & ROM_BIT(ROM_PRG_RAM));
    header = header_of(BYTES(2, 1, 0x10, 0, 4));
    assert_int_equal(header.prg_ram, 32768);
    assert_true(header.stated & ROM_BIT(ROM_PRG_RAM));
}

TEST(the_battery_bit_makes_prg_ram_last) {
    RomHeader header = header_of(BYTES(2, 1, 0x12, 0, 2));
    assert_int_equal(header.prg_ram, 0);
    assert_int_equal(header.prg_nvram, 16384);
    assert_int_equal(header_of(BYTES(2, 1, 0x12)).prg_nvram, 8192);
}

TEST(bytes_9_and_10_give_the_tv_system) {
    assert_int_equal(header_of(BYTES(1, 1)).region, REGION_NTSC);
    assert_int_equal(header_of(BYTES(1, 1, 0, 0, 0, 1)).region, REGION_PAL);
    static const Region BYTE_10[] = {REGION_NTSC, REGION_MULTI, REGION_PAL, REGION_MULTI};
    for (uint8_t tv = 0; tv < 4; tv++) assert_int_equal(header_of(BYTES(1, 1, 0, 0, 0, 0, tv)).region, BYTE_10[tv]);
}

TEST(byte_10_takes_away_prg_ram_and_declares_bus_conflicts) {
    RomHeader header = header_of(BYTES(2, 0, 0x20, 0, 0, 0, 0x10));
    assert_int_equal(header.prg_ram + header.prg_nvram, 0);
    assert_false(header.bus_conflicts);
    assert_true(header_of(BYTES(2, 0, 0x20, 0, 0, 0, 0x20)).bus_conflicts);
}

TEST(reserved_bits_are_ignored_with_a_warning) {
    Bytes file = make_file(BYTES(1, 1, 0, 0, 0, 0x81, 0xCC, 0x01), KIB(24));
    assert_int_equal(parsed(&file).header.format, FORMAT_INES);
    assert_int_equal(parsed(&file).header.region, REGION_PAL);
    assert_warning(&file, "dirty_header", "Bytes 9-11 hold 81 CC 01");
    bytes_free(&file);
}

TEST(nes2_ram_is_64_shifted_and_never_inferred) {
    RomHeader header = header_of(BYTES(1, 0, 0x02, 0x08, 0, 0, 0x71, 0xF9));
    assert_int_equal(header.prg_ram, 128);
    assert_int_equal(header.prg_nvram, 8192);
    assert_int_equal(header.chr_ram, 32768);
    assert_int_equal(header.chr_nvram, 2097152);
    header = header_of(BYTES(1, 0, 0, 0x08));
    assert_int_equal(header.prg_ram + header.chr_ram, 0);
}

TEST(nes2_byte_9_holds_the_high_bits_of_the_sizes_or_marks_an_exponent) {
    uint8_t bytes[16] = {[4] = 0xFF, [5] = 0xFF, [7] = 0x08, [9] = 0xEE};
    assert_int_equal(header_read(bytes, FORMAT_NES2).prg_rom, 62898176);
    assert_int_equal(header_read(bytes, FORMAT_NES2).chr_rom, 31449088);
    bytes[4] = 13 << 2 | 1;
    bytes[5] = 4 << 2 | 3;
    bytes[9] = 0xFF;
    assert_int_equal(header_read(bytes, FORMAT_NES2).prg_rom, 24576);
    assert_int_equal(header_read(bytes, FORMAT_NES2).chr_rom, 112);
}

TEST(nes2_bytes_12_to_15_give_timing_hardware_roms_and_device) {
    RomHeader header = header_of(BYTES(1, 1, 0, 0x09, 0, 0, 0, 0, 3, 0x5A, 2, 0x40));
    assert_int_equal(header.region, REGION_DENDY);
    assert_int_equal(header.vs_hardware, 5);
    assert_int_equal(header.vs_ppu, 10);
    assert_int_equal(header.misc_roms, 2);
    assert_int_equal(header.expansion_device, 0x40);
    header = header_of(BYTES(1, 1, 0, 0x0B, 0, 0, 0, 0, 2, 0x07));
    assert_int_equal(header.region, REGION_MULTI);
    assert_int_equal(header.extended_console, 7);
    assert_int_equal(header.vs_ppu, 0);
}

TEST(contradictions_are_pointed_out) {
    Bytes file = make_file(BYTES(1, 1, 0, 0x08, 0, 0, 0x70), KIB(24));
    assert_warning(&file, "contradictory_header", "battery bit");
    memcpy(file.data + 4, BYTES(1, 1, 0, 0, 1, 0, 0x10), 12);
    assert_warning(&file, "contradictory_header", "byte 10");
    memcpy(file.data + 4, BYTES(1, 1, 0, 1), 12);
    assert_warning(&file, "unknown_vs_ppu", "2C03");
    bytes_free(&file);
}

TEST(the_explanation_accounts_for_every_bit_of_any_header) {
    Bytes file = make_file(BYTES(0), KIB(64));
    uint64_t seed = 6;
    for (unsigned round = 0; round < 2000; round++) {
        for (unsigned i = 6; i < 16; i++) file.data[i] = next_random(&seed) % 2 ? 0 : next_random(&seed);
        file.data[4] = 1 + round % 2;
        file.data[5] = round % 3;
        Rom rom = parsed(&file);
        for (unsigned offset = 0; offset < 16; offset++) {
            HeaderBits bits[8];
            unsigned count = header_explain(&rom, offset, bits), next = 8, byte = 0, used = 0;
            for (unsigned i = 0; i < count; next = bits[i++].low) {
                assert_int_equal(bits[i].high + 1, next);
                assert_true(bits[i].meaning[0]);
                byte |= bits[i].value << bits[i].low;
                if (!bits[i].ignored) used |= (2U << bits[i].high) - (1U << bits[i].low);
            }
            assert_int_equal(next, 0);
            assert_int_equal(byte, file.data[offset]);
            assert_int_equal(used, header_used_bits(file.data, rom.header.format, offset));
            assert_non_null(header_byte_name(&rom, offset));
        }
    }
    bytes_free(&file);
}

TEST(the_explanation_speaks_of_this_file) {
    Bytes file = make_file(BYTES(2, 1, 0x43), KIB(40));
    Rom rom = parsed(&file);
    HeaderBits bits[8];
    header_explain(&rom, 4, bits);
    assert_string_equal(bits[0].meaning, "2 x 16 KiB is 32 KiB of PRG ROM");
    assert_int_equal(header_explain(&rom, 6, bits), 5);
    assert_contains(bits[0].meaning, "MMC3");
    assert_contains(bits[3].meaning, "battery");
    assert_contains(bits[4].meaning, "Ignored");
    bytes_free(&file);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(detection_follows_the_four_steps),
        cmocka_unit_test(each_byte_of_the_signature_is_needed),
        cmocka_unit_test(archaic_has_16_mappers_ines_256_and_nes2_4096),
        cmocka_unit_test(the_guides_examples_read_as_their_bytes_say),
        cmocka_unit_test(the_low_nibble_of_byte_6_is_the_guides_table),
        cmocka_unit_test(bytes_4_and_5_count_pages_of_16_and_8_kib),
        cmocka_unit_test(the_nametable_bits_mean_what_each_board_makes_of_them),
        cmocka_unit_test(byte_7_names_the_console),
        cmocka_unit_test(byte_8_counts_prg_ram_and_zero_infers_8_kib),
        cmocka_unit_test(the_battery_bit_makes_prg_ram_last),
        cmocka_unit_test(bytes_9_and_10_give_the_tv_system),
        cmocka_unit_test(byte_10_takes_away_prg_ram_and_declares_bus_conflicts),
        cmocka_unit_test(reserved_bits_are_ignored_with_a_warning),
        cmocka_unit_test(nes2_ram_is_64_shifted_and_never_inferred),
        cmocka_unit_test(nes2_byte_9_holds_the_high_bits_of_the_sizes_or_marks_an_exponent),
        cmocka_unit_test(nes2_bytes_12_to_15_give_timing_hardware_roms_and_device),
        cmocka_unit_test(contradictions_are_pointed_out),
        cmocka_unit_test(the_explanation_accounts_for_every_bit_of_any_header),
        cmocka_unit_test(the_explanation_speaks_of_this_file),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
