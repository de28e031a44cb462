/* Any bytes as the header database. Each entry that a header can hold must read back with its sizes and mapper. */
#include <string.h>

#include "core/formats/rom/database.h"
#include "core/formats/rom/header.h"
#include "core/formats/rom/write.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Error error = {0};
    RomDatabase *database = rom_database_new((Span){data, size}, &error);
    REQUIRE(database || (error.code && *error.detail));
    for (size_t i = 0; database && i < rom_database_count(database); i++) {
        const RomDatabaseEntry *entry = rom_database_entry(database, i);
        REQUIRE(strlen(entry->name) + strlen(entry->category) < 3 * size);
        uint8_t bytes[ROM_HEADER_SIZE];
        if (!header_write(&entry->header, STYLE_NES2, bytes, NULL)) continue;
        RomHeader back = header_read(bytes, FORMAT_NES2);
        REQUIRE(back.mapper == entry->header.mapper && header_file_size(&back) == header_file_size(&entry->header));
    }
    rom_database_free(database);
    return 0;
}
