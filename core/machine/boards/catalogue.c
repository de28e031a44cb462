#include "core/machine/boards/catalogue.h"

#include "core/machine/boards/nintendo/fds.h"
#include "core/machine/boards/nsf/player.h"
#include "core/machine/boards/table.h"

size_t catalogue_count(void) {
    return board_table_size;
}

const CatalogueEntry *catalogue_entry(size_t index) {
    return index < board_table_size ? &board_table[index] : NULL;
}

const CatalogueEntry *catalogue_find(unsigned mapper) {
    for (size_t i = 0; i < board_table_size; i++)
        if (board_table[i].mapper == mapper) return &board_table[i];
    return NULL;
}

/* A submapper without a row of its own is its mapper's usual board. */
static BoardVariant identify(const RomHeader *header) {
    if (header->disk_sides)
        return (BoardVariant){.name = "Disk System", .board = &board_fds, .wiring = WIRING_SWITCHED};
    if (header->format == FORMAT_NSF) return (BoardVariant){.name = "NSF player", .board = &board_nsf_player};
    const CatalogueEntry *entry = catalogue_find(header->mapper);
    if (!entry) return (BoardVariant){.wiring = WIRING_SOLDERED};
    for (const BoardVariant *variant = entry->variants; variant && variant->name; variant++) {
        if (variant->submapper != header->submapper) continue;
        if (!variant->applies || variant->applies(header)) return *variant;
    }
    return (BoardVariant){.name = entry->name, .board = entry->board, .wiring = entry->wiring};
}

const Board *board_find(const RomHeader *header) {
    return identify(header).board;
}

const char *catalogue_board_name(const RomHeader *header) {
    return identify(header).name;
}

const char *catalogue_refusal(const RomHeader *header) {
    switch (header->mapper) {
    case 20: return "Mapper 20 is reserved for the Famicom Disk System, whose games run from .fds files.";
    case 84: return "Mapper 84 names no usable board: nothing is known of its registers.";
    default: return identify(header).refusal;
    }
}

bool catalogue_has_protection_chip(const RomHeader *header) {
    enum { RBI_BASEBALL = 1, SUPER_XEVIOUS = 3 };
    return header->system == SYSTEM_VS && header->mapper == 206 && header->submapper == 0 &&
           header->vs_hardware >= RBI_BASEBALL && header->vs_hardware <= SUPER_XEVIOUS;
}

void catalogue_usual_ram(RomHeader *header) {
    static const CatalogueEntry unknown;
    const CatalogueEntry *entry = catalogue_find(header->mapper);
    if (!entry) entry = &unknown;

    size_t prg = entry->ram.no_prg ? 0 : entry->ram.prg ? entry->ram.prg : KIB(8);
    header->prg_ram = header->battery ? 0 : prg;
    header->prg_nvram = header->battery ? prg : 0;

    size_t chr = entry->ram.no_chr ? 0 : entry->ram.chr ? entry->ram.chr : KIB(8);
    header->chr_ram = header->chr_rom ? entry->ram.chr_beside_rom : chr;
    header->chr_nvram = 0;
}

const char *catalogue_mirroring(const RomHeader *header) {
    const char *soldered = header->vertical ? "vertical" : "horizontal";
    bool alternative = header->alternative_nametables;
    if (header->system == SYSTEM_VS) return "four_screen";
    switch (identify(header).wiring) {
    case WIRING_SWITCHED: return "mapper";
    case WIRING_SWITCHED_OR_FOUR: return alternative ? "four_screen" : "mapper";
    case WIRING_SINGLE: return "single";
    case WIRING_FOUR: return "four_screen";
    case WIRING_SINGLE_IF_ALT: return alternative ? "single" : soldered;
    case WIRING_UNROM_512: return !alternative ? soldered : header->vertical ? "four_screen" : "single";
    default: return alternative ? "four_screen" : soldered;
    }
}
