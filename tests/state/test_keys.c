/* Stored states name their fields by key, so a key that has been released must stay, with its shape. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/formats/state/legacy.h"
#include "core/machine/boards/table.h"
#include "core/machine/console/fields.h"
#include "tests/support/support.h"

static bool lists(const Field *fields, const char *wanted) {
    for (; fields && fields->key; fields++) {
        char have[128];
        int length = snprintf(have, sizeof have, "%s:%u", fields->key, fields->width);
        if (fields->count > 1) snprintf(have + length, sizeof have - length, "x%u", fields->count);
        if (strcmp(have, wanted) == 0) return true;
    }
    return false;
}

static bool owner_lists(const char *owner, const char *wanted) {
    if (strcmp(owner, "console") == 0) return lists(CONSOLE_FIELDS, wanted) || lists(LEGACY_FIELDS, wanted);
    const CatalogueEntry *entry = catalogue_find(strtoul(owner, NULL, 10));
    assert_non_null(entry);
    for (const BoardVariant *variant = entry->variants; variant && variant->name; variant++)
        if (variant->board && lists(variant->board->fields, wanted)) return true;
    return lists(entry->board->fields, wanted);
}

static void every_released_key_is_still_read(void **state) {
    (void)state;
    Bytes text = read_file("%s/tests/state/released_keys.txt", SOURCE_DIR);
    bytes_append(&text, "", 1);
    unsigned checked = 0;
    char *lines, *words;
    for (char *line = strtok_r((char *)text.data, "\n", &lines); line; line = strtok_r(NULL, "\n", &lines)) {
        if (*line == '#') continue;
        const char *owner = strtok_r(line, " ", &words);
        for (const char *key; (key = strtok_r(NULL, " ", &words)); checked++)
            if (!owner_lists(owner, key)) fail_msg("%s has lost the key %s", owner, key);
    }
    assert_true(checked > 500);
    bytes_free(&text);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_released_key_is_still_read)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
