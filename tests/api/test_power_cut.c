/* Cuts the power in simulation. A VFS notes what SQLite writes to the store and its journal. At a cut, a second folder
 * gets what was synced and a random part of the rest, and must open with every write that was acknowledged.
 * FAMID_POWER_CUTS sets the number of cuts. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "api/store/database.h"
#include "tests/support/support.h"

enum { SECTOR = 512, MAX_PENDING = 4096, ROWS_KEPT = 6, LARGEST_ROW = 30000 };

/* With no data, a truncation. */
typedef struct {
    size_t offset;
    Bytes data;
} Change;

typedef struct {
    const char *name;
    Bytes synced;
    Change pending[MAX_PENDING];
    size_t count;
} DiskFile;

static DiskFile files[] = {{.name = "/" STORE_FILE}, {.name = "/" STORE_JOURNAL}};
static char live[] = "/tmp/famid-power-XXXXXX", after[] = "/tmp/famid-power-XXXXXX";
static Budget memory = {.limit = SIZE_MAX};
static sqlite3_vfs *real_vfs;
static const sqlite3_io_methods *real[COUNT_OF(files)];
static sqlite3_io_methods watched[COUNT_OF(files)];
static unsigned seed = 1;
static int64_t acknowledged, cuts;

static void apply(Bytes *file, size_t offset, const uint8_t *data, size_t size) {
    if (offset + size > file->size) {
        size_t growth = offset + size - file->size;
        memset(bytes_extend(file, growth), 0, growth);
    }
    if (size)
        memcpy(file->data + offset, data, size);
    else
        file->size = offset;
}

/* Of what was not synced, each sector reaches the disk with that chance in 4. */
static void write_survivor(const DiskFile *file, int chance) {
    Bytes left = {0};
    bytes_append(&left, file->synced.data, file->synced.size);
    for (const Change *change = file->pending; change < file->pending + file->count; change++) {
        size_t done = 0;
        do {
            size_t size = SECTOR - (change->offset + done) % SECTOR;
            if (size > change->data.size - done) size = change->data.size - done;
            if (rand_r(&seed) % 4 < chance)
                apply(&left, change->offset + done, size ? change->data.data + done : NULL, size);
            done += size;
        } while (done < change->data.size);
    }
    FILE *out = fopen(path_of(after, file->name).text, "we");
    assert_non_null(out);
    if (left.size) assert_int_equal(fwrite(left.data, 1, left.size, out), left.size);
    fclose(out);
    bytes_free(&left);
}

/* Write n adds row n, and deletes the one that is ROWS_KEPT older. */
static void cut_power(void) {
    cuts++;
    for (size_t i = 0; i < COUNT_OF(files); i++) write_survivor(&files[i], rand_r(&seed) % 5);
    Error error;
    Store *store = store_open(after, &memory, &error);
    if (!store) fail_msg("%s", error.detail);
    Scope scope = {0};
    Rows rows;
    Sql query = SQL("SELECT max(serial), count(*), total(crc32(hashes) IS NOT size) > 0 FROM roms");
    assert_true(store_read(store, query, &rows, &scope, NULL));
    int64_t last = rows.values[0].integer;
    assert_in_range(last, acknowledged, acknowledged + 1);
    assert_int_equal(rows.values[1].integer, last < ROWS_KEPT ? last : ROWS_KEPT);
    assert_false(rows.values[2].integer);
    scope_close(&scope);
    store_close(store);
}

static size_t index_of(const sqlite3_file *open) {
    return open->pMethods - watched;
}

static void note(sqlite3_file *open, size_t offset, const void *data, size_t size) {
    DiskFile *file = &files[index_of(open)];
    assert_true(file->count < MAX_PENDING);
    Change *change = &file->pending[file->count++];
    *change = (Change){.offset = offset};
    if (size) bytes_append(&change->data, data, size);
    if (rand_r(&seed) % 60 == 0) cut_power();
}

static int watch_write(sqlite3_file *open, const void *data, int size, sqlite3_int64 offset) {
    note(open, offset, data, size);
    return real[index_of(open)]->xWrite(open, data, size, offset);
}

static int watch_truncate(sqlite3_file *open, sqlite3_int64 size) {
    note(open, size, NULL, 0);
    return real[index_of(open)]->xTruncate(open, size);
}

static void settle(DiskFile *file) {
    for (Change *change = file->pending; change < file->pending + file->count; change++) {
        apply(&file->synced, change->offset, change->data.data, change->data.size);
        bytes_free(&change->data);
    }
    file->count = 0;
}

static int watch_sync(sqlite3_file *open, int flags) {
    (void)flags;
    if (rand_r(&seed) % 4 == 0) cut_power();
    settle(&files[index_of(open)]);
    return SQLITE_OK;
}

static int watch_open(sqlite3_vfs *vfs, const char *path, sqlite3_file *open, int flags, int *out_flags) {
    (void)vfs;
    int result = real_vfs->xOpen(real_vfs, path, open, flags, out_flags);
    for (size_t i = 0; result == SQLITE_OK && path && i < COUNT_OF(files); i++) {
        if (strcmp(path, path_of(live, files[i].name).text) != 0) continue;
        real[i] = open->pMethods;
        watched[i] = *real[i];
        watched[i].xWrite = watch_write;
        watched[i].xTruncate = watch_truncate;
        watched[i].xSync = watch_sync;
        open->pMethods = &watched[i];
    }
    return result;
}

static void a_power_cut_loses_no_acknowledged_write_and_leaves_none_half_done(void **state) {
    (void)state;
    assert_true(mkdtemp(live) && mkdtemp(after));
    store_close(store_open(live, &memory, NULL));
    for (size_t i = 0; i < COUNT_OF(files); i++) files[i].synced = read_file("%s%s", live, files[i].name);
    static sqlite3_vfs vfs;
    vfs = *(real_vfs = sqlite3_vfs_find(NULL));
    vfs.zName = "power";
    vfs.xOpen = watch_open;
    sqlite3_vfs_register(&vfs, true);

    Store *store = store_open(live, &memory, NULL);
    assert_non_null(store);
    const char *wanted = getenv("FAMID_POWER_CUTS");
    while (cuts < (wanted ? strtol(wanted, NULL, 10) : 40)) {
        int64_t serial = acknowledged + 1;
        const Sql statements[] = {
            SQL("INSERT INTO roms (serial, id, name, created, requested, looked_up, defaulted, hashes)"
                " VALUES (?1, ?1, '', 0, 0, 0, 0, randomblob(?2))",
                sql_int(serial), sql_int(rand_r(&seed) % LARGEST_ROW)),
            SQL("UPDATE roms SET size = crc32(hashes) WHERE serial = ?", sql_int(serial)),
            SQL("DELETE FROM roms WHERE serial = ?", sql_int(serial - ROWS_KEPT)),
        };
        assert_true(store_write(store, statements, COUNT_OF(statements), NULL, NULL));
        acknowledged = serial;
        cut_power();
    }
    store_close(store);
}

static int remove_folders(void **state) {
    (void)state;
    for (DiskFile *file = files; file < files + COUNT_OF(files); file++) {
        settle(file);
        bytes_free(&file->synced);
        unlink(path_of(live, file->name).text);
        unlink(path_of(after, file->name).text);
    }
    return rmdir(live) | rmdir(after);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_teardown(a_power_cut_loses_no_acknowledged_write_and_leaves_none_half_done, remove_folders),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
