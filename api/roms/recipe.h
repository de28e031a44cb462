/* From what a user brings to a .nes file: out of its archive, patched, given a header, corrected. The routes and the
 * commands read the same table of options into a Recipe, and so they do the same thing. */
#pragma once

#include "api/json/params.h"
#include "core/formats/patch/fit.h"
#include "core/formats/rom/convert.h"
#include "core/formats/rom/database.h"

typedef enum {
    HEADER_ORIGINAL,
    HEADER_INES,
    HEADER_NES2,
    HEADER_DATABASE,
    HEADER_NONE,
    HEADER_DATABASE_INES
} HeaderChoice;
typedef enum { SOURCE_RAW, SOURCE_INTERLEAVED, SOURCE_FFE, SOURCE_PASOFAMI, SOURCE_NES } SourceFormat;

extern const char *const HEADER_CHOICES[];

typedef struct {
    const char *entry;
    int format; /* a SourceFormat */
    int header; /* a HeaderChoice */
    bool interleaved, lossy, trim;
    PatchOptions patching;
    RomChanges changes;
} Recipe;

#define RECIPE_DEFAULTS ((Recipe){.format = SOURCE_NES})

enum { RECIPE_MAX_PARAMS = ROM_FIELDS + 24 };

#define PARAM_LOSSY(recipe) \
    PARAM_BOOL("lossy", &(recipe)->lossy), .help = "Write iNES even if it then describes a different machine."
#define PARAM_TRIM(recipe) PARAM_BOOL("trim", &(recipe)->trim), .help = "Drop trailing data and repeated banks."

/* The rows for how a patch is applied. */
#define PATCH_PARAMS(options)                                                                                          \
    {PARAM_CHOICE("patch_base", &(options)->base, PATCH_BASES), .placeholder = "BASE",                                 \
     .help = "What an IPS patch was made from: a headered file, a headerless one, or this one as_is. Default: auto."}, \
    {                                                                                                                  \
        PARAM_BOOL("ignore_checksum", &(options)->ignore_checksum),                                                    \
            .help = "Apply a BPS or UPS patch even if it was made for another file."                                   \
    }

static inline bool recipe_uses_database(const Recipe *recipe) {
    return recipe->header == HEADER_DATABASE || recipe->header == HEADER_DATABASE_INES;
}

/* Fills `params` with the rows of `own`, of which there may be sixteen, and then the recipe's. */
void recipe_params(Recipe *recipe, const Param *own, Param params[RECIPE_MAX_PARAMS]);

/* Which of a made file's values did not come from the header that it had. */
typedef struct {
    RomFieldSet requested, looked_up, defaulted;
} Provenance;

typedef struct {
    Span data;
    Span chr;                    /* PasoFami's second file */
    const RomDatabase *database; /* may be NULL */
    size_t limit;                /* on what an archive expands to */
    Provenance provenance;       /* of `data`, if it was itself made by a recipe */
    const char *file_name;       /* for messages; may be NULL */
    const Patch *patch;          /* applied before anything else is done; may be NULL */
} Ingredients;

typedef struct {
    Rom rom;
    const char *entry; /* its path in the archive, or NULL */
    Provenance provenance;
    PatchReport patch;
} Prepared;

/* The result borrows from the ingredients and the scope. HEADER_NONE is left to recipe_output. */
bool recipe_prepare(const Recipe *recipe, const Ingredients *ingredients, Scope *scope, Prepared *prepared,
                    Error *error);

/* Fails if the recipe needs a database and there is none. */
bool recipe_check_database(const Recipe *recipe, const RomDatabase *database, Error *error);

/* The bytes to hand out: the file, or for HEADER_NONE its PRG and CHR alone, or a disk's sides. */
static inline Span recipe_output(const Recipe *recipe, const Prepared *prepared) {
    return recipe->header == HEADER_NONE ? rom_data(&prepared->rom) : prepared->rom.file;
}

/* The name with the ending that suits that output, in place of a ROM's or an archive's. */
const char *recipe_output_name(const Recipe *recipe, const Rom *rom, const char *name, Scope *scope, Error *error);

/* What to call the result: after its entry in the archive, or else after the file. NULL if neither has a name. */
bool recipe_result_name(const Prepared *prepared, const Ingredients *ingredients, const char *file_name,
                        const char **name, Scope *scope, Error *error);
