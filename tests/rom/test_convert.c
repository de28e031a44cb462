/* Cleaning, correcting and importing. The seeded tests go there and back again. */
#include "core/formats/rom/convert.h"
#include "core/formats/rom/write.h"
#include "tests/rom/images.h"

/* CHANGES(ROM_MAPPER, 4, ROM_BATTERY, true) */
#define CHANGES(...) changes_from((size_t[]){__VA_ARGS__}, sizeof((size_t[]){__VA_ARGS__}) / sizeof(size_t))

static RomChanges changes_from(const size_t *pairs, size_t count) {
    RomChanges changes = {0};
    for (size_t i = 0; i + 1 < count; i += 2) rom_changes_set(&changes, pairs[i], pairs[i + 1]);
    return changes;
}

static Bytes converted(RomImage image, RomChanges changes) {
    Bytes out = {0};
    RomFieldSet assumed;
    Error error;
    if (!rom_convert(&image, &changes, &out, &assumed, &error)) fail_msg("%s", error.detail);
    return out;
}

static void assert_refused(RomImage image, RomChanges changes, const char *code, const char *part) {
    Bytes out = {0};
    RomFieldSet assumed;
    Error error = {0};
    assert_false(rom_convert(&image, &changes, &out, &assumed, &error));
    assert_int_equal(out.size, 0);
    assert_string_equal(error.code, code);
    assert_contains(error.detail, part);
}

static Bytes rewritten(const Bytes *file, HeaderStyle style) {
    Rom rom = parsed(file);
    Bytes out = {0};
    Error error;
    if (!rom_rewrite(&rom, style, &out, &error)) fail_msg("%s", error.detail);
    return out;
}

static void assert_written(const uint8_t from[12], HeaderStyle style, const uint8_t to[12]) {
    RomHeader header = header_of(from);
    uint8_t bytes[16];
    assert_true(header_write(&header, style, bytes, NULL));
    assert_memory_equal(bytes + 4, to, 12);
}

static void assert_corrected(const uint8_t from[12], RomChanges changes, const uint8_t to[12]) {
    Bytes file = make_file(from, KIB(40)), expected = make_file(to, KIB(40));
    Bytes out = converted((RomImage){.data = bytes_span(&file)}, changes);
    assert_memory_equal(out.data, expected.data, 16);
    assert_same_bytes(out, expected);
    bytes_free(&file);
    bytes_free(&expected);
    bytes_free(&out);
}

TEST(cleaning_zeroes_bytes_7_to_15) {
    const uint8_t *dirty = BYTES(8, 0, 0x21, 'D', 'i', 's', 'k', 'D', 'u', 'd', 'e', '!');
    assert_written(dirty, STYLE_INES, BYTES(8, 0, 0x21));
    assert_written(BYTES(8, 0, 0x12, 'D', 'i', 's', 'k'), STYLE_NES2, BYTES(8, 0, 0x12, 0x08, 0, 0, 0x70, 0x07));
}

TEST(what_ines_says_with_spare_bits_becomes_a_submapper_or_mapper) {
    assert_written(BYTES(2, 1, 0x30, 0, 0, 0, 0x30), STYLE_NES2, BYTES(2, 1, 0x30, 0x08, 0x20));
    assert_written(BYTES(2, 1, 0x30, 0x08, 0x20), STYLE_INES, BYTES(2, 1, 0x30, 0, 0, 0, 0x30));
    assert_written(BYTES(2, 1, 0xE8, 0x40, 1), STYLE_NES2, BYTES(2, 1, 0xE0, 0x48, 0x30, 0, 0x07));
    assert_written(BYTES(2, 1, 0x68, 0x40, 1), STYLE_NES2, BYTES(2, 1, 0x80, 0x98, 0, 0, 0x07));
}

TEST(ines_is_refused_where_it_would_describe_another_machine) {
    uint8_t bytes[16];
    Error error;
    RomHeader header = header_of(BYTES(2, 1, 0x40, 0x08, 0x10, 0, 0x07, 0, 3));
    assert_false(header_write(&header, STYLE_INES, bytes, &error));
    assert_contains(error.detail, "submapper 1, region dendy");
    assert_true(header_write(&header, STYLE_INES_LOSSY, bytes, NULL));
    assert_memory_equal(bytes + 4, BYTES(2, 1, 0x40), 12);
    header.mapper = 260;
    assert_false(header_write(&header, STYLE_INES_LOSSY, bytes, &error));
    assert_contains(error.detail, "mapper 260");
}

