/* Reads and plays NSF files of our own, as the NESdev wiki's "NSF", "NSF2" and "NSFe" say. */
#include "core/formats/nsf/nsf.h"
#include "core/formats/rom/load.h"
#include "core/machine/console/memory.h"
#include "tests/sound/chips.h"
#include "tests/support/lockstep.h"

#define TEXT(literal) ((Span){(const uint8_t *)(literal), sizeof(literal) - 1})

/* sta $10, stx $11, sty $12, inc $13 */
#define NOTE_ARGUMENTS CODE(0x85, 0x10, 0x86, 0x11, 0x84, 0x12, 0xE6, 0x13)
/* inc 0, bne, inc 1 */
#define COUNT_CALLS CODE(0xE6, 0, 0xD0, 2, 0xE6, 1)

static Machine machine;

/* Takes the file. */
static const uint8_t *run(Bytes file, Region region, unsigned frames) {
    if (machine.console) machine_close(&machine);
    machine = machine_open(bytes_span(&file), (ConsoleOptions){.region = region, .audio = true});
    bytes_free(&file);
    listen(machine.console, frames);
    return console_ram(machine.console);
}

static int close_machine(void **state) {
    (void)state;
    machine_close(&machine);
    return 0;
}

static void append_chunk(Bytes *file, const char *name, Span body) {
    if (memcmp(file->data, "NESM", 4) == 0 && !read_le(file->data + NSF_AT_PROGRAM_SIZE, 3))
        write_le(file->data + NSF_AT_PROGRAM_SIZE, file->size - NSF_AT_PROGRAM, 3);
    bytes_append_le(file, body.size, 4);
    bytes_append(file, name, 4);
    bytes_append(file, body.data, body.size);
}

static Bytes with_features(Bytes file, uint8_t features) {
    file.data[NSF_AT_VERSION] = 2;
    file.data[NSF_AT_FEATURES] = features;
    return file;
}

TEST(init_gets_the_track_and_the_region_with_ram_cleared) {
    static const Region REGIONS[] = {REGION_NTSC, REGION_PAL, REGION_DENDY};
    for (size_t i = 0; i < COUNT_OF(REGIONS); i++) {
        Bytes file = tune_nsf(0, NOTE_ARGUMENTS, NO_CODE);
        file.data[NSF_AT_FIRST_TRACK] = 2;
        assert_memory_equal(run(file, REGIONS[i], 2) + 0x10, ((uint8_t[]){1, i > 0, 0, 1}), 4);
    }
    nsf_player_select(machine.console, 2);
    listen(machine.console, 2);
    assert_memory_equal(console_ram(machine.console) + 0x10, ((uint8_t[]){2, 1, 0, 1}), 4);

    Bytes file = tune_nsf(0, NOTE_ARGUMENTS, NO_CODE);
    append_chunk(&file, "regn", CODE(7));
    assert_int_equal(run(file, REGION_DENDY, 2)[0x11], 2);
}

TEST(play_is_called_at_the_files_rate_for_the_region) {
    static const unsigned PERIODS[] = {1000, 4167, 16666, 65535};
    for (size_t i = 0; i < 2 * COUNT_OF(PERIODS); i++) {
        bool pal = i % 2;
        unsigned period = PERIODS[i / 2];
        Bytes file = tune_nsf(0, NO_CODE, COUNT_CALLS);
        write_le(file.data + (pal ? NSF_AT_PAL_PERIOD : NSF_AT_NTSC_PERIOD), period, 2);
        const uint8_t *ram = run(file, pal ? REGION_PAL : REGION_NTSC, 200);
        assert_near(read_le(ram, 2), 1e6 * sample_count / SAMPLE_RATE / period - 0.5, 1);
    }
}

/* Twelve banks that each end with their number, after $123 bytes of padding. */
static Bytes banked(uint8_t chips, const Write *writes, size_t count) {
    Bytes code = {0};
    append_writes(&code, writes, count);
    Bytes file = tune_nsf(chips, bytes_span(&code), NO_CODE);
    bytes_free(&code);
    for (size_t at = NSF_AT_LOAD; at <= NSF_AT_PLAY; at += 2)
        write_le(file.data + at, read_le(file.data + at, 2) + 0x123, 2);
    memcpy(file.data + NSF_AT_BANKS, (uint8_t[]){0, 7, 6, 5, 4, 3, 2, 1}, 8);
    for (size_t at = 0x123 + file.size - NSF_AT_PROGRAM; at < KIB(48); at++) bytes_append_le(&file, at / KIB(4), 1);
    return file;
}

