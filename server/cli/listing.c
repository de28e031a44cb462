#include "server/cli/listing.h"

#include <stdio.h>

#include "server/cli/command.h"

enum { KEY_WIDTH = 22, INDENT = 2 };

void listing_print_text(const char *text) {
    for (const uint8_t *at = (const uint8_t *)text; *at; at++) {
        bool is_c1 = at[0] == 0xC2 && at[1] >= 0x80 && at[1] < 0xA0;
        at += is_c1;
        putchar(is_c1 || *at < ' ' || *at == 0x7F ? '?' : *at);
    }
}

/* The members of a byte's entry in a list of RAM that differs are in hexadecimal. */
static void print_value(const cJSON *value, bool hex) {
    if (cJSON_IsString(value)) {
        listing_print_text(value->valuestring);
    } else if (cJSON_IsNumber(value) && hex) {
        printf("$%02X", (unsigned)value->valuedouble);
    } else if (cJSON_IsNumber(value)) {
        printf("%.12g", value->valuedouble);
    } else if (cJSON_IsBool(value)) {
        printf(cJSON_IsTrue(value) ? "yes" : "no");
    } else if (!value->child) {
        printf("-");
    }
    hex = cJSON_HasObjectItem(value, "address");
    for (const cJSON *item = value->child; item; item = item->next) {
        if (item->string) printf("%s ", item->string);
        print_value(item, hex);
        if (item->next) printf(item->string ? "  " : ", ");
    }
}

static void print_members(const cJSON *object, int indent) {
    for (const cJSON *member = object->child; member; member = member->next) {
        bool is_list = cJSON_IsArray(member) && cJSON_IsObject(member->child);
        if (is_list || cJSON_IsObject(member)) {
            printf("%*s%s\n", indent, "", member->string);
        } else {
            printf("%*s%-*s", indent, "", KEY_WIDTH - indent, member->string);
            print_value(member, false);
            printf("\n");
        }
        if (cJSON_IsObject(member)) print_members(member, indent + INDENT);
        for (const cJSON *item = member->child; is_list && item; item = item->next) {
            printf("%*s", indent + INDENT, "");
            print_value(item, false);
            printf("\n");
        }
    }
}

bool listing_print(Json *json, ReportFlags style, Error *error) {
    json_finish(json);
    if (!report_start(style).table || json->out->failed) return command_write_bytes("-", json->out, error);
    Scope scope = {0};
    const cJSON *tree = json_read(bytes_span(json->out), &DEFAULT_LIMITS, NULL, &scope, error);
    if (tree) print_members(tree, 0);
    scope_close(&scope);
    bytes_free(json->out);
    return tree;
}
