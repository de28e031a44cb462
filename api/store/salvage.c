/* Rescuing a damaged store: every row that can be read goes into a new one, which is then made consistent. */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zstd.h>

#include "api/store/backup.h"
#include "api/store/database.h"
#include "api/store/pages.h"
#include "api/store/schema.h"

enum { MAX_TABLES = 64, NAME_SIZE = 64 };

typedef struct {
    int type; /* SQL_NULL for the column that stands for the rowid */
    bool required;
} Column;

typedef struct {
    char name[NAME_SIZE];
    size_t count;
    Column columns[MAX_COLUMNS];
} Table;

typedef struct {
    sqlite3 *db;
    size_t count;
    Table tables[MAX_TABLES];
    uint32_t roots[MAX_TABLES];
    PageLosses losses;
} Salvage;

static const char *text_at(sqlite3_stmt *statement, int column) {
    const char *text = (const char *)sqlite3_column_text(statement, column);
    return text ? text : "";
}

static bool read_tables(Salvage *salvage, Error *error) {
    static const char QUERY[] =
        "SELECT m.name, cid, c.type, \"notnull\" AND dflt_value IS NULL,"
        "  pk AND (SELECT max(pk) FROM pragma_table_info(m.name)) = 1"
        " FROM sqlite_master m, pragma_table_info(m.name) c"
        " WHERE m.type = 'table' AND m.name NOT LIKE 'sqlite%' AND sql NOT LIKE '%WITHOUT ROWID'"
        " ORDER BY m.rowid, cid";
    enum { NAME, INDEX, TYPE, REQUIRED, KEY };
    sqlite3_stmt *row;
    if (sqlite3_prepare_v2(salvage->db, QUERY, -1, &row, NULL) != SQLITE_OK) return database_failed(salvage->db, error);
    while (sqlite3_step(row) == SQLITE_ROW) {
        salvage->count += sqlite3_column_int(row, INDEX) == 0;
        Table *table = &salvage->tables[salvage->count - 1];
        snprintf(table->name, sizeof table->name, "%s", text_at(row, NAME));
        const char *declared = text_at(row, TYPE);
        int type = strcmp(declared, "TEXT") == 0 ? SQL_TEXT : SQL_BLOB;
        if (strcmp(declared, "INTEGER") == 0) type = sqlite3_column_int(row, KEY) ? SQL_NULL : SQL_INTEGER;
        table->columns[table->count++] = (Column){type, sqlite3_column_int(row, REQUIRED)};
    }
    return sqlite3_finalize(row) == SQLITE_OK || database_failed(salvage->db, error);
}

/* Where the schema is lost, the roots stay 0, and rows are known by their shape alone. */
static void read_roots(Salvage *salvage, const char *path) {
    sqlite3 *db = NULL;
    /* With this setting SQLite reads on in a file that was cut short. */
    bool open =
        database_open(path, SQLITE_OPEN_READONLY, &db, NULL) && database_run(db, "PRAGMA writable_schema = ON", NULL);
    for (size_t i = 0; open && i < salvage->count; i++) {
        char query[2 * NAME_SIZE];
        int64_t root;
        sqlite3_snprintf(sizeof query, query, "SELECT rootpage FROM sqlite_master WHERE name = %Q",
                         salvage->tables[i].name);
        if (database_number(db, query, &root, NULL)) salvage->roots[i] = root;
    }
    sqlite3_close(db);
}

/* A row that is older than a column ends before it. */
static bool fits(const Table *table, const FoundRow *row) {
    for (size_t i = 0; i < table->count; i++) {
        int type = i < row->count ? (int)row->values[i].type : SQL_NULL;
        if (type == SQL_NULL ? table->columns[i].required : type != table->columns[i].type) return false;
    }
    return row->count <= table->count;
}

/* Of several that fit, the one with the fewest columns left over. */
static const Table *table_of(const Salvage *salvage, const FoundRow *row) {
    const Table *best = NULL;
    for (size_t i = 0; i < salvage->count; i++) {
        const Table *table = &salvage->tables[i];
        if ((row->table == NO_TABLE || row->table == (int)i) && fits(table, row) &&
            (!best || table->count < best->count))
            best = table;
    }
    return best;
}