TEST(any_clean_nes2_header_is_written_back_as_it_was) {
    uint64_t seed = 1;
    for (unsigned round = 0; round < 20000; round++) {
        uint8_t bytes[16] = ROM_MAGIC, again[16];
        for (unsigned i = 4; i < 16; i++) bytes[i] = next_random(&seed);
        bytes[7] = (bytes[7] & 0xF3) | 0x08;
        for (unsigned i = 8; i < 16; i++) bytes[i] &= header_used_bits(bytes, FORMAT_NES2, i);
        RomHeader header = header_read(bytes, FORMAT_NES2);
        if (header_file_size(&header) == SIZE_MAX) continue;
        assert_true(header_write(&header, STYLE_NES2, again, NULL));
        RomHeader back = header_read(again, FORMAT_NES2);
        assert_int_equal(rom_fields_differing(&header, &back), 0);
        if ((bytes[9] & 0x0F) != 0x0F && bytes[9] >> 4 != 0x0F) assert_memory_equal(again, bytes, 16);
    }
}

TEST(any_ines_file_survives_nes2_and_back) {
    uint64_t seed = 2;
    for (unsigned round = 0; round < 600; round++) {
        uint64_t r = next_random(&seed);
        uint8_t bytes[12] = {
            1 + r % 3,   (r >> 2) % 3,  r >> 8, (r >> 16 & 0xF0) | (r >> 24) % 3, 1U << (r >> 32 & 3) >> 1,
            r >> 36 & 1, r >> 40 & 0x13};
        if ((bytes[3] & 0xF0) == 0x40 && bytes[2] >> 4 == 6) bytes[2] &= ~8; /* 70 with that bit comes back as 152 */
        Bytes file = make_file(bytes, KIB(80) + 512), clean = rewritten(&file, STYLE_INES);
        Bytes nes2 = rewritten(&clean, STYLE_NES2), back = rewritten(&nes2, STYLE_INES);
        RomHeader before = parsed(&file).header, after = parsed(&back).header;
        assert_int_equal(parsed(&nes2).header.format, FORMAT_NES2);
        assert_int_equal(rom_fields_differing(&before, &after), 0);
        assert_same_bytes(back, clean);
        assert_memory_equal(back.data + 16, file.data + 16, file.size - 16);
        bytes_free(&file);
        bytes_free(&clean);
        bytes_free(&nes2);
        bytes_free(&back);
    }
}

TEST(a_correction_changes_its_field_and_what_hangs_on_it) {
    assert_corrected(BYTES(2, 1, 0x01), CHANGES(ROM_MAPPER, 66), BYTES(2, 1, 0x21, 0x40));
    assert_corrected(BYTES(2, 1, 0x09), CHANGES(ROM_MIRRORING, LAYOUT_HORIZONTAL), BYTES(2, 1));
    assert_corrected(BYTES(2, 1, 0x40), CHANGES(ROM_MIRRORING, LAYOUT_FOUR_SCREEN), BYTES(2, 1, 0x48));
    assert_corrected(BYTES(2, 1, 0x10), CHANGES(ROM_BATTERY, true), BYTES(2, 1, 0x12));
    assert_corrected(BYTES(2, 1), CHANGES(ROM_REGION, REGION_PAL), BYTES(2, 1, 0, 0, 0, 1));
    assert_corrected(BYTES(2, 1, 0x10), CHANGES(ROM_PRG_NVRAM, 32768), BYTES(2, 1, 0x12, 0, 4));
    assert_corrected(BYTES(2, 1, 0x40, 0x08, 0x10, 0, 0x07), CHANGES(ROM_MAPPER, 1, ROM_BATTERY, true),
                     BYTES(2, 1, 0x12, 0x08, 0, 0, 0x70));
}

TEST(a_correction_that_ines_cannot_hold_gives_nes2) {
    assert_corrected(BYTES(2, 1, 0x10), CHANGES(ROM_REGION, REGION_DENDY), BYTES(2, 1, 0x10, 0x08, 0, 0, 0x07, 0, 3));
    assert_corrected(BYTES(2, 1, 0x10), CHANGES(ROM_SUBMAPPER, 5), BYTES(2, 1, 0x10, 0x08, 0x50, 0, 0x07));
}

