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
    "  requested INTEGER NOT NULL," /* these three are a Provenance */
    "  looked_up INTEGER NOT NULL,"
    "  defaulted INTEGER NOT NULL,"
    "  edition TEXT," /* of famid and its header database, which derived the rest: see roms/rom_store.c */
    "  size INTEGER, mapper INTEGER, format INTEGER, console INTEGER, region INTEGER, mirroring INTEGER,"
    "  battery INTEGER, trainer INTEGER, supported INTEGER, warnings TEXT, sort_name BLOB, search TEXT,"
    "  hashes BLOB, description TEXT);"
    "CREATE INDEX roms_by_name ON roms (sort_name);"
    "CREATE INDEX roms_by_size ON roms (size);"
    "CREATE INDEX roms_by_mapper ON roms (mapper);"
    "CREATE TABLE title_screens (" /* a cache */
    "  rom TEXT PRIMARY KEY REFERENCES roms (id) ON DELETE CASCADE,"
    "  version TEXT NOT NULL,"
    "  png BLOB NOT NULL);"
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
    "CREATE INDEX snapshots_by_rom ON snapshots (rom, serial);"
    "CREATE TABLE verifications ("
    "  serial INTEGER PRIMARY KEY AUTOINCREMENT,"
    "  id TEXT NOT NULL UNIQUE,"
    "  rom TEXT NOT NULL REFERENCES roms (id),"
    "  created INTEGER NOT NULL,"
    "  status TEXT NOT NULL," /* queued, done, error or cancelled */
    "  reason TEXT,"
    "  last_frame INTEGER,"
    "  summary TEXT NOT NULL," /* this and the next: members of its JSON */
    "  details TEXT NOT NULL);"
    "CREATE INDEX verifications_by_rom ON verifications (rom, serial);"
    "CREATE TABLE verification_movies ("
    "  verification TEXT PRIMARY KEY REFERENCES verifications (id) ON DELETE CASCADE,"
    "  name TEXT,"
    "  options BLOB NOT NULL," /* this and the next: as they were sent */
    "  file BLOB NOT NULL);"
    "CREATE TABLE keyframes ("
    "  verification TEXT NOT NULL REFERENCES verifications (id) ON DELETE CASCADE,"
    "  frame INTEGER NOT NULL,"
    "  state BLOB NOT NULL," /* a state file in zstd */
    "  PRIMARY KEY (verification, frame));"
    "CREATE TABLE movie_checksums (" /* those that a ROM answers to, filled in when a movie needs them */
    "  rom TEXT NOT NULL REFERENCES roms (id) ON DELETE CASCADE,"
    "  checksum TEXT NOT NULL,"
    "  PRIMARY KEY (rom, checksum)) WITHOUT ROWID;"
    "CREATE INDEX movie_checksums_by_checksum ON movie_checksums (checksum);",

    /* A verification is replayed at each look, as it was first played. Older rows have no `start`. */
    "ALTER TABLE verification_movies ADD COLUMN reading INTEGER NOT NULL DEFAULT 1;" /* a MovieReading */
    "ALTER TABLE verification_movies ADD COLUMN start TEXT;",                        /* a famid_start line */

    /* Written to only to see whether writes work again: see store_ready. */
    "CREATE TABLE write_probe (filler BLOB NOT NULL);"
    /* Of the options and the file in verification_movies, whose large rows are better not rewritten. */
    "ALTER TABLE verifications ADD COLUMN movie_crc32 INTEGER;"
    "UPDATE verifications SET movie_crc32 ="
    "  (SELECT crc32(options, file) FROM verification_movies WHERE verification = id"
    "   AND instr(summary, sha256(file)));", /* one that has changed already gets none */

    "CREATE TABLE kept_consoles (" /* see api/keep */
    "  kind TEXT NOT NULL,"
    "  serial INTEGER NOT NULL,"
    "  id TEXT NOT NULL,"
    "  parts BLOB NOT NULL,"
    "  PRIMARY KEY (kind, serial));",

    /* See service/holdings.h. A verification's `frames` are what the queue takes its length to be. */
    "ALTER TABLE roms ADD COLUMN owner TEXT;"
    "ALTER TABLE snapshots ADD COLUMN owner TEXT;"
    "ALTER TABLE verifications ADD COLUMN owner TEXT;"
    "ALTER TABLE verifications ADD COLUMN size INTEGER NOT NULL DEFAULT 0;"
    "ALTER TABLE verifications ADD COLUMN frames INTEGER NOT NULL DEFAULT 10000000;"
    "UPDATE verifications SET size = length(summary) + length(details)"
    "  + coalesce((SELECT length(file) + length(options) FROM verification_movies WHERE verification = id), 0)"
    "  + coalesce((SELECT sum(length(state)) FROM keyframes WHERE verification = id), 0);"
    "CREATE INDEX roms_by_owner ON roms (owner, size);"
    "CREATE INDEX snapshots_by_owner ON snapshots (owner, size);"
    "CREATE INDEX verifications_by_owner ON verifications (owner, size);",

    /* The first two are the user's. The rest are derived: see games/grouping.h. */
    "ALTER TABLE roms ADD COLUMN favourite INTEGER DEFAULT 0;"
    "ALTER TABLE roms ADD COLUMN played INTEGER DEFAULT 0;"
    "ALTER TABLE roms ADD COLUMN game INTEGER;"
    "ALTER TABLE roms ADD COLUMN game_title TEXT;"
    "ALTER TABLE roms ADD COLUMN game_sort BLOB;"
    "ALTER TABLE roms ADD COLUMN dump INTEGER;"
    "ALTER TABLE roms ADD COLUMN rank INTEGER;"
    "ALTER TABLE roms ADD COLUMN status INTEGER;" /* a DumpStatus */
    "ALTER TABLE roms ADD COLUMN year INTEGER;"
    "ALTER TABLE roms ADD COLUMN publisher TEXT;"
    "ALTER TABLE roms ADD COLUMN genre TEXT;"
    /* It has every column that a search reads, so that no search has to read the long descriptions. */
    "CREATE INDEX roms_by_game ON roms (game, rank, favourite, played, dump, status, year, size, mapper, format,"
    "  console, region, mirroring, battery, trainer, supported, created, warnings, publisher, genre, game_title,"
    "  game_sort, search);"
    "CREATE TABLE rom_tags ("
    "  rom TEXT NOT NULL REFERENCES roms (id) ON DELETE CASCADE,"
    "  tag TEXT NOT NULL,"
    "  UNIQUE (rom, tag));"
    "CREATE TABLE dats ("
    "  serial INTEGER PRIMARY KEY AUTOINCREMENT,"
    "  id TEXT NOT NULL UNIQUE,"
    "  owner TEXT,"
    "  size INTEGER NOT NULL,"
    "  file BLOB NOT NULL);"
    "CREATE TABLE saves ("
    "  serial INTEGER PRIMARY KEY AUTOINCREMENT,"
    "  game TEXT NOT NULL," /* the SHA-256 of PRG and CHR. A save outlasts the ROM. */
    "  name TEXT NOT NULL,"
    "  owner TEXT NOT NULL," /* empty for the admins' */
    "  size INTEGER NOT NULL,"
    "  updated INTEGER NOT NULL,"
    "  crc32 INTEGER NOT NULL,"
    "  file BLOB NOT NULL,"
    "  UNIQUE (game, owner, name));",

    /* A search by hash reads this, and not the long rows. */
    "CREATE INDEX roms_by_hashes ON roms (hashes);",
};

const size_t MIGRATION_COUNT = COUNT_OF(MIGRATIONS);
