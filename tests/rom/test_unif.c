/* UNIF files. The expected values are from the NESdev wiki's "UNIF" and "UNIF to NES 2.0 Mapping". */
#include <zlib.h>

#include "core/formats/rom/hashes.h"
#include "core/formats/rom/text.h"
#include "core/formats/rom/unif.h"
#include "tests/rom/images.h"
#include "tests/support/lockstep.h"

static void add_chunk(Bytes *file, const char *id, const void *data, size_t size) {
    bytes_append(file, id, 4);
    bytes_append_le(file, size, 4);
    bytes_append(file, data, size);
}

static void add_chip(Bytes *file, const char *id, size_t size, uint64_t seed) {
    bytes_append(file, id, 4);
    bytes_append_le(file, size, 4);
    append_noise(file, size, seed);
}

/* With 32 KiB of PRG and no CHR. */
static Bytes unif(const char *board) {
    Bytes file = {0};
    bytes_append(&file, (const uint8_t[32]){"UNIF\7"}, 32);
    add_chunk(&file, "MAPR", board, strlen(board) + 1);
    add_chip(&file, "PRG0", KIB(32), 1);
    return file;
}

static void assert_refused(Bytes file, const char *code, const char *part) {
    Rom rom;
    Error error;
    assert_false(rom_parse(&rom, bytes_span(&file), &error));
    assert_string_equal(error.code, code);
    assert_contains(error.detail, part);
    bytes_free(&file);
}

TEST(a_board_name_gives_the_mapper_and_the_ram) {
    static const struct {
        const char *name;
        unsigned mapper, submapper, prg_ram_kib, chr_ram_kib;
    } CASES[] = {
        {"NES-NROM-128-02", 0, 0, 0, 8}, {"IREM-NROM-128", 0, 0, 0, 8},      {" nes-snrom ", 1, 0, 8, 8},
        {"HVC-SXROM", 1, 0, 32, 8},      {"NES-SEROM", 1, 5, 0, 8},          {"UNROM", 2, 2, 0, 8},
        {"UNROM-512-32", 30, 0, 0, 32},  {"HVC-UNROM+74HC08", 180, 0, 0, 8}, {"NES-CPROM", 13, 0, 0, 16},
        {"UNL-SA-NROM", 143, 0, 0, 8},   {"UNL-8237", 215, 0, 0, 8},         {"UNL-8237A", 215, 1, 0, 8},
        {"BMC-12-IN-1", 331, 0, 0, 8},   {"UNL-Sachen-8259A", 141, 0, 0, 8}, {"NES-HKROM", 4, 1, 1, 8},
        {"MINDKIDS", 268, 1, 8, 256},    {"BANDAI-FCG-1", 16, 4, 0, 8},      {"NES-ETROM", 5, 0, 16, 8},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        Bytes file = unif(CASES[i].name);
        RomHeader header = parsed(&file).header;
        if (header.mapper != CASES[i].mapper || header.submapper != CASES[i].submapper ||
            header.prg_ram != KIB(CASES[i].prg_ram_kib) || header.chr_ram != KIB(CASES[i].chr_ram_kib))
            fail_msg("%s: %s", CASES[i].name, rom_fields_text(&header, ROM_ALL_FIELDS).text);
        bytes_free(&file);
    }
}

TEST(chunks_in_any_order_convert_to_nes2_with_the_same_hashes) {
    Bytes file = unif("NES-SOROM"), converted = {0}, expected = {0};
    add_chip(&file, "CHR1", KIB(8), 4);
    add_chunk(&file, "BATR", "", 1);
    add_chip(&file, "PRGA", KIB(16), 2);
    add_chunk(&file, "NAME", "A game\0junk", 11);
    add_chip(&file, "CHR0", KIB(8), 3);
    add_chunk(&file, "TVCI", "\1", 1);
    add_chunk(&file, "CTRL", "\3", 1);
    add_chunk(&file, "XYZW", "unknown", 7);
    bytes_append(&expected, "NES\x1A\x03\x02\x12\x08\0\0\x77\0\1\0\0\x08", 16);
    static const size_t SIZES[] = {KIB(32), KIB(16), KIB(8), KIB(8)};
    for (size_t i = 0; i < COUNT_OF(SIZES); i++) append_noise(&expected, SIZES[i], i + 1);
    assert_true(unif_to_nes2(bytes_span(&file), false, &converted, NULL));
    assert_same_bytes(converted, expected);

    Rom rom = parsed(&file), other = parsed(&expected);
    assert_same_bytes(rom_title(&rom), ((Span){(const uint8_t *)"A game", 6}));
    RomHashes ours, theirs;
    rom_hash(&rom, &ours);
    rom_hash(&other, &theirs);
    /* These two depend on the whole file. */
    ours.file = theirs.file;
    memcpy(ours.retroachievements, theirs.retroachievements, sizeof ours.retroachievements);
    assert_memory_equal(&ours, &theirs, sizeof ours);
    assert_warning(&file, NULL, NULL);
    bytes_free(&file);
    bytes_free(&converted);
    bytes_free(&expected);
}

