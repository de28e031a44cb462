#include "api/roms/filter.h"

#include <string.h>

#include "api/roms/fold.h"
#include "core/formats/dat/game.h"
#include "core/formats/rom/fields.h"

enum { MIN_HASH_DIGITS = 8 };

static const char *const WARNINGS[] = {"any",
                                       "none",
                                       "dirty_header",
                                       "bad_signature",
                                       "contradictory_header",
                                       "trailing_data",
                                       "missing_data",
                                       "no_chr",
                                       "unknown_vs_ppu",
                                       "unemulated_protection",
                                       "assumed_values",
                                       "database_mismatch",
                                       "bad_dump",
                                       "repeated_data",
                                       "no_save_ram",
                                       "unusable_header",
                                       "bad_checksum",
                                       "damaged_disk",
                                       "unemulated_mix",
                                       NULL};
static const char *const FLAGS[] = {"false", "true", NULL};

#define SEVERAL "Only ROMs with this value. For any of several, repeat it or put commas between them."
#define REPEATED " Repeat it for any of several."

const Filter ROM_FILTERS[ROM_FILTER_COUNT] = {
    {"mapper", FILTER_NUMBER, FACET_ALWAYS, SEVERAL, .max = 4095},
    {"format", FILTER_WORD, FACET_ALWAYS, SEVERAL, .words = ROM_FORMATS},
    {"console", FILTER_WORD, FACET_ALWAYS, SEVERAL, .words = ROM_SYSTEMS},
    {"region", FILTER_WORD, FACET_ALWAYS, SEVERAL, .words = ROM_REGIONS},
    {"mirroring", FILTER_WORD, FACET_ALWAYS, SEVERAL, .words = ROM_LAYOUTS},
    {"battery", FILTER_FLAG, FACET_ALWAYS, "Only ROMs with a battery, or only those without.", .words = FLAGS},
    {"trainer", FILTER_FLAG, FACET_ALWAYS, "Only ROMs with a trainer, or only those without.", .words = FLAGS},
    {"supported", FILTER_FLAG, FACET_ALWAYS, "Only ROMs that run, or only those that do not.", .words = FLAGS},
    {"warning", FILTER_WARNING, FACET_NEVER, "Only ROMs with this warning, with any, or with none." REPEATED,
     .words = WARNINGS, .condition = "instr(iif(warnings = ' ', ' none ', ' any' || warnings), ' ' || ? || ' ')"},
    {"status", FILTER_WORD, FACET_OF_GAMES, "Only ROMs that the DATs judge so." REPEATED, .words = DUMP_STATUS_NAMES},
    {"year", FILTER_NUMBER, FACET_OF_GAMES, SEVERAL, .max = 9999},
    {"publisher", FILTER_TEXT, FACET_NEVER, .help = "Only this publisher's." REPEATED},
    {"genre", FILTER_TEXT, FACET_OF_GAMES, .help = "Only this genre's." REPEATED},
    {"identified", FILTER_FLAG, FACET_NEVER, "Only ROMs that a DAT or the header database knows, or only the others.",
     .words = FLAGS, .condition = "(game_title IS NOT NULL) = ?"},
    {"duplicate", FILTER_FLAG, FACET_NEVER, "Only ROMs whose data another file has too, or only the others.",
     .words = FLAGS, .condition = "(dump IN (SELECT dump FROM roms GROUP BY dump HAVING count(*) > 1)) = ?"},
    {"favourite", FILTER_FLAG, FACET_NEVER, "Only favourite games' ROMs, or only the others.", .words = FLAGS,
     .condition = "(game IN (SELECT game FROM roms WHERE favourite)) = ?"},
    {"played", FILTER_FLAG, FACET_NEVER, "Only those of games that have been played, or only the others.",
     .words = FLAGS, .condition = "(game IN (SELECT game FROM roms WHERE played)) = ?"},
    {"tag", FILTER_TEXT, FACET_NEVER, "Only those of games with this tag." REPEATED,
     .condition = "game IN (SELECT game FROM rom_tags CROSS JOIN roms ON id = rom WHERE tag = ?)"},
};

