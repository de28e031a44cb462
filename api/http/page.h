/* One page of a list: {"items":[...],"next":CURSOR|null}.
 *
 * Items come oldest first, by a serial number that is never used twice, so paging neither skips nor repeats an item
 * while others are added and deleted.
 *
 *     Page page = PAGE_DEFAULTS;
 *     ... read {PAGE_PARAMS(&page), {0}}, and fetch up to page.limit + 1 items whose serial is above page.after ...
 *     Json *json = page_begin(call);
 *     for (size_t i = 0; i < count && page_item(&page, json, serial[i]); i++) { ...members...; json_end(json); }
 *     page_end(&page, json);
 */
#pragma once

#include "api/http/fields.h"

enum { PAGE_LIMIT_MAX = 10000 };

typedef struct {
    int64_t limit, after;
    int64_t count;
    bool more;
} Page;

#define PAGE_DEFAULTS ((Page){.limit = 100})
#define PARAM_LIMIT(limit) PARAM_INT("limit", limit, 1, PAGE_LIMIT_MAX), .help = "The most items in the page."
#define PARAM_CURSOR(after)                                                                   \
    PARAM("cursor", param_cursor, int64_t, after), .schema = SCHEMA_PATTERN("^[0-9]{1,18}$"), \
                                                   .help = "The `next` of the page before."
// clang-format off
#define PAGE_PARAMS(page) {PARAM_LIMIT(&(page)->limit)}, {PARAM_CURSOR(&(page)->after)}, {PARAM_FIELDS}
// clang-format on

ParamReader param_cursor;

Json *page_begin(Call *call);

/* Opens the item's object, or returns false if the page is full. `json` is page_begin's. When memory runs out,
 * the page ends here, and the router then refuses the request. */
bool page_item(Page *page, Json *json, int64_t serial);

void page_end(const Page *page, Json *json);

/* The whole answer, from a query whose first column is the serial. `write` writes one item's members. */
bool page_from_store(Call *call, Page *page, Sql query, void (*write)(Json *json, const SqlValue *row), Error *error);
