#include "api/roms/fold.h"

#include <stdlib.h>
#include <string.h>
#include <utf8proc.h>

#include "core/formats/rom/text.h"

char *fold_text(const char *text, Scope *scope, Error *error) {
    Bytes legible = {0};
    append_legible(&legible, (Span){(const uint8_t *)text, strlen(text)});
    bytes_append(&legible, "", 0);
    utf8proc_uint8_t *folded = NULL;
    if (!legible.failed) {
        utf8proc_map(legible.data, legible.size, &folded,
                     UTF8PROC_DECOMPOSE | UTF8PROC_COMPAT | UTF8PROC_CASEFOLD | UTF8PROC_STRIPMARK | UTF8PROC_LUMP);
    }
    bytes_free(&legible);
    if (!folded) error_no_memory(error);
    return scope_own(scope, folded, free, error);
}
