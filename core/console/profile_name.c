#include <string.h>

#include "core/console/console.h"

const char *const RAM_INIT_NAMES[RAM_INITS] = {"zeros",    "ones",    "fceux",       "seeded",
                                               "quicknes", "pattern", "fceux_seeded"};

static bool same_start(const Profile *a, const Profile *b) {
    return a->start_line == b->start_line && a->start_dot == b->start_dot && a->ppu_warm_up == b->ppu_warm_up &&
           a->lag_rule == b->lag_rule;
}

const char *profile_name(const Profile *profile) {
    for (const NamedProfile *row = PROFILES; row->name; row++)
        if (same_start(&row->profile, profile)) return row->name;
    return PROFILES->name;
}

bool profile_equal(const Profile *a, const Profile *b) {
    uint8_t ram[2][RAM_SIZE];
    profile_fill_ram(a, ram[0]);
    profile_fill_ram(b, ram[1]);
    return same_start(a, b) && a->empty_ports == b->empty_ports && a->late_reset == b->late_reset &&
           memcmp(ram[0], ram[1], RAM_SIZE) == 0;
}
