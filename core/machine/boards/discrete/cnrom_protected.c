/* Mapper 185: CNROM with 8 KiB of CHR ROM, whose chip selects hang on the latch. Games check that a wrong value
 * switches it off.
 *
 * Submappers 4-7 give the right value. Without one, the first two reads after a reset fail, which suits every game. */
#include "core/machine/boards/board.h"

typedef struct {
    uint8_t latch, failed_reads;
} Protected;

enum { FIRST_SUBMAPPER = 4, READS_TO_FAIL = 2 };

static const Field fields[] = {
    FIELD("latch", Protected, latch, 3), FIELD("failed_reads", Protected, failed_reads, READS_TO_FAIL), {0}};

static bool key_known(const Console *c) {
    return board_header(c)->submapper / 4 == 1;
}

static bool chr_enabled(const Console *c) {
    const Protected *b = BOARD_STATE(const Protected, c);
    if (key_known(c)) return b->latch == board_header(c)->submapper - FIRST_SUBMAPPER;
    return b->failed_reads == READS_TO_FAIL;
}

static void map(Console *c) {
    board_watch_fetches(c, !chr_enabled(c));
}

static void reset(Console *c) {
    BOARD_STATE(Protected, c)->failed_reads = 0;
}

static void write(Console *c, uint16_t address, uint8_t value) {
    if (address < 0x8000) return;
    board_sync_ppu(c);
    BOARD_STATE(Protected, c)->latch = value & board_conflict(c, address) & 3;
    map(c);
}

/* The bus still holds the address, except that a resistor pulls D0 up (Mighty Bomb Jack relies on it). */
static uint8_t ppu_read(Console *c, uint16_t address, uint8_t mapped) {
    if (address >= 0x2000 || chr_enabled(c)) return mapped;
    if (key_known(c)) return address | 1;
    BOARD_STATE(Protected, c)->failed_reads++;
    map(c);
    return 0xFF;
}

const Board board_cnrom_protected = {
    .fields = fields, .reset = reset, .map = map, .write = write, .ppu_read = ppu_read};
