/* Files as people have them. */
#include "api/text/charset.h"
#include "core/formats/rom/explain.h"
#include "core/formats/rom/text.h"
#include "tests/rom/images.h"

static Error refusal(Span file) {
    Rom rom;
    Error error = {0};
    assert_false(rom_parse(&rom, file, &error));
    assert_int_equal(error.kind, ERROR_REFUSED);
    return error;
}

TEST(a_rippers_mark_adds_nothing_to_the_mapper) {
    static const char *const MARKS[] = {"DiskDude!", "demiforce", "aster 1.0", "HELLO ALL", "iNES tool"};
    RomHeader clean = header_of(BYTES(2, 1, 0x41));
    for (size_t i = 0; i < COUNT_OF(MARKS); i++) {
        Bytes file = make_file(BYTES(2, 1, 0x41), KIB(40));
        assert_warning(&file, NULL, NULL);
        memcpy(file.data + 7, MARKS[i], 9);
        RomHeader header = parsed(&file).header;
        assert_int_equal(header.format, FORMAT_ARCHAIC_INES);
        assert_int_equal(rom_fields_differing(&header, &clean), 0);
        assert_warning(&file, "dirty_header", MARKS[i]);
        bytes_free(&file);
    }
}

TEST(escape_in_place_of_ctrl_z_is_forgiven_with_a_warning) {
    Bytes file = make_file(BYTES(2, 1), KIB(40));
    file.data[3] = 0x1B;
    assert_warning(&file, "bad_signature", "$1A");
    bytes_free(&file);
}

TEST(a_short_mark_is_not_taken_for_ram_and_region) {
    RomHeader clean = header_of(BYTES(2, 1)), marked = header_of(BYTES(2, 1, 0, 0, 'M', 'I', 'R'));
    assert_int_equal(rom_fields_differing(&marked, &clean), 0);
}

TEST(rubbish_at_the_end_of_the_header_voids_bytes_8_to_15) {
    Bytes file = make_file(BYTES(2, 1, 0x10, 0, 4, 1, 0x10, 0, 'N', 'i', '0', '3'), KIB(40));
    RomHeader header = parsed(&file).header;
    assert_int_equal(header.format, FORMAT_INES_07);
    assert_int_equal(header.prg_ram, 8192);
    assert_int_equal(header.region, REGION_NTSC);
    assert_warning(&file, "dirty_header", "Bytes 8-15 are ignored");
    file.data[7] = 0x40;
    assert_int_equal(parsed(&file).header.mapper, 1);
    assert_warning(&file, "dirty_header", "it is mapper 65");
    bytes_free(&file);
}

TEST(a_nes2_mark_with_sizes_beyond_the_file_is_dirt) {
    Bytes file = make_file(BYTES(2, 1, 0x20, 0x18, 0, 0x11), KIB(40));
    assert_int_equal(parsed(&file).header.mapper, 2);
    assert_int_equal(parsed(&file).prg.size, 32768);
    assert_warning(&file, "dirty_header", "mark of NES 2.0");
    bytes_free(&file);
}

TEST(an_exponent_size_is_read_and_one_that_overflows_is_refused) {
    Bytes file = make_file(BYTES(0x34, 1, 0, 0x08, 0, 0x0F), KIB(16));
    assert_int_equal(parsed(&file).prg.size, 8192);
    file.data[4] = 0xFF;
    assert_string_equal(refusal(bytes_span(&file)).code, "bad_header");
    memcpy(file.data + 4, BYTES(0xFC, 0xFC, 0, 0x08, 0, 0xFF), 12); /* 2^63 twice would wrap to nothing */
    assert_string_equal(refusal(bytes_span(&file)).code, "bad_header");
    bytes_free(&file);
}

TEST(nes2_without_any_chr_is_accepted_with_a_warning) {
    Bytes file = make_file(BYTES(1, 0, 0, 0x08), KIB(16));
    assert_warning(&file, "no_chr", "8192");
    bytes_free(&file);
}

TEST(zero_in_byte_4_is_256_banks_if_the_file_is_that_long) {
    Bytes file = make_file(BYTES(0, 0, 0x20), KIB(4096));
    assert_int_equal(parsed(&file).prg.size, KIB(4096));
    Error error = refusal((Span){file.data, 16 + KIB(32)});
    assert_contains(error.detail, "byte 4 is 0");
    file.data[7] = 0x08;
    assert_string_equal(refusal(bytes_span(&file)).code, "bad_header");
    bytes_free(&file);
}

