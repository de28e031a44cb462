/* Backing up and restoring. */
#include "api/store/backup.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "api/store/database.h"

enum { BLOCK = 64 << 10, WAIT_FOR_WRITER_MILLISECONDS = 600000 };

static bool write_at(int file, const uint8_t *data, ssize_t size, off_t offset) {
    for (ssize_t done = 0, written; done < size; done += written)
        if ((written = pwrite(file, data + done, size - done, offset + done)) < 0) return false;
    return true;
}

/* Makes `to` equal to `from`, and writes only the blocks that differ. */
static bool copy_changes(int from, int to) {
    uint8_t wanted[BLOCK], present[BLOCK];
    off_t offset = 0;
    for (ssize_t size; (size = pread(from, wanted, BLOCK, offset)); offset += size) {
        if (size < 0) return false;
        if (pread(to, present, size, offset) == size && memcmp(wanted, present, size) == 0) continue;
        if (!write_at(to, wanted, size, offset)) return false;
    }
    return ftruncate(to, offset) == 0;
}

/* SQLite's own backup begins again after each write, and so never ends on a busy store. Here the first pass takes no
 * lock and does the slow part. The second holds writers back, and only has to catch up. */
static bool copy_locked(const char *path, int from, int to, Error *error) {
    sqlite3 *db = NULL;
    int64_t ignored;
    struct flock lock = backup_lock(F_RDLCK);
    bool ok = (copy_changes(from, to) && fcntl(from, F_OFD_SETLK, &lock) == 0) || file_failed("copy", path, error);
    ok = ok && database_open(path, SQLITE_OPEN_READWRITE, &db, error);
    if (ok) sqlite3_busy_timeout(db, WAIT_FOR_WRITER_MILLISECONDS);
    ok = ok && database_run(db, "BEGIN", error) && database_number(db, "PRAGMA schema_version", &ignored, error) &&
         (copy_changes(from, to) || file_failed("copy", path, error));
    sqlite3_close(db);
    return ok;
}

/* The copy is as private as the original. */
static bool copy_file(const char *path, const char *draft, bool in_use, Error *error) {
    struct stat original = {0};
    int from = open(path, O_RDONLY | O_CLOEXEC), to = -1;
    bool ok = (from >= 0 && fstat(from, &original) == 0) || file_failed("read", path, error);
    if (ok) to = open(draft, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, (original.st_mode & 0666) | S_IRUSR | S_IWUSR);
    ok = ok && (to >= 0 || file_failed("write", draft, error));
    if (ok && in_use)
        ok = copy_locked(path, from, to, error);
    else if (ok)
        ok = copy_changes(from, to) || file_failed("copy", path, error);
    if (from >= 0) close(from);
    if (to >= 0 && close(to) != 0 && ok) return file_failed("write", draft, error);
    return ok;
}

static bool check_and_mark(const char *draft, Error *error) {
    sqlite3 *db = NULL;
    int64_t version;
    bool ok = database_open(draft, SQLITE_OPEN_READWRITE, &db, error) && database_check(db, &version, error);
    sqlite3_close(db);
    if (!ok) return false;
    int file = open(draft, O_RDWR | O_CLOEXEC);
    ok = (file >= 0 && mark_write(file, true)) || file_failed("write", draft, error);
    if (file >= 0) close(file);
    return ok;
}

static bool same_file(const char *one, const char *other) {
    struct stat a, b;
    return stat(one, &a) == 0 && stat(other, &b) == 0 && a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}

static Path draft_of(const char *path) {
    char ending[32];
    snprintf(ending, sizeof ending, ".%d~", getpid());
    return path_of(path, ending);
}

bool backup_begin(const char *store_path, const char *out, Path *draft, Error *error) {
    struct stat found;
    if (stat(store_path, &found) != 0) return file_failed("read", store_path, error);
    if (strcmp(out, "-") == 0 || (lstat(out, &found) == 0 && !S_ISREG(found.st_mode)))
        return FAIL(error, ERROR_INVALID, "invalid_value", "The output must be an ordinary file, and %.800s is not.",
                    out);
    if (same_file(store_path, out) || same_file(path_of(store_path, "-journal").text, out))
        return FAIL(error, ERROR_INVALID, "invalid_value", "%.800s is part of the store itself.", out);
    *draft = draft_of(out);
    return true;
}

bool backup_finish(const char *draft, const char *out, bool ok, Error *error) {
    if (ok && check_and_mark(draft, error) && file_publish(draft, out, error)) return true;
    unlink(draft);
    return false;
}

bool store_backup(const char *folder, const char *out, Error *error) {
    Path path = path_of(folder, "/" STORE_FILE), draft;
    return backup_begin(path.text, out, &draft, error) &&
           backup_finish(draft.text, out, copy_file(path.text, draft.text, true, error), error);
}

void database_roll_back(const char *path) {
    sqlite3 *db = NULL;
    if (database_open(path, SQLITE_OPEN_READWRITE, &db, NULL)) database_run(db, "PRAGMA schema_version", NULL);
    sqlite3_close(db);
}

/* With a second link, the folder is never without a store. Not every file system has links. */
static bool set_aside(const char *path, Bytes *report, Error *error) {
    if (access(path, F_OK) != 0) return true;
    database_roll_back(path);
    Path aside;
    time_t now = time(NULL);
    do {
        char ending[48];
        strftime(ending, sizeof ending, ".replaced-%Y%m%dT%H%M%SZ", gmtime_r(&now, &(struct tm){0}));
        aside = path_of(path, ending);
        now++;
    } while (access(aside.text, F_OK) == 0);
    if (link(path, aside.text) != 0 && rename(path, aside.text) != 0) return file_failed("rename", path, error);
    bytes_printf(report, "The store that was there is now %s. Delete it when you no longer need it.\n", aside.text);
    return true;
}

/* Root may restore for the daemon's user. */
static bool give_to_owner(const char *draft, int folder, Error *error) {
    struct stat owner;
    if (geteuid() != 0 || (fstat(folder, &owner) == 0 && chown(draft, owner.st_uid, owner.st_gid) == 0)) return true;
    return file_failed("change the owner of", draft, error);
}

bool store_restore(const char *folder, const char *backup, Bytes *report, Error *error) {
    if (access(backup, R_OK) != 0) return file_failed("read", backup, error);
    Path path = path_of(folder, "/" STORE_FILE), journal = path_of(path.text, "-journal"), draft = draft_of(path.text);
    int lock = folder_lock(folder, error);
    if (lock < 0) return false;
    bool ok = copy_file(backup, draft.text, false, error) && check_and_mark(draft.text, error) &&
              give_to_owner(draft.text, lock, error) && set_aside(path.text, report, error) &&
              (unlink(journal.text) == 0 || errno == ENOENT || file_failed("remove", journal.text, error)) &&
              file_publish(draft.text, path.text, error);
    if (!ok) unlink(draft.text);
    close(lock);
    return ok;
}
