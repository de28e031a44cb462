/* The lists of what a console can be started with. */
#include "api/http/page.h"
#include "api/http/router.h"

static bool list_profiles(Call *call, Error *error) {
    Page page = PAGE_DEFAULTS;
    if (!call_read_query(call, (Param[]){PAGE_PARAMS(&page), {0}}, error)) return false;
    Json *json = page_begin(call);
    for (int64_t i = 0; PROFILES[i].name; i++) {
        if (i < page.after) continue;
        if (!page_item(&page, json, i + 1)) break;
        json_text(json, "name", PROFILES[i].name);
        json_text(json, "description", PROFILES[i].description);
        json_text(json, "ram_init", RAM_INIT_NAMES[PROFILES[i].profile.ram_init]);
        json_array(json, "quirks");
        for (Quirk quirk = 0; quirk < QUIRK_COUNT; quirk++)
            if (profile_has(&PROFILES[i].profile, quirk)) json_text(json, NULL, QUIRKS[quirk].name);
        json_end(json);
        json_end(json);
    }
    page_end(&page, json);
    return true;
}

static bool list_quirks(Call *call, Error *error) {
    Page page = PAGE_DEFAULTS;
    if (!call_read_query(call, (Param[]){PAGE_PARAMS(&page), {0}}, error)) return false;
    Json *json = page_begin(call);
    for (int64_t i = page.after; i < QUIRK_COUNT && page_item(&page, json, i + 1); i++) {
        json_text(json, "name", QUIRKS[i].name);
        json_text(json, "description", QUIRKS[i].description);
        json_array(json, "profiles");
        for (const NamedProfile *row = PROFILES; row->name; row++)
            if (profile_has(&row->profile, i)) json_text(json, NULL, row->name);
        json_end(json);
        json_end(json);
    }
    page_end(&page, json);
    return true;
}

const Route CONSOLE_ROUTES[] = {
    {"GET", "/v1/profiles", list_profiles, READS_QUERY | CACHEABLE},
    {"GET", "/v1/quirks", list_quirks, READS_QUERY | CACHEABLE},
    {0},
};
