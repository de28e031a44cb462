#include "api/console/quirk_option.h"

#include <stdio.h>
#include <string.h>

static bool set_switch(QuirkSwitches *switches, const char *name, bool on, const ParamValue *value, Error *error) {
    Quirk quirk = quirk_find(name);
    if (quirk == QUIRK_COUNT)
        return FAIL(error, ERROR_INVALID, "invalid_value", "%s names \"%.64s\", which is no quirk. %s lists them.",
                    value->name, name, value->from_text ? "The manual's page on profiles" : "GET /v1/quirks");
    switches->named |= QUIRK_BIT(quirk);
    switches->on = quirks_with(switches->on, quirk, on);
    return true;
}

static bool read_flag(QuirkSwitches *switches, const ParamValue *value, Error *error) {
    const char *text = value->json->valuestring, *setting = strchr(text, '=');
    if (setting && strcmp(setting, "=on") != 0 && strcmp(setting, "=off") != 0)
        return param_expected(value, error, "NAME=on or NAME=off");
    char name[PARAM_NAME_SIZE];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(text, "="), text);
    return set_switch(switches, name, !setting || strcmp(setting, "=on") == 0, value, error);
}

const char *quirk_choice(size_t index) {
    return index < QUIRK_COUNT ? QUIRKS[index].name : NULL;
}

bool param_quirks(const Param *param, const ParamValue *value, Error *error) {
    QuirkSwitches *switches = param->out;
    if (value->from_text) return read_flag(switches, value, error);
    if (!cJSON_IsObject(value->json)) return param_expected(value, error, "an object of quirks' names and booleans");
    for (const cJSON *node = value->json->child; node; node = node->next) {
        char name[PARAM_NAME_SIZE];
        snprintf(name, sizeof name, "%.32s.%.64s", value->name, node->string);
        if (cJSON_GetObjectItemCaseSensitive(value->json, node->string) != node)
            return FAIL(error, ERROR_INVALID, "duplicate_field", "%s is given twice.", name);
        bool on = false;
        if (!param_read(&(Param){PARAM_BOOL("", &on)}, &(ParamValue){node, name, false, value->scope}, error) ||
            !set_switch(switches, node->string, on, value, error))
            return false;
    }
    return true;
}

void apply_quirks(const void *value, const RomHeader *header, ConsoleOptions *options) {
    (void)header;
    const QuirkSwitches *switches = value;
    options->profile.quirks = (options->profile.quirks & ~switches->named) | switches->on;
}

void write_quirks(Json *json, const char *key, const ConsoleOptions *options) {
    const Profile *profile = &options->profile, *named = profile_find(profile_name(profile));
    json_object(json, key);
    for (Quirk quirk = 0; quirk < QUIRK_COUNT; quirk++)
        if (profile_has(profile, quirk) || profile_has(named, quirk))
            json_bool(json, QUIRKS[quirk].name, profile_has(profile, quirk));
    json_end(json);
}
