/* The rows behind catalogue.h. */
#pragma once

#include "core/machine/boards/catalogue.h"

/* Another board under the same mapper number. A list ends with {0}, and the first row that fits is taken. */
struct BoardVariant {
    uint8_t submapper;
    const char *name;
    const Board *board; /* NULL for one that is refused */
    NametableWiring wiring;
    bool (*applies)(const RomHeader *header); /* a further condition, or NULL */
    const char *refusal;
};

extern const CatalogueEntry board_table[];
extern const size_t board_table_size;
