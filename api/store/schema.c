#include "api/store/schema.h"

#include "core/base/bytes.h"

/* `serial` orders a list, and AUTOINCREMENT keeps it from being used twice. A large blob has a table of its own, so
 * that listing never reads past it. */
const char *const MIGRATIONS[] = {
    "CREATE TABLE roms ("
    "  serial INTEGER PRIMARY KEY AUTOINCREMENT,"
    "  id TEXT NOT NULL UNIQUE," /* the file's SHA-256 */
    "  name TEXT NOT NULL,"
    "  created INTEGER NOT NULL,"
    "  mapper INTEGER NOT NULL,"
    "  description TEXT NOT NULL);" /* the members of its JSON */
    "CREATE TABLE rom_files ("
    "  rom TEXT PRIMARY KEY REFERENCES roms (id) ON DELETE CASCADE,"
    "  file BLOB NOT NULL);"
    "CREATE TABLE snapshots ("
    "  serial INTEGER PRIMARY KEY AUTOINCREMENT,"
    "  id TEXT NOT NULL UNIQUE,"
    "  rom TEXT NOT NULL REFERENCES roms (id),"
    "  name TEXT,"
    "  created INTEGER NOT NULL,"
    "  frame INTEGER NOT NULL,"
    "  size INTEGER NOT NULL," /* of the state file */
    "  state BLOB NOT NULL);"  /* the state file in zstd */
    "CREATE INDEX snapshots_by_rom ON snapshots (rom, serial);",
};

const size_t MIGRATION_COUNT = COUNT_OF(MIGRATIONS);
