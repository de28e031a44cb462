/* The start options. A row gives an option its field, its flag, its schema and its place in answers. */
#include "api/console/start_table.h"
#include "api/console/quirk_option.h"

#include <ctype.h>
#include <string.h>

#include "api/console/devices_option.h"

static const char *profile_choice(size_t index) {
    return PROFILES[index].name;
}

/* Naming the profile that a movie has anyway leaves the movie's own settings alone. */
static void apply_profile(const void *value, const RomHeader *header, ConsoleOptions *options) {
    (void)header;
    const NamedProfile *named = &PROFILES[*(const int *)value];
    if (strcmp(named->name, profile_name(&options->profile)) != 0) options->profile = named->profile;
}

static void write_profile(Json *json, const char *key, const ConsoleOptions *options) {
    json_text(json, key, profile_name(&options->profile));
}

static const char *const REGION_CHOICES[] = {"ntsc", "pal", "dendy", NULL};
static const Region REGIONS[] = {REGION_NTSC, REGION_PAL, REGION_DENDY};

static void apply_region(const void *value, const RomHeader *header, ConsoleOptions *options) {
    (void)header;
    options->region = REGIONS[*(const int *)value];
}

static void write_region(Json *json, const char *key, const ConsoleOptions *options) {
    size_t choice = 0;
    for (size_t i = 0; i < COUNT_OF(REGIONS); i++)
        if (REGIONS[i] == options->region) choice = i;
    json_text(json, key, REGION_CHOICES[choice]);
}

typedef struct {
    RamInit kind;
    uint64_t seed;
} RamChoice;

static const char *const RAM_CHOICES[] = {"zeros", "ones", "fceux", NULL};
static const RamInit RAM_KINDS[] = {RAM_ZEROS, RAM_ONES, RAM_FCEUX};

/* On a command line the seed stands alone. */
static bool param_ram_init(const Param *param, const ParamValue *value, Error *error) {
    RamChoice *ram = param->out;
    *ram = (RamChoice){RAM_SEEDED, 0};
    const Param seed[] = {{PARAM_SEED("seed", &ram->seed), .required = true}, {0}};
    if (cJSON_IsObject(value->json)) return params_read(seed, value, error);
    if (value->from_text && isdigit((unsigned char)*value->json->valuestring)) return param_read(seed, value, error);
    int choice = 0;
    if (!param_read(&(Param){PARAM_CHOICE("", &choice, RAM_CHOICES)}, value, NULL))
        return param_expected(value, error, "zeros, ones, fceux or %s", value->from_text ? "a seed" : "{\"seed\":N}");
    ram->kind = RAM_KINDS[choice];
    return true;
}

static void apply_ram_init(const void *value, const RomHeader *header, ConsoleOptions *options) {
    (void)header;
    const RamChoice *ram = value;
    options->profile.ram_init = ram->kind;
    options->profile.ram_seed = ram->seed;
}

static void write_ram_init(Json *json, const char *key, const ConsoleOptions *options) {
    if (options->profile.ram_init != RAM_SEEDED) {
        json_text(json, key, RAM_INIT_NAMES[options->profile.ram_init]);
        return;
    }
    json_object(json, key);
    json_uint(json, "seed", options->profile.ram_seed);
    json_end(json);
}

static void apply_four_score(const void *value, const RomHeader *header, ConsoleOptions *options) {
    (void)header;
    options->four_score = *(const bool *)value;
}

static void write_four_score(Json *json, const char *key, const ConsoleOptions *options) {
    json_bool(json, key, options->four_score);
}

static void apply_dip_switches(const void *value, const RomHeader *header, ConsoleOptions *options) {
    (void)header;
    options->dip_switches = *(const int64_t *)value;
}

static void write_dip_switches(Json *json, const char *key, const ConsoleOptions *options) {
    json_uint(json, key, options->dip_switches);
}

/* The profile comes first, because the other options change parts of it. */
const StartOption START_OPTIONS[] = {
    {
        .field = {"profile", param_choice, .choice = profile_choice, .placeholder = "NAME", .named = "Profile",
                  .help = "How the console powers on."},
        .size = sizeof(int),
        .flag = "profile",
        .flag_help = "The power-on profile. A movie's default is that of its recorder.",
        .apply = apply_profile,
        .write = write_profile,
        .not_shown = IN_ENVIRONMENT, /* which has its own, to show null after a snapshot */
        .always_stored = true,
    },
    {
        .field = {"quirks", param_quirks, .choice = quirk_choice, .repeats = true, .placeholder = "NAME=on|off",
                  .named = "Quirks", .schema = "{\"type\":\"object\",\"additionalProperties\":{\"type\":\"boolean\"}}",
                  .help = "Switches single quirks on or off over the profile's. GET /v1/quirks lists their names."},
        .size = sizeof(QuirkSwitches),
        .flag = "quirk",
        .flag_help = "Switch one quirk on or off over the profile's. May be repeated.",
        .apply = apply_quirks,
        .write = write_quirks,
    },
    {
        .field = {"region", param_choice, .choices = REGION_CHOICES, .placeholder = "R", .named = "Region",
                  .help = "The console's timing. By default the header's, and ntsc for a multi-region ROM."},
        .size = sizeof(int),
        .flag = "region",
        .flag_help = "ntsc, pal or dendy. Default: the movie's, if there is one, or the header's.",
        .apply = apply_region,
        .write = write_region,
        .always_stored = true,
    },
    {
        .field = {"ram_init", param_ram_init, .choices = RAM_CHOICES, .placeholder = "KIND", .named = "RamInit"},
        .size = sizeof(RamChoice),
        .flag = "ram-init",
        .flag_help = "zeros, ones, fceux, or a seed.",
        .apply = apply_ram_init,
        .write = write_ram_init,
        .not_shown = IN_INSTANCE | IN_ENVIRONMENT | IN_VERIFICATION, /* the last has its own, with only the kind */
    },
    {
        .field = {"devices", param_devices, .repeats = true, .placeholder = "LIST", .named = "Devices"},
        .size = sizeof(DevicesChoice),
        .flag = "devices",
        .flag_help = "What is plugged in, as in port2=zapper,expansion=pad; or header, for what the ROM names.",
        .apply = apply_devices,
        .write = write_devices,
    },
    {
        .field = {"four_score", param_bool, .help = "Plug in four pads."},
        .size = sizeof(bool),
        .flag = "four-score",
        .flag_help = "Plug in four pads.",
        .apply = apply_four_score,
        .write = write_four_score,
        .not_shown = IN_ENVIRONMENT,
    },
    {
        .field = {"dip_switches", param_int, .max = UINT8_MAX, .placeholder = "N", .named = "DipSwitches",
                  .help = "A Vs. System's switches; switch 1 is bit 0."},
        .size = sizeof(int64_t),
        .flag = "dip-switches",
        .flag_help = "Of the Vs. System or the cartridge; switch 1 is bit 0.",
        .apply = apply_dip_switches,
        .write = write_dip_switches,
        .not_shown = IN_ENVIRONMENT | IN_VERIFICATION,
    },
    {.field = {0}},
};
