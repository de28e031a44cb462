/* Any bytes as a DAT, and then as a file to look up in it. No name may lead out of an export's folder. */
#include <string.h>

#include "core/formats/dat/game.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Error error = {0};
    Dat *dat = dat_new((Span){data, size}, &error);
    REQUIRE(dat || (error.code && *error.detail));
    if (!dat) return 0;
    Dats dats = {&(const Dat *){dat}, 1};
    for (const DatEntry *entry = dat->entries; entry < dat->entries + dat->count; entry++) {
        REQUIRE(dat_find_name(dat, entry->name) && entry->first <= entry);
        REQUIRE(!entry->twin || entry->twin->twin == entry);
        REQUIRE(game_title_length(entry->name) <= strlen(entry->name));
        GameMatch match = {.dat = dat, .entry = entry, .body = {data, size}};
        Bytes name = {0};
        game_file_name(&match, &name);
        REQUIRE(name.size && name.data[0] != '.' && !strpbrk((const char *)name.data, "/\\"));
        bytes_free(&name);
        if (entry == dat->entries) REQUIRE(game_facts(dats, &match).year < 10000);
    }
    Bytes storage = {0};
    REQUIRE(game_match(dats, NULL, (Span){data, size}, &storage).status < DUMP_MISSING);
    bytes_free(&storage);
    dat_free(dat);
    return 0;
}
