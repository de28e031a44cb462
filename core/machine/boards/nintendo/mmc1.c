/* Mapper 1, the MMC1 on the SxROM boards, and mapper 155, the MMC1A. Its four registers are loaded a bit at a time.
 *
 * Boards with little CHR put the spare CHR lines to other uses, and their sizes tell them apart. */
#include "core/machine/boards/board.h"

typedef struct {
    uint64_t last_write; /* the cycle */
    uint8_t shift, shifted;
    uint8_t control, chr[2], prg;
    bool second_chr_last;
} Mmc1;

static const Field fields[] = {
    FIELD("last_write", Mmc1, last_write, ANY),
    FIELD("shift", Mmc1, shift, 31),
    FIELD("shifted", Mmc1, shifted, 4),
    FIELD("control", Mmc1, control, 31),
    FIELD_ARRAY("chr", Mmc1, chr, 31),
    FIELD("prg", Mmc1, prg, 31),
    FIELD("second_chr_last", Mmc1, second_chr_last, 1),
    {0},
};

enum { PRG_FIX_LAST = 0x04, PRG_16K = 0x08, CHR_4K = 0x10, RAM_DISABLE = 0x10, SERIAL_RESET = 0x80 };
enum { SUBMAPPER_MMC1A = 3, SUBMAPPER_SEROM = 5, SUBMAPPER_SOLDERED = 7 };

/* In 4 KiB mode the CHR lines follow PPU A12, so a game has to give both registers the same spare bits. While they
 * differ, the later write counts. */
static unsigned spare_lines(const Mmc1 *m) {
    return m->chr[(m->control & CHR_4K) && m->second_chr_last];
}

static bool is_mmc1a(const RomHeader *header) {
    return header->mapper == 155 || header->submapper == SUBMAPPER_MMC1A;
}

static void map_prg_rom(Console *c, const Mmc1 *m, const RomHeader *header) {
    int outer = header->prg_rom > KIB(256) ? spare_lines(m) & 0x10 : 0, bank = m->prg & 0x0F;
    int low = bank & ~1, high = bank | 1;
    if (header->submapper == SUBMAPPER_SEROM) {
        low = 0, high = 1;
    } else if (m->control & PRG_16K) {
        low = m->control & PRG_FIX_LAST ? bank : 0;
        high = m->control & PRG_FIX_LAST ? 0x0F : bank;
        /* On the MMC1A, the bit that later disabled the RAM lets bit 3 past the fixed bank. */
        if ((m->prg & RAM_DISABLE) && is_mmc1a(header)) low = (low & 7) | (bank & 8), high = (high & 7) | (bank & 8);
    }
    map_prg(c, 0x8000, KIB(16), outer | low);
    map_prg(c, 0xC000, KIB(16), outer | high);
}

static void map_prg_ram(Console *c, const Mmc1 *m, const RomHeader *header) {
    size_t ram = header->prg_ram + header->prg_nvram;
    bool small_chr = header->chr_rom + header->chr_ram + header->chr_nvram <= KIB(8);
    unsigned lines = spare_lines(m);
    bool disabled = (m->prg & RAM_DISABLE) && !is_mmc1a(header);
    int bank = 0;
    if (ram > KIB(16)) {
        bank = lines >> 2 & 3; /* SXROM */
    } else if (ram > KIB(8)) {
        bank = lines >> (small_chr ? 3 : 4) & 1;             /* SOROM, SZROM */
        if (header->prg_ram && header->prg_nvram) bank ^= 1; /* the battery is on the second chip */
    } else if (small_chr && header->prg_rom <= KIB(256)) {
        disabled |= (lines & 0x10) != 0; /* SNROM */
    }
    map_cpu(c, 0x6000, KIB(8), disabled ? CHIP_NONE : CHIP_PRG_RAM, bank, READ_WRITE);
}

static void map_patterns(Console *c, const Mmc1 *m) {
    map_chr(c, 0x0000, KIB(4), m->control & CHR_4K ? m->chr[0] : m->chr[0] & ~1);
    map_chr(c, 0x1000, KIB(4), m->control & CHR_4K ? m->chr[1] : m->chr[0] | 1);
}

static void map(Console *c) {
    const Mmc1 *m = BOARD_STATE(Mmc1, c);
    const RomHeader *header = board_header(c);
    map_prg_rom(c, m, header);
    map_prg_ram(c, m, header);
    map_patterns(c, m);
    if (header->submapper != SUBMAPPER_SOLDERED) map_nametables(c, mirroring_code(m->control ^ 2));
}

static void power(Console *c) {
    BOARD_STATE(Mmc1, c)->control = PRG_16K | PRG_FIX_LAST;
}

static void load_control(Console *c, Mmc1 *m, uint8_t value) {
    if (m->control == value) return;
    m->control = value;
    map(c);
}

static void load_chr(Console *c, Mmc1 *m, bool second, uint8_t value) {
    unsigned lines = spare_lines(m);
    m->second_chr_last = second;
    if (m->chr[second] != value) {
        m->chr[second] = value;
        map_patterns(c, m);
    }
    const RomHeader *header = board_header(c);
    unsigned changed = lines ^ spare_lines(m);
    if (changed & 0x10 && header->prg_rom > KIB(256)) map_prg_rom(c, m, header);
    if (changed & 0x1C) map_prg_ram(c, m, header);
}

static void load_prg(Console *c, Mmc1 *m, uint8_t value) {
    unsigned changed = m->prg ^ value;
    m->prg = value;
    if (changed) map_prg_rom(c, m, board_header(c));
    if (changed & RAM_DISABLE) map_prg_ram(c, m, board_header(c));
}

static void write(Console *c, uint16_t address, uint8_t value) {
    if (address < 0x8000) return;
    Mmc1 *m = BOARD_STATE(Mmc1, c);
    uint64_t now = board_cycle(c);
    bool consecutive = now == m->last_write + 1;
    m->last_write = now;

    /* The second write of a read-modify-write instruction shifts nothing in (Bill & Ted), but it can reset
     * (Shinsenden). */
    if (value & SERIAL_RESET) {
        m->shift = m->shifted = 0;
        load_control(c, m, m->control | PRG_16K | PRG_FIX_LAST);
        return;
    }
    if (consecutive) return;
    m->shift |= (value & 1) << m->shifted;
    if (++m->shifted < 5) return;

    uint8_t loaded = m->shift;
    m->shift = m->shifted = 0;
    if (address < 0xA000)
        load_control(c, m, loaded);
    else if (address < 0xE000)
        load_chr(c, m, address >= 0xC000, loaded);
    else
        load_prg(c, m, loaded);
}

const Board board_mmc1 = {.fields = fields, .power = power, .map = map, .write = write};
