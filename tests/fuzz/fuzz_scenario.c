/* Any JSON as {"data": ..., "scenario": ...}. One that loads also judges two frames of the demo game, and runs its Lua
 * scripts. */
#include <math.h>
#include <string.h>

#include "api/scenario/scenario_json.h"
#include "core/env/script/script.h"
#include "core/formats/rom/load.h"
#include "tests/fuzz/fuzz.h"

/* The saved variables get one byte changed. They may then be refused, but what loads must run. */
static void run_scripts(const Scenario *scenario, const Console *model) {
    Console *console = console_fork_state(model, NULL);
    Script *script = script_new(scenario, console, 0, NULL);
    float rewards[MAX_PLAYERS] = {0};
    bool done;
    Bytes saved = {0};
    if (script && script_judge(script, console, rewards, &done, NULL) && script_save(script, &saved, NULL)) {
        for (unsigned i = 0; i < MAX_PLAYERS; i++) REQUIRE(isfinite(rewards[i]));
        size_t choice = strlen(scenario->scripts.sources[0].text);
        saved.data[saved.size - 1 - choice * choice % saved.size] ^= choice % 16;
        Script *loaded = script_load(scenario, bytes_span(&saved), NULL);
        if (loaded) script_judge(loaded, console, rewards, &done, NULL);
        script_free(loaded);
    }
    bytes_free(&saved);
    script_free(script);
    console_free(console);
}

static void judge(const Scenario *scenario) {
    static Cartridge *cartridge;
    static Console *consoles[2];
    for (unsigned i = 0; i < 2 && !consoles[i]; i++) {
        if (!cartridge) cartridge = cartridge_load(demo_file(), NULL);
        ConsoleOptions options = console_defaults(cartridge);
        options.profile.ram_init = RAM_SEEDED;
        options.profile.ram_seed = i;
        consoles[i] = console_new(cartridge, &options, NULL);
    }
    int64_t values[MAX_VARIABLES];
    bool done;
    scenario_read(scenario, consoles[0], values);
    float rewards[MAX_PLAYERS];
    scenario_judge(scenario, consoles[1], values, rewards, &done);
    for (unsigned i = 0; i < MAX_PLAYERS; i++) REQUIRE(isfinite(rewards[i]));
    REQUIRE(!done || scenario_can_end(scenario));
    if (scenario->scripts.count) run_scripts(scenario, consoles[1]);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Scope scope = {0};
    Error error = {0};
    Scenario scenario;
    Crop crop;
    const cJSON *json = json_read((Span){data, size}, &DEFAULT_LIMITS, NULL, &scope, &error);
    if (json && scenario_from_json(cJSON_GetObjectItem(json, "data"), cJSON_GetObjectItem(json, "scenario"), &scope,
                                   &scenario, &crop, &error)) {
        REQUIRE(crop.x + crop.width <= PICTURE_WIDTH && crop.y + crop.height <= PICTURE_HEIGHT);
        judge(&scenario);
    } else {
        REQUIRE(error.code && *error.detail);
    }
    scope_close(&scope);
    return 0;
}