static void assert_windows(const uint8_t expected[NSF_WINDOWS]) {
    for (unsigned i = 0; i < NSF_WINDOWS; i++)
        assert_int_equal(memory_peek(machine.console, 0x6FFF + i * 0x1000), expected[i]);
}

TEST(banks_start_as_the_header_says_and_switch_at_5ff8) {
    run(banked(0, WRITES({0x5FF9, 11}, {0x5FF6, 9}, {0xAFFF, 99}, {0x7FFF, 42})), REGION_NTSC, 2);
    assert_windows((uint8_t[]){0, 42, 0, 11, 6, 5, 4, 3, 2, 1});
}

TEST(the_disk_system_has_banked_ram_from_6000_to_dfff) {
    run(banked(1 << NSF_FDS, WRITES({0x5FF6, 9}, {0x5FFD, 10}, {0xAFFF, 99}, {0xEFFF, 99})), REGION_NTSC, 2);
    assert_windows((uint8_t[]){9, 1, 0, 7, 99, 5, 4, 10, 2, 1});
}

TEST(the_mmc5_brings_its_multiplier_and_its_ram) {
    run(banked(1 << NSF_MMC5, WRITES({0x5205, 200}, {0x5206, 3}, {0x5FF5, 77})), REGION_NTSC, 2);
    assert_int_equal(memory_peek(machine.console, 0x5205) | memory_peek(machine.console, 0x5206) << 8, 600);
    assert_int_equal(memory_peek(machine.console, 0x5FF5), 77);
}

static Bytes chord(uint8_t chips) {
    static const Write CHORD[] = {
        {0x9000, 0x7F}, {0x9001, 199},  {0x9002, 0x80}, {0x9010, 1},    {0x9030, 0x21}, {0x9010, 5},
        {0x9030, 0xF0}, {0x9010, 0x20}, {0x9030, 0x1B}, {0x4089, 0x80}, {0x4040, 63},   {0x4089, 0},
        {0x4080, 0xA0}, {0x4083, 0x08}, {0x5015, 1},    {0x5000, 0xBF}, {0x5002, 109},  {0x5003, 0},
        {0x4800, 0xFF}, {0xF800, 0xFA}, {0x4800, 0x0A}, {0x4800, 0},    {0x4800, 0xFC}, {0xF800, 0x7F},
        {0x4800, 0x0F}, {0xE000, 40},   {0xC000, 7},    {0xE000, 0x3E}, {0xC000, 8},    {0xE000, 12},
    };
    Bytes code = {0};
    append_writes(&code, CHORD, COUNT_OF(CHORD));
    Bytes file = tune_nsf(chips, bytes_span(&code), NO_CODE);
    bytes_free(&code);
    /* Out of the way of the chips' registers, which are RAM too on the disk system. */
    for (size_t at = NSF_AT_LOAD; at <= NSF_AT_PLAY; at += 2) file.data[at + 1] += 0x61;
    return file;
}

static const double CHORD_HZ[NSF_CHIPS] = {CPU_HZ / 16 / 200,       49716.0 / 64,    CPU_HZ / 2048, CPU_HZ / 16 / 110,
                                           CPU_HZ * 10 / 15 / 1024, CPU_HZ / 32 / 40};

TEST(any_mix_of_chips_sounds_and_no_chip_that_is_not_named) {
    for (unsigned chips = 0; chips < 1 << NSF_CHIPS; chips++) {
        run(chord(chips), REGION_NTSC, 22);
        for (NsfChip chip = 0; chip < NSF_CHIPS; chip++)
            assert_int_equal(amplitude(CHORD_HZ[chip]) > 50, chips >> chip & 1);
    }
}

TEST(the_mixe_chunk_sets_a_chips_level) {
    run(chord(1 << NSF_VRC6), REGION_NTSC, 22);
    double usual = amplitude(CHORD_HZ[NSF_VRC6]);
    for (int millibels = -1200; millibels <= 600; millibels += 900) {
        Bytes file = chord(1 << NSF_VRC6);
        append_chunk(&file, "mixe", CODE(2, millibels, millibels >> 8));
        run(file, REGION_NTSC, 22);
        assert_near(decibels(amplitude(CHORD_HZ[NSF_VRC6]) / usual), millibels / 100.0, 0.06);
    }
}

