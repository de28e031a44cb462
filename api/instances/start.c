#include "api/instances/start.h"

#include <ctype.h>
#include <string.h>

const char *const REGION_CHOICES[] = {"ntsc", "pal", "dendy", NULL};
static const Region REGIONS[] = {REGION_NTSC, REGION_PAL, REGION_DENDY};

const char *const RAM_CHOICES[] = {"zeros", "ones", "fceux", NULL};
static const RamInit RAM_KINDS[] = {RAM_ZEROS, RAM_ONES, RAM_FCEUX};

const char *start_region_name(Region region) {
    return REGION_CHOICES[region == REGION_DENDY ? 2 : region == REGION_PAL];
}

bool param_region(const Param *param, const ParamValue *value, Error *error) {
    int choice = 0;
    if (!param_read(&(Param){PARAM_CHOICE("", &choice, REGION_CHOICES)}, value, error)) return false;
    *(Region *)param->out = REGIONS[choice];
    return true;
}

bool param_profile(const Param *param, const ParamValue *value, Error *error) {
    const char *names[64] = {0};
    for (size_t i = 0; PROFILES[i].name && i + 1 < COUNT_OF(names); i++) names[i] = PROFILES[i].name;
    int choice = 0;
    if (!param_read(&(Param){PARAM_CHOICE("", &choice, names)}, value, error)) return false;
    *(const NamedProfile **)param->out = &PROFILES[choice];
    return true;
}

/* On a command line the seed stands alone. */
bool param_ram_init(const Param *param, const ParamValue *value, Error *error) {
    RamChoice *ram = param->out;
    ram->kind = RAM_SEEDED;
    const Param seed[] = {{PARAM_SEED("seed", &ram->seed), .required = true}, {0}};
    if (cJSON_IsObject(value->json)) return params_read(seed, value, error);
    if (value->from_text && isdigit((unsigned char)*value->json->valuestring)) return param_read(seed, value, error);
    int choice = 0;
    if (!param_read(&(Param){PARAM_CHOICE("", &choice, RAM_CHOICES)}, value, NULL))
        return param_expected(value, error, "zeros, ones, fceux or %s", value->from_text ? "a seed" : "{\"seed\":N}");
    ram->kind = RAM_KINDS[choice];
    return true;
}

void start_adjust(const Start *start, ConsoleOptions *options) {
    if (start->has_region) options->region = start->region;
    if (start->has_ram) {
        options->profile.ram_init = start->ram.kind;
        options->profile.ram_seed = start->ram.seed;
    }
    if (start->has_four_score) options->four_score = start->four_score;
    if (start->has_dip_switches) options->dip_switches = start->dip_switches;
}

ConsoleOptions start_options(const Start *start, const Cartridge *cartridge) {
    ConsoleOptions options = console_defaults(cartridge);
    if (start->profile) options.profile = start->profile->profile;
    start_adjust(start, &options);
    return options;
}

bool start_agrees(const Start *start, const Console *console, Error *error) {
    ConsoleOptions has = console_options(console);
    const char *field = NULL;
    if (start->has_region && start->region != has.region) field = "region";
    if (start->profile && strcmp(start->profile->name, profile_name(&has.profile)) != 0) field = "profile";
    if (start->has_ram && (start->ram.kind != has.profile.ram_init || start->ram.seed != has.profile.ram_seed))
        field = "ram_init";
    if (start->has_four_score && start->four_score != has.four_score) field = "four_score";
    if (start->has_dip_switches && start->dip_switches != has.dip_switches) field = "dip_switches";
    return !field || FAIL(error, ERROR_CONFLICT, "snapshot_differs",
                          "The snapshot was made with another %s. Leave the field out to take the snapshot's.", field);
}
