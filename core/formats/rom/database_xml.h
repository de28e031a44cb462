/* Parses the header database's XML. Only database.c uses this. */
#pragma once

#include "core/formats/rom/database.h"

/* For each game, appends a RomDatabaseEntry (without its strings) to `entries`, and appends its category and name to
 * `names` as C strings. On success there is at least one game. The caller frees both buffers, even after a failure. */
bool database_read_xml(Span xml, Bytes *entries, Bytes *names, Error *error);