/* The second call of INIT counts in $14 for ever: cpy #$81, bne, inc $14, bvc. */
static Bytes endless_init(uint8_t features) {
    Span init = CODE(0x84, 0x12, 0xE6, 0x13, 0xB8, 0xC0, 0x81, 0xD0, 4, 0xE6, 0x14, 0x50, 0xFC);
    return with_features(tune_nsf(0, init, COUNT_CALLS), NSF_ENDLESS_INIT | features);
}

/* INIT asks for an IRQ every 1,000 cycles. Its handler, at $801B, acknowledges it and counts. */
static Bytes timer_irqs(void) {
    Bytes code = {0};
    append_writes(&code, WRITES({0xFFFE, 0x1B}, {0xFFFF, 0x80}, {0x401B, 999 % 256}, {0x401C, 999 / 256}, {0x401D, 1}));
    bytes_append(&code, (uint8_t[]){0x58, 0x60, 0x2C, 0x1D, 0x40, 0xE6, 2, 0xD0, 2, 0xE6, 3, 0x40}, 12);
    Bytes file = with_features(tune_nsf(0, bytes_span(&code), COUNT_CALLS), NSF_IRQ);
    bytes_free(&code);
    return file;
}

TEST(nsf2_has_an_endless_init_and_a_timer) {
    const uint8_t *ram = run(endless_init(0), REGION_NTSC, 100);
    assert_memory_equal(ram + 0x12, ((uint8_t[]){0x81, 2}), 2);
    assert_near(ram[0], 99, 1);
    assert_int_equal(run(endless_init(NSF_NO_PLAY), REGION_NTSC, 100)[0], 0);
    ram = run(timer_irqs(), REGION_NTSC, 100);
    assert_near(read_le(ram + 2, 2), console_status(machine.console).cycle / 1000.0, 1.5);
    assert_near(ram[0], 99, 1);
}

TEST(the_player_runs_alike_on_every_path) {
    Bytes files[] = {tune_nsf(0, NO_CODE, COUNT_CALLS), endless_init(0), timer_irqs(), chord(0x3F)};
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        write_le(files[i].data + NSF_AT_NTSC_PERIOD, 1237, 2);
        Lockstep lockstep = lockstep_open(bytes_span(&files[i]), (ConsoleOptions){0}, "an NSF");
        for (unsigned frame = 0; frame < 30; frame++) lockstep_frame(&lockstep, frame == 20 ? INPUT_RESET : 0);
        lockstep_close(&lockstep);
        bytes_free(&files[i]);
    }
}

static Bytes nsfe(void) {
    Bytes file = {0};
    bytes_append(&file, "NSFE", 4);
    append_chunk(&file, "INFO", CODE(0, 0xC0, 0, 0xC0, 2, 0xC0, 1, 0, 3, 2));
    append_chunk(&file, "DATA", CODE(0x85, 0x10, 0xE6, 0, 0x60));
    return file;
}

static void assert_text(Span text, const char *expected) {
    assert_int_equal(text.size, strlen(expected));
    assert_memory_equal(text.data, expected, text.size);
}

TEST(an_nsfe_gives_its_credits_and_its_tracks_and_plays) {
    Bytes file = nsfe();
    append_chunk(&file, "auth", TEXT("Game\0<?>\0Year\0Ripper"));
    append_chunk(&file, "tlbl", TEXT("One\0\0Three\0"));
    append_chunk(&file, "time", CODE(0xFF, 0xFF, 0xFF, 0xFF, 0x10, 0x27, 0, 0));
    append_chunk(&file, "psfx", CODE(2));
    append_chunk(&file, "RATE", CODE(0, 0x10, 0x10, 0x27));
    append_chunk(&file, "anew", CODE(1));
    append_chunk(&file, "NEND", TEXT(""));
    bytes_append(&file, "junk", 4);
    Nsf nsf;
    assert_true(nsf_parse(&nsf, bytes_span(&file), NULL));
    assert_text(nsf.title, "Game");
    assert_int_equal(nsf.artist.size, 0);
    assert_text(nsf.ripper, "Ripper");
    assert_text(nsf_track(&nsf, 2).title, "Three");
    assert_true(nsf_track(&nsf, 0).length < 0 && nsf_track(&nsf, 1).length == 10000 && nsf_track(&nsf, 2).length < 0);
    assert_true(nsf_track(&nsf, 2).is_effect && !nsf_track(&nsf, 1).is_effect && nsf.region == NSF_PAL);
    const uint8_t *ram = run(file, REGION_PAL, 50);
    assert_int_equal(ram[0x10], 2);
    assert_near(ram[0], 100, 2);
}

