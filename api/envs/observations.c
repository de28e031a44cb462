#include "api/envs/observations.h"

#include <stdio.h>
#include <string.h>

#include "api/envs/lists.h"
#include "api/scenario/scenario_json.h"
#include "core/env/palette.h"

enum { MAX_STACK = 256 };

typedef struct {
    int kind, palette;
    int64_t width, height, stack;
    Crop crop;
    Span palette_file;
    bool has_crop, has_palette, stacked;
} Fields;

static bool read_fields(const ParamValue *value, Fields *fields, Error *error) {
    *fields = (Fields){.kind = OBSERVE_RGB, .stack = 1};
    const Param params[] = {
        {PARAM_CHOICE("kind", &fields->kind, OBSERVATION_KINDS),
         .help = "`ram` is the console's 2,048 bytes, and `all_ram` has the cartridge's RAM after them. `audio` is the "
                 "step's sound, as signed 16-bit samples at 48 kHz."},
        {PARAM_INT("width", &fields->width, 1, RESIZE_MAX), .help = "By default the crop's. Only for pictures."},
        {PARAM_INT("height", &fields->height, 1, RESIZE_MAX), .help = "By default the crop's. Only for pictures."},
        {PARAM("crop", param_crop, Crop, &fields->crop), .given = &fields->has_crop, .named = "Crop"},
        {PARAM_CHOICE("palette", &fields->palette, PALETTE_NAMES), .given = &fields->has_palette,
         .help = "`default` is the console's own colours, and `fceumm` exactly those of stable-retro."},
        {PARAM_BASE64("palette_file", &fields->palette_file),
         .help = "In place of `palette`: a .pal file of 64 or 512 colours."},
        {PARAM_INT("stack", &fields->stack, 1, MAX_STACK), .given = &fields->stacked,
         .help = "Show so many steps' observations, oldest first, on an axis after `count`."},
        {0},
    };
    return params_read(params, value, error);
}

void observations_show_table(ParamProbe *probe) {
    read_fields(param_probe(probe, "EnvObservation"), &(Fields){0}, NULL);
}

/* The first field that was given and is only for pictures, or NULL. */
static const char *picture_field(const Fields *fields) {
    if (fields->has_crop) return "crop";
    if (fields->width) return "width";
    if (fields->height) return "height";
    if (fields->has_palette) return "palette";
    return fields->palette_file.data ? "palette_file" : NULL;
}

static bool keep_palette(const Fields *fields, const char *name, Scope *keep, ObservationSettings *seen, Error *error) {
    Span file = fields->palette_file;
    if (file.data && fields->has_palette)
        return FAIL(error, ERROR_INVALID, "invalid_value", "%s has both palette and palette_file: keep one.", name);
    if (!file.data && fields->palette == PALETTE_DEFAULT) return true;
    ColourTable *table = scope_alloc(keep, sizeof *table, error);
    if (!table) return false;
    seen->palette = table;
    if (!file.data) palette_fceumm(table);
    return !file.data || palette_from_file(table, file) ||
           FAIL(error, ERROR_INVALID, "invalid_value",
                "%s.palette_file must have 192 or 1536 bytes, three for each colour, not %zu.", name, file.size);
}

static bool add(const ParamValue *value, const char *key, Environment *environment, EnvSettings *settings,
                bool has_crop[], Error *error) {
    Fields fields;
    if (!read_fields(value, &fields, error)) return false;
    size_t index = settings->observation_count++;
    ObservationSettings *seen = &settings->observations[index];
    *seen = (ObservationSettings){.kind = fields.kind,
                                  .crop = fields.crop,
                                  .width = fields.width,
                                  .height = fields.height,
                                  .stack = fields.stack,
                                  .stacked = fields.stacked};
    has_crop[index] = fields.has_crop;
    environment->palettes[index] = fields.palette_file.data ? PALETTE_FILE : (PaletteChoice)fields.palette;
    if (!observes_picture(seen) && picture_field(&fields))
        return FAIL(error, ERROR_INVALID, "invalid_value", "%s.%s is for pictures, and the kind is %s.", value->name,
                    picture_field(&fields), OBSERVATION_KINDS[seen->kind]);
    if (key && !(seen->name = scope_copy(&environment->owned, key, strlen(key), error))) return false;
    return keep_palette(&fields, value->name, &environment->owned, seen, error);
}

