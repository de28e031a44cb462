#include "api/roms/unpack.h"

#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

bool unpack_any_spelling(Span archive, Wanted wanted, const char *entry, size_t limit, Unpacked *file, Error *error) {
    bool found = archive_unpack(archive, wanted, entry, limit, file, error);
    for (unsigned form = 0; form < 2 && !found && entry && !strcmp(error->code, "no_rom_in_archive"); form++) {
        char *other = (char *)(form ? utf8proc_NFD : utf8proc_NFC)((const utf8proc_uint8_t *)entry);
        found = other && strcmp(other, entry) != 0 && archive_unpack(archive, wanted, other, limit, file, error);
        free(other);
    }
    return found;
}
