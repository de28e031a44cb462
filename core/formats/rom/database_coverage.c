#include "core/formats/rom/database_coverage.h"

#include <string.h>

#include "core/machine/cart/cartridge.h"

static void count(RomShare *share, bool supported) {
    share->total++;
    share->supported += supported;
}

RomCoverage rom_database_coverage(const RomDatabase *database) {
    static const char LICENSED[] = "Licensed";
    RomCoverage coverage = {0};
    for (size_t i = 0; i < rom_database_count(database); i++) {
        const RomDatabaseEntry *entry = rom_database_entry(database, i);
        bool supported = cartridge_supported(&entry->header, NULL);
        count(&coverage.all, supported);
        if (strncmp(entry->category, LICENSED, strlen(LICENSED)) == 0) count(&coverage.licensed, supported);
    }
    return coverage;
}