static bool add_named(const ParamValue *object, Environment *environment, EnvSettings *settings, bool has_crop[],
                      Error *error) {
    if (!cJSON_IsObject(object->json) || !object->json->child || cJSON_GetArraySize(object->json) > MAX_OBSERVATIONS)
        return param_expected(object, error, "an object of 1 to %d observations by name", MAX_OBSERVATIONS);
    for (const cJSON *node = object->json->child; node; node = node->next) {
        char name[PARAM_NAME_SIZE];
        snprintf(name, sizeof name, "observations.%.*s", MAX_OBSERVATION_NAME, node->string);
        if (strlen(node->string) > MAX_OBSERVATION_NAME)
            return FAIL(error, ERROR_INVALID, "invalid_value", "The name of %s is longer than %d bytes.", name,
                        MAX_OBSERVATION_NAME);
        if (cJSON_GetObjectItemCaseSensitive(object->json, node->string) != node)
            return FAIL(error, ERROR_INVALID, "duplicate_field", "%s is given twice.", name);
        if (!add(&(ParamValue){node, name, false, object->scope}, node->string, environment, settings, has_crop, error))
            return false;
    }
    return true;
}

bool observations_read(const cJSON *only, const cJSON *named, Environment *environment, EnvSettings *settings,
                       bool has_crop[MAX_OBSERVATIONS], Error *error) {
    static const cJSON EMPTY = {.type = cJSON_Object};
    if (only && named)
        return FAIL(error, ERROR_INVALID, "invalid_value", "There are both observation and observations: keep one.");
    Scope scratch = {0};
    bool ok =
        named ? add_named(&(ParamValue){named, "observations", false, &scratch}, environment, settings, has_crop, error)
              : add(&(ParamValue){only ? only : &EMPTY, "observation", false, &scratch}, NULL, environment, settings,
                    has_crop, error);
    scope_close(&scratch);
    return ok;
}

static bool settle_picture(ObservationSettings *seen, const char *name, Error *error) {
    Crop *crop = &seen->crop;
    if (!crop->width) crop->width = PICTURE_WIDTH - crop->x;
    if (!crop->height) crop->height = PICTURE_HEIGHT - crop->y;
    if (crop->x + crop->width > PICTURE_WIDTH || crop->y + crop->height > PICTURE_HEIGHT)
        return FAIL(error, ERROR_INVALID, "invalid_value",
                    "%s.crop, as [x, y, width, height], must lie within 256x240, and [%u, %u, %u, %u] does not.", name,
                    crop->x, crop->y, crop->width, crop->height);
    if (!seen->width) seen->width = crop->width;
    if (!seen->height) seen->height = crop->height;
    return true;
}

bool observations_settle(EnvSettings *settings, const bool has_crop[MAX_OBSERVATIONS], Crop scenario_crop,
                         Error *error) {
    for (size_t i = 0; i < settings->observation_count; i++) {
        ObservationSettings *seen = &settings->observations[i];
        char name[PARAM_NAME_SIZE] = "observation";
        if (seen->name) snprintf(name, sizeof name, "observations.%s", seen->name);
        if (observes_picture(seen)) {
            if (!has_crop[i]) seen->crop = scenario_crop;
            if (!settle_picture(seen, name, error)) return false;
        } else {
            seen->width = observation_length(settings, seen->kind);
            seen->height = 1;
        }
        if (observation_size(seen) > UINT32_MAX)
            return FAIL(error, ERROR_INVALID, "invalid_value", "%s would take more than 4 GiB for each console.", name);
    }
    return true;
}
