/* From what a user brings to a .nes file: out of its archive, given a header, corrected. The routes and the commands
 * read the same table of options into a Recipe, and so they do the same thing. */
#pragma once

#include "api/json/params.h"
#include "core/formats/rom/convert.h"
#include "core/formats/rom/database.h"

typedef enum { HEADER_ORIGINAL, HEADER_INES, HEADER_NES2, HEADER_DATABASE, HEADER_NONE } HeaderChoice;
typedef enum { SOURCE_RAW, SOURCE_INTERLEAVED, SOURCE_FFE, SOURCE_PASOFAMI, SOURCE_NES } SourceFormat;

extern const char *const HEADER_CHOICES[];

typedef struct {
    const char *entry;
    int format; /* a SourceFormat */
    int header; /* a HeaderChoice */
    bool interleaved, lossy;
    RomChanges changes;
} Recipe;

#define RECIPE_DEFAULTS ((Recipe){.format = SOURCE_NES})

enum { RECIPE_MAX_PARAMS = ROM_FIELDS + 16 };

/* Fills `params` with the rows of `own`, of which there may be ten, and then the recipe's. */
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
} Ingredients;

typedef struct {
    Rom rom;
    const char *entry; /* its path in the archive, or NULL */
    Provenance provenance;
} Prepared;

/* The result borrows from the ingredients and the scope. HEADER_NONE is left to recipe_output. */
bool recipe_prepare(const Recipe *recipe, const Ingredients *ingredients, Scope *scope, Prepared *prepared,
                    Error *error);

/* The bytes to hand out: the file, or for HEADER_NONE its PRG and CHR alone, or a disk's sides. */
static inline Span recipe_output(const Recipe *recipe, const Prepared *prepared) {
    return recipe->header == HEADER_NONE ? rom_data(&prepared->rom) : prepared->rom.file;
}

/* The name with the ending that suits that output, in place of a ROM's or an archive's. */
const char *recipe_output_name(const Recipe *recipe, const Rom *rom, const char *name, Scope *scope, Error *error);

/* What to call the result: after its entry in the archive, or else after the file. NULL if neither has a name. */
bool recipe_result_name(const Prepared *prepared, const Ingredients *ingredients, const char *file_name,
                        const char **name, Scope *scope, Error *error);
