/* How a request or a command line says what console to start. Every field may be left out.
 *
 *     Start start = {0};
 *     const Param params[] = {START_PARAMS(&start), ..., {0}};
 *     ...
 *     ConsoleOptions options = start_options(&start, cartridge);
 */
#pragma once

#include "api/json/params.h"

typedef struct {
    RamInit kind;
    uint64_t seed;
} RamChoice;

typedef struct {
    Region region;
    const NamedProfile *profile;
    RamChoice ram;
    bool four_score;
    int64_t dip_switches;
    bool has_region, has_ram, has_four_score, has_dip_switches;
} Start;

extern const char *const REGION_CHOICES[], *const RAM_CHOICES[];

#define PARAM_REGION(name, start) \
    PARAM(name, param_region, Region, &(start)->region), .choices = REGION_CHOICES, .given = &(start)->has_region
#define PARAM_PROFILE(name, start) PARAM(name, param_profile, const NamedProfile *, &(start)->profile)
#define PARAM_RAM_INIT(name, start) \
    PARAM(name, param_ram_init, RamChoice, &(start)->ram), .choices = RAM_CHOICES, .given = &(start)->has_ram
#define PARAM_FOUR_SCORE(name, start) PARAM_BOOL(name, &(start)->four_score), .given = &(start)->has_four_score
#define PARAM_DIP_SWITCHES(name, start) \
    PARAM_INT(name, &(start)->dip_switches, 0, 255), .given = &(start)->has_dip_switches

// clang-format off
#define START_PARAMS(start) \
    {PARAM_REGION("region", start)}, {PARAM_PROFILE("profile", start)}, {PARAM_RAM_INIT("ram_init", start)}, \
    {PARAM_FOUR_SCORE("four_score", start)}, {PARAM_DIP_SWITCHES("dip_switches", start)}
// clang-format on

ParamReader param_region, param_profile, param_ram_init;

ConsoleOptions start_options(const Start *start, const Cartridge *cartridge);

/* Lays every field that was given, but for the profile, over options from elsewhere. */
void start_adjust(const Start *start, ConsoleOptions *options);

/* A state brings its own options. ERROR_CONFLICT if the console, having loaded one, is not what was asked for. */
bool start_agrees(const Start *start, const Console *console, Error *error);

const char *start_region_name(Region region);
