/* A conversion's options as JSON, a zero byte, and any bytes as the file. What comes out is a ROM that has the values
 * asked for, and whose description is JSON. */
#include <string.h>

#include "api/roms/description.h"
#include "tests/fuzz/fuzz.h"

/* It knows 2,048 zero bytes. */
static const char DATABASE[] = "<game><!-- Bad Dumps\\Zeros.nes --><prgrom size='1024'/><chrrom size='1024'/>"
                               "<rom sha1='605db3fdbaff4ba13729371ad0c4fbab3889378e'/></game>";

static void check(const Recipe *recipe, const Prepared *prepared, const RomDatabase *database, Scope *scope) {
    const RomHeader *header = &prepared->rom.header;
    static const RomField EXACT[] = {ROM_PRG_ROM, ROM_CHR_ROM, ROM_BATTERY, ROM_TRAINER};
    for (size_t i = 0; i < COUNT_OF(EXACT) && recipe->header != HEADER_DATABASE; i++) {
        if (!rom_changes_has(&recipe->changes, EXACT[i])) continue;
        REQUIRE(rom_field_get(header, EXACT[i]) == recipe->changes.values[EXACT[i]]);
    }
    RomDescription description;
    description_init(&description, prepared, NULL, NULL, database);
    Json json = {.out = scope_bytes(scope, NULL)};
    json_object(&json, NULL);
    description_write(&description, &json);
    json_finish(&json);
    REQUIRE(json_read(bytes_span(json.out), &DEFAULT_LIMITS, NULL, scope, &(Error){0}));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const RomDatabase *database;
    if (!database) database = rom_database_new((Span){(const uint8_t *)DATABASE, sizeof DATABASE - 1}, NULL);
    const uint8_t *zero = size ? memchr(data, 0, size) : NULL;
    if (!zero) return 0;

    Scope scope = {0};
    Error error = {0};
    Recipe recipe = RECIPE_DEFAULTS;
    Param params[RECIPE_MAX_PARAMS];
    recipe_params(&recipe, NO_PARAMS, params);
    const cJSON *options = json_read((Span){data, zero - data}, &DEFAULT_LIMITS, NULL, &scope, &error);
    if (options && params_read(params, &(ParamValue){options, "", false, &scope}, &error)) {
        Ingredients ingredients = {.data = {zero + 1, data + size - zero - 1}, .database = database, .limit = 100000};
        if (recipe.format == SOURCE_PASOFAMI) {
            size_t half = ingredients.data.size / 2;
            ingredients.data.size -= half;
            ingredients.chr = (Span){data + size - half, half};
        }
        Prepared prepared;
        if (recipe_prepare(&recipe, &ingredients, &scope, &prepared, &error)) {
            check(&recipe, &prepared, database, &scope);
        } else {
            REQUIRE(error.code && *error.detail);
        }
    }
    scope_close(&scope);
    return 0;
}