static bool prepare_insert(sqlite3 *db, const Table *table, size_t count, sqlite3_stmt **insert) {
    char *query = sqlite3_mprintf("SELECT printf('INSERT OR IGNORE INTO %s (%%s) VALUES (%%s)', group_concat(name),"
                                  " group_concat('?')) FROM pragma_table_info('%s') WHERE cid < %d",
                                  table->name, table->name, (int)count);
    sqlite3_stmt *text = NULL;
    bool ok = query && sqlite3_prepare_v2(db, query, -1, &text, NULL) == SQLITE_OK &&
              sqlite3_step(text) == SQLITE_ROW &&
              sqlite3_prepare_v2(db, text_at(text, 0), -1, insert, NULL) == SQLITE_OK;
    sqlite3_finalize(text);
    sqlite3_free(query);
    return ok;
}

static bool insert_row(const FoundRow *row, void *context, Error *error) {
    Salvage *salvage = context;
    const Table *table = table_of(salvage, row);
    if (!table) {
        salvage->losses.broken_rows += row->table != NO_TABLE;
        return true;
    }
    sqlite3_stmt *insert = NULL;
    bool ok = prepare_insert(salvage->db, table, row->count, &insert);
    for (int i = 0; ok && i < (int)row->count; i++) {
        const SqlValue *value = &row->values[i];
        if (table->columns[i].type == SQL_NULL) sqlite3_bind_int64(insert, i + 1, row->rowid);
        if (value->type == SQL_INTEGER) sqlite3_bind_int64(insert, i + 1, value->integer);
        if (value->type == SQL_BLOB) sqlite3_bind_blob64(insert, i + 1, value->blob.data, value->blob.size, NULL);
        if (value->type == SQL_TEXT)
            sqlite3_bind_text64(insert, i + 1, (const char *)value->blob.data, value->blob.size, NULL, SQLITE_UTF8);
    }
    ok = (ok && sqlite3_step(insert) == SQLITE_DONE) || database_failed(salvage->db, error);
    sqlite3_finalize(insert);
    return ok;
}

/* Whether a compressed state passes its checksum. */
static void sql_unpacks(sqlite3_context *context, int count, sqlite3_value **values) {
    (void)count;
    Span packed = database_blob(*values);
    uint64_t size = ZSTD_getFrameContentSize(packed.data, packed.size);
    void *room = size <= INT32_MAX ? sqlite3_malloc64(size + 1) : NULL;
    if (!room && size <= INT32_MAX)
        sqlite3_result_error_nomem(context);
    else
        sqlite3_result_int(context, room && ZSTD_decompress(room, size, packed.data, packed.size) == size);
    sqlite3_free(room);
}

/* A ROM that has lost its row is described afresh at the next start. One that has lost its file keeps its snapshots
 * and verifications, and is mended by an upload. Title screens and keyframes only save time. */
static const char REPAIRS[] =
    "INSERT OR IGNORE INTO roms (id, name, created, requested, looked_up, defaulted)"
    "  SELECT rom, 'salvaged-' || substr(rom, 1, 8), strftime('%s'), 0, 0, 0 FROM rom_files"
    "  WHERE rom NOT IN (SELECT id FROM roms) AND sha256(file) = rom;"
    "INSERT OR IGNORE INTO rom_files (rom, file) SELECT id, x'' FROM roms;"
    "DELETE FROM title_screens;"
    "DELETE FROM keyframes WHERE NOT unpacks(state);"
    "CREATE TEMP TABLE notes AS"
    "  SELECT printf('The file of ROM %s is lost. Upload it again: its id is %s.', name, id) AS note"
    "  FROM roms JOIN rom_files ON rom = id WHERE sha256(file) != id"
    "  UNION ALL SELECT printf('Snapshot %s is lost.', id) FROM snapshots"
    "  WHERE NOT unpacks(state) OR rom NOT IN (SELECT id FROM roms)"
    "  UNION ALL SELECT printf('Verification %s is lost.', id) FROM verifications"
    "  WHERE id NOT IN (SELECT verification FROM verification_movies) OR rom NOT IN (SELECT id FROM roms);"
    "DELETE FROM snapshots WHERE NOT unpacks(state);"
    "DELETE FROM verifications WHERE id NOT IN (SELECT verification FROM verification_movies);";