static bool choose(RomFilter *all, const Filter *filter, const ParamValue *value, Error *error) {
    if (all->count == MAX_CHOSEN)
        return FAIL(error, ERROR_INVALID, "invalid_value", "The filters may have %d values in all.", MAX_CHOSEN);
    int64_t number = 0;
    int word = 0;
    bool flag = false;
    const char *text = NULL;
    Param row = {PARAM_CHOICE("", &word, filter->words)};
    if (filter->kind == FILTER_NUMBER) row = (Param){PARAM_INT("", &number, 0, filter->max)};
    if (filter->kind == FILTER_FLAG) row = (Param){PARAM_BOOL("", &flag)};
    if (filter->kind == FILTER_TEXT) row = (Param){PARAM_TEXT("", &text)};
    if (!param_read(&row, value, error)) return false;
    if (filter->kind == FILTER_WARNING) text = filter->words[word];
    all->chosen[all->count].filter = filter;
    all->chosen[all->count++].value = text ? sql_text(text) : sql_int(number + word + flag);
    return true;
}

static bool param_filter(const Param *param, const ParamValue *value, Error *error) {
    const Filter *filter = &ROM_FILTERS[param->tag];
    if (filter->kind == FILTER_TEXT || filter->kind == FILTER_FLAG) return choose(param->out, filter, value, error);
    const char *text = value->json->valuestring;
    char *rest = scope_copy(value->scope, text, strlen(text), error);
    if (!rest) return false;
    while (rest) {
        ParamValue one = *value;
        one.json = &(cJSON){.type = cJSON_String, .valuestring = strsep(&rest, ",")};
        if (!choose(param->out, filter, &one, error)) return false;
    }
    return true;
}

bool rom_filter_rows(void *out, size_t index, Param *row) {
    static ParamReader *const READERS[] = {param_int, param_choice, param_bool, param_text, param_choice};
    RomFilter *all = out;
    if (index > ROM_FILTER_COUNT) return false;
    if (!index) {
        *row = (Param){PARAM_TEXT("q", &all->q),
                       .help = "Up to 16 words, each of which must be in the name, title, publisher or board, whatever "
                               "the case and accents. Eight or more hex digits also match any of the hashes."};
        return true;
    }
    const Filter *filter = &ROM_FILTERS[index - 1];
    *row = (Param){PARAM(filter->name, param_filter, RomFilter, all),
                   .tag = (int)index - 1,
                   .like = READERS[filter->kind],
                   .choices = filter->words,
                   .max = filter->max,
                   .repeats = filter->kind != FILTER_FLAG,
                   .help = filter->help};
    return true;
}

/* Every word must be somewhere in the names. One that looks like a hash may be in the hashes instead. */
static bool search(Where *where, const char *q, Scope *scope, Error *error) {
    char *folded = fold_text(q, scope, error), *rest;
    if (!folded) return false;
    unsigned count = 0;
    for (char *word = strtok_r(folded, " ", &rest); word; word = strtok_r(NULL, " ", &rest)) {
        if (++count > MAX_WORDS)
            return FAIL(error, ERROR_INVALID, "invalid_value", "q may have %d words at most.", MAX_WORDS);
        size_t digits = strspn(word, "0123456789abcdef");
        where->values[where->count++] = sql_text(word);
        if (digits < MIN_HASH_DIGITS || word[digits]) {
            bytes_printf(where->text, " AND instr(search, ?)");
        } else {
            bytes_printf(where->text,
                         " AND (instr(search, ?) OR serial IN (SELECT serial FROM roms INDEXED BY roms_by_hashes"
                         " WHERE instr(hex(hashes), upper(?))))");
            where->values[where->count++] = sql_text(word);
        }
    }
    return true;
}

bool rom_filter_append(const RomFilter *all, Where *where, Scope *scope, Error *error) {
    bytes_printf(where->text, "WHERE 1");
    for (const Filter *filter = ROM_FILTERS; filter < ROM_FILTERS + ROM_FILTER_COUNT; filter++) {
        size_t before = where->count;
        for (size_t i = 0; i < all->count; i++) {
            if (all->chosen[i].filter != filter) continue;
            bytes_printf(where->text, where->count == before ? " AND (" : " OR ");
            bytes_printf(where->text, filter->condition ? "%s" : "%s = ?",
                         filter->condition ? filter->condition : filter->name);
            where->values[where->count++] = all->chosen[i].value;
        }
        if (where->count > before) bytes_printf(where->text, ")");
    }
    return !all->q || search(where, all->q, scope, error);
}
