#include "api/http/page.h"

#include <inttypes.h>
#include <stddef.h>
#include <stdio.h>

bool param_cursor(const Param *param, const ParamValue *value, Error *error) {
    return param_read(&(Param){PARAM_INT("", (int64_t *)param->out, 0, INT64_MAX)}, value, NULL) ||
           param_expected(value, error, "the `next` of an earlier page");
}

Json *page_begin(Call *call) {
    Json *json = call_reply_object(call, 200);
    json_array(json, "items");
    return json;
}

bool page_item(Page *page, Json *json, int64_t serial) {
    Call *call = (Call *)(void *)((char *)json - offsetof(Call, json));
    page->more = page->count == page->limit || !call_charge_answer(call, NULL);
    if (page->more) return false;
    page->count++;
    page->after = serial;
    json_object(json, NULL);
    return true;
}

void page_end(const Page *page, Json *json) {
    char cursor[24];
    snprintf(cursor, sizeof cursor, "%" PRId64, page->after);
    json_end(json);
    json_text(json, "next", page->more ? cursor : NULL);
}

bool page_from_store(Call *call, Page *page, Sql query, void (*write)(Json *json, const SqlValue *row), Error *error) {
    Rows rows;
    if (!store_read(call->service->store, query, &rows, &call->scope, error)) return false;
    Json *json = page_begin(call);
    for (size_t i = 0; i < rows.count && page_item(page, json, row_at(&rows, i)->integer); i++) {
        write(json, row_at(&rows, i));
        json_end(json);
    }
    page_end(page, json);
    return true;
}
