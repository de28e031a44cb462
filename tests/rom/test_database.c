#include <nettle/sha1.h>

#include "core/formats/rom/archive.h"
#include "core/formats/rom/database.h"
#include "core/formats/rom/write.h"
#include "tests/rom/images.h"

/* A database of one game, whose dump is the 40 KiB that make_file gives. */
static RomDatabase *database_of(const char *elements) {
    Bytes file = make_file(BYTES(2, 1), KIB(40)), xml = {0};
    struct sha1_ctx context;
    uint8_t digest[20];
    char hex[41];
    sha1_init(&context);
    sha1_update(&context, KIB(40), file.data + 16);
    sha1_digest(&context, sizeof digest, digest);
    hex_encode(hex, digest, sizeof digest);
    bytes_printf(&xml,
                 "\xEF\xBB\xBF<nes20db>\r\n<game><!-- Homebrew\\Demos\\Tom &amp; 芝.nes -->\r\n<prgrom size='32768'/>"
                 "<chrrom size='8192'/><rom sha1='%s'/>%s</game></nes20db>",
                 hex, elements);
    Error error;
    RomDatabase *database = rom_database_new(bytes_span(&xml), &error);
    if (!database) fail_msg("%s", error.detail);
    bytes_free(&file);
    bytes_free(&xml);
    return database;
}

TEST(a_dump_is_found_whatever_its_header_and_trailer) {
    RomDatabase *database = database_of("");
    static const struct {
        uint8_t header[12];
        size_t over;
    } CASES[] = {{{2, 1}, 0}, {{2, 1, 0x41, 'D', 'i', 's', 'k'}, 128}, {{2, 1}, 8192}, {{1, 3}, 0}, {{2, 0}, 127}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        Bytes file = make_file(CASES[i].header, KIB(40) + CASES[i].over);
        Rom rom = parsed(&file);
        const RomDatabaseEntry *entry = rom_database_find(database, &rom);
        assert_non_null(entry);
        assert_string_equal(entry->name, "Tom & 芝");
        assert_string_equal(entry->category, "Homebrew\\Demos");
        file.data[100] ^= 1;
        assert_null(rom_database_find(database, &rom));
        bytes_free(&file);
    }
    rom_database_free(database);
}

TEST(a_wrong_mapper_mirroring_or_battery_is_disputed_and_corrected) {
    RomDatabase *database = database_of("<pcb mapper='3' mirroring='V' battery='1'/><prgnvram size='8192'/>");
    const RomDatabaseEntry *entry = rom_database_entry(database, 0);
    Bytes file = make_file(BYTES(2, 1), KIB(40)), out = {0};
    Bytes expected = make_file(BYTES(2, 1, 0x33, 0x08, 0, 0, 0x70), KIB(40));
    Rom rom = parsed(&file);
    assert_int_equal(rom_database_disputes(entry, &rom.header),
                     ROM_BIT(ROM_MAPPER) | ROM_BIT(ROM_MIRRORING) | ROM_BIT(ROM_BATTERY));
    assert_true(rom_database_correct(entry, rom_data(&rom), &out, NULL));
    assert_same_bytes(out, expected);
    rom = parsed(&out);
    assert_int_equal(rom_database_disputes(entry, &rom.header), 0);
    bytes_free(&file);
    bytes_free(&out);
    bytes_free(&expected);
    rom_database_free(database);
}

TEST(what_does_no_harm_is_not_disputed) {
    RomDatabase *database = database_of("<pcb mapper='1' mirroring='H'/><console region='2'/><expansion type='1'/>");
    RomHeader header = header_of(BYTES(2, 1, 0x11));
    assert_int_equal(rom_database_disputes(rom_database_entry(database, 0), &header), 0);
    rom_database_free(database);
}

