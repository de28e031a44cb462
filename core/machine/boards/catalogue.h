/* The list of boards: which one a header names, and what there is to say about it. */
#pragma once

#include "core/machine/boards/board.h"

/* How a board arranges the nametables, and so what the header's two nametable bits mean for it. */
typedef enum {
    WIRING_SOLDERED,         /* bit 0 chooses horizontal or vertical; the alternative bit means four screens */
    WIRING_SWITCHED,         /* a register chooses, whatever the header says */
    WIRING_SWITCHED_OR_FOUR, /* a register chooses, unless the alternative bit gives four screens */
    WIRING_SINGLE,           /* one screen at a time */
    WIRING_FOUR,             /* always four screens */
    WIRING_SINGLE_IF_ALT,    /* soldered; the alternative bit means one screen */
    WIRING_UNROM_512,        /* soldered; the alternative bit means one screen, or four together with bit 0 */
} NametableWiring;

typedef struct BoardVariant BoardVariant;

typedef struct {
    uint16_t mapper;
    const char *name;
    const Board *board;
    NametableWiring wiring;
    bool confirmed;    /* by a test ROM or a game from outside this project */
    const char *notes; /* what is left out, such as expansion sound; or NULL */

    /* For catalogue_usual_ram. Zero means 8 KiB of PRG RAM, and 8 KiB of CHR RAM where there is no CHR ROM. */
    struct {
        uint32_t prg, chr, chr_beside_rom;
        bool no_prg, no_chr;
    } ram;

    const BoardVariant *variants;
} CatalogueEntry;

/* The mappers that run, in order of number. */
size_t catalogue_count(void);
const CatalogueEntry *catalogue_entry(size_t index);

/* NULL for a mapper that does not run. */
const CatalogueEntry *catalogue_find(unsigned mapper);

/* The name of this header's board, such as "MMC6" for mapper 4 with submapper 1, or NULL if it is unknown. */
const char *catalogue_board_name(const RomHeader *header);

/* Where board_find gives NULL and there is more to say than that the mapper is unknown: a sentence. Else NULL. */
const char *catalogue_refusal(const RomHeader *header);

/* Whether the header names one of the Vs. System's three protection chips, on the board that carries them. */
bool catalogue_has_protection_chip(const RomHeader *header);

/* Sets prg_ram, prg_nvram, chr_ram and chr_nvram to what the board usually has, for a header older than NES 2.0.
 * It goes by mapper, battery and the ROM sizes, and serves unknown mappers too. */
void catalogue_usual_ram(RomHeader *header);

/* "horizontal", "vertical", "single", "four_screen" or "mapper". */
const char *catalogue_mirroring(const RomHeader *header);
