/* One row a mapper. docs/boards.md shows the same list. */
#include "core/boards/table.h"

extern const Board board_axrom, board_cnrom, board_gxrom, board_mmc1, board_mmc3, board_nrom, board_sl5020b,
    board_uxrom;

const CatalogueEntry board_table[] = {
    {0, "NROM", &board_nrom, .wiring = WIRING_SOLDERED},
    {1, "MMC1", &board_mmc1, .wiring = WIRING_SWITCHED},
    {2, "UxROM", &board_uxrom, .wiring = WIRING_SOLDERED},
    {3, "CNROM", &board_cnrom, .wiring = WIRING_SOLDERED},
    {4, "MMC3", &board_mmc3, .wiring = WIRING_SWITCHED_OR_FOUR},
    {7, "AxROM", &board_axrom, .wiring = WIRING_SINGLE},
    {12, "SL-5020B", &board_sl5020b, .wiring = WIRING_SWITCHED_OR_FOUR},
    {66, "GxROM", &board_gxrom, .wiring = WIRING_SOLDERED},
};

const size_t board_table_size = COUNT_OF(board_table);