TEST(a_database_saved_in_the_windows_code_page_keeps_its_names) {
    static const char XML[] =
        "<?xml version='1.0' encoding='windows-1252'?><game><!-- Zo\xEB\x92s \x9F --><prgrom size='1'/>"
        "<rom sha1='0000000000000000000000000000000000000000'/></game>";
    RomDatabase *database = rom_database_new((Span){(const uint8_t *)XML, sizeof XML - 1}, NULL);
    assert_non_null(database);
    assert_string_equal(rom_database_entry(database, 0)->name, "Zoë’s Ÿ");
    rom_database_free(database);
}

TEST(a_bad_database_is_refused_with_its_line) {
    static const char *const CASES[][2] = {
        {"", "Line 1"},
        {"<nes20db>\n<game>", "Line 2"},
        {"<html></html>", "no <game>"},
        {"<a>\n\n<game><pcb mapper='4096'/></game></a>", "Line 3"},
        {"<game><prgrom size='16k'/></game>", "<prgrom>"},
        {"<game><prgrom size='16384'/><rom sha1='00'/></game>", "sha1"},
        {"<game><pcb mirroring='X'/></game>", "mirroring"},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        Error error;
        assert_null(rom_database_new((Span){(const uint8_t *)CASES[i][0], strlen(CASES[i][0])}, &error));
        assert_contains(error.detail, CASES[i][1]);
    }
}

TEST(a_header_built_from_each_real_entry_parses_back_to_it) {
    need_corpus("NESd");
    Bytes gzip = read_file("%s/NESd/packages/nesd/assets/nes20db.xml.gz", corpus_root()), file = {0};
    Unpacked xml;
    assert_true(archive_unpack(bytes_span(&gzip), WANT_XML, NULL, SIZE_MAX, &xml, NULL));
    RomDatabase *database = rom_database_new(bytes_span(&xml.data), NULL);
    assert_non_null(database);
    assert_int_equal(rom_database_count(database), 10399);

    /* These counts are the XML's own, so they hold the reader to account as well as the writer. */
    size_t vertical = 0, trainers = 0, vs = 0, extended = 0, dendy = 0, nvram = 0;
    assert_non_null(bytes_extend(&file, KIB(129 * 1024))); /* room for the largest; only the header is touched */
    for (size_t i = 0; i < rom_database_count(database); i++) {
        const RomDatabaseEntry *entry = rom_database_entry(database, i);
        Rom rom;
        Error error;
        if (!header_write(&entry->header, STYLE_NES2, file.data, &error)) fail_msg("%s: %s", entry->name, error.detail);
        assert_true(rom_parse(&rom, (Span){file.data, header_file_size(&entry->header)}, NULL));
        assert_int_equal(rom.header.format, FORMAT_NES2);
        assert_int_equal(rom_fields_differing(&rom.header, &entry->header), 0);
        assert_int_equal(rom.header.vertical, entry->header.vertical);
        assert_true(entry->name[0] && entry->category[0]);
        vertical += rom.header.vertical && !rom.header.alternative_nametables;
        trainers += rom.header.trainer;
        vs += rom.header.system == SYSTEM_VS;
        extended += rom.header.system == SYSTEM_EXTENDED;
        dendy += rom.header.region == REGION_DENDY;
        nvram += rom.header.prg_nvram == 8192;
    }
    assert_int_equal(vertical, 3315);
    assert_int_equal(trainers, 618);
    assert_int_equal(vs, 67);
    assert_int_equal(extended, 303);
    assert_int_equal(dendy, 828);
    assert_int_equal(nvram, 1207);
    rom_database_free(database);
    unpacked_free(&xml);
    bytes_free(&gzip);
    bytes_free(&file);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_dump_is_found_whatever_its_header_and_trailer),
        cmocka_unit_test(a_wrong_mapper_mirroring_or_battery_is_disputed_and_corrected),
        cmocka_unit_test(what_does_no_harm_is_not_disputed),
        cmocka_unit_test(a_database_saved_in_the_windows_code_page_keeps_its_names),
        cmocka_unit_test(a_bad_database_is_refused_with_its_line),
        cmocka_unit_test(a_header_built_from_each_real_entry_parses_back_to_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