/* Takes the file. */
static void assert_refused(Bytes file, const char *code, const char *words) {
    Error error;
    assert_null(cartridge_load(bytes_span(&file), &error));
    assert_string_equal(error.code, code);
    if (!strstr(error.detail, words)) fail_msg("\"%s\" lacks \"%s\"", error.detail, words);
    bytes_free(&file);
}

TEST(a_damaged_or_unplayable_file_is_refused_with_the_reason) {
    static const struct {
        uint8_t at, value;
        const char *code, *words;
    } HEADERS[] = {
        {NSF_AT_VERSION, 9, "damaged_nsf", "version is 9"},
        {NSF_AT_TRACKS, 0, "damaged_nsf", "no tracks"},
        {NSF_AT_LOAD + 1, 0x20, "damaged_nsf", "load address, $2000"},
        {NSF_AT_INIT + 1, 0, "damaged_nsf", "INIT address, $0000"},
        {NSF_AT_PROGRAM_SIZE, 200, "damaged_nsf", "200 bytes of program, and only 4"},
        {NSF_AT_PROGRAM_SIZE, 2, "damaged_nsf", "head of a chunk"},
        {NSF_AT_CHIPS, 0x40, "unsupported_nsf", "VT02"},
    };
    for (size_t i = 0; i < COUNT_OF(HEADERS); i++) {
        Bytes file = tune_nsf(0, NO_CODE, NO_CODE);
        file.data[HEADERS[i].at] = HEADERS[i].value;
        assert_refused(file, HEADERS[i].code, HEADERS[i].words);
    }
    for (size_t size = 5; size <= NSF_AT_PROGRAM; size++) {
        Bytes file = tune_nsf(0, NO_CODE, NO_CODE);
        file.size = size;
        assert_refused(file, "damaged_nsf", size < NSF_AT_PROGRAM ? "header alone takes 128" : "no program");
    }
    static const char *const CHUNKS[][3] = {{"DATA", "damaged_nsf", "two DATA"},
                                            {"RATE", "damaged_nsf", "RATE chunk has 1 bytes"},
                                            {"VRC7", "unsupported_nsf", "YM2413"},
                                            {"NEW!", "unsupported_nsf", "NEW!"}};
    for (size_t i = 0; i < COUNT_OF(CHUNKS); i++) {
        Bytes file = nsfe();
        append_chunk(&file, CHUNKS[i][0], CODE(1));
        assert_refused(file, CHUNKS[i][1], CHUNKS[i][2]);
    }
    Bytes file = nsfe();
    file.size--;
    assert_refused(file, "damaged_nsf", "DATA chunk at offset 22 calls for 5 bytes, and only 4");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(init_gets_the_track_and_the_region_with_ram_cleared),
        cmocka_unit_test(play_is_called_at_the_files_rate_for_the_region),
        cmocka_unit_test(banks_start_as_the_header_says_and_switch_at_5ff8),
        cmocka_unit_test(the_disk_system_has_banked_ram_from_6000_to_dfff),
        cmocka_unit_test(the_mmc5_brings_its_multiplier_and_its_ram),
        cmocka_unit_test(any_mix_of_chips_sounds_and_no_chip_that_is_not_named),
        cmocka_unit_test(the_mixe_chunk_sets_a_chips_level),
        cmocka_unit_test(nsf2_has_an_endless_init_and_a_timer),
        cmocka_unit_test(the_player_runs_alike_on_every_path),
        cmocka_unit_test(an_nsfe_gives_its_credits_and_its_tracks_and_plays),
        cmocka_unit_test(a_damaged_or_unplayable_file_is_refused_with_the_reason),
    };
    return cmocka_run_group_tests(tests, NULL, close_machine);
}
