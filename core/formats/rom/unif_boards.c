#include "core/formats/rom/unif_boards.h"

#include <string.h>
#include <strings.h>

#include "core/machine/boards/catalogue.h"

typedef enum { NOT_FIXED, FIXED_HORIZONTAL, FIXED_VERTICAL, FIXED_FOUR_SCREEN } FixedMirroring;

typedef struct {
    const char *name;
    uint16_t mapper;
    uint8_t submapper;
    FixedMirroring mirroring;
    uint32_t prg_ram;
    bool second_ram;  /* a second chip of that size, which never has a battery */
    uint32_t chr_ram; /* 0 means 8 KiB */
    bool beside_rom;  /* the CHR RAM is there even if there is CHR ROM */
} UnifBoard;

static const UnifBoard BOARDS[] = {
#include "core/formats/rom/unif_boards.inc"
};

static bool begins_with_word(Span name, const char *word) {
    size_t length = strlen(word);
    if (length > name.size || strncasecmp((const char *)name.data, word, length) != 0) return false;
    return length == name.size || name.data[length] == '-';
}

/* The longest name that fits, with or without the first word, so that "UNL-SA-NROM" is not taken for NROM. */
static const UnifBoard *find(Span name) {
    while (name.size && name.data[0] == ' ') name = (Span){name.data + 1, name.size - 1};
    while (name.size && name.data[name.size - 1] == ' ') name.size--;
    const uint8_t *dash = name.size ? memchr(name.data, '-', name.size) : NULL;
    Span stem = dash ? (Span){dash + 1, name.data + name.size - (dash + 1)} : name;
    const UnifBoard *best = NULL;
    for (const UnifBoard *board = BOARDS; board < BOARDS + COUNT_OF(BOARDS); board++) {
        if (!begins_with_word(name, board->name) && !begins_with_word(stem, board->name)) continue;
        if (!best || strlen(board->name) > strlen(best->name)) best = board;
    }
    return best;
}

static void set_ram(const UnifBoard *board, RomHeader *header) {
    if (board->prg_ram) {
        header->prg_nvram = header->battery ? board->prg_ram : 0;
        header->prg_ram = board->prg_ram * (1 + board->second_ram) - header->prg_nvram;
    } else if (header->battery) {
        /* Files often name a board that is only close enough, and a battery shows that there is RAM. */
        catalogue_usual_ram(header);
    }
    bool has_chr_ram = !header->chr_rom || board->beside_rom;
    header->chr_ram = !has_chr_ram ? 0 : board->chr_ram ? board->chr_ram : KIB(8);
}

bool unif_board_apply(Span name, RomHeader *header) {
    const UnifBoard *board = find(name);
    if (!board) return false;
    header->mapper = board->mapper;
    header->submapper = board->submapper;
    header->stated |= ROM_BIT(ROM_MAPPER) | ROM_BIT(ROM_SUBMAPPER) | ROM_PRG_RAM_FIELDS | ROM_CHR_RAM_FIELDS;
    set_ram(board, header);
    if (board->mirroring != NOT_FIXED) {
        header->vertical = board->mirroring == FIXED_VERTICAL;
        header->alternative_nametables = board->mirroring == FIXED_FOUR_SCREEN;
        header->stated |= ROM_BIT(ROM_MIRRORING) | ROM_BIT(ROM_ALTERNATIVE_NAMETABLES);
    }
    return true;
}
