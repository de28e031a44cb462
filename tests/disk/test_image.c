/* .fds files. The expected values are from the NESdev wiki's "FDS disk format", and from game.s. */
#include "core/formats/rom/fds_track.h"
#include "core/formats/rom/hashes.h"
#include "core/formats/rom/licensees.h"
#include "core/formats/rom/load.h"
#include "core/machine/boards/nintendo/fds.h"
#include "tests/disk/disks.h"

static void assert_refused(Span file, const char *code, const char *part) {
    Rom rom;
    Error error;
    assert_false(rom_parse(&rom, file, &error));
    assert_string_equal(error.code, code);
    assert_contains(error.detail, part);
}

TEST(a_disk_is_the_same_game_with_and_without_its_header) {
    Bytes file = game_file(), bare = {0};
    bytes_append(&bare, file.data + FDS_HEADER, file.size - FDS_HEADER);
    Rom with = parsed(&file), without = parsed(&bare);
    assert_int_equal(with.header.disk_sides, 2);
    assert_int_equal(without.header.disk_sides, 2);
    RomHashes a, b;
    rom_hash(&with, &a);
    rom_hash(&without, &b);
    assert_memory_equal(&a.rom, &b.file, sizeof a.rom);
    assert_memory_equal(&b.rom, &b.file, sizeof a.rom);
    assert_warning(&file, NULL, NULL);
    assert_warning(&bare, NULL, NULL);
    bytes_free(&file);
    bytes_free(&bare);
}

TEST(the_label_gives_the_maker_and_dates_in_each_era) {
    Bytes file = game_file();
    Rom rom = parsed(&file);
    DiskLabel label;
    assert_true(fds_read_label(fds_side(&rom, 1), &label));
    assert_memory_equal(label.game.data, "TST", 3);
    assert_string_equal(licensee_name(label.maker), "Nintendo");
    assert_int_equal(label.side, 1);
    assert_int_equal(label.rewrites, 12);
    assert_memory_equal(&label.made, (&(DiskDate){1986, 2, 21}), sizeof(DiskDate));
    assert_memory_equal(&label.rewritten, (&(DiskDate){1990, 12, 31}), sizeof(DiskDate));
    static const unsigned YEARS[][2] = {{0x78, 2003}, {0x85, 1985}, {0x01, 1989}, {0x00, 0}, {0xFF, 0}};
    for (size_t i = 0; i < COUNT_OF(YEARS); i++) {
        file.data[FDS_HEADER + 0x1F] = YEARS[i][0];
        assert_true(fds_read_label(fds_side(&rom, 0), &label));
        assert_int_equal(label.made.year, YEARS[i][1]);
    }
    bytes_free(&file);
}

TEST(a_file_past_the_count_is_hidden) {
    Bytes file = game_file();
    Rom rom = parsed(&file);
    DiskFiles files = fds_files(fds_side(&rom, 1));
    DiskFile level = {0}, secret = {0};
    assert_true(fds_next_file(&files, &level) && fds_next_file(&files, &secret));
    assert_false(fds_next_file(&files, &(DiskFile){0}));
    assert_true(!level.hidden && secret.hidden);
    assert_int_equal(level.address, LEVEL);
    assert_same_bytes(secret.data, ((Span){(const uint8_t *)"PSST", 4}));
    bytes_free(&file);
}

TEST(a_damaged_image_is_refused_with_the_cause) {
    Bytes file = game_file();
    assert_refused((Span){file.data, 5}, "truncated_rom", "65516");
    assert_refused((Span){file.data, 30000}, "truncated_rom", "30000");
    assert_refused((Span){file.data, FDS_HEADER + FDS_SIDE_SIZE}, "truncated_rom", "2 sides take 131016");
    assert_refused((Span){file.data + FDS_HEADER, 100000}, "truncated_rom", "2 sides take 131000");
    file.data[FDS_HEADER + 3] ^= 1;
    assert_refused(bytes_span(&file), "bad_disk", "*NINTENDO-HVC*");
    file.data[FDS_HEADER + 3] ^= 1;
    memcpy(file.data + FDS_HEADER + 56, "..\2\1..\3", 7);
    assert_refused((Span){file.data + FDS_HEADER, 65536}, "bad_disk", "QD");
    bytes_free(&file);
}

TEST(what_is_odd_in_an_image_gets_a_warning) {
    Bytes file = game_file();
    for (file.data[4] = 0; file.data[4] < 2; file.data[4]++) assert_warning(&file, "contradictory_header", "holds 2");
    uint8_t *code = file.data + offset_of(&file, "TILES") - 3;
    *code = 7;
    assert_warning(&file, "damaged_disk", "counts 4 files, but only 2");
    *code = 3;
    bytes_append(&file, "notes", 5);
    assert_warning(&file, "trailing_data", "5 bytes");
    file.size -= 5;
    memset(file.data + FDS_HEADER + FDS_SIDE_SIZE, 0, FDS_SIDE_SIZE);
    assert_warning(&file, "damaged_disk", "Side 1B has no label");
    bytes_free(&file);
}

