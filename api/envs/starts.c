#include "api/envs/starts.h"

#include <stdio.h>
#include <string.h>

#include "api/envs/kept.h"
#include "api/envs/lists.h"
#include "api/scenario/scenario_json.h"
#include "api/snapshots/snapshot.h"
#include "api/work/owned.h"

#define MAX_WEIGHT 1000000000000

typedef struct {
    const char *rom;
    const cJSON *data, *scenario;
} WantedGame;

typedef struct {
    SavedStart saved;
    double weight;
    int64_t game;
    bool has_game;
} WantedStart;

typedef struct {
    Call *call;
    const WantedGames *wanted;
    Environment *environment;
    EnvSettings *settings;
    EnvGame *games;
    EnvStart *starts;
} Builder;

static bool read_game(const ParamValue *value, WantedGame *game, Error *error) {
    const Param params[] = {
        {PARAM_TEXT("rom", &game->rom), .required = true, .named = "RomId"},
        {PARAM_JSON("data", &game->data), .named = "RetroData", .help = "By default the environment's."},
        {PARAM_JSON("scenario", &game->scenario), .named = "RetroScenario", .help = "By default the environment's."},
        {0},
    };
    return params_read(params, value, error);
}

/* A start in a reset has no weight and no game. */
static bool read_start(const ParamValue *value, bool in_reset, WantedStart *start, Error *error) {
    *start = (WantedStart){.weight = 1};
    const Param params[] = {
        {PARAM_NUMBER("weight", &start->weight, 0, MAX_WEIGHT),
         .help = "How often it is drawn, beside the other starts of its game. With 0, only a reset can choose it."},
        {PARAM_INT("game", &start->game, 0, MAX_GAMES - 1), .given = &start->has_game,
         .help = "Which of `games` it belongs to. By default, the only one that can load it."},
        {PARAM_TEXT("snapshot", &start->saved.snapshot), .help = "A snapshot's id."},
        {PARAM_BASE64("state", &start->saved.state),
         .help = "The state of an instance, or of one console of an environment."},
        {0},
    };
    if (!params_read(in_reset ? params + 2 : params, value, error)) return false;
    if (start->saved.snapshot && start->saved.state.data)
        return FAIL(error, ERROR_INVALID, "invalid_value", "%s has both snapshot and state: keep one.", value->name);
    return !in_reset || start->saved.snapshot || start->saved.state.data ||
           FAIL(error, ERROR_INVALID, "missing_field", "%s needs a snapshot or a state.", value->name);
}

void starts_show_tables(ParamProbe *probe) {
    read_game(param_probe(probe, "EnvGame"), &(WantedGame){0}, NULL);
    read_start(param_probe(probe, "EnvStart"), false, &(WantedStart){0}, NULL);
    read_start(param_probe(probe, "EnvSavedStart"), true, &(WantedStart){0}, NULL);
}

/* Puts a snapshot's state in its place. `building` is NULL in a reset, and `rom` may be NULL. */
static bool fetch(Call *call, Environment *building, SavedStart *saved, const char **rom, Error *error) {
    Snapshot snapshot;
    if (!saved->snapshot) return true;
    if (building ? !kept_read_snapshot(call, building, saved->snapshot, &snapshot, error)
                 : !snapshot_read(call, saved->snapshot, &snapshot, error))
        return false;
    saved->state = snapshot.state;
    if (rom && !*rom) *rom = snapshot.rom;
    return true;
}

/* Puts the name of the list's item before the error's message. Returns false. */
static bool blame(const char *name, Error *error) {
    Error cause = *error;
    return FAIL(error, cause.kind, cause.code, "%s: %.800s", name, cause.detail);
}

static bool check_length(const ParamValue *list, int most, Error *error) {
    int count = cJSON_IsArray(list->json) ? cJSON_GetArraySize(list->json) : 0;
    return (count >= 1 && count <= most) || param_expected(list, error, "a list of 1 to %d objects", most);
}

static bool check_rules(const Builder *builder, EnvGame *game, Error *error) {
    const Scenario *scenario = &game->scenario;
    const char *lives = builder->environment->lives_name;
    if (scenario->players && scenario->players < builder->settings->players)
        return FAIL(error, ERROR_INVALID, "invalid_value", "There are %u players, and scenario.rewards has only %u.",
                    builder->settings->players, scenario->players);
    for (; lives && game->lives < scenario->variable_count; game->lives++)
        if (strcmp(scenario->variables[game->lives].name, lives) == 0) return true;
    return !lives || FAIL(error, ERROR_INVALID, "unknown_variable",
                          "episodic_life names a variable that data.info does not have.");
}