TEST(wrong_sizes_can_be_corrected_in_a_file_that_does_not_parse) {
    assert_corrected(BYTES(8, 1), CHANGES(ROM_PRG_ROM, 32768), BYTES(2, 1));
    assert_corrected(BYTES(2, 1, 0x04), CHANGES(ROM_TRAINER, false), BYTES(2, 1));
    assert_corrected(BYTES(2, 4, 0, 0x18), CHANGES(ROM_CHR_ROM, 8192), BYTES(2, 1, 0, 0x18));
}

TEST(a_correction_that_cannot_be_is_refused) {
    Bytes file = make_file(BYTES(2, 1), KIB(40));
    RomImage image = {.data = bytes_span(&file)};
    assert_refused(image, CHANGES(ROM_CHR_ROM, 16384), "size_mismatch", "49168");
    assert_refused(image, CHANGES(ROM_PRG_ROM, 0), "size_mismatch", "no program");
    assert_refused(image, CHANGES(ROM_PRG_ROM, 1000), "invalid_value", "prg_rom");
    assert_refused(image, CHANGES(ROM_PRG_RAM, 5000), "invalid_value", "power of two");
    assert_refused(image, CHANGES(ROM_MIRRORING, LAYOUT_MAPPER), "invalid_value", "mapper 0");
    assert_refused(image, CHANGES(ROM_VS_PPU, 2), "invalid_value", "vs_system");
    image.format = IMAGE_RAW;
    assert_refused(image, (RomChanges){0}, "has_header", "already");
    bytes_free(&file);
}

/* The image that a copier of the 1990s would have made of this file. */
static Bytes old_image(const Rom *rom, bool ffe, bool interleaved, bool padded) {
    Bytes image = {0};
    if (ffe) append_noise(&image, 512, 9);
    bytes_append(&image, rom->trainer.data, rom->trainer.size);
    if (!interleaved) bytes_append(&image, rom->prg.data, rom_data(rom).size);
    for (size_t i = 0; interleaved && (i < rom->prg.size || i < rom->chr.size); i++) {
        if (i < rom->prg.size || padded) bytes_append_le(&image, i < rom->prg.size ? rom->prg.data[i] : 0xFF, 1);
        if (i < rom->chr.size || padded) bytes_append_le(&image, i < rom->chr.size ? rom->chr.data[i] : 0xFF, 1);
    }
    return image;
}

TEST(every_kind_of_old_image_converts_back_to_its_file) {
    uint64_t seed = 3;
    for (unsigned kind = 0; kind < 160; kind++) {
        bool ffe = kind & 1, trainer = kind & 2, interleaved = kind & 4, padded = kind & 8;
        uint64_t r = next_random(&seed);
        uint8_t prg = 1 + r % 4, chr = (r >> 8) % 9, mapper = r >> 16, flags = (r >> 24 & 3) | trainer << 2;
        Bytes file = make_file(BYTES(prg, chr, (mapper << 4 & 0xF0) | flags, mapper & 0xF0),
                               prg * KIB(16) + chr * KIB(8) + trainer * 512);
        Rom rom = parsed(&file);
        RomChanges changes = CHANGES(ROM_MAPPER, mapper, ROM_PRG_ROM, rom.prg.size, ROM_CHR_ROM, rom.chr.size,
                                     ROM_MIRRORING, flags & 1, ROM_BATTERY, flags >> 1 & 1);
        if (trainer && !ffe) rom_changes_set(&changes, ROM_TRAINER, true); /* 1,024 bytes over speak for themselves */
        Bytes image = old_image(&rom, ffe, interleaved, padded);
        Bytes out =
            converted((RomImage){ffe ? IMAGE_FFE : IMAGE_RAW, bytes_span(&image), .interleaved = interleaved}, changes);
        assert_same_bytes(out, file);
        bytes_free(&out);
        if (!trainer) {
            out = converted((RomImage){IMAGE_PASOFAMI, rom.prg, rom.chr, false}, changes);
            assert_same_bytes(out, file);
            bytes_free(&out);
        }
        bytes_free(&image);
        bytes_free(&file);
    }
}