static void assert_title(const char *stored, size_t size, uint8_t padding, const char *expected) {
    Bytes file = make_file(BYTES(1, 1), KIB(24)), title = {0};
    bytes_printf(&file, "%s", stored);
    while (file.size < 16 + KIB(24) + size) bytes_append(&file, &padding, 1);
    Rom rom = parsed(&file);
    append_guessed(&title, rom_title(&rom));
    assert_string_equal(title.size ? (char *)title.data : "", expected);
    assert_int_equal(rom_data(&rom).size, KIB(24));
    assert_warning(&file, NULL, NULL);
    bytes_free(&file);
    bytes_free(&title);
}

TEST(a_trailing_title_is_valid_utf8_without_its_padding) {
    assert_title("Lawn Mower", 128, 0, "Lawn Mower");
    assert_title("Lawn Mower", 127, ' ', "Lawn Mower");
    assert_title("Lawn Mower\r\n\x1A", 128, 0xFF, "Lawn Mower");
    assert_title("芝刈り 🎮", 128, 0, "芝刈り 🎮");
    assert_title("Pok\xE9mon", 128, 0, "Pokémon");
    assert_title("a\x1B[2Jb\xED\xA0\xA1\xC0\xAF", 128, 0, "a [2Jbí\u00A0¡À¯");
    assert_title("Bob\x92s game\x99", 128, 0, "Bob’s game™");
}

TEST(a_title_in_shift_jis_is_told_from_one_in_windows_1252) {
    assert_title("\x8E\xC5\x8A\xA0\x82\xE8 2", 128, 0, "芝刈り 2");
    assert_title("\x83\x5C\x83\x8D\t\xBF\xDB", 127, ' ', "ソロ ｿﾛ");
    assert_title("\x8F\xAB\x8A\xFB\x87\x40\x82", 128, 0, "将棋①");
    assert_title("Rock\x91n\x92roll", 128, 0, "Rock‘n’roll");
    assert_title("L\x92\xE9"
                 "cole cr\xE9\xE9"
                 "e",
                 128, 0, "L’école créée");
    assert_title("\x8Ei\x9Eka", 128, 0, "Žižka");
    assert_title("あい\xE3", 128, 0, "あいã");
}

TEST(a_title_of_nothing_but_padding_is_padding) {
    Bytes file = make_file(BYTES(1, 1), KIB(24));
    bytes_append(&file, (uint8_t[128]){0}, 128);
    assert_warning(&file, "trailing_data", "128 bytes");
    bytes_free(&file);
}

TEST(parts_come_in_the_documents_order) {
    static const RomPart EXPECTED[] = {{"header", 0, 16},    {"trainer", 16, 512},   {"prg", 528, 32768},
                                       {"chr", 33296, 8192}, {"hints", 41488, 8192}, {"prom", 49680, 32},
                                       {"title", 49712, 128}};
    Bytes file = make_file(BYTES(2, 1, 0x04, 0x02), 49840 - 16);
    Rom rom = parsed(&file);
    RomPart parts[ROM_MAX_PARTS];
    assert_int_equal(rom_parts(&rom, parts), COUNT_OF(EXPECTED));
    for (size_t i = 0; i < COUNT_OF(EXPECTED); i++) {
        assert_string_equal(parts[i].name, EXPECTED[i].name);
        assert_int_equal(parts[i].offset, EXPECTED[i].offset);
        assert_int_equal(parts[i].size, EXPECTED[i].size);
    }
    assert_ptr_equal(rom.prg.data, file.data + 528);
    assert_ptr_equal(rom.chr.data, file.data + 33296);
    bytes_free(&file);
}

TEST(playchoice_hints_may_come_without_the_prom) {
    static const size_t TRAILERS[][2] = {{0, 0}, {32, 0}, {0, 127}, {0, 128}, {32, 127}};
    for (size_t i = 0; i < COUNT_OF(TRAILERS); i++) {
        Bytes file = make_file(BYTES(1, 1, 0, 0x02), KIB(32) + TRAILERS[i][0] + TRAILERS[i][1]);
        Rom rom = parsed(&file);
        assert_int_equal(rom.hints.size, 8192);
        assert_int_equal(rom.prom.size, TRAILERS[i][0]);
        assert_int_equal(rom.title.size, TRAILERS[i][1]);
        assert_warning(&file, NULL, NULL);
        file.size = 16 + KIB(24);
        assert_warning(&file, "missing_data", "hint");
        bytes_free(&file);
    }
}

TEST(miscellaneous_roms_take_the_rest_of_a_nes2_file) {
    Bytes file = make_file(BYTES(1, 1, 0, 0x08, 0, 0, 0, 0, 0, 0, 1), KIB(24) + 128);
    assert_int_equal(parsed(&file).misc.size, 128);
    assert_warning(&file, NULL, NULL);
    bytes_free(&file);
}