TEST(mirroring_comes_from_the_board_or_else_from_the_file) {
    static const struct {
        const char *board;
        int chunk;
        RomLayout layout;
        const char *warning;
    } CASES[] = {
        {"NES-NROM", 0, LAYOUT_HORIZONTAL, NULL},
        {"NES-NROM", 1, LAYOUT_VERTICAL, NULL},
        {"NES-NROM", 4, LAYOUT_FOUR_SCREEN, NULL},
        {"NES-NROM", 3, LAYOUT_HORIZONTAL, "contradictory_header"},
        {"NES-NROM", -1, LAYOUT_HORIZONTAL, "assumed_values"},
        {"NAMCOT-3302", -1, LAYOUT_VERTICAL, NULL},
        {"NES-TVROM", 5, LAYOUT_FOUR_SCREEN, NULL},
        {"NES-TLROM", 5, LAYOUT_MAPPER, NULL},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        Bytes file = unif(CASES[i].board);
        if (CASES[i].chunk >= 0) add_chunk(&file, "MIRR", &(uint8_t){CASES[i].chunk}, 1);
        Rom rom = parsed(&file);
        assert_int_equal(rom_field_get(&rom.header, ROM_MIRRORING), CASES[i].layout);
        assert_warning(&file, CASES[i].warning, "horizontal");
        bytes_free(&file);
    }
}

TEST(a_wrong_crc_and_padding_get_warnings) {
    Bytes file = unif("NES-SNROM");
    uint8_t crc[4];
    write_le(crc, crc32(0, file.data + file.size - KIB(32), KIB(32)), 4);
    add_chunk(&file, "PCK0", crc, 4);
    assert_warning(&file, NULL, NULL);
    file.data[1000] ^= 1;
    assert_warning(&file, "bad_checksum", "PRG0");
    file.data[1000] ^= 1;
    bytes_append(&file, (uint8_t[20]){0}, 20);
    assert_warning(&file, "trailing_data", "20 bytes");
    bytes_free(&file);
}

TEST(a_damaged_file_is_refused_with_the_cause) {
    assert_refused(unif("UNL-NOSUCH"), "unknown_board", "\"UNL-NOSUCH\"");
    assert_refused(unif("NES-NROMX"), "unknown_board", "`mapper`");
    static const struct {
        size_t size;
        const char *code, *part;
    } CUTS[] = {{20, "truncated_rom", "32"},
                {49, "no_program", "no PRG chunk"},
                {52, "truncated_rom", "byte 49"},
                {1057, "truncated_rom", "PRG0 at byte 49 calls for 32768 bytes, but only 1000"}};
    for (size_t i = 0; i < COUNT_OF(CUTS); i++) {
        Bytes file = unif("NES-NROM");
        file.size = CUTS[i].size;
        assert_refused(file, CUTS[i].code, CUTS[i].part);
    }
    Bytes twice = unif("NES-NROM");
    add_chip(&twice, "PRG0", 16, 1);
    assert_refused(twice, "bad_header", "PRG0");
}

TEST(the_corpus_files_play_as_their_ines_editions_do) {
    need_corpus("nes-test-roms/fdsirqtests"); /* which came with them */
    static const char *const NAMES[] = {"scanline/scanline", "stomper/smwstomp"};
    for (size_t i = 0; i < COUNT_OF(NAMES); i++) {
        Bytes file = read_file("%s/nes-test-roms/%s.unif", corpus_root(), NAMES[i]);
        Bytes ines = read_file("%s/nes-test-roms/%s.nes", corpus_root(), NAMES[i]);
        Lockstep lockstep = lockstep_open(bytes_span(&file), (ConsoleOptions){0}, NAMES[i]);
        Machine machine = machine_open(bytes_span(&ines), (ConsoleOptions){0});
        for (unsigned frame = 0; frame < 40; frame++) {
            lockstep_frame(&lockstep, 0);
            console_run_frame(machine.console, 0, true);
        }
        assert_same_picture(machine.console, lockstep.reference.console, NAMES[i]);
        machine_close(&machine);
        lockstep_close(&lockstep);
        bytes_free(&file);
        bytes_free(&ines);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_board_name_gives_the_mapper_and_the_ram),
        cmocka_unit_test(chunks_in_any_order_convert_to_nes2_with_the_same_hashes),
        cmocka_unit_test(mirroring_comes_from_the_board_or_else_from_the_file),
        cmocka_unit_test(a_wrong_crc_and_padding_get_warnings),
        cmocka_unit_test(a_damaged_file_is_refused_with_the_cause),
        cmocka_unit_test(the_corpus_files_play_as_their_ines_editions_do),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