TEST(the_crc_has_the_check_value_of_crc_16_kermit) {
    uint16_t crc = 0;
    for (const char *at = "123456789"; *at; at++) crc = fds_crc(crc, *at);
    assert_int_equal(crc, 0x2189);
}

/* A side with a label and a count, and no files yet. */
static Bytes start_side(void) {
    Bytes side = game_file();
    memmove(side.data, side.data + FDS_HEADER, 58);
    side.size = 58;
    return side;
}

static void start_file(Bytes *side, size_t size) {
    bytes_append(side, "\3\0\0A FILE  \0\0", 13);
    bytes_append_le(side, size, 2);
    bytes_append(side, "\0\4", 2);
}

/* It pads the side, and frees it. */
static void assert_comes_back(Bytes *side) {
    static uint8_t back[FDS_SIDE_SIZE];
    size_t rest = FDS_SIDE_SIZE - side->size;
    memset(bytes_extend(side, rest), 0, rest);
    Bytes track = {0};
    assert_non_null(bytes_extend(&track, track_size_for(bytes_span(side))));
    track_from_side(bytes_span(side), track.data, track.size);
    assert_true(track_to_side(bytes_span(&track), back));
    assert_memory_equal(back, side->data, FDS_SIDE_SIZE);
    bytes_free(&track);
    bytes_free(side);
}

TEST(any_side_comes_back_from_its_track) {
    uint64_t seed = 5;
    for (unsigned round = 0; round < 40; round++) {
        Bytes side = start_side();
        size_t largest = round % 2 ? 40 : 9000;
        for (size_t size; side.size + 17 + (size = next_random(&seed) % largest) <= FDS_SIDE_SIZE - 300;) {
            start_file(&side, size);
            append_noise(&side, size, seed);
        }
        if (round % 3 == 0) bytes_printf(&side, "\5a block of no known kind");
        assert_comes_back(&side);
    }
}

TEST(a_file_that_claims_more_than_the_side_holds_comes_back) {
    Bytes side = start_side();
    start_file(&side, UINT16_MAX);
    bytes_printf(&side, "only this is there");
    assert_comes_back(&side);
}

/* The last byte takes the CRC's high byte through all its values. */
TEST(an_unknown_block_comes_back_whatever_its_crc) {
    for (unsigned last = 0; last < 256; last++) {
        Bytes side = start_side();
        bytes_printf(&side, "\5a block of no known kind");
        bytes_append_le(&side, last, 1);
        assert_comes_back(&side);
    }
}

TEST(a_disk_is_refused_without_a_bios_and_a_bios_is_checked) {
    Bytes file = game_file(), bios = read_file("%s/tests/disk/bios.rom", BUILD_DIR);
    Error error;
    assert_null(cartridge_load(bytes_span(&file), &error));
    assert_contains(error.detail, "--fds-bios");
    Span found;
    assert_false(fds_find_bios(bytes_span(&file), &found, &error));
    assert_contains(error.detail, "8192");
    assert_false(fds_find_bios((Span){file.data + KIB(16), KIB(8)}, &found, &error));
    assert_contains(error.detail, "reset vector");
    Bytes wrapped = make_file(BYTES(2, 1), KIB(40));
    memcpy(wrapped.data + 0x6010, bios.data, bios.size);
    assert_true(fds_find_bios(bytes_span(&wrapped), &found, &error));
    assert_same_bytes(found, bios);
    bytes_free(&wrapped);
    bytes_free(&bios);
    bytes_free(&file);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_disk_is_the_same_game_with_and_without_its_header),
        cmocka_unit_test(the_label_gives_the_maker_and_dates_in_each_era),
        cmocka_unit_test(a_file_past_the_count_is_hidden),
        cmocka_unit_test(a_damaged_image_is_refused_with_the_cause),
        cmocka_unit_test(what_is_odd_in_an_image_gets_a_warning),
        cmocka_unit_test(the_crc_has_the_check_value_of_crc_16_kermit),
        cmocka_unit_test(any_side_comes_back_from_its_track),
        cmocka_unit_test(a_file_that_claims_more_than_the_side_holds_comes_back),
        cmocka_unit_test(an_unknown_block_comes_back_whatever_its_crc),
        cmocka_unit_test(a_disk_is_refused_without_a_bios_and_a_bios_is_checked),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