TEST(padding_and_overdumps_are_accepted_with_their_size) {
    Bytes clean = make_file(BYTES(1, 1), KIB(24)), file = make_file(BYTES(1, 1), KIB(24));
    bytes_append(&file, (uint8_t[1000]){0}, 1000);
    assert_warning(&file, "trailing_data", "1000 bytes");
    file.size = clean.size;
    bytes_append(&file, parsed(&clean).chr.data, KIB(8));
    assert_warning(&file, "trailing_data", "repeats");
    Rom a = parsed(&file), b = parsed(&clean);
    assert_same_bytes(rom_data(&a), rom_data(&b));
    bytes_free(&file);
    bytes_free(&clean);
}

TEST(a_short_file_is_refused_with_both_sizes) {
    Bytes file = make_file(BYTES(2, 1), KIB(40) - 1);
    for (uint8_t nes2 = 0; nes2 <= 8; nes2 += 8) {
        file.data[7] = nes2;
        Error error = refusal(bytes_span(&file));
        assert_string_equal(error.code, "truncated_rom");
        assert_contains(error.detail, "40975");
        assert_contains(error.detail, "40976");
    }
    for (size_t size = 4; size <= 16; size++)
        assert_string_equal(refusal((Span){file.data, size}).code, "truncated_rom");
    bytes_free(&file);
}

TEST(other_kinds_of_file_are_refused_by_name) {
    static const char *const CASES[][2] = {
        {"PATCH\x01", "IPS"},
        {"\xEF\xBB\xBF\n<!DOCTYPE HTML>\n<title>404", "HTML"},
        {"Read me first\r\n", "text"},
        {"", "empty"},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        Error error = refusal((Span){(const uint8_t *)CASES[i][0], strlen(CASES[i][0])});
        assert_string_equal(error.code, "not_a_rom");
        assert_contains(error.detail, CASES[i][1]);
    }
    Bytes image = {0};
    append_noise(&image, KIB(256), 2);
    Error error = refusal(bytes_span(&image));
    assert_contains(error.detail, "headerless");
    image.data[0x7FD5] = 0x20;
    write_le(image.data + 0x7FDC, 0x1234EDCB, 4);
    error = refusal(bytes_span(&image));
    assert_contains(error.detail, "SNES");
    bytes_free(&image);
}

TEST(every_file_in_the_corpus_is_read) {
    need_corpus("nes-games");
    static const char *const ENDINGS[] = {".nes", ".NES"};
    size_t count = 0;
    for (size_t e = 0; e < COUNT_OF(ENDINGS); e++) {
        FileList list = corpus_files(".", ENDINGS[e]);
        for (size_t i = 0; i < list.count; i++, count++) {
            Bytes file = read_file("%s", list.paths[i]);
            Rom rom = parsed(&file);
            RomPart parts[ROM_MAX_PARTS];
            const RomPart *last = &parts[rom_parts(&rom, parts) - 1];
            assert_int_equal(last->offset + last->size, file.size);
            bytes_free(&file);
        }
        file_list_free(&list);
    }
    assert_true(count >= 82);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_rippers_mark_adds_nothing_to_the_mapper),
        cmocka_unit_test(escape_in_place_of_ctrl_z_is_forgiven_with_a_warning),
        cmocka_unit_test(a_short_mark_is_not_taken_for_ram_and_region),
        cmocka_unit_test(rubbish_at_the_end_of_the_header_voids_bytes_8_to_15),
        cmocka_unit_test(a_nes2_mark_with_sizes_beyond_the_file_is_dirt),
        cmocka_unit_test(an_exponent_size_is_read_and_one_that_overflows_is_refused),
        cmocka_unit_test(nes2_without_any_chr_is_accepted_with_a_warning),
        cmocka_unit_test(zero_in_byte_4_is_256_banks_if_the_file_is_that_long),
        cmocka_unit_test(a_trailing_title_is_valid_utf8_without_its_padding),
        cmocka_unit_test(a_title_in_shift_jis_is_told_from_one_in_windows_1252),
        cmocka_unit_test(a_title_of_nothing_but_padding_is_padding),
        cmocka_unit_test(parts_come_in_the_documents_order),
        cmocka_unit_test(playchoice_hints_may_come_without_the_prom),
        cmocka_unit_test(miscellaneous_roms_take_the_rest_of_a_nes2_file),
        cmocka_unit_test(padding_and_overdumps_are_accepted_with_their_size),
        cmocka_unit_test(a_short_file_is_refused_with_both_sizes),
        cmocka_unit_test(other_kinds_of_file_are_refused_by_name),
        cmocka_unit_test(every_file_in_the_corpus_is_read),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
