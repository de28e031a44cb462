#include <archive.h>
#include <archive_entry.h>
#include <locale.h>

#include "core/formats/rom/archive.h"
#include "tests/rom/images.h"

enum { LIMIT = 1000000 };

typedef enum { ZIP, SEVEN_ZIP, TAR_GZIP, GZIP } Kind;

typedef struct {
    const char *path;
    Span data;
} Member;

#define TEXT(text) ((Span){(const uint8_t *)(text), sizeof(text) - 1})
#define PACK(kind, ...) pack(kind, (Member[]){__VA_ARGS__, {0}})

static la_ssize_t collect(struct archive *archive, void *out, const void *data, size_t size) {
    (void)archive;
    bytes_append(out, data, size);
    return size;
}

/* Writes in a UTF-8 locale and returns to "C", which is where the daemon reads. */
static Bytes pack(Kind kind, const Member *members) {
    assert_non_null(setlocale(LC_CTYPE, "C.UTF-8"));
    Bytes out = {0};
    struct archive *archive = archive_write_new();
    static const char *const FORMATS[] = {"zip", "7zip", "paxr", "raw"};
    assert_int_equal(archive_write_set_format_by_name(archive, FORMATS[kind]), ARCHIVE_OK);
    if (kind >= TAR_GZIP) archive_write_add_filter_gzip(archive);
    if (kind != TAR_GZIP) archive_write_set_options(archive, "compression-level=1");
    archive_write_set_bytes_in_last_block(archive, 1);
    assert_int_equal(archive_write_open(archive, &out, NULL, collect, NULL), ARCHIVE_OK);
    for (; members->path; members++) {
        struct archive_entry *entry = archive_entry_new();
        archive_entry_set_pathname(entry, members->path);
        archive_entry_set_mode(entry, (members->data.data ? AE_IFREG : AE_IFDIR) | 0644);
        archive_entry_set_size(entry, members->data.size);
        assert_int_equal(archive_write_header(archive, entry), ARCHIVE_OK);
        if (members->data.size) archive_write_data(archive, members->data.data, members->data.size);
        archive_entry_free(entry);
    }
    archive_write_free(archive);
    assert_non_null(setlocale(LC_CTYPE, "C"));
    return out;
}

static void assert_unpacks(const Bytes *archive, Wanted wanted, const char *entry, const char *path, Span data) {
    Unpacked out = {0};
    Error error;
    assert_true(is_archive(bytes_span(archive)));
    if (!archive_unpack(bytes_span(archive), wanted, entry, LIMIT, &out, &error)) fail_msg("%s", error.detail);
    assert_string_equal((char *)out.path.data, path);
    assert_same_bytes(out.data, data);
    unpacked_free(&out);
}

static void assert_refused(const Bytes *archive, const char *entry, const char *code, const char *part) {
    Unpacked out;
    Error error = {0};
    assert_false(archive_unpack(bytes_span(archive), WANT_NES, entry, LIMIT, &out, &error));
    assert_string_equal(error.code, code);
    assert_contains(error.detail, part);
}

TEST(the_one_rom_is_found_among_clutter) {
    Bytes rom = make_file(BYTES(1, 1), KIB(24));
    for (Kind kind = ZIP; kind <= TAR_GZIP; kind++) {
        Bytes archive =
            PACK(kind, {"readme.txt", TEXT("Have fun")}, {"old.nes/", {0}}, {"__MACOSX/._GAME.NES", TEXT("fork")},
                 {"jeux/芝刈り é.NES", bytes_span(&rom)}, {"jeux/._x.nes", TEXT("fork")});
        assert_unpacks(&archive, WANT_NES, NULL, "jeux/芝刈り é.NES", bytes_span(&rom));
        bytes_free(&archive);
    }
    Bytes gzip = PACK(GZIP, {"game.nes", bytes_span(&rom)}), renamed = PACK(ZIP, {"game.bin", bytes_span(&rom)});
    assert_unpacks(&gzip, WANT_NES, NULL, "", bytes_span(&rom));
    assert_unpacks(&renamed, WANT_NES, NULL, "game.bin", bytes_span(&rom));
    assert_false(is_archive(bytes_span(&rom)));
    bytes_free(&gzip);
    bytes_free(&renamed);
    bytes_free(&rom);
}

