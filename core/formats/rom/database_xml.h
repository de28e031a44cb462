/* The XML of the header database. Only database.c needs this. */
#pragma once

#include "core/formats/rom/database.h"

/* For each game, appends a RomDatabaseEntry without its names to `entries`, and its category and its name to `names`
 * as C strings. There is at least one game. The caller frees both, whatever the result. */
bool database_read_xml(Span xml, Bytes *entries, Bytes *names, Error *error);