static bool add_game(Builder *builder, const WantedGame *wanted, Crop *shared_crop, Error *error) {
    Environment *environment = builder->environment;
    size_t index = builder->settings->game_count++;
    EnvGame *game = &builder->games[index];
    Crop crop;
    if (!scenario_from_json(wanted->data, wanted->scenario, &environment->owned, &game->scenario, &crop, error) ||
        !check_rules(builder, game, error))
        return false;
    if (shared_crop && index && memcmp(shared_crop, &crop, sizeof crop) != 0)
        return FAIL(error, ERROR_INVALID, "invalid_value",
                    "The games' scenarios have different crops. Give each picture observation a crop of its own.");
    if (shared_crop) *shared_crop = crop;
    /* The call holds it too, because its starts outlive an environment that fails to be made. */
    HeldRom *rom = rom_cache_hold(builder->call->service->rom_cache, wanted->rom, error);
    if (!scope_own(&builder->call->scope, rom, rom_cache_release, error)) return false;
    environment->roms[index] = scope_own(&environment->owned, rom_cache_hold_again(rom), rom_cache_release, error);
    return environment->roms[index];
}

static bool add_games(Builder *builder, const char *rom, Crop *crop, Error *error) {
    const WantedGames *wanted = builder->wanted;
    const WantedGame shared = {rom, wanted->data, wanted->scenario};
    const ParamValue list = {wanted->games, "games", false, &builder->call->scope};
    if (list.json && !check_length(&list, MAX_GAMES, error)) return false;
    size_t count = list.json ? cJSON_GetArraySize(list.json) : 1, index = 0;
    builder->settings->games = builder->games =
        scope_alloc(&builder->environment->owned, count * sizeof(EnvGame), error);
    if (!builder->games) return false;
    if (!list.json) return add_game(builder, &shared, crop, error);
    for (const cJSON *node = list.json->child; node; node = node->next) {
        char name[PARAM_NAME_SIZE];
        ParamValue item = param_item(&list, node, index++, name);
        WantedGame game = shared;
        if (!read_game(&item, &game, error)) return false;
        if (!add_game(builder, &game, crop, error)) return blame(name, error);
    }
    return true;
}

static bool assign_games(const Builder *builder, Error *error) {
    EnvSettings *settings = builder->settings;
    const ParamValue list = {builder->wanted->assignment, "assignment", false, &builder->call->scope};
    if (!list.json)
        return settings->count >= settings->game_count ||
               FAIL(error, ERROR_INVALID, "invalid_value",
                    "count is %zu, so some of the %zu games would get no console.", settings->count,
                    settings->game_count);
    size_t count = 0;
    if (!list_has_one_for(&list, settings->count, "console", error)) return false;
    settings->assignment = list_read_integers(&list, (int64_t)settings->game_count - 1, &count, error);
    return settings->assignment;
}

/* A console of the game, in the state or at power-on. It is the caller's to free. */
static Console *open_console(const Builder *builder, size_t game, Span state, Error *error) {
    const Cartridge *cartridge = builder->environment->roms[game]->cartridge;
    const Start *given = &builder->wanted->options;
    ConsoleOptions options = start_options(given, cartridge);
    if (builder->settings->players > 2 && !devices_have_four_pads(&options.devices, options.four_score)) {
        options.four_score = true;
        start_apply(given, cartridge_header(cartridge), &options);
    }
    options.audio = settings_need_audio(builder->settings);
    Console *console = console_new(cartridge, &options, error);
    if (!console || !state.data || (env_read_state(console, state, error) && start_agrees(given, console, error)))
        return console;
    console_free(console);
    return NULL;
}

static bool find_game(const Builder *builder, WantedStart *start, Error *error) {
    size_t count = builder->settings->game_count, fitting = 0;
    if (start->has_game || count == 1)
        return (size_t)start->game < count ||
               FAIL(error, ERROR_INVALID, "invalid_value", "game must be below %zu, the number of games.", count);
    for (size_t game = 0; game < count; game++) {
        Error why = {0};
        Console *console = open_console(builder, game, start->saved.state, &why);
        if (console) start->game = (int64_t)game;
        if (!console && (game == 0 || strcmp(why.code, "wrong_rom") != 0)) *error = why;
        fitting += console != NULL;
        console_free(console);
    }
    if (fitting > 1) return FAIL(error, ERROR_INVALID, "missing_field", "It fits several games, so say which `game`.");
    return fitting == 1;
}

static bool add_start(Builder *builder, WantedStart *start, Error *error) {
    Call *call = builder->call;
    if (!find_game(builder, start, error)) return false;
    const Console *console =
        scope_console(&call->scope, open_console(builder, start->game, start->saved.state, error), error);
    if (!console || !call_reserve(call, console_footprint(console), error)) return false;
    builder->starts[builder->settings->start_count++] =
        (EnvStart){console, start->game, start->weight, !start->saved.state.data};
    return true;
}

static bool add_listed_starts(Builder *builder, const ParamValue *list, Error *error) {
    size_t index = 0;
    for (const cJSON *node = list->json->child; node; node = node->next) {
        char name[PARAM_NAME_SIZE];
        ParamValue item = param_item(list, node, index++, name);
        WantedStart start;
        if (!read_start(&item, false, &start, error) || !call_pace(builder->call, error)) return false;
        if (!fetch(builder->call, builder->environment, &start.saved, NULL, error) ||
            !add_start(builder, &start, error))
            return blame(name, error);
    }
    return true;
}