TEST(an_interleaved_file_with_a_header_is_separated_too) {
    Bytes file = make_file(BYTES(2, 4, 0x30), KIB(64)), woven = make_file(BYTES(2, 4, 0x30), 0);
    Rom rom = parsed(&file);
    Bytes image = old_image(&rom, false, true, false);
    bytes_append(&woven, image.data, image.size);
    Bytes out = converted((RomImage){.data = bytes_span(&woven), .interleaved = true}, (RomChanges){0});
    assert_same_bytes(out, file);
    bytes_free(&file);
    bytes_free(&woven);
    bytes_free(&image);
    bytes_free(&out);
}

TEST(the_guides_sizes_divide_themselves_unless_they_are_ambiguous) {
    static const unsigned PAGES[][3] = {{1, 1, 1},  {2, 1, 1}, {2, 2, 1},   {2, 4},     {4, 2, 1},  {8, 0},
                                        {8, 1, 1},  {8, 4, 1}, {8, 8, 1},   {8, 12, 1}, {8, 13, 1}, {8, 14, 1},
                                        {8, 15, 1}, {16, 0},   {8, 16},     {8, 23, 1}, {8, 26, 1}, {16, 16},
                                        {8, 32},    {16, 32},  {32, 32, 1}, {32, 64},   {64, 0}};
    Bytes noise = {0};
    append_noise(&noise, KIB(1024), 4);
    for (size_t i = 0; i < COUNT_OF(PAGES); i++) {
        RomImage image = {.format = IMAGE_RAW, .data = {noise.data, PAGES[i][0] * KIB(16) + PAGES[i][1] * KIB(8)}};
        RomChanges changes = CHANGES(ROM_MAPPER, 4);
        if (!PAGES[i][2]) {
            assert_refused(image, changes, "sizes_needed", "prg_rom or chr_rom");
            rom_changes_set(&changes, i % 2 ? ROM_PRG_ROM : ROM_CHR_ROM,
                            i % 2 ? PAGES[i][0] * KIB(16) : PAGES[i][1] * KIB(8));
        }
        Bytes out = converted(image, changes);
        assert_int_equal(out.data[4], PAGES[i][0]);
        assert_int_equal(out.data[5], PAGES[i][1]);
        bytes_free(&out);
    }
    bytes_free(&noise);
}

TEST(an_image_that_does_not_add_up_is_refused) {
    Bytes noise = {0};
    append_noise(&noise, KIB(160), 5);
    RomImage image = {.format = IMAGE_RAW, .data = bytes_span(&noise)};
    assert_refused(image, (RomChanges){0}, "mapper_needed", "Give mapper");
    assert_refused(image, CHANGES(ROM_PRG_ROM, KIB(128), ROM_CHR_ROM, KIB(8)), "size_mismatch", "163840");
    assert_refused(image, CHANGES(ROM_PRG_ROM, 8, ROM_CHR_ROM, 4), "invalid_value", "in bytes");
    image.data.size = KIB(40) + 512;
    assert_refused(image, (RomChanges){0}, "size_mismatch", "FFE header");
    image = (RomImage){.format = IMAGE_FFE, .data = {noise.data, KIB(40)}};
    assert_refused(image, (RomChanges){0}, "size_mismatch", "512");
    bytes_free(&noise);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(cleaning_zeroes_bytes_7_to_15),
        cmocka_unit_test(what_ines_says_with_spare_bits_becomes_a_submapper_or_mapper),
        cmocka_unit_test(ines_is_refused_where_it_would_describe_another_machine),
        cmocka_unit_test(any_clean_nes2_header_is_written_back_as_it_was),
        cmocka_unit_test(any_ines_file_survives_nes2_and_back),
        cmocka_unit_test(a_correction_changes_its_field_and_what_hangs_on_it),
        cmocka_unit_test(a_correction_that_ines_cannot_hold_gives_nes2),
        cmocka_unit_test(wrong_sizes_can_be_corrected_in_a_file_that_does_not_parse),
        cmocka_unit_test(a_correction_that_cannot_be_is_refused),
        cmocka_unit_test(every_kind_of_old_image_converts_back_to_its_file),
        cmocka_unit_test(an_interleaved_file_with_a_header_is_separated_too),
        cmocka_unit_test(the_guides_sizes_divide_themselves_unless_they_are_ambiguous),
        cmocka_unit_test(an_image_that_does_not_add_up_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
