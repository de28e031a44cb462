/* A ROM's metadata as JSON, the same from a route and from `famid info`. */
#pragma once

#include "api/json/writer.h"
#include "api/roms/recipe.h"
#include "core/formats/dat/game.h"
#include "core/formats/rom/hashes.h"
#include "core/formats/rom/warnings.h"

/* Everything that is said of a ROM. It borrows the file, the name and the database. */
typedef struct {
    char id[65];
    const char *name;
    char unnamed[24];
    Rom rom;
    RomHashes hashes;
    Provenance provenance;
    char title[ROM_TITLE_SIZE * 3 + 1]; /* from the end of the file, or else from the database; or "" */
    bool title_looked_up;
    const RomDatabaseEntry *entry; /* NULL if the dump is not known */
    RomFieldSet disputed;
    Dats dats; /* this and the next two: see description_identify */
    GameMatch game;
    GameFacts facts;
    bool supported;
    Error refusal; /* why not */
    RomWarnings warnings;
    PatchReport patch; /* if it has just been made with one */
} RomDescription;

/* `hashes` saves computing them, and may be NULL. Without a name, the ROM is called after its id. */
void description_init(RomDescription *description, const Prepared *prepared, const char *name, const RomHashes *hashes,
                      const RomDatabase *database);

/* Looks the ROM up in the DATs, which the description then borrows too. */
void description_identify(RomDescription *description, Dats dats, const RomDatabase *database);

const char *description_name(const RomDescription *description);

/* "header", "default", "database" or "request". */
const char *description_source(const RomDescription *description, RomField field);

/* Each writes members into an open object. The summary, which lists show, leaves out what explains the file. */
void description_write_summary(const RomDescription *description, Json *json);
void description_write(const RomDescription *description, Json *json);
void description_write_warnings(const RomWarnings *warnings, Json *json);