static int append_line(void *report, int count, char **values, char **names) {
    (void)count;
    (void)names;
    bytes_printf(report, "%s\n", values[0]);
    return 0;
}

/* A table comes after those that it refers to, so one pass removes all rows whose parent is lost. */
static bool repair(Salvage *salvage, Bytes *report, Error *error) {
    static const char SUMMARY[] = "SELECT note FROM notes UNION ALL"
                                  " SELECT printf('Rescued: %d ROMs, %d snapshots and %d verifications.',"
                                  "  (SELECT count(*) FROM roms), (SELECT count(*) FROM snapshots),"
                                  "  (SELECT count(*) FROM verifications))";
    sqlite3 *db = salvage->db;
    sqlite3_create_function(db, "unpacks", 1, SQLITE_UTF8, NULL, sql_unpacks, NULL, NULL);
    if (!database_run(db, REPAIRS, error)) return false;
    for (const Table *table = salvage->tables; table < salvage->tables + salvage->count; table++) {
        char query[4 * NAME_SIZE];
        sqlite3_snprintf(sizeof query, query,
                         "DELETE FROM %s WHERE rowid IN (SELECT c.rowid FROM pragma_foreign_key_check(%Q) c)",
                         table->name, table->name);
        if (!database_run(db, query, error)) return false;
    }
    const PageLosses *losses = &salvage->losses;
    if (losses->blank_pages || losses->broken_rows)
        bytes_printf(report, "Unreadable: %zu pages of tables, and %zu other rows.\n", losses->blank_pages,
                     losses->broken_rows);
    return sqlite3_exec(db, SUMMARY, append_line, report, NULL) == SQLITE_OK || database_failed(db, error);
}

static bool rebuild(Salvage *salvage, const char *path, Span file, const char *draft, Bytes *report, Error *error) {
    int64_t version = pages_user_version(file), rescued;
    if (version > (int64_t)MIGRATION_COUNT)
        return FAIL(error, ERROR_REFUSED, "store_newer", "The store has version %" PRId64 ", from a newer famid.",
                    version);
    if (version < 1) bytes_printf(report, "The file's header is lost, so some deleted things may have come back.\n");
    if (!database_create(draft, version < 1 ? MIGRATION_COUNT : (size_t)version, &salvage->db, error) ||
        !read_tables(salvage, error) || !database_run(salvage->db, "PRAGMA temp_store = MEMORY; BEGIN", error))
        return false;
    read_roots(salvage, path);
    return pages_visit_rows(file, salvage->roots, salvage->count, insert_row, salvage, &salvage->losses, error) &&
           repair(salvage, report, error) && database_run(salvage->db, "COMMIT", error) &&
           database_number(salvage->db, "SELECT count(*) FROM roms", &rescued, error) &&
           (rescued || FAIL(error, ERROR_REFUSED, "store_damaged", "Nothing in it can be read."));
}

static bool salvage_file(const char *path, const char *draft, Bytes *report, Error *error) {
    database_roll_back(path);
    struct stat found = {0};
    int file = open(path, O_RDONLY | O_CLOEXEC);
    bool known = file >= 0 && fstat(file, &found) == 0;
    void *mapped = known ? mmap(NULL, found.st_size + 1, PROT_READ, MAP_PRIVATE, file, 0) : MAP_FAILED;
    bool ok = mapped != MAP_FAILED || file_failed("read", path, error);
    if (file >= 0) close(file);
    if (!ok) return false;
    Salvage salvage = {0};
    ok = rebuild(&salvage, path, (Span){mapped, found.st_size}, draft, report, error) &&
         (chmod(draft, (found.st_mode & 0666) | S_IRUSR | S_IWUSR) == 0 || file_failed("write", draft, error));
    sqlite3_close(salvage.db);
    munmap(mapped, found.st_size + 1);
    return ok;
}

bool store_salvage(const char *folder, const char *out, Bytes *report, Error *error) {
    Path path = path_of(folder, "/" STORE_FILE), draft;
    int lock = backup_begin(path.text, out, &draft, error) ? folder_lock(folder, error) : -1;
    if (lock < 0) return false;
    bool ok = backup_finish(draft.text, out, salvage_file(path.text, draft.text, report, error), error);
    close(lock);
    return ok;
}