TEST(several_roms_are_listed_and_entry_chooses) {
    for (Kind kind = ZIP; kind <= TAR_GZIP; kind++) {
        Bytes archive = PACK(kind, {"usa/a.nes", TEXT("1")}, {"a.nes", TEXT("2")}, {"usa/b.nes", TEXT("3")});
        assert_refused(&archive, NULL, "several_roms", "\"usa/a.nes\", \"a.nes\", \"usa/b.nes\"");
        assert_unpacks(&archive, WANT_NES, "usa/a.nes", "usa/a.nes", TEXT("1"));
        assert_unpacks(&archive, WANT_NES, "a.nes", "a.nes", TEXT("2"));
        assert_unpacks(&archive, WANT_NES, "b.nes", "usa/b.nes", TEXT("3"));
        assert_refused(&archive, "c.nes", "no_rom_in_archive", "usa/b.nes");
        bytes_free(&archive);
    }
}

TEST(an_archive_without_a_rom_says_what_it_holds) {
    Bytes archive = PACK(ZIP, {"hack.ips", TEXT("PATCH\x01")});
    assert_refused(&archive, NULL, "no_rom_in_archive", "\"hack.ips\"; there appears to be an IPS");
    bytes_free(&archive);
}

TEST(headerless_and_pasofami_files_are_found) {
    Bytes image = {0};
    append_noise(&image, KIB(40), 1);
    Bytes raw = PACK(ZIP, {"info.txt", TEXT("a b")}, {"GAME.BIN", bytes_span(&image)});
    assert_unpacks(&raw, WANT_IMAGE, NULL, "GAME.BIN", bytes_span(&image));
    Bytes paso = PACK(ZIP, {"GAME.PRM", TEXT("m")}, {"GAME.CHR", TEXT("c")}, {"GAME.PRG", TEXT("p")});
    assert_unpacks(&paso, WANT_PRG, NULL, "GAME.PRG", TEXT("p"));
    assert_unpacks(&paso, WANT_CHR, NULL, "GAME.CHR", TEXT("c"));
    bytes_free(&image);
    bytes_free(&raw);
    bytes_free(&paso);
}

TEST(damage_never_passes_for_a_rom) {
    Bytes rom = make_file(BYTES(1, 1), KIB(24));
    for (Kind kind = ZIP; kind <= GZIP; kind++) {
        Bytes archive = PACK(kind, {"game.nes", bytes_span(&rom)});
        archive.data[archive.size / 2] ^= 1;
        assert_refused(&archive, NULL, "bad_archive", "damaged");
        archive.size /= 2;
        assert_refused(&archive, NULL, "bad_archive", "damaged");
        bytes_free(&archive);
    }
    bytes_free(&rom);
}

TEST(expansion_is_bounded) {
    Bytes zeros = {0};
    memset(bytes_extend(&zeros, LIMIT + 1), 0, LIMIT + 1);
    Span half = {zeros.data, LIMIT / 2 + 1};
    for (Kind kind = ZIP; kind <= GZIP; kind++) {
        Bytes archive = kind % 2 ? PACK(kind, {"a.nes", bytes_span(&zeros)}) : PACK(kind, {"a", half}, {"b", half});
        assert_refused(&archive, NULL, "archive_too_large", "1000000");
        bytes_free(&archive);
    }
    Bytes once = PACK(GZIP, {"a", half}), twice = PACK(GZIP, {"a.gz", bytes_span(&once)});
    assert_unpacks(&once, WANT_IMAGE, NULL, "", half);
    assert_refused(&twice, NULL, "bad_archive", "inside");
    bytes_free(&zeros);
    bytes_free(&once);
    bytes_free(&twice);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_one_rom_is_found_among_clutter),
        cmocka_unit_test(several_roms_are_listed_and_entry_chooses),
        cmocka_unit_test(an_archive_without_a_rom_says_what_it_holds),
        cmocka_unit_test(headerless_and_pasofami_files_are_found),
        cmocka_unit_test(damage_never_passes_for_a_rom),
        cmocka_unit_test(expansion_is_bounded),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