/* A game that was given no start begins at power-on. */
static bool complete_starts(Builder *builder, Error *error) {
    const EnvSettings *settings = builder->settings;
    for (size_t game = 0; game < settings->game_count; game++) {
        bool has_start = false, has_weight = false;
        for (const EnvStart *start = builder->starts; start < builder->starts + settings->start_count; start++) {
            has_start |= start->game == game;
            has_weight |= start->game == game && start->weight > 0;
        }
        if (has_start && !has_weight)
            return FAIL(error, ERROR_INVALID, "invalid_value", "The starts of game %zu all have a weight of 0.", game);
        if (!has_start &&
            !add_start(builder, &(WantedStart){.weight = 1, .game = (int64_t)game, .has_game = true}, error))
            return false;
    }
    return true;
}

static bool check_fields(const WantedGames *wanted, Error *error) {
    if (!wanted->rom && !wanted->games && !wanted->only.snapshot)
        return FAIL(error, ERROR_INVALID, "missing_field", "rom is required, or else snapshot or games.");
    if (wanted->rom && wanted->games)
        return FAIL(error, ERROR_INVALID, "invalid_value", "There are both rom and games: keep one.");
    return !!wanted->only.snapshot + !!wanted->only.state.data + !!wanted->starts <= 1 ||
           FAIL(error, ERROR_INVALID, "invalid_value", "Give only one of snapshot, state and starts.");
}

bool starts_build(Call *call, const WantedGames *wanted, Environment *environment, EnvSettings *settings, Crop *crop,
                  Error *error) {
    Builder builder = {call, wanted, environment, settings, NULL, NULL};
    const ParamValue list = {wanted->starts, "starts", false, &call->scope};
    WantedStart only = {.saved = wanted->only, .weight = 1};
    const char *rom = wanted->rom;
    if (!check_fields(wanted, error) || (list.json && !check_length(&list, MAX_STARTS, error)) ||
        !fetch(call, environment, &only.saved, &rom, error) || !add_games(&builder, rom, crop, error) ||
        !assign_games(&builder, error))
        return false;
    size_t most = settings->game_count + (list.json ? cJSON_GetArraySize(list.json) : 0);
    settings->starts = builder.starts = scope_alloc(&call->scope, most * sizeof(EnvStart), error);
    settings->reports_start = list.json;
    return builder.starts && (!list.json || add_listed_starts(&builder, &list, error)) &&
           (!only.saved.state.data || add_start(&builder, &only, error)) && complete_starts(&builder, error);
}

static bool choose_listed(const Env *env, const ParamValue *value, size_t index, EnvRestart *restart, Error *error) {
    const EnvSettings *settings = env_settings(env);
    int64_t start = 0;
    if (!param_read(&(Param){PARAM_INT("", &start, 0, settings->start_count - 1)}, value, error)) return false;
    restart->start = start;
    return settings->starts[start].game == env_game(env, index) ||
           FAIL(error, ERROR_CONFLICT, "wrong_rom", "%s is a start of game %u, and console %zu plays game %u.",
                value->name, settings->starts[start].game, index, env_game(env, index));
}

/* `loaded` is the console that this value has already given for the same game, or NULL. */
static bool choose(Call *call, const Env *env, const ParamValue *value, size_t index, const Console **loaded,
                   EnvRestart *restart, Error *error) {
    restart->has_start = !cJSON_IsNull(value->json);
    if (!restart->has_start) return true;
    if (!cJSON_IsObject(value->json)) return choose_listed(env, value, index, restart, error);
    WantedStart start;
    if (!*loaded && read_start(value, true, &start, error) && fetch(call, NULL, &start.saved, NULL, error) &&
        call_reserve(call, console_footprint(env_console(env, index)), error))
        *loaded = scope_console(&call->scope, env_start_new(env, index, start.saved.state, error), error);
    restart->console = *loaded;
    return restart->console;
}

bool starts_choose(Call *call, const Env *env, const ParamValue *value, const bool mask[], EnvRestart restarts[],
                   Error *error) {
    size_t count = env_settings(env)->count, index = 0;
    if (!value->json) return true;
    if (!cJSON_IsArray(value->json)) {
        const Console *loaded[MAX_GAMES] = {0};
        for (; index < count; index++)
            if (mask[index] && !choose(call, env, value, index, &loaded[env_game(env, index)], &restarts[index], error))
                return false;
        return true;
    }
    if (!list_has_one_for(value, count, "console", error)) return false;
    for (const cJSON *node = value->json->child; node; node = node->next, index++) {
        char name[PARAM_NAME_SIZE];
        ParamValue item = param_item(value, node, index, name);
        const Console *loaded = NULL;
        if (mask[index] && !choose(call, env, &item, index, &loaded, &restarts[index], error)) return false;
    }
    return true;
}
