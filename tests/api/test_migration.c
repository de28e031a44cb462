/* This program has steps of its own, which the linker takes in place of api/store/schema.c. */
#include <sqlite3.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "api/store/schema.h"
#include "api/store/store.h"
#include "tests/support/support.h"

const char *const MIGRATIONS[] = {
    "CREATE TABLE things (name TEXT)",
    "ALTER TABLE things ADD COLUMN size INTEGER DEFAULT 7",
    "CREATE UNIQUE INDEX names ON things (name)",
};
const size_t MIGRATION_COUNT = COUNT_OF(MIGRATIONS);

#define TEMPLATE "/tmp/famid-migration-XXXXXX"
static char folder[sizeof TEMPLATE], file[64];
static Budget memory = {.limit = SIZE_MAX};

static void make_first_version(const char *rows) {
    assert_non_null(mkdtemp(memcpy(folder, TEMPLATE, sizeof folder)));
    snprintf(file, sizeof file, "%s/famid.sqlite3", folder);
    sqlite3 *db;
    assert_int_equal(sqlite3_open(file, &db), SQLITE_OK);
    const char *const scripts[] = {"PRAGMA application_id = 0x66616D69; PRAGMA user_version = 1", MIGRATIONS[0], rows};
    for (size_t i = 0; i < COUNT_OF(scripts); i++)
        assert_int_equal(sqlite3_exec(db, scripts[i], NULL, NULL, NULL), SQLITE_OK);
    sqlite3_close(db);
}

static int remove_folder(void **state) {
    (void)state;
    char journal[80];
    snprintf(journal, sizeof journal, "%s-journal", file);
    unlink(journal);
    unlink(file);
    return rmdir(folder);
}

static void an_older_store_takes_each_later_step_once_and_keeps_its_rows(void **state) {
    (void)state;
    make_first_version("INSERT INTO things VALUES ('kept')");
    for (int start = 0; start < 2; start++) {
        Store *store = store_open(folder, &memory, NULL);
        assert_non_null(store);
        Scope scope = {0};
        Rows rows;
        assert_true(store_read(store, SQL("SELECT name, size FROM things INDEXED BY names"), &rows, &scope, NULL));
        assert_int_equal(rows.count, 1);
        assert_string_equal(rows.values[0].text, "kept");
        assert_int_equal(rows.values[1].integer, 7);
        scope_close(&scope);
        store_close(store);
    }
}

static void a_step_that_fails_leaves_the_older_store_as_it_was(void **state) {
    (void)state;
    make_first_version("INSERT INTO things VALUES ('twice'), ('twice')");
    Bytes before = read_file("%s", file);
    assert_null(store_open(folder, &memory, NULL));
    Bytes after = read_file("%s", file);
    assert_int_equal(after.size, before.size);
    assert_memory_equal(after.data, before.data, before.size);
    bytes_free(&before);
    bytes_free(&after);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(an_older_store_takes_each_later_step_once_and_keeps_its_rows, remove_folder),
        cmocka_unit_test_teardown(a_step_that_fails_leaves_the_older_store_as_it_was, remove_folder),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
